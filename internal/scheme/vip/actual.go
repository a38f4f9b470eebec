package vip

import (
	"math"
	"math/rand/v2"

	"github.com/weir-ndn/weir/internal/scheme/classic"
	"github.com/weir-ndn/weir/internal/scheme/ranking"
	"github.com/weir-ndn/weir/policy"
)

var forwarding = policy.Forwarding{
	Name: "vip", Doc: "the next hop that most of the object's VIPs have taken within the window",
	Params: withPlane(ties, classic.PerChunk),
	New: func(n policy.Node) (policy.Forwarder, error) {
		p, err := planeOf(n)
		switch ties.Of(n) {
		case "lrt":
			return quickestFollower{follower{plane: p}, classic.NewResponseTimes(n)}, err
		case "first":
			return follower{plane: p}, err
		}
		return follower{p, n.Rand()}, err
	},
}

var ties = policy.Param[string]{
	Name: "ties", Default: "draw", Parse: policy.OneOf("draw", "first", "lrt"),
	Doc: "among next hops of equal flow: draw one on a shortest path, take the first, or the least response time",
}

// follower sends Interests where the VIPs went.
type follower struct {
	plane *plane
	// random is nil if ties go to the first next hop.
	random *rand.Rand
}

func (f follower) PerChunk() bool { return classic.PerChunk.Of(f.plane.node) }

// flow is T times equation (15).
func (f follower) flow(k policy.Object, face policy.Face) float64 {
	return f.plane.links[face].sent.Sum(k)
}

// NextHop is equation (16).
func (f follower) NextHop(k policy.Object, route *policy.Route) policy.Face {
	return classic.Least(route, f.random, func(face policy.Face) float64 { return -f.flow(k, face) })
}

// quickestFollower breaks ties as section VI of the multi-tier paper does.
type quickestFollower struct {
	follower
	times *classic.ResponseTimes
}

func (f quickestFollower) OnData(d policy.Data) { f.times.OnData(d) }

func (f quickestFollower) NextHop(k policy.Object, route *policy.Route) policy.Face {
	most := f.flow(k, f.follower.NextHop(k, route))
	return classic.Least(route, nil, func(face policy.Face) float64 {
		if f.flow(k, face) < most {
			return math.Inf(1)
		}
		return float64(f.times.Latest[face])
	})
}

var caching = policy.Caching{
	Name: "vip", Doc: "keeps the objects that the most VIPs have come for within the window",
	Params: withPlane(cacheBy, fillDevices),
	New: func(n policy.Node) (policy.Cacher, error) {
		p, err := planeOf(n)
		if err != nil {
			return nil, err
		}
		var cache *ranking.Cache
		if cacheBy.Of(n) == byCounts {
			cache = ranking.New(n, p.pressure) // footnote 11
			p.onCount = cache.Changed
		} else {
			cache = ranking.New(n, p.score) // section V-B
			p.onScore = cache.Changed
		}
		cache.Omega, cache.SparesDevices = ranking.Omega.Of(n), !fillDevices.Of(n)
		return cache, nil
	},
}

var cacheBy = policy.Param[string]{
	Name: "cache_by", Default: byScores, Parse: policy.OneOf(byScores, byCounts),
	Doc: "what the real cache compares: VIPs received within the window, or the current VIP counts",
}

// fillDevices is false in the multi-tier paper, whose (19) admits only for a benefit above 0. What fills a device
// for nothing must later be read out again, while hits wait.
var fillDevices = policy.Param[bool]{
	Name: "fill_devices", Default: "true", Parse: policy.Flag,
	Doc: "let objects of score 0 fill the free room of a tier that takes time to write",
}

// score is equation (17), over the slots that have ended, and with the node's own requests.
func (p *plane) score(k policy.Object) float64 {
	return p.received.Sum(k) / float64(p.received.Span)
}
