package vip

import (
	"cmp"
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
)

var congestion = policy.Congestion{
	Name: "vip", Doc: "admits requests while their virtual queue is longer than their VIP queue: Algorithm 3",
	Params: withPlane(tradeOff, mostAdmitted, reservoirSize, fairness),
	New: func(n policy.Node) (policy.Controller, error) {
		p, err := planeOf(n)
		if err != nil {
			return nil, err
		}
		p.admission = &admission{plane: p, given: utility{tradeOff.Of(n), mostAdmitted.Of(n), fairness.Of(n)}, size: reservoirSize.Of(n)}
		return p.admission, nil
	},
}

var (
	tradeOff = policy.Param[float64]{
		Name: "w", Default: "auto", Parse: policy.Or("auto", auto, policy.Number(1e-12, 1e12)),
		Doc: "W: a larger one buys utility with delay. auto is 100 where a slot carries one object",
	}
	mostAdmitted = policy.Param[float64]{
		Name: "alpha_max", Default: "auto", Parse: policy.Or("auto", auto, policy.Number(1e-9, 1e9)),
		Doc: "the most requests for one object that a node admits in a slot, or a fraction; auto is 5 for each that a slot carries",
	}
	reservoirSize = policy.Param[int64]{
		Name: "reservoir", Default: "unlimited", Parse: policy.Or("unlimited", math.MaxInt64, policy.Count(1, 1e12)),
		Doc: "Q_max: the most requests for one object that may wait; more are refused",
	}
	fairness = policy.Param[float64]{
		Name: "fairness", Default: "2", Parse: policy.Number(0.1, 10),
		Doc: "α of the α-fair utility that is maximised; 2 is −1/x, which the utility column reports",
	}
)

// admission is the congestion control of Algorithm 3.
type admission struct {
	plane *plane
	given utility
	size  int64

	reservoirs container.Table[policy.Object, reservoir]
	backlogged []policy.Object
	admitted   []policy.ObjectNote // α(t), where it is not 0
}

// utility holds W, α_max and the α of fairness.
type utility struct{ w, most, fairness float64 }

const auto = 0 // as a value of w or alpha_max

// utilityOf fills in the defaults, which hold an object to about 5 requests for each copy of it that the node's fastest link
// carries in a slot. Fixed ones would throttle an idle network whose slots carry many. γ = V = Y at γ^(1+α) = W, hence the power.
func (a *admission) utilityOf(k policy.Object) utility {
	n, copies := a.plane.node, 1.0
	for _, l := range n.Links() {
		if !l.Down {
			copies = max(copies, math.Floor(l.Capacity.Carries(n.SlotLength())/float64(n.Size(k))+negligible))
		}
	}
	u := a.given
	u.w, u.most = cmp.Or(u.w, 100*math.Pow(copies, 1+u.fairness)), cmp.Or(u.most, 5*copies)
	return u
}

// reservoir is the transport layer of one object.
type reservoir struct {
	utility
	// requests keeps those that failed while they waited until they reach the front, so that none is searched for.
	requests []*applicant
	waiting  int64
	credit   float64 // the part of a request that has been admitted, so that Q(t) is waiting − credit
	virtual  float64 // Y, as at the start of slot asOf
	asOf     policy.Slot
	listed   bool
}

func (a *admission) waiting() bool { return a != nil && len(a.backlogged) > 0 }

func (*admission) SendsWhole() {}

// Open is the arrivals of equation (18).
func (a *admission) Open(_ policy.Seconds, t policy.Transfer) policy.Window {
	r := a.reservoirs.At(t.Object())
	r.utility = a.utilityOf(t.Object())
	request := &applicant{reservoir: r}
	switch {
	case t.Unsent() == 0: // admitted before the node restarted
	case r.waiting == a.size:
		t.Refuse()
	default:
		request.transfer, r.waiting = t, r.waiting+1
		if r.requests = append(r.requests, request); !r.listed {
			r.listed, a.backlogged = true, append(a.backlogged, t.Object())
		}
	}
	return request
}

// admit chooses α(t), a real number.
func (a *admission) admit() {
	a.backlogged = slices.DeleteFunc(a.backlogged, func(k policy.Object) bool {
		r := a.reservoirs.Find(k)
		y, admitted := r.idle(r.virtual, int64(a.plane.slot-r.asOf)), 0.0
		if r.waiting > 0 && y > a.plane.count(k) {
			admitted = min(float64(r.waiting)-r.credit, r.most)
			a.admitted = append(a.admitted, policy.ObjectNote{Object: k, Value: admitted})
			r.release(admitted)
		}
		r.virtual, r.asOf = max(0, y-admitted)+r.auxiliary(y), a.plane.slot+1 // (24)
		r.listed = r.waiting > 0
		return !r.listed
	})
}

// makeVIPs is equation (19): α(t) enters the VIP count, whether or not a request has left.
func (a *admission) makeVIPs() {
	for _, α := range a.admitted {
		a.plane.enter(α.Object, α.Value)
	}
	a.admitted = a.admitted[:0]
}

// release adds to the credit, and sends a request for each whole unit of it, oldest first.
func (r *reservoir) release(admitted float64) {
	whole := math.Floor(r.credit + admitted + negligible)
	r.credit = max(0, r.credit+admitted-whole)
	for left := r.waiting - int64(whole); r.waiting > left; r.requests = r.requests[1:] {
		if t := r.requests[0].transfer; t != nil {
			r.requests[0].leave()
			t.Send(t.Unsent())
		}
	}
}

// auxiliary is γ of equation (23). With g′(γ) = γ^−α the maximum is where W·γ^−α = Y.
func (u utility) auxiliary(y float64) float64 { return min(u.most, math.Pow(u.w/y, 1/u.fairness)) }

// idle is equation (24) over slots in which nothing waited. Once a step is under a thousandth of Y, it takes the
// rest in one, by solving dY/dt = γ(Y), so that a long silence costs nothing.
func (u utility) idle(y float64, slots int64) float64 {
	for slots > 0 {
		step := u.auxiliary(y)
		if step < u.most && step < y/1000 {
			power := 1 + 1/u.fairness
			return math.Pow(math.Pow(y, power)+power*math.Pow(u.w, 1/u.fairness)*float64(slots), 1/power)
		}
		steps := 1.0
		if step == u.most { // γ stays at α_max until Y passes W/α_max^α
			steps = min(float64(slots), max(1, math.Floor((u.w/math.Pow(u.most, u.fairness)-y)/step)))
		}
		y, slots = y+steps*step, slots-int64(steps)
	}
	return y
}

// applicant is a request's window. All that it hears of is a request that fails while it waits.
type applicant struct {
	reservoir *reservoir
	transfer  policy.Transfer // nil unless it waits
}

func (*applicant) OnChunk(policy.Data)      {}
func (*applicant) OnTimeout(policy.Seconds) {}

func (a *applicant) OnClose() { a.leave() }

func (a *applicant) leave() {
	if a.transfer != nil {
		a.transfer = nil
		if a.reservoir.waiting--; a.reservoir.waiting == 0 {
			a.reservoir.credit = 0
		}
	}
}
