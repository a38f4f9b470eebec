package scenario

import (
	"fmt"
	"strings"
	"testing"
)

func TestCacheSizesThatFollowTheContent(t *testing.T) {
	const traced = "demand: {trace: mixed.csv}" // two objects of 5 kB
	for _, c := range []struct{ size, change, want string }{
		{"10%", "seeds: 1", "10 MB"},
		{"0.5 %", "seeds: 1", "500 kB"},
		{"Unlimited", "seeds: 1", "100 MB"},
		{"50%", traced, "5 kB"},
		{"unlimited", traced, "10 kB"},
		{"unlimited", "catalog: {objects: 2e9, size: 1000 GB, sources: [server]}", "2000000000 objects"},
		{"10%", "catalog: {objects: 2e9, size: 1000 GB, sources: [server]}", "past the limit of 9 PB"},
		{"101%", "seeds: 1", "not from 0% to 100%"},
		{"-1%", "seeds: 1", "not from 0% to 100%"},
		{"1%", "cache: {shares: {catalog1: 10%}}", "of the cache or of the content"},
	} {
		s, err := loadIn(inputs(t), changed("cache: {nodes: [router], size: "+c.size+"}", c.change))
		if err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %s: got %v, want %s", c.size, c.change, err, c.want)
		} else if err == nil {
			equal(t, c.size+" with "+c.change, fmt.Sprint(s.Points[0].Config.Caches[1].Tiers[0].Size), c.want)
		}
	}
}

func TestLaterSettingsCountOnlyIfSet(t *testing.T) {
	plain := mustLoad(t, base).Points[0].Resolved
	for key, value := range map[string]string{"catalog.freshness": "2 s", "demand.plateau": "20"} {
		_, name, _ := strings.Cut(key, ".")
		if set := mustLoad(t, base, key+"="+value).Points[0].Resolved; strings.Contains(plain, name) || set == plain {
			t.Errorf("%s resolves to\n%s\nand its absence to\n%s", key, set, plain)
		}
	}
}

func TestBirthsTakeThePlaceOfObjects(t *testing.T) {
	born := []string{"catalog.births=2/s", "catalog.lifetime=5 s"}
	loaded := mustLoad(t, base, born...)
	seen := map[string]bool{loaded.Points[0].Resolved: true}
	for _, change := range []string{"catalog.births=3", "catalog.lifetime=6 s", "catalog.locality=0.5"} {
		resolved := mustLoad(t, base, append(born, change)...).Points[0].Resolved
		if seen[resolved] {
			t.Errorf("%s does not show in\n%s", change, resolved)
		}
		seen[resolved] = true
	}
	if !seen[mustLoad(t, base, append(born, "catalog.objects=7")...).Points[0].Resolved] {
		t.Error("the number of objects still counts")
	}
}
