package cli

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"surety/backend/fsm"
	"surety/backend/plan"
	"surety/backend/suite"
	"surety/backend/words"
)

// suiteFlags are shared by the commands that derive a suite from a machine.
type suiteFlags struct {
	options plan.Options
	names   []string
	// scansOnly asks for the suite of an implementation that is not generated.
	scansOnly bool
}

func (f *suiteFlags) addTo(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.options.Method, "method", "h", "the test method: w, wp, hsi, h or spyh")
	flags.IntVar(&f.options.Extra, "extra", 0, "how many more states than the machine the implementation may have")
	flags.BoolVar(&f.options.NoBoundary, "no-boundary", false, "leave out the boundary tests of a symbolic reference")
	flags.Float64Var(&f.options.MaxSymbols, "max-symbols", 0, "raise the limit on the estimated number of input symbols")
	addMinimalFlag(command, &f.options.Minimal)
	addNamesFlag(command, &f.names)
}

func addMinimalFlag(command *cobra.Command, minimal *bool) {
	command.Flags().BoolVar(minimal, "minimal", false, "count the machine's states after minimising, as fsmlib-cpp does; this lowers the bound")
}

func addNamesFlag(command *cobra.Command, names *[]string) {
	command.Flags().StringSliceVar(names, "names", nil, "the name files of a numeric .fsm machine, as `INPUTS,OUTPUTS[,STATES]`")
}

// loadMachine reads a reference or a Mealy machine and prints its warnings.
func loadMachine(ctx context.Context, host *Host, path string, names []string) (machine *plan.Machine, err error) {
	switch len(names) {
	case 0:
		machine, err = plan.Load(ctx, path)
	case 2, 3:
		machine, err = loadNamedMachine(path, append(names, ""))
	default:
		err = errors.New("--names takes two or three files: INPUTS,OUTPUTS[,STATES]")
	}
	if err != nil {
		return nil, err
	}
	for _, warning := range machine.Warnings {
		fmt.Fprintln(host.Stderr, warning.Error())
	}
	return machine, nil
}

func loadNamedMachine(path string, names []string) (*plan.Machine, error) {
	mealy, warnings, err := fsm.ReadNamed(path, fsm.NameFiles{Inputs: names[0], Outputs: names[1], States: names[2]})
	if err != nil {
		return nil, err
	}
	return plan.FromMealy(mealy, warnings), nil
}

// plan derives the suite for a command that will write the outputs.
func (f *suiteFlags) plan(ctx context.Context, host *Host, path string, outputs ...string) (*plan.Machine, *plan.Plan, error) {
	if limit := f.options.MaxSymbols; limit < 0 || math.IsNaN(limit) {
		return nil, nil, fmt.Errorf("--max-symbols must be a positive number, not %v", limit)
	}
	if err := refuseOverwriting(append([]string{path}, f.names...), outputs...); err != nil {
		return nil, nil, err
	}
	machine, err := loadMachine(ctx, host, path, f.names)
	if err != nil {
		return nil, nil, err
	}
	ctx, erase := showProgress(ctx, host.Stderr)
	defer erase()
	if f.scansOnly {
		if machine, err = machine.ForScans(ctx); err != nil {
			return nil, nil, err
		}
	}
	planned, err := plan.New(ctx, machine, f.options)
	if errors.As(err, new(*suite.TooLargeError)) && !f.options.Minimal {
		minimal := f.options
		minimal.Minimal = true
		if bound, _ := machine.Bound(ctx, minimal); bound.LoweredFrom > 0 {
			err = fmt.Errorf("%w\n  hint: --minimal lowers the bound from %d to %s", err, bound.LoweredFrom, words.Count(bound.MaxStates, "state"))
		}
	}
	return machine, planned, err
}
