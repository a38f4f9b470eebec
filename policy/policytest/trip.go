package policytest

import (
	"fmt"
	"math"

	"github.com/weir-ndn/weir/policy"
)

// Trip is what became of a request.
type Trip struct {
	// Path lists the nodes that the Interest reached, from the user's to the last. The Data came back the same way.
	Path []int
	// Hit reports that a cache answered, and Lost that the last node had no next hop.
	Hit, Lost bool
	// Tag is the one that the user's Data had.
	Tag policy.Tag
}

// Fetch sends a user's Interest through the network, past gates and along any detour, and brings the Data back to each
// node's observers, cache and tagger. The object travels as one packet, and the clock stands still meanwhile.
// Fetch panics if a policy breaks a rule.
func (w *Network) Fetch(user int, k policy.Object) Trip {
	j := journey{net: w, via: direct}
	if n := w.Nodes[user]; n.stack.Detourer != nil && n.Route(n.Origin(k)).Hops != 0 {
		n.wake()
		via := int(n.stack.Detourer.Via(k))
		if via < 0 || via >= len(w.Nodes) {
			panic(fmt.Sprintf("chose a detour by node %d, which does not exist", via))
		}
		if j.toVia = w.hopsTo(via); j.toVia[user] > 0 {
			j.via = via
		}
	}
	j.Tag = j.visit(user, policy.Packet{Object: k, Face: policy.Local, Made: true}).tag
	return j.Trip
}

const direct = -1

type journey struct {
	Trip
	net *Network
	// via is where the Interest is bound for, and toVia each node's distance from there.
	via   int
	toVia []int32
	// hops counts the links of the present leg.
	hops int
}

// reply is Data as it leaves a node.
type reply struct {
	tag         policy.Tag
	hops        int
	passedCache bool
	rtt         policy.Seconds
}

// visit has a node deal with an Interest, and returns the Data that it gives back.
func (j *journey) visit(i int, interest policy.Packet) reply {
	n, k := j.net.Nodes[i], interest.Object
	if j.Path = append(j.Path, i); i == j.via {
		j.via, j.hops = direct, 0
	}
	n.wake()
	interest.At, interest.Detour = n.Now, j.via != direct
	made := reply{tag: interest.Tag}
	if n.Route(n.Origin(k)).Hops == 0 {
		return n.answer(interest, made)
	}
	var bypass policy.Bypass
	if n.stack.Gate != nil {
		bypass = n.stack.Gate.Bypass(interest)
	}
	if !bypass.Lookup {
		n.Request(interest.Face, k)
		if _, j.Hit = n.held[k]; j.Hit {
			return n.answer(interest, made)
		}
	}

	f, found := j.nextHop(i, k)
	if j.Lost = !found; j.Lost {
		return reply{}
	}
	data := j.forward(i, interest, f)
	if j.Lost {
		return reply{}
	}
	if !bypass.Offer {
		n.offer(policy.Offer{Object: k, Hops: data.hops, From: policy.Network, PassedCache: data.passedCache, Tag: data.tag})
	}
	data.passedCache = data.passedCache || len(n.Storage) > 0
	return n.answer(interest, data)
}

func (j *journey) nextHop(i int, k policy.Object) (f policy.Face, found bool) {
	if j.via != direct {
		return j.net.routeFrom(i, j.toVia).Next[0].Face, true
	}
	n := j.net.Nodes[i]
	switch route := n.Route(n.Origin(k)); {
	case len(route.Next) == 0 || j.hops >= len(j.net.Nodes):
		return 0, false
	case len(route.Next) == 1:
		return route.Next[0].Face, true
	default:
		if f = n.NextHop(k); !route.Allows(f) {
			panic(fmt.Sprintf("chose face %d, which is not a next hop", f))
		}
		return f, true
	}
}

// forward sends an Interest on a face, and returns the Data as it arrives.
func (j *journey) forward(i int, interest policy.Packet, f policy.Face) reply {
	n, k, far := j.net.Nodes[i], interest.Object, j.net.ends[i][f]
	if interest.Face = f; n.stack.Tagger != nil {
		interest.Tag = finite(n.stack.Tagger.TagInterest(interest))
	}
	n.Forward(k, f, 1)
	j.hops++
	data := j.visit(far.node, policy.Packet{Object: k, Face: far.face, Tag: interest.Tag})
	if j.Lost {
		n.settle(k, f)
		return data
	}
	link := n.Faces[f]
	data.hops++
	data.rtt += link.Out().Delay + link.Delay + policy.Seconds(float64(n.Size(k))/link.Capacity.Carries(1))
	n.Answer(policy.Data{Object: k, From: f, RTT: data.rtt, Tag: data.tag})
	return data
}

// answer tags Data for the face that an Interest came from.
func (n *Node) answer(interest policy.Packet, data reply) reply {
	if n.stack.Tagger != nil {
		p := policy.Packet{At: n.Now, Object: interest.Object, Face: interest.Face, Tag: data.tag, Made: data.hops == 0}
		data.tag = finite(n.stack.Tagger.TagData(p, interest.Tag))
	}
	return data
}

func finite(tag policy.Tag) policy.Tag {
	if !(math.Abs(float64(tag.Value)) <= math.MaxFloat32) {
		panic("wrote a tag whose value is not finite")
	}
	return tag
}
