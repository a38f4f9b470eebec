package sim

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/unit"
)

// rounding is how far a sum of many times may be off.
const rounding = 1e-4

// findings is the rules that a run has broken.
type findings []string

func (f *findings) require(holds bool, rule string, values ...float64) {
	if !holds {
		*f = append(*f, fmt.Sprint(rule, " ", values))
	}
}

func (f *findings) err() error {
	if len(*f) == 0 {
		return nil
	}
	return fmt.Errorf("the run failed its audit and gives no numbers; this is a fault in weir, so please report it: %s", strings.Join((*f)[:min(len(*f), 3)], "; "))
}

func equal[N ~int64](f *findings, rule string, a, b N) {
	f.require(a == b, rule, float64(a), float64(b))
}

func ascending[N ~int64 | ~float64](f *findings, rule string, values ...N) {
	for i := range values[1:] {
		f.require(values[i] <= values[i+1], rule, float64(values[i]), float64(values[i+1]))
	}
}

// audit checks a result against laws that hold for every scenario and scheme. Each sets side by side things that were counted apart.
func (net *network) audit(r *Result) error {
	var f findings
	f.ofTraffic(r)
	f.ofLinks(net, r)
	m := net.meters
	ascending(&f, "bytes hit, received and asked for are out of order", 0, r.HitBytes, m.receivedBytes, r.Bytes)
	if r.Failed == 0 {
		equal(&f, "no request failed, but bytes are missing", m.receivedBytes, r.Bytes)
	}
	spent := float64(r.CompletionTime + r.FailureTime)
	f.require(math.Abs(m.underWay.area-spent) <= rounding*spent, "the open requests and their times break Little's law", m.underWay.area, spent)
	for _, n := range net.nodes {
		f.ofStore(&n.store, r.End)
	}
	return f.err()
}

// Audit checks the laws that need nothing but the result, for a run that was not simulated.
func (r *Result) Audit() error {
	var f findings
	f.ofTraffic(r)
	return f.err()
}

func (f *findings) ofTraffic(r *Result) {
	var classes Traffic
	for _, t := range r.Classes {
		classes.add(t)
		equal(f, "a class's chunks were not each served once", t.CacheHits+t.SourceHits+t.Aggregated, t.Received)
	}
	for _, t := range slices.Concat(r.Nodes, r.Classes) {
		equal(f, "requests did not each end once", t.Completed+t.Failed, t.Requests)
		ascending(f, "more requests hit than completed", 0, t.RequestHits, t.Completed)
		ascending(f, "more requests were cut off than failed", 0, t.CutOff, t.Failed)
		ascending(f, "more chunks were received than asked for", 0, t.Received, t.Chunks)
		ascending(f, "a delay is negative", 0, t.Delay)
		f.require(t.Failed > 0 || t.Received == t.Chunks, "no request failed, but chunks are missing", float64(t.Received), float64(t.Chunks))
	}
	var tierHits int64
	for _, t := range r.Tiers {
		tierHits += t.Hits
	}
	equal(f, "nodes and users disagree on the requests", r.Requests, classes.Requests)
	equal(f, "nodes and users disagree on the chunks", r.CacheHits+r.SourceHits+r.Aggregated, classes.Received)
	equal(f, "nodes and users disagree on the hits", r.CacheHits, classes.CacheHits)
	equal(f, "tiers and users disagree on the hits", tierHits, classes.CacheHits)
}

func (f *findings) ofLinks(net *network, r *Result) {
	var given, data, drops int64
	for i, l := range r.Links {
		meter := &net.links[i].linkMeter
		given, data, drops = given+l.Interests+meter.carriedLike(&header{marks: counted}).unsent, data+l.Data, drops+l.Drops
		ascending(f, "a link sent more than it can", 0, float64(meter.bytes()), net.cfg.carries(i, r.End)*(1+rounding)+1)
		ascending(f, "a link's load and peak load are out of order", 0, l.Load*(1-rounding), l.PeakLoad, 1)
		if !net.cfg.InBand { // a full buffer refuses no message
			ascending(f, "a queue is longer than its buffer", l.MeanQueue, float64(net.links[i].buffer)*(1+rounding)+1)
		}
		ascending(f, "more Data came back than Interests went", 0, l.Data, r.Links[i^1].Interests)
	}
	equal(f, "nodes and links disagree on the Interests", r.Forwarded, given)
	ascending(f, "links dropped more than the network", drops, r.Drops)
	if !net.losses.any && !net.cfg.Loss.Timers && !slices.ContainsFunc(net.cfg.Events, func(e Event) bool { return e.Kind == NodeDown }) {
		equal(f, "chunks were asked for again, though none was lost", r.Retries, 0)
		if r.Failed == 0 && net.routing.epoch() == 0 {
			equal(f, "nothing was lost, but Interests went unanswered", r.Forwarded, data)
			equal(f, "users and links disagree on the hops", r.Hops, data)
		}
	}
}

func (f *findings) ofStore(c *contentStore, end unit.Seconds) {
	held := make([]int64, len(c.tiers))
	for k := range c.objects.All() {
		if j, ok := c.holds(k); ok {
			footprint, _ := c.footprint(k, j)
			held[j] += footprint
		}
	}
	for j, t := range c.tiers {
		ascending(f, "a tier holds more than it has room for", held[j], t.used, t.Size.Amount)
		ascending(f, "a device read more than it can", t.meter.reading, end*(1+rounding))
	}
}

// carries is how many bytes a direction of a link can send until a time.
func (cfg *Config) carries(way int, until unit.Seconds) (bytes float64) {
	capacity, since := cfg.Graph.Way(way).Capacity, unit.Seconds(0)
	for _, e := range cfg.Events {
		if e.Kind == LinkCapacity && e.Link == way/2 && e.At < until {
			bytes, capacity, since = bytes+capacity.Carries(e.At-since), e.Capacity, e.At
		}
	}
	return bytes + capacity.Carries(until-since)
}
