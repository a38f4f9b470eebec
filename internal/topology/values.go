package topology

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/weir-ndn/weir/internal/suggest"
	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/unit"
)

// quantity is one of the things that a file may say of a link.
type quantity int

const (
	capacity quantity = iota
	delay
	buffer
	weight
	loss
	// quantities counts them, and stands for none of them.
	quantities
)

// Quantities are their names.
var Quantities = []string{"capacity", "delay", "buffer", "weight", "loss"}

var (
	aliases = [quantities][]string{
		{"capacity", "bandwidth", "bw", "datarate"}, {"delay", "latency"}, {"buffer", "queue"}, {"weight", "metric"}, {"loss", "loss_rate", "packet_loss"},
	}
	// weakAliases count only with a unit, as in speed (Mb/s).
	weakAliases  = [quantities][]string{{"speed", "rate", "cap"}, {"lat"}}
	exampleUnits = [quantities]string{"Mb/s", "ms", "packets"}
)

// The range of weights. Within it, lengths of paths and capacities by weight stay finite and above zero.
const minWeight, maxWeight = 1e-12, 1e15

const maxPackets = 1e9

// attribute is a value of a link, under the name that the file gives it.
type attribute struct{ name, value string }

// measure is what an attribute's name says: the quantity, and perhaps the unit.
type measure struct {
	quantity quantity
	symbol   string
}

func (q quantity) hasUnit(symbol string) bool {
	return q != weight && symbol != "" && q.parse("1 "+symbol, new(Values)) == nil
}

func measureOf(name string) measure {
	switch strings.ToLower(name) {
	case "linkspeedraw": // Topology Zoo
		return measure{capacity, "b/s"}
	case "max_queue_size": // Mininet
		return measure{buffer, "packets"}
	}
	if name == "ms" {
		return measure{delay, name}
	} else if capacity.hasUnit(name) {
		return measure{capacity, name}
	}
	for _, spelling := range spellings(name) {
		for q := range quantities {
			column, symbol := text.Header{spelling}.FindMeasure(q.hasUnit, aliases[q]...)
			// Of these two, weight (kg) and loss (dB) are something else. Of the others, a wrong unit is refused.
			if column == 0 && (q < weight || symbol == "" || q.hasUnit(symbol)) {
				return measure{q, symbol}
			}
			if _, symbol = (text.Header{spelling}).FindMeasure(q.hasUnit, weakAliases[q]...); q.hasUnit(symbol) {
				return measure{q, symbol}
			}
		}
	}
	return measure{quantity: quantities}
}

var (
	wordBreak = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`([a-z]{2})(?:[ _-]in[ _-]|[ .-]+|([A-Z%]))`) })
	ofALink   = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)^(link|edge)_`) })
)

var timeWords = strings.NewReplacer("milliseconds", "ms", "microseconds", "us", "nanoseconds", "ns")

// spellings returns a name as it is, and with linkDelayMs, link-delay-ms or "link delay in ms" as delay_ms.
func spellings(name string) []string {
	if len(name) > 60 {
		return []string{name}
	}
	name = timeWords.Replace(name)
	return []string{name, ofALink().ReplaceAllString(wordBreak().ReplaceAllString(name, "${1}_$2"), "")}
}

// quantityByUnit tells what a cell is from its unit. One that has none can only be a weight.
func quantityByUnit(cell string) quantity {
	if strings.TrimRight(cell, "0123456789.,eE+-") == "" {
		return weight
	}
	if parseTechnology(cell) > 0 {
		return capacity
	}
	cell, _ = decimalPoint(cell)
	for q := range quantities {
		if q.parse(cell, new(Values)) == nil {
			return q
		}
	}
	return weight
}

// assume gives the format's own unit to bare numbers, unless the user has given one.
func (r *reader) assume(q quantity, symbol string) {
	if r.units[q] == "" || r.guessed[q] {
		r.units[q], r.guessed[q] = symbol, false
	}
}

// guess is assume for a format whose files do not all agree. A note tells of it if a bare number turns up.
func (r *reader) guess(q quantity, symbol string) {
	if r.units[q] == "" {
		r.units[q], r.guessed[q] = symbol, true
	}
}

// isAbsent knows what other programs write for a missing value.
func isAbsent(value string) bool {
	return matchesAny(strings.TrimSpace(value), "", "nan", "na", "none", "null")
}

func (r *reader) strand(line int, values []attribute) (Strand, error) {
	strand := Strand{Line: line}
	var (
		given  [quantities]bool
		spoken []attribute
	)
	for _, a := range values {
		m, known := r.measures[a.name]
		if !known {
			m = measureOf(a.name)
			if r.measures[a.name] = m; m.symbol == a.name && m.quantity != quantities && len(r.roles) < int(quantities) {
				r.roles = append(r.roles, fmt.Sprintf("%q is a link's %s", a.name, Quantities[m.quantity]))
			}
		}
		switch q := m.quantity; {
		case isAbsent(a.value):
		case q == quantities && matchesAny(a.name, labels...):
			spoken = append(spoken, a)
		case q == quantities && !r.isUnused[a.name]:
			r.leaveUnused(a.name + hint(a.name))
			r.isUnused[a.name] = true
		case q == quantities, r.ignored[q]:
		case given[q]:
			r.leaveUnused(fmt.Sprintf("%s (a link's second %s)", a.name, Quantities[q]))
		default:
			var err error
			if given[q], err = r.take(m, strings.TrimSpace(a.value), &strand); err != nil {
				return strand, r.errorf(line, "%s: %w", a.name, err)
			}
		}
	}
	for _, label := range spoken {
		r.takeLabel(label, &strand.Values)
	}
	return strand, nil
}

func hint(name string) string {
	if near, ok := suggest.Nearest(name, Quantities); ok {
		return " (did you mean " + near + "?)"
	}
	return ""
}

// take puts a value into the strand, and reports whether it could be used.
func (r *reader) take(m measure, value string, strand *Strand) (bool, error) {
	q := m.quantity
	value, err := r.decimal(value)
	if err != nil {
		return false, err
	}
	x, notBare := strconv.ParseFloat(value, 64)
	switch symbol := cmp.Or(m.symbol, r.units[q]); {
	case q == capacity && notBare != nil && q.parse(value, new(Values)) != nil && parseTechnology(value) > 0:
		strand.Capacity = parseTechnology(value)
		r.labelled.add(fmt.Sprintf("%s as %v", quoted(value), strand.Capacity))
		return true, nil
	case symbol != "":
		r.bare[q] = r.bare[q] || notBare == nil && x != 0 && m.symbol == ""
		if q == loss && r.guessed[q] && m.symbol == "" && x > 1 {
			return false, fmt.Errorf("%q is no probability; give `units: percent` if it is that, or `ignore: loss`", value)
		}
		value = text.WithUnit(value, symbol)
	case notBare == nil && x > 0 && !math.IsInf(x, 1) && q != weight:
		if r.needsUnits {
			return false, fmt.Errorf("%q has no unit; write one in the cell or the header, or give it like `units: %s`", value, exampleUnits[q])
		}
		r.unitless[q].add(fmt.Sprintf("%s on line %d", value, strand.Line))
		return false, nil
	}
	if err := q.parse(value, &strand.Values); err != nil {
		return false, fmt.Errorf("%w (`ignore: %s` leaves these values out)", err, Quantities[q])
	}
	return true, nil
}

// decimalPoint reads 2,5 as 2.5. It leaves 2,500 for the parsers to refuse.
func decimalPoint(value string) (string, error) {
	if text.MayBeGrouped(value) || strings.Count(value, ",") != 1 || strings.Contains(value, ".") {
		return value, nil
	}
	return strings.Replace(value, ",", ".", 1), nil
}

func (q quantity) parse(value string, v *Values) (err error) {
	switch q {
	case capacity:
		if strings.HasSuffix(value, "B/S") {
			err = fmt.Errorf("%q is all in capitals, so it may be bits or bytes; write the unit like Mb/s or MB/s", value)
		} else if v.Capacity, err = unit.ParseBitRate(value); err == nil && v.Capacity == 0 {
			err = fmt.Errorf("%q must be above zero; leave it out for the scenario's capacity", value)
		}
	case delay:
		v.Delay = new(unit.Seconds)
		*v.Delay, err = unit.ParseSeconds(value)
	case buffer:
		v.Buffer = new(Queue)
		*v.Buffer, err = ParseQueue(value)
	case loss:
		v.Loss = new(float64)
		*v.Loss, err = ParseLoss(value)
	default:
		v.Weight, err = ParseWeight(value)
	}
	return err
}

// ParseWeight reads a link's weight.
func ParseWeight(value string) (float64, error) {
	x, err := unit.ParseNumber(value)
	if err == nil && (x < minWeight || x > maxWeight) {
		err = fmt.Errorf("%q must be above zero, from %g to %g", value, minWeight, maxWeight)
	}
	return x, err
}

// ParseLoss reads a probability such as 1% or 0.01.
func ParseLoss(value string) (float64, error) {
	number, whole := strings.ToLower(value), 1.0
	for symbol, parts := range map[string]float64{"%": 100, "percent": 100, "pct": 100, "probability": 1} {
		if cut, ok := strings.CutSuffix(strings.ToLower(value), symbol); ok {
			number, whole = cut, parts
		}
	}
	x, err := unit.ParseNumber(number)
	if err != nil || x > whole {
		return 0, fmt.Errorf("%q is no probability from 0 to 1, or from 0%% to 100%%; write it like 0.02 or 2%%", value)
	}
	return x / whole, nil
}

var inPackets = regexp.MustCompile(`(?i)^(.*[\d.])\s*(?:p|pkts?|packets?)$`)

// ParseQueue reads a buffer such as 1 MB, 20 packets or unlimited.
func ParseQueue(value string) (Queue, error) {
	if strings.EqualFold(value, "unlimited") {
		return Queue{Bytes: unit.Unlimited}, nil
	}
	if parts := inPackets.FindStringSubmatch(value); parts != nil {
		n, err := unit.ParseNumber(parts[1])
		if err != nil || n != math.Trunc(n) || n < 1 || n > maxPackets {
			return Queue{}, fmt.Errorf("%q is not a whole number of packets from 1 to %g", value, maxPackets)
		}
		return Queue{Packets: int64(n)}, nil
	}
	size, err := unit.ParseBytes(value)
	return Queue{Bytes: size}, err
}
