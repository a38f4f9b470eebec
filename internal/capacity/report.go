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
	Point       Point `json:"point,omitempty"`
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

// Report solves the problem, and fills in all that follows from it alone.
func (p *Problem) Report(ctx context.Context) (Report, error) {
	b, err := p.Solve(ctx)
	if err != nil {
		return Report{}, err
	}
	r := Report{
		Lower: Bound(b.Lower), Upper: Bound(b.Upper), Unbounded: math.IsInf(b.Lower, 1), Theta: p.Theta,
		FactorLower: Bound(down.div(b.Lower, p.Rate)), FactorUpper: Bound(up.div(b.Upper, p.Rate)),
		Bottlenecks: append([]Bottleneck{}, b.Links...), RoomShare: b.RoomShare, ReadShare: b.ReadShare,
	}
	r.Stranded, _ = p.stranded()
	if r.Unbounded {
		r.FactorLower = r.Lower
	}
	if whole := p.Whole(); whole != nil {
		b, err = whole.Solve(ctx)
		r.LowerWhole = Bound(b.Lower)
	}
	return r, err
}

// Notes are lines for the user on what the figures do not say.
func Notes(reports []Report) (notes []string) {
	for _, r := range reports {
		at := sweep.Point(r.Point).At()
		if r.Unbounded {
			notes = append(notes, "every request is made at its object's source"+at+", so no rate is too high")
		}
		if r.Stranded != "" {
			notes = append(notes, fmt.Sprintf("at time 0, node %q is down or cut off from the sources of what it asks for%s, so no rate can be carried", r.Stranded, at))
		}
		if gap := r.Upper/r.Lower - 1; gap > 0.01 {
			notes = append(notes, fmt.Sprintf("the bounds%s hold, but could not be brought closer than %.1f%%", at, 100*gap))
		}
		if r.LowerWhole > 0 {
			notes = append(notes, fmt.Sprintf("objects of unequal sizes share a cache%s, and the bounds let them fit on average; "+
				"if they must fit at every instant, the lower bound is %s", at, r.LowerWhole.text(down)))
		}
	}
	return notes
}

// WriteText prints a row for each report, and then one for each scheme measured.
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

	first := reports[0]
	fmt.Fprintf(w, "Highest stable rate, in requests per node and second, with the sources of seed %d and no events after time 0:\n\n", first.Seed)
	row(first, key, "lower", "upper", "times the scenario's rates", "theta", "bottlenecks, as Data flows")
	for _, r := range reports {
		row(r, value, r.Lower.text(down), r.Upper.text(up), r.FactorLower.text(down)+" to "+r.FactorUpper.text(up),
			fmt.Sprintf("%g (%s)", r.Theta, r.ThetaFrom), r.limits())
	}
	if !slices.ContainsFunc(reports, func(r Report) bool { return len(r.Measured) > 0 }) {
		return w.Flush()
	}
	fmt.Fprintf(w, "\nIn simulation, to within %g%%. A rate is too high if queues grow or over %g%% of the requests fail:\n\n", 100*Resolution, 100*MaxFailed)
	row(first, key, "scheme", "bounded at", "growing at", "bounded / upper")
	for _, r := range reports {
		for _, m := range r.Measured {
			row(r, value, m.Scheme, tried(m.Bounded), tried(m.Growing), fmt.Sprintf("%.3g", m.Bounded/float64(r.Upper)))
		}
	}
	return w.Flush()
}

func tried(rate float64) string {
	if rate == 0 {
		return "no rate tried"
	}
	return fmt.Sprintf("%.5g", rate)
}

// limits names the chief bottlenecks, each with its share.
func (r Report) limits() string {
	const shown = 4
	var names []string
	add := func(name string, share float64) {
		if share > 0 {
			names = append(names, fmt.Sprintf("%s %.3g%%", name, 100*share))
		}
	}
	rest := 0.0
	for i, l := range r.Bottlenecks {
		if i < shown || len(r.Bottlenecks) == shown+1 {
			add(l.From+" -> "+l.To, l.Share)
		} else {
			rest += l.Share
		}
	}
	add(fmt.Sprint(len(r.Bottlenecks)-shown, " more links"), rest)
	add("cache room", r.RoomShare)
	add("cache reads", r.ReadShare)
	if len(names) == 0 {
		return "none"
	}
	return strings.Join(names, ", ")
}
