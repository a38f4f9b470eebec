package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// readCaches gives each node the cache of the last group that names it.
func (l *loader) readCaches(groups value, net *network, d *demand) []sim.Cache {
	caches := make([]sim.Cache, len(net.Nodes))
	for _, group := range groups.items() {
		cache := sim.Cache{Tiers: readTiers(group.as("cache"), d)}
		if caching := group.get("caching"); caching.given() && len(cache.Tiers) > 0 {
			cache.Caching = new(part(caching, "caching", "", l.registry.Caching))
		}
		for _, id := range net.choose(group.get("nodes")) {
			caches[id] = cache
		}
	}
	return caches
}

// readTiers returns the tiers of a group, less those of size 0.
func readTiers(group value, d *demand) []sim.Tier {
	const advice = "give a cache one of size, tiers and shares, and set the other to null or remove it"
	group.exclude("size", advice, "tiers", "shares")
	group.exclude("tiers", advice, "shares")
	var tiers []sim.Tier
	catalogs := d.Catalogs()
	switch shares := group.get("shares"); {
	case !group.get("tiers").node.blank():
		for _, v := range group.get("tiers").items() {
			tiers = append(tiers, readTier(v.as("tiers"), catalogs, d.space))
		}
	case !shares.node.blank():
		for _, f := range shares.fields() {
			share := shares.get(f.key)
			if share.given() && isPercentage(share.text()) {
				share.refuse("%s could be of the cache or of the content; write it like 5 GB or 1000 objects", share.shown())
			}
			name := value{&node{text: f.key}, share.key, f.at}
			tiers = append(tiers, sim.Tier{Tier: plainTier(share, d.space), Catalogs: chooseCatalogs(name, catalogs)})
		}
	default:
		tiers = append(tiers, sim.Tier{Tier: plainTier(group.need("size", "5 GB"), d.space)})
	}
	if len(tiers) > maxTiers {
		group.refuse("the cache has %d tiers or shares; the limit is %d", len(tiers), maxTiers)
	}
	group.exclude("shares", "each share already has its catalogue", "catalog")
	for i := range tiers {
		restrict(&tiers[i], group, catalogs)
	}
	return slices.DeleteFunc(tiers, func(t sim.Tier) bool { return t.Size.Amount == 0 })
}

// spaceParser reads the size of a cache.
type spaceParser func(string) (unit.Space, error)

func plainTier(size value, space spaceParser) policy.Tier {
	return policy.Tier{Size: read(size, unit.Space{}, space)}
}

func isPercentage(text string) bool { return strings.HasSuffix(text, "%") }

func isUnlimited(text string) bool { return strings.EqualFold(text, "unlimited") }

// space also reads a percentage of the distinct content, and unlimited. That is room for all of the content, and so
// no policy meets a size on which its sums overflow.
func (d *demand) space(text string) (unit.Space, error) {
	percent := 100.0
	switch {
	case isPercentage(text):
		var err error
		if percent, err = unit.ParseNumber(strings.TrimSuffix(text, "%")); err != nil || percent > 100 {
			return unit.Space{}, fmt.Errorf("%q is not from 0%% to 100%% of the content; write it like 10%% or 0.5%%", text)
		}
	case !isUnlimited(text):
		return wholeSpace(text)
	}
	switch bytes := d.summary.Content * (percent / 100); {
	case percent == 0:
		return unit.Space{}, nil
	case bytes <= mostExactBytes:
		return unit.Space{Amount: max(1, int64(math.Round(bytes)))}, nil
	case percent == 100:
		return unit.Space{Amount: int64(d.summary.Objects), InObjects: true}, nil
	}
	return unit.Space{}, fmt.Errorf("%s of the content is past the limit of %v; give a number of objects", text, unit.Bytes(mostExactBytes))
}

// mostExactBytes is a sum that a float still holds to the byte.
const mostExactBytes = 9e15

func readTier(v value, catalogs []string, space spaceParser) sim.Tier {
	t := plainTier(v.need("size", "100 objects"), space)
	t.Read = read(v.get("read"), unit.Speed{}, unit.ParseSpeed)
	t.Write = read(v.get("write"), t.Read, unit.ParseSpeed)
	t.AdmitCost = read(v.get("admit_cost"), 0, cost)
	t.EvictCost = read(v.get("evict_cost"), 0, cost)
	tier := sim.Tier{Tier: t}
	restrict(&tier, v, catalogs)
	return tier
}

// restrict limits what a tier admits, by the keys of the tier or of its group. What is set first stays.
func restrict(t *sim.Tier, v value, catalogs []string) {
	t.MaxObject = cmp.Or(t.MaxObject, read(v.get("max_object"), 0, positive(wholeBytes)))
	if chosen := chooseCatalogs(v.get("catalog"), catalogs); t.Catalogs == nil {
		t.Catalogs = chosen
	}
}

func cost(text string) (float64, error) { return policy.Number(0, maxCost)(text) }

func chooseCatalogs(v value, catalogs []string) []int32 {
	var chosen []int32
	for _, name := range v.items() {
		chosen = append(chosen, int32(name.choose("catalogue", catalogs...)))
	}
	slices.Sort(chosen)
	return slices.Compact(chosen)
}
