package vip

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/prefetch"
	"github.com/weir-ndn/weir/policy"
)

// Expect loads what a request for k needs. Like the rest of this file, it only buys speed.
func (p *plane) Expect(k policy.Object, step container.Step) {
	p.queues.Expect(k, step)
	p.received.Sums().Expect(k, step)
}

func (p *plane) expectRoute(k policy.Object, step container.Step) {
	switch p.scout.Expect(k, step); step {
	case container.Value:
		prefetch.Value(p.route(k))
	case container.Beyond:
		prefetch.Slice(p.route(k).Next)
	}
}

func (p *plane) expectChange(k policy.Object, step container.Step) {
	p.expectRoute(k, step)
	p.Expect(k, step)
}

func (p *plane) expectWeighing(k policy.Object, step container.Step) {
	for _, hop := range p.route(k).Next {
		p.links[hop.Face].expect(k, step)
	}
}

func (p *plane) expectNote(from policy.Face, k policy.Object, step container.Step) {
	p.expectRoute(k, step)
	p.queues.Expect(k, step)
	p.links[from].expect(k, step)
}

func (l *link) expect(k policy.Object, step container.Step) {
	l.counts.Expect(k, step)
	l.weights.Expect(k, step)
}
