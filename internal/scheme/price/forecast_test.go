package price

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

// within checks a value to a share of what is wanted.
func within(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*want) {
		t.Errorf("%s is %g, want %g ± %g%%", what, got, want, 100*share)
	}
}

func TestEachMemoryIsAQuarterOfTheOneBefore(t *testing.T) {
	var h history
	h.pass(2, 1000)
	h.credit(1, 2)
	h.pass(10, 1000)
	for j, kept := range []float64{math.Exp(-0.01), math.Exp(-0.04), math.Exp(-0.16), math.Exp(-0.64), math.Exp(-2.56), math.Exp(-10.24)} {
		within(t, "the share", h.of(1).shares[j], 2*kept/(2*kept+10), 1e-6)
	}
}

func TestAHistoryKeepsNoMoreThanItRemembers(t *testing.T) {
	var h history
	for k := range policy.Object(20_000) {
		h.pass(1, 100)
		h.credit(k, 1)
	}
	// A count falls to a half in 100 ln 2 requests, and a sweep waits until the trails have doubled.
	if h.trails.Len() > 2*70+1 {
		t.Errorf("%d trails are kept", h.trails.Len())
	}
	within(t, "the part of the requests that is for single objects", h.singles[0]/h.totals[0], 1, 1e-6)
}

// learner is a node with room for 100 objects, whose users make 100 requests a second.
type learner struct {
	*st.Network
	*market
}

func newLearner(t *testing.T, settings string) learner {
	t.Helper()
	w := wealthy(t, st.Line(1, st.Places(100)), settings)
	return learner{w, marketOf(w.Nodes[0])}
}

func (l learner) hear(seconds int, next func() policy.Object) {
	for range seconds {
		for range 100 {
			l.Nodes[0].Request(policy.Local, next())
		}
		l.Turn(1)
	}
}

func (l learner) rate(k policy.Object) float64 {
	mine, _ := l.rates(k, l.objects.Find(k))
	return mine
}

// The first object of zipf takes 2000^−¼ = 15% of the requests, and the last 0.0125%.
func TestForecastsFollowAChangeOfPopularity(t *testing.T) {
	for _, settings := range []string{"", "without=pooling", "without=forgetting"} {
		r, l := rand.New(rand.NewPCG(1, 1)), newLearner(t, settings)
		l.hear(200, func() policy.Object { return zipf(r) })
		within(t, settings+": the favourite's rate", l.rate(0), 15, 0.25)
		l.hear(20, func() policy.Object { return 1999 - zipf(r) })
		old, fresh := l.rate(0), l.rate(1999)
		if followed := fresh > old; followed == (settings == "without=forgetting") {
			t.Errorf("%q: 2000 requests after a change, the old favourite has %.1f a second and the new %.1f", settings, old, fresh)
		}
	}
}

// In both streams every other request is for a new object. The rest are for 10 favourites, or for the newest but five.
func TestLearnsWhetherANewObjectComesAgain(t *testing.T) {
	for _, again := range []bool{false, true} {
		l, requests := newLearner(t, "without=pooling"), policy.Object(0)
		l.hear(50, func() policy.Object {
			switch requests++; {
			case requests%2 == 0:
				return 100 + requests/2
			case again:
				return 100 + requests/2 - 5
			}
			return requests / 2 % 10
		})
		newest := l.rate(100 + requests/2)
		if again && newest < 3 || !again && newest > 0.05 {
			t.Errorf("asked for again: %t, and the newest object is given %.3f requests a second", again, newest)
		}
	}
}
