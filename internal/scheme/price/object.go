package price

import (
	"slices"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
)

// object is what a node knows of an object that is pooled, or held or awaited here or next door.
type object struct {
	// neighbours has an entry for each face that has something to say of it, or has been told something.
	neighbours []neighbour
	few        [1]neighbour // where they mostly fit
	flows      float64      // the sum of theirs
	// toldOff is the discount that the neighbours know, and toldCopy whether the next hops know of a copy here.
	toldOff  float32
	tier     int16
	toldCopy bool

	held, pooled bool
	// shown is set while it is held, and worth telling of.
	shown bool
	// awaited is set while an Interest for it waits in a long queue. Others can join that at no cost to the links beyond.
	awaited, toldAwaited bool
	// listed is set while it waits for review.
	listed bool
}

// neighbour is what has passed over one face about one object.
type neighbour struct {
	face policy.Face
	// A next hop tells its discount and is told a flow.
	discount, toldFlow float32
	// Any other neighbour tells a flow, and the price of a copy that it has. That is above 0 if there is one.
	flow, copy float32
	// Either tells whether it awaits the object.
	awaits bool
}

// inflow is the demand from the neighbours that a copy here would serve. The object may be nil.
func (o *object) inflow() float64 {
	if o == nil {
		return 0
	}
	return max(0, o.flows)
}

// from is what has passed over a face. The object may be nil.
func (o *object) from(f policy.Face) neighbour {
	if o != nil {
		for _, n := range o.neighbours {
			if n.face == f {
				return n
			}
		}
	}
	return neighbour{face: f}
}

func (o *object) record(n neighbour) {
	i := slices.IndexFunc(o.neighbours, func(known neighbour) bool { return known.face == n.face })
	if o.neighbours == nil {
		o.neighbours = o.few[:0]
	}
	if i < 0 {
		i, o.neighbours = len(o.neighbours), append(o.neighbours, neighbour{})
	}
	o.flows += float64(n.flow) - float64(o.neighbours[i].flow)
	if o.neighbours[i] = n; n == (neighbour{face: n.face}) {
		o.neighbours = slices.Delete(o.neighbours, i, i+1)
	}
}

// hearOf takes in a neighbour's note on an object. News of a pooled one may have to be passed on.
func (m *market) hearOf(from policy.Face, note policy.ObjectNote) {
	k := note.Object
	if note.Kind == discountNote && !leadsOn(m.paths.Heard(m.node.Origin(k)), from) {
		return
	}
	o := m.objects.At(k)
	n := o.from(from)
	switch note.Kind {
	case discountNote:
		n.discount = float32(min(note.Value, 1))
	case flowNote:
		n.flow = float32(note.Value)
	case copyNote:
		n.copy = float32(note.Value)
	case awaitNote:
		n.awaits = note.Value > 0
	}
	if o.record(n); o.held && note.Kind != awaitNote {
		m.cache.Changed(k)
	}
	if o.pooled && (note.Kind == discountNote || note.Kind == flowNote) {
		m.list(k, o)
	}
	m.release(k, o)
}

// list puts an object up for review, since the neighbours may need news of it.
func (m *market) list(k policy.Object, o *object) {
	if !o.listed {
		o.listed = true
		m.review.Push(k)
	}
}

func (m *market) tellObjects() {
	for told := 0; m.review.Len() > 0 && m.budget.allows(); told++ {
		m.scout.Before(told, told+m.review.Len(), func(i int, step container.Step) { m.expectNews(*m.review.At(i - told), step) })
		k := m.review.Pop()
		o, from := m.objects.At(k), m.node.Origin(k)
		o.listed = false
		m.tellCopies(k, o, from)
		m.tellAwaited(k, o)
		m.tellFlows(k, o, m.paths.Heard(from))
		m.release(k, o)
	}
}

// release forgets an object of which there is nothing to know.
func (m *market) release(k policy.Object, o *object) {
	if !o.held && !o.pooled && !o.awaited && !o.listed && len(o.neighbours) == 0 {
		m.objects.Delete(k)
	}
}
