package sim

import (
	"math"

	"github.com/DataDog/sketches-go/ddsketch/mapping"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// meters is what a run keeps in order to fill in its Result.
type meters struct {
	result Result
	// uncounted takes the counts of the warm-up, which spares the engine a test at each.
	uncounted Traffic

	completions []distribution // by class

	underWay int64
	cached   []unit.Bytes // by catalogue
	sampled  int

	// The virtual plane's totals over all nodes, and when they last changed.
	backlog, virtualPenalty float64
	planeSince              unit.Seconds
}

func newMeters(cfg *Config) (meters, error) {
	const accuracy = 0.001
	scale, err := mapping.NewCubicallyInterpolatedMapping(accuracy)
	if err != nil {
		return meters{}, err
	}
	return meters{
		result:      Result{Classes: make([]Traffic, len(cfg.Demand.Classes())), Timeline: make([]Sample, Samples)},
		completions: newDistributions(len(cfg.Demand.Classes()), scale),
		cached:      make([]unit.Bytes, len(cfg.Demand.Catalogs())),
	}, nil
}

// tallies returns where an Interest at a node is counted.
func (s *sim) tallies(n *node, p *packet) (here, class *Traffic) {
	if p.marks&counted == 0 {
		return &s.uncounted, &s.uncounted
	}
	return &n.traffic, &s.result.Classes[p.to]
}

func (s *sim) requestTallies(r *request) (here, class *Traffic) {
	if r.marks&counted == 0 {
		return &s.uncounted, &s.uncounted
	}
	return &r.node.traffic, &s.result.Classes[r.class]
}

// period is the sample that a request belongs to.
func (s *sim) period(r *request) *Sample {
	if r.arrival >= s.end {
		return &s.result.Timeline[Samples-1]
	}
	return &s.result.Timeline[min(Samples-1, int(r.arrival/s.end*Samples))]
}

func (s *sim) countArrival(r *request) {
	here, class := s.requestTallies(r)
	here.Requests++
	class.Requests++
	s.period(r).Requests++
	s.underWay++
}

func (s *sim) countAdmission(r *request) {
	if r.marks&counted != 0 && s.now <= s.end {
		*r.node.admitted.At(r.object)++
	}
}

func (s *sim) countAsked(r *request, chunks int32, size unit.Bytes) {
	here, class := s.requestTallies(r)
	here.Chunks += int64(chunks)
	class.Chunks += int64(chunks)
	here.Bytes += size
	class.Bytes += size
}

func countMisses(here, class *Traffic, chunks int32, aggregated bool) {
	if aggregated {
		here.Aggregated += int64(chunks)
		class.Aggregated += int64(chunks)
	} else {
		here.Forwarded += int64(chunks)
		class.Forwarded += int64(chunks)
	}
}

func (s *sim) countReceived(r *request, chunks int32, delay unit.Seconds) {
	here, class := s.requestTallies(r)
	here.Received += int64(chunks)
	class.Received += int64(chunks)
	here.Delay += delay
	class.Delay += delay
}

func (s *sim) countFinish(r *request, completed bool) {
	s.underWay--
	here, class := s.requestTallies(r)
	if r.marks&counted != 0 && r.window != nil {
		r.node.admitted.At(r.object) // the pair was asked for, though it may never have been admitted
	}
	if !completed {
		here.Failed++
		class.Failed++
		return
	}
	took, period := s.now-r.arrival, s.period(r)
	here.Completed++
	class.Completed++
	period.Completed++
	here.CompletionTime += took
	class.CompletionTime += took
	period.CompletionTime += took
	if r.marks&counted != 0 {
		s.completions[r.class].add(took)
	}
}

// countPlane takes in a node's virtual plane as it is now.
func (s *sim) countPlane(n *node) {
	var backlog, penalty float64
	for _, peer := range n.Peers {
		if plane, ok := peer.Peer.(policy.VirtualPlane); ok {
			backlog, penalty = backlog+plane.Backlog(), penalty+plane.Penalty()
		}
	}
	s.integrateBacklog()
	if s.now > s.cfg.Warmup && s.now <= s.end {
		s.result.VirtualPenalty += penalty - n.penalty
	}
	s.backlog = max(0, s.backlog+backlog-n.backlog)
	s.virtualPenalty += penalty - n.penalty
	n.backlog, n.penalty = backlog, penalty
}

func (s *sim) integrateBacklog() {
	s.result.MeanBacklog += s.backlog * float64(later(0, min(s.now, s.end)-later(s.planeSince, s.cfg.Warmup)))
	s.planeSince = s.now
}

func (s *sim) scheduleSample() {
	next := unit.Never
	if s.sampled < Samples {
		next = s.end * (unit.Seconds(s.sampled+1) / Samples)
	}
	s.agenda.set(s.arrivalLane+1, next)
}

func (s *sim) onSample() {
	sample := &s.result.Timeline[s.sampled]
	sample.At, sample.Open, sample.Backlog, sample.VirtualPenalty = s.now, s.underWay, s.backlog, s.virtualPenalty
	sample.Cached = append(sample.Cached, s.cached...)
	for i := range s.links {
		sample.Queue += unit.Bytes(math.Round(float64(later(0, s.links[i].free-s.now) / s.links[i].byteTime)))
	}
	if s.sampled++; s.sampled == Samples && !s.cfg.Demand.Traced() {
		s.closeAdmission()
	}
	s.scheduleSample()
}

// conclude sums up a run that has ended.
func (s *sim) conclude() (*Result, error) {
	r := s.result // a copy, which lets the rest of the run be collected
	r.End = s.now
	for _, n := range s.nodes {
		r.Nodes = append(r.Nodes, n.traffic)
		r.add(n.traffic)
		for _, x := range n.admitted.All() {
			r.Utility -= 1 / max(float64(*x), 0.5)
		}
		for _, t := range n.cache.tiers {
			r.Tiers = append(r.Tiers, t.TierResult)
			r.Penalty += t.Penalty
		}
	}
	for i := range s.links {
		l := &s.links[i]
		s.abandon(l) // duplicates, and what failed requests left behind
		l.Load, l.MeanQueue = s.average(float64(l.busy), r.End), s.average(float64(l.byteSeconds), r.End)
		data := l.tallyOf(counted, dataKind)
		l.Interests, l.Data, l.DataBytes, l.PathWait = l.tallyOf(counted, interestKind).packets, data.packets, data.bytes, data.queued
		r.Links = append(r.Links, l.LinkResult)
		r.PacketHops += l.Interests + l.Data
		r.DataBytes += l.DataBytes
		r.MeanQueue += l.MeanQueue
	}
	s.integrateBacklog()
	r.MeanBacklog = s.average(s.result.MeanBacklog, s.end)
	r.VirtualPenalty = s.average(r.VirtualPenalty, s.end) * float64(s.cfg.Slot)
	return &r, r.setQuantiles(s.completions)
}

// average spreads a total over the time from the end of the warm-up.
func (s *sim) average(total float64, until unit.Seconds) float64 {
	if until <= s.cfg.Warmup {
		return 0
	}
	return max(0, total) / float64(until-s.cfg.Warmup)
}

func (t *Traffic) add(u Traffic) {
	t.Requests += u.Requests
	t.Completed += u.Completed
	t.Failed += u.Failed
	t.CompletionTime += u.CompletionTime
	t.Chunks += u.Chunks
	t.Received += u.Received
	t.Bytes += u.Bytes
	t.Delay += u.Delay
	t.CacheHits += u.CacheHits
	t.SourceHits += u.SourceHits
	t.Aggregated += u.Aggregated
	t.HitBytes += u.HitBytes
	t.Forwarded += u.Forwarded
}
