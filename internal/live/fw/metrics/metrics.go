// Package metrics serves a forwarder's status to Prometheus.
package metrics

import (
	"fmt"
	"net"
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/weir-ndn/weir/internal/live/fw"
)

// Serve answers GET /metrics at a host and port until the server is closed. The server's Addr is as bound.
func Serve(address string, status func() fw.Status) (*http.Server, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot serve metrics: %w", err)
	}
	registry := prometheus.NewRegistry()
	registry.MustRegister(collector(status), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4}))
	const patience = 10 * time.Second
	server := &http.Server{Addr: listener.Addr().String(), Handler: mux, ReadTimeout: patience, WriteTimeout: patience}
	go func() { _ = server.Serve(listener) }() // it ends with Close
	return server, nil
}

// collector reads one status for each scrape, so that its figures agree with each other.
type collector func() fw.Status

// Describe says nothing, which lets the labels vary.
func (collector) Describe(chan<- *prometheus.Desc) {}

func (c collector) Collect(ch chan<- prometheus.Metric) {
	s, out := c(), sink{ch: ch}
	out.count("hits", "Requests, or Interests for a first chunk, that the cache answered.", s.Hits)
	out.count("misses", "Requests that the cache did not answer.", s.Misses)
	out.count("interests", "Interests received, for any chunk.", s.Interests)
	out.count("cache_hits", "Interests that the cache answered.", s.CacheHits)
	out.count("hit_bytes", "Content that the cache sent.", int64(s.HitBytes))
	out.count("source_hits", "Interests sent to an application.", s.SourceHits)
	out.count("forwarded", "Interests sent to a neighbour.", s.Forwarded)
	out.count("aggregated", "Interests that joined a pending entry.", s.Aggregated)
	out.count("retransmissions", "Interests that a face sent again.", s.Retransmissions)
	out.count("suppressed", "Those of them that came too soon to be forwarded.", s.Suppressed)
	out.count("loops", "Times that a route was kept from the scheme, because it led in a circle.", s.Loops)
	out.count("expired", "Pending entries that nobody answered.", s.Expired)
	out.count("control_interests", "Interests received under /localhost and /localhop.", s.ControlInterests)
	out.count("control_bytes", "Messages sent to neighbours, as they travel.", int64(s.ControlWireBytes))
	out.count("resyncs", "Times that the policies at both ends of a link started over.", s.Resyncs)
	out.count("untracked", "Lookups of objects that could not be given a number.", s.Untracked)
	out.count("generations", "Sets of policies built.", s.Generations)
	out.count("policy_panics", "Times that a policy failed.", s.Panics)
	out.gauge("objects", "Objects that the policies track.", int64(s.Objects))
	out.gauge("pending", "Interests that wait for Data.", int64(s.Pending))
	out.gauge("pending_bytes", "Memory that they are charged.", int64(s.PendingBytes))
	for reason, n := range s.Dropped {
		out.with("reason", reason).count("dropped", "Packets and messages dropped.", n)
	}
	for reason, n := range s.Nacks {
		out.with("reason", reason).count("nacks", "Nacks sent.", n)
	}
	for j, t := range s.Tiers {
		out.with("tier", strconv.Itoa(j)).tier(t)
	}
	out.faces(s.Faces)
}

func (out sink) tier(t fw.TierStatus) {
	out.with("unit", t.Unit).gauge("tier_capacity", "The tier's size.", t.Capacity)
	out.with("unit", t.Unit).gauge("tier_used", "The part of it that is set aside for objects.", t.Used)
	out.gauge("tier_objects", "Objects in the tier.", int64(t.Objects))
	out.count("tier_hits", "Interests that the tier answered.", t.Hits)
	out.count("tier_admissions", "Objects admitted.", t.Admissions)
	out.count("tier_evictions", "Objects evicted.", t.Evictions)
	out.count("tier_errors", "Reads and writes that failed.", t.Errors)
}

// faces gives series to neighbours only. Other faces come and go, and each would leave a series behind.
func (out sink) faces(faces []fw.FaceStatus) {
	var others, queued int64
	for _, f := range faces {
		if f.Neighbor == "" {
			others, queued = others+1, queued+int64(f.Queued)
			continue
		}
		var up int64
		if f.Up {
			up = 1
		}
		nb := out.with("neighbor", f.Neighbor)
		nb.gauge("neighbor_up", "Whether the neighbour is connected.", up)
		nb.gauge("neighbor_queued_bytes", "What waits to be sent to it.", int64(f.Queued))
		nb.count("neighbor_drops", "Packets that found its queue full.", f.Drops)
		nb.with("direction", "in").traffic(f.InterestsIn, f.DataIn, int64(f.BytesIn))
		nb.with("direction", "out").traffic(f.InterestsOut, f.DataOut, int64(f.BytesOut))
	}
	out.gauge("faces", "Connections that are not neighbours.", others)
	out.gauge("faces_queued_bytes", "What waits to be sent on them.", queued)
}

func (out sink) traffic(interests, data, bytes int64) {
	out.count("neighbor_interests", "Interests exchanged.", interests)
	out.count("neighbor_data", "Data exchanged.", data)
	out.count("neighbor_bytes", "The size of both.", bytes)
}

// sink sends metrics that share some labels.
type sink struct {
	ch            chan<- prometheus.Metric
	labels, texts []string
}

func (out sink) with(label, text string) sink {
	n := len(out.labels)
	return sink{out.ch, append(out.labels[:n:n], label), append(out.texts[:n:n], text)}
}

func (out sink) count(name, help string, value int64) {
	out.send(name+"_total", help, prometheus.CounterValue, value)
}

func (out sink) gauge(name, help string, value int64) {
	out.send(name, help, prometheus.GaugeValue, value)
}

func (out sink) send(name, help string, kind prometheus.ValueType, value int64) {
	desc := prometheus.NewDesc("weir_"+name, help, out.labels, nil)
	metric, err := prometheus.NewConstMetric(desc, kind, float64(value), out.texts...)
	if err != nil {
		metric = prometheus.NewInvalidMetric(desc, err)
	}
	out.ch <- metric
}
