package cli

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"surety/backend/artefact"
	"surety/backend/audit"
	"surety/backend/diag"
	"surety/backend/fsm"
	"surety/backend/plan"
	"surety/backend/textfile"
)

func init() { register(auditCommand) }

func auditCommand(host *Host) *cobra.Command {
	var (
		extra           int
		asJSON, minimal bool
		names           []string
	)
	command := &cobra.Command{
		Use:   "audit MACHINE SUITE",
		Short: "Prove that a test suite is complete and its expected outputs are right",
		Long: `Checks a suite, as suite.jsonl or in fsmlib-cpp's format and from any tool, against a
reference.json or a Mealy machine file, by other means than the generators'. Where the
reference shows its state, each state must be tested on each of its own input classes.

Exit status: 0 if it proves that no faulty implementation with at most as many
states as the machine's file, plus --extra, passes the suite; 1 if an expected
output is wrong or such an implementation exists; 2 for bad input; 3 if it can
show neither.`,
		Example: `  surety audit results/reference.json results/suite.jsonl
  surety audit machine.dot suite.jsonl --extra 1 --json`,
		Args: cobra.ExactArgs(2),
		RunE: func(command *cobra.Command, args []string) error {
			if extra < 0 || extra > math.MaxInt32/2 {
				return fmt.Errorf("--extra: the number of extra states cannot be %d; give 0, 1, 2 or so", extra)
			}
			machine, err := loadMachine(command.Context(), host, args[0], names)
			if err != nil {
				return err
			}
			bound, err := machine.Bound(command.Context(), plan.Options{Extra: extra, Minimal: minimal})
			if err != nil {
				return err
			}
			ctx, erase := showProgress(command.Context(), host.Stderr)
			result, err := audit.Suite(ctx, audit.Machine{Mealy: machine.Mealy, Reference: machine.Reference}, suiteFile(args[1], machine.Mealy),
				audit.SuiteOptions{MaxStates: bound.MaxStates})
			erase()
			if err != nil {
				return blameFile(args[1], err)
			}
			result.Summary = strings.TrimSpace(result.Summary + " " + bound.Lowered())
			if !asJSON {
				printSuiteAudit(host.Stdout, result)
			} else if err := printJSON(host.Stdout, result); err != nil {
				return err
			}
			return exitFor(result.Verdict)
		},
	}
	command.Flags().IntVar(&extra, "extra", 0, "how many more states than the machine the implementation may have")
	command.Flags().BoolVar(&asJSON, "json", false, "print the result as JSON")
	addMinimalFlag(command, &minimal)
	addNamesFlag(command, &names)
	return command
}

// suiteFile streams a suite in either format.
func suiteFile(path string, plain *artefact.Mealy) artefact.Tests {
	return func(yield func(artefact.Test, error) bool) {
		file, err := textfile.Opener(path)()
		if err != nil {
			yield(artefact.Test{}, err)
			return
		}
		defer file.Close()
		// The file is opened once, as it may be a pipe.
		text := bufio.NewReader(file)
		open := func() (io.ReadCloser, error) { return io.NopCloser(text), nil }
		if start, _ := text.Peek(text.Size()); bytes.HasPrefix(bytes.TrimSpace(start), []byte("(")) {
			fsm.ReadSuite(path, open, plain)(yield)
		} else {
			artefact.ReadSuite(path, open)(yield)
		}
	}
}

// blameFile places a diagnostic that names no file.
func blameFile(path string, err error) error {
	list := diag.From(err)
	if len(list) != 1 || list[0].Span.File != "" {
		return err
	}
	list[0].Span.File = path
	return list
}

func printSuiteAudit(w io.Writer, result artefact.Audit) {
	fmt.Fprintf(w, "%s: %s\n", result.Verdict, result.Summary)
	for _, finding := range result.Findings {
		fmt.Fprintln(w, "  "+finding)
	}
}
