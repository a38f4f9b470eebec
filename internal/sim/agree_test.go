package sim_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
)

func TestEngineAgreesWithReference(t *testing.T) {
	forEveryScheme(t, func(t *rapid.T, cfg *sim.Config, s stack.Scheme) {
		virtual := *cfg
		if virtual.VirtualOnly = true; below(t, "virtual only", 8) == 7 && sim.Check(&virtual, s) == nil {
			cfg = &virtual
		}
		seed := rapid.Uint64().Draw(t, "seed")
		got, want := withoutInsight(run(t, cfg, s, seed)), runReference(cfg, s, seed)
		if found := differences("", reflect.ValueOf(*got), reflect.ValueOf(*want)); len(found) > 0 {
			t.Fatalf("engine, reference:\n%s", strings.Join(found[:min(len(found), 12)], "\n"))
		}
	})
}

// withoutInsight leaves out what the reference does not measure. TestLogsAddUpToTheResult holds that to the rest.
func withoutInsight(r *sim.Result) *sim.Result {
	r.Split, r.Ranks = sim.Split{}, nil
	for i := range r.Links {
		r.Links[i].Spent, r.Links[i].SpentQueued, r.Links[i].Loads = 0, 0, nil
	}
	return r
}

// differences walks two results. Counts must be equal, and other numbers equal but for rounding.
func differences(path string, got, want reflect.Value) (found []string) {
	switch got.Kind() {
	case reflect.Struct:
		for i := range got.NumField() {
			found = append(found, differences(path+"."+got.Type().Field(i).Name, got.Field(i), want.Field(i))...)
		}
		return found
	case reflect.Slice:
		if got.Len() != want.Len() {
			return []string{fmt.Sprintf("%s has length %d, %d", path, got.Len(), want.Len())}
		}
		for i := range got.Len() {
			found = append(found, differences(fmt.Sprintf("%s[%d]", path, i), got.Index(i), want.Index(i))...)
		}
		return found
	case reflect.Float64:
		tolerance := 1e-9
		if strings.Contains(path, "Completion[") {
			tolerance = 1.001e-3
		}
		if math.Abs(got.Float()-want.Float()) <= tolerance*math.Abs(want.Float())+1e-9 {
			return nil
		}
	default:
		// Queue rounds the rest of the packet that each link is sending, and half a byte may go either way.
		if gap := got.Int() - want.Int(); gap == 0 || strings.HasSuffix(path, ".Queue") && max(gap, -gap) <= 4 {
			return nil
		}
	}
	return []string{fmt.Sprintf("%s: %v, %v", path, got, want)}
}
