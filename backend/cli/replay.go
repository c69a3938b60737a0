package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"surety/backend/artefact"
	"surety/backend/browse"
	"surety/backend/diag"
	"surety/backend/pipeline"
	"surety/backend/replay"
	"surety/backend/runfiles"
	"surety/backend/target"
	"surety/backend/trace"
	"surety/backend/words"
)

func init() { register(replayCommand) }

func replayCommand(host *Host) *cobra.Command {
	var name string
	command := &cobra.Command{
		Use:   "replay RUN TRACE.csv",
		Short: "Feed a recorded trace to a run's compiled code",
		Long: `Makes one scan, or one step, for each row of the trace, whose header names the
monitored variables. Prints CSV with every controlled variable and fault, where an
empty cell is no command. Outputs that the trace has recorded are compared.

RUN is a folder that surety run --out wrote. This builds and runs the code in it,
so use it only on folders that you trust. The trace - is standard input.

Exit status: 0 if no recorded output differs, 1 if one does, 2 for bad input,
3 if the code cannot be built or gives no answer.`,
		Example: `  surety replay results shift.csv > outputs.csv
  surety replay results shift.csv --target icarus`,
		Args: cobra.ExactArgs(2),
		RunE: func(command *cobra.Command, args []string) error {
			source, file := command.InOrStdin(), "(standard input)"
			if args[1] != "-" {
				opened, err := os.Open(args[1])
				if err != nil {
					return err
				}
				defer opened.Close()
				source, file = opened, args[1]
			}
			return replayTrace(command.Context(), host, args[0], name, source, file)
		},
	}
	command.Flags().StringVar(&name, "target", "", "one of "+strings.Join(target.Names, ", ")+" (default: the run's first target)")
	return command
}

func replayTrace(ctx context.Context, host *Host, dir, name string, source io.Reader, file string) error {
	run, controller, err := openForReplay(dir)
	if err != nil {
		return err
	}
	if name == "" {
		candidates := append(slices.Clone(run.Result.Options.Targets), target.Names...)
		name = candidates[slices.IndexFunc(candidates, func(name string) bool { return slices.Contains(target.Names, name) })]
	} else if _, err := target.Language(name); err != nil {
		return err
	}
	rows, err := trace.NewReader(source, file, controller.Inputs, trace.OutputsOf(controller.Outputs))
	if err != nil {
		return err
	}
	files, err := browse.CodeFiles(run.Files, run.Result)
	if err != nil {
		return err
	}
	watched, erase := showProgress(ctx, host.Stderr)
	built, fresh, err := replay.Build(watched, name, controller, files)
	erase()
	if err != nil {
		return exitWith(ExitInconclusive, err)
	}
	if fresh {
		fmt.Fprintf(host.Stderr, "This run has no code for %s. It was generated now, and the run has not tested it.\n", name)
	}
	summary, err := replay.Run(ctx, built, controller, rows, host.Stdout)
	if _, silent := errors.AsType[*replay.CodeError](err); silent {
		return exitWith(ExitInconclusive, err)
	} else if err != nil {
		return err
	}
	describeReplay(host.Stderr, name, rows, summary)
	if summary.Differing > 0 {
		return exitFor(artefact.Fail)
	}
	return nil
}

func openForReplay(dir string) (*runfiles.Run, *artefact.Controller, error) {
	files := os.DirFS(dir)
	if _, err := fs.Stat(files, pipeline.ResultFile); err != nil {
		return nil, nil, diag.Errorf(diag.At(dir, 0), "this is no folder with a %s", pipeline.ResultFile).
			WithHint("name the folder that surety run --out wrote, and then the trace")
	}
	run, err := runfiles.Open(files)
	if err != nil {
		return nil, nil, err
	}
	if !run.Has(pipeline.ControllerFile) {
		return nil, nil, diag.Errorf(diag.At(dir, 0), "this run ended before it had a supervisor").WithHint("mend what it reports, and run it again")
	}
	controller, err := pipeline.ReadJSON[artefact.Controller](files, pipeline.ControllerFile)
	return run, &controller, err
}

// describeReplay says what was compared, so that a misspelt heading cannot pass for agreement.
func describeReplay(w io.Writer, name string, rows *trace.Reader, summary replay.Summary) {
	var recorded, ignored []string
	for _, v := range rows.Recorded {
		recorded = append(recorded, v.Name)
	}
	for _, heading := range rows.Ignored {
		ignored = append(ignored, fmt.Sprintf("%.40q", heading))
	}
	for _, difference := range summary.Differences {
		fmt.Fprintln(w, difference)
	}
	fmt.Fprintf(w, "Replayed %s on %s. ", words.Count(summary.Rows, "row"), name)
	switch {
	case recorded == nil:
		fmt.Fprint(w, "The trace records no output, so nothing was compared.")
	case summary.Differing == 0:
		fmt.Fprintf(w, "Every recorded value of %s agrees.", words.List(recorded))
	default:
		fmt.Fprintf(w, "The recorded outputs differ in %s.", words.Count(summary.Differing, "row"))
	}
	if ignored != nil {
		fmt.Fprintf(w, " Not read: %s.", words.List(ignored))
	}
	fmt.Fprintln(w)
}
