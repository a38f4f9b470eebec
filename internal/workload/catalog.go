package workload

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/weir-ndn/weir/internal/suggest"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload/tracefile"
)

// catalog is a Catalog with its place among the others. Its numbered objects have the ids from first on.
type catalog struct {
	Catalog
	index int
	first ObjectID
	// traces ask for this catalogue, and named counts the objects that only they name.
	traces []*trace
	named  int64
	// drawn has an origin for each combination of Sources, and listed one for each object of SourcesFile.
	drawn  []int32
	listed map[name]int32
	digest Digest
}

// namedObject is an object that only traces name. These follow the numbered objects of all catalogues.
type namedObject struct {
	size unit.Bytes
	// The class whose trace names it first, and its entry in that trace's dictionary.
	class, entry int32
}

func (c *catalog) fault(key string, err error) error { return &SpecError{"catalog", c.index, key, err} }

func (w *Workload) addCatalog(spec Catalog, classes []Class) error {
	c := &catalog{Catalog: spec, index: len(w.catalogs), first: w.numbered}
	c.Name = cmp.Or(c.Name, fmt.Sprint("catalog", c.index+1))
	if err := c.countBirths(classes); err != nil {
		return err
	}
	switch {
	case slices.Contains(w.Catalogs(), c.Name):
		return c.fault("name", fmt.Errorf("two catalogues are called %q", c.Name))
	case c.Objects < 0 || c.Objects > MaxObjects-int64(w.numbered):
		return c.fault("objects", fmt.Errorf("%d is past the limit of %d objects in all catalogues together", c.Objects, MaxObjects))
	}
	w.numbered += ObjectID(c.Objects)
	w.catalogs = append(w.catalogs, c)
	if err := w.placeSources(c); err != nil {
		return c.fault("sources", err)
	}
	return nil
}

func (w *Workload) findCatalog(name string) (*catalog, error) {
	i := slices.Index(w.Catalogs(), name)
	switch {
	case name == "" && len(w.catalogs) == 1:
		return w.catalogs[0], nil
	case name == "":
		return nil, fmt.Errorf("there are several catalogues, so name one%s", suggest.Hint("", w.Catalogs()))
	case i < 0:
		return nil, fmt.Errorf("unknown catalogue %q%s", name, suggest.Hint(name, w.Catalogs()))
	}
	return w.catalogs[i], nil
}

// find returns the object with this name.
func (c *catalog) find(n name) (ObjectID, bool) {
	if n.text == "" && n.number < uint64(c.Objects) {
		return c.first + ObjectID(n.number), true
	}
	for _, t := range c.traces {
		if entry := t.objects.find(n); entry >= 0 {
			return t.id(entry), true
		}
	}
	return 0, false
}

var errTooManyObjects = fmt.Errorf("the trace's objects are past the limit of %d objects in all", MaxObjects)

func (w *Workload) objects() int { return int(w.numbered) + len(w.named) }

func (w *Workload) catalogOf(id ObjectID) *catalog {
	if id >= w.numbered {
		return w.classes[w.named[id-w.numbered].class].catalog
	}
	return w.catalogs[slices.IndexFunc(w.catalogs, func(c *catalog) bool { return id < c.first+ObjectID(c.Objects) })]
}

func (w *Workload) name(id ObjectID) name {
	if id >= w.numbered {
		object := w.named[id-w.numbered]
		return w.classes[object.class].trace.objects.entries[object.entry].name
	}
	return name{number: uint64(id - w.catalogOf(id).first)}
}

// tracedSize is the size that traces give an object, or 0.
func (w *Workload) tracedSize(id ObjectID) unit.Bytes {
	if id >= w.numbered {
		return bytesOf(w.named[id-w.numbered].size)
	}
	return bytesOf(w.numberedSizes.Get(id))
}

// bytesOf gives an empty object 1 B.
func bytesOf(traced unit.Bytes) unit.Bytes {
	if traced == tracefile.Empty {
		return 1
	}
	return traced
}

// keepFirstSize records that a trace asks for an object, and returns the first size that one gave it.
func (w *Workload) keepFirstSize(id ObjectID, size unit.Bytes) unit.Bytes {
	var first *unit.Bytes
	if id >= w.numbered {
		first = &w.named[id-w.numbered].size
	} else {
		first = w.numberedSizes.At(id)
	}
	*first = tracefile.FirstSize(*first, size)
	return *first
}

func (c *catalog) chunk(size unit.Bytes) unit.Bytes { return min(cmp.Or(c.Chunk, size), size) }

// checkObjects makes sure that each object has a size and a source, once the traces have been read.
func (w *Workload) checkObjects() error {
	for _, c := range w.catalogs {
		// This stops at the first object that no file covers, so a vast catalogue costs nothing.
		for i := int64(0); i < c.Objects && (c.Size == 0 || c.listed != nil); i++ {
			if err := w.checkObject(c, c.first+ObjectID(i)); err != nil {
				return err
			}
		}
	}
	for i, object := range w.named {
		if err := w.checkObject(w.classes[object.class].catalog, w.numbered+ObjectID(i)); err != nil {
			return err
		}
	}
	return nil
}

var errNoSize = errors.New("give a size of at least 1 B, like 5 MB")

func (w *Workload) checkObject(c *catalog, id ObjectID) error {
	if c.Size == 0 && w.tracedSize(id) == 0 {
		if w.Traced() {
			return c.fault("size", fmt.Errorf("no trace has a size for object %q; %w", w.name(id), errNoSize))
		}
		return c.fault("size", errNoSize)
	}
	if c.listed == nil {
		return nil
	}
	if _, ok := c.listed[w.name(id)]; !ok {
		return c.fault("sources", c.SourcesFile.Errorf(0, "object %q has no row; each object needs a source", w.name(id)))
	}
	return nil
}
