package scheme_test

import (
	"go/build"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/policytest"
)

// These packages show that the public API is enough. Enhanced VIP is not among them: it is a parameter of package vip.
func TestTheFieldsSchemesImportOnlyPublicPackages(t *testing.T) {
	for _, dir := range []string{"field", "successors", "deployed"} {
		found, err := build.ImportDir(dir, 0)
		if err != nil || !slices.Contains(found.Imports, "github.com/weir-ndn/weir/policy") {
			t.Fatalf("%s imports %q (%v)", dir, found.Imports, err)
		}
		for _, path := range found.Imports {
			if slices.Contains(strings.Split(path, "/"), "internal") {
				t.Errorf("%s imports %s", dir, path)
			}
		}
	}
}

func named[P any](known []policy.Definition[P], name string) (d policy.Definition[P]) {
	if i := slices.IndexFunc(known, func(d policy.Definition[P]) bool { return d.Name == name }); i >= 0 {
		d = known[i]
	}
	return d
}

func TestEveryPresetWithoutTheOraclePassesTheCheckForOutsidePolicies(t *testing.T) {
	all := scheme.Builtin()
	for _, p := range all.Presets {
		s := policytest.Scheme{
			Forwarding: named(all.Forwarding, p.Forwarding), Caching: named(all.Caching, p.Caching), Congestion: named(all.Congestion, p.Congestion),
		}
		for name, value := range p.Settings {
			s.Settings += " " + name + "=" + strings.ReplaceAll(value, " ", "")
		}
		if !s.Forwarding.UsesOracle && !s.Caching.UsesOracle {
			t.Run(p.Name, func(t *testing.T) { policytest.Check(t, s) })
		}
	}
}
