package successors

import (
	"math"

	"github.com/weir-ndn/weir/policy"
)

var memory = policy.Param[policy.Seconds]{
	Name: "memory", Default: "auto", Parse: policy.Or("auto", 0, policy.Duration),
	Doc: "1/β: the time in which a request's weight falls by a factor e; auto follows the demand and the size of the cache",
}

// fading weighs requests by exp(−β × their age). Each counts for more than the one before, which spares decaying every sum.
type fading struct {
	// span is 1/β. If it is 0, age is counted in requests: no fixed time holds enough of them to rank any cache at any load.
	span   policy.Seconds
	held   int
	last   policy.Seconds
	log    float64 // of the weight
	weight float64
}

const (
	// An automatic 1/β is so many requests for each object held, and at least so many in all.
	requestsEach, fewestRequests = 10, 1000
	// renewAt is the log of the weight at which sums are scaled down, and those that have become negligible are dropped.
	renewAt = 4
	// negligible is what is left of one request that no longer counts.
	negligible = 1e-3
)

func newFading(n policy.Node) fading { return fading{span: memory.Of(n), weight: 1} }

// request moves on to the next request. If renew is set, the owner must multiply its sums by scale.
func (f *fading) request(at policy.Seconds) (scale float64, renew bool) {
	if f.span > 0 {
		f.log += float64((at - f.last) / f.span)
	} else {
		f.log += 1 / max(fewestRequests, requestsEach*float64(f.held))
	}
	if f.last, renew = at, f.log > renewAt; renew {
		scale, f.log = math.Exp(-f.log), 0
	}
	f.weight = math.Exp(f.log)
	return scale, renew
}

func (f *fading) onCache(held bool) {
	if held {
		f.held++
	} else {
		f.held--
	}
}
