package workload

import (
	"math"
	"math/rand/v2"
	"testing"
)

// checkCounts fails if Pearson's statistic is more than five standard deviations above its mean.
func checkCounts(t *testing.T, what string, counts, expected []float64) {
	t.Helper()
	statistic, freedom := 0.0, float64(len(counts)-1)
	for i := range counts {
		statistic += (counts[i] - expected[i]) * (counts[i] - expected[i]) / expected[i]
	}
	if !(statistic < freedom+5*math.Sqrt(2*freedom)) {
		t.Errorf("%s: χ² is %.1f with %g degrees of freedom", what, statistic, freedom)
	}
}

func zipfByHand(n int, s, q float64) []float64 {
	shares, total := make([]float64, n), 0.0
	for k := n - 1; k >= 0; k-- {
		shares[k] = math.Pow(float64(k+1)+q, -s)
		total += shares[k]
	}
	for k := range shares {
		shares[k] /= total
	}
	return shares
}

func TestZipfDraws(t *testing.T) {
	const n, draws = 30, 500_000
	for _, law := range []struct{ s, q float64 }{
		{0, 0}, {1e-9, 0}, {0.3, 0}, {0.75, 0}, {1 - 1e-13, 0}, {1, 0}, {1.0001, 0}, {1.2, 0}, {2.5, 0},
		{0.75, 0.5}, {1, 3}, {1.2, 20}, {MaxZipf, 400}, {2, MaxPlateau},
	} {
		z, random := newZipf(n, law.s, law.q), rand.New(rand.NewPCG(1, 2))
		counts, expected := make([]float64, n), zipfByHand(n, law.s, law.q)
		for range draws {
			counts[z.draw(random)]++
		}
		for k := range expected {
			expected[k] *= draws
		}
		checkCounts(t, "zipf", counts, expected)
	}
}

func TestZipfWithOneLikelyObject(t *testing.T) {
	for _, z := range []zipf{newZipf(1, 0.75, 0), newZipf(1, 1, 0), newZipf(1e9, 40, 0), newZipf(1e9, MaxZipf, 0)} {
		random := rand.New(rand.NewPCG(1, 2))
		for range 1000 {
			if rank := z.draw(random); rank != 0 {
				t.Fatalf("n = %d and s = %g drew rank %d", z.n, z.s, rank)
			}
		}
	}
}

// With s = 1, the first n ranks weigh ln n + γ + 1/2n, so each later power of ten holds the same share.
func TestZipfOverABillion(t *testing.T) {
	const draws, gamma = 200_000, 0.5772156649015329
	harmonic := func(n float64) float64 { return math.Log(n) + gamma + 1/(2*n) - 1/(12*n*n) }
	z, random := newZipf(1e9, 1, 0), rand.New(rand.NewPCG(1, 2))
	counts, expected := make([]float64, 9), make([]float64, 9)
	for range draws {
		counts[int(math.Log10(max(1, float64(z.draw(random)))))]++
	}
	for i, below := 0, 0.0; i < 9; i++ {
		upTo := harmonic(math.Pow10(i + 1))
		expected[i], below = draws*(upTo-below)/harmonic(1e9), upTo
	}
	checkCounts(t, "decades", counts, expected)
}

func TestZipfProbability(t *testing.T) {
	for _, s := range []float64{0, 0.75, 1, 3} {
		for _, n := range []int{1, 7, 1001, 100_000} {
			for _, q := range []float64{0, 20, 5000} {
				z, want := newZipf(int64(n), s, q), zipfByHand(n, s, q)[n/2]
				if got := z.probability(int64(n / 2)); math.Abs(got/want-1) > 1e-11 {
					t.Errorf("n = %d, s = %g, q = %g: got %g, want %g", n, s, q, got, want)
				}
			}
		}
	}
}

func TestPermutation(t *testing.T) {
	for _, n := range []int64{1, 2, 3, 16, 17, 1000, MaxObjects} {
		p := newPermutation(n, 7)
		for i := range min(n, 1000) {
			if image := p.apply(i); image < 0 || image >= n || p.invert(image) != i {
				t.Fatalf("n = %d: %d goes to %d and back to %d", n, i, image, p.invert(image))
			}
		}
	}
	const n, each = 12, 400
	var counts, expected []float64
	pairs := map[[2]int64]float64{}
	for key := range uint64(n * (n - 1) * each) {
		p := newPermutation(n, mix(key))
		pairs[[2]int64{p.apply(0), p.apply(1)}]++
	}
	for _, count := range pairs {
		counts, expected = append(counts, count), append(expected, each)
	}
	checkCounts(t, "places of the two first ranks", counts, expected)
}
