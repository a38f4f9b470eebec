package classic

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

// textbook is four caches as their descriptions have them, on plain slices with the oldest object first.
type textbook struct {
	room                int64
	sizes               map[policy.Object]policy.Bytes
	queue, small, ghost []policy.Object
	hits                map[policy.Object]int
	hand                int
}

func (b *textbook) size(objects ...policy.Object) (sum int64) {
	for _, k := range objects {
		sum += int64(b.sizes[k])
	}
	return sum
}

func (b *textbook) lacksRoom(k policy.Object) bool {
	return b.size(b.queue...)+b.size(b.small...)+b.size(k) > b.room
}

func (b *textbook) fifo(k policy.Object) {
	if slices.Contains(b.queue, k) {
		return
	}
	for b.lacksRoom(k) {
		b.queue = b.queue[1:]
	}
	b.queue = append(b.queue, k)
}

func (b *textbook) lru(k policy.Object) {
	b.queue = slices.DeleteFunc(b.queue, func(held policy.Object) bool { return held == k })
	b.fifo(k)
}

func (b *textbook) sieve(k policy.Object) {
	if slices.Contains(b.queue, k) {
		b.hits[k] = 1
		return
	}
	for b.lacksRoom(k) {
		for ; b.hits[b.queue[b.hand]] == 1; b.hand = (b.hand + 1) % len(b.queue) {
			b.hits[b.queue[b.hand]] = 0
		}
		if b.queue = slices.Delete(b.queue, b.hand, b.hand+1); b.hand == len(b.queue) {
			b.hand = 0
		}
	}
	b.queue = append(b.queue, k)
}

func (b *textbook) s3fifo(k policy.Object) {
	if slices.Contains(b.queue, k) || slices.Contains(b.small, k) {
		b.hits[k] = min(b.hits[k]+1, 3)
		return
	}
	into := &b.small
	if i := slices.Index(b.ghost, k); i >= 0 {
		b.ghost, into = slices.Delete(b.ghost, i, i+1), &b.queue
	}
	for b.lacksRoom(k) {
		if 10*b.size(b.small...) >= b.room || len(b.queue) == 0 {
			b.evictSmall()
		} else {
			b.evictMain()
		}
	}
	*into, b.hits[k] = append(*into, k), 0
}

func (b *textbook) evictSmall() {
	for len(b.small) > 0 {
		k := b.small[0]
		if b.small = b.small[1:]; b.hits[k] <= 1 {
			for b.ghost = append(b.ghost, k); 10*b.size(b.ghost...) > 9*b.room; {
				b.ghost = b.ghost[1:]
			}
			return
		}
		if b.queue, b.hits[k] = append(b.queue, k), 0; 10*b.size(b.queue...) > 9*b.room {
			b.evictMain()
		}
	}
}

func (b *textbook) evictMain() {
	for b.hits[b.queue[0]] > 0 {
		b.hits[b.queue[0]]--
		b.queue = append(b.queue[1:], b.queue[0])
	}
	b.queue = b.queue[1:]
}

func TestAgainstTextbookVersions(t *testing.T) {
	for _, c := range []struct {
		caching policy.Caching
		request func(*textbook, policy.Object)
	}{{lru, (*textbook).lru}, {fifo, (*textbook).fifo}, {sieve, (*textbook).sieve}, {s3fifo, (*textbook).s3fifo}} {
		t.Run(c.caching.Name, func(t *testing.T) {
			for seed := range uint64(40) {
				const objects = 60
				r, largest := rand.New(rand.NewPCG(seed, 3)), 1+4*int64(seed%2)
				book := &textbook{room: largest + r.Int64N(30), sizes: map[policy.Object]policy.Bytes{}, hits: map[policy.Object]int{}}
				for k := range policy.Object(objects) {
					book.sizes[k] = policy.Bytes(1 + r.Int64N(largest))
				}
				n := cacheOf(t, c.caching, "", st.Room(book.room))
				n.Sizes = book.sizes
				for range 500 {
					k := policy.Object(r.IntN(1 + r.IntN(objects)))
					n.Fetch(k)
					c.request(book, k)
					n.Want(t, strings.Trim(fmt.Sprint(slices.Sorted(slices.Values(slices.Concat(book.queue, book.small)))), "[]"))
				}
			}
		})
	}
}

// The store panics at an overfull tier or an eviction of what is not held.
func TestPoliciesKeepTheStoresRulesAcrossTiersAndSizes(t *testing.T) {
	for _, c := range []policy.Caching{lru, lcd, fifo, uniform, bias, lfu} {
		r := rand.New(rand.NewPCG(1, 4))
		n := cacheOf(t, c, "", st.Room(4), st.Places(2), st.Room(12))
		n.Sizes = map[policy.Object]policy.Bytes{}
		for k := range policy.Object(30) {
			n.Sizes[k] = policy.Bytes(1 + r.IntN(8))
		}
		for range 2000 {
			k := policy.Object(r.IntN(30))
			n.Fetch(k)
			if _, held := n.Holds(k); !held && c.Name != "lfu" {
				t.Fatalf("%s did not admit object %d", c.Name, k)
			}
		}
	}
}
