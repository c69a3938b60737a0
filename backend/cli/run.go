package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"surety/backend/artefact"
	"surety/backend/ide"
	"surety/backend/pipeline"
	"surety/backend/progress"
	"surety/backend/project"
	"surety/backend/store"
	"surety/backend/target"
)

func init() { register(newRunCommand) }

func newRunCommand(host *Host) *cobra.Command {
	var flags runFlags
	var out string
	command := &cobra.Command{
		Use:   "run PROJECT --out DIR",
		Short: "Run the whole pipeline, from the world model to the verdict",
		Long: `Synthesises a policy, abstracts the reference, generates the code and a complete
suite, runs it on each target, and audits all that. PROJECT is a folder with a
surety.toml, a .toml file, or example:NAME. It is read, never written.`,
		Example: `  surety run example:workcell --out results
  surety run my-cell --const alarm=0.5 --policy p2 --target cpp,icarus,ghdl --out results`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			p, result, err := flags.run(command, host, args[0], out)
			if err != nil {
				return err
			}
			if !flags.asJSON && !result.Diagnostics.HasErrors() {
				fmt.Fprintf(host.Stdout, "The files are in %s.\n", out)
			}
			return exitForRun(p, result)
		},
	}
	flags.addTo(command)
	command.Flags().StringVar(&out, "out", "", "the folder `DIR` that takes the results")
	cobra.CheckErr(command.MarkFlagRequired("out"))
	return command
}

// runFlags are shared by the commands that run the pipeline.
type runFlags struct {
	options   pipeline.Options
	constants []string
	extra     int
	code      string
	asJSON    bool
}

func (f *runFlags) addTo(command *cobra.Command) {
	flags := command.Flags()
	flags.StringArrayVar(&f.constants, "const", nil, "give constants their values and pin design parameters, as `K=V,...`")
	flags.StringVar(&f.options.Policy, "policy", "", "the `ID` of a policy on the front (default: the best on the first objective)")
	flags.StringVar(&f.options.Reason, "reason", "", "why that policy was chosen, for the record")
	flags.StringSliceVar(&f.options.Targets, "target", nil, "the `LIST` of targets, or all: "+strings.Join(target.Names, ", ")+" (default: the project's, else cpp)")
	flags.StringVar(&f.options.Method, "method", "", "the test method: w, wp, hsi, h or spyh (default: the project's, else h)")
	flags.IntVar(&f.extra, "extra", 0, "how many more states than the reference an implementation may have")
	flags.BoolVar(&f.options.NoMutation, "no-mutation", false, "leave out mutation testing")
	flags.BoolVar(&f.options.NoHypothesis, "no-hypothesis", false, "leave out the analysis of the C++ source, which needs clang")
	flags.BoolVar(&f.options.NoWhatIf, "no-what-if", false, "leave out the sensor faults and the margins")
	flags.BoolVar(&f.options.RunCommands, "run-commands", false, "agree to run the commands that the project file names")
	flags.StringVar(&f.code, "code", "", "test the supervisor in `DIR`, an edited copy of a run's code folder, in place of the generated one")
	flags.BoolVar(&f.asJSON, "json", false, "print result.json in place of the summary")
}

func (f *runFlags) settle(command *cobra.Command) (options pipeline.Options, err error) {
	options = f.options
	if options.Constants, err = parseConstants(f.constants); err != nil {
		return options, err
	}
	if command.Flags().Changed("extra") {
		options.Extra = &f.extra
	}
	for i, name := range options.Targets {
		options.Targets[i] = strings.TrimSpace(name)
	}
	if slices.Equal(options.Targets, []string{"all"}) {
		options.Targets = target.Names
	}
	if f.code != "" {
		options.Code, err = readCode(f.code)
	}
	return options, err
}

// run runs the pipeline into dir, records it in the workspace and prints it.
func (f *runFlags) run(command *cobra.Command, host *Host, arg, dir string) (*project.Project, *pipeline.Result, error) {
	// Whatever goes wrong from here, an earlier run's pass must not be left to stand for this one.
	if err := f.clearOut(arg, dir); err != nil {
		return nil, nil, err
	}
	options, err := f.settle(command)
	if err != nil {
		return nil, nil, err
	}
	p, err := project.Load(arg)
	if err != nil {
		return nil, nil, err
	}
	for _, flag := range []string{"code", "const", "policy", "reason", "target"} {
		if p.Machine != "" && command.Flags().Changed(flag) {
			return nil, nil, fmt.Errorf("--%s would have no effect: the project starts from a machine, so it has no policy and no generated code", flag)
		}
	}
	workspace, err := openWorkspace(command)
	if err != nil {
		return nil, nil, err
	}
	defer workspace.Close()
	revision, err := ide.Import(workspace, arg, p.Files)
	if err != nil {
		return nil, nil, err
	}
	recorder, err := workspace.StartRun(revision, store.CommandLine, options)
	if err != nil {
		return nil, nil, err
	}
	report := host.Stdout
	if f.asJSON {
		report = host.Stderr
	}
	watch, erase := watchStages(command.Context(), report, host.Stderr)
	result, err := pipeline.RunRecorded(command.Context(), pipeline.Job{Project: p, Options: options, Dir: dir, Watch: watch}, recorder)
	erase()
	if errors.Is(err, pipeline.ErrFolderInUse) {
		return nil, nil, err
	} else if err != nil {
		return nil, nil, exitWith(ExitInconclusive, err)
	}
	warnOfUnreadCode(host.Stderr, options.Code, os.DirFS(dir), result)
	if f.asJSON {
		return p, result, printJSON(host.Stdout, result)
	}
	printResult(host, p, result)
	return p, result, nil
}

// clearOut removes an earlier run's files, but never this run's input.
func (f *runFlags) clearOut(arg, dir string) error {
	home := arg
	if info, err := os.Stat(arg); err == nil && !info.IsDir() {
		home = filepath.Dir(arg)
	}
	if isSameFile(dir, home) || isSameFile(filepath.Join(dir, pipeline.SourcesFolder), home) {
		return errors.New("--out would write into the project's own folder, which Surety never does; name another")
	}
	// A project that cannot be read is reported when it is loaded.
	inputs, _ := project.Paths(arg)
	if err := refuseOverwriting(inputs, pathsOfRun(dir)...); err != nil {
		return err
	}
	if isSameFile(filepath.Join(dir, pipeline.CodeFolder), f.code) {
		return pipeline.Clear(dir, pipeline.CodeFolder)
	}
	return pipeline.Clear(dir)
}

func exitForRun(p *project.Project, result *pipeline.Result) error {
	if err := result.Diagnostics.Err(); err != nil {
		return exitWith(ExitBadInput, p.Locate(err))
	}
	return exitFor(result.Verdict)
}

// watchStages prints a line for each stage as it ends, and progress on a terminal.
func watchStages(ctx context.Context, report, terminal io.Writer) (watch func(pipeline.Event), erase func()) {
	ctx, erase = showProgress(ctx, terminal)
	return func(event pipeline.Event) {
		info := pipeline.Stages[slices.IndexFunc(pipeline.Stages, func(s pipeline.StageInfo) bool { return s.ID == event.Stage })]
		switch {
		case event.Progress != nil:
			progress.Report(ctx, event.Progress.Activity, event.Progress.Done, event.Progress.Total)
		case event.State != pipeline.Running:
			erase()
			summary, _, _ := strings.Cut(event.Summary, "\n")
			fmt.Fprintf(report, "%-10s %-13s %s\n", info.Title, strings.ReplaceAll(string(event.State), "_", " "), summary)
		case event.Log == "" && event.Test == nil:
			progress.Report(ctx, info.Title, 0, 0)
		}
	}, erase
}

func printResult(host *Host, p *project.Project, result *pipeline.Result) {
	if result.Diagnostics.HasErrors() {
		return
	}
	if len(result.Diagnostics) > 0 {
		fmt.Fprintln(host.Stderr, p.Locate(result.Diagnostics))
	}
	w := host.Stdout
	if chosen := result.Policy; chosen != nil {
		fmt.Fprintf(w, "\nPolicy %s\n", chosen.ID)
		for _, name := range slices.Sorted(maps.Keys(chosen.Parameters)) {
			fmt.Fprintln(w, strings.TrimRight(fmt.Sprintf("  %-24s %v  %s", name, chosen.Parameters[name], chosen.Labels[name]), " "))
		}
		for _, objective := range result.Objectives {
			fmt.Fprintf(w, "  %-24s %s\n", objective.Name, chosen.Objectives[objective.Name])
		}
		for _, constraint := range result.Constraints {
			check := chosen.Constraints[constraint.ID]
			if fmt.Fprintf(w, "  %-24s %s", constraint.ID, check.Status); check.Value != nil {
				fmt.Fprintf(w, ": %s %s %s", *check.Value, check.Relation, check.Threshold)
			}
			fmt.Fprintln(w)
		}
	}
	for _, reason := range result.Reasons {
		fmt.Fprintf(w, "\n%s\n", reason)
	}
	fmt.Fprintf(w, "\nVerdict: %s\n", result.Verdict)
	if result.Verdict != artefact.Pass {
		printConcerns(w, result.Concerns)
		return
	}
	fmt.Fprintln(w, result.Summary)
	printConcerns(w, result.Concerns)
	fmt.Fprintln(w, "Not shown:")
	for _, claim := range result.NotShown {
		fmt.Fprintf(w, "  - %s\n", claim)
	}
}

func printConcerns(w io.Writer, concerns []pipeline.Concern) {
	if len(concerns) > 0 {
		fmt.Fprintln(w, "Concerns:")
	}
	for _, concern := range concerns {
		fmt.Fprintf(w, "  ! %s\n", concern.Text)
	}
}
