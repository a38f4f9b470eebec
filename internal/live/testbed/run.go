package testbed

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

const (
	// patience is an Interest's lifetime where the scenario has no timers.
	patience unit.Seconds = 600
	// pulse is how often a run checks that it is on time.
	pulse     = 10 * time.Millisecond
	setUpTime = time.Minute
	// longestAlignment bounds the wait for a slot to start.
	longestAlignment = 5 * time.Second
	lossStream       = 0x6c6f7373
)

// ErrBehind says that the machine did not keep up with a run.
var ErrBehind = errors.New("it fell behind the clock")

// Run makes one run in real time. It fails with ErrBehind if the machine's delays would show in the result.
func Run(ctx context.Context, cfg *sim.Config, scheme stack.Scheme, seed uint64) (*sim.Result, error) {
	s, err := readScript(cfg, seed)
	if err != nil {
		return nil, err
	}
	result, lag, err := play(ctx, cfg, s, scheme, seed)
	if err != nil {
		return nil, err
	}
	if added, mean := distortion(result, lag); added > tolerance*(mean-added) {
		return nil, fmt.Errorf("%w by %.2g s on average, which would add %.2g s to a request; try again when the machine is less busy",
			ErrBehind, float64(lag), float64(added))
	}
	return result, nil
}

// run is a run in progress, and the face.Handler of its consumers.
type run struct {
	net    *network
	world  *world
	meters meters
	// start is that of demand. Forwarders read it too, and what they send before it is set counts as long after.
	start atomic.Pointer[time.Time]
	// stop ends the run, with a cause.
	stop context.CancelCauseFunc
	// wake tells the main loop that its next step may have changed.
	wake chan struct{}

	mu sync.Mutex
	consumers
}

// play returns what a run measured, and how late the machine was on average.
func play(ctx context.Context, cfg *sim.Config, s *script, scheme stack.Scheme, seed uint64) (*sim.Result, unit.Seconds, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	r := &run{world: newWorld(cfg, s), meters: newMeters(cfg, s), stop: stop, wake: make(chan struct{}, 1), consumers: consumers{
		tally: newTally(cfg, s), loss: cfg.Loss, failures: len(cfg.Events) > 0 || s.strands(), open: map[uint64]*request{}, fail: stop,
	}}
	r.start.Store(new(time.Time))
	configs, epoch, seeds := configure(cfg, s, scheme, seed), time.Now(), rand.NewPCG(seed, lossStream)
	for id, ports := range cfg.Graph.Ports() {
		random := rand.New(rand.NewPCG(seeds.Uint64(), seeds.Uint64()))
		configs[id].Testbed = &fw.Testbed{
			Number: uint8(id), InBand: cfg.InBand, Epoch: epoch, Classes: r.meters.classes,
			Label:        func(name ndn.Name) string { return s.objectNamed(name).label },
			InterestSize: func(name ndn.Name) unit.Bytes { return s.objectNamed(name).Interest },
			Sending:      func(to policy.Face, wait, span unit.Seconds) { r.meters.loads[id][to].add(r.clock(), wait, span) },
			Garbles:      func(to policy.Face) bool { return random.Float64() < cfg.Graph.Way(ports[to].Way).Loss },
		}
	}
	var err error
	if r.net, err = startNetwork(cfg.Graph, configs); err != nil {
		return nil, 0, err
	}
	defer r.net.close()
	sources := &producers{script: s, epoch: epoch, replies: make(chan error, 1), fail: stop}
	options := face.Options{Queue: roomy}
	producing, consuming := face.NewSet(sources, options), face.NewSet(r, options)
	defer producing.Close()
	defer consuming.Close()

	setUp, cancel := context.WithTimeoutCause(ctx, setUpTime, fmt.Errorf("the network was not up after %v", setUpTime))
	defer cancel()
	for id, address := range r.net.addresses {
		u, err := newUsers(topology.NodeID(id), s, cfg.Slot, scheme, seed)
		if err == nil {
			u.face, err = consuming.Connect(setUp, address)
		}
		if err == nil {
			err = sources.serve(setUp, producing, address, u.id)
		}
		if err != nil {
			return nil, 0, err
		}
		r.users = append(r.users, u)
	}
	if err := r.net.await(setUp); err != nil {
		return nil, 0, err
	}
	return r.measure(ctx)
}

func (r *run) elapsed() time.Duration { return time.Since(*r.start.Load()) }
func (r *run) clock() unit.Seconds    { return seconds(r.elapsed()) }

// measure replays the demand, while another goroutine watches the clock.
func (r *run) measure(ctx context.Context) (result *sim.Result, lag unit.Seconds, err error) {
	// Forwarders turn their slots by the wall clock. Demand starts with a slot, as it does in the simulator.
	slot := duration(r.meters.cfg.Slot)
	sleep(ctx, min(slot-time.Duration(time.Now().UnixNano())%slot, longestAlignment), nil)
	r.start.Store(new(time.Now()))
	watching, ended := context.WithCancel(ctx)
	var watcher sync.WaitGroup
	watcher.Go(func() { lag = r.watch(watching) })
	err = r.replay(ctx)
	ended()
	watcher.Wait()
	if err != nil {
		return nil, 0, err
	}
	r.locked(func() { result = r.conclude(r.users) })
	nodes := r.net.status()
	r.meters.conclude(result, nodes)
	return result, lag, cmp.Or(r.meters.faithful(nodes), result.Audit())
}

// watch returns the mean time by which the process, and a forwarder in it, are late for a steady pulse. Every beat
// counts, also those that a stall has swallowed.
func (r *run) watch(ctx context.Context) unit.Seconds {
	var late, beat time.Duration
	for turn, running := 0, true; running; turn++ {
		running = sleep(ctx, beat-r.elapsed(), nil)
		r.net.nodes[turn%len(r.net.nodes)].Status()
		for now := r.elapsed(); beat <= now; beat += pulse {
			late += now - beat
		}
	}
	return seconds(late) / unit.Seconds(beat/pulse)
}

// replay runs until demand is over and every request has ended. On the way it reads the nodes' counters,
// at the end of the warm-up and of each period.
func (r *run) replay(ctx context.Context) error {
	for sampled, done := 0, false; !done; {
		reading := unit.Never
		if sampled < sim.Samples {
			reading = r.script.end * (unit.Seconds(sampled+1) / sim.Samples)
		}
		var next unit.Seconds
		r.locked(func() {
			now := r.clock()
			if r.meters.warm == nil && r.warmup <= now {
				r.meters.warm = r.net.status()
			}
			r.world.advance(now, r.net)
			r.advance(now)
			if reading <= now {
				r.sample(sampled, reading)
				sampled, reading = sampled+1, now
			}
			next, done = min(r.next(), r.world.next(), reading), r.done() && sampled == sim.Samples
		})
		if r.meters.warm == nil {
			next = min(next, r.warmup)
		}
		if !done && !sleep(ctx, duration(min(next-r.clock(), patience)), r.wake) || ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	return nil
}

// sample ends a period of demand.
func (r *run) sample(period int, at unit.Seconds) {
	s := &r.result.Timeline[period]
	s.At, s.Open = at, int64(len(r.open))
	nodes := r.net.status()
	r.meters.sample(s, nodes)
	s.Cached = r.net.cached(r.script)
	if err := r.meters.faithful(nodes); err != nil {
		r.stop(err)
	}
	if period == sim.Samples-1 && !r.script.traced {
		r.closeAdmission()
	}
}

// sleep waits for a span or until woken, and reports false if ctx has ended.
func sleep(ctx context.Context, span time.Duration, wake <-chan struct{}) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(span):
	case <-wake:
	}
	return true
}

// locked works on the consumers. A panic in a congestion controller ends the run and not the process.
func (r *run) locked(work func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	defer func() {
		if cause := recover(); cause != nil {
			r.stop(fmt.Errorf("%v", cause))
		}
	}()
	work()
}

func (r *run) Up(*face.Face) {}

func (r *run) Down(_ *face.Face, cause error) {
	r.stop(fmt.Errorf("a consumer lost its forwarder: %w", cause))
}

func (r *run) Receive(_ *face.Face, packets []ndn.Packet) {
	r.locked(func() {
		for i := range packets {
			r.receive(&packets[i], r.clock())
		}
	})
	select {
	case r.wake <- struct{}{}:
	default:
	}
}
