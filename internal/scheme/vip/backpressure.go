package vip

import (
	"cmp"
	"slices"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
)

// link is the virtual plane's view of one face.
type link struct {
	// counts holds the neighbour's V/θ, where it is not 0 and routing lets VIPs go there.
	counts container.Table[policy.Object, float64]
	// biases holds its f likewise, under enhanced VIP.
	biases container.Table[policy.Object, float64]
	// weights ranks the objects that have VIPs and may use the link. Scores are −W, so the largest W is first.
	weights container.Heap[policy.Object]
	// sent sums ν over the window: T times equation (15).
	sent container.Window[policy.Object]
	// unaware is set while the neighbour has yet to be told the counts again.
	unaware bool
}

// weight is equation (3), with θ as in (10) of the scaled paper, the cost bias of footnote 15, and the enhanced paper's f.
func (p *plane) weight(k policy.Object, count float64, route *policy.Route, hop policy.NextHop) float64 {
	l := &p.links[hop.Face]
	w := count - l.counts.Get(k) + (p.ahead.bias.Get(k) - l.biases.Get(k))
	if p.costBias {
		w += float64(route.Hops-hop.Hops) / p.bulk(k)
	}
	return w * p.vips(k)
}

// weigh brings an object's weights up to date on all its links.
func (p *plane) weigh(k policy.Object, count float64) {
	route := p.route(k)
	for _, hop := range route.Next {
		if weights := &p.links[hop.Face].weights; count > 0 {
			weights.Set(k, -p.weight(k, count, route, hop))
		} else {
			weights.Remove(k)
		}
	}
}

// bid is the object k* that a link chose, with its weight W*, and the bytes that the link can still carry in the slot.
type bid struct {
	face   policy.Face
	object policy.Object
	weight float64
	room   float64
}

func heavierFirst(a, b bid) int { return cmp.Compare(b.weight, a.weight) }

// standing is an object's place in a link's weights.
type standing struct {
	face   policy.Face
	object policy.Object
	rank   container.Ranked
}

// forward is equation (2): each link gives all its reverse capacity to the object of largest positive weight.
// A node cannot send more than it has, so links that want the same object are served in order of weight.
// With fill_links, a link that has room left bids again: MaxU of Zhao et al., arXiv 2512.09902.
func (p *plane) forward(out []policy.Message) {
	p.bids, p.served = p.bids[:0], p.served[:0]
	for f, l := range p.node.Links() {
		p.links[f].sent.Slide(int64(p.slot), nil)
		if b, ok := p.heaviest(policy.Face(f), l.Capacity.Carries(p.node.SlotLength())); ok {
			p.bids = append(p.bids, b)
		}
	}
	bids := p.bids
	p.node.Rand().Shuffle(len(bids), func(i, j int) { bids[i], bids[j] = bids[j], bids[i] }) // no face wins every tie
	slices.SortStableFunc(bids, heavierFirst)
	for len(bids) > 0 {
		if next, ok := p.rebid(bids[0], p.send(bids[0], out)); ok {
			bids[0] = next
			slices.SortStableFunc(bids, heavierFirst)
		} else {
			bids = bids[1:]
		}
	}
	for _, s := range p.served {
		p.links[s.face].weights.Restore(s.object, s.rank)
	}
}

func (p *plane) heaviest(f policy.Face, room float64) (b bid, ok bool) {
	weights := &p.links[f].weights
	if weights.Len() == 0 {
		return bid{}, false
	}
	k, negated := weights.Min()
	return bid{f, k, -negated, room}, -negated > negligible
}

// send moves the VIPs that a bid has won, and returns the room that is left on its link.
func (p *plane) send(b bid, out []policy.Message) (room float64) {
	q, size := p.touch(b.object), float64(p.node.Size(b.object))*p.bulk(b.object)
	left := q.count - q.leaving
	if left <= negligible {
		return b.room
	}
	vips := min(b.room/size, left)
	q.leaving += vips
	p.links[b.face].sent.Add(int64(p.slot), b.object, p.scaled(q, vips))
	note(&out[b.face], b.object, transferNote, vips)
	return b.room - left*size
}

// rebid sets the object that a link has served aside for the slot, and bids for the next heaviest.
func (p *plane) rebid(b bid, room float64) (next bid, ok bool) {
	if !p.fillLinks || room <= negligible {
		return bid{}, false
	}
	rank, _ := p.links[b.face].weights.Remove(b.object)
	p.served = append(p.served, standing{b.face, b.object, rank})
	return p.heaviest(b.face, room)
}

func note(m *policy.Message, k policy.Object, kind uint8, value float64) {
	m.Objects = append(m.Objects, policy.ObjectNote{Object: k, Kind: kind, Value: value})
}

// tell sends a count that has changed.
func (p *plane) tell(k policy.Object, q *queue, out []policy.Message) {
	if q.told != q.count/q.theta {
		q.told = q.count / q.theta
		p.announce(out, k, countNote, q.told)
	}
}

// announce leaves the next hops out: routes have no loops, so they never send VIPs here.
func (p *plane) announce(out []policy.Message, k policy.Object, kind uint8, value float64) {
	route := p.route(k)
	for f := range out {
		if !route.Allows(policy.Face(f)) {
			note(&out[f], k, kind, value)
		}
	}
}

// store keeps a table free of zeros.
func store(t *container.Table[policy.Object, float64], k policy.Object, value float64) {
	if value > 0 {
		*t.At(k) = value
	} else {
		t.Delete(k)
	}
}

func (p *plane) hear(from policy.Face, n policy.ObjectNote) {
	k, route := n.Object, p.route(n.Object)
	at := slices.IndexFunc(route.Next, func(hop policy.NextHop) bool { return hop.Face == from })
	if at < 0 {
		return
	}
	if n.Kind == biasNote {
		store(&p.links[from].biases, k, n.Value)
	} else {
		store(&p.links[from].counts, k, n.Value)
		p.lookAhead(k)
	}
	if own := p.count(k); own > 0 {
		p.links[from].weights.Set(k, -p.weight(k, own, route, route.Next[at]))
	}
}

// Resync forgets a neighbour's counts. The link sends nothing until retell has weighed the objects again.
func (p *plane) Resync(f policy.Face) {
	p.links[f] = link{sent: p.links[f].sent, unaware: true}
}

// retell makes up for a Resync, and reports whether there was one.
func (p *plane) retell(out []policy.Message) (resynced bool) {
	for f := range p.links {
		if !p.links[f].unaware {
			continue
		}
		p.links[f].unaware, resynced = false, true
		for k, q := range p.queues.All() {
			if p.route(k).Allows(policy.Face(f)) {
				p.weigh(k, q.count)
			} else if q.told > 0 {
				note(&out[f], k, countNote, q.told)
			}
		}
	}
	if resynced {
		p.lookAgain()
	}
	return resynced
}
