package testbed

import (
	"context"
	"crypto/rand"
	"slices"
	"strconv"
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

// roomy is the queue between an application and its forwarder, which must take a whole object at once.
const roomy unit.Bytes = 1 << 30

// configure describes each node's forwarder, but for the addresses of its neighbours.
func configure(cfg *sim.Config, s *script, scheme stack.Scheme, seed uint64) []fw.Config {
	var configs []fw.Config
	key := []byte(rand.Text())
	for id, ports := range cfg.Graph.Ports() {
		c := fw.Default()
		c.Name, c.Listen, c.Key = strconv.Itoa(id), []string{"tcp://127.0.0.1:0"}, key
		c.Scheme, c.Slot, c.Aggregation, c.Seed = scheme, cfg.Slot, cfg.Aggregation, seed*maxNodes+uint64(id)
		c.Atlas = fw.Atlas{Map: s.atlas, Self: policy.NodeID(id)}
		c.ObjectSize = s.meanSize()
		c.Limits.Queue, c.Limits.Objects = roomy, max(c.Limits.Objects, 2*len(s.objects))
		if own := cfg.Caches[id].Caching; own != nil {
			c.Scheme.Caching = *own
		}
		c.Tiers = nil
		for _, t := range cfg.Caches[id].Tiers {
			tier := fw.Tier{Tier: t.Tier, MaxObject: t.MaxObject, Net: true, Timed: !t.Read.Instant() || !t.Write.Instant()}
			if len(t.Catalogs) > 0 {
				tier.Only = func(name ndn.Name) bool { return slices.Contains(t.Catalogs, s.objectNamed(name).Catalog) }
			}
			c.Tiers = append(c.Tiers, tier)
		}
		for _, p := range ports {
			c.Neighbors = append(c.Neighbors, fw.Neighbor{Name: strconv.Itoa(int(p.Peer)), Emulate: true})
		}
		configs = append(configs, c)
	}
	newWorld(cfg, s).describe(configs)
	return configs
}

// network is a scenario's forwarders, by node.
type network struct {
	nodes     []*fw.Node
	configs   []fw.Config
	addresses []face.URI
}

// startNetwork starts the nodes in order. Each dials the neighbours that came before it.
func startNetwork(g *topology.Graph, configs []fw.Config) (*network, error) {
	n := &network{configs: configs}
	for id, ports := range g.Ports() {
		for f, p := range ports {
			if int(p.Peer) < id {
				configs[id].Neighbors[f].Address = n.addresses[p.Peer].String()
			}
		}
		if err := n.add(configs[id]); err != nil {
			n.close()
			return nil, err
		}
	}
	return n, nil
}

func (n *network) add(c fw.Config) error {
	node, err := fw.Start(c)
	if err != nil {
		return err
	}
	address, err := face.ParseURI(node.Addresses()[0])
	n.nodes, n.addresses = append(n.nodes, node), append(n.addresses, address)
	return err
}

// await returns once all neighbours have greeted each other.
func (n *network) await(ctx context.Context) error {
	unlinked := func(f fw.FaceStatus) bool { return f.Neighbor != "" && !f.Linked }
	for _, node := range n.nodes {
		for slices.ContainsFunc(node.Status().Faces, unlinked) {
			if !sleep(ctx, time.Millisecond, nil) {
				return context.Cause(ctx)
			}
		}
	}
	return nil
}

func (n *network) status() []fw.Status {
	all := make([]fw.Status, len(n.nodes))
	for id, node := range n.nodes {
		all[id] = node.Status()
	}
	return all
}

// cached is the bytes that all caches hold, by catalogue.
func (n *network) cached(s *script) []unit.Bytes {
	held := make([]unit.Bytes, s.catalogs)
	for _, node := range n.nodes {
		node.Cached(func(name ndn.Name, size unit.Bytes) { held[s.objectNamed(name).Catalog] += size })
	}
	return held
}

func (n *network) close() {
	for _, node := range n.nodes {
		_ = node.Close() // tiers in memory have nothing to lose
	}
}
