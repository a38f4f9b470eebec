package workload

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"maps"
	"slices"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
)

// Workload is the Demand that a Spec describes.
type Workload struct {
	graph    *topology.Graph
	nodes    nodeIndex
	catalogs []*catalog
	classes  []*class

	origins     [][]topology.NodeID
	originIndex map[string]int32

	// numbered counts the catalogues' own objects. numberedSizes has each that a trace asks for, with 0 if none gives its size.
	numbered      ObjectID
	numberedSizes container.Table[ObjectID, unit.Bytes]
	named         []namedObject
	recordings    *Recordings

	notes   []string
	summary Summary
}

// New checks a Spec and reads its files through once. Its errors are of type *SpecError, and wrap a *text.Error
// where the fault is in a file.
func New(spec Spec) (*Workload, error) {
	w := &Workload{
		graph: spec.Graph, nodes: newNodeIndex(spec.Graph),
		originIndex: map[string]int32{}, recordings: cmp.Or(spec.Recordings, &Recordings{}),
	}
	if err := w.build(spec); err != nil {
		return nil, err
	}
	w.summarize()
	return w, nil
}

func (w *Workload) build(spec Spec) error {
	if len(spec.Catalogs) == 0 {
		return &SpecError{"catalog", 0, "objects", errors.New("there is no catalogue; give objects, size and sources")}
	}
	if len(spec.Classes) == 0 {
		return &SpecError{"demand", 0, "rate", errors.New("there is no demand; give nodes, rate and duration, or a trace")}
	}
	for _, catalog := range spec.Catalogs {
		if err := w.addCatalog(catalog, spec.Classes); err != nil {
			return err
		}
	}
	for _, class := range spec.Classes {
		if err := w.addClass(class); err != nil {
			return err
		}
	}
	if err := w.alignTraces(); err != nil {
		return err
	}
	if err := w.applyChanges(spec.Changes); err != nil {
		return err
	}
	for _, c := range w.classes {
		if err := c.checkRate(); err != nil {
			return err
		}
	}
	return w.checkObjects()
}

// Origins implements Demand. Each set is in the node order.
func (w *Workload) Origins() [][]topology.NodeID { return w.origins }

// Catalogs implements Demand.
func (w *Workload) Catalogs() (names []string) {
	for _, c := range w.catalogs {
		names = append(names, c.Name)
	}
	return names
}

// Classes implements Demand.
func (w *Workload) Classes() (names []string) {
	for _, c := range w.classes {
		names = append(names, c.Name)
	}
	return names
}

// End implements Demand.
func (w *Workload) End() (end unit.Seconds) {
	for _, c := range w.classes {
		if end = max(end, c.Duration); c.trace != nil {
			end = max(end, c.trace.end())
		}
	}
	return end
}

// Traced implements Demand.
func (w *Workload) Traced() bool {
	return slices.ContainsFunc(w.classes, func(c *class) bool { return c.trace != nil })
}

// Perishable implements Demand.
func (w *Workload) Perishable() bool {
	return slices.ContainsFunc(w.catalogs, func(c *catalog) bool { return c.Freshness > 0 })
}

// Digest is the SHA-256 of a file. It is taken from the very bytes that were parsed, so the two cannot differ.
type Digest [sha256.Size]byte

// SourcesDigest is of the table of sources of a catalogue that has one.
func (w *Workload) SourcesDigest(catalog int) Digest { return w.catalogs[catalog].digest }

// TraceDigest is of the trace of a class that has one.
func (w *Workload) TraceDigest(class int) Digest { return w.classes[class].trace.digest }

// Summary is what other parts need to know of a Workload before it runs.
type Summary struct {
	// Objects counts those of all catalogues and traces. Their ids run from 0.
	Objects int
	// SmallestObject, MedianObject and LargestObject are over those of the catalogues that some class asks for.
	SmallestObject, MedianObject, LargestObject unit.Bytes
	// Content is the bytes of those objects together. It is a float, since the sum may be past any integer.
	Content float64
	// Sizeless counts, for each catalogue, the objects that traces ask for and give no size, so that they have the catalogue's.
	Sizeless []int64
	// LargestChunk is the largest Data packet.
	LargestChunk unit.Bytes
	// MostChunks is the most chunks that an object has.
	MostChunks int64
	// Requests is how many a run has on average.
	Requests float64
	// Notes are lines for the user on how files were read.
	Notes []string
}

// Summary describes the workload.
func (w *Workload) Summary() Summary { return w.summary }

func (w *Workload) summarize() {
	s := Summary{Objects: w.objects(), Sizeless: make([]int64, len(w.catalogs)), Notes: slices.Clip(w.notes)}
	for _, c := range w.classes {
		s.Requests += c.requests()
	}
	ofSize := map[unit.Bytes]int64{}
	var wanted int64
	count := func(c *catalog, size unit.Bytes, objects int64) {
		if objects > 0 {
			wanted += objects
			chunk := c.chunk(size)
			ofSize[size] += objects
			s.LargestObject, s.LargestChunk = max(s.LargestObject, size), max(s.LargestChunk, chunk)
			s.MostChunks = max(s.MostChunks, int64((size-1)/chunk+1))
		}
	}
	traced := make([]int64, len(w.catalogs))
	countTraced := func(c *catalog, size unit.Bytes) {
		if size == 0 {
			s.Sizeless[c.index]++
		} else {
			traced[c.index]++
			count(c, bytesOf(size), 1)
		}
	}
	for id, size := range w.numberedSizes.All() {
		countTraced(w.catalogOf(id), *size)
	}
	for _, object := range w.named {
		countTraced(w.classes[object.class].catalog, object.size)
	}
	for _, c := range w.catalogs {
		if slices.ContainsFunc(w.classes, func(users *class) bool { return users.catalog == c }) {
			count(c, c.Size, c.Objects+c.named-traced[c.index])
		}
	}
	smaller := int64(0)
	for _, size := range slices.Sorted(maps.Keys(ofSize)) {
		s.Content += float64(size) * float64(ofSize[size])
		s.SmallestObject = cmp.Or(s.SmallestObject, size)
		if smaller += ofSize[size]; 2*smaller >= wanted {
			s.MedianObject = cmp.Or(s.MedianObject, size)
		}
	}
	w.summary = s
}
