package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"surety/backend/artefact"
	"surety/backend/harness"
	"surety/backend/pipeline"
	"surety/backend/plan"
	"surety/backend/process"
)

func init() { register(newTestCommand) }

func newTestCommand(host *Host) *cobra.Command {
	var flags suiteFlags
	var config harness.Config
	var exec, junit, log string
	var asJSON, probes bool
	command := &cobra.Command{
		Use:   "test MACHINE --exec COMMAND",
		Short: "Test your own implementation against a reference or a Mealy machine",
		Long: `Runs a complete suite on any program that speaks the line protocol: it answers
"reset" with "ok", and "step INPUT" with the output. The suite and the raw log
are audited before the verdict is given.

A cyclic reference is tested through its scans. The suite is complete only if
its variables unfold to a small machine; else a program that passes every test
is inconclusive.`,
		Example: `  surety test machine.dot --exec "python3 adapter.py" --extra 1 --junit junit.xml`,
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if err := removeEarlier(append([]string{args[0]}, flags.names...), junit); err != nil {
				return err
			}
			if strings.TrimSpace(exec) == "" {
				return fmt.Errorf("--exec is empty; give the command that starts your implementation")
			}
			if config.Silence < 0 {
				return fmt.Errorf("--timeout must be a time such as 30s, not %v", config.Silence)
			}
			flags.scansOnly = !probes
			machine, suite, err := flags.plan(command.Context(), host, args[0], junit, log)
			if err != nil {
				return err
			}
			config.Command = process.Command{Shell: exec}
			var trial *pipeline.Trial
			try := func(log io.Writer) (err error) {
				ctx, erase := showProgress(command.Context(), host.Stderr)
				defer erase()
				config.Log = log
				trial, err = pipeline.Try(ctx, machine, suite, config)
				return err
			}
			if log == "" {
				err = try(nil)
			} else {
				err = writeWhole(host, log, try)
			}
			if err != nil {
				return err
			}
			if junit != "" {
				if err := writeWhole(host, junit, func(w io.Writer) error {
					return harness.WriteJUnit(w, harness.JUnitSuite{Name: junitName(args[0], suite.Summary), Tests: suite.Stream(), Result: trial.Run, Problems: trial.JUnitProblems()})
				}); err != nil {
					return err
				}
			}
			if asJSON {
				err = printJSON(host.Stdout, trial)
			} else {
				printTrial(host.Stdout, trial, pipeline.DescribeCounterexample(machine, trial.Counterexample))
			}
			if err != nil {
				return err
			}
			return exitFor(trial.Verdict)
		},
	}
	flags.addTo(command)
	command.Flags().StringVar(&exec, "exec", "", "the shell `COMMAND` that starts the implementation")
	command.Flags().StringVar(&junit, "junit", "", "write the verdicts to this `FILE` as JUnit XML")
	command.Flags().StringVar(&log, "log", "", "write the raw log to this `FILE`")
	command.Flags().DurationVar(&config.Silence, "timeout", harness.DefaultSilence, "the longest wait for an answer")
	command.Flags().BoolVar(&asJSON, "json", false, "print the result as JSON")
	command.Flags().BoolVar(&probes, "probes", false, "for a cyclic reference: the program also answers probes and shows its risk state, as generated harnesses do")
	cobra.CheckErr(command.MarkFlagRequired("exec"))
	return command
}

// junitName carries a lowered bound, as a CI server shows little else of a green file.
func junitName(path string, summary plan.Summary) string {
	if summary.LoweredFrom == 0 {
		return filepath.Base(path)
	}
	return fmt.Sprintf("%s (bound lowered from %d to %d states by minimising)", filepath.Base(path), summary.LoweredFrom, summary.MaxStates)
}

// removeEarlier keeps the green JUnit file of an earlier test from standing for
// one that is refused. Any other file is left until there is something to replace it.
func removeEarlier(inputs []string, junit string) error {
	if err := refuseOverwriting(inputs, junit); err != nil {
		return err
	}
	if info, err := os.Stat(junit); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(junit)
	if err != nil {
		return nil
	}
	start, _ := io.ReadAll(io.LimitReader(file, 256)) // What cannot be read is no JUnit file.
	if file.Close(); !bytes.Contains(start, []byte("<testsuite")) {
		return nil
	}
	if target, err := filepath.EvalSymlinks(junit); err == nil {
		junit = target
	}
	return os.Remove(junit)
}

func printTrial(w io.Writer, trial *pipeline.Trial, counterexample string) {
	fmt.Fprintf(w, "%s\n%s\n%s", trial.Suite, trial.Run.Message, counterexample)
	if stderr := strings.TrimSpace(trial.Run.Stderr); stderr != "" && trial.Verdict != artefact.Pass {
		fmt.Fprintf(w, "Its standard error ended with:\n%s\n", indented(stderr))
	}
	for _, audit := range trial.Audits {
		fmt.Fprintf(w, "Audit %s: %s. %s\n", audit.ID, audit.Verdict, audit.Summary)
		for _, finding := range audit.Findings {
			fmt.Fprintln(w, indented(finding))
		}
	}
	fmt.Fprintf(w, "\nVerdict: %s\n", trial.Verdict)
}
