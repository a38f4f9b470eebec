package policy_test

import (
	"strings"
	"testing"

	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/policytest"
)

func wantParser[T comparable](t *testing.T, parse func(string) (T, error), values map[string]T, refusals map[string]string) {
	t.Helper()
	for text, want := range values {
		if got, err := parse(text); err != nil || got != want {
			t.Errorf("%q gives %v, %v; want %v", text, got, err, want)
		}
	}
	for text, advice := range refusals {
		if err := (policy.Param[T]{Parse: parse}).Check(text); err == nil || !strings.Contains(err.Error(), advice) {
			t.Errorf("%q gives %v; want an error with %q", text, err, advice)
		}
	}
}

func TestParsers(t *testing.T) {
	type refusals = map[string]string
	wantParser(t, policy.Number(1, 2), map[string]float64{"1": 1, "1.5": 1.5, "2": 2},
		refusals{"0.9": "from 1 to 2", "2.1": "from 1 to 2", "NaN": "from 1 to 2", "": "from 1 to 2"})
	wantParser(t, policy.Count(1, 1e12), map[string]int64{"1": 1, "5e3": 5000, "1e12": 1e12},
		refusals{"0": "whole number from 1", "1.5": "whole number", "1e30": "to 1000000000000"})
	wantParser(t, policy.OneOf("draw", "first"), map[string]string{"First": "first"}, refusals{"last": "one of draw, first"})
	wantParser(t, policy.Flag, map[string]bool{"TRUE": true, "false": false}, refusals{"yes": "true, false"})
	wantParser(t, policy.Duration, map[string]policy.Seconds{"250 ms": 0.25}, refusals{"0 s": "above zero", "250": "no unit"})
	wantParser(t, policy.Or("ema", 0, policy.Number(1, 9)), map[string]float64{"EMA": 0, "3": 3}, refusals{"0": "from 1 to 9; or write ema"})
}

func wantPanic(t *testing.T, what string, f func()) {
	t.Helper()
	defer func() {
		if recover() == nil {
			t.Error(what, "did not panic")
		}
	}()
	f()
}

func TestParamTakesTheSettingOrElseItsDefault(t *testing.T) {
	p := policy.Param[int64]{Name: "size", Default: "3", Parse: policy.Count(1, 9)}
	for settings, want := range map[string]int64{"": 3, "size=7": 7} {
		n := policytest.Fork(1).Start(t, policytest.Scheme{Caching: policy.Caching{Params: []policy.Parameter{p}}, Settings: settings})
		if got := p.Of(n); got != want {
			t.Errorf("with %q it is %d, want %d", settings, got, want)
		}
	}
	p.Default = "many"
	wantPanic(t, "a faulty default", func() { p.Of(policytest.Fork(1)) })
}

func TestMessageSize(t *testing.T) {
	m := policy.Message{Objects: make([]policy.ObjectNote, 2), Origins: make([]policy.OriginNote, 1)}
	if empty := (policy.Message{}).Size(); empty != 0 || m.Size() != 8+3*13 {
		t.Errorf("sizes are %v and %v, want 0 B and 47 B", empty, m.Size())
	}
}

func TestRouteAllowsOnlyItsNextHops(t *testing.T) {
	r := policy.Route{Next: []policy.NextHop{{Face: 2}, {Face: 0}}}
	for f, want := range map[policy.Face]bool{policy.Local: false, 0: true, 1: false, 2: true} {
		if r.Allows(f) != want {
			t.Errorf("face %d allowed: %v", f, !want)
		}
	}
}

type (
	onePeer     struct{ policy.Peer }
	anotherPeer struct{ policy.Peer }
)

func TestShareBuildsOnePeerForATopic(t *testing.T) {
	n, build := policytest.Fork(1), func(policy.Node) *onePeer { return &onePeer{} }
	if first := policy.Share(n, "a", build); first != policy.Share(n, "a", build) || first == policy.Share(n, "b", build) {
		t.Error("peers do not go by topic")
	}
	wantPanic(t, "a second kind of peer on a topic", func() {
		policy.Share(n, "a", func(policy.Node) *anotherPeer { return &anotherPeer{} })
	})
}
