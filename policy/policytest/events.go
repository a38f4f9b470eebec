package policytest

import "github.com/weir-ndn/weir/policy"

// Request reports a request for each object, from a face or from policy.Local.
func (n *Node) Request(from policy.Face, objects ...policy.Object) {
	for _, k := range objects {
		n.wake()
		_, hit := n.held[k]
		for _, observer := range n.stack.Requests {
			observer.OnRequest(policy.Request{At: n.Now, Object: k, From: from, Hit: hit})
		}
	}
}

// NextHop asks the forwarder.
func (n *Node) NextHop(k policy.Object) policy.Face {
	n.wake()
	return n.Forwarder.NextHop(k, n.Route(n.Origin(k)))
}

// Forward reports Interests for k, of one chunk each, sent on a face.
func (n *Node) Forward(k policy.Object, f policy.Face, interests int) {
	for range interests {
		n.wake()
		for _, observer := range n.stack.Forwards {
			observer.OnForward(policy.Interest{At: n.Now, Object: k, Face: f, Size: n.Size(k)})
		}
	}
}

// Answer reports Data that settles an Interest. It is not offered to the cache.
func (n *Node) Answer(d policy.Data) {
	n.wake()
	d.At, d.Size = n.Now, n.Size(d.Object)
	n.settle(d.Object, d.From)
	for _, observer := range n.stack.Data {
		observer.OnData(d)
	}
}

func (n *Node) settle(k policy.Object, f policy.Face) {
	for _, observer := range n.stack.Interests {
		observer.OnSettle(policy.Interest{At: n.Now, Object: k, Face: f, Size: n.Size(k)})
	}
}

// Fetch is a local request for each object in turn, which a neighbour answers at once unless it is a hit.
func (n *Node) Fetch(objects ...policy.Object) {
	for _, k := range objects {
		n.Request(policy.Local, k)
		n.Offer(k, 1)
	}
}

// Offer presents an object that has come so many hops along a line of caches, and then the victims, as a cache of several tiers does.
func (n *Node) Offer(k policy.Object, hops int) {
	n.offer(policy.Offer{Object: k, Hops: hops, From: policy.Network, PassedCache: hops > 1})
}

func (n *Node) offer(first policy.Offer) {
	s := &store{node: n, offers: []policy.Offer{first}}
	for moves := 0; len(s.offers) > 0; moves, s.offers = moves+1, s.offers[1:] {
		if moves > 1000 {
			panic("victims move between tiers without end")
		}
		if o := s.offers[0]; n.wants(o.Object) {
			n.wake()
			o.At, s.offered, s.put = n.Now, o.Object, false
			n.Cacher.Offer(o, s)
			s.put = true
		}
	}
}

func (n *Node) wants(k policy.Object) bool {
	_, held := n.held[k]
	for j := range n.Storage {
		if _, fits := n.Footprint(k, j); fits {
			return !held && n.Cacher != nil
		}
	}
	return false
}

// Hold puts an object in a tier without asking the policy.
func (n *Node) Hold(k policy.Object, tier int) {
	n.held[k] = tier
	n.noteCache(k, true)
}

// Drop takes an object out of the cache without asking the policy.
func (n *Node) Drop(k policy.Object) {
	delete(n.held, k)
	n.noteCache(k, false)
}

func (n *Node) noteCache(k policy.Object, held bool) {
	n.wake()
	for _, observer := range n.stack.Cache {
		observer.OnCache(k, held)
	}
}

// store is a policy.Store that panics when a rule is broken.
type store struct {
	node    *Node
	offers  []policy.Offer
	offered policy.Object
	put     bool
}

func (s *store) Free(tier int) int64 {
	free := s.node.Storage[tier].Size.Amount
	for k, j := range s.node.held {
		if footprint, _ := s.node.Footprint(k, j); j == tier {
			free -= footprint
		}
	}
	return free
}

func (s *store) Evict(k policy.Object) {
	tier, held := s.node.held[k]
	if !held {
		panic("evicted an object that is not held")
	}
	if s.node.Drop(k); len(s.node.Storage) > 1 {
		s.offers = append(s.offers, policy.Offer{Object: k, From: tier})
	}
}

func (s *store) Put(tier int) {
	if footprint, _ := s.node.Footprint(s.offered, tier); s.put || footprint > s.Free(tier) {
		panic("put an object twice, outside Offer, or where it has no room")
	}
	s.put = true
	s.node.Hold(s.offered, tier)
}

// Transfer is a policy.Transfer that only counts.
type Transfer struct {
	Of                     policy.Object
	Chunks, Sent, Received int
	Refused                bool
	Window                 policy.Window
}

// Open hands the controller a request for so many chunks.
func (n *Node) Open(k policy.Object, chunks int) *Transfer {
	n.wake()
	t := &Transfer{Of: k, Chunks: chunks}
	t.Window = n.Controller.Open(n.Now, t)
	return t
}

func (t *Transfer) Object() policy.Object { return t.Of }
func (t *Transfer) Unsent() int           { return t.Chunks - t.Sent }
func (t *Transfer) InFlight() int         { return t.Sent - t.Received }
func (t *Transfer) Send(chunks int)       { t.Sent += max(0, min(chunks, t.Unsent())) }
func (t *Transfer) Refuse()               { t.Refused = true }

// Receive brings a chunk home, and closes the window after the last.
func (t *Transfer) Receive(rtt, queued policy.Seconds) {
	t.Received++
	t.Window.OnChunk(policy.Data{Object: t.Of, From: policy.Local, RTT: rtt, Queued: queued})
	if t.Received == t.Chunks {
		t.Window.OnClose()
	}
}
