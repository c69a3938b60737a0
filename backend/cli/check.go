package cli

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"surety/backend/diag"
	"surety/backend/experiment"
	"surety/backend/markov"
	"surety/backend/pctl"
	"surety/backend/prism"
	"surety/backend/textfile"
)

func init() { register(checkCommand) }

type checkFlags struct {
	constants, properties []string
	asJSON, asCSV         bool
	maxStates             int
}

type checkReport struct {
	States      int           `json:"states"`
	Choices     int           `json:"choices"`
	Transitions int           `json:"transitions"`
	Results     []checkResult `json:"results"`
	Warnings    diag.List     `json:"warnings,omitempty"`
}

type checkResult struct {
	Property string `json:"property"`
	Name     string `json:"name,omitempty"`
	Value    any    `json:"value,omitempty"`
	// Bounds are guaranteed to enclose a number.
	Bounds []float64 `json:"bounds,omitempty"`
	// Error is set in place of Value if the property is refused or undecided.
	Error     string     `json:"error,omitempty"`
	Undecided bool       `json:"undecided,omitempty"`
	Path      *pctl.Path `json:"path,omitempty"`

	text string
}

func checkCommand(host *Host) *cobra.Command {
	var flags checkFlags
	command := &cobra.Command{
		Use:   "check MODEL [PROPS]",
		Short: "Check properties on a PRISM model",
		Long: `Builds the state space of a DTMC or an MDP in the PRISM language, and evaluates the
properties. Every number has a guaranteed relative error of 1e-6.

A constant may have a range, as FROM:TO or FROM:STEP:TO. Then every combination of
values is checked, in parallel, and has a row in a table.

Exit status: 0 if every property has an answer (false is an answer), 2 if the
model or a property is refused, 3 if a property is undecided.`,
		Example: `  surety check robot.prism robot.props --const N=4
  surety check robot.prism --property 'Pmax=? [ F "crash" ]' --json
  surety check robot.prism robot.props --const N=1:5,p=0.1:0.1:0.5 --csv`,
		Args: cobra.RangeArgs(1, 2),
		RunE: func(command *cobra.Command, args []string) error {
			input, err := readCheckInput(args, flags)
			if err != nil {
				return err
			}
			if flags.asCSV || experiment.IsSweep(input.constants) {
				return sweepModel(command.Context(), host, input, flags)
			}
			ctx, erase := showProgress(command.Context(), host.Stderr)
			report, err := checkModel(ctx, input, flags)
			erase()
			if err != nil {
				return err
			}
			for _, warning := range report.Warnings {
				fmt.Fprintln(host.Stderr, warning)
			}
			if !flags.asJSON {
				report.print(host.Stdout)
			} else if err := printJSON(host.Stdout, report); err != nil {
				return err
			}
			return report.exit()
		},
	}
	command.Flags().StringArrayVar(&flags.constants, "const", nil, "values or ranges of undefined constants, as `K=V,K=FROM:TO,K=FROM:STEP:TO`")
	command.Flags().StringArrayVarP(&flags.properties, "property", "p", nil, "check this `PROPERTY` in place of those in PROPS, whose labels, constants and names it may use; may be repeated")
	command.Flags().BoolVar(&flags.asJSON, "json", false, "print JSON")
	command.Flags().BoolVar(&flags.asCSV, "csv", false, "print CSV, with a row for each combination of constants")
	command.MarkFlagsMutuallyExclusive("json", "csv")
	command.Flags().IntVar(&flags.maxStates, "max-states", markov.DefaultMaxStates, "stop if the model has more than `N` states")
	return command
}

func checkModel(ctx context.Context, input *checkInput, flags checkFlags) (*checkReport, error) {
	source, err := prism.Resolve(input.model, input.constants)
	if err != nil {
		return nil, err
	}
	scope, err := source.Scope(input.definitions, input.constants)
	if err != nil {
		return nil, err
	}
	model, err := markov.Build(ctx, source, markov.Options{MaxStates: flags.maxStates})
	if err != nil {
		return nil, err
	}
	report := &checkReport{Warnings: source.Warnings, States: model.NumStates(), Choices: model.NumChoices(), Transitions: model.NumTransitions(), Results: []checkResult{}}
	checker := pctl.New(model, pctl.Options{})
	for _, property := range input.properties {
		result := checkResult{Property: property.Text, Name: property.Name}
		if err := result.fill(ctx, checker, scope, property); ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			result.refuse(err)
		}
		report.Results = append(report.Results, result)
	}
	return report, nil
}

type checkInput struct {
	model *prism.ModelFile
	// definitions is nil without a file of properties.
	definitions *prism.PropertyFile
	properties  []*prism.Property
	constants   map[string]string
}

func readCheckInput(files []string, flags checkFlags) (*checkInput, error) {
	if flags.maxStates < 1 {
		return nil, fmt.Errorf("--max-states must be 1 or more, not %d", flags.maxStates)
	}
	constants, err := parseConstants(flags.constants)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Read(files[0])
	if err != nil {
		return nil, err
	}
	input := &checkInput{constants: constants}
	if input.model, err = prism.ParseModel(files[0], text); err != nil {
		return nil, err
	}
	if input.definitions, input.properties, err = readCheckProperties(files[1:], flags.properties); err != nil {
		return nil, err
	}
	return input, prism.CheckConstants(constants, input.model, input.definitions)
}

// readCheckProperties leaves a syntax error in a property with that property,
// so that the others are still checked.
func readCheckProperties(files, inline []string) (file *prism.PropertyFile, properties []*prism.Property, err error) {
	if len(files) > 0 {
		text, err := textfile.Read(files[0])
		if err != nil {
			return nil, nil, err
		}
		if strings.TrimSpace(text) == "" && len(inline) == 0 {
			return nil, nil, diag.Errorf(diag.At(files[0], 0), "the file is empty, so nothing would be checked").
				WithHint("write a property in it, or leave it out to build the model only")
		}
		file, err = prism.ParseProperties(files[0], text)
		if len(file.OutsideProperties(err)) > 0 {
			return nil, nil, err
		}
		if len(inline) == 0 {
			return file, file.Properties, nil
		}
	}
	for _, text := range inline {
		property, err := prism.ParseProperty(text, diag.Span{File: "--property", Start: diag.Pos{Line: 1, Column: 1}})
		if err != nil {
			property = &prism.Property{Text: text, Err: err}
		}
		properties = append(properties, property)
	}
	return file, properties, nil
}

func (r *checkResult) fill(ctx context.Context, checker *pctl.Checker, scope *prism.Scope, property *prism.Property) error {
	if property.Err != nil {
		return property.Err
	}
	compiled, err := pctl.Compile(scope, property.Expr)
	if err != nil {
		return err
	}
	value, err := checker.Check(ctx, compiled)
	if err != nil {
		return err
	}
	r.answer(value)
	if value.Kind == pctl.KindBool && !value.Bool {
		r.Path, err = checker.Counterexample(ctx, compiled)
	}
	return err
}

func (r *checkResult) answer(value pctl.Value) {
	r.Value, r.text = value.Plain(), value.String()
	switch value.Kind {
	case pctl.KindUndecided:
		r.Value, r.Error, r.Undecided = nil, r.text, true
	case pctl.KindNumber:
		r.Bounds = []float64{value.Low, value.High}
	}
}

func (r *checkResult) refuse(err error) { r.Value, r.Error, r.text = nil, err.Error(), err.Error() }

func (r *checkReport) exit() error {
	refused, undecided := 0, 0
	for _, result := range r.Results {
		if result.Undecided {
			undecided++
		} else if result.Error != "" {
			refused++
		}
	}
	switch {
	case refused > 0:
		return exitWith(ExitBadInput, fmt.Errorf("refused: %d of %d properties", refused, len(r.Results)))
	case undecided > 0:
		return exitWith(ExitInconclusive, fmt.Errorf("undecided: %d of %d properties", undecided, len(r.Results)))
	}
	return nil
}

func (r *checkReport) print(w io.Writer) {
	fmt.Fprintf(w, "%d states, %d choices, %d transitions\n", r.States, r.Choices, r.Transitions)
	for _, result := range r.Results {
		title := result.Property
		if result.Name != "" {
			title = fmt.Sprintf("%q: %s", result.Name, title)
		}
		fmt.Fprintf(w, "\n%s\n%s\n", title, indented(result.text))
		if result.Path != nil {
			printCheckPath(w, result.Path)
		}
	}
}

// checkPathEnds is how many steps the text shows at each end of a long path.
const checkPathEnds = 20

func printCheckPath(w io.Writer, path *pctl.Path) {
	fmt.Fprintf(w, "  This path has probability %.6g. %s\n    %s\n", path.Probability, path.Note, path.Steps[0].Valuation)
	for i, step := range path.Steps[1:] {
		if hidden := len(path.Steps) - 1 - 2*checkPathEnds; i >= checkPathEnds && i < checkPathEnds+hidden {
			if i == checkPathEnds {
				fmt.Fprintf(w, "    ... %d more steps; --json lists them all\n", hidden)
			}
			continue
		}
		before := path.Steps[i]
		var changes []string
		earlier := strings.Split(before.Valuation, ", ")
		for v, assignment := range strings.Split(step.Valuation, ", ") {
			if assignment != earlier[v] {
				changes = append(changes, assignment)
			}
		}
		if changes == nil {
			changes = []string{"no change"}
		}
		fmt.Fprintf(w, "    [%s] %.6g: %s\n", before.Action, before.Probability, strings.Join(changes, ", "))
	}
}
