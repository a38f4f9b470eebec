package fw

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/fw/cache"
	"github.com/weir-ndn/weir/internal/live/fw/host"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// Config describes a node. Start from Default.
type Config struct {
	// Name is what neighbours know the node by. It is needed with a Key.
	Name   string
	Listen []string
	// Neighbors are the faces of the policies, and Routes their origins, in this order.
	Neighbors []Neighbor
	Routes    []Route
	// Strategies is by prefix, in its encoding.
	Strategies map[string]Strategy
	// Regions are those that the node is in. A forwarding hint to one of them ends here.
	Regions []ndn.Name
	// Atlas is zero if the node has no map.
	Atlas Atlas
	// Key is shared by neighbours. Without it they exchange no messages, tags or detours, and each needs an Address.
	Key []byte

	// Scheme's congestion controller is never asked: applications pace themselves. A testbed builds it, for a peer that writes tags.
	Scheme      stack.Scheme
	Tiers       []Tier
	Slot        unit.Seconds
	Aggregation bool
	Seed        uint64
	// ObjectSize is the estimate before any Data has been seen.
	ObjectSize unit.Bytes
	// MaxPacket, if not 0, takes the place of NDN's 8800 bytes.
	MaxPacket unit.Bytes
	// InterestSize is what an Interest takes of an emulated link. Data takes its content, and control traffic nothing.
	InterestSize unit.Bytes
	Limits       Limits
	// Testbed is nil but in a live run of a scenario.
	Testbed *Testbed
	// Version is what the node calls itself in NFD's status.
	Version string
	// Log may be nil.
	Log *slog.Logger
}

// Neighbor is another forwarder.
type Neighbor struct {
	Name string
	// Address is dialled, and again when it drops. If it is empty, the neighbour dials and proves its Name.
	Address string
	// Capacity and Delay are of what this node sends, and of what it receives too unless Inward is set.
	Capacity unit.BitRate
	Delay    unit.Seconds
	Inward   policy.Way
	// Buffer, if not 0, takes the place of Limits.Queue.
	Buffer unit.Bytes
	// Emulate holds the face to Capacity and adds Delay. Otherwise they only inform the policies.
	Emulate bool
	// Cut, in a testbed, loses all that is sent either way. Down tells the policies so.
	Cut, Down bool
}

// Route leads to the sources of a prefix.
type Route struct {
	Prefix string
	// Via has the next hops, best first. With none, the node is a source: an application here serves the prefix.
	Via []Via
	// Unreachable keeps a route without next hops from making the node a source.
	Unreachable bool
}

// Via is a next hop.
type Via struct {
	// Neighbor indexes Config.Neighbors.
	Neighbor int
	// Hops is the neighbour's own distance to a source.
	Hops int32
	// Longer marks a next hop that is not on a shortest path.
	Longer bool
}

// Tier is a level of the cache.
type Tier = cache.Tier

// Limits bound the tables.
type Limits struct {
	// Objects bounds those that the policies track, and those in the cache.
	Objects int
	// Review is how often a node that has run out of object numbers may start its policies afresh.
	Review unit.Seconds
	// Pending and PendingBytes bound the Interests that wait for Data. One face gets at most half of what the others leave.
	Pending      int
	PendingBytes unit.Bytes
	// Nonces bounds the dead-nonce list, Faces those that are accepted and those that commands create,
	// and Prefixes the routes and the strategies that commands add.
	Nonces, Faces, Prefixes int
	// Queue bounds what waits to be sent on each face.
	Queue unit.Bytes
}

// Default is a node with a cache of 256 MiB in memory. It lacks a Scheme and an address to Listen on.
func Default() Config {
	return Config{
		Tiers:   []Tier{{Tier: policy.Tier{Size: unit.Space{Amount: 256 << 20}}}},
		Version: "weir", Slot: 0.1, Aggregation: true, Seed: 1, ObjectSize: 1e6, InterestSize: 125,
		Limits: Limits{
			Objects: 200_000, Review: 10, Pending: 200_000, PendingBytes: 128 << 20,
			Nonces: 500_000, Faces: 1024, Prefixes: 10_000, Queue: 16 << 20,
		},
	}
}

// ErrNoKey is why a scheme cannot run without a Key: only that tells a neighbour who dials from a user.
var ErrNoKey = errors.New("which needs a shared key")

// ErrNoMap is why a scheme cannot run without an Atlas.
var ErrNoMap = host.ErrNoMap

// Check says why a node could not run as described. It touches neither the network nor a disk.
func Check(c Config) error {
	c.Tiers = append([]Tier(nil), c.Tiers...)
	for j := range c.Tiers {
		c.Tiers[j].Dir = ""
	}
	c.Log = nil
	n, err := build(c)
	if err != nil {
		return err
	}
	return n.cache.Close()
}

func (c *Config) check() error {
	l := c.Limits
	switch {
	case c.Slot < 1e-3 || c.ObjectSize <= 0:
		return errors.New("the slot must be 1 ms or more, and the object size above zero")
	case min(l.Objects, l.Pending, l.Nonces, l.Faces, l.Prefixes) <= 0 || min(l.PendingBytes, l.Queue) <= 0 || l.Review <= 0:
		return errors.New("every limit must be above zero")
	case len(c.Key) > 0 && c.Name == "":
		return errors.New("a node with a key needs a name")
	case c.Scheme.Forwarding.New == nil || c.Scheme.Caching.New == nil:
		return errors.New("the node has no scheme")
	}
	for _, nb := range c.Neighbors {
		if nb.Capacity <= 0 || nb.Address == "" && len(c.Key) == 0 {
			return fmt.Errorf("the neighbour %q needs a capacity, and an address or a shared key", cmp.Or(nb.Name, nb.Address))
		}
		if _, err := face.ParseURI(nb.Address); nb.Address != "" && err != nil {
			return err
		}
	}
	return c.checkRoutes()
}

func (c *Config) checkRoutes() error {
	seen := map[string]bool{}
	for _, route := range c.Routes {
		name, err := ndn.ParseName(route.Prefix)
		if err != nil {
			return err
		}
		unknown := func(v Via) bool { return v.Neighbor < 0 || v.Neighbor >= len(c.Neighbors) || v.Hops < 0 }
		if seen[string(name)] || slices.ContainsFunc(route.Via, unknown) {
			return fmt.Errorf("the route to %s is given twice, or has a next hop that is not a neighbour", name)
		}
		seen[string(name)] = true
	}
	return nil
}

func duration(s unit.Seconds) time.Duration { return time.Duration(min(s, 1e9) * 1e9) }
