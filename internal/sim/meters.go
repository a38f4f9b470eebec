package sim

import (
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// meters counts what happens, and leaves out the warm-up.
type meters struct {
	agenda      *agenda
	warmup, end unit.Seconds

	result      Result
	nodes       []nodeMeter
	completions []distribution // by class
	cached      []unit.Bytes   // by catalogue
	// underWay follows the open requests that count, and backlog the VIPs of all nodes.
	underWay, backlog level
	virtualPenalty    float64
	receivedBytes     unit.Bytes
	admitted          admissions
}

type nodeMeter struct {
	Traffic
	tiers []tierMeter
}

type tierMeter struct {
	TierResult
	spec *Tier
	// reading is the time that the chunks read so far need at the tier's speed.
	reading unit.Seconds
}

// level is a quantity with its integral over time.
type level struct {
	value, area float64
	since       unit.Seconds
}

func (l *level) change(at unit.Seconds, by float64) {
	l.area += l.value * float64(at-l.since)
	l.value, l.since = max(0, l.value+by), at
}

// account is what the meters keep for a request until it ends. Its sums then do not depend on the order in which
// the chunks of different requests were counted.
type account struct {
	admitted, delay     unit.Seconds
	hops                int64
	bytes, hitBytes     unit.Bytes
	source, hits, joins int32
	object              policy.Object
	class               int32
	node                topology.NodeID
	marks               marks
	cutOff              bool
	arrival             unit.Seconds
}

// period is the sample that a request belongs to.
func (m *meters) period(a *account) *Sample {
	if a.arrival >= m.end {
		return &m.result.Timeline[Samples-1]
	}
	return &m.result.Timeline[min(Samples-1, int(a.arrival/m.end*Samples))]
}

func (m *meters) open(a *account, wish workload.Request, k policy.Object) {
	*a = account{arrival: wish.At, object: k, class: wish.Class, node: wish.Node}
	if m.period(a).Requests++; a.arrival >= m.warmup {
		a.marks = counted
		m.nodes[a.node].Requests++
		m.result.Classes[a.class].Requests++
		m.underWay.change(m.agenda.now, +1)
	}
}

func (m *meters) admit(a *account) {
	if a.admitted = m.agenda.now; a.marks&counted != 0 {
		var inTime int64
		if a.admitted <= m.end {
			inTime = 1
		}
		m.admitted.add(a.node, a.object, inTime)
	}
}

// countData counts chunks that have reached their user, for the request and for the node that served them.
// In the warm-up, only the account of a logged request is kept.
func (m *meters) countData(a *account, r *run, h *header) {
	if a.marks&ofRequest == 0 {
		return
	}
	for i := range r.packets {
		a.delay += r.at(i) - a.admitted
	}
	chunks, size := r.len(), r.bytes()
	a.bytes, a.hops = a.bytes+size, a.hops+int64(chunks)*int64(h.reach())
	switch {
	case h.marks&aggregated != 0:
		a.joins += chunks
	case h.marks&cached != 0:
		a.hits, a.hitBytes = a.hits+chunks, a.hitBytes+size
	default:
		a.source += chunks
	}
	if a.marks&counted != 0 {
		m.nodes[h.server].countServed(h, int64(chunks), size)
	}
}

func (n *nodeMeter) countServed(h *header, chunks int64, size unit.Bytes) {
	switch {
	case h.marks&aggregated != 0:
		n.Aggregated += chunks
	case h.marks&cached != 0:
		n.CacheHits, n.HitBytes = n.CacheHits+chunks, n.HitBytes+size
		n.tiers[h.part].Hits += chunks
	default:
		n.SourceHits += chunks
	}
}

// close counts a request that has ended, after it had asked for so many chunks.
func (m *meters) close(a *account, o *object, asked int32, completed bool) {
	took := m.agenda.now - a.arrival
	if period := m.period(a); completed {
		period.Completed, period.CompletionTime = period.Completed+1, period.CompletionTime+took
	}
	if a.marks&counted == 0 {
		return
	}
	m.underWay.change(m.agenda.now, -1)
	m.receivedBytes += a.bytes
	here, class := &m.nodes[a.node], &m.result.Classes[a.class]
	if o.requests++; a.hits == o.chunks {
		o.hits++
	}
	if completed {
		m.completions[a.class].add(took)
		o.completed, o.completionTime = o.completed+1, o.completionTime+took
	} else {
		m.admitted.add(a.node, a.object, 0) // the pair was asked for, though it may never have been admitted
	}
	class.SourceHits, class.CacheHits = class.SourceHits+int64(a.source), class.CacheHits+int64(a.hits)
	class.Aggregated, class.HitBytes = class.Aggregated+int64(a.joins), class.HitBytes+a.hitBytes
	for _, t := range [...]*Traffic{&here.Traffic, class} {
		t.Chunks, t.Bytes = t.Chunks+int64(asked), t.Bytes+o.bytes(0, asked)
		t.Received, t.Delay, t.Hops = t.Received+int64(a.source+a.hits+a.joins), t.Delay+a.delay, t.Hops+a.hops
		if completed {
			t.Completed, t.CompletionTime = t.Completed+1, t.CompletionTime+took
		} else {
			t.Failed, t.FailureTime = t.Failed+1, t.FailureTime+took
		}
		if a.cutOff {
			t.CutOff, t.CutOffTime = t.CutOff+1, t.CutOffTime+took
		}
		if a.hits == o.chunks {
			t.RequestHits++
		}
	}
}

func (m *meters) countForwarded(at topology.NodeID, r *run) {
	if r.marks&counted == 0 {
		return
	}
	here, class := &m.nodes[at], &m.result.Classes[r.part]
	if here.Forwarded, class.Forwarded = here.Forwarded+int64(r.len()), class.Forwarded+int64(r.len()); r.marks&retried != 0 {
		here.Retried, class.Retried = here.Retried+int64(r.len()), class.Retried+int64(r.len())
	}
}

func (m *meters) countStale(at topology.NodeID, h *header) {
	if h.marks&(counted|retried) == counted {
		m.nodes[at].Stale++
		m.result.Classes[h.part].Stale++
	}
}

func (m *meters) countRetry(a *account) {
	if a.marks&counted != 0 {
		m.result.Retries++
	} else {
		m.result.EarlyRetries++
	}
}

func (h *header) countDrop(drops, dataDrops *int64) {
	if h.marks&counted != 0 {
		*drops, *dataDrops = *drops+1, *dataDrops+int64(h.kind)
	}
}

// countMove records an admission, with change +1, or an eviction, with -1.
func (m *meters) countMove(t *tierMeter, o *object, change int64) {
	m.cached[o.Catalog] += unit.Bytes(change) * o.Size
	switch {
	case m.agenda.now < m.warmup:
		t.EarlyAdmissions += max(0, change)
	case change > 0:
		t.Admissions, t.Penalty = t.Admissions+1, t.Penalty+t.spec.AdmitCost
	default:
		t.Evictions, t.Penalty = t.Evictions+1, t.Penalty+t.spec.EvictCost
	}
}

func (m *meters) countMessage(size unit.Bytes) {
	if m.agenda.now >= m.warmup {
		m.result.ControlBytes += size
	}
}

// countPlane takes in a change of a node's virtual plane.
func (m *meters) countPlane(backlog, penalty float64) {
	now := m.agenda.now
	m.backlog.change(min(max(now, m.warmup), m.end), backlog)
	if m.virtualPenalty += penalty; now > m.warmup && now <= m.end {
		m.result.VirtualPenalty += penalty
	}
}

// linkMeter is a link's counts. Those that are integrals over time are taken ahead, as each packet is queued.
type linkMeter struct {
	byteSeconds unit.Seconds
	carried     [8]carried // by kind, and by whether they count
	// work is the sending time that the bytes carried do not tell, as after a change of capacity.
	work unit.Seconds
	// busyFirst and busyLast are the time spent sending up to the first and the latest reading of the load.
	busyFirst, busyLast unit.Seconds
	LinkResult
}

// carried counts the packets that a link has been given.
type carried struct {
	packets, unsent int64
	bytes           unit.Bytes
	queued          unit.Seconds
}

func (l *linkMeter) carriedLike(h *header) *carried {
	return &l.carried[(2*uint(h.kind)+uint(h.marks&counted))%8]
}

func (l *linkMeter) bytes() (sum unit.Bytes) {
	for _, c := range l.carried {
		sum += c.bytes
	}
	return sum
}
