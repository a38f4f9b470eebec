package face

import (
	"math"
	"time"

	"github.com/weir-ndn/weir/internal/unit"
)

// Marking says when a face sets NDNLPv2's congestion mark. The rule is CoDel's, by bytes, as in NFD: a packet is marked
// once more than Threshold has waited for a whole Interval, and the nth mark is followed by another after Interval/√(n+1).
type Marking struct {
	On        bool
	Interval  time.Duration
	Threshold unit.Bytes
}

type marker struct {
	Marking
	// next is zero while the queue is short.
	next  time.Time
	count int
}

// due reports whether to mark a packet that finds so much waiting.
func (m *marker) due(waiting unit.Bytes) bool {
	if !m.On || waiting <= m.Threshold {
		m.next, m.count = time.Time{}, 0
		return false
	}
	now := time.Now()
	if m.next.IsZero() {
		m.next = now.Add(m.Interval)
	}
	if now.Before(m.next) {
		return false
	}
	m.count++
	m.next = m.next.Add(time.Duration(float64(m.Interval) / math.Sqrt(float64(m.count+1))))
	return true
}
