package classic

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// s3fifo is Algorithm 1 of Yang, Zhang, Qiu, Yue and Rashmi, "FIFO queues are all you need for cache eviction", SOSP 2023.
var s3fifo = policy.Caching{
	Name: "s3-fifo", Doc: "a small queue sifts out one-hit objects, a main queue keeps the rest, a ghost queue remembers",
	New: func(n policy.Node) (policy.Cacher, error) {
		return perShare(n, func(t *cache.Tier) cache.Replacement {
			size := float64(t.Size())
			return &threeQueues{tier: t, smallShare: size / 10, mainShare: size - size/10}
		})
	},
}

type threeQueues struct {
	tier                  *cache.Tier
	smallShare, mainShare float64

	small, main                    container.Ring[policy.Object]
	smallSize, mainSize, ghostSize float64
	hits                           container.Table[policy.Object, uint8]
	// ghosts is a queue that objects can also leave from the middle. All have the score 0, so the oldest is first.
	ghosts container.Heap[policy.Object]
}

func (q *threeQueues) size(k policy.Object) float64 { return float64(q.tier.Footprint(k)) }

func (q *threeQueues) OnRequest(r policy.Request) {
	if r.Hit {
		hits := q.hits.At(r.Object)
		*hits = min(*hits+1, 3)
	}
}

func (q *threeQueues) Offer(o policy.Offer, need int64) {
	_, remembered := q.ghosts.Remove(o.Object)
	if remembered {
		q.ghostSize -= float64(need)
	}
	for q.tier.Free() < need {
		if q.smallSize >= q.smallShare || q.main.Len() == 0 {
			q.evictSmall()
		} else {
			q.evictMain()
		}
	}
	if remembered {
		q.main.Push(o.Object)
		q.mainSize += float64(need)
	} else {
		q.small.Push(o.Object)
		q.smallSize += float64(need)
	}
	q.tier.Put()
}

// evictSmall moves objects that were hit more than once to the main queue, until it meets one to evict.
func (q *threeQueues) evictSmall() {
	for q.small.Len() > 0 {
		k := q.small.Pop()
		q.smallSize -= q.size(k)
		hits := q.hits.Get(k)
		if q.hits.Delete(k); hits > 1 {
			q.main.Push(k)
			if q.mainSize += q.size(k); q.mainSize > q.mainShare {
				q.evictMain()
			}
			continue
		}
		q.tier.Evict(k)
		q.ghosts.Set(k, 0)
		for q.ghostSize += q.size(k); q.ghostSize > q.mainShare; {
			oldest, _ := q.ghosts.Min()
			q.ghosts.Remove(oldest)
			q.ghostSize -= q.size(oldest)
		}
		return
	}
}

// evictMain sends objects round again at the price of one hit, until it meets one that has none left.
func (q *threeQueues) evictMain() {
	for {
		k := q.main.Pop()
		hits := q.hits.At(k)
		if *hits == 0 {
			q.hits.Delete(k)
			q.mainSize -= q.size(k)
			q.tier.Evict(k)
			return
		}
		*hits--
		q.main.Push(k)
	}
}
