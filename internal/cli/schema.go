package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/policy"
)

func schemaCommand(registry policy.Registry) *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print a JSON Schema of scenarios, with which an editor completes and checks them",
		Long: "Print a JSON Schema of scenarios, with this program's schemes and parameters.\n" +
			"An editor that uses yaml-language-server finds it by the first line of what 'weir init' writes.",
		Example: "  weir schema > weir.schema.json",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			schema, err := vocabulary(registry).Schema()
			if err == nil {
				_, err = cmd.OutOrStdout().Write(schema)
			}
			return err
		},
	}
}

func vocabulary(registry policy.Registry) scenario.Vocabulary {
	v := scenario.Vocabulary{Registry: registry}
	for _, c := range report.Columns {
		v.Columns = append(v.Columns, scenario.Word{Text: c.Name, Doc: strings.ReplaceAll(c.Doc, "`", "")})
	}
	return v
}
