package topology

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/suggest"
	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/unit"
)

// The limits of a network, far above any published map.
const (
	MaxNodes = 100_000
	MaxLinks = 1_000_000
	// MaxFile is in bytes of text.
	MaxFile = 256_000_000
	// MaxValues and MaxDepth bound the elements, attributes and keys of XML, GML and JSON, and their nesting.
	MaxValues = 4_000_000
	MaxDepth  = 100
)

// Spec says where a network comes from, and what its links have where that does not say.
type Spec struct {
	// From is a built-in's name, a generator such as line(5), or a file.
	From string
	// Dir is where a relative path starts.
	Dir string
	// More has the paths of further files of the same network. Dir does not apply to them.
	More []string
	// Encoding is the file's, or empty to tell it from the content.
	Encoding string
	// Format is one of Formats, or empty to tell it from the content and the name.
	Format string
	// Columns names the columns of a list of links, in place of a header.
	Columns []string
	// Units are those of the file's bare numbers, such as Mb/s and ms. With degrees, x and y are longitude and latitude.
	Units []string
	// Ignore lists the Quantities that are not taken from the file.
	Ignore []string
	// DelayByDistance gives links without a delay that of light between their ends.
	DelayByDistance bool
	// Edits apply in their order, before the largest part is chosen.
	Edits []Edit

	// Capacity is 0 if the scenario gives none.
	Capacity unit.BitRate
	// CapacityByWeight divides Capacity by each link's weight.
	CapacityByWeight bool
	Delay            unit.Seconds
	// Buffer is nil for unlimited.
	Buffer *Queue
	Loss   float64
	// Packet is what each packet counts for in a buffer that is given in packets.
	Packet unit.Bytes
}

// ErrNoCapacity marks the error for a link that has a capacity from neither its file nor the Spec.
var ErrNoCapacity = errors.New("has no capacity")

// Load returns the network to run on, and a line for the user on each thing that was tidied.
// A fault in a file is a *text.Error. Any other error but ErrNoCapacity, *OptionError and *EditError is about Spec.From.
func Load(spec Spec) (*Graph, []string, error) {
	m, err := Read(spec)
	if err != nil {
		return nil, nil, err
	}
	m.keepLargestComponent()
	graph, err := m.graph(spec)
	return graph, m.Notes, err
}

// Read returns the tidied map that a Spec names, with all its components and no defaults.
// A built-in's name wins over a file's: write ./abilene9 for the file.
func Read(spec Spec) (*Map, error) {
	m, err := spec.read()
	if err != nil {
		return nil, err
	}
	if m.Format == "" {
		spec.noteFileOptions(m)
	}
	m.tidy()
	for _, path := range spec.More {
		if m.Format == "" {
			return nil, fmt.Errorf("%s is no file, so no other file can add to it; networks to compare belong under sweep", spec.From)
		}
		more, err := spec.readPath(path)
		if err != nil {
			return nil, err
		}
		more.tidy()
		if err := m.merge(more); err != nil {
			return nil, err
		}
	}
	return m, spec.finish(m)
}

// noteFileOptions is for a built-in or a generator. It refuses nothing, since a sweep may mix those with files.
func (s Spec) noteFileOptions(m *Map) {
	given := []int{len(s.Format), len(s.Columns), len(s.Units), len(s.Ignore)}
	for i, key := range []string{"format", "columns", "units", "ignore"} {
		if given[i] > 0 {
			m.notef("`%s` is for files, and has no effect here", key)
		}
	}
}

// finish takes a tidy map.
func (s Spec) finish(m *Map) error {
	if len(m.Links) == 0 {
		return m.origin.Errorf(0, "there is no link between two nodes in this file, read as %s; check that it is whole, or give its `format`", m.Format)
	}
	m.noteTwins()
	if err := m.edit(s.Edits); err != nil {
		return err
	}
	if s.DelayByDistance {
		return m.delayByDistance()
	}
	return nil
}

func (s Spec) read() (*Map, error) {
	if s.From == "" {
		return nil, errors.New("the network is not named; give a built-in such as abilene9, a generator such as line(5), or a file")
	}
	name, args, isCall := parseCall(s.From)
	for _, b := range builtins {
		if b.name == name && !isCall {
			return b.read(), nil
		}
	}
	for _, standIn := range standIns {
		if standIn.name == name && !isCall {
			return standIn.read(), nil
		}
	}
	for _, g := range generators {
		if g.name == name && isCall {
			return g.generate(s.From, args)
		}
	}
	path := s.From
	if !filepath.IsAbs(path) {
		path = filepath.Join(s.Dir, path)
	}
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(s.From, `./\`) {
		return nil, unknown(s.From, name)
	}
	return s.readPath(path)
}

func (s Spec) readPath(path string) (*Map, error) {
	file, err := text.File{Path: path, Encoding: s.Encoding}.Hold(MaxFile)
	if err != nil {
		return nil, err
	}
	return s.readFile(file)
}

func unknown(from, name string) error {
	var names, usages []string
	for _, entry := range List() {
		bare, _, _ := strings.Cut(entry.Name, "(")
		names, usages = append(names, bare), append(usages, entry.Name)
	}
	if near, ok := suggest.Nearest(name, names); ok {
		name = usages[slices.Index(names, near)]
	}
	return fmt.Errorf("%q is no built-in network, generator or file%s", from, suggest.Hint(name, usages))
}

// Entry is a built-in network or a generator.
type Entry struct {
	// Name is what to write, such as abilene9 or line(n).
	Name, Doc string
}

// List returns the built-in networks, then the generators.
func List() []Entry {
	var entries []Entry
	for _, b := range builtins {
		entries = append(entries, Entry{b.name, b.doc})
	}
	for _, s := range standIns {
		entries = append(entries, Entry{s.name, s.doc + " (" + s.label + ")"})
	}
	for _, g := range generators {
		entries = append(entries, Entry{g.usage(), g.doc})
	}
	return entries
}
