package cli

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"surety/backend/target"
)

func init() { register(doctorCommand) }

func doctorCommand(host *Host) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "doctor",
		Short: "List the compilers and simulators that are found, and how to install the rest",
		Long: `Lists the tools of each target with their versions, and under "analysis" those of
the hypothesis check and of mutation testing. CXX names the C++ compiler.
The exit status is 0 even if tools are missing; scripts read "ready" from --json.`,
		Example: "  surety doctor\n  surety doctor --json",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			report := target.Doctor(command.Context())
			if err := command.Context().Err(); err != nil {
				return err
			}
			if asJSON {
				return printJSON(host.Stdout, report)
			}
			return printDoctorReport(host.Stdout, report)
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

func printDoctorReport(w io.Writer, report target.Report) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "TARGET\tTOOL\tSTATUS\tVERSION")
	for _, readiness := range report.Targets {
		name := readiness.Name
		for _, tool := range readiness.Tools {
			status, detail := "found", tool.Version
			if !tool.Found {
				status, detail = "missing", tool.Problem
			}
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", name, tool.Name, status, detail)
			name = ""
		}
	}
	fmt.Fprintf(table, "\nThe hypothesis check and mutation testing need the tools of %q.\n", target.Analysis)
	if report.Ready {
		fmt.Fprintln(table, "Nothing is missing.")
	} else {
		fmt.Fprintf(table, "What lacks a tool is inconclusive. On Debian or Ubuntu, install the rest with:\n  %s\n", report.Install)
	}
	return table.Flush()
}
