package scenario

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
)

// The words for a topology.Metric and a topology.Routing, in the order of their values.
var (
	metrics  = []string{"hops", "weight", "delay"}
	routings = []string{"loop-free", "equal-cost", "single"}
)

// network is a graph with what each point of a sweep would otherwise work out again.
type network struct {
	*topology.Graph
	// nodes and links are digests of all that bears on results.
	nodes, links string
	spec         topology.Spec
	fromFile     bool
	// needless names the keys of the topology that make no difference to how its file is read.
	needless []string
}

// readNetwork needs the size of a packet only if the graph turns out to count packets.
func (l *loader) readNetwork(v value, packet unit.Bytes) *network {
	files := v.need("from", "abilene9").items()
	if len(files) == 0 {
		v.get("from").refuse("the value is missing; give a built-in such as abilene9, a generator such as line(5), or a file")
	}
	from, links := files[0], v.get("links").items()
	spec := topology.Spec{
		From:             from.text(),
		Dir:              from.at.dir,
		Encoding:         v.get("encoding").text(),
		Format:           v.get("format").text(),
		Columns:          v.get("columns").texts(),
		Units:            v.get("units").texts(),
		Ignore:           v.get("ignore").texts(),
		DelayByDistance:  v.get("delay_by").choose("choice", "none", "distance") == 1,
		Packet:           packet,
		Capacity:         read(v.get("capacity"), 0, positive(unit.ParseBitRate)),
		CapacityByWeight: v.get("capacity_by").choose("choice", "none", "weight") == 1,
		Delay:            read(v.get("delay"), 0, unit.ParseSeconds),
		Loss:             read(v.get("loss"), 0, topology.ParseLoss),
	}
	for _, file := range files[1:] {
		spec.More = append(spec.More, file.path())
	}
	if spec.CapacityByWeight {
		v.need("capacity", "5 Gb/s")
	}
	key := fmt.Sprintf("%#v", spec)
	for _, pointed := range append([]value{v.get("buffer")}, links...) {
		if pointed.given() {
			key += "\n" + pointed.node.flow()
		}
	}
	if l.networks[key] != nil {
		return l.networks[key]
	}
	if spec.Buffer = readIfGiven(v.get("buffer"), parseBuffer); spec.Buffer != nil && spec.Buffer.Bytes == unit.Unlimited {
		spec.Buffer = nil
	}
	for _, link := range links {
		spec.Edits = append(spec.Edits, readLink(link))
	}
	fromFile := isFile(from.path()) && !slices.ContainsFunc(topology.List(), func(e topology.Entry) bool { return strings.EqualFold(e.Name, spec.From) })
	if !fromFile { // the review speaks of these, as it knows the rest of the sweep
		spec.Format, spec.Columns, spec.Units, spec.Ignore = "", nil, nil, nil
	}
	graph, notes, err := topology.Load(spec)
	if errors.Is(err, topology.ErrNoCapacity) {
		v.get("capacity").check(err)
	}
	if option, ok := errors.AsType[*topology.OptionError](err); ok {
		v.get(option.Key).check(err)
	}
	if edit, ok := errors.AsType[*topology.EditError](err); ok {
		links[edit.Index].check(err)
	}
	v.get("from").check(err)
	l.note(notes...)
	net := newNetwork(graph)
	net.spec, net.fromFile, l.networks[key] = spec, fromFile, net
	canReread := fromFile
	for _, file := range files {
		if fromFile {
			l.usePath(file)
		}
		info, err := os.Stat(file.path())
		canReread = canReread && err == nil && info.Mode().IsRegular() // a pipe can be read only once
	}
	if canReread {
		net.needless = needlessOptions(spec, graph)
	}
	return net
}

// texts returns the items of a list, each as it was written.
func (v value) texts() []string {
	var texts []string
	for _, item := range v.items() {
		texts = append(texts, item.text())
	}
	return texts
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

func newNetwork(graph *topology.Graph) *network {
	return &network{Graph: graph, nodes: digestOf("%q", graph.Names()), links: digestOf("%#v", graph.Links)}
}

// choose returns the nodes that a term or a list of terms stands for, and all of them if the key is left out.
func (n *network) choose(v value) []topology.NodeID {
	if !v.given() {
		all := make([]topology.NodeID, len(n.Nodes))
		for i := range all {
			all[i] = topology.NodeID(i)
		}
		return all
	}
	var chosen []topology.NodeID
	for _, item := range v.items() {
		nodes, err := n.Select(item.text())
		item.check(err)
		chosen = append(chosen, nodes...)
	}
	if len(chosen) == 0 {
		v.refuse("no node is named; write all, or a list such as [%s]", n.Nodes[0].Name)
	}
	slices.Sort(chosen)
	return slices.Compact(chosen)
}

func (n *network) node(v value) topology.NodeID {
	id, err := n.Find(v.text())
	v.check(err)
	return id
}

func (n *network) link(v value) int {
	ends := v.ends()
	link, err := n.FindLink(n.node(ends[0]), n.node(ends[1]))
	v.check(err)
	return link
}
