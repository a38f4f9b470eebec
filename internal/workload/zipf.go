package workload

import (
	"math"
	"math/rand/v2"
)

// zipf is the law under which rank k, from 1 to n, has weight (k+q)^-s: Zipf's if q is 0, and else Mandelbrot's.
// Its methods count ranks from 0.
// It draws by rejection-inversion (Hörmann and Derflinger, ACM TOMACS 6(3), 1996), in constant time and memory.
type zipf struct {
	n    int64
	s, q float64
	// A draw picks an area from low to low+span under the weight's curve. Within squeeze of a rank, it needs no test.
	low, span, squeeze float64
	total              float64
}

func newZipf(n int64, s, q float64) zipf {
	z := zipf{n: n, s: s, q: q}
	z.low = z.area(1.5) - 1
	z.span = z.area(float64(n)+0.5) - z.low
	z.squeeze = 2 - z.reach(z.area(2.5)-z.weight(2))
	z.total = z.sumOfWeights()
	return z
}

// scaled takes a rank to where Zipf's own law has the same weight, relative to the first rank's.
func (z *zipf) scaled(x float64) float64 { return (x + z.q) / (1 + z.q) }

func (z *zipf) weight(x float64) float64 { return math.Pow(z.scaled(x), -z.s) }

// area is the integral of weight from 1 to x.
func (z *zipf) area(x float64) float64 {
	if z.s == 1 {
		return (1 + z.q) * math.Log(z.scaled(x))
	}
	return (1 + z.q) * math.Expm1((1-z.s)*math.Log(z.scaled(x))) / (1 - z.s)
}

// reach is the inverse of area.
func (z *zipf) reach(area float64) float64 {
	area /= 1 + z.q
	var logScaled float64
	switch power := 1 - z.s; {
	case power == 0:
		logScaled = area
	case math.Abs(power) < 0.01: // Only here is the slower Log1p needed for precision.
		logScaled = math.Log1p(area*power) / power
	default:
		logScaled = math.Log(max(0, 1+area*power)) * (1 / power)
	}
	return (1+z.q)*math.Exp(logScaled) - z.q
}

// sumOfWeights adds the head term by term, and the tail by the Euler–Maclaurin formula, good to 12 digits.
func (z *zipf) sumOfWeights() float64 {
	head := min(z.n, 1000)
	from, to := float64(head)+0.5, float64(z.n)+0.5
	sum := z.area(to) - z.area(from) + z.s/24*(z.weight(to)/(to+z.q)-z.weight(from)/(from+z.q))
	for k := head; k >= 1; k-- {
		sum += z.weight(float64(k))
	}
	return sum
}

func (z *zipf) probability(rank int64) float64 { return z.weight(float64(rank+1)) / z.total }

func (z *zipf) draw(random *rand.Rand) int64 {
	if z.s == 0 {
		return random.Int64N(z.n)
	}
	for {
		area := z.low + z.span*random.Float64()
		x := z.reach(area)
		k := max(1, min(math.Floor(x+0.5), float64(z.n)))
		if k-x <= z.squeeze || area >= z.area(k+0.5)-z.weight(k) {
			return int64(k) - 1
		}
	}
}
