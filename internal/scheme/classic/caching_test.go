package classic

import (
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

func cacheOf(t *testing.T, c policy.Caching, settings string, tiers ...policy.Tier) *st.Node {
	return st.Fork(1, tiers...).Start(t, st.Scheme{Caching: c, Settings: settings})
}

func TestSequencesByHand(t *testing.T) {
	type ks = []policy.Object
	three := []policy.Tier{st.Places(3)}
	tiered := []policy.Tier{st.Device(1, 20, 4, 2), st.Device(2, 10, 2, 1)}
	for _, c := range []struct {
		caching  policy.Caching
		tiers    []policy.Tier
		requests ks
		want     string
	}{
		{noCaching, three, ks{1, 2}, ""},
		{lru, three, ks{1, 2, 3, 1, 4}, "1 3 4"},
		{fifo, three, ks{1, 2, 3, 1, 4}, "2 3 4"},
		{lfu, three, ks{1, 1, 2, 3, 3, 4}, "1 2 3"},
		{lfu, three, ks{1, 1, 2, 3, 3, 4, 4}, "1 3 4"},
		{sieve, three, ks{1, 2, 3, 1, 4, 5, 6}, "1 5 6"}, // the hand passes 1 once, and goes on
		{sieve, three, ks{1, 2, 3, 1, 2, 3, 4}, "2 3 4"},
		{s3fifo, three, ks{1, 1, 1, 2, 2, 3, 4, 5, 6}, "1 5 6"}, // two hits earn the main queue, and one does not
		{s3fifo, three, ks{1, 2, 3, 4, 1, 5, 6, 7}, "1 6 7"},    // so does a ghost
		{lru, tiered, ks{1, 2, 3, 1, 4}, "4 | 1 3"},             // a hit moves nothing
		{lru, tiered, ks{1, 2, 3, 1, 2, 4}, "4 | 1 2"},          // 3 is older than all below it
		{fifo, tiered, ks{1, 2, 3, 1, 2, 4}, "4 | 2 3"},
		{lfu, tiered, ks{1, 2, 3, 4}, "1 | 2 3"},
		{lfu, tiered, ks{1, 1, 2, 3, 4, 4, 4}, "1 | 3 4"}, // at 2 requests, 10·1 below beats 20·0 above
	} {
		n := cacheOf(t, c.caching, "", c.tiers...)
		if n.Fetch(c.requests...); n.Contents() != c.want {
			t.Errorf("%s after %v holds %q, want %q", c.caching.Name, c.requests, n.Contents(), c.want)
		}
	}
}

func TestAnObjectTooLargeForATierSkipsIt(t *testing.T) {
	n := cacheOf(t, lru, "", st.Room(2), st.Room(6))
	n.Sizes = map[policy.Object]policy.Bytes{1: 2, 2: 5, 3: 1, 4: 7}
	n.Fetch(2, 1, 4)
	n.Want(t, "1 | 2")
	n.Fetch(3)
	n.Want(t, "3 | 1")
}

func TestLCDAdmitsOnlyOneHopDown(t *testing.T) {
	n := cacheOf(t, lcd, "", st.Places(2))
	n.Offer(1, 2)
	n.Offer(2, 1)
	n.Want(t, "2")
}

func TestLFUForgetsOutsideItsWindow(t *testing.T) {
	for _, c := range []struct {
		settings string
		at       policy.Seconds
		want     string
	}{{"window=3", 2.9, "1"}, {"window=3", 3, "2"}, {"window=unlimited", 1e9, "1"}} {
		n := cacheOf(t, lfu, c.settings, st.Places(1))
		n.Fetch(1, 1)
		n.Now = c.at
		n.Fetch(2)
		n.Want(t, c.want)
	}
}

func TestLFUStretchesItsWindowToRankTheCache(t *testing.T) {
	for _, c := range []struct {
		settings string
		held     int
		enough   int
	}{{"", 1, 5000}, {"window=3+", 300, 6000}} {
		for others, kept := range map[int]bool{c.enough - 1: true, c.enough: false} {
			n := cacheOf(t, lfu, c.settings, st.Places(int64(c.held)))
			for k := range policy.Object(c.held) {
				n.Offer(k, 1)
			}
			n.Request(policy.Local, 0)
			for range others {
				n.Now += 1e4
				n.Request(policy.Local, 1000)
			}
			n.Now += 1e4
			n.Offer(1000, 1)
			if got := n.Cacher.(*frequency).requests.Sum(0) == 1; got != kept {
				t.Errorf("%q: after %d other requests, the first counts: %v", c.settings, others, got)
			}
		}
	}
}

func TestCostAwareLFUWaitsUntilAdmissionPays(t *testing.T) {
	n := cacheOf(t, lfu, "omega=10", st.Device(1, 20, 4, 2))
	n.Fetch(1, 1) // 20·2 − 10·4
	n.Want(t, "")
	n.Fetch(1)
	n.Want(t, "1")
}

// wantShares fails unless the outcomes of many trials come about in these proportions, and no others do.
func wantShares[K comparable](t *testing.T, want map[K]float64, trial func() K) {
	t.Helper()
	const trials = 4000
	got := map[K]float64{}
	for range trials {
		got[trial()] += 1.0 / trials
	}
	for outcome, share := range got {
		if len(got) != len(want) || share < want[outcome]-0.03 || share > want[outcome]+0.03 {
			t.Fatalf("shares are %v, want %v", got, want)
		}
	}
}

// afterwards is a trial of what a fresh cache holds after some requests.
func afterwards(t *testing.T, c policy.Caching, tiers []policy.Tier, requests ...policy.Object) func() string {
	random := st.Fork(1).Random
	return func() string {
		n := st.Fork(1, tiers...)
		n.Random = random
		n.Start(t, st.Scheme{Caching: c}).Fetch(requests...)
		return n.Contents()
	}
}

func TestRandomDrawsTheTierAndTheVictim(t *testing.T) {
	wantShares(t, map[string]float64{"1 2 4": 1. / 3, "1 3 4": 1. / 3, "2 3 4": 1. / 3},
		afterwards(t, uniform, []policy.Tier{st.Places(3)}, 1, 2, 3, 4))
	wantShares(t, map[string]float64{"2 |": 0.25, "| 2": 0.25, "1 | 2": 0.25, "2 | 1": 0.25},
		afterwards(t, uniform, []policy.Tier{st.Places(1), st.Places(1)}, 1, 2))
}

func TestBiasEvictsTheLessRequestedOfTwo(t *testing.T) {
	// Object 1 loses two of the three pairs, and object 2 the third.
	wantShares(t, map[string]float64{"2 3 4": 2. / 3, "1 3 4": 1. / 3},
		afterwards(t, bias, []policy.Tier{st.Places(3)}, 1, 2, 2, 3, 3, 3, 4))
}

// oracle makes object k have popularity k, and a copy lie distances[f] behind face f.
type oracle struct {
	traced    bool
	distances []int
}

func (o oracle) KnowsPopularity() bool                          { return !o.traced }
func (oracle) Popularity(k policy.Object) float64               { return float64(k) }
func (o oracle) NearestCopy(_ policy.Object, f policy.Face) int { return o.distances[f] }
func (oracle) MovesPackets() bool                               { return true }

// aged is a node 2 hops from the source, where object k may stay for 10·k seconds.
func aged(t *testing.T, tier policy.Tier) *st.Node {
	n := st.Fork(1, tier)
	n.Knowledge, n.Routes[0].Hops = oracle{}, 2
	return n.Start(t, st.Scheme{Caching: age, Settings: "base_age=5s"})
}

func TestAgeReplacesWhatRanOutLongestAgo(t *testing.T) {
	n := aged(t, st.Places(2))
	n.Fetch(2, 1)
	n.Now = 9
	n.Fetch(3)
	n.Want(t, "1 2")
	n.Now = 25
	n.Fetch(3)
	n.Want(t, "2 3")
}

func TestAgeRunsInRequestsByDefault(t *testing.T) {
	n := st.Fork(1, st.Places(2))
	n.Knowledge = oracle{}
	n.Start(t, st.Scheme{Caching: age})
	n.Fetch(1, 2) // with a base of 4 × 2 places, object 1 runs out at request 1 + 8
	n.Now = 1e9
	n.Fetch(2, 2, 2, 2, 2, 3)
	n.Want(t, "1 2")
	n.Fetch(3)
	n.Want(t, "2 3")
}

func TestAgeEvictsNothingForAnObjectThatItTurnsAway(t *testing.T) {
	n := aged(t, st.Room(2))
	n.Sizes = map[policy.Object]policy.Bytes{1: 1, 2: 1, 3: 2}
	n.Fetch(1, 2)
	n.Now = 15
	n.Fetch(3)
	n.Want(t, "1 2")
	n.Now = 20
	n.Fetch(3)
	n.Want(t, "3")
}

func TestRefusals(t *testing.T) {
	traced := st.Fork(1, st.Places(1))
	traced.Knowledge = oracle{traced: true}
	devices := st.Fork(1, st.Device(1, 2, 0, 0), st.Device(1, 1, 0, 0))
	for what, err := range map[string]error{
		"age on a trace":              traced.Try(st.Scheme{Caching: age}),
		"age without an oracle":       st.Fork(1, st.Places(1)).Try(st.Scheme{Caching: age}),
		"potential without an oracle": st.Fork(1).Try(st.Scheme{Forwarding: potential}),
		"sieve across devices":        devices.Try(st.Scheme{Caching: sieve}),
		"s3-fifo across devices":      devices.Try(st.Scheme{Caching: s3fifo}),
	} {
		if err == nil {
			t.Error(what, "was accepted")
		}
	}
}
