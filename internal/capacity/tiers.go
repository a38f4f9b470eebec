package capacity

import (
	"cmp"
	"slices"

	"github.com/weir-ndn/weir/internal/scheme/ranking"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// stores lists the tiers of a node that may hold an object.
func (p *Problem) stores(node int, o workload.Object, links []policy.Link) (stores []store) {
	j, _ := slices.BinarySearchFunc(p.tiers, node, func(t tier, node int) int { return cmp.Compare(t.node, node) })
	for ; j < len(p.tiers) && p.tiers[j].node == node; j++ {
		t := &p.tiers[j]
		if !t.Admits(&o) {
			continue
		}
		footprint := t.Size.Footprint(o.Size)
		t.unit = gcd(t.unit, footprint)
		stores = append(stores, store{j, ranking.Copies(t.Read, links, o.Size, 1), float64(footprint), float64(t.Read.Time(o.Size, o.Size))})
	}
	return stores
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// measureTiers turns sizes into each tier's own unit. For objects of one size, room is then the papers' ⌊L_n/z⌋.
func (p *Problem) measureTiers() {
	everything := make([]float64, len(p.tiers))
	for _, k := range p.kinds {
		for _, s := range k.stops {
			for i := range s.stores {
				st := &s.stores[i]
				t := &p.tiers[st.tier]
				st.footprint /= float64(t.unit)
				t.room, t.spare = float64(t.Size.Amount/t.unit), max(t.spare, st.footprint-1)
				everything[st.tier] += st.footprint * float64(len(k.objects))
			}
		}
	}
	for j := range p.tiers {
		if t := &p.tiers[j]; everything[j] <= t.room {
			t.room, t.spare = everything[j], 0
		}
	}
}

// Whole returns the problem with room to spare in every tier that must choose among objects of unequal sizes,
// or nil if there is no such tier. Shares of time that fit it on average are a mixture of caching sets that each fit
// the real tier: Shmoys and Tardos's rounding overfills a tier by less than its largest object.
func (p *Problem) Whole() *Problem {
	if !slices.ContainsFunc(p.tiers, func(t tier) bool { return t.spare > 0 }) {
		return nil
	}
	whole := *p
	whole.tiers = slices.Clone(p.tiers)
	for j := range whole.tiers {
		t := &whole.tiers[j]
		t.room, t.spare = t.room-t.spare, 0
	}
	return &whole
}
