package capacity

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/sweep"
)

// Report is all that is found at one point of a sweep.
type Report struct {
	Point Point `json:"point,omitempty"`

	SustainableLower       Bound        `json:"sustainable_lower"`
	SustainableUpper       Bound        `json:"sustainable_upper"`
	SustainableFactorLower Bound        `json:"sustainable_factor_lower"`
	SustainableFactorUpper Bound        `json:"sustainable_factor_upper"`
	SustainableBottlenecks []Bottleneck `json:"sustainable_bottlenecks"`
	SustainableDeviceShare float64      `json:"sustainable_device_share"`
	// Sustained is what those come from.
	Sustained Sustained `json:"-"`

	// The theorem's bounds.
	Lower       Bound `json:"lower"`
	Upper       Bound `json:"upper"`
	Unbounded   bool  `json:"unbounded"`
	FactorLower Bound `json:"factor_lower"`
	FactorUpper Bound `json:"factor_upper"`
	// LowerWhole is the lower bound of Problem.Whole, if there is one.
	LowerWhole Bound `json:"lower_whole_objects,omitempty"`
	// Stranded is a node whose requests can reach no source, if there is one.
	Stranded string `json:"stranded,omitempty"`

	Theta     float64 `json:"theta"`
	ThetaFrom string  `json:"theta_from"`
	Seed      uint64  `json:"seed"`

	Bottlenecks []Bottleneck  `json:"bottlenecks"`
	RoomShare   float64       `json:"cache_room_share"`
	ReadShare   float64       `json:"cache_read_share"`
	Measured    []Measurement `json:"measured,omitempty"`
	// VirtualOnly says that the runs moved no packets, so that the theorem's bound is the one that applies to them.
	VirtualOnly bool `json:"-"`
}

// Point is a place in a sweep. In JSON it is an object.
type Point sweep.Point

func (p Point) MarshalJSON() ([]byte, error) {
	values := map[string]string{}
	for _, s := range p {
		values[s.Key] = s.Value
	}
	return json.Marshal(values)
}

// Bound is a number that may be +Inf, which in JSON is null.
type Bound float64

func (b Bound) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(b), 1) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(b))
}

// text gives six digits, rounded so that a bound stays one.
func (b Bound) text(r rounding) string {
	x := float64(b)
	if math.IsInf(x, 1) {
		return "unbounded"
	}
	shown, _ := strconv.ParseFloat(fmt.Sprintf("%.6g", x), 64)
	if shown != x && (shown < x) == (r == up) {
		shown += math.Copysign(math.Pow(10, math.Floor(math.Log10(x))-5), float64(r))
	}
	return fmt.Sprintf("%.6g", shown)
}

// Report solves both problems, and fills in all that follows from them alone.
func (p *Problem) Report(ctx context.Context) (Report, error) {
	b, err := p.Solve(ctx)
	if err != nil {
		return Report{}, err
	}
	s, err := p.Sustain(ctx)
	if err != nil {
		return Report{}, err
	}
	factor := func(rate float64, r rounding) Bound {
		if math.IsInf(rate, 1) {
			return Bound(rate)
		}
		return Bound(r.div(rate, p.Rate))
	}
	r := Report{
		SustainableLower: Bound(s.Lower), SustainableUpper: Bound(s.Upper), Sustained: s,
		SustainableFactorLower: factor(s.Lower, down), SustainableFactorUpper: factor(s.Upper, up),
		SustainableBottlenecks: append([]Bottleneck{}, s.Links...), SustainableDeviceShare: s.DeviceShare,

		Lower: Bound(b.Lower), Upper: Bound(b.Upper), Unbounded: math.IsInf(b.Lower, 1), Theta: p.Theta,
		FactorLower: factor(b.Lower, down), FactorUpper: factor(b.Upper, up),
		Bottlenecks: append([]Bottleneck{}, b.Links...), RoomShare: b.RoomShare, ReadShare: b.ReadShare,
	}
	r.Stranded, _ = p.stranded()
	if whole := p.Whole(); whole != nil {
		b, err = whole.Solve(ctx)
		r.LowerWhole = Bound(b.Lower)
	}
	return r, err
}

// Ceiling is the upper bound that applies to the measured runs.
func (r Report) Ceiling() float64 {
	if r.VirtualOnly {
		return float64(r.Upper)
	}
	return float64(r.SustainableUpper)
}

// Notes are lines for the user on what the figures do not say.
func Notes(reports []Report) (notes []string) {
	for _, r := range reports {
		at := sweep.Point(r.Point).At()
		switch {
		case r.Stranded != "":
			notes = append(notes, fmt.Sprintf("at time 0, node %q is down or cut off from the sources of what it asks for%s, so no rate can be carried", r.Stranded, at))
		case r.Unbounded:
			notes = append(notes, "every request is made at its object's source"+at+", so no rate is too high")
		case math.IsInf(float64(r.SustainableLower), 1):
			notes = append(notes, "every node's own cache can hold all that it asks for"+at+" and answers at once, so no rate is too high once they are full")
		case r.SustainableUpper > 1.05*r.SustainableLower:
			notes = append(notes, "the sustainable bounds"+at+" hold, but are far apart: the lower is for the best fixed placement that "+
				"a limited search found, and the upper also lets caches take turns with objects at no cost")
		}
		if gap := r.Upper/r.Lower - 1; gap > 0.01 {
			notes = append(notes, fmt.Sprintf("the theorem's bounds%s hold, but could not be brought closer than %.1f%%", at, 100*gap))
		}
		if r.LowerWhole > 0 {
			notes = append(notes, fmt.Sprintf("objects of unequal sizes share a cache%s, and the theorem's bounds let them fit on average; "+
				"if they must fit at every instant, its lower bound is %s", at, r.LowerWhole.text(down)))
		}
		if !r.VirtualOnly && slices.ContainsFunc(r.Measured, func(m Measurement) bool { return m.Bounded > r.Ceiling() }) {
			notes = append(notes, "a scheme is above the sustainable bound"+at+", which leaves out requests that share one fetch: "+
				"by aggregation, or by waiting for a congestion controller until a cache has their object")
		}
	}
	return notes
}

// WriteText prints a row for each report with real caches, one with the theorem's, and one for each scheme measured.
func WriteText(to io.Writer, reports []Report) error {
	w := tabwriter.NewWriter(to, 0, 0, 2, ' ', 0)
	row := func(r Report, cell func(sweep.Setting) string, cells ...string) {
		for _, s := range slices.Backward(r.Point) {
			cells = slices.Insert(cells, 0, cell(s))
		}
		for i := range cells {
			cells[i] = report.Printable(cells[i])
		}
		fmt.Fprintln(w, strings.Join(cells, "\t"))
	}
	key, value := func(s sweep.Setting) string { return s.Key }, func(s sweep.Setting) string { return s.Value }
	const factors, bottlenecks = "times the scenario's rates", "bottlenecks, as Data flows"

	first := reports[0]
	fmt.Fprintf(w, "Highest sustainable rate without aggregation or congestion control, in requests per node and second (time 0, seed %d):\n\n", first.Seed)
	row(first, key, "lower", "upper", factors, bottlenecks)
	for _, r := range reports {
		row(r, value, r.SustainableLower.text(down), r.SustainableUpper.text(up), between(r.SustainableFactorLower, r.SustainableFactorUpper),
			limits(r.SustainableBottlenecks, limit{"cache devices", r.SustainableDeviceShare}))
	}
	fmt.Fprint(w, "\nThe VIP papers' Theorem 1 differs, as its caches swap contents for free and read each object at a rate of its own:\n\n")
	row(first, key, "lower", "upper", factors, "theta", bottlenecks)
	for _, r := range reports {
		row(r, value, r.Lower.text(down), r.Upper.text(up), between(r.FactorLower, r.FactorUpper), fmt.Sprintf("%g (%s)", r.Theta, r.ThetaFrom),
			limits(r.Bottlenecks, limit{"cache room", r.RoomShare}, limit{"cache reads", r.ReadShare}))
	}
	if !slices.ContainsFunc(reports, func(r Report) bool { return len(r.Measured) > 0 }) {
		return w.Flush()
	}
	fmt.Fprintf(w, "\nIn simulation, in steps of %g%%. A rate is too high if queues grow or over %g%% of the requests fail:\n\n", 100*Resolution, 100*MaxFailed)
	row(first, key, "scheme", "bounded at", "growing at", "bounded / upper")
	for _, r := range reports {
		which := "sustainable"
		if r.VirtualOnly {
			which = "theorem's"
		}
		for _, m := range r.Measured {
			row(r, value, m.Scheme, tried(m.Bounded), tried(m.Growing), fmt.Sprintf("%.3g of the %s", m.Bounded/r.Ceiling(), which))
		}
	}
	return w.Flush()
}

func between(lower, upper Bound) string {
	if lower == upper {
		return upper.text(up)
	}
	return lower.text(down) + " to " + upper.text(up)
}

func tried(rate float64) string {
	if rate == 0 {
		return "no rate tried"
	}
	return fmt.Sprintf("%.5g", rate)
}

// limit is a bottleneck that is not a link.
type limit struct {
	name  string
	share float64
}

// limits names the chief bottlenecks, each with its share.
func limits(links []Bottleneck, others ...limit) string {
	const shown = 4
	var names []string
	add := func(name string, share float64) {
		if share > 0 {
			names = append(names, fmt.Sprintf("%s %.3g%%", name, 100*share))
		}
	}
	rest := 0.0
	for i, l := range links {
		if i < shown || len(links) == shown+1 {
			add(l.From+" -> "+l.To, l.Share)
		} else {
			rest += l.Share
		}
	}
	add(fmt.Sprint(len(links)-shown, " more links"), rest)
	for _, l := range others {
		add(l.name, l.share)
	}
	if len(names) == 0 {
		return "none"
	}
	return strings.Join(names, ", ")
}
