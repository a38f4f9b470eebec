package relations

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/weir-ndn/weir"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
)

// What has no way to affect a result leaves it alone.

const everyNodeIsOnTheMap = "betweenness, and the share of each cache, go by all the nodes of the map"

// anyLinkCounts has the policies to which even an idle link matters.
var anyLinkCounts = map[string]string{
	"vip":   "a cache that takes no time is taken to read as fast as all its node's links",
	"price": "every neighbour is sent prices, from one budget",
	"cl4m":  everyNodeIsOnTheMap,
	"hash":  everyNodeIsOnTheMap,
}

func TestAnUnusedNode(t *testing.T) {
	leaf := func(d dice, w *world) {
		w.links = append(w.links, d.link(d.node(w), len(w.nodes)))
		w.nodes = append(w.nodes, node{name: "leaf", tiers: w.nodes[0].tiers})
	}
	relation{
		traits: givenSlot, // the default follows the median link
		change: leaf, comparison: comparison{ignore: []string{"ControlBytes"}}, except: anyLinkCounts,
		control: func(d dice, w *world) {
			leaf(d, w)
			w.objects[0].sources = []int{len(w.nodes) - 1}
		},
	}.check(t)
}

// twin adds a copy of the network with its own objects and users, and one link to the first, which no route takes.
func twin(d dice, w *world) {
	c, nodes, objects := w.clone(), len(w.nodes), len(w.objects)
	moved := func(indexes []int) []int {
		indexes = slices.Clone(indexes)
		each(indexes, func(i *int) { *i += nodes })
		return indexes
	}
	each(c.nodes, func(n *node) { n.name += "t" })
	each(c.links, func(l *link) { l.a, l.b = l.a+nodes, l.b+nodes })
	each(c.objects, func(o *object) { o.name, o.sources = o.name+"t", moved(o.sources) })
	each(c.events, func(e *event) { e.place = moved(e.place) })
	c.eachRequest(func(r *request) { r.node, r.object = r.node+nodes, r.object+objects })
	w.nodes, w.links, w.objects = append(w.nodes, c.nodes...), append(w.links, c.links...), append(w.objects, c.objects...)
	w.links = append(w.links, d.link(0, nodes))
	w.events, w.traces = append(w.events, c.events...), append(w.traces, c.traces...)
}

// untilItEnds allows for the Interests of failed requests, which travel on for as long as others keep the run going.
var untilItEnds = comparison{ignore: []string{"Forwarded", "Retried"}}

func course(r *sim.Result) *sim.Result { return &sim.Result{End: r.End, Timeline: r.Timeline} }

func firstClass(r *sim.Result) *sim.Result {
	return &sim.Result{Classes: r.Classes[:1], ClassCompletion: r.ClassCompletion[:1]}
}

func TestANetworkBesideItsTwin(t *testing.T) {
	t.Parallel()
	forEveryScheme(t, traced|givenSlot, anyLinkCounts, func(t trial, w *world) {
		alone := firstClass(t.run(w))
		twin(t.dice, w)
		t.require(untilItEnds.differences(alone, firstClass(t.run(w))))
	})
}

func TestLaterRequestsLeaveEarlierOnesAlone(t *testing.T) {
	t.Parallel()
	const foresees = "it knows the future"
	forEveryScheme(t, traced|givenSlot, map[string]string{"belady": foresees, "best-static": foresees}, func(t trial, w *world) {
		alone := t.run(w)
		later := t.trace(w)
		each(later, func(r *request) { r.at += unit.Seconds(int(alone.End) + 1) })
		w.traces = append(w.traces, later)
		t.require(untilItEnds.differences(firstClass(alone), firstClass(t.run(w))))
	})
}

func TestAWarmUpChangesOnlyWhatIsCounted(t *testing.T) {
	t.Parallel()
	forEveryScheme(t, noWarmup, nil, func(t trial, w *world) {
		whole := t.run(w)
		w.warmup = 0.5
		late := t.run(w)
		t.require(comparison{}.differences(course(whole), course(late)))
		for i, tier := range late.Tiers {
			if got := tier.EarlyAdmissions + tier.Admissions; got != whole.Tiers[i].Admissions {
				t.Fatalf("%d admissions before and after the warm-up, and %d without one", got, whole.Tiers[i].Admissions)
			}
		}
		for _, all := range w.traces { // it counts what a class of the later requests would
			first := slices.IndexFunc(all, func(r request) bool { return r.at >= w.warmup })
			w.traces, w.warmup = [][]request{all[first:], all[:first]}, 0
			t.require(comparison{}.differences(firstClass(late), firstClass(t.run(w))))
		}
	})
}

func TestARunIsTheSameInAnyCompany(t *testing.T) {
	t.Parallel()
	forEveryScheme(t, 0, nil, func(t trial, w *world) {
		rows := func(jobs int, sets ...string) []weir.Row {
			s, err := weir.Load(t.write(w), weir.LoadOptions{Set: sets})
			if err != nil {
				t.Skip(err)
			}
			rows, err := s.Run(t.Context(), weir.RunOptions{Jobs: jobs})
			if err != nil {
				t.Fatal(err)
			}
			each(rows, func(r *weir.Row) { delete(r.Values, "cpu_s") })
			return rows
		}
		alone := rows(1)[0]
		company := rows(2, fmt.Sprintf("schemes=[%s, %s]", pick(t.dice, "other", builtin.Presets...).Name, w.schemeItem()),
			fmt.Sprintf("seeds=[%d, %d]", w.seed+1, w.seed), fmt.Sprintf("sweep={catalog.interest: [20 B, %s]}", text(w.interest)))
		same := slices.DeleteFunc(company, func(r weir.Row) bool { return r.Seed != alone.Seed })
		if last := same[len(same)-1]; !maps.Equal(last.Values, alone.Values) {
			t.Fatalf("alone it gives %v, and among others %v", alone.Values, last.Values)
		}
		for _, r := range same {
			if r.Values["requests"] != alone.Values["requests"] {
				t.Fatalf("one seed gave %v and %v requests", r.Values["requests"], alone.Values["requests"])
			}
		}
	})
}
