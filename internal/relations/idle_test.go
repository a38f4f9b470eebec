package relations

import (
	"slices"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
)

// A limit or an event that never bites changes nothing, to the digit.

// afterTheEnd is later than any world's last request ends.
const afterTheEnd unit.Seconds = 1 << 20

func buffers(sizes ...unit.Bytes) func(dice, *world) {
	return func(d dice, w *world) {
		size := pick(d, "buffer", sizes...)
		each(w.links, func(l *link) { l.buffer = size })
	}
}

func TestBuffersThatNeverFill(t *testing.T) {
	relation{
		traits: noBuffers | noWarmup, change: buffers(1e12, 16*largestObject), control: buffers(largestObject),
		applies: func(r *sim.Result) bool {
			return !slices.ContainsFunc(r.Links, func(l sim.LinkResult) bool { return l.Drops > 0 })
		},
	}.check(t)
}

func TestHugeBuffersBesideOtherLosses(t *testing.T) {
	relation{traits: noBuffers, change: buffers(1e12), control: buffers(largestObject)}.check(t)
}

func TestTimersThatNeverFire(t *testing.T) {
	lifetime := func(spans ...unit.Seconds) func(dice, *world) {
		return func(d dice, w *world) { w.loss.lifetime = pick(d, "lifetime", spans...) }
	}
	relation{
		traits: lossless | noWarmup, change: lifetime(afterTheEnd, 4), control: lifetime(0.125),
		applies: func(r *sim.Result) bool { return r.Retries == 0 },
	}.check(t)
}

func TestRulesOfLossWhereNothingIsLost(t *testing.T) {
	relation{
		traits:  lossless,
		change:  func(_ dice, w *world) { w.loss = loss{retries: 1, reroute: 7} },
		control: func(_ dice, w *world) { w.loss = loss{retries: 1, lifetime: 0.125} },
	}.check(t)
}

func TestEventsAfterTheEnd(t *testing.T) {
	happen := func(at unit.Seconds) func(dice, *world) {
		return func(d dice, w *world) {
			ends := d.someLink(w).ends()
			e := pick(d, "event", event{place: ends, state: "down"}, event{place: ends[:1], state: "down"}, event{place: ends, capacity: 1000})
			e.at = at
			w.events = append(w.events, e)
		}
	}
	relation{change: happen(afterTheEnd), control: happen(0.5)}.check(t)
}

func TestChangesOfDemandAfterItsEnd(t *testing.T) {
	happen := func(at unit.Seconds) func(dice, *world) {
		return func(d dice, w *world) {
			w.events = append(w.events, pick(d, "event", event{at: at, rate: 50}, event{at: at, reshuffle: true}))
		}
	}
	relation{traits: untraced, change: happen(4), control: happen(2)}.check(t)
}

func TestEventsThatSetWhatIsSo(t *testing.T) {
	set := func(state string, factor unit.BitRate) func(dice, *world) {
		return func(d dice, w *world) {
			l := d.someLink(w)
			e := pick(d, "event", event{place: l.ends(), capacity: factor * l.capacity},
				event{place: l.ends(), state: state}, event{place: l.ends()[:1], state: state})
			e.at = d.moment()
			w.events = append(w.events, e)
		}
	}
	relation{prepare: func(_ dice, w *world) { w.events = nil }, change: set("up", 1), control: set("down", 2)}.check(t)
}

func TestARateSetToWhatItIs(t *testing.T) {
	set := func(factor float64) func(dice, *world) {
		return func(d dice, w *world) { w.events = []event{{at: d.moment(), rate: factor * w.poisson.rate}} }
	}
	relation{traits: untraced, prepare: func(_ dice, w *world) { w.events = nil }, change: set(1), control: set(2)}.check(t)
}

const mapHasNoEvents = "it goes by the map, in which no event shows"

func TestACapacitySetAtTheStart(t *testing.T) {
	setAt := func(at unit.Seconds) func(dice, *world) {
		return func(d dice, w *world) {
			l := &w.links[d.below("link", len(w.links))]
			w.events = slices.Insert(w.events, 0, event{at: at, place: l.ends(), capacity: l.capacity})
			l.capacity = 1000
		}
	}
	relation{change: setAt(0), control: setAt(1), except: map[string]string{"best-static": mapHasNoEvents}}.check(t)
}

// startWhole keeps some link up at time 0. With none, the default slot goes by those that are down.
func startWhole(_ dice, w *world) {
	w.events = slices.DeleteFunc(w.events, func(e event) bool { return e.at == 0 && e.state == "down" })
}

func TestALinkThatIsDownFromTheStart(t *testing.T) {
	downAt := func(at unit.Seconds) func(dice, *world) {
		return func(d dice, w *world) {
			for a := range w.nodes {
				if b := d.node(w); a != b && !w.joins(a, b) {
					w.links, w.events = append(w.links, d.link(a, b)), append(w.events, event{at: at, place: []int{a, b}, state: "down"})
				}
			}
		}
	}
	relation{prepare: startWhole, change: downAt(0), control: downAt(1), except: map[string]string{"cl4m": mapHasNoEvents}}.check(t)
}

func TestANodeThatIsDownFromTheStart(t *testing.T) {
	downAt := func(at unit.Seconds) func(dice, *world) {
		return func(d dice, w *world) {
			hub := len(w.nodes)
			for a := range hub {
				w.links = append(w.links, d.link(a, hub))
			}
			w.nodes = append(w.nodes, node{name: "hub", tiers: w.nodes[0].tiers})
			w.events = append(w.events, event{at: at, place: []int{hub}, state: "down"})
		}
	}
	relation{
		prepare: startWhole, change: downAt(0), control: downAt(1),
		except: map[string]string{"cl4m": mapHasNoEvents, "hash": mapHasNoEvents},
	}.check(t)
}

func TestCachesThatNeverFill(t *testing.T) {
	room := func(objects int) func(dice, *world) {
		return func(_ dice, w *world) {
			w.eachTier(func(t *tier) {
				if t.objects > 0 {
					t.objects = objects
				} else {
					t.size = unit.Bytes(objects) * largestObject
				}
			})
		}
	}
	relation{prepare: room(1000), change: room(4000), control: room(1)}.check(t)
}

func TestAChunkThatNoObjectExceeds(t *testing.T) {
	chunk := func(size unit.Bytes) func(dice, *world) { return func(_ dice, w *world) { w.chunk = size } }
	relation{prepare: chunk(0), change: chunk(8 * largestObject), control: chunk(100)}.check(t)
}

func TestALimitThatNoObjectExceeds(t *testing.T) {
	limit := func(size unit.Bytes) func(dice, *world) {
		return func(_ dice, w *world) { w.eachTier(func(t *tier) { t.maxObject = size }) }
	}
	relation{change: limit(largestObject), control: limit(400)}.check(t)
}

func TestCostsThatNoPolicyWeighs(t *testing.T) {
	relation{
		change:     func(_ dice, w *world) { w.eachTier(func(t *tier) { t.cost += 3 }) },
		control:    func(_ dice, w *world) { w.eachTier(func(t *tier) { t.read = 1000 }) },
		comparison: comparison{ignore: []string{"Penalty", "VirtualPenalty"}},
	}.check(t)
}

func TestACatalogueThatNobodyAsksFor(t *testing.T) {
	const routesToAll = "nodes tell each other the cost of every origin, since none knows what will be asked for"
	catalog := func(_ dice, w *world) { w.catalogs = "{name: other, objects: 100, size: 100 B}" }
	relation{
		change: catalog,
		except: map[string]string{"mindelay": routesToAll, "gp": routesToAll, "price": routesToAll},
		control: func(d dice, w *world) {
			catalog(d, w)
			w.classes = "{catalog: other, duration: 1 s, rate: 2}"
		},
	}.check(t)
}

func TestAggregationThatNeverHappens(t *testing.T) {
	relation{
		traits:  lossless | noWarmup | tree | oneSource,
		prepare: func(_ dice, w *world) { w.noAggregation = true },
		change:  func(_ dice, w *world) { w.noAggregation = false },
		control: func(_ dice, w *world) { w.noAggregation = false },
		applies: func(r *sim.Result) bool { return r.Aggregated == 0 },
	}.check(t)
}

func TestRoutingWhereThereIsOneWay(t *testing.T) {
	relation{
		traits: tree | oneSource,
		except: map[string]string{"nearest": "the metric says which copy is nearest"},
		change: func(d dice, w *world) {
			w.routing, w.metric = pick(d, "routing", "single", "equal-cost", "loop-free"), pick(d, "metric", "delay", "weight", "hops")
		},
		control: func(_ dice, w *world) { w.objects[0].sources = []int{len(w.nodes) - 1} },
	}.check(t)
}
