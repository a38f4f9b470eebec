package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/policy"
)

// A section is one part of the listing.
type section struct {
	name, heading string
	items         func() []listItem
}

// listItem is a preset, a policy, a topology or a study.
type listItem struct {
	Name       string `json:"name"`
	Doc        string `json:"doc"`
	UsesOracle bool   `json:"uses_oracle,omitempty"`

	Family     string            `json:"family,omitempty"`
	Forwarding string            `json:"forwarding,omitempty"`
	Caching    string            `json:"caching,omitempty"`
	Congestion string            `json:"congestion,omitempty"`
	Settings   map[string]string `json:"settings,omitempty"`

	Parameters  []listParameter `json:"parameters,omitempty"`
	Experiments []string        `json:"experiments,omitempty"`
}

type listParameter struct {
	Name    string `json:"name"`
	Default string `json:"default"`
	Doc     string `json:"doc"`
}

func sections(r policy.Registry) []section {
	return []section{
		{"presets", "Presets", func() []listItem { return listPresets(r) }},
		{"forwarding", "Forwarding policies", func() []listItem { return listPolicies(r.Forwarding) }},
		{"caching", "Caching policies", func() []listItem { return listPolicies(r.Caching) }},
		{"congestion", "Congestion controllers", func() []listItem { return listPolicies(r.Congestion) }},
		{"topologies", "Topologies", listTopologies},
		{"studies", "Studies", listStudies},
	}
}

func listCommand(registry policy.Registry) *cobra.Command {
	all := sections(registry)
	var names []string
	for _, s := range all {
		names = append(names, s.name)
	}
	var asJSON bool
	cmd := &cobra.Command{
		Use:       "list [" + strings.Join(names, "|") + "]...",
		Short:     "List the presets, the policies with their parameters, the topologies and the studies",
		ValidArgs: names,
		RunE: func(cmd *cobra.Command, chosen []string) error {
			for _, name := range chosen {
				if !slices.Contains(names, name) {
					return badInput("there is no list of %q; choose from %s", name, strings.Join(names, ", "))
				}
			}
			shown := slices.DeleteFunc(slices.Clone(all), func(s section) bool { return len(chosen) > 0 && !slices.Contains(chosen, s.name) })
			if asJSON {
				return writeListJSON(cmd.OutOrStdout(), shown)
			}
			return writeList(cmd.OutOrStdout(), shown)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON: an object with a list for each section")
	return cmd
}

func writeListJSON(w io.Writer, shown []section) error {
	lists := map[string][]listItem{}
	for _, s := range shown {
		lists[s.name] = s.items()
	}
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	return out.Encode(lists)
}

func writeList(out io.Writer, shown []section) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	var gap, footnote string
	for _, s := range shown {
		var previous string
		for _, item := range s.items() {
			if heading := strings.TrimSuffix(s.heading+": "+item.Family, ": "); heading != previous {
				fmt.Fprintf(w, "%s%s\n", gap, heading)
				gap, previous = "\n", heading
			}
			if item.write(w); item.UsesOracle {
				footnote = "\n" + report.OracleFootnote + "\n"
			}
		}
	}
	fmt.Fprint(w, footnote)
	return w.Flush()
}

func (l listItem) write(w io.Writer) {
	fmt.Fprintf(w, "  %s%s\t%s\n", l.Name, report.OracleMark(l.UsesOracle), l.Doc)
	if l.Forwarding != "" {
		parts := []string{"forwarding: " + l.Forwarding, "caching: " + l.Caching}
		if l.Congestion != "none" {
			parts = append(parts, "congestion: "+l.Congestion)
		}
		for _, name := range slices.Sorted(maps.Keys(l.Settings)) {
			parts = append(parts, name+": "+l.Settings[name])
		}
		fmt.Fprintf(w, "\t  {%s}\n", strings.Join(parts, ", "))
	}
	for _, p := range l.Parameters {
		fmt.Fprintf(w, "\t  %s (default %s): %s\n", p.Name, cmp.Or(p.Default, "unset"), p.Doc)
	}
	if len(l.Experiments) > 0 {
		fmt.Fprintf(w, "\t  experiments: %s\n", strings.Join(l.Experiments, ", "))
	}
}

// listPresets keeps each family together, in the order of their first members.
func listPresets(r policy.Registry) (items []listItem) {
	var families []string
	for _, p := range r.Presets {
		l := listItem{
			Name: p.Name, Doc: p.Doc, Family: cmp.Or(p.Family, "Others"), Settings: p.Settings,
			Forwarding: cmp.Or(p.Forwarding, "shortest"), Caching: cmp.Or(p.Caching, "none"), Congestion: cmp.Or(p.Congestion, "none"),
		}
		l.UsesOracle = usesOracle(r.Forwarding, l.Forwarding) || usesOracle(r.Caching, l.Caching) || usesOracle(r.Congestion, l.Congestion)
		items, families = append(items, l), append(families, l.Family)
	}
	slices.SortStableFunc(items, func(a, b listItem) int { return slices.Index(families, a.Family) - slices.Index(families, b.Family) })
	return items
}

func usesOracle[P any](known []policy.Definition[P], name string) bool {
	return slices.ContainsFunc(known, func(d policy.Definition[P]) bool { return d.UsesOracle && strings.EqualFold(d.Name, name) })
}

func listPolicies[P any](definitions []policy.Definition[P]) (items []listItem) {
	for _, d := range definitions {
		l := listItem{Name: d.Name, Doc: d.Doc, UsesOracle: d.UsesOracle}
		for _, parameter := range d.Params {
			name, byDefault, doc := parameter.Describe()
			l.Parameters = append(l.Parameters, listParameter{name, byDefault, doc})
		}
		items = append(items, l)
	}
	return items
}

func listTopologies() (items []listItem) {
	for _, entry := range topology.List() {
		items = append(items, listItem{Name: entry.Name, Doc: entry.Doc})
	}
	return items
}
