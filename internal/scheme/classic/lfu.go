package classic

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/scheme/ranking"
	"github.com/weir-ndn/weir/policy"
)

// lfu is LFU of section VII-A of the VIP paper. Across tiers it is the cost-aware LFU of the multi-tier paper.
var lfu = policy.Caching{
	Name: "lfu", Doc: "keeps the objects most requested within a window",
	Params: []policy.Parameter{window, ranking.Omega},
	New: func(n policy.Node) (policy.Cacher, error) {
		f := &frequency{slot: n.SlotLength(), requests: ranking.NewWindow(window.Of(n))}
		f.cache = ranking.New(n, f.requests.Sum)
		f.cache.Omega = ranking.Omega.Of(n)
		return f, nil
	},
}

var window = policy.Param[ranking.Memory[int64]]{
	Name: "window", Default: "5000+", Parse: policy.Or("unlimited", ranking.Memory[int64]{}, ranking.Slots),
	Doc: "how many slots back requests count; with a +, further if it takes that to rank the cache",
}

// frequency reads the slot off each event's time, so the host need not run slots for it.
type frequency struct {
	slot     policy.Seconds
	requests ranking.Window
	cache    *ranking.Cache
}

func (f *frequency) advance(at policy.Seconds) int64 {
	now := int64(at / f.slot)
	f.requests.Slide(now, f.cache.Changed)
	return now
}

func (f *frequency) OnRequest(r policy.Request) {
	f.requests.Add(f.advance(r.At), r.Object, 1)
	f.cache.Changed(r.Object)
}

func (f *frequency) Expect(k policy.Object, step container.Step) {
	f.requests.Sums().Expect(k, step)
	f.cache.Expect(k, step)
}

func (f *frequency) OnCache(k policy.Object, held bool) { f.requests.OnCache(k, held) }

func (f *frequency) Offer(o policy.Offer, s policy.Store) {
	f.advance(o.At)
	f.cache.Offer(o, s)
}
