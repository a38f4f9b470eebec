package study

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/weir-ndn/weir/internal/report"
)

// ClaimsCSV is the content of claims.csv.
func ClaimsCSV(findings []Finding) ([]byte, error) {
	rows := [][]string{{"claim", "paper", "measured", "interval", "verdict", "experiment", "compared", "holds", "beside", "seeds", "changes", "reading", "reversed"}}
	for _, f := range findings {
		row := []string{
			f.claim(), f.reported(), number(f.weakest.measured.Value), interval(f.weakest.measured), f.weakest.verdict.String(),
			f.trial.Name, f.compared(f.weakest), f.holds(), f.besideText(), strconv.Itoa(len(f.trial.Sweep.Seeds)), strings.Join(f.trial.Changes, "; "),
			f.readings.overall().String(), strconv.Itoa(f.readings[contradicted]),
		}
		for i := range row {
			row[i] = report.TextCell(row[i])
		}
		rows = append(rows, row)
	}
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(rows)
	return out.Bytes(), err
}

// WriteClaims prints the findings for a terminal: each claim, and under it a line of numbers.
func WriteClaims(w io.Writer, findings []Finding) error {
	var lines bytes.Buffer
	table := tabwriter.NewWriter(&lines, 0, 0, 2, ' ', 0)
	var count [Reproduced + 1]int
	var readings tally
	for _, f := range findings {
		count[f.weakest.verdict]++
		readings[f.readings.overall()]++
		detail := f.compared(f.weakest)
		if len(f.comparisons) > 1 {
			detail += fmt.Sprintf(", the weakest; %s reproduced, %d reversed", f.holds(), f.readings[contradicted])
		}
		if f.beside != nil {
			detail += "; " + f.besideText()
		}
		fmt.Fprintf(table, "%s\t%s\tpaper %s\tmeasured %s (%s)\t%s\n", f.readings.overall(), f.weakest.verdict, f.reported(),
			number(f.weakest.measured.Value), interval(f.weakest.measured), report.Printable(detail))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	for i, line := range strings.Split(lines.String(), "\n")[:len(findings)] {
		fmt.Fprintf(w, "%s\n    %s\n", report.Printable(findings[i].claim()), line)
	}
	var byReading []string
	for r, n := range readings {
		byReading = append(byReading, fmt.Sprint(n, " ", reading(r)))
	}
	_, err := fmt.Fprintf(w, "\nClaims: %d %s, %d %s, %d %s.\nRead over all their comparisons: %s.\n",
		count[Reproduced], Reproduced, count[SameDirection], SameDirection, count[NotReproduced], NotReproduced, strings.Join(byReading, ", "))
	return err
}

func (f Finding) claim() string { return f.trial.Title + ": " + f.Claim.Claim }
func (f Finding) holds() string { return fmt.Sprintf("%d of %d", f.held, len(f.comparisons)) }

// compared says what the measured number is, such as "total_delay_s of vip / lfu at 60".
func (f Finding) compared(c comparison) string {
	of, against := c.of, c.against
	text := f.dividend.name + " of " + of.scheme
	if of.point != against.point {
		text += " at " + of.point
	}
	if f.Neutral == nil {
		text += " / "
		if f.divisor.name != f.dividend.name {
			text += f.divisor.name + " of "
		}
		text += against.scheme
	}
	if against.point != "" {
		text += " at " + against.point
	}
	if f.cost != nil {
		text += " with no worse " + f.cost.name
	}
	return text
}

func (f Finding) besideText() string {
	if f.beside == nil {
		return ""
	}
	return fmt.Sprintf("%s / %s %s (%s)", f.Of, f.trial.beside, number(f.beside.Value), interval(*f.beside))
}

func number(x float64) string {
	if math.IsNaN(x) {
		return "none"
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}

func interval(r report.Ratio) string {
	switch {
	case math.IsNaN(r.Low):
		return "none"
	case math.IsInf(r.Low, 0):
		return "unbounded"
	}
	// No measure of a claim is below zero, and a cell that starts with a minus would read as a formula.
	if r.Value >= 0 {
		r.Low = max(0, r.Low)
	}
	return number(r.Low) + " to " + number(r.High)
}
