package field

import (
	"math/rand/v2"
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

func after(t *testing.T, n *st.Node, want string, objects ...policy.Object) {
	t.Helper()
	n.Fetch(objects...)
	n.Want(t, want)
}

func TestARCMovesItsTargetTowardsTheListThatLostAHit(t *testing.T) {
	n := st.Fork(1, st.Places(2)).Start(t, st.Scheme{Caching: arc})
	after(t, n, "1 3", 1, 1, 2, 3) // p is 0, so T1 gives way
	after(t, n, "2 3", 2)          // 2 is in B1: p is 1, and T2 gives way
	after(t, n, "1 2", 1)          // 1 is in B2: p is 0 again
}

func TestSLRUGivesAProtectedObjectASecondChance(t *testing.T) {
	n := st.Fork(1, st.Places(4)).Start(t, st.Scheme{Caching: slru})
	after(t, n, "1 2 5 6", 1, 1, 2, 2, 3, 4, 5, 6)
	after(t, n, "1 2 5 7", 5, 7) // 5 puts 1 back on probation, behind 6
	after(t, n, "2 5 7 8", 8)
}

func TestWTinyLFUAdmitsFromTheWindowOnlyWhatBeatsTheVictim(t *testing.T) {
	n := st.Fork(1, st.Places(3)).Start(t, st.Scheme{Caching: wTinyLFU, Settings: "window_share=0.34"})
	after(t, n, "1 2 4", 1, 2, 3, 4) // 3 only ties with 1
	after(t, n, "2 4 5", 4, 5)
}

// The counts are halved at the fourth request, and then at every second.
func TestWTinyLFUForgets(t *testing.T) {
	n := st.Fork(1, st.Places(1)).Start(t, st.Scheme{Caching: wTinyLFU, Settings: "sample=4"})
	after(t, n, "1", 1, 1, 1, 1, 2, 2) // 2 against 1, then 1 against 1
	after(t, n, "2", 2)
}

func TestGDSFWeighsRequestsPerByteAndAges(t *testing.T) {
	n := st.Fork(1, st.Room(4000))
	n.Sizes = map[policy.Object]policy.Bytes{1: 2000}
	n.Start(t, st.Scheme{Caching: gdsf})
	after(t, n, "1 3 5", 1, 2, 3, 1, 1, 5) // 1 has a priority of 3/2, and the others of 1
	after(t, n, "1 5 6", 6)                // the clock is at 1, so 5 and 6 have 2
	after(t, n, "5 6 7", 7)
}

// Half of the requests are for 8 objects, and the rest never repeat. With room for 16, the best hit ratio is a half.
func TestOneTimersDoNotFlushThePopularObjects(t *testing.T) {
	hitRatio := func(c policy.Caching) (ratio float64) {
		const requests = 4000
		n, r := st.Fork(1, st.Places(16)).Start(t, st.Scheme{Caching: c}), rand.New(rand.NewPCG(1, 1))
		for i := range policy.Object(requests) {
			k := 8 + i
			if i%2 == 0 {
				k = policy.Object(r.IntN(8))
			}
			if _, held := n.Holds(k); held {
				ratio += 1. / requests
			}
			n.Fetch(k)
		}
		return ratio
	}
	if plain := hitRatio(lru); plain > 0.42 {
		t.Fatalf("the demand is too easy: LRU hits %.3f", plain)
	}
	for _, c := range []policy.Caching{arc, slru, wTinyLFU, gdsf} {
		if got := hitRatio(c); got < 0.48 {
			t.Errorf("%s hits %.3f", c.Name, got)
		}
	}
}
