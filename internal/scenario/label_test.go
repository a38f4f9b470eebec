package scenario

import (
	"slices"
	"strings"
	"testing"
)

func TestSweptValuesAreLabelledByWhatDiffers(t *testing.T) {
	const ab, cd = "{at: 5 s, link: [a, b], state: down}", "{at: 5 s, link: [c, d], state: down}"
	for values, want := range map[string]string{
		"[[], [" + ab + "], [" + cd + "]]":                               "none|link a–b|link c–d",
		"[[" + ab + "], [" + ab + ", " + cd + "]]":                       "link a–b|link a–b + c–d",
		"[" + ab + ", {at: 5 s, node: c, state: down}]":                  "link a–b|node c",
		"[null, " + ab + "]":                                             "none|at 5 s, link a–b, state down",
		"[{name: east, at: 1 s}, {name: west, at: 2 s}]":                 "east|west",
		"[{name: small, value: 1 GB}, 2 GB, {value: [a], name: a list}]": "small||a list",
		"[{preset: vip}, {preset: vip, window: 5}]":                      "no window|window 5",
		"[[a], [a, b]]": "a|a + b",
		"[[{size: 1}, {size: 1}], [{size: 1}], [{size: 2}]]":                 "||size 2",
		"[{tiers: [{size: 1, read: 5}]}, {tiers: [{size: 1, read: 10}]}, 3]": "read 5|read 10|",
	} {
		axes, _ := readSweep(top(parse("key: "+values, place{})))
		var labels []string
		for _, e := range axes[0] {
			labels = append(labels, e.label)
		}
		if got := strings.Join(labels, "|"); got != want {
			t.Errorf("%s gives %s, want %s", values, got, want)
		}
	}
	for values, want := range map[string]string{
		"[{name: a, value: 1}, {name: a, value: 2}]": `two values are called "a"`,
		"[{name: 2, value: 1}, 2]":                   `two values are called "2"`,
		"[{name: a, value: 1}, 1]":                   "in the list twice",
	} {
		if err := try(func() { readSweep(top(parse("key: "+values, place{}))) }); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", values, err, want)
		}
	}
}

func TestCaptions(t *testing.T) {
	for key, want := range map[string]string{
		"cache.size": "Cache size|", "Demand.Rate": "Request rate|requests/s per node", "demand.viewers.zipf": "Zipf exponent, viewers|",
		"cache.tiers.0.read": "Read speed, tier 1|objects/s", "schemes.vip.window": "Parameter window, vip|", "topology.loss": "Link loss|",
		"cache.shares.video": "Cache share, video|", "events": "Events|", "topology.links.0.capacity": "Link capacity, item 1|",
	} {
		if caption, unit := Caption(key); caption+"|"+unit != want {
			t.Errorf("%s gives %s|%s, want %s", key, caption, unit, want)
		}
	}
}

func TestEveryKeyIsDescribed(t *testing.T) {
	for section, keys := range keysOf {
		for _, key := range keys {
			if d, _ := describeKey(section, key); d.doc == "" {
				t.Errorf("descriptions lacks %s.%s", section, key)
			}
		}
	}
	for name := range descriptions {
		if section, key, _ := strings.Cut(name, "."); section != "*" && !slices.Contains(keysOf[section], key) {
			t.Errorf("%s is described, but is no key", name)
		}
	}
}
