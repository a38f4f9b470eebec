package relations

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/weir-ndn/weir/internal/unit"
)

// Two ways to write one scenario give one result.

// oddNames sort against their order, and look like numbers, keywords or each other.
var oddNames = []string{"z", "no", "7", "007", "1e3", "Z", "São Paulo"}

func TestRenamingNodes(t *testing.T) {
	relation{
		change: func(_ dice, w *world) {
			for i := range w.nodes {
				w.nodes[i].name = oddNames[i]
			}
		},
		control: func(_ dice, w *world) { w.nodes[0].tiers, w.nodes[1].tiers = w.nodes[1].tiers, w.nodes[0].tiers },
	}.check(t)
}

func TestRenamingObjects(t *testing.T) {
	relation{
		traits: traced,
		change: func(_ dice, w *world) {
			for k := range w.objects {
				if w.objects[k].name = fmt.Sprint(100 - k); k < len(oddNames) {
					w.objects[k].name = oddNames[k]
				}
			}
		},
		control: func(_ dice, w *world) { w.eachRequest(func(r *request) { r.object /= 2 }) },
		except:  map[string]string{"hash": "an object's name picks its cache"},
	}.check(t)
}

// The order of nodes and links breaks ties, of which a tree with uneven delays and times has none.
func TestTheOrderOfNodesAndLinks(t *testing.T) {
	const draws = "each node draws from a stream that goes by its place"
	relation{
		traits: traced | tree | oneSource,
		except: map[string]string{
			"random": draws, "bias": draws, "aimd": draws, "gp": draws, "vip": "whole counts often tie, whatever the times",
			"prob": draws, "probcache": draws, "hash": "caches are numbered in the node order", "nearest": "two copies may be as many hops away",
		},
		comparison: comparison{ignore: []string{"Nodes", "Links", "Tiers"}, rounding: 1e-9},
		prepare: func(_ dice, w *world) {
			random := rand.New(rand.NewPCG(1, 1))
			each(w.links, func(l *link) { l.delay += unit.Seconds(random.Float64() / 100) })
			w.eachRequest(func(r *request) { r.at += unit.Seconds(random.Float64() / 100) })
		},
		control: func(_ dice, w *world) { w.eachRequest(func(r *request) { r.node = w.opposite(r.node) }) },
		change: func(_ dice, w *world) {
			slices.Reverse(w.nodes)
			slices.Reverse(w.links)
			each(w.links, func(l *link) { l.a, l.b = w.opposite(l.b), w.opposite(l.a) })
			each(w.objects, func(o *object) { o.sources = []int{w.opposite(o.sources[0])} })
			w.eachRequest(func(r *request) { r.node = w.opposite(r.node) })
			each(w.events, func(e *event) {
				e.place = slices.Clone(e.place)
				each(e.place, func(n *int) { *n = w.opposite(*n) })
			})
		},
	}.check(t)
}

func (w *world) opposite(node int) int { return len(w.nodes) - 1 - node }

func TestTheOrderOfATableOfSources(t *testing.T) {
	reverse := func(_ dice, w *world) { slices.Reverse(w.objects) }
	relation{
		traits: traced, control: reverse,
		except: map[string]string{"price": "it pools requests at the first origin, which is a tie that the table breaks"},
		change: func(d dice, w *world) {
			reverse(d, w)
			each(w.objects, func(o *object) { o.sources = slices.Clone(o.sources); slices.Reverse(o.sources) })
			w.eachRequest(func(r *request) { r.object = len(w.objects) - 1 - r.object })
		},
	}.check(t)
}

func TestCachesInObjectsOrInBytes(t *testing.T) {
	inBytes := func(spare unit.Bytes) func(dice, *world) {
		return func(_ dice, w *world) {
			w.eachTier(func(t *tier) { t.objects, t.size = 0, unit.Bytes(t.objects)*w.objects[0].size+spare })
		}
	}
	relation{traits: oneSize, change: inBytes(0), control: inBytes(-1)}.check(t)
}

func TestASizeOrOneTierThatTakesNoTime(t *testing.T) {
	relation{
		prepare: func(_ dice, w *world) {
			each(w.nodes, func(n *node) { n.tiers = n.tiers[:min(1, len(n.tiers))] })
			w.eachTier(func(t *tier) { t.read, t.cost = 0, 0 })
		},
		change:  func(_ dice, w *world) { each(w.nodes, func(n *node) { n.plain = true }) },
		control: func(_ dice, w *world) { w.eachTier(func(t *tier) { t.read = 1 << 20 }) },
	}.check(t)
}

func TestATierOfSizeZero(t *testing.T) {
	add := func(size unit.Bytes) func(dice, *world) {
		return func(_ dice, w *world) { each(w.nodes, func(n *node) { n.tiers = append(n.tiers, tier{size: size}) }) }
	}
	relation{change: add(0), control: add(largestObject)}.check(t)
}

func TestSplittingATrace(t *testing.T) {
	// Requests of one instant stay together, since their order is the file's.
	split := func(_ dice, w *world) {
		all := w.traces[0]
		w.traces = [][]request{nil, nil}
		for i, part := 0, 0; i < len(all); i++ {
			if i > 0 && all[i].at > all[i-1].at {
				part = 1 - part
			}
			w.traces[part] = append(w.traces[part], all[i])
		}
	}
	relation{
		traits: traced, change: split, comparison: comparison{ignore: []string{"Classes", "ClassCompletion"}},
		control: func(d dice, w *world) {
			split(d, w)
			each(w.traces[1], func(r *request) { r.at++ })
		},
	}.check(t)
}

func TestTheClockOfATrace(t *testing.T) {
	const epoch = 1_700_000_000
	relation{
		traits: traced,
		change: func(d dice, w *world) {
			factor := pick[unit.Seconds](d, "factor", 1, 4)
			w.traceKeys = key("time_scale", float64(1/factor))
			w.eachRequest(func(r *request) { r.at = epoch + factor*r.at })
		},
		control: func(_ dice, w *world) { w.traceKeys = "time_scale: 2" },
	}.check(t)
}

func TestTheOrderOfATracesLines(t *testing.T) {
	relation{
		traits: traced,
		change: func(_ dice, w *world) {
			slices.SortStableFunc(w.traces[0], func(a, b request) int { return int(1024 * (b.at - a.at)) })
		},
		control: func(_ dice, w *world) { slices.Reverse(w.traces[0]) }, // which also turns round those of one instant
	}.check(t)
}
