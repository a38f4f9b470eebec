package fw

import (
	"bytes"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/weir-ndn/weir/internal/fault"
	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/ndn"
)

// Reload gives a running node new settings. After an error nothing has changed. What commands have added stays, and so
// do the policies, unless they would be built otherwise now.
func (n *Node) Reload(c Config) error {
	if err := Check(c); err != nil {
		return err
	}
	n.enter()
	defer n.leave()
	if key := n.config.fixed(&c); key != "" {
		return fault.Input(fmt.Errorf("%s has changed, which takes a restart", key))
	}
	if !n.closing {
		n.apply(c)
	}
	return nil
}

func (n *Node) apply(c Config) {
	neighbors, prefixes, alike := slices.Clone(n.neighbors[:len(n.config.Neighbors)]), n.filed, n.config.buildsAlike(&c)
	retired := n.fileNeighbors(c.Neighbors)
	n.fileRoutes(&c)
	for _, o := range retired {
		n.destroy(o)
	}
	n.config = c
	if clear(n.steps); alike && slices.Equal(neighbors, n.neighbors[:len(c.Neighbors)]) && slices.Equal(prefixes, n.filed) {
		n.host.Relinked()
		n.followAllRoutes()
	} else {
		n.host.Config = n.hostConfig()
		n.host.Renew("the settings have changed")
	}
	n.dialNeighbors()
}

// fixed names a setting that differs, of those that a running node cannot change.
func (c *Config) fixed(other *Config) string {
	switch {
	case c.Name != other.Name:
		return "name"
	case !slices.Equal(c.Listen, other.Listen):
		return "listen"
	case !bytes.Equal(c.Key, other.Key):
		return "the key"
	case !reflect.DeepEqual(c.Tiers, other.Tiers):
		return "cache"
	case c.Limits != other.Limits || c.MaxPacket != other.MaxPacket:
		return "limits"
	case c.Seed != other.Seed || c.ObjectSize != other.ObjectSize:
		return "seed or object_size"
	}
	return ""
}

// buildsAlike compares what policies are built from, neighbours and routes apart.
func (c *Config) buildsAlike(other *Config) bool {
	a, b := &c.Scheme, &other.Scheme
	return a.Forwarding.Name == b.Forwarding.Name && a.Caching.Name == b.Caching.Name && maps.Equal(a.Settings, b.Settings) &&
		c.Slot == other.Slot && c.Aggregation == other.Aggregation && reflect.DeepEqual(c.Atlas.Map, other.Atlas.Map)
}

// fileNeighbors puts the file's neighbours first, in its order. One whose name and address stay keeps its face and
// connections. It returns the faces that are to go.
func (n *Node) fileNeighbors(specs []Neighbor) (retired []*outlet) {
	var filed []*neighbor
	for _, spec := range specs {
		nb := n.neighborCalled(spec.Name)
		if nb == nil || slices.Contains(filed, nb) {
			nb = n.addNeighbor(spec.Name)
		}
		if nb.filed != nil && nb.Address != spec.Address {
			retired, nb.filed = append(retired, nb.filed), nil
		}
		if nb.Neighbor, filed = spec, append(filed, nb); nb.filed == nil {
			n.addFiledOutlet(nb)
		}
		for _, p := range nb.ports {
			p.Shape(nb.shape())
		}
	}
	others := slices.DeleteFunc(n.neighbors, func(nb *neighbor) bool { return slices.Contains(filed, nb) })
	for _, nb := range others {
		if nb.filed != nil {
			retired, nb.filed = append(retired, nb.filed), nil
		}
	}
	n.neighbors = slices.Concat(filed, others)
	return retired
}

func (n *Node) addFiledOutlet(nb *neighbor) {
	o := n.addOutlet(n.faces.NewID(), ndn.Permanent)
	o.filed, nb.filed = true, o
	uri, err := face.ParseURI(nb.Address)
	if err != nil { // it has no address
		uri.Network = "null"
	}
	o.aimAt(uri)
	n.assign(o, nb)
	n.announce(o, ndn.FaceCreated)
	n.setLink(o, nb.link)
}

func (n *Node) dialNeighbors() {
	for _, nb := range n.neighbors {
		if uri, err := face.ParseURI(nb.Address); err == nil && nb.filed != nil && nb.filed.dialed == nil {
			n.dial(nb.filed, uri)
		}
	}
}

// fileRoutes puts the file's routes and strategies in the place of its earlier ones. A route costs its hops, and captures.
func (n *Node) fileRoutes(c *Config) {
	t := &n.routes
	for _, p := range t.byPrefix {
		t.remove(p, func(r route) bool { return r.via != nil })
		p.filed, p.source, p.filedStrategy = false, false, ""
	}
	n.filed = nil
	for _, r := range c.Routes {
		p := t.at(ndn.MustName(r.Prefix))
		p.filed, p.source, n.filed = true, len(r.Via) == 0 && !r.Unreachable, append(n.filed, p)
		for _, via := range r.Via {
			t.add(p, route{
				to: n.neighbors[via.Neighbor].filed, origin: ndn.OriginStatic, cost: uint64(via.Hops) + 1, flags: ndn.ChildInherit | ndn.Capture, via: &via,
			})
		}
	}
	for name, strategy := range c.Strategies {
		t.at(ndn.Name(name)).filedStrategy = strategy
	}
	for _, p := range t.byPrefix {
		t.prune(p)
	}
	t.version++
}
