package price

import (
	"math"

	"github.com/weir-ndn/weir/policy"
)

// For an object that a copy makes cheaper, a node tells the share that comes off its origin's price. That stays true
// while prices swing, and so seldom needs telling again. Its next hops cannot route through it, but their own users
// can make a detour, so they hear of the copies that it has itself.

// leastPrice tells a copy that costs nothing from none.
const leastPrice = 1e-30

// shownShare ÷ the room in its cache is the share of a node's requests from which a copy is worth telling of.
const shownShare = 1.0 / 20

// show makes a copy known once it is likely enough to be asked for. Word of every object in the tail of a large
// catalogue would be most of the work, for next to no hits.
func (m *market) show(k policy.Object, o *object) {
	if o.shown {
		return
	}
	if o.shown = o.pooled; !o.pooled {
		mine, others := m.rates(k, o)
		o.shown = mine+others >= shownShare/m.room*m.demand.rate()
	}
	if o.shown {
		m.list(k, o)
	}
}

// tellCopies brings the neighbours up to date on one object. Word of a copy goes beyond the next node only for
// pooled objects, or the tail of a large catalogue would leave state everywhere.
func (m *market) tellCopies(k policy.Object, o *object, from policy.Origin) {
	usual := m.paths.Usual(from)
	if usual == 0 || m.without == copies {
		return
	}
	price := usual
	if o.shown {
		price = m.tiers[o.tier].price
	} else if o.pooled {
		price = m.miss(o, from)
	}
	off := float32(1 - price/usual)
	if off < shareTolerance/2 {
		off = 0
	}
	const whole = 1
	sameKind := (off == 0) == (o.toldOff == 0) && (off == whole) == (o.toldOff == whole)
	changed := !sameKind || math.Abs(float64(off-o.toldOff)) >= shareTolerance
	if changed {
		o.toldOff = off
		for f := range policy.Face(len(m.faces)) {
			if !leadsOn(m.paths.Heard(from), f) {
				m.budget.tellOf(f, k, discountNote, float64(off))
			}
		}
	}
	if here := o.shown && off > 0 && m.detours; here != o.toldCopy || here && changed {
		if o.toldCopy, price = here, max(price, leastPrice); !here {
			price = 0
		}
		for _, h := range m.paths.Heard(from) {
			m.budget.tellOf(h.Face, k, copyNote, price)
		}
	}
}

// await notes an Interest that has gone to a next hop. Unless it will wait for a good part of a slot, word of it would come too late.
func (m *market) await(i policy.Interest) {
	if m.faces[i.Face].wait.value <= float64(m.node.SlotLength())/4 || !leadsOn(m.paths.Heard(m.node.Origin(i.Object)), i.Face) {
		return
	}
	if o := m.objects.At(i.Object); !o.awaited {
		o.awaited, m.faces[i.Face].settled = true, none
		m.awaited++
		m.list(i.Object, o)
	}
}

func (m *market) stopAwaiting(k policy.Object) {
	if m.awaited == 0 {
		return
	}
	if o := m.objects.Find(k); o != nil && o.awaited {
		o.awaited = false
		m.awaited--
		m.list(k, o)
	}
}

// tellAwaited is news for forwarding alone. A cache that took it for a copy would turn down the very Data awaited.
func (m *market) tellAwaited(k policy.Object, o *object) {
	if o.awaited == o.toldAwaited || m.without == copies {
		return
	}
	var value float64
	if o.toldAwaited = o.awaited; o.awaited {
		value = 1
	}
	for f := range policy.Face(len(m.faces)) {
		m.budget.tellOf(f, k, awaitNote, value)
	}
}
