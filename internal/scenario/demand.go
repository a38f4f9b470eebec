package scenario

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// defaultZipf is the exponent of the VIP and MinDelay papers.
const defaultZipf = 0.75

// demand is a workload with what it was made from.
type demand struct {
	*workload.Workload
	spec     workload.Spec
	summary  workload.Summary
	resolved string
}

func (l *loader) readDemand(root value, net *network, changes []change) *demand {
	spec := workload.Spec{Graph: net.Graph, Recordings: &l.traces}
	sources := map[string][]value{
		"catalog": section(root, "catalog", "{objects: 1000, size: 1 MB}"),
		"demand":  section(root, "demand", "{rate: 10, duration: 100 s}"),
	}
	for _, v := range sources["catalog"] {
		spec.Catalogs = append(spec.Catalogs, l.readCatalog(v.as("catalog"), net))
	}
	for _, v := range sources["demand"] {
		spec.Classes = append(spec.Classes, l.readClass(v.as("demand"), net))
	}
	for i := range spec.Catalogs {
		// Objects that are never asked for must not count in the median size, which the default slot follows.
		if _, drawn := askedFor(spec, i); !drawn {
			spec.Catalogs[i].Objects = 0
		}
	}
	for _, c := range changes {
		spec.Changes, sources["events"] = append(spec.Changes, c.Change), append(sources["events"], c.source)
	}
	key := net.nodes + digestOf("%#v %#v %#v", spec.Catalogs, spec.Classes, spec.Changes)
	if l.demands[key] != nil {
		return l.demands[key]
	}
	w, err := workload.New(spec)
	if e, ok := errors.AsType[*workload.SpecError](err); ok && e.Index >= 0 && e.Index < len(sources[e.Section]) {
		v := sources[e.Section][e.Index]
		if e.Key != "" {
			v = v.get(e.Key)
		}
		v.check(e.Err)
	}
	root.get("demand").check(err)
	d := &demand{Workload: w, spec: spec, summary: w.Summary()}
	d.resolved = resolveDemand(d)
	l.note(d.summary.Notes...)
	l.demands[key] = d
	return d
}

// section returns the items of a section that needs at least one.
func section(root value, key, example string) []value {
	v := root.need(key, example)
	if len(v.items()) == 0 {
		v.refuse("the section is empty; write it like %s: %s", key, example)
	}
	return v.items()
}

func (l *loader) readCatalog(v value, net *network) workload.Catalog {
	c := workload.Catalog{
		Name:      v.get("name").name(),
		Objects:   read(v.get("objects"), 0, ungrouped(objectCount)),
		Births:    read(v.get("births"), 0, ungrouped(birthRate)),
		Lifetime:  read(v.get("lifetime"), 0, policy.Duration),
		Locality:  read(v.get("locality"), 0, policy.Number(0, 1)),
		Size:      read(v.get("size"), 0, positive(wholeBytes)),
		Chunk:     read(v.get("chunk"), 0, positive(wholeBytes)),
		Interest:  read(v.get("interest"), workload.DefaultInterest, wholeBytes),
		Freshness: read(v.get("freshness"), 0, policy.Duration),
	}
	if c.Births > 0 {
		c.Objects = 0
	}
	switch sources := v.get("sources"); {
	case namesFile(sources, net):
		c.SourcesFile = l.file(sources, v.get("encoding"))
	case slices.ContainsFunc(sources.items(), func(item value) bool { return item.node.kind == list }):
		for _, set := range sources.items() {
			c.Sources = append(c.Sources, net.choose(set))
		}
	default:
		c.Sources = append(c.Sources, net.choose(sources))
	}
	return c
}

func objectCount(text string) (int64, error) {
	if x, err := unit.ParseNumber(text); err == nil && x > workload.MaxObjects {
		return 0, fmt.Errorf("%s objects are too many; the limit is %d", text, workload.MaxObjects)
	}
	count, err := policy.Count(1, math.MaxInt64)(text)
	if err != nil {
		err = fmt.Errorf("%q is not a whole number above zero; write it like 3000 or 1e6", text)
	}
	return count, err
}

// namesFile reports whether v is a file's name rather than a choice of nodes, which wins.
func namesFile(v value, net *network) bool {
	if v.node.blank() || v.node.kind != scalar {
		return false
	}
	if _, err := net.Select(v.text()); err == nil {
		return false
	}
	return isFile(v.path()) || strings.Contains(v.text(), "/") || indexFold([]string{".csv", ".tsv", ".txt", ".gz", ".zst"}, filepath.Ext(v.text())) >= 0
}

func (l *loader) file(path, encoding value) text.File {
	l.usePath(path)
	return text.File{Path: path.path(), Encoding: encoding.text()}
}

func (l *loader) readClass(v value, net *network) workload.Class {
	c := workload.Class{
		Name:     v.get("name").name(),
		Catalog:  v.get("catalog").text(),
		Rate:     read(v.get("rate"), 0, requestRate),
		Zipf:     read(v.get("zipf"), defaultZipf, unit.ParseNumber),
		Plateau:  read(v.get("plateau"), 0, ungrouped(unit.ParseNumber)),
		Duration: read(v.get("duration"), 0, policy.Duration),
	}
	trace, nodes := v.get("trace"), v.get("nodes")
	if nodes.given() || !trace.given() {
		c.Nodes = net.choose(nodes)
	}
	if trace.given() {
		l.readTrace(v, &c)
		return c
	}
	for _, key := range traceKeys {
		if v.get(key).given() {
			v.get(key).refuse("%s describes a trace; add one with trace: FILE, or remove this key", key)
		}
	}
	v.need("rate", "100")
	v.need("duration", "100 s")
	return c
}

func birthRate(text string) (float64, error) {
	rate, err := requestRate(text)
	if err != nil || rate <= 0 {
		err = fmt.Errorf("%q is not a number of objects a second above zero; write it like 25", text)
	}
	return rate, err
}

// requestRate reads a number, which may be followed by /s.
func requestRate(text string) (float64, error) {
	return unit.ParseNumber(strings.TrimSuffix(text, "/s"))
}
