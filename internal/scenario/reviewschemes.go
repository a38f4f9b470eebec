package scenario

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/policy"
)

// plainPolicies are the built-in ones that are known to do without slots and a virtual plane. Of any other, nothing is assumed.
var plainPolicies = map[string][]string{
	"forwarding": {"shortest", "ecmp", "potential", "pending", "least-pending", "rtt", "lrt", "queue-delay"},
	"caching":    {"none", "lru", "fifo", "lcd", "random", "bias", "age", "sieve", "s3-fifo"},
	"congestion": {"none", "aimd", "vegas"},
}

// running is a policy that some node runs.
type running struct {
	part, name string
	params     []policy.Parameter
}

func (p running) plain() bool { return slices.Contains(plainPolicies[p.part], p.name) }

func (p running) declares(name string) bool {
	return slices.ContainsFunc(p.params, func(param policy.Parameter) bool {
		declared, _, _ := param.Describe()
		return declared == name
	})
}

// policies lists what the nodes run under a scheme. A caching policy needs a cache.
func (s setting) policies(of *scheme) []running {
	all := []running{{"forwarding", of.Forwarding.Name, of.Forwarding.Params}, {"congestion", of.Congestion.Name, of.Congestion.Params}}
	for _, cache := range s.Caches {
		caching := &of.Caching
		if cache.Caching != nil {
			caching = cache.Caching
		}
		if len(cache.Tiers) > 0 && !slices.ContainsFunc(all[2:], func(p running) bool { return p.name == caching.Name }) {
			all = append(all, running{"caching", caching.Name, caching.Params})
		}
	}
	return all
}

func (r *review) reviewSchemes() {
	var all []running
	for i := range r.schemes {
		policies := r.policies(&r.schemes[i])
		r.reviewScheme(&r.schemes[i], policies)
		all = append(all, policies...)
	}
	if r.InBand {
		r.doubt(r.root.get("messages"), Doubt{Needs: AMessage})
	}
	if !every(all, running.plain) {
		return
	}
	only := func(part, name string) bool {
		return every(all, func(p running) bool { return p.part != part || p.name == name })
	}
	r.idle(r.root.get("slot"), true, "no scheme here works in slots")
	r.idle(r.root.get("routing"), r.Routing != topology.LoopFree && only("forwarding", "shortest") && !r.hasFailures(),
		"every scheme here takes the first shortest path")
	if only("caching", "none") && r.hasTier(func(sim.Tier) bool { return true }) {
		for _, group := range r.root.get("cache").items() {
			r.idleGroup(group, "no scheme here caches")
		}
	}
}

const noChoice = "no node has a choice of next hops"

func (s setting) lacksChoice() bool { return s.Routing == topology.Single || s.onePath() }

func (r *review) reviewScheme(s *scheme, policies []running) {
	ownCaches := slices.ContainsFunc(r.Caches, func(c sim.Cache) bool { return len(c.Tiers) > 0 && c.Caching == nil })
	r.idle(s.source.get("caching"), !ownCaches && s.Caching.Name != "none", "no node has a cache that follows the scheme")
	r.idle(s.source.get("forwarding"), r.lacksChoice() && policies[0].plain() && s.Forwarding.Name != "shortest" && !s.source.get("preset").given(), noChoice)

	for _, name := range s.parameters() {
		v := s.source.get(name)
		if !v.given() {
			continue
		}
		var why string
		users := slices.DeleteFunc(slices.Clone(policies), func(p running) bool { return !p.declares(name) })
		if len(users) == 0 {
			why = "it belongs to a caching policy that no node runs"
		} else if every(users, func(p running) bool { return p.plain() || p.name == "vip" || p.name == "lfu" }) {
			why = r.whyIdle(s, name)
		}
		r.idle(v, why != "" && (v.node.editedAs != "" || !s.isDefault(name)), "%s", why)
		if twin := r.twin(s, name); twin != "" && v.node.editedAs == "" {
			r.doubt(v, Doubt{Needs: TwinsDiffer, Scheme: s.Name, Twin: twin})
		}
	}
}

// whyIdle says why a parameter of the built-in policies has no effect here, or nothing if it may have one.
func (r *review) whyIdle(s *scheme, name string) string {
	theta := strings.ToLower(s.setting("theta"))
	factor, _ := strconv.ParseFloat(theta, 64)
	for _, rule := range []struct {
		names string
		holds bool
		why   string
	}{
		{"ties per_chunk cache_by fill_devices", r.VirtualOnly, "no packets move"},
		{"ties per_chunk rtt_weight", r.lacksChoice(), noChoice},
		{"q_min q_max", r.demand.summary.MostChunks == 1, "every object is one chunk"},
		{"per_chunk", r.demand.summary.MostChunks == 1 && !r.hasFailures(), "every object is one chunk"},
		{"omega", !r.hasTier(func(t sim.Tier) bool { return t.AdmitCost+t.EvictCost > 0 }), "no tier has an admit_cost or an evict_cost"},
		{"virtual_cache", !r.hasTier(func(sim.Tier) bool { return true }), "no node has a cache"},
		{"fill_devices", !r.hasTier(func(t sim.Tier) bool { return !t.Write.Instant() }), "no tier takes time to write"},
		{"beta", theta != "ema", "theta is not ema"},
		{"scale_scores", factor == 1, "theta is 1"},
		{"scale_rates", strings.EqualFold(s.setting("vips_per"), "request"), "a request makes one VIP"},
	} {
		if rule.holds && slices.Contains(strings.Fields(rule.names), name) {
			return rule.why
		}
	}
	return ""
}

// setting is the text of a parameter, or of its default.
func (s *scheme) setting(name string) string {
	if text, ok := s.Settings[name]; ok {
		return text
	}
	return s.byDefault(name)
}

func (s *scheme) byDefault(name string) string {
	for _, param := range s.params {
		if declared, text, _ := param.Describe(); declared == name {
			return text
		}
	}
	return ""
}

func (s *scheme) isDefault(name string) bool {
	return strings.EqualFold(s.setting(name), s.byDefault(name))
}

// twin names a scheme that differs from s only in that it leaves one parameter alone, or is empty.
func (r *review) twin(s *scheme, name string) string {
	others := func(of *scheme) map[string]string {
		settings := maps.Clone(of.Settings)
		delete(settings, name)
		return settings
	}
	for i := range r.schemes {
		t := &r.schemes[i]
		if t.Forwarding.Name == s.Forwarding.Name && t.Caching.Name == s.Caching.Name && t.Congestion.Name == s.Congestion.Name &&
			!t.source.get(name).given() && t.setting(name) != s.setting(name) && maps.Equal(others(s), others(t)) {
			return t.Name
		}
	}
	return ""
}
