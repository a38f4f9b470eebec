package topology

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/weir-ndn/weir/internal/unit"
)

// labels are the attributes whose free text may name a link's capacity or delay.
var labels = []string{"label", "xlabel", "linklabel", "speed", "linkspeed", "link_speed", "type", "technology"}

// plesiochronous has the rates of the T- and E-carriers (ITU-T G.702).
var plesiochronous = map[string]unit.BitRate{"T1": 1.544e6, "DS1": 1.544e6, "T3": 44.736e6, "DS3": 44.736e6, "E1": 2.048e6, "E3": 34.368e6}

var (
	// A rate in a label is a count, a technology or a number with its unit, and a count: 2x10Gb/s, STM-64x4.
	rateInLabel = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`\b(?:(\d+) ?[x×*] ?)?(?:` +
			`(?i:(OC|STS|STM)[- ]?(\d+)c?)|` +
			`((?:T|E|DS)-?[13])|` +
			`(\d+(?:\.\d+)? ?[kKMGT]?(?i:bit|b)(?i:ps|/s|/sec))|` +
			`(?:(\d+(?:\.\d+)?)[- ]?)?((?i:GE|GbE|GigE|Gigabit Ethernet))|` +
			`(1|2\.5|10|25|40|100|200|400|800)G` +
			`)(?: ?[x×*] ?(\d+))?\b`)
	})
	delayInLabel = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\b\d+(?:\.\d+)? ?(?:ms|us|µs)\b`) })
	// hedge is what makes a label a range, a bound, a sum or a round trip.
	hedge = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)[\d<>≤≥*]|\s\+|\+\s|\b(below|above|under|over|less|more|up to|n ?x|rtt|round)\b`)
	})
)

// rateOf takes the groups of rateInLabel. It returns 0 for what is no rate.
func rateOf(parts []string) unit.BitRate {
	times := func(count string) unit.BitRate {
		x, _ := strconv.ParseFloat(cmp.Or(count, "1"), 64)
		return unit.BitRate(x)
	}
	var rate unit.BitRate
	switch {
	case strings.EqualFold(parts[2], "STM"):
		rate = times(parts[3]) * 155.52e6
	case parts[2] != "":
		rate = times(parts[3]) * 51.84e6
	case parts[4] != "":
		rate = plesiochronous[strings.ReplaceAll(parts[4], "-", "")]
	case parts[5] == "":
		rate = times(parts[6]+parts[8]) * 1e9
	case !strings.Contains(parts[5], "B"): // In free text, GB/s is as often bits as bytes.
		rate, _ = unit.ParseBitRate(parts[5])
	}
	if rate *= times(parts[1]) * times(parts[9]); !(rate <= unit.MaxBitRate) {
		return 0
	}
	return rate
}

// parseTechnology reads a value that is only a name for a rate, such as OC-192 or 10GE. It returns 0 for any other.
func parseTechnology(value string) unit.BitRate {
	if parts := rateInLabel().FindStringSubmatch(value); parts != nil && parts[0] == value {
		return rateOf(parts)
	}
	return 0
}

// parseLabel returns the capacity and the delay that a label names beyond doubt.
func parseLabel(a attribute) (v Values) {
	if len(a.value) > 200 {
		return v
	}
	label := strings.ReplaceAll(a.value, `\n`, " ")
	if hedge().MatchString(delayInLabel().ReplaceAllString(rateInLabel().ReplaceAllString(label, " "), " ")) {
		return v
	}
	for _, parts := range rateInLabel().FindAllStringSubmatch(label, -1) {
		// Two names must be of one rate, as in 45 Mbps DS-3. In a drawing, E1 is more likely the first edge.
		rate, isEdge := rateOf(parts), parts[4] != "" && parts[0] == label && strings.EqualFold(a.name, "label")
		if v.Capacity = cmp.Or(v.Capacity, rate); rate == 0 || isEdge || math.Abs(float64(rate/v.Capacity)-1) > 0.01 {
			return Values{}
		}
	}
	if delays := delayInLabel().FindAllString(label, 2); len(delays) == 1 {
		if d, err := unit.ParseSeconds(delays[0]); err == nil {
			v.Delay = &d
		}
	}
	return v
}

// takeLabel gives a link the values of a label that it has from nowhere else.
func (r *reader) takeLabel(a attribute, v *Values) {
	said, known := r.labels[a]
	if !known {
		said = parseLabel(a)
		r.labels[a] = said
	}
	if said == (Values{}) {
		r.leaveUnused(a.name)
	}
	if r.ignored[capacity] || v.Capacity != 0 {
		said.Capacity = 0
	}
	if r.ignored[delay] || v.Delay != nil {
		said.Delay = nil
	}
	if said != (Values{}) {
		*v = v.or(said)
		r.labelled.add(fmt.Sprintf("%s as %v", quoted(a.value), said))
	}
}
