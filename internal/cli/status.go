package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/unit"
)

func statusCommand() *cobra.Command {
	var node string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Show the hits, misses, queues and faces of a forwarder on this machine",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			uri, err := face.ParseURI(node)
			if err != nil {
				return badInput("--node: %w", err)
			}
			ctx, cancel := context.WithTimeout(cmd.Context(), 5*time.Second)
			defer cancel()
			status, err := fw.Ask(ctx, uri)
			if err != nil {
				return fmt.Errorf("no status from %s (%w); start a node with 'weir node', or name another with --node", uri, err)
			}
			if !asJSON {
				return showStatus(cmd.OutOrStdout(), &status)
			}
			encoder := json.NewEncoder(cmd.OutOrStdout())
			encoder.SetIndent("", "  ")
			return encoder.Encode(status)
		},
	}
	cmd.Flags().StringVar(&node, "node", scenario.NodeAddress, "ask the forwarder at `URI`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print every figure, as JSON")
	return cmd
}

func showStatus(out io.Writer, s *fw.Status) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "node\t%s, up %v\n", report.Printable(strings.TrimPrefix(s.Name+", "+s.Scheme, ", ")), time.Duration(s.Uptime)*time.Second)
	fmt.Fprintf(w, "requests\thits %d, misses %d\n", s.Hits, s.Misses)
	fmt.Fprintf(w, "Interests\treceived %d, from the cache %d, to applications %d, forwarded %d, aggregated %d, pending %d, expired %d\n",
		s.Interests, s.CacheHits, s.SourceHits, s.Forwarded, s.Aggregated, s.Pending, s.Expired)
	fmt.Fprintf(w, "Nacks sent\t%s\ndropped\t%s\n", byReason(s.Nacks), byReason(s.Dropped))
	fmt.Fprintf(w, "control\tInterests %d, messages %v, resyncs %d\n", s.ControlInterests, s.ControlWireBytes, s.Resyncs)
	fmt.Fprintf(w, "policies\tobjects %d, untracked %d, generation %d, failures %d\n", s.Objects, s.Untracked, s.Generations, s.Panics)

	fmt.Fprint(w, "\ntier\tused\tsize\tobjects\thits\tadmitted\tevicted\terrors\n")
	for j, t := range s.Tiers {
		space := func(amount int64) unit.Space { return unit.Space{Amount: amount, InObjects: t.Unit == "objects"} }
		medium := map[bool]string{false: "memory", true: "disk"}[t.Disk]
		fmt.Fprintf(w, "%d %s\t%v\t%v\t%d\t%d\t%d\t%d\t%d\n", j, medium, space(t.Used), space(t.Capacity), t.Objects, t.Hits, t.Admissions, t.Evictions, t.Errors)
	}
	fmt.Fprint(w, "\nface\tpeer\tstate\tqueued\tInterests in/out\tData in/out\tdrops\n")
	for _, f := range s.Faces {
		fmt.Fprintf(w, "%s\t%s\t%s\t%v\t%d/%d\t%d/%d\t%d\n", report.Printable(cmp.Or(f.Neighbor, fmt.Sprint(f.ID))), report.Printable(cmp.Or(f.Peer, "-")),
			faceState(f), f.Queued, f.InterestsIn, f.InterestsOut, f.DataIn, f.DataOut, f.Drops)
	}
	fmt.Fprint(w, "\nprefix\tfaces\n")
	for _, r := range s.Routes {
		var faces []string
		for _, id := range r.Faces {
			faces = append(faces, fmt.Sprint(id))
		}
		hops := listed(append(faces, r.Neighbors...))
		if r.Strategy != "" && r.Strategy != fw.Scheme {
			hops += " (" + report.Printable(string(r.Strategy)) + ")"
		}
		fmt.Fprintf(w, "%s\t%s\n", report.Printable(r.Prefix), hops)
	}
	return w.Flush()
}

func faceState(f fw.FaceStatus) string {
	switch {
	case !f.Up:
		return "down"
	case f.Linked:
		return "authenticated"
	case f.Local:
		return "local"
	}
	return "up"
}

func byReason(counts map[string]int64) string {
	var words []string
	for _, reason := range slices.Sorted(maps.Keys(counts)) {
		if counts[reason] > 0 {
			words = append(words, fmt.Sprintf("%s %d", reason, counts[reason]))
		}
	}
	return listed(words)
}

func listed(words []string) string {
	return report.Printable(cmp.Or(strings.Join(words, ", "), "none"))
}
