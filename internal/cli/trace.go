package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/suggest"
	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/internal/workload/tracefile"
)

type surveyor struct {
	format, encoding, timeUnit, dateOrder string
	columns                               map[string]string
	json                                  bool
}

func traceCommand() *cobra.Command {
	var s surveyor
	cmd := &cobra.Command{
		Use:   "trace FILE",
		Short: "Show what is read from a trace, and how well it could be cached",
		Long: "Show a trace's format, columns, span, requests and distinct content, the best hit ratio that a cache could reach, and a fitted Zipf exponent.\n" +
			"The flags for reading a file are the keys of a scenario's demand section. The formats are:\n  " + strings.Join(asStrings(tracefile.Formats), "\n  "),
		Example: "  weir trace access.log.gz\n  weir trace requests.csv --columns time=1,object=3 --time-unit ms --json",
		Args:    cobra.ExactArgs(1),
		RunE:    s.run,
	}
	flags := cmd.Flags()
	flags.BoolVar(&s.json, "json", false, "print JSON")
	flags.StringVar(&s.format, "format", "", "read the file as `FORMAT` (default: told from its content)")
	flags.StringVar(&s.encoding, "encoding", "", "the file's encoding, a `NAME` such as windows-1250")
	flags.StringToStringVar(&s.columns, "columns", nil, "`ROLE=COLUMN` by name or number, such as time=1,object=lbn; the roles are "+strings.Join(tracefile.Roles[:], ", "))
	flags.StringVar(&s.timeUnit, "time-unit", "", "the `UNIT` that a time of 1 stands for, such as ms")
	flags.StringVar(&s.dateOrder, "date-order", "", "the `ORDER` of dates like 01/02/2024: day-first or month-first")
	return cmd
}

func asStrings[Word ~string](words []Word) (names []string) {
	for _, word := range words {
		names = append(names, string(word))
	}
	return names
}

// pick finds a flag's value among words, in any letter case. A flag that was left out gives the empty word.
func pick[Word ~string](flag, value string, words ...Word) (Word, error) {
	if i := slices.IndexFunc(words, func(word Word) bool { return strings.EqualFold(string(word), value) }); i >= 0 {
		return words[i], nil
	} else if value != "" {
		return "", badInput("%s: %q is not known%s", flag, value, suggest.Hint(value, asStrings(words)))
	}
	return "", nil
}

func (s *surveyor) options() (o tracefile.Options, err error) {
	if o.Format, err = pick("--format", s.format, tracefile.Formats...); err != nil {
		return o, err
	}
	if o.DateOrder, err = pick("--date-order", s.dateOrder, tracefile.DayFirst, tracefile.MonthFirst); err != nil {
		return o, err
	}
	if s.timeUnit != "" {
		if o.TimeUnit, err = scenario.ParseTimeUnit(s.timeUnit); err != nil {
			return o, badInput("--time-unit: %w", err)
		}
	}
	if err := tracefile.CheckColumns(s.columns); err != nil {
		return o, badInput("--columns: %w", err)
	}
	o.Columns = s.columns
	return o, nil
}

func (s *surveyor) run(cmd *cobra.Command, args []string) error {
	options, err := s.options()
	if err != nil {
		return err
	}
	survey, err := workload.SurveyTrace(text.File{Path: args[0], Encoding: s.encoding}, options)
	if err != nil {
		return badInput("%s", asTraceFlags(err.Error()))
	}
	for _, line := range survey.Notes {
		note(cmd, asTraceFlags(line))
	}
	if !s.json {
		return describeTrace(cmd.OutOrStdout(), survey)
	}
	out := json.NewEncoder(cmd.OutOrStdout())
	out.SetIndent("", "  ")
	out.SetEscapeHTML(false)
	return out.Encode(survey)
}

// asTraceFlags rewrites the advice `columns: {time: 1, object: 2}`, which is for a scenario, as --columns time=1,object=2.
func asTraceFlags(message string) string {
	key := regexp.MustCompile("`(format|encoding|columns|time_unit|date_order)(?:: \\{?([^`}]*)\\}?)?`")
	return key.ReplaceAllStringFunc(message, func(advice string) string {
		parts := key.FindStringSubmatch(advice)
		return strings.TrimSpace("--" + strings.ReplaceAll(parts[1], "_", "-") + " " + strings.NewReplacer(", ", ",", ": ", "=").Replace(parts[2]))
	})
}

func describeTrace(w io.Writer, s *workload.Survey) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	row := func(label, format string, args ...any) { fmt.Fprintf(table, label+"\t"+format+"\n", args...) }
	row("format", "%s", s.Format)
	var columns []string
	for _, role := range tracefile.Roles {
		if name, ok := s.Columns[role]; ok {
			columns = append(columns, role+": "+report.Printable(name))
		}
	}
	if len(columns) > 0 {
		row("columns", "{%s}", strings.Join(columns, ", "))
	}
	if s.Span == nil {
		row("span", "no times; demand.rate sets the pace")
	} else {
		row("span", "%v", *s.Span)
	}
	row("requests", "%d", s.Requests)
	if s.Clients > 0 {
		row("clients", "%d", s.Clients)
	}
	row("distinct objects", "%d", s.Objects)
	bytes := unit.Bytes(min(s.Bytes, float64(unit.MaxBytes)))
	switch s.Sizeless {
	case 0:
		row("distinct bytes", "%v", bytes)
		row("best hit ratio", "%.1f%% of requests, %.1f%% of bytes", 100*s.BestHitRatio, 100**s.BestByteHitRatio)
	case s.Objects:
		row("distinct bytes", "no sizes; catalog.size gives them")
	default:
		row("distinct bytes", "%v, and %d objects without a size", bytes, s.Sizeless)
	}
	if s.Sizeless > 0 {
		row("best hit ratio", "%.1f%% of requests", 100*s.BestHitRatio)
	}
	if s.Zipf == nil {
		row("zipf", "no fit: fewer than %d objects are asked for %d times", workload.FitObjects, workload.FitRequests)
	} else {
		row("zipf", "%.2f, fitted to the %d objects that are asked for %d times or more", *s.Zipf, s.ZipfObjects, workload.FitRequests)
	}
	return table.Flush()
}
