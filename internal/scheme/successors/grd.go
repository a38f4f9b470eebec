package successors

import (
	"math"

	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// grd is the greedy path replication of Ioannidis and Yeh, "Adaptive caching networks with optimality guarantees",
// ACM SIGMETRICS 2016, by the rules of the authors' simulator. A node keeps the objects of largest z, a moving average
// of the link costs that a copy here saves: those between this node and the next that holds the object.
var grd = policy.Caching{
	Name: "grd", Doc: "keeps the objects whose requests have lately run up the most link cost beyond this node",
	Params: []policy.Parameter{memory}, Everywhere: true,
	New: func(n policy.Node) (policy.Cacher, error) { return policy.Share(n, "grd", newGreedy), nil },
}

func newGreedy(n policy.Node) *greedy {
	g := &greedy{node: n, fading: newFading(n)}
	g.Ranked = cache.ByScore(n, func(k policy.Object) float64 { return g.objects.Get(k).z })
	return g
}

type greedy struct {
	*cache.Ranked
	node    policy.Node
	fading  fading
	objects cache.Table[replica]

	searches cache.Table[search]
	notes    []addressed // for the end of the slot
}

// search is the authors' exploration: it follows the shortest path to the next holder of an object, and brings back the cost.
type search struct {
	waiting uint64 // a bit for each face that has asked, modulo 64
	asked   bool   // in this slot
}

type replica struct {
	z float64 // over β, and times the present weight
	// requests is the weight of all requests, and unpriced that of the misses whose Data has yet to tell their cost.
	requests, unpriced float64
	// miss is the latest cost from here to the next holder.
	miss float64
}

type addressed struct {
	to policy.Face
	policy.ObjectNote
}

// The kinds of note.
const (
	exploreNote = iota // what does the object cost from there?
	costNote           // the answer
)

// carry adds to a cost the link's weight w: the time that the object takes over it when it is idle.
func (g *greedy) carry(k policy.Object, cost float64, f policy.Face) float64 {
	l := g.node.Links()[f].Out()
	return min(cost+float64(l.Delay)+float64(g.node.Size(k))/l.Capacity.Carries(1), math.MaxFloat32)
}

func (*greedy) Steady() {}

func (g *greedy) TagInterest(policy.Packet) policy.Tag { return policy.Tag{} }

// TagData has an object's first chunk carry the cost that it has run up.
func (g *greedy) TagData(p policy.Packet, _ policy.Tag) policy.Tag {
	if p.Chunk > 0 || p.Face == policy.Local {
		return p.Tag
	}
	return policy.Tag{Value: float32(g.carry(p.Object, float64(p.Tag.Value), p.Face))}
}

// OnRequest credits a hit with what a miss would have cost, and asks whether that is still so.
func (g *greedy) OnRequest(r policy.Request) {
	if len(g.node.Tiers()) == 0 {
		return
	}
	if scale, renew := g.fading.request(r.At); renew {
		g.renew(scale)
	}
	o := g.objects.At(r.Object)
	o.requests += g.fading.weight
	if _, held := g.node.Holds(r.Object); !held {
		o.unpriced += g.fading.weight
		return
	}
	o.z += g.fading.weight * o.miss
	g.Changed(r.Object)
	g.explore(r.Object, 0)
}

// Offer credits the misses that the Data answers.
func (g *greedy) Offer(offer policy.Offer, s policy.Store) {
	if offer.From == policy.Network {
		o := g.objects.At(offer.Object)
		o.miss = max(0, float64(offer.Tag.Value))
		o.z, o.unpriced = o.z+o.unpriced*o.miss, 0
	}
	g.Ranked.Offer(offer, s)
}

func (g *greedy) OnCache(_ policy.Object, held bool) { g.fading.onCache(held) }

func (g *greedy) renew(scale float64) {
	for k, o := range g.objects.All() {
		o.z, o.requests, o.unpriced = scale*o.z, scale*o.requests, scale*o.unpriced
		if _, held := g.node.Holds(k); !held && o.requests < negligible {
			g.objects.Delete(k)
		}
	}
	g.AllChanged()
}

// explore passes a search on, once a slot at most. One that a failure has ended starts again with the next hit.
func (g *greedy) explore(k policy.Object, waiting uint64) {
	next := g.node.Route(g.node.Origin(k)).Next
	if len(next) == 0 {
		return
	}
	s := g.searches.At(k)
	if s.waiting |= waiting; !s.asked {
		s.asked = true
		g.notes = append(g.notes, addressed{next[0].Face, policy.ObjectNote{Object: k, Kind: exploreNote}})
	}
}

func (g *greedy) answer(to policy.Face, k policy.Object, cost float64) {
	g.notes = append(g.notes, addressed{to, policy.ObjectNote{Object: k, Kind: costNote, Value: g.carry(k, cost, to)}})
}

func bit(f policy.Face) uint64 { return 1 << (f % 64) }

func (g *greedy) Receive(from policy.Face, m policy.Message) {
	for _, note := range m.Objects {
		k := note.Object
		route := g.node.Route(g.node.Origin(k))
		switch _, held := g.node.Holds(k); {
		case note.Kind == costNote:
			if len(route.Next) > 0 && route.Next[0].Face == from {
				g.found(k, min(note.Value, math.MaxFloat32))
			}
		case held || route.Hops == 0:
			g.answer(from, k, 0)
		default:
			g.explore(k, bit(from))
		}
	}
}

// found ends a search, and passes the answer back.
func (g *greedy) found(k policy.Object, cost float64) {
	if o := g.objects.Find(k); o != nil {
		o.miss = cost
	}
	waiting := g.searches.Get(k).waiting
	g.searches.Delete(k)
	for f := range policy.Face(len(g.node.Links())) {
		if waiting&bit(f) != 0 {
			g.answer(f, k, cost)
		}
	}
}

func (g *greedy) Resync(policy.Face) {}

func (g *greedy) StartSlot(policy.Slot, []policy.Message) {}

func (g *greedy) EndSlot(_ policy.Slot, out []policy.Message) bool {
	for _, n := range g.notes {
		out[n.to].Objects = append(out[n.to].Objects, n.ObjectNote)
		if s := g.searches.Find(n.Object); s != nil {
			s.asked = false
		}
	}
	g.notes = g.notes[:0]
	return false
}
