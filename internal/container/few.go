package container

// Few maps a handful of keys to values. Up to three lie within it, which spares a trip to memory. It must not be
// copied once used.
type Few[K Key, V any] struct {
	entries []entry[K, V]
	within  [3]entry[K, V]
}

type entry[K Key, V any] struct {
	key   K
	value V
}

// At returns the value of k, which starts at zero. The pointer holds until another key is added.
func (f *Few[K, V]) At(k K) *V {
	for i := range f.entries {
		if f.entries[i].key == k {
			return &f.entries[i].value
		}
	}
	if f.entries == nil {
		f.entries = f.within[:0]
	}
	f.entries = append(f.entries, entry[K, V]{key: k})
	return &f.entries[len(f.entries)-1].value
}
