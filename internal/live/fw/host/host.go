// Package host runs a scheme's policies in a live forwarder, as package sim does in a simulated one.
//
// Policies know objects by number and never forget one, so numbers run out. The host then starts a new generation:
// fresh policies with fresh numbers. What the cache holds stays as leftovers, and each is offered to the new
// policies when it is next asked for. A policy that panics ends its generation too.
//
// All methods belong to the forwarder's event loop. Those that take an *Object accept nil, and one of an earlier
// generation: no policy hears of those.
package host

import (
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"time"

	"github.com/weir-ndn/weir/internal/live/fw/cache"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// Network is the forwarder, as its policies need it.
type Network interface {
	// Links has as many as when the generation began.
	Links() []policy.Link
	Backlog(f policy.Face) unit.Seconds
	// Routes has one for each origin. They change in place.
	Routes() []policy.Route
	OriginOf(key string) policy.Origin
	// Tell sends a message, which is valid until it returns.
	Tell(to policy.Face, topic string, m policy.Message)
	// Outgrown reports whether there are links or origins that only new policies could know.
	Outgrown() bool
	// Renewed says that the policies have forgotten everything. Links and origins may be numbered afresh then.
	Renewed()
}

// Config is what a host keeps across generations.
type Config struct {
	Scheme stack.Scheme
	Tiers  []cache.Tier
	Slot   unit.Seconds
	Seed   uint64
	// Map may be nil. Self is the node's place in it.
	Map  *policy.Map
	Self policy.NodeID
	// Label, if not nil, gives what the policies are to call the object with a name.
	Label func(ndn.Name) string
	// Aggregation is false if each request is to pick its own path.
	Aggregation bool
	// Objects is how many numbers a generation has.
	Objects int
	// ObjectSize is the estimate before any Data has been seen.
	ObjectSize unit.Bytes
	// Review is how often the host considers a new generation.
	Review time.Duration
	Log    *slog.Logger
}

// Host runs one generation of policies after another.
type Host struct {
	Config
	net    Network
	cache  *cache.Cache
	random *rand.Rand
	now    time.Time
	// gen is nil between a panic and the next review.
	gen      *generation
	reviewed time.Time
	// typical is a moving average of the shapes that Data has shown.
	typical cache.Shape
	shapes  unit.Bytes // how many it rests on
	status  Status
	tickets []*ticket
}

// Status is the state of the policies.
type Status struct {
	// Objects is how many have a number.
	Objects int `json:"objects"`
	// Untracked counts the Interests, Data and notes whose object could not be given a number.
	Untracked   int64 `json:"untracked"`
	Generations int64 `json:"generations"`
	Panics      int64 `json:"policy_panics"`
	// Backlog and VirtualPenalty are those of a virtual plane, in this generation.
	Backlog        float64 `json:"virtual_backlog"`
	VirtualPenalty float64 `json:"virtual_penalty"`
}

// ErrNoMap is why policies that asked for a Map could not be built without one.
var ErrNoMap = errors.New("it needs a map of the whole network")

// New builds the first generation. An error says why the scheme cannot run live.
func New(config Config, net Network, c *cache.Cache, now time.Time) (*Host, error) {
	const stream = 0x6c697665
	scramble := rand.NewPCG(config.Seed, stream) // streams with close seeds start out alike
	h := &Host{
		Config: config, net: net, cache: c, now: now, reviewed: now,
		random:  rand.New(rand.NewPCG(scramble.Uint64(), scramble.Uint64())),
		typical: cache.Shape{Chunks: 1, Chunk: min(config.ObjectSize, ndn.MaxPacket), Size: config.ObjectSize, Room: config.ObjectSize},
	}
	return h, h.build()
}

func (h *Host) build() (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a policy failed: %v", cause)
		}
	}()
	h.status.Generations++
	g := newGeneration(h)
	if err = g.Build(g, h.Scheme); err == nil && g.Detourer != nil {
		_, _, err = policy.MapOf(g)
	}
	if err != nil && g.soughtMap && h.Map == nil {
		return ErrNoMap
	}
	if err == nil {
		g.startSlot()
		h.gen = g
	}
	return err
}

// Relinked says that the links' capacities or delays have changed.
func (h *Host) Relinked() {
	if h.gen != nil {
		copy(h.gen.links, h.net.Links())
	}
}

// Gossips reports whether the policies exchange messages with neighbours.
func (h *Host) Gossips() bool { return h.gen != nil && len(h.gen.Peers) > 0 }

// SetTime gives the time of the calls that follow.
func (h *Host) SetTime(now time.Time) { h.now = now }

// Renew starts a new generation.
func (h *Host) Renew(why string) {
	h.gen = nil
	h.cache.Disown()
	h.net.Renewed()
	h.Log.Info("new generation of policies", "reason", why)
	if err := h.build(); err != nil {
		h.Log.Error("cannot build the policies", "error", err)
	}
	for _, t := range h.tickets {
		h.open(t)
	}
}

// review renews the policies if they have failed, are out of date, or have lately had to ignore more than a twentieth of what came.
func (h *Host) review() {
	if h.now.Sub(h.reviewed) < h.Review {
		return
	}
	h.reviewed = h.now
	switch g := h.gen; {
	case g == nil:
		h.Renew("a policy failed")
	case 20*g.refused > g.sought:
		h.Renew("no numbers are left for new objects")
	case h.net.Outgrown():
		h.Renew("there are new prefixes or neighbours")
	case h.cache.Clogged():
		h.Renew("the policy keeps the places of objects that have changed or been erased")
	default:
		g.sought, g.refused = 0, 0
	}
}

// guard must be deferred by every method that calls a policy.
func (h *Host) guard() {
	cause := recover()
	if cause == nil {
		return
	}
	h.status.Panics++
	h.Log.Error("a policy failed; using shortest paths until it is restarted", "cause", fmt.Sprint(cause))
	for _, victim := range h.gen.victims {
		h.cache.Discard(victim.stored)
	}
	h.gen = nil
	h.cache.Disown()
}

// Status returns the totals so far.
func (h *Host) Status() (s Status) {
	defer h.guard()
	if s = h.status; h.gen == nil {
		return s
	}
	s.Objects = len(h.gen.objects)
	for _, peer := range h.gen.Peers {
		if plane, ok := peer.Peer.(policy.VirtualPlane); ok {
			s.Backlog += plane.Backlog()
			s.VirtualPenalty += plane.Penalty()
		}
	}
	return s
}
