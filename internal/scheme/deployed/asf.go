package deployed

import (
	"cmp"
	"slices"

	"github.com/weir-ndn/weir/policy"
)

// asf is the adaptive smoothed-RTT forwarding of Lehman et al. (2016), by the rules of version 5 of NFD's strategy.
// What NFD keeps for a name prefix is kept for an origin.
var asf = policy.Forwarding{
	Name: "asf", Doc: "the working next hop of least smoothed round-trip time, and now and then another as a probe",
	Params: []policy.Parameter{probeEvery, maxTimeouts, perChunk},
	New: func(n policy.Node) (policy.Forwarder, error) {
		return &adaptive{node: n, probeEvery: probeEvery.Of(n), maxTimeouts: maxTimeouts.Of(n), origins: make([]prefix, n.Origins())}, nil
	},
}

var (
	probeEvery = policy.Param[policy.Seconds]{
		Name: "probe_every", Default: "60 s", Parse: policy.Duration,
		Doc: "the time between two probes for one origin",
	}
	maxTimeouts = policy.Param[int64]{
		Name: "max_timeouts", Default: "3", Parse: policy.Count(1, 1e6),
		Doc: "the timeouts in a row after which a face comes last",
	}
)

const (
	firstProbeWithin policy.Seconds = 5
	// keptForProbes is how many probing intervals the measurements of an unused face last: NFD's 5 minutes over its 1.
	keptForProbes = 5
	// The bounds of the timeout, and its value before any sample.
	shortestTimeout, firstTimeout, longestTimeout policy.Seconds = 0.2, 1, 60
)

type adaptive struct {
	node        policy.Node
	probeEvery  policy.Seconds
	maxTimeouts int64
	origins     []prefix
	now         policy.Seconds // of the latest event
	ranked      []policy.NextHop
}

type prefix struct {
	faces     []measurement // nil until the first Interest
	nextProbe policy.Seconds
}

// state is in the order of preference for forwarding.
type state int8

const (
	working state = iota - 1
	unmeasured
	timedOut
)

type measurement struct {
	state           state
	srtt, variation policy.Seconds
	used            policy.Seconds
	// One Interest at a time is timed. deadline is 0 if none is.
	deadline policy.Seconds
	timeouts int64
}

// sample is sections 2.2 and 2.3 of RFC 6298.
func (m *measurement) sample(rtt policy.Seconds) {
	if m.srtt == 0 {
		m.srtt, m.variation = rtt, rtt/2
	} else {
		m.variation += (max(m.srtt-rtt, rtt-m.srtt) - m.variation) / 4
		m.srtt += (rtt - m.srtt) / 8
	}
	m.state, m.deadline, m.timeouts = working, 0, 0
}

func (m *measurement) timeout() policy.Seconds {
	if m.srtt == 0 {
		return firstTimeout
	}
	return min(max(m.srtt+4*m.variation, shortestTimeout), longestTimeout)
}

func (a *adaptive) prefix(k policy.Object) *prefix {
	p := &a.origins[a.node.Origin(k)]
	if p.faces == nil {
		p.faces = make([]measurement, len(a.node.Links()))
		p.nextProbe = a.now + policy.Seconds(a.node.Rand().Float64())*min(firstProbeWithin, a.probeEvery)
	}
	return p
}

// age does what NFD's timers would have done by now.
func (a *adaptive) age(m *measurement) {
	switch {
	case a.now-m.used > keptForProbes*a.probeEvery:
		*m = measurement{}
	case m.deadline > 0 && a.now > m.deadline:
		if m.deadline, m.timeouts = 0, m.timeouts+1; m.timeouts >= a.maxTimeouts {
			m.state = timedOut
		}
	}
}

func (a *adaptive) PerChunk() bool { return perChunk.Of(a.node) }

func (a *adaptive) NextHop(k policy.Object, route *policy.Route) policy.Face {
	p := a.prefix(k)
	for _, hop := range route.Next {
		a.age(&p.faces[hop.Face])
	}
	if a.now < p.nextProbe {
		return slices.MinFunc(route.Next, p.compare).Face
	}
	p.nextProbe = a.now + a.probeEvery
	a.ranked = append(a.ranked[:0], route.Next...)
	slices.SortStableFunc(a.ranked, p.compare)
	return a.probe(p, a.ranked[1:])
}

// compare ranks next hops by state, and the working ones by time. The route's order settles the rest.
func (p *prefix) compare(a, b policy.NextHop) int {
	x, y := &p.faces[a.Face], &p.faces[b.Face]
	if x.state == working && y.state == working {
		return cmp.Compare(x.srtt, y.srtt)
	}
	return cmp.Compare(x.state, y.state)
}

// probe picks an unmeasured face if there is one, and otherwise rank r of n with weight n + 1 − r.
func (a *adaptive) probe(p *prefix, others []policy.NextHop) policy.Face {
	for _, hop := range others {
		if p.faces[hop.Face].state == unmeasured {
			return hop.Face
		}
	}
	n := len(others)
	for draw := a.node.Rand().IntN(n * (n + 1) / 2); draw >= len(others); others = others[1:] {
		draw -= len(others)
	}
	return others[0].Face
}

// OnRequest tells the time, which NextHop is not given.
func (a *adaptive) OnRequest(r policy.Request) { a.now = r.At }

func (a *adaptive) OnForward(i policy.Interest) {
	a.now = i.At
	m := &a.prefix(i.Object).faces[i.Face]
	a.age(m)
	if m.used = a.now; m.deadline == 0 {
		m.deadline = a.now + m.timeout()
	}
}

func (a *adaptive) OnData(d policy.Data) {
	a.now = d.At
	m := &a.prefix(d.Object).faces[d.From]
	m.used = a.now
	m.sample(d.RTT)
}
