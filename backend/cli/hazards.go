package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"surety/backend/graph"
	"surety/backend/risk/hazards"
	"surety/backend/risk/yap"
	"surety/backend/words"
)

func init() { register(hazardsCommand) }

type hazardsFlags struct {
	options       hazards.Options
	activity, out string
	asJSON        bool
}

type hazardsReport struct {
	RiskStates int `json:"risk_states"`
	*hazards.Structure
	DeadEnds []int `json:"dead_ends"`
	// OtherActivities were not analysed. They have factors, and can follow the root.
	OtherActivities []string `json:"other_activities"`
}

func hazardsCommand(host *Host) *cobra.Command {
	var flags hazardsFlags
	command := &cobra.Command{
		Use:   "hazards RISK.yap",
		Short: "Analyse a risk model without a plant",
		Long: `Finds the risk states and steps that the factors of an activity and their
dependencies allow. It needs no template and no safety modes.`,
		Example: "  surety hazards examples/shuttle/cruise.yap --out out/hazards.svg",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			return analyseHazards(command.Context(), host, args[0], flags)
		},
	}
	set := command.Flags()
	set.StringVar(&flags.activity, "activity", "", "the `NAME` of the activity to analyse (default: that of the file)")
	set.BoolVar(&flags.options.Complete, "complete", false, "ignore the settings that leave steps out, such as outputDepth")
	set.BoolVar(&flags.options.MergeMishaps, "merge-mishaps", false, "make one state of all those with the same mishaps, as Yap does without --nosimplify")
	set.IntVar(&flags.options.MaxStates, "max-states", hazards.DefaultMaxStates, "stop if there are more than `N` risk states")
	set.StringVar(&flags.out, "out", "", "draw the graph into this `FILE`, which ends in .svg or .dot")
	set.BoolVar(&flags.asJSON, "json", false, "print all states and steps as JSON")
	return command
}

func analyseHazards(ctx context.Context, host *Host, root string, flags hazardsFlags) error {
	if flags.options.MaxStates < 1 {
		return fmt.Errorf("--max-states must be 1 or more, not %d", flags.options.MaxStates)
	}
	format := strings.ToLower(filepath.Ext(flags.out))
	if flags.out != "" && format != ".svg" && format != ".dot" {
		return errors.New("--out must name a file that ends in .svg or .dot")
	}
	model, problems := yap.LoadDraft(path.Clean(filepath.ToSlash(root)), riskFolder{})
	if problems.HasErrors() {
		return problems.Err()
	}
	for _, warning := range problems {
		fmt.Fprintln(host.Stderr, warning)
	}
	activity, err := hazards.FindActivity(model, flags.activity)
	if err != nil {
		return err
	}
	structure, err := hazards.Analyse(ctx, model, activity, flags.options)
	if err != nil {
		return err
	}
	if flags.out != "" {
		if err := refuseOverwriting([]string{root}, flags.out); err != nil {
			return err
		}
		if err := drawHazards(ctx, host, structure, flags.out, format); err != nil {
			return err
		}
	}
	report := hazardsReport{RiskStates: len(structure.States), Structure: structure, DeadEnds: structure.DeadEnds(), OtherActivities: []string{}}
	for _, other := range model.Activities {
		if other != activity && hazards.FactorsOf(model, other) != nil {
			report.OtherActivities = append(report.OtherActivities, other.Name)
		}
	}
	if flags.asJSON {
		return printJSON(host.Stdout, report)
	}
	return report.print(host.Stdout, flags.out)
}

func drawHazards(ctx context.Context, host *Host, structure *hazards.Structure, out, format string) (err error) {
	picture := []byte(structure.DOT())
	if format == ".svg" {
		if picture, err = graph.SVG(ctx, string(picture)); err != nil {
			return err
		}
	}
	return writeWhole(host, out, func(w io.Writer) error {
		_, err := w.Write(picture)
		return err
	})
}

func (r hazardsReport) print(w io.Writer, picture string) error {
	fmt.Fprintf(w, "%s: %s, %s, %s\n", r.Activity, words.Count(len(r.Factors), "factor"), words.Count(r.RiskStates, "risk state"), words.Count(len(r.Steps), "step"))
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, f := range r.Factors {
		fmt.Fprintf(table, "  %s\t%s\n", f.Name, r.How(f))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	mishaps := 0
	for _, state := range r.States {
		if state.Mishap {
			mishaps++
		}
	}
	if mishaps > 0 {
		fmt.Fprintf(w, "A mishap has happened in %d of the states.\n", mishaps)
	}
	if len(r.DeadEnds) > 0 {
		fmt.Fprintf(w, "In %s a factor is active and no step can follow. The nearest is: %s.\n",
			words.Count(len(r.DeadEnds), "state"), strings.Join(r.PhasesOf(r.DeadEnds[0]), ", "))
	}
	if len(r.Limits) > 0 {
		fmt.Fprintf(w, "These settings leave steps out; --complete ignores them:\n%s\n", indented(strings.Join(r.Limits, "\n")))
	}
	if len(r.OtherActivities) > 0 {
		fmt.Fprintf(w, "Not analysed: %s. Name one with --activity.\n", words.List(r.OtherActivities))
	}
	if drawn := r.Drawn(); picture != "" && drawn < r.RiskStates {
		fmt.Fprintf(w, "Drew the %d states nearest to the start in %s; --json lists all.\n", drawn, picture)
	} else if picture != "" {
		fmt.Fprintf(w, "Drew the graph in %s.\n", picture)
	}
	return nil
}
