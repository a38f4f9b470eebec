package classic

import (
	"math/rand/v2"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
)

// pendingWeighted is the forwarding of LFUM-PI in section V of the MinDelay paper, and PI in Cache the Queues.
var pendingWeighted = byPending("pending", "a draw, inversely to the object's pending Interests on each face", inverselyTo)

// leastPending is the forwarding of the AIMD baseline in section VII-B of the VIP paper.
var leastPending = byPending("least-pending", "the face with the fewest of the object's Interests pending", Least)

type chooser func(*policy.Route, *rand.Rand, func(policy.Face) float64) policy.Face

func byPending(name, doc string, choose chooser) policy.Forwarding {
	return policy.Forwarding{
		Name: name, Doc: doc, Params: []policy.Parameter{PerChunk},
		New: func(n policy.Node) (policy.Forwarder, error) {
			p := &pending{node: n, choose: choose}
			// The Interest to be sent counts too, so that an idle face does not divide by zero.
			p.load = func(f policy.Face) float64 { return float64(1 + *p.asked.At(f)) }
			return p, nil
		},
	}
}

type pending struct {
	node    policy.Node
	choose  chooser
	objects container.Table[policy.Object, outstanding]
	// load is about asked. It is made once, since a closure passed to choose would be allocated at each call.
	load  func(policy.Face) float64
	asked *container.Few[policy.Face, int32]
}

// outstanding counts an object's pending Interests.
type outstanding struct {
	total  int
	byFace container.Few[policy.Face, int32]
}

func (p *pending) PerChunk() bool { return PerChunk.Of(p.node) }

func (p *pending) NextHop(k policy.Object, route *policy.Route) policy.Face {
	p.asked = &p.objects.At(k).byFace
	return p.choose(route, p.node.Rand(), p.load)
}

func (p *pending) OnForward(i policy.Interest) {
	o := p.objects.At(i.Object)
	o.total++
	*o.byFace.At(i.Face)++
}

func (p *pending) OnSettle(i policy.Interest) {
	o := p.objects.At(i.Object)
	*o.byFace.At(i.Face)--
	if o.total--; o.total == 0 {
		p.objects.Delete(i.Object)
	}
}

func (p *pending) Expect(k policy.Object, step container.Step) { p.objects.Expect(k, step) }
