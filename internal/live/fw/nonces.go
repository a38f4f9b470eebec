package fw

import (
	"hash/maphash"
	"time"

	"github.com/weir-ndn/weir/internal/live/ndn"
)

// nonces is the dead-nonce list: the names and nonces of the Interests lately forwarded. One that comes back has
// looped. Each has one place that it can be in, and a newcomer takes it, so the list costs one memory access.
type nonces struct {
	seed maphash.Seed
	// places hold the upper bits of a hash, and in the others the second when it was added.
	places []uint64
}

const (
	nonceSeconds = 6
	secondBits   = 1<<16 - 1
)

func newNonces(limit int) nonces { return nonces{maphash.MakeSeed(), make([]uint64, limit)} }

// legNonce tells the legs of a detour apart, so that an Interest may pass a node once on each.
type legNonce uint64

func onLeg(d ndn.Detour, nonce uint32) legNonce { return legNonce(d.Node)<<32 | legNonce(nonce) }

func (l *nonces) find(name ndn.Name, nonce legNonce) (place *uint64, mark uint64) {
	hash := maphash.Comparable(l.seed, maphash.Bytes(l.seed, name)^uint64(nonce))
	return &l.places[hash%uint64(len(l.places))], hash &^ secondBits
}

func (l *nonces) has(name ndn.Name, nonce legNonce, now time.Time) bool {
	place, mark := l.find(name, nonce)
	return *place&^secondBits == mark && (uint64(now.Unix())-*place)&secondBits <= nonceSeconds
}

func (l *nonces) add(name ndn.Name, nonce legNonce, now time.Time) {
	place, mark := l.find(name, nonce)
	*place = mark | uint64(now.Unix())&secondBits
}
