package container

import (
	"iter"

	"github.com/weir-ndn/weir/internal/prefetch"
)

// List keeps keys in order of their stamps, oldest first. Among equals, the one set first comes first.
//
// A stamp that is the newest takes constant time. For any other, the search starts where the last such search
// ended, so a rising series of them passes each key only once.
type List[K Key] struct {
	index Index[K]
	// links is a ring through links[0], which stands for both ends. A key's link is at its handle plus one.
	links  []link
	finger int32
}

type link struct {
	older, newer int32
	stamp        uint64
}

// Oldest returns the first key and its stamp. The list must not be empty.
func (l *List[K]) Oldest() (K, uint64) {
	first := l.links[0].newer
	return l.index.Key(first - 1), l.links[first].stamp
}

// Len is the number of keys.
func (l *List[K]) Len() int { return l.index.Len() }

// All yields the keys, oldest first. The list must not change meanwhile.
func (l *List[K]) All() iter.Seq[K] {
	return func(yield func(K) bool) {
		for i, left := int32(0), l.Len(); left > 0; left-- {
			if i = l.links[i].newer; !yield(l.index.Key(i - 1)) {
				return
			}
		}
	}
}

// Expect hints that k will soon be set.
func (l *List[K]) Expect(k K, step Step) {
	if step == Place {
		l.index.Expect(k)
	} else if len(l.links) > 0 {
		own := &l.links[l.index.Find(k)+1] // the ends if k is absent: cheaper than a branch that cannot be predicted
		if step == Value {
			prefetch.Value(own)
			return
		}
		prefetch.Value(&l.links[own.older])
		prefetch.Value(&l.links[own.newer])
	}
}

// Runners returns the keys that follow the oldest, and starts to load them and the next. There must be four.
func (l *List[K]) Runners() (second, third K) {
	i := l.links[l.links[0].newer].newer
	j := l.links[i].newer
	prefetch.Value(&l.links[l.links[j].newer])
	prefetch.Value(&l.index.keys[l.links[j].newer-1])
	l.index.Expect(l.index.Key(j - 1))
	return l.index.Key(i - 1), l.index.Key(j - 1)
}

// Set adds k, or changes its stamp.
func (l *List[K]) Set(k K, stamp uint64) {
	handle, added := l.index.Add(k)
	i := handle + 1
	for int(i) >= len(l.links) {
		l.links = append(l.links, link{})
	}
	if !added {
		l.unlink(i)
	}
	older := l.links[0].older
	if stamp < l.links[older].stamp {
		older, l.finger = l.lastUpTo(stamp), i
	}
	newer := l.links[older].newer
	l.links[i] = link{older, newer, stamp}
	l.links[older].newer, l.links[newer].older = i, i
}

// lastUpTo finds the link that a stamp follows, which is not the newest. The ends have stamp 0, so the search stops there.
func (l *List[K]) lastUpTo(stamp uint64) int32 {
	i := l.finger
	for l.links[i].stamp > stamp {
		i = l.links[i].older
	}
	for l.links[l.links[i].newer].stamp <= stamp {
		i = l.links[i].newer
	}
	return i
}

// Remove takes k out, if it is there.
func (l *List[K]) Remove(k K) {
	if handle := l.index.Delete(k); handle >= 0 {
		l.unlink(handle + 1)
	}
}

func (l *List[K]) unlink(i int32) {
	gone := l.links[i]
	l.links[gone.older].newer, l.links[gone.newer].older = gone.newer, gone.older
	if l.finger == i {
		l.finger = gone.older
	}
}
