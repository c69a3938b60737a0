package cli

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"surety/backend/pipeline"
	"surety/backend/policy"
	"surety/backend/project"
	"surety/backend/words"
)

func init() { register(policiesCommand) }

func policiesCommand(host *Host) *cobra.Command {
	var constants []string
	var asJSON bool
	command := &cobra.Command{
		Use:   "policies PROJECT",
		Short: "List the Pareto front of a project's policies",
		Long: `Searches the designs of a project, and the controller's choices within each, for
the policies that meet every constraint and that no other beats on all objectives.
PROJECT is a folder with a surety.toml, a .toml file or example:NAME.

Exit status: 0 with a policy, 1 if none exists, 3 if the search gave up without one.`,
		Example: "  surety policies example:workcell\n  surety policies example:workcell --const onHS=1,pMiss=0.1 --json",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			pinned, err := parseConstants(constants)
			if err != nil {
				return err
			}
			world, err := loadWorld(args[0])
			if err != nil {
				return err
			}
			p := world.Project
			if len(world.Warnings) > 0 {
				fmt.Fprintln(host.Stderr, p.Locate(world.Warnings))
			}
			problem, err := policy.Prepare(p, pinned)
			if err != nil {
				return p.Locate(world.Explain(err))
			}
			ctx, erase := showProgress(command.Context(), host.Stderr)
			front, err := problem.Search(ctx)
			erase()
			if err != nil {
				return p.Locate(world.Explain(err))
			}
			if asJSON {
				fmt.Fprint(host.Stderr, front.Explain())
				err = printJSON(host.Stdout, front)
			} else {
				err = printFront(host.Stdout, p, front)
			}
			if err != nil {
				return err
			}
			return exitFor(front.Verdict())
		},
	}
	command.Flags().StringArrayVar(&constants, "const", nil, "set constants and pin design parameters, as `K=V,...`")
	command.Flags().BoolVar(&asJSON, "json", false, "print the front and the rejected designs as JSON")
	return command
}

// loadWorld reads the project that a command's argument names, with the world
// model of its risk model if it has one.
func loadWorld(arg string) (*pipeline.World, error) {
	p, err := project.Load(arg)
	if err != nil {
		return nil, err
	}
	world, err := pipeline.Expand(p)
	return world, p.Locate(err)
}

// maxRejectedShown keeps the front on the screen; --json has every design.
const maxRejectedShown = 40

func printFront(out io.Writer, p *project.Project, front *policy.Front) error {
	if len(front.Policies) == 0 {
		_, err := fmt.Fprint(out, front.Explain())
		return err
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	standing := "The front is proved"
	if !front.Proved {
		standing = "The front is the best found, not proved"
	}
	fmt.Fprintf(w, "%s\n%s (%s search; designs: %d of %s; evaluations: %d).\n\n", p.Name, standing, front.Method, front.Searched, front.Designs, front.Evaluations)

	header := append([]string{"policy"}, slices.Sorted(maps.Keys(front.Policies[0].Parameters))...)
	for _, objective := range p.Objectives {
		header = append(header, objective.Name+map[bool]string{true: " (max)", false: " (min)"}[objective.Maximise])
	}
	for _, constraint := range p.Constraints {
		check := front.Policies[0].Constraints[constraint.ID]
		if header = append(header, constraint.ID); check.Value != nil {
			header[len(header)-1] += fmt.Sprintf(" (%s%s)", check.Relation, check.Threshold)
		}
	}
	fmt.Fprintln(w, strings.Join(append(header, "digest"), "\t"))
	for _, leader := range front.Policies {
		for _, row := range append([]policy.Policy{leader}, leader.Equivalent...) {
			fmt.Fprintln(w, strings.Join(policyCells(p, row), "\t"))
		}
	}
	if _, err := front.Find(p.Policy.Digest); err != nil {
		fmt.Fprintf(w, "\n%s\n", words.Sentence(p.SelectionLost().Message))
	}

	if slices.ContainsFunc(front.Rejected, func(r policy.Rejection) bool { return r.Stall != nil && !r.Proved }) {
		fmt.Fprintln(w, "\nDesigns and policies that are not on the front:")
	} else if len(front.Rejected) > 0 {
		fmt.Fprintln(w, "\nDesigns that are not on the front:")
	}
	for i, rejection := range front.Rejected {
		if i == maxRejectedShown {
			fmt.Fprintf(w, "  and %d more; --json lists them all\n", len(front.Rejected)-i)
			break
		}
		fmt.Fprintf(w, "  %s\t%s\n", cmp.Or(rejection.Constants(), "the only design"), rejection.Summary)
	}
	if at := slices.IndexFunc(front.Rejected, func(r policy.Rejection) bool { return r.Stall != nil }); at >= 0 {
		fmt.Fprintf(w, "\n%s", front.Rejected[at].Stall)
	}
	return w.Flush()
}

func policyCells(p *project.Project, row policy.Policy) []string {
	cells := []string{row.ID}
	for _, name := range slices.Sorted(maps.Keys(row.Parameters)) {
		cells = append(cells, strings.TrimSpace(fmt.Sprint(row.Parameters[name], " ", row.Labels[name])))
	}
	for _, objective := range p.Objectives {
		cells = append(cells, row.Objectives[objective.Name].String())
	}
	for _, constraint := range p.Constraints {
		if check := row.Constraints[constraint.ID]; check.Value != nil {
			cells = append(cells, check.Value.String())
		} else {
			cells = append(cells, string(check.Status))
		}
	}
	if row.Digest == p.Policy.Digest {
		return append(cells, row.Digest+" (selected)")
	}
	return append(cells, row.Digest)
}
