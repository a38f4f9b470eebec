package cli

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/figure"
	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/topology"
)

type inspector struct {
	spec    topology.Spec
	delayBy string
	out     []string
	json    bool
}

func topologyCommand() *cobra.Command {
	var i inspector
	cmd := &cobra.Command{
		Use:   "topology NAME-OR-FILE [FILE...]",
		Short: "Show what is read from a network's file, convert it, or draw it",
		Long: "Show a built-in network, a generator's or a file's, with all its parts and without a scenario's defaults.\n" +
			"Further files add what they say of the same network.\n" +
			"The flags for reading a file are the keys of a scenario's topology section. The formats are:\n  " + strings.Join(topology.Formats(), "\n  "),
		Example: "  weir topology Geant2012.graphml --delay-by distance --out geant.csv --out geant.pdf\n" +
			"  weir topology links.txt --columns a,b,capacity --units Gb/s --json",
		Args: cobra.MinimumNArgs(1),
		RunE: i.run,
	}
	flags := cmd.Flags()
	flags.BoolVar(&i.json, "json", false, "print JSON")
	flags.StringArrayVarP(&i.out, "out", "o", nil, "write a new `FILE`: .csv, .graphml, .svg or .pdf; may be repeated")
	flags.StringVar(&i.spec.Format, "format", "", "read the file as `FORMAT` (default: told from its content and name)")
	flags.StringVar(&i.spec.Encoding, "encoding", "", "the file's encoding, a `NAME` such as windows-1250")
	flags.StringSliceVar(&i.spec.Columns, "columns", nil, "`NAMES` for the columns of a list of links, such as a,b,weight; _ skips one")
	flags.StringSliceVar(&i.spec.Units, "units", nil, "`UNITS` of the file's bare numbers, such as Mb/s,ms,packets,percent,degrees")
	flags.StringSliceVar(&i.spec.Ignore, "ignore", nil, "`VALUES` not to take from the file: capacity, delay, buffer, weight or loss")
	flags.StringVar(&i.delayBy, "delay-by", "none", "with `distance`, links without a delay get that of light in fibre between their ends")
	return cmd
}

func (i *inspector) run(cmd *cobra.Command, args []string) error {
	delayBy, err := pick("--delay-by", i.delayBy, "distance", "none")
	if err != nil {
		return err
	} else if delayBy == "" {
		return badInput("--delay-by is empty; it must be distance or none")
	}
	i.spec.From, i.spec.More, i.spec.DelayByDistance = args[0], args[1:], delayBy == "distance"
	m, err := topology.Read(i.spec)
	if option, ok := errors.AsType[*topology.OptionError](err); ok {
		return badInput("%s: %s", asFlags("`"+option.Key+"`"), asFlags(err.Error()))
	} else if err != nil {
		return badInput("%s", asFlags(err.Error()))
	}
	for n, text := range m.Notes {
		m.Notes[n] = asFlags(text)
	}
	note(cmd, m.Notes...)
	if err := i.save(m); err != nil {
		return err
	}
	if !i.json {
		return m.Describe(cmd.OutOrStdout(), report.Printable)
	}
	out := json.NewEncoder(cmd.OutOrStdout())
	out.SetIndent("", "  ")
	out.SetEscapeHTML(false)
	return out.Encode(m.Summary())
}

// asFlags rewrites the advice `columns: [a, b]`, which is for a scenario, as --columns 'a,b'.
func asFlags(message string) string {
	key := regexp.MustCompile("`(format|encoding|columns|units|ignore|delay_by)(?:: \\[?([^`\\]]*)\\]?)?`")
	return key.ReplaceAllStringFunc(message, func(advice string) string {
		parts := key.FindStringSubmatch(advice)
		value := strings.ReplaceAll(parts[2], ", ", ",")
		if strings.Contains(value, " ") {
			value = "'" + value + "'"
		}
		return strings.TrimSpace("--" + strings.ReplaceAll(parts[1], "_", "-") + " " + value)
	})
}

// save writes no file unless all of them are new, and of a known kind.
func (i *inspector) save(m *topology.Map) error {
	contents := make([][]byte, len(i.out))
	for n, path := range i.out {
		if _, err := os.Lstat(path); err == nil {
			return badInput("--out: %s already exists; name another file, or remove it", path)
		}
		var err error
		if contents[n], err = render(m, path); err != nil {
			return err
		}
	}
	for n, path := range i.out {
		if err := create(path, contents[n]); err != nil {
			return err
		}
	}
	return nil
}

func render(m *topology.Map, path string) ([]byte, error) {
	kind := strings.ToLower(filepath.Ext(path))
	switch {
	case kind == ".csv":
		return m.CSV(), nil
	case kind == ".graphml":
		return m.GraphML(), nil
	case kind != ".svg" && kind != ".pdf":
		return nil, badInput("--out: %q must end in .csv, .graphml, .svg or .pdf", path)
	case len(m.Nodes) > figure.MaxNodes:
		return nil, badInput("--out: a drawing has at most %d nodes, and this network has %d; write it as .graphml for another program", figure.MaxNodes, len(m.Nodes))
	}
	drawing := figure.NewLayout(m.Outline()).Draw("", nil)
	if kind == ".svg" {
		return drawing.SVG(), nil
	}
	return drawing.PDF()
}
