package workload

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/topology"
)

// maxSourcesFile is in bytes of text.
const maxSourcesFile = 1_000_000_000

func (w *Workload) placeSources(c *catalog) error {
	if c.SourcesFile.Path != "" {
		return w.readSources(c)
	}
	combinations := 1
	for _, set := range c.Sources {
		if combinations *= len(set); combinations > MaxOrigins {
			return fmt.Errorf("the sets of nodes combine in more ways than the limit of %d; use smaller sets, or a CSV of object,node", MaxOrigins)
		}
	}
	if len(c.Sources) == 0 || combinations == 0 {
		return errors.New("give the nodes that serve the objects, like all or [server], or a CSV of object,node")
	}
	for combination := range combinations {
		var nodes []topology.NodeID
		for _, set := range c.Sources {
			nodes, combination = append(nodes, set[combination%len(set)]), combination/len(set)
		}
		c.drawn = append(c.drawn, w.originOf(nodes))
	}
	return nil
}

// originOf returns the place in Origins of a set of nodes, and adds the set if it is new.
func (w *Workload) originOf(nodes []topology.NodeID) int32 {
	slices.Sort(nodes)
	nodes = slices.Compact(nodes)
	key := fmt.Sprint(nodes)
	origin, known := w.originIndex[key]
	if !known {
		origin = int32(len(w.origins))
		w.originIndex[key], w.origins = origin, append(w.origins, nodes)
	}
	return origin
}

// origin goes by the object's name, so it stays the same when the catalogue grows or a trace is cut.
func (w *Workload) origin(c *catalog, id ObjectID, seed uint64) int32 {
	switch {
	case c.listed != nil:
		return c.listed[w.name(id)]
	case len(c.drawn) == 1:
		return c.drawn[0]
	}
	combination, _ := bits.Mul64(derive(seed, forSources, c.Name, w.name(id).String()), uint64(len(c.drawn)))
	return c.drawn[combination]
}

func (w *Workload) readSources(c *catalog) error {
	objectColumn, nodeColumn := 0, 1
	find := func(h text.Header) (object, node int) { return h.Find("object", "id"), h.Find("node", "source") }
	content := sha256.New()
	table, err := c.SourcesFile.Hashed(content).Table(maxSourcesFile, func(h text.Header) bool {
		object, node := find(h)
		return object >= 0 && node >= 0
	})
	if err != nil {
		return err
	}
	defer table.Close()
	if table.Header != nil {
		objectColumn, nodeColumn = find(table.Header)
		table.NoteUnused([]int{objectColumn, nodeColumn}, nil)
	}
	var objects []name
	sources := map[name][]topology.NodeID{}
	for table.Next() {
		if table.Header == nil && table.Width != 2 || table.Row[objectColumn] == "" {
			return table.Errorf("a row must have an object and a node; write a header object,node and then rows like 0,server")
		}
		object := parseName(strings.Clone(table.Row[objectColumn]))
		node, err := w.findNode(table.Row[nodeColumn])
		if err != nil {
			return table.Errorf("%w", err)
		}
		if sources[object] == nil {
			objects = append(objects, object)
		}
		sources[object] = append(sources[object], node)
	}
	c.listed = make(map[name]int32, len(objects))
	for _, object := range objects {
		c.listed[object] = w.originOf(sources[object])
	}
	c.digest, w.notes = Digest(content.Sum(nil)), append(w.notes, table.Notes()...)
	return table.Err()
}

func (w *Workload) findNode(name string) (topology.NodeID, error) {
	if node, ok := w.nodes.find(name); ok {
		return node, nil
	}
	return w.graph.Find(name)
}
