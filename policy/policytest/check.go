package policytest

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/weir-ndn/weir/policy"
)

// Check runs a scheme on random networks, with caches of bytes, objects and two tiers, objects of many sizes, and links
// that fail. It fails the test if a policy panics, breaks a rule of the store, picks a face or a detour that it may not,
// writes a tag or a note that is not finite, changes the map or a route, is not as [policy.Steady] as it says, or acts
// differently when all is done again.
//
// Networks that the scheme refuses are left out, but it must accept one. There is no oracle.
func Check(t testing.TB, s Scheme) {
	t.Helper()
	if err := check(s); err != nil {
		t.Fatal(err)
	}
}

var errRefused = errors.New("the scheme accepts no network")

func check(s Scheme) error {
	const networks = 16
	var refusals []error
	for seed := range uint64(networks) {
		first, err := exercise(s, seed, false)
		if errors.Is(err, errRefused) {
			refusals = append(refusals, err)
			continue
		}
		var second []step
		if err == nil {
			second, err = exercise(s, seed, true)
		}
		if err == nil && !slices.EqualFunc(first, second, step.equals) {
			err = errors.New("a second run differs; keep all state in the policy, draw only from Node.Rand, and do not go by a Go map's order" +
				"; a Steady policy must not draw or change state for later chunks")
		}
		if err != nil {
			return fmt.Errorf("on random network %d: %w", seed, err)
		}
	}
	if len(refusals) == networks {
		return refusals[0]
	}
	return nil
}

// step is what a request led to.
type step struct {
	Trip
	sent, held int
}

func (s step) equals(other step) bool {
	return slices.Equal(s.Path, other.Path) && s.Tag == other.Tag && s.sent == other.sent && s.held == other.held
}

// furnished returns a random network with caches, and the number of its objects. The first seeds have plain caches only.
func furnished(r *rand.Rand, seed uint64) (*Network, int) {
	const objects = 12
	caches := [][]policy.Tier{{Places(3)}, nil, {Room(3 * ObjectSize)}, {Device(1, 8, 0, 0), Device(3, 2, 1, 1)}}
	w, sizes := RandomNetwork(r), map[policy.Object]policy.Bytes{}
	for k := range policy.Object(objects * (seed % 2)) {
		sizes[k] = policy.Bytes(1+r.IntN(16)) * ObjectSize / 4
	}
	for _, n := range w.Nodes {
		n.Sizes, n.Storage = sizes, caches[r.IntN(min(len(caches), 1+int(seed/2)))]
	}
	w.Sleeps = r.IntN(2) == 0
	return w, objects
}

// exercise also asks Steady policies about later chunks, if told to. That must make no difference to what follows.
func exercise(s Scheme, seed uint64, laterChunks bool) (steps []step, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("after %d requests, a policy failed: %v\n%s", len(steps), cause, debug.Stack())
		}
	}()
	r := rand.New(rand.NewPCG(seed, 2))
	w, objects := furnished(r, seed)
	if err := w.try(s); err != nil {
		return nil, fmt.Errorf("%w: %w", errRefused, err)
	}
	var transfers []*Transfer
	for range 100 {
		user, k := r.IntN(len(w.Nodes)), policy.Object(r.IntN(1+r.IntN(objects)))
		n := w.Nodes[user]
		if r.IntN(40) == 0 {
			w.Toggle(user, policy.Face(r.IntN(len(n.Faces))))
		}
		routes := nextHops(n)
		if n.Controller != nil {
			transfers = append(transfers, n.Open(k, 1+r.IntN(20)))
		}
		done := step{Trip: w.Fetch(user, k), held: n.Len()}
		transfers = slices.DeleteFunc(transfers, func(t *Transfer) bool {
			done.sent += t.Sent
			return t.proceed(r)
		})
		if w.Turn(r.IntN(2)); !slices.Equal(routes, nextHops(n)) {
			return nil, errors.New("a policy changed a route")
		}
		if steps = append(steps, done); laterChunks && !n.isSteady(k, done.Tag) {
			return nil, errors.New("a Steady policy treats later chunks unalike")
		}
	}
	if shown, made := w.Nodes[0].Atlas, w.draw(); !reflect.DeepEqual(shown.Nodes, made.Nodes) || !reflect.DeepEqual(shown.Sources, made.Sources) {
		return nil, errors.New("a policy changed the map")
	}
	return steps, nil
}

// isSteady compares the answers about two later chunks, at different times, of the policies that say that they are.
func (n *Node) isSteady(k policy.Object, tag policy.Tag) bool {
	type answers struct {
		interest, data policy.Tag
		bypass         policy.Bypass
	}
	ask := func(chunk int) (a answers) {
		p := policy.Packet{At: n.Now + policy.Seconds(chunk), Object: k, Chunk: chunk, Tag: tag}
		if _, steady := n.stack.Tagger.(policy.Steady); steady {
			a.interest, a.data = n.stack.Tagger.TagInterest(p), n.stack.Tagger.TagData(p, tag)
		}
		if _, steady := n.stack.Gate.(policy.Steady); steady {
			a.bypass = n.stack.Gate.Bypass(p)
		}
		return a
	}
	return n.Route(n.Origin(k)).Hops == 0 || ask(1) == ask(2)
}

func nextHops(n *Node) (all []policy.NextHop) {
	for _, route := range n.Routes {
		all = append(all, route.Next...)
	}
	return all
}

// proceed has the chunks in flight arrive, now and then after a timeout, and reports whether the transfer is over.
func (t *Transfer) proceed(r *rand.Rand) bool {
	for range t.InFlight() {
		if r.IntN(20) == 0 {
			t.Window.OnTimeout(0)
		}
		t.Receive(policy.Seconds(1+r.Float64()), policy.Seconds(r.Float64()))
	}
	if t.Refused && t.Received < t.Chunks {
		t.Window.OnClose()
	}
	return t.Refused || t.Received == t.Chunks
}
