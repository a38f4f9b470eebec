package price

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/prefetch"
	"github.com/weir-ndn/weir/policy"
)

// Expect loads what it takes to score k. Like the rest of this file, it only buys speed.
func (m *market) Expect(k policy.Object, step container.Step) {
	m.expectObject(k, step)
	m.pool.known.trails.Expect(k, step)
	for i := range m.demand.streams {
		m.demand.streams[i].trails.Expect(k, step)
	}
}

func (m *market) expectObject(k policy.Object, step container.Step) {
	m.paths.Expect(k, step)
	if m.objects.Expect(k, step); step == container.Beyond {
		if o := m.objects.Find(k); o != nil && cap(o.neighbours) > len(o.few) {
			prefetch.Slice(o.neighbours)
		}
	}
}

func (m *market) expectNews(k policy.Object, step container.Step) {
	m.scout.Expect(k, step)
	m.expectObject(k, step)
}

func (m *market) expectNote(n policy.ObjectNote, step container.Step) {
	switch k := n.Object; n.Kind {
	case requestsNote:
		m.pool.upward.sums.Expect(k, step)
		m.pool.all.trails.Expect(k, step)
	case creditNote:
		m.pool.known.trails.Expect(k, step)
		m.objects.Expect(k, step)
	default:
		m.expectNews(k, step)
	}
}
