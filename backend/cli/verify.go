package cli

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"surety/backend/diag"
	"surety/backend/evidence"
	"surety/backend/evidence/verify"
	"surety/backend/textfile"
)

func init() { register(newVerifyCommand) }

func newVerifyCommand(host *Host) *cobra.Command {
	var options verify.Options
	var asJSON bool
	command := &cobra.Command{
		Use:   "verify PACK.zip",
		Short: "Check an evidence pack again, from its own contents",
		Long: `Checks the manifests and the signature, then redoes the work: the constraints on
the closed loop, the reference, the code, the suite's completeness, the logs,
the verdict and the reports. It needs no workspace, network or compiler, and
executes nothing from the pack. It says what it did not redo.

Exit status: 0 for an intact pack of a passed run; 1 for an altered pack or a
failed run; 2 for an archive that is refused; 3 for an inconclusive or outdated
run, or a check that could not be finished.`,
		Example: `  surety verify workcell.zip
  surety verify workcell.zip --signers allowed_signers --rerun
  surety verify workcell.zip --prism /opt/prism/bin/prism`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) (err error) {
			if err := refuseEmpty(command, "prism"); err != nil {
				return err
			}
			if command.Flags().Changed("signers") {
				if options.Signers, err = textfile.Read(options.SignersFile); err != nil {
					return err
				}
			}
			report, err := verifyFile(command, host, args[0], options)
			if err != nil {
				return err
			}
			if !asJSON {
				printVerification(host.Stdout, report)
			} else if err := printJSON(host.Stdout, report); err != nil {
				return err
			}
			return exitFor(report.Verdict)
		},
	}
	flags := command.Flags()
	flags.StringVar(&options.SignersFile, "signers", "", "require a signature by one of the allowed signers in `FILE`, as ssh-keygen lists them")
	flags.BoolVar(&options.Rerun, "rerun", false, "also build and run the code, generated anew; needs the targets' tools")
	flags.StringVar(&options.PRISM, "prism", "", "also have PRISM, at this `PATH`, check the constraints and objectives on the closed loop")
	flags.BoolVar(&asJSON, "json", false, "print the outcome as JSON")
	return command
}

func verifyFile(command *cobra.Command, host *Host, path string, options verify.Options) (*verify.Report, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, textfile.Unreadable(path, err)
	}
	if !info.Mode().IsRegular() {
		return nil, diag.Errorf(diag.Span{File: path}, "this is not a file").WithHint("name the pack's zip")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, textfile.Unreadable(path, err)
	}
	defer file.Close()
	pack, err := evidence.Open(file, info.Size())
	if problems := diag.From(err); problems != nil {
		problems[0].Span.File = path
		return nil, problems
	} else if err != nil {
		return nil, err
	}
	ctx, erase := showProgress(command.Context(), host.Stderr)
	defer erase()
	report, err := verify.Pack(ctx, pack, options)
	if err != nil && diag.From(err) == nil {
		err = exitWith(ExitInconclusive, fmt.Errorf("the pack was not checked: %w", err))
	}
	return report, err
}

func printVerification(w io.Writer, report *verify.Report) {
	if report.Project != "" {
		fmt.Fprintf(w, "Project: %s\n", report.Project)
	}
	fmt.Fprintf(w, "Digest:  %s\n\n", report.Digest)
	for _, check := range report.Checks {
		// "passed" beside "Verdict" would read as the run's own.
		state := map[verify.State]string{verify.Passed: "ok", verify.Failed: "WRONG"}[check.State]
		if state == "" {
			state = string(check.State)
		}
		fmt.Fprintf(w, "%-11s %-13s %s\n", check.Title, state, check.Summary)
		for _, finding := range check.Findings {
			fmt.Fprintf(w, "%-25s %s\n", "", finding)
		}
	}
	if len(report.NotRedone) > 0 {
		fmt.Fprintln(w, "\nNot redone:")
	}
	for _, item := range report.NotRedone {
		fmt.Fprintf(w, "  - %s\n", item)
	}
	if len(report.Concerns) > 0 {
		fmt.Fprintln(w)
		printConcerns(w, report.Concerns)
	}
	fmt.Fprintf(w, "\n%s\nVerdict: %s\n", report.Summary, report.Verdict)
}
