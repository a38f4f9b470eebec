package sim_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
)

type logged struct {
	*sim.Result
	stories   []sim.Story
	decisions []sim.Decision
	copies    []sim.Copy
	loads     []sim.Load
}

func runLogged(t failer, cfg *sim.Config, s stack.Scheme, seed uint64) (l logged) {
	t.Helper()
	var err error
	l.Result, err = sim.Log{
		Request:  func(s *sim.Story) { l.stories = append(l.stories, *s) },
		Decision: func(d sim.Decision) { l.decisions = append(l.decisions, d) },
		Copy:     func(c sim.Copy) { l.copies = append(l.copies, c) },
		Load:     func(load sim.Load) { l.loads = append(l.loads, load) },
	}.Run(t.Context(), cfg, s, seed)
	if err != nil {
		t.Fatalf("%s: %v", s.Name, err)
	}
	return l
}

func expectSplit(t *testing.T, got, want sim.Split) {
	t.Helper()
	for i, part := range got.Parts() {
		if math.Abs(float64(*part-*want.Parts()[i])) > 1e-9 {
			t.Errorf("the time splits as %+v, want %+v", got, want)
			return
		}
	}
}

func TestARequestAloneMeetsNoQueue(t *testing.T) {
	cfg := line(3)
	demandOf(cfg).objects[0] = workload.Object{Size: 2500, Chunk: 1000, Interest: 100}
	ask(cfg, 0, 0, 0)
	// It takes 4.1 s, as in TestChunksArePipelinedAlongALine, though its chunks wait for each other at three links.
	expectSplit(t, run(t, cfg, lru(), 1).Split, sim.Split{Propagation: 0.4, Sending: 3.7})
}

func TestTheSplitNamesTheQueue(t *testing.T) {
	cfg := line(3)
	cfg.Graph.Links[1].Capacity = 10 * kBps
	ask(cfg, 0, 0, 0, 1)
	l := runLogged(t, cfg, lru(), 1)
	// The second object waits 0.1 s at the source, and then 0.9 s at the slow link.
	expectSplit(t, l.stories[1].Split, sim.Split{Propagation: 0.4, Sending: 1.1, Queues: 1})
	expect(t, "queued at the slow link", l.Links[1].SpentQueued, 0.9)
	expect(t, "spent at the slow link", l.Links[1].Spent, 2*1.1+0.9)
	expect(t, "spent by Interests", l.Links[0].Spent, 2*0.1)
	if s := l.stories[1]; !slices.Equal(s.Path, []topology.NodeID{0, 1, 2}) || s.Answer != sim.FromSource || s.Server != 2 || s.Number != 2 {
		t.Errorf("the story is %+v", s)
	}
}

func TestTheSplitOfAJoinAndOfADevice(t *testing.T) {
	cfg := line(3)
	cfg.Caches[1] = room(1)
	cfg.Caches[1].Tiers[0].Read = unit.Speed{Rate: 2 * kBps}
	ask(cfg, 0, 1, 0)
	ask(cfg, 0.5, 0, 0)
	ask(cfg, 5, 0, 0)
	l := runLogged(t, cfg, lru(), 1)
	// The second reaches node 1 at 0.6 s, and the Data at 1.2 s.
	expectSplit(t, l.stories[1].Split, sim.Split{Propagation: 0.2, Sending: 1, Joined: 0.6})
	expectSplit(t, l.stories[2].Split, sim.Split{Propagation: 0.2, Sending: 1, Devices: 0.5})
	if a, b := l.stories[1], l.stories[2]; a.Answer != sim.Joined || b.Answer != sim.FromCache || a.Server != 1 || b.CacheHits != 1 {
		t.Errorf("the stories are %+v and %+v", a, b)
	}
}

func TestTheSplitOfARetry(t *testing.T) {
	cfg := line(2)
	cfg.Events = []sim.Event{{At: 0.5, Kind: sim.LinkDown}, {At: 1, Kind: sim.LinkUp}}
	ask(cfg, 0, 0, 0)
	expectSplit(t, run(t, cfg, lru(), 1).Split, sim.Split{Repair: 4, Propagation: 0.2, Sending: 1})
}

func TestATimerThatFiresEarlyDoesNotHideTheQueue(t *testing.T) {
	cfg := line(2)
	cfg.Loss.Timers, cfg.Loss.Lifetime = true, 2
	ask(cfg, 0, 0, 0, 1)
	l := runLogged(t, cfg, lru(), 1)
	// The second object is asked for again at 2 s, and the first try's Data comes at 2.2 s.
	expectSplit(t, l.stories[1].Split, sim.Split{Queues: 1, Propagation: 0.2, Sending: 1})
	expect(t, "retries", int64(l.stories[1].Retries), 1)
}

func TestDecisionsRanksAndContents(t *testing.T) {
	cfg := line(2)
	cfg.Caches[0] = room(1)
	for i, k := range []workload.ObjectID{2, 1, 1, 1} {
		ask(cfg, unit.Seconds(2*i), 0, k)
	}
	l := runLogged(t, cfg, lru(), 1)
	var decisions []string
	for _, d := range l.decisions {
		decisions = append(decisions, fmt.Sprintf("%.1f %s %s", float64(d.At), d.Kind, d.Object.Name))
	}
	if want := []string{"0.0 forward /2", "1.2 admit /2", "2.0 forward /1", "3.2 evict /2", "3.2 admit /1"}; !slices.Equal(decisions, want) {
		t.Errorf("the decisions are %q, want %q", decisions, want)
	}
	if want := (sim.Copy{Object: sim.Item{Name: "/1"}, Size: 1000, Rank: 1, Requests: 3}); len(l.copies) != 1 || l.copies[0] != want {
		t.Errorf("the caches hold %+v, want %+v", l.copies, want)
	}
	for i, want := range []sim.Band{{First: 1, Last: 1, Requests: 3, Completed: 3, RequestHits: 2, Copies: 1}, {First: 2, Last: 2, Requests: 1, Completed: 1}} {
		got := l.Ranks[i]
		expect(t, "a band's time", got.CompletionTime, 1.2)
		if got.CompletionTime = 0; got != want {
			t.Errorf("band %d is %+v, want %+v", i, got, want)
		}
	}
}

// One link with Poisson arrivals is an M/D/1 queue, whose mean wait is ρ/(2(1 − ρ)) sending times.
func TestASampleOfALongRunSplitsAsTheory(t *testing.T) {
	cfg := line(2)
	cfg.Aggregation = false
	random := rand.New(rand.NewPCG(1, 2))
	for at := unit.Seconds(0); len(demandOf(cfg).requests) < 50*sim.Followed; at += unit.Seconds(2 * random.ExpFloat64()) {
		ask(cfg, at, 0, 0)
	}
	r := run(t, cfg, lru(), 1)
	n := unit.Seconds(r.Completed)
	within(t, "queues", r.Split.Queues/n, 0.5, 0.05)
	within(t, "sending", r.Split.Sending/n, 1, 0.03)
}

func TestLogsAddUpToTheResult(t *testing.T) {
	forRandomSchemes(t, func(t *rapid.T, cfg *sim.Config, s stack.Scheme) {
		seed := rapid.Uint64().Draw(t, "seed")
		l := runLogged(t, cfg, s, seed)
		if with, without := encode(t, l.Result), encode(t, run(t, cfg, s, seed)); with != without {
			t.Fatalf("the log changed the result:\n%s\n%s", with, without)
		}
		agree := agreer(t)
		var requests, hits, retries, queues, ranked, atLinks, held float64
		for _, story := range l.stories {
			checkStory(t, cfg, &story)
			if story.Arrival >= cfg.Warmup {
				requests, hits, retries = requests+1, hits+float64(story.CacheHits), retries+float64(story.Retries)
				if story.Completed {
					queues += float64(story.Split.Queues)
				}
			}
		}
		for _, band := range l.Ranks {
			ranked += float64(band.Requests)
		}
		for _, link := range l.Links {
			atLinks += float64(link.Spent)
		}
		for _, d := range l.decisions {
			held += map[sim.DecisionKind]float64{sim.Admit: +1, sim.Evict: -1}[d.Kind]
		}
		agree("requests logged and counted", requests, float64(l.Requests))
		agree("requests ranked and counted", ranked, float64(l.Requests))
		agree("hits logged and counted", hits, float64(l.CacheHits))
		agree("retries logged and counted", retries, float64(l.Retries))
		agree("queues logged and counted", queues, float64(l.Split.Queues))
		agree("the split, and completion time", float64(l.Split.Sum()), float64(l.CompletionTime))
		agree("the links' parts, and the split", atLinks, float64(l.Split.Queues+l.Split.Sending+l.Split.Propagation))
		if !slices.ContainsFunc(cfg.Events, func(e sim.Event) bool { return e.Kind == sim.NodeDown }) {
			agree("admissions less evictions, and copies", held, float64(len(l.copies)))
		}
		if len(l.loads) > 0 {
			var sum float64
			for i := range sim.Samples {
				sum += l.loads[i*len(l.Links)].Load
			}
			agree("a link's loads, and its load", sum/sim.Samples, l.Links[0].Load)
		}
	})
}

func agreer(t *rapid.T) func(what string, a, b float64) {
	return func(what string, a, b float64) {
		if !(math.Abs(a-b) <= 1e-6*(1+math.Abs(b))) {
			t.Fatalf("%s: %v and %v", what, a, b)
		}
	}
}

func checkStory(t *rapid.T, cfg *sim.Config, story *sim.Story) {
	agree := agreer(t)
	agree("the parts of a request's time, and the whole", float64(story.Split.Sum()), float64(story.End-story.Arrival))
	for _, part := range story.Split.Parts() {
		agree("a part, and its size", float64(*part), math.Abs(float64(*part)))
	}
	if story.Completed && !canLose(cfg) && story.Chunks == 1 {
		agree("the repair of one chunk that was not lost, and 0", float64(story.Split.Repair), 0)
		agree("the end of the path, and the server", float64(story.Path[len(story.Path)-1]), float64(story.Server))
	}
}
