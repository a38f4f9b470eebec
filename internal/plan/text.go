package plan

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/unit"
)

// WriteText prints the sizes, what they give beside other caches, and what other budgets would give.
func (p *Plan) WriteText(w io.Writer) error {
	var text bytes.Buffer
	name := objectives[p.Objective].name
	fmt.Fprintf(&text, "Caches for %s within %v, for the least %s\n", report.Printable(p.scheme.Name), p.Budget, name)

	rows := [][]string{{"node", "size", "share"}}
	for _, s := range p.Outcomes[planned].sites() {
		rows = append(rows, []string{p.nodeName(s), p.Budget.format(s.amount), percent(float64(s.amount) / float64(p.Budget.Amount))})
	}
	writeTable(&text, rows)

	rows = [][]string{{"caches", "completion", "Data over links", "busiest link", "the plan saves"}}
	for i, o := range p.Outcomes {
		row := []string{o.Name}
		for objective, e := range o.Measures {
			row = append(row, Objective(objective).format(e))
		}
		if i > 0 {
			row = append(row, o.Saving.String())
		}
		rows = append(rows, row)
	}
	writeTable(&text, rows)

	rows = [][]string{{"budget", "sites", name, "gain over no cache"}}
	for _, o := range p.Curve[1:] {
		rows = append(rows, []string{p.Budget.format(o.room()), strconv.Itoa(len(o.sites())), p.Objective.format(o.Measures[p.Objective]), o.Gain.String()})
	}
	writeTable(&text, rows)

	fmt.Fprintf(&text, "\n%s\n", p.method())
	if len(p.Curve[0].repeats) < len(p.Outcomes[planned].repeats) {
		fmt.Fprintln(&text, "The runs are long, so the last table has one for each budget.")
	}
	_, err := text.WriteTo(w)
	return err
}

func (p *Plan) nodeName(s site) string { return p.point.Config.Graph.Nodes[s.node].Name }

func writeTable(text *bytes.Buffer, rows [][]string) {
	var padded strings.Builder
	table := tabwriter.NewWriter(&padded, 0, 0, 3, ' ', 0)
	for _, row := range rows {
		for _, cell := range row {
			fmt.Fprint(table, report.Printable(cell), "\t")
		}
		fmt.Fprintln(table)
	}
	_ = table.Flush() // a builder takes everything
	text.WriteString("\n")
	for line := range strings.Lines(padded.String()) {
		fmt.Fprintln(text, strings.TrimRight(line, " \n"))
	}
}

// method says where the figures come from.
func (p *Plan) method() string {
	switch {
	case len(p.parts) == 0:
		return fmt.Sprintf("Simulated with %d seeds that the search did not use, with 95%% intervals.", len(p.heldOut))
	case len(p.parts) == 1:
		return fmt.Sprintf("Simulated on the trace from %v on, which the search did not see. It has too few times for intervals.", p.heldOut[0].from)
	}
	return fmt.Sprintf("Simulated on the trace from %v on, which the search did not see, with 95%% intervals from %d parts of it.", p.heldOut[0].from, len(p.parts))
}

func percent(share float64) string { return fmt.Sprintf("%.1f%%", math.Round(1000*share)/10+0) }

func (i Interval) String() string {
	switch {
	case math.IsNaN(i.Value):
		return "-"
	case math.IsNaN(i.Low + i.High):
		return percent(i.Value)
	}
	return fmt.Sprintf("%s (%s to %s)", percent(i.Value), percent(i.Low), percent(i.High))
}

// format gives four digits of the mean, and the margin to the same place.
func (o Objective) format(e report.Estimate) string {
	if math.IsNaN(e.Mean) {
		return "-"
	}
	scale, symbol := 100.0, "%"
	switch {
	case o == Bytes:
		thousands := math.Pow(1000, math.Floor(math.Log10(max(e.Mean, 1))/3))
		scale, symbol = 1/thousands, strings.TrimPrefix(unit.Bytes(thousands).String(), "1")
	case o == Completion && e.Mean < 1:
		scale, symbol = 1000, " ms"
	case o == Completion:
		scale, symbol = 1, " s"
	}
	decimals := 0
	if e.Mean > 0 {
		decimals = int(min(max(3-math.Floor(math.Log10(e.Mean*scale)), 0), 4))
	}
	if math.IsNaN(e.Margin) {
		return fmt.Sprintf("%.*f%s", decimals, e.Mean*scale, symbol)
	}
	return fmt.Sprintf("%.*f ± %.*f%s", decimals, e.Mean*scale, decimals, e.Margin*scale, symbol)
}
