package stack

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/weir-ndn/weir/policy"
)

// Stack is the policies of one node. A host's node embeds it, which supplies Setting and Peer of policy.Node.
type Stack struct {
	Forwarder policy.Forwarder
	PerChunk  bool
	// Cacher and Controller may be nil.
	Cacher     policy.Cacher
	Controller policy.Controller
	Peers      []Endpoint
	// Any of these may be nil. Tags names the policy that is the Tagger.
	Tagger   policy.Tagger
	Gate     policy.Gate
	Detourer policy.Detourer
	Tags     string

	// Who observes what. A peer comes before the policies that use it.
	Requests  []policy.RequestObserver
	Forwards  []policy.ForwardObserver
	Interests []policy.InterestObserver
	Data      []policy.DataObserver
	Cache     []policy.CacheObserver
	// ChunkExpecters are those of the Expecters that deal with every chunk.
	Expecters, ChunkExpecters []Expecter

	taggers  []policy.Tagger
	gates    []policy.Gate
	gated    string
	settings map[string]string
	faces    int
}

// Endpoint is a peer with its topic and its outgoing messages, by face.
type Endpoint struct {
	policy.Peer
	Topic string
	Out   []policy.Message
}

// Build replaces the stack with fresh policies for n, which must embed it.
func (s *Stack) Build(n policy.Node, scheme Scheme) (err error) {
	*s = Stack{settings: scheme.Settings, faces: len(n.Links())}
	if s.Forwarder, err = build(s, n, "forwarding", scheme.Forwarding); err != nil {
		return err
	}
	if s.Forwarder == nil {
		return fmt.Errorf("forwarding %s gives no policy", scheme.Forwarding.Name)
	}
	if f, ok := s.Forwarder.(policy.ChunkForwarder); ok {
		s.PerChunk = f.PerChunk()
	}
	if s.Detourer, _ = s.Forwarder.(policy.Detourer); s.Detourer != nil && scheme.Caching.OnRoute {
		return fmt.Errorf("forwarding %s and caching %s cannot be combined, since the one makes detours and the other plans for the routes",
			scheme.Forwarding.Name, scheme.Caching.Name)
	}
	if len(n.Tiers()) > 0 || scheme.Caching.Everywhere {
		if s.Cacher, err = build(s, n, "caching", scheme.Caching); err != nil {
			return err
		}
	}
	if s.Controller, err = build(s, n, "congestion", scheme.Congestion); len(n.Tiers()) == 0 {
		s.Cacher, s.Gate = nil, nil
	}
	return err
}

func build[P any](s *Stack, n policy.Node, part string, d policy.Definition[P]) (p P, err error) {
	if d.UsesOracle {
		if _, shown := n.Oracle(); !shown {
			return p, fmt.Errorf("%s %s uses knowledge that no real node has, so it runs only in the simulator", part, d.Name)
		}
	}
	if p, err = d.New(n); err != nil {
		return p, fmt.Errorf("%s %s %w", part, d.Name, err)
	}
	subscribe(s, p)
	name := part + " " + d.Name
	return p, cmp.Or(sole(s.taggers, &s.Tagger, &s.Tags, name, "write the packets' one tag"), sole(s.gates, &s.Gate, &s.gated, name, "guard the cache"))
}

// sole gives a job to the one policy that has applied for it, and notes its name.
func sole[P comparable](applicants []P, holder *P, holderName *string, name, job string) error {
	if len(applicants) > 1 {
		return fmt.Errorf("%s and %s cannot be combined, since both %s", cmp.Or(*holderName, name), name, job)
	}
	if len(applicants) == 1 && *holderName == "" {
		*holder, *holderName = applicants[0], name
	}
	return nil
}

func subscribe[P any](s *Stack, p P) {
	s.Requests = enlist(s.Requests, p)
	s.Forwards = enlist(s.Forwards, p)
	s.Interests = enlist(s.Interests, p)
	s.Data = enlist(s.Data, p)
	s.Cache = enlist(s.Cache, p)
	s.Expecters = enlist(s.Expecters, p)
	switch any(p).(type) {
	case policy.ForwardObserver, policy.DataObserver, policy.Controller:
		s.ChunkExpecters = enlist(s.ChunkExpecters, p)
	}
	s.taggers = enlist(s.taggers, p)
	s.gates = enlist(s.gates, p)
}

// enlist adds p to the observers if it is one. A value that plays several parts hears of each event once.
func enlist[O comparable, P any](observers []O, p P) []O {
	o, ok := any(p).(O)
	if !ok || reflect.ValueOf(o).Comparable() && slices.Contains(observers, o) {
		return observers
	}
	return append(observers, o)
}

// Detachable reports whether a controller, built by itself, can run in an application outside its forwarder. It must
// observe nothing there. It may have one peer, which stays in the forwarder and reaches it by tags.
func (s *Stack) Detachable() bool {
	if len(s.Requests)+len(s.Forwards)+len(s.Data)+len(s.Cache)+len(s.gates) > 0 || len(s.Peers) != len(s.taggers) {
		return false
	}
	return !slices.ContainsFunc(s.Peers, func(e Endpoint) bool { _, tags := e.Peer.(policy.Tagger); return !tags })
}

// Setting implements policy.Node.
func (s *Stack) Setting(name string) (string, bool) {
	text, ok := s.settings[name]
	return text, ok
}

// Peer implements policy.Node.
func (s *Stack) Peer(topic string, build func() policy.Peer) policy.Peer {
	peer := s.Listener(topic)
	if peer == nil {
		peer = build()
		s.Peers = append(s.Peers, Endpoint{peer, topic, make([]policy.Message, s.faces)})
		subscribe(s, peer)
	}
	return peer
}

// Listener returns the peer on a topic, or nil.
func (s *Stack) Listener(topic string) policy.Peer {
	for i := range s.Peers {
		if s.Peers[i].Topic == topic {
			return s.Peers[i].Peer
		}
	}
	return nil
}
