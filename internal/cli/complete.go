package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/policy"
)

// addCompletion tells the scripts of 'weir completion' what may follow each command and flag.
func addCompletion(root *cobra.Command, registry policy.Registry) {
	v := vocabulary(registry)
	valuesOf := func(key string) cobra.CompletionFunc {
		return func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
			return lastOfList(v.Values(key), typed), cobra.ShellCompDirectiveNoFileComp
		}
	}
	flags := map[string]cobra.CompletionFunc{
		"set": completeSet(v), "only": completeExperiment, "on": cobra.FixedCompletions([]string{"local", "slurm"}, cobra.ShellCompDirectiveNoFileComp),
		"y": valuesOf("figures.y"), "x-scale": valuesOf("figures.x_scale"), "y-scale": valuesOf("figures.y_scale"),
		"schemes": valuesOf("figures.schemes"), "congestion": valuesOf("schemes.congestion"),
		"x": func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
			return starting(append(v.Keys(), v.Columns...), "", typed), cobra.ShellCompDirectiveNoFileComp
		},
	}
	for _, cmd := range root.Commands() {
		for name, complete := range flags {
			// The --set of get takes a controller's parameters, and no scenario's keys.
			if cmd.Flags().Lookup(name) != nil && (name != "set" || cmd.Name() != "get") {
				_ = cmd.RegisterFlagCompletionFunc(name, complete) // it fails only for a flag that has its own
			}
		}
		switch cmd.Name() {
		case "study":
			cmd.ValidArgsFunction = nameOrFile(listStudies)
		case "topology":
			cmd.ValidArgsFunction = nameOrFile(listTopologies)
		case "report":
			cmd.ValidArgsFunction = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
		}
	}
}

// starting offers the words that start with what is typed, each after a prefix.
func starting(words []scenario.Word, prefix, typed string) (offers []string) {
	for _, word := range words {
		if strings.HasPrefix(word.Text, typed) {
			offers = append(offers, strings.TrimSuffix(prefix+word.Text+"\t"+word.Doc, "\t"))
		}
	}
	return offers
}

// lastOfList completes the last item of a list such as "[vip, l".
func lastOfList(words []scenario.Word, typed string) []string {
	start := strings.LastIndexAny(typed, "=[, ") + 1
	offers := starting(words, typed[:start], typed[start:])
	if strings.ContainsAny(typed, "[,") { // cobra's script for bash matches such a text only if it has no description
		for i := range offers {
			offers[i], _, _ = strings.Cut(offers[i], "\t")
		}
	}
	return offers
}

func completeSet(v scenario.Vocabulary) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		const more = cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
		key, value, hasValue := strings.Cut(typed, "=")
		if hasValue {
			// An example with a space would be two arguments.
			words := slices.DeleteFunc(v.Values(key), func(w scenario.Word) bool { return strings.ContainsAny(w.Text, " (") })
			if strings.HasPrefix(value, "[") {
				return lastOfList(words, typed), more
			}
			return lastOfList(words, typed), cobra.ShellCompDirectiveDefault // files, if no word fits
		}
		rest := strings.TrimPrefix(key, "sweep.")
		// One part at a time, so that the first list is of the sections.
		keys := slices.DeleteFunc(v.Keys(), func(w scenario.Word) bool { return strings.Count(w.Text, ".") != strings.Count(rest, ".") })
		var words []scenario.Word
		for _, word := range keys {
			words = append(words, scenario.Word{Text: word.Text + "=", Doc: word.Doc})
			if word.Text == "sweep" || slices.ContainsFunc(v.Keys(), func(w scenario.Word) bool { return strings.HasPrefix(w.Text, word.Text+".") }) {
				words = append(words, scenario.Word{Text: word.Text + ".", Doc: "One of its keys."})
			}
		}
		return starting(words, strings.TrimSuffix(key, rest), rest), more
	}
}

func completeExperiment(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	var words []scenario.Word
	for _, study := range listStudies() {
		if slices.Contains(args, study.Name) {
			for _, name := range study.Experiments {
				words = append(words, scenario.Word{Text: name})
			}
		}
	}
	return lastOfList(words, typed), cobra.ShellCompDirectiveNoFileComp
}

// nameOrFile completes a first argument. The shell offers files if no name fits.
func nameOrFile(list func() []listItem) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		var words []scenario.Word
		for _, item := range list() {
			if len(args) == 0 && !strings.Contains(item.Name, "(") {
				words = append(words, scenario.Word{Text: item.Name, Doc: item.Doc})
			}
		}
		return starting(words, "", typed), cobra.ShellCompDirectiveDefault
	}
}
