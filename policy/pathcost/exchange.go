package pathcost

import (
	"slices"

	"github.com/weir-ndn/weir/policy"
)

// Receive takes a neighbour's costs, and ignores notes of other kinds.
func (f *Field) Receive(from policy.Face, m policy.Message) {
	for _, note := range m.Origins {
		if note.Kind == costNote && f.paths.Hear(from, note.Origin, note.Value) {
			f.allChanged = true
		}
	}
	for at, note := range m.Objects {
		f.scout.Before(at, len(m.Objects), func(i, step int) { f.expectWithHost(m.Objects[i].Object, step) })
		if note.Kind > asOrigin || Find(f.paths.Heard(f.node.Origin(note.Object)), from) < 0 {
			continue
		}
		o := f.object(note.Object)
		switch i := Find(o.offers, from); {
		case note.Kind == costNote && i >= 0:
			o.offers[i].Cost = float32(note.Value)
		case note.Kind == costNote:
			o.offers = append(o.offers, Offer{from, float32(note.Value)})
		case i >= 0:
			o.offers = slices.Delete(o.offers, i, i+1)
		}
		f.list(note.Object, o)
	}
}

// Resync forgets what a neighbour has said, and has everything told to it again.
func (f *Field) Resync(face policy.Face) {
	f.unaware[face], f.allChanged = true, true
	f.paths.Reroute(face)
	for _, o := range f.objects.All() {
		if i := Find(o.offers, face); i >= 0 {
			o.offers = slices.Delete(o.offers, i, i+1)
		}
	}
}

// rareCheck is how many thorough Tells make one where the catalogue is large.
const rareCheck = 4

// Tell sends the costs that have changed, and reports whether anything that Miss depends on has, or is yet to be told.
// A change to a link or an origin may change any object's cost. Only a thorough Tell goes through them all for that.
func (f *Field) Tell(out []policy.Message, thorough bool) (changed bool) {
	f.unchecked = f.unchecked || f.allChanged
	changed = f.unchecked || len(f.changed) > 0
	f.resyncing = slices.Contains(f.unaware, true)
	if f.allChanged {
		for o := range f.origins {
			f.tellOrigin(policy.Origin(o), out)
		}
	}
	if thorough && f.objects.Len() > relayLimit {
		f.skipped = (f.skipped + 1) % rareCheck
		thorough = f.skipped == 0
	}
	if f.unchecked && (thorough || f.resyncing) {
		for k, o := range f.objects.All() {
			f.tellObject(k, o, out)
			f.prune(k, o)
		}
		f.unchecked = false
	} else {
		for at, k := range f.changed {
			f.scout.Before(at, len(f.changed), func(i, step int) { f.objects.Expect(f.changed[i], step) })
			o := f.objects.Find(k)
			f.tellObject(k, o, out)
			f.prune(k, o)
		}
	}
	f.changed, f.allChanged = f.changed[:0], false
	clear(f.unaware)
	return changed
}

// prune drops an object of a large catalogue once there is nothing to know of it. Otherwise all that ever passed through
// a neighbour's cache would stay.
func (f *Field) prune(k policy.Object, o *object) {
	if !o.held && !o.relayed && len(o.offers) == 0 && f.objects.Len() > relayLimit+1 {
		f.objects.Delete(k)
	}
}

// listens reports whether a neighbour needs a cost. A next hop does not: routes have no loops.
func (f *Field) listens(face int, o policy.Origin, news bool) bool {
	return (news || f.unaware[face]) && Find(f.paths.heard[o], policy.Face(face)) < 0
}

func (f *Field) tellOrigin(o policy.Origin, out []policy.Message) {
	g := &f.origins[o]
	g.least = f.paths.Usual(o)
	news := f.differs(g.told, g.least)
	if news {
		g.told = g.least
	}
	for face := range out {
		// A next hop has no use for the note, but may never have had a slot. It wakes, and tells its own costs.
		if f.unaware[face] || f.listens(face, o, news) {
			out[face].Origins = append(out[face].Origins, policy.OriginNote{Origin: o, Kind: costNote, Value: g.told})
		}
	}
}

func (f *Field) own(k policy.Object, o *object, usual float64) float64 {
	if f.Blend != nil {
		if cost, ok := f.Blend(k); ok {
			return cost
		}
	}
	return f.paths.cheapest(o.offers, usual)
}

func (f *Field) tellObject(k policy.Object, o *object, out []policy.Message) {
	o.listed = false
	cost := float64(untold)
	if o.held {
		cost = 0
	} else if o.relayed {
		usual := f.origins[o.origin].least
		if own := f.own(k, o, usual); own < usual && f.objectDiffers(usual, own) {
			cost = own
		}
	}
	news := cost != o.told && (cost == untold || o.told == untold || f.objectDiffers(o.told, cost))
	if news {
		o.told = cost
	} else if o.told == untold || !f.resyncing {
		return
	}
	note := policy.ObjectNote{Object: k, Kind: costNote, Value: o.told}
	if o.told == untold {
		note = policy.ObjectNote{Object: k, Kind: asOrigin}
	}
	for face := range out {
		if f.listens(face, o.origin, news) {
			out[face].Objects = append(out[face].Objects, note)
		}
	}
}
