package main

import (
	"testing"

	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/policytest"
)

func TestOdds(t *testing.T) {
	policytest.Check(t, policytest.Scheme{Caching: mine})
	w := policytest.Line(2, policytest.Places(5000)).Start(t, policytest.Scheme{Caching: mine})
	for k := range policy.Object(5000) {
		w.Fetch(0, k)
	}
	if near, far := w.Nodes[0].Len(), w.Nodes[1].Len(); near < 900 || near > 1100 || far < 200 || far > 300 {
		t.Errorf("%d and %d copies, want 2/10 and 2/10 × (1/2)² of 5000", near, far)
	}
}
