package cli

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"surety/backend/artefact"
	"surety/backend/fsm"
)

func init() { register(newSuiteCommand) }

func newSuiteCommand(host *Host) *cobra.Command {
	var flags suiteFlags
	var out, format, dot string
	var asJSON bool
	command := &cobra.Command{
		Use:   "suite MACHINE [--out FILE]",
		Short: "Derive a complete test suite from a reference or a Mealy machine",
		Long: `Derives a suite that fails every implementation that differs from the machine
and has at most as many states as the machine's file, plus --extra. With --minimal,
states that behave alike count once.`,
		Example: `  surety suite results/reference.json --out suite.jsonl
  surety suite machine.dot --method spyh --extra 1 --format fsmlib --out suite.txt`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			write, known := map[string]func(io.Writer, artefact.Tests) error{"jsonl": artefact.WriteSuite, "fsmlib": fsm.WriteSuite}[format]
			if !known {
				return errors.New("--format must be jsonl or fsmlib")
			}
			ctx := command.Context()
			machine, suite, err := flags.plan(ctx, host, args[0], out, dot)
			if err != nil {
				return err
			}
			if dot != "" && machine.ByState() {
				return errors.New("--dot needs input classes that all states share, and this reference has classes of its own in each state")
			}
			if err := writeWhole(host, out, func(w io.Writer) error { return write(w, artefact.UntilDone(ctx, suite.Stream())) }); err != nil {
				return err
			}
			if dot != "" {
				if err := writeWhole(host, dot, func(w io.Writer) error { return fsm.WriteDOT(w, machine.Abstraction()) }); err != nil {
					return err
				}
			}
			switch {
			case out == "-":
				if lowered := suite.Lowered(); lowered != "" {
					fmt.Fprintln(host.Stderr, lowered)
				}
			case asJSON:
				return printJSON(host.Stdout, suite.Summary)
			default:
				fmt.Fprintf(host.Stdout, "%s\nWrote %d input symbols to %s.\n", suite.Summary, suite.Symbols, out)
			}
			return nil
		},
	}
	flags.addTo(command)
	command.Flags().StringVar(&out, "out", "-", "the `FILE` to write, or - for standard output")
	command.Flags().StringVar(&format, "format", "jsonl", "the suite's format: jsonl, or fsmlib for that of fsmlib-cpp")
	command.Flags().StringVar(&dot, "dot", "", "also write the machine, over its input classes, to this DOT `FILE`")
	command.Flags().BoolVar(&asJSON, "json", false, "print the suite's size as JSON")
	return command
}
