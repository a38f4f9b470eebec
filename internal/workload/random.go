package workload

import "math/bits"

// The uses of a run's seed. Each gets a key of its own, so that one's draws say nothing of another's.
const (
	forRequests = "requests"
	forSources  = "sources"
	forBirths   = "births"
	forRanks    = "ranks"
)

// mix is the finaliser of SplitMix64: each bit of x flips about half of the result's.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// derive makes a new key from a key and some words.
func derive(key uint64, words ...string) uint64 {
	for _, word := range words {
		key = mix(key)
		for i := range len(word) {
			key = mix(key ^ uint64(word[i]))
		}
	}
	return mix(key)
}

// permutation shuffles 0 to n-1 without a table. It is a Feistel network on the next power of two,
// applied again while the result is out of range.
type permutation struct {
	n, key              uint64
	lowBits             int
	lowMask, higherMask uint64
}

const feistelRounds = 4

func newPermutation(n int64, key uint64) permutation {
	width := max(4, bits.Len64(uint64(n-1))) // Narrower networks are far from uniform.
	low := width / 2
	return permutation{n: uint64(n), key: key, lowBits: low, lowMask: 1<<low - 1, higherMask: 1<<width - 1<<low}
}

// stirLow and stirHigh change one half of x by the other, so each undoes itself.
func (p permutation) stirLow(x, round uint64) uint64 {
	return x ^ mix(p.key+round<<40+x>>p.lowBits)&p.lowMask
}

func (p permutation) stirHigh(x, round uint64) uint64 {
	return x ^ mix(^p.key+round<<40+x&p.lowMask)&p.higherMask
}

func (p permutation) apply(i int64) int64 {
	for x := uint64(i); ; {
		for round := range uint64(feistelRounds) {
			x = p.stirHigh(p.stirLow(x, round), round)
		}
		if x < p.n {
			return int64(x)
		}
	}
}

func (p permutation) invert(i int64) int64 {
	for x := uint64(i); ; {
		for round := uint64(feistelRounds); round > 0; round-- {
			x = p.stirLow(p.stirHigh(x, round-1), round-1)
		}
		if x < p.n {
			return int64(x)
		}
	}
}
