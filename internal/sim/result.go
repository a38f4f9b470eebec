package sim

import (
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
)

// Result is what one run measured, warm-up left out. It depends only on the Config, the scheme and the seed,
// and holds only finite numbers.
type Result struct {
	Traffic
	// Completion holds the quantiles 0, 0.01, ... 1 of the completion time, to within 0.1%. It is empty if no request completed.
	Completion []unit.Seconds
	// ClassCompletion holds the same for each class.
	ClassCompletion [][]unit.Seconds

	// PacketHops and Drops count Interests and Data together. DataDrops is the part of Drops that was Data.
	PacketHops, Drops, DataDrops int64
	// DataBytes is the size of the Data sent over links, and ControlBytes that of the neighbours' messages.
	DataBytes, ControlBytes unit.Bytes
	// Retries counts the chunks that were asked for again.
	Retries int64
	// EarlyDrops and EarlyRetries count those of the warm-up's requests.
	EarlyDrops, EarlyRetries int64
	// MeanQueue is the time average of the bytes waiting, summed over links.
	MeanQueue float64
	Penalty   float64
	Utility   float64
	// MeanBacklog is the virtual plane's count of VIPs over all nodes, and VirtualPenalty the costs that it pays
	// in a slot. Both are averages over the slots of demand.
	MeanBacklog, VirtualPenalty float64
	// End is when the last request completed or failed, or the end of demand if that is later.
	End unit.Seconds

	// Nodes counts requests where they were made, and hits and aggregation where they happened.
	Nodes    []Traffic
	Classes  []Traffic
	Links    []LinkResult
	Tiers    []TierResult
	Timeline []Sample

	// Split shares out CompletionTime. It and Ranks are empty in the results of live runs and of the first model.
	Split Split  `json:",omitzero"`
	Ranks []Band `json:",omitzero"`
}

// Split says where the time of requests went, by what each one's last chunk met.
type Split struct {
	// Admission lasts until congestion control lets the chunk be asked for.
	Admission unit.Seconds
	// Sending is what the request would have spent at the same links had it been alone, and Queues is the rest of its time there.
	Queues, Sending, Propagation unit.Seconds
	// Devices is the time at a cache's device, and Joined the wait for the Data of another's Interest.
	Devices, Joined unit.Seconds
	// Repair is the time of tries that failed, and the wait for earlier chunks that came later.
	Repair unit.Seconds
}

// Parts lists the fields in order.
func (s *Split) Parts() [7]*unit.Seconds {
	return [...]*unit.Seconds{&s.Admission, &s.Queues, &s.Sending, &s.Propagation, &s.Devices, &s.Joined, &s.Repair}
}

// Sum is the whole time.
func (s *Split) Sum() (sum unit.Seconds) {
	for _, part := range s.Parts() {
		sum += *part
	}
	return sum
}

func (s *Split) add(t Split, times unit.Seconds) {
	parts := t.Parts()
	for i, part := range s.Parts() {
		*part += times * *parts[i]
	}
}

// Band is about the objects from one rank to another, rank 1 being the one most often asked for.
type Band struct {
	First, Last                      int64
	Requests, Completed, RequestHits int64
	CompletionTime                   unit.Seconds
	// Copies counts those in all caches at the end.
	Copies int64
}

// Traffic counts requests and how their chunks fared.
type Traffic struct {
	Requests, Completed, Failed int64
	// CutOff is the part of Failed that still waited for admission when demand ended.
	CutOff int64
	// RequestHits counts the requests whose every chunk came from a cache.
	RequestHits int64
	// CompletionTime sums over completed requests, from arrival to last chunk. FailureTime sums over failed ones,
	// from arrival to failure, and CutOffTime is the part of it for those cut off.
	CompletionTime, FailureTime, CutOffTime unit.Seconds
	// Chunks and Bytes were asked for, retries left out. Received chunks came home.
	Chunks, Received int64
	Bytes            unit.Bytes
	// Delay sums over received chunks, from the request's admission to the Data.
	Delay unit.Seconds
	// Hops sums over received chunks the links between the user and the node that answered or aggregated.
	Hops int64
	// CacheHits, SourceHits and Aggregated count the received chunks that were served in each way.
	CacheHits, SourceHits, Aggregated int64
	HitBytes                          unit.Bytes
	// Forwarded counts the Interests that a node passed on, once for each hop. Retried is the part that were retries.
	Forwarded, Retried int64
	// Stale counts the Interests that found only a stale copy, once for each cache, retries left out.
	Stale int64 `json:",omitzero"`
}

func (t *Traffic) add(u Traffic) {
	t.Requests, t.Completed, t.Failed = t.Requests+u.Requests, t.Completed+u.Completed, t.Failed+u.Failed
	t.CutOff, t.RequestHits = t.CutOff+u.CutOff, t.RequestHits+u.RequestHits
	t.CompletionTime, t.FailureTime, t.CutOffTime = t.CompletionTime+u.CompletionTime, t.FailureTime+u.FailureTime, t.CutOffTime+u.CutOffTime
	t.Chunks, t.Received, t.Bytes, t.HitBytes = t.Chunks+u.Chunks, t.Received+u.Received, t.Bytes+u.Bytes, t.HitBytes+u.HitBytes
	t.Delay, t.Hops = t.Delay+u.Delay, t.Hops+u.Hops
	t.CacheHits, t.SourceHits, t.Aggregated = t.CacheHits+u.CacheHits, t.SourceHits+u.SourceHits, t.Aggregated+u.Aggregated
	t.Forwarded, t.Retried, t.Stale = t.Forwarded+u.Forwarded, t.Retried+u.Retried, t.Stale+u.Stale
}

// LinkResult is about one direction of a link. Graph.Links[i] has the results 2i, from A to B, and 2i+1.
type LinkResult struct {
	From, To               topology.NodeID
	Interests, Data, Drops int64
	// DataDrops is the part of Drops that was Data.
	DataDrops int64
	DataBytes unit.Bytes
	// Load is the share of the time spent sending, from the warm-up to the end of demand. PeakLoad is the same in
	// the busiest hundredth of that time, and FullPeriods counts the hundredths in which it was FullLoad or more.
	Load, PeakLoad float64
	FullPeriods    int
	// Loads has the load in each hundredth, but only for the Busiest directions and those that tie with them.
	Loads []float32 `json:",omitzero"`
	// PeakBacklog is the most sending time that lay ahead of the link at the end of one of those hundredths, and PeakAt is when.
	PeakBacklog, PeakAt unit.Seconds
	// MeanQueue is the time average of the bytes waiting, from the warm-up to the end of the run.
	MeanQueue float64
	// PathWait sums, over Data, the time spent in queues from where it was produced up to and including this link.
	PathWait unit.Seconds
	// Spent is the link's part of the Split's queues, sending and propagation, and SpentQueued of its queues alone.
	Spent, SpentQueued unit.Seconds `json:",omitzero"`
}

// Busiest is how many directions of links keep their Loads.
const Busiest = 4

// FullLoad is the load at which a link counts as sending flat out.
const FullLoad = 0.99

// TierResult is about one tier of one node.
type TierResult struct {
	Node topology.NodeID
	// Tier counts from 0.
	Tier int
	// Hits counts chunks. Admissions and Evictions count objects.
	Hits, Admissions, Evictions int64
	// EarlyAdmissions counts those of the warm-up.
	EarlyAdmissions int64
	Penalty         float64
}

// Samples is the length of a Timeline: demand is cut into this many equal periods, warm-up included.
const Samples = 100

// Sample is about one period of demand.
type Sample struct {
	// At is the period's end.
	At unit.Seconds
	// Requests arrived in the period. Completed and CompletionTime are about those same requests.
	Requests, Completed int64
	CompletionTime      unit.Seconds

	// The rest is the state at the period's end: requests under way, bytes that links have yet to send,
	// VIPs, the costs that the virtual plane has paid so far, and the bytes that caches hold of each catalogue.
	Open                    int64
	Queue                   unit.Bytes
	Backlog, VirtualPenalty float64
	Cached                  []unit.Bytes
}
