package sim_test

import (
	"encoding/json"
	"fmt"
	"reflect"
	"runtime/debug"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

func TestInvariants(t *testing.T) {
	forEveryScheme(t, func(t *rapid.T, cfg *sim.Config, s stack.Scheme) {
		seed := rapid.Uint64().Draw(t, "seed")
		r := run(t, cfg, s, seed)
		checkRequestsEndOnce(t, cfg, r)
		if !canLose(cfg) {
			checkInterestsAreAnsweredOnce(t, cfg, s, r)
		}

		// The second run is watched, which also shows that watching changes nothing.
		if first, second := encode(t, r), encode(t, run(t, cfg, watched(s), seed)); first != second {
			t.Fatalf("one seed gave two results:\n%s\n%s", first, second)
		}

		if ahead, err := sim.RunLookingAhead(t.Context(), cfg, s, seed); err != nil || encode(t, ahead) != encode(t, r) {
			t.Fatalf("looking ahead changed the result (%v)", err)
		}

		cold := *cfg
		cold.Warmup = 0
		whole := run(t, &cold, s, seed)
		checkLinksKeepToCapacity(t, cfg, whole)
		if whole.End != r.End || !reflect.DeepEqual(whole.Timeline, r.Timeline) {
			t.Fatalf("the warm-up changed the course of the run")
		}
	})
}

// encode also shows that every number is finite, since JSON has no others.
func encode(t *rapid.T, r *sim.Result) string {
	text, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func canLose(cfg *sim.Config) bool {
	return cfg.Loss.Timers || slices.ContainsFunc(cfg.Graph.Links, func(l topology.Link) bool { return l.Buffer != unit.Unlimited || l.Loss > 0 }) ||
		slices.ContainsFunc(cfg.Events, func(e sim.Event) bool { return e.Kind == sim.LinkDown || e.Kind == sim.NodeDown })
}

func counted(cfg *sim.Config) (requests, chunks int64) {
	demand := cfg.Demand.(*script)
	for _, r := range demand.requests {
		if o := demand.objects[r.Object]; r.At >= cfg.Warmup {
			requests, chunks = requests+1, chunks+int64((o.Size+o.Chunk-1)/o.Chunk)
		}
	}
	return requests, chunks
}

func checkRequestsEndOnce(t *rapid.T, cfg *sim.Config, r *sim.Result) {
	if requests, _ := counted(cfg); r.Requests != requests || r.Received > r.Chunks || r.Failed == 0 && r.Received != r.Chunks {
		t.Fatalf("%d requests gave %+v", requests, r.Traffic)
	}
	for _, part := range slices.Concat(r.Nodes, r.Classes) {
		if part.Completed+part.Failed != part.Requests {
			t.Fatalf("requests did not each end once: %+v", part)
		}
	}
}

func checkInterestsAreAnsweredOnce(t *rapid.T, cfg *sim.Config, s stack.Scheme, r *sim.Result) {
	if _, chunks := counted(cfg); r.Failed == 0 && r.Chunks != chunks || r.Failed > 0 && s.Congestion.Name == "none" {
		t.Fatalf("requests for %d chunks gave %+v", chunks, r.Traffic)
	}
	if r.CacheHits+r.SourceHits+r.Aggregated != r.Chunks || r.Received != r.Chunks || !cfg.Aggregation && r.Aggregated > 0 {
		t.Fatalf("Interests were not each answered once: %+v", r.Traffic)
	}
	if r.Drops+r.Retries > 0 || r.PacketHops != 2*r.Forwarded {
		t.Fatalf("%d drops, %d retries, and %d hops for %d forwarded Interests", r.Drops, r.Retries, r.PacketHops, r.Forwarded)
	}
	for i, l := range r.Links {
		if back := r.Links[i^1]; l.Interests != back.Data {
			t.Fatalf("%d Interests went from %d to %d, and %d Data came back", l.Interests, l.From, l.To, back.Data)
		}
	}
}

func checkLinksKeepToCapacity(t *rapid.T, cfg *sim.Config, r *sim.Result) {
	for i, l := range r.Links {
		capacity, since, room := cfg.Graph.Way(i).Capacity, unit.Seconds(0), 0.0
		for _, e := range cfg.Events {
			if e.Kind == sim.LinkCapacity && e.Link == i/2 && e.At < r.End {
				room += capacity.Carries(e.At - since)
				capacity, since = e.Capacity, e.At
			}
		}
		room += capacity.Carries(r.End - since)
		sent := l.DataBytes + unit.Bytes(l.Interests)*cfg.Demand.(*script).objects[0].Interest
		if float64(sent) > room*(1+1e-9) || l.Load > 1+1e-9 || !cfg.InBand && l.MeanQueue > float64(cfg.Graph.Links[i/2].Buffer)+1e-6 {
			t.Fatalf("a link with room for %g B sent %d B: %+v", room, sent, l)
		}
	}
}

// watched adds to each node an observer that fails the run if a tier holds more than its size.
func watched(s stack.Scheme) stack.Scheme {
	build := s.Forwarding.New
	s.Forwarding.New = func(n policy.Node) (policy.Forwarder, error) {
		// A wrapper round the policy would hide what else it observes, so the watch goes straight on the node's stack.
		observers := reflect.ValueOf(n).Elem().FieldByName("Stack").Addr().Interface().(*stack.Stack)
		observers.Cache = append(observers.Cache, &cacheWatch{n, map[policy.Object]bool{}})
		return build(n)
	}
	return s
}

type cacheWatch struct {
	node policy.Node
	held map[policy.Object]bool
}

func (w *cacheWatch) OnCache(k policy.Object, held bool) {
	if w.held[k] == held || w.node.Route(w.node.Origin(k)).Hops == 0 {
		panic(fmt.Sprint("object ", k, " is cached twice, evicted twice or cached at its source"))
	}
	w.held[k] = held
	tiers, used := w.node.Tiers(), map[int]int64{}
	for k, held := range w.held {
		j, holds := w.node.Holds(k)
		if holds {
			used[j] += tiers[j].Size.Footprint(w.node.Size(k))
		}
		if holds != held || used[j] > tiers[j].Size.Amount {
			panic(fmt.Sprint("tier ", j, " holds ", used[j], " of ", tiers[j].Size, ", or an object came or went unreported"))
		}
	}
}

// steady is light traffic on a ring of four nodes with caches, for a number of requests.
func steady(requests int) *sim.Config {
	cfg := line(4)
	cfg.Graph.Links = append(cfg.Graph.Links, topology.Link{A: 0, B: 3, Capacity: kBps, Delay: 0.1, Buffer: unit.Unlimited})
	demand := demandOf(cfg)
	demand.objects = slices.Repeat([]workload.Object{{Size: 100, Chunk: 10, Interest: 1}}, 12)
	for i := range requests {
		ask(cfg, unit.Seconds(i)*0.15, topology.NodeID(i%3), workload.ObjectID(i*i%23%12))
	}
	for i := range 3 {
		cfg.Caches[i] = room(3)
	}
	demand.end, cfg.Slot = unit.Seconds(requests)*0.15, 0.5
	return cfg
}

func TestRunInItsStrideAllocatesNothing(t *testing.T) {
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector allocates")
	}
	const few, many = 400, 4000
	for _, p := range builtin.Presets {
		for _, mode := range []string{"plain", "no aggregation", "timers"} {
			allocations := func(requests int) float64 {
				cfg := steady(requests)
				if cfg.Aggregation = mode != "no aggregation"; mode == "timers" {
					cfg.Graph.Links[0].Buffer, cfg.Loss.Timers = 1000, true
				}
				return testing.AllocsPerRun(1, func() { run(t, cfg, assemble(p), 1) })
			}
			perRequest := 0.05 // rings and logs may double a few more times
			if p.Congestion != "" {
				perRequest = 3 // a controller makes a window for each request, but nothing for each of its ten chunks
			}
			if short, long := allocations(few), allocations(many); long-short > perRequest*(many-few) {
				t.Errorf("%s, %s: %g allocations for %d requests, and %g for %d", p.Name, mode, short, few, long, many)
			}
		}
	}
}
