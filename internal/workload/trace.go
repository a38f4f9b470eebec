package workload

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload/tracefile"
)

// trace is a recording as one class plays it.
type trace struct {
	*recording
	class *class
	// The earliest request is made at start, and scale then multiplies every time.
	start, scale unit.Seconds
	// rate spaces the requests of a trace without times.
	rate float64
	// spread is nil unless requests are spread over their ticks.
	spread *ticks
	// nodes has each client's node. Without clients, it has the nodes that take turns.
	nodes []topology.NodeID
	// ids has the object that each entry of the dictionary stands for. It is nil if they simply count from first.
	ids   []ObjectID
	first ObjectID

	// dealt counts the clients that are not nodes, and overruled the objects that an earlier trace gave another size.
	dealt, overruled           int
	firstDealt, firstOverruled string
}

func (w *Workload) addTrace(c *class) (err error) {
	if err := tracefile.CheckColumns(c.Columns); err != nil {
		return c.fault("columns", err)
	}
	t := &trace{class: c, scale: unit.Seconds(cmp.Or(c.TimeScale, 1))}
	if t.recording, err = w.recordings.of(c.Class, w.nodes.has, func(who client) error { return w.vet(c, who) }); err != nil {
		return c.fault("trace", err)
	}
	if err := cmp.Or(w.placeClients(t), w.placeObjects(t)); err != nil {
		return c.fault("trace", err)
	}
	c.trace, c.catalog.traces = t, append(c.catalog.traces, t)
	onSpread, err := t.settleSpread()
	if err != nil {
		return c.fault("trace", err)
	}
	w.notes = append(w.notes, t.notes...)
	note := noter(c.Trace, &w.notes)
	note(t.overruled > 0, "objects keep their first size; those to which an earlier trace gives another: %d, such as %q", t.overruled, t.firstOverruled)
	note(t.dealt > 0, "clients that are not nodes, spread over the demand nodes: %d of %d, such as %q", t.dealt, len(t.clients), t.firstDealt)
	note(onSpread != "", "%s", onSpread)
	if t.rate = c.Rate * float64(cmp.Or(len(c.Nodes), len(t.clients))); !t.layout.Timed && t.rate <= 0 {
		return c.fault("rate", c.Trace.Errorf(0, "the trace has no times, so give a rate in requests per node and second, like 100"))
	}
	return nil
}

// vet refuses a client for which the class has no node.
func (w *Workload) vet(c *class, who client) error {
	switch {
	case len(c.Nodes) > 0, w.nodes.has(who.name):
		return nil
	case who.name == "":
		return errors.New("the trace has no node column, so give the nodes that make its requests, like `nodes: all`")
	}
	_, err := w.graph.Find(who.name)
	return fmt.Errorf("%w (with `nodes`, clients that are not nodes are spread over those)", err)
}

func (w *Workload) placeClients(t *trace) error {
	c := t.class
	for _, who := range t.clients {
		if err := w.vet(c, who); err != nil {
			return c.Trace.Errorf(who.firstLine, "%w", err)
		}
		if who.name == "" {
			t.nodes = c.Nodes
			break
		}
		node, isNode := w.nodes.find(who.name)
		if !isNode {
			node, t.firstDealt = c.Nodes[t.dealt%len(c.Nodes)], cmp.Or(t.firstDealt, who.name)
			t.dealt++
		}
		t.nodes = append(t.nodes, node)
	}
	return nil
}

func (w *Workload) placeObjects(t *trace) error {
	c, entries := t.class.catalog, t.objects.entries
	t.first = ObjectID(w.objects())
	if c.Objects > 0 || len(c.traces) > 0 {
		t.ids = make([]ObjectID, len(entries))
	}
	w.named = slices.Grow(w.named, max(0, len(entries)-int(c.Objects)))
	for i, object := range entries {
		id, known := c.find(object.name)
		if !known {
			if w.objects() >= MaxObjects {
				return t.class.Trace.Errorf(0, "%w", errTooManyObjects)
			}
			id, w.named = ObjectID(w.objects()), append(w.named, namedObject{class: int32(t.class.index), entry: int32(i)})
			c.named++
		}
		if t.ids != nil {
			t.ids[i] = id
		}
		if first := w.keepFirstSize(id, object.size); first != object.size && object.size > 0 {
			if t.overruled++; t.overruled == 1 {
				t.firstOverruled = object.name.String()
			}
		}
	}
	return nil
}

func (t *trace) id(entry int32) ObjectID {
	if t.ids == nil {
		return t.first + ObjectID(entry)
	}
	return t.ids[entry]
}

// alignTraces makes the earliest request of all traces with times the start of the run.
func (w *Workload) alignTraces() error {
	var first *trace
	after := func(t *trace) unit.Seconds { return t.base.Since(first.base) + (t.earliest - first.earliest) }
	for _, c := range w.classes {
		if t := c.trace; t != nil && t.layout.Timed && (first == nil || after(t) < 0) {
			first = t
		}
	}
	for _, c := range w.classes {
		t := c.trace
		if t == nil {
			continue
		}
		if t.layout.Timed {
			t.start = max(0, after(t))
		}
		if t.start > 0 {
			w.notes = append(w.notes, c.Trace.Errorf(0, "the trace starts %v after %s, since traces share one clock", t.start*t.scale, first.class.Trace.Path).Error())
		}
		if t.end() > unit.MaxSeconds {
			return c.fault("trace", c.Trace.Errorf(0, "the last request comes after the limit of %g s", float64(unit.MaxSeconds)))
		}
	}
	return nil
}

// at is when a run makes the request that is the nth in time, from 0, and comes sinceBase after the file's first line.
func (t *trace) at(n int64, sinceBase unit.Seconds) unit.Seconds {
	if t.layout.Timed {
		return (sinceBase - t.earliest + t.start) * t.scale
	}
	return unit.Seconds(float64(n) / t.rate)
}

func (t *trace) end() unit.Seconds {
	last := t.latest
	if t.spread != nil {
		last += t.spread.offset(t.spread.last-1, t.spread.last)
	}
	return t.at(t.requests-1, last)
}

// Replay is what a class takes from its trace.
type Replay struct {
	// Timed reports that the trace has times, and NamesNodes that each of its clients is a node.
	Timed, NamesNodes bool
	// Spread reports that some requests were moved within their tick.
	Spread bool
	// End is when the last request is made.
	End unit.Seconds
}

// Replay describes the trace of a class, and reports whether it has one.
func (w *Workload) Replay(class int) (Replay, bool) {
	t := w.classes[class].trace
	if t == nil {
		return Replay{}, false
	}
	return Replay{t.layout.Timed, !slices.ContainsFunc(t.clients, func(who client) bool { return !w.nodes.has(who.name) }), t.spread != nil, t.end()}, true
}
