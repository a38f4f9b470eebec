package ranking

import (
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

// start gives a node a cache that scores object k at scores[k].
func start(t *testing.T, scores []float64, tiers ...policy.Tier) (*st.Node, *Cache) {
	n := st.Fork(1, tiers...)
	c := New(n, func(k policy.Object) float64 { return scores[k] })
	return n.Start(t, st.Scheme{Caching: policy.Caching{New: func(policy.Node) (policy.Cacher, error) { return c, nil }}}), c
}

// offerInTurn offers objects 0, 1, ... and compares the contents after each.
func offerInTurn(t *testing.T, n *st.Node, contents ...string) {
	t.Helper()
	for k, want := range contents {
		n.Offer(policy.Object(k), 1)
		n.Want(t, want)
	}
}

func TestFillsFreeRoomThenNeedsAHigherScore(t *testing.T) {
	n, _ := start(t, []float64{0, 0, 0, 2, 1, 1}, st.Places(2))
	offerInTurn(t, n, "0", "0 1", "0 1", "1 3", "3 4", "3 4") // of equals, the first admitted goes
}

func TestEquation19WeighsCosts(t *testing.T) {
	n, c := start(t, []float64{4, 5, 11, 12}, st.Device(1, 2, 4, 2))
	c.Omega = 2
	offerInTurn(t, n, "", "1", "1", "3") // 8 − 8, 10 − 8, 12 − 12, 14 − 12
}

func TestEquation19PicksTheTierAndMigratesInAChain(t *testing.T) {
	n, _ := start(t, []float64{10, 9, 8, 40, 1}, st.Device(1, 8, 0, 0), st.Device(1, 4, 0, 0), st.Device(1, 1, 0, 0))
	// Object 3 gains 8·30 in the first tier. Then 0 gains 4·1 in the second against 1·2, and 1 gains 1·1 in the third.
	offerInTurn(t, n, "0 | |", "0 | 1 |", "0 | 1 | 2", "3 | 0 | 1", "3 | 0 | 1")
}

func TestAVictimMayMoveUp(t *testing.T) {
	n, _ := start(t, []float64{3, 1, 9}, st.Device(1, 4, 0, 0), st.Device(1, 9, 0, 0))
	offerInTurn(t, n, "| 0", "1 | 0", "0 | 2") // 9·6 against 4·8; then the victim gains 4·2
}

func TestUnequalSizesRankPerByte(t *testing.T) {
	n, _ := start(t, []float64{4, 8, 10, 12, 18, 99}, st.Room(10))
	n.Sizes = map[policy.Object]policy.Bytes{0: 4, 1: 4, 2: 2, 3: 8, 4: 6, 5: 11} // 1, 2, 5, 1.5, 3 and 9 a byte
	offerInTurn(t, n, "0", "0 1", "0 1 2", "0 1 2", "2 4", "2 4")
}

func TestFollowsScoresThatChange(t *testing.T) {
	scores := []float64{1, 2, 3, 4}
	n, c := start(t, scores, st.Places(2))
	offerInTurn(t, n, "0", "0 1")
	scores[0] = 9
	c.Changed(0)
	n.Offer(2, 1)
	n.Want(t, "0 2")
	scores[0], scores[2] = 0, 9
	c.AllChanged()
	n.Offer(3, 1)
	n.Want(t, "2 3")
}

func TestFindsOutThatScoresHaveRisen(t *testing.T) {
	scores := []float64{1, 2, 3, 4, 5}
	n, c := start(t, scores, st.Places(3))
	c.Rising = true
	offerInTurn(t, n, "0", "0 1", "0 1 2")
	scores[0], scores[1], scores[2] = 9, 8, 4.5
	n.Offer(3, 1)
	n.Want(t, "0 1 2")
	n.Offer(4, 1)
	n.Want(t, "0 1 4")
}

func TestOnlyNewcomersWinTies(t *testing.T) {
	n, c := start(t, make([]float64, 3), st.Device(1, 1, 0, 0), st.Device(1, 1, 0, 0))
	c.WinsTies = true
	offerInTurn(t, n, "0 |", "1 | 0", "2 | 0")
}

func TestReadRate(t *testing.T) {
	n := st.Fork(3, st.Places(1), st.Device(1, 20, 0, 0), policy.Tier{Read: policy.Speed{Rate: 40_000}})
	for tier, want := range []float64{3, 20, 5} {
		st.Near(t, "r", ReadRate(n, 0, tier), want)
	}
}
