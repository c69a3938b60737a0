package pipeline

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/crosscheck"
	"surety/backend/diag"
	"surety/backend/fsm"
	"surety/backend/plan"
	"surety/backend/policy"
	"surety/backend/sfsm"
	"surety/backend/suite"
	"surety/backend/target"
	"surety/backend/words"
)

const startsFromMachine = "The project starts from a machine, not from a world model."

// checkOptions refuses at once what a later stage would refuse.
func (r *run) checkOptions() error {
	if _, err := suite.ParseMethod(r.Options.Method); err != nil {
		return err
	}
	seen := map[string]bool{}
	for _, name := range r.Options.Targets {
		if _, err := target.Language(name); err != nil {
			return asBadInput(err)
		}
		if seen[name] {
			return diag.Errorf(diag.Span{}, "the target %s is named twice", name).WithHint("name it once")
		}
		seen[name] = true
	}
	for i, own := range r.Project.Implementations {
		if slices.Contains(target.Names, own.Name) {
			return diag.Errorf(r.Project.Span(fmt.Sprintf("implementation.%d.name", i)), "%s is the name of a generated target", own.Name).
				WithHint("give the implementation another name")
		}
	}
	return nil
}

func asBadInput(err error) error {
	if diag.From(err) != nil {
		return err
	}
	return diag.Errorf(diag.Span{}, "%v", err)
}

func (r *run) readModel(ctx context.Context) (_ outcome, err error) {
	if err := r.checkOptions(); err != nil {
		return outcome{}, err
	}
	if name := r.Project.Machine; name != "" {
		if r.machine, err = r.readMachine(ctx, name); err != nil {
			return outcome{}, err
		}
		r.warn(r.machine.Warnings)
		return passed("Read %s.", name), nil
	}
	if r.world, err = r.table.Expand(r.Project); err != nil {
		return outcome{}, err
	}
	r.warn(r.world.Warnings)
	p := r.world.Project
	for name, text := range p.Files {
		if r.Project.Files[name] != text {
			if err := r.out.writeText(GeneratedFile(name), text); err != nil {
				return outcome{}, err
			}
		}
	}
	r.result.Constraints, r.result.Objectives = p.Constraints, p.Objectives
	if r.problem, err = r.table.Prepare(r.world, r.Options.Constants); err != nil {
		return outcome{}, err
	}
	// A risk model's warnings include those of the model that it gives.
	if p.Risk == "" && r.table.Edition > firstEdition {
		r.warn(r.problem.Warnings())
	}
	return passed("%s, %s and %s.", words.Count(len(p.Interface.Factors), "factor"),
		words.Count(len(p.Interface.Monitored), "monitored variable"), words.Count(len(p.Constraints), "constraint")), nil
}

// GeneratedFile names the run's copy of a text generated from a risk model.
func GeneratedFile(name string) string { return path.Join(GeneratedFolder, safeName(path.Base(name))) }

func (r *run) searchPolicies(ctx context.Context) (_ outcome, err error) {
	if r.problem == nil {
		return skipped(startsFromMachine), nil
	}
	if r.front = r.earlierFront(); r.front != nil {
		r.tell(Event{Log: "Nothing that the search depends on has changed, so its front is used again."})
	} else if r.front, err = r.problem.Search(ctx); err != nil {
		return outcome{}, err
	}
	front := r.front
	r.result.Search = &SearchSummary{Policies: len(front.Policies), Rejected: len(front.Rejected), Proved: front.Proved}
	if err := r.out.writeJSON(PoliciesFile, front); err != nil {
		return outcome{}, err
	}
	switch verdict := front.Verdict(); {
	case verdict == artefact.Fail:
		return noPolicy(front, "No policy exists."), nil
	case verdict != artefact.Pass:
		return noPolicy(front, "The search found no policy within its budget; one may still exist."), nil
	case front.Proved:
		return passed("%s on the front, which is proved.", words.Count(len(front.Policies), "policy")), nil
	}
	return passed("%s on the best front found.", words.Count(len(front.Policies), "policy")), nil
}

// noPolicy ends the run. The stage's concerns may tell why.
func noPolicy(front *policy.Front, summary string) outcome {
	ended := judged(front.Verdict(), summary, strings.TrimSpace(front.Explain()))
	ended.whole = true
	return ended
}

// HasFrontFor reports whether this run's front can stand for a search with that
// key. Another build's cannot: its search may since have been corrected.
func (r *Result) HasFrontFor(key string) bool {
	stage := r.Stage(StagePolicies)
	return stage != nil && stage.Key == key && stage.State == Passed && r.Surety == ThisSurety()
}

func (r *run) earlierFront() *policy.Front {
	if r.Previous == nil {
		return nil
	}
	earlier, err := ReadJSON[Result](r.Previous, ResultFile)
	if err != nil || !earlier.HasFrontFor(r.stage.Key) {
		return nil
	}
	front, err := ReadJSON[*policy.Front](r.Previous, PoliciesFile)
	if err != nil {
		return nil
	}
	return front
}

// closeLoop computes the chosen policy's values anew and writes its files.
func (r *run) closeLoop(ctx context.Context) error {
	if err := r.choosePolicy(ctx); err != nil {
		return err
	}
	loop := r.loop
	r.controller, loop.Assumptions = r.supervisor.Table, r.supervisor.Assumptions
	r.world.Trace(r.controller)
	r.result.DescribeLoop(loop)
	r.log("Policy %s closes the loop in %d of the world's %d states.", loop.Policy.ID, loop.Size.States, loop.WorldSize.States)
	exported, err := r.exportLoop(ctx)
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(exported)) {
		if err := r.out.writeText(path.Join(ClosedLoopFolder, safeName(name)), string(exported[name])); err != nil {
			return err
		}
	}
	return errors.Join(r.out.writeJSON(PolicyFile, loop.Policy), r.out.writeJSON(ControllerFile, r.controller))
}

func (r *run) exportLoop(ctx context.Context) (map[string][]byte, error) {
	if r.table.Edition == firstEdition {
		return r.loop.Export()
	}
	export, err := crosscheck.New(ctx, r.loop, r.world.Project)
	if err != nil {
		return nil, err
	}
	return export.Files, nil
}

// readMachine reads the machine that a project starts from, as its edition does.
func (r *run) readMachine(ctx context.Context, name string) (*plan.Machine, error) {
	text := r.Project.Files[name]
	if r.table.Edition > firstEdition {
		return plan.Parse(ctx, name, text)
	}
	if sfsm.IsReference(name, text) {
		return plan.ParseFirstEdition(ctx, name, text)
	}
	mealy, warnings, err := fsm.ParseInEdition1(name, text)
	if err != nil {
		return nil, err
	}
	return plan.FromMealy(mealy, warnings), nil
}

// DescribeLoop fills in what the closed loop tells: the policy, the sizes, the
// analyses and the world's assumptions.
func (r *Result) DescribeLoop(loop *policy.Loop) {
	shown := loop.Policy
	shown.Decisions, shown.Equivalent = nil, nil
	r.Policy, r.World, r.ClosedLoop, r.Analyses = &shown, &loop.WorldSize, &loop.Size, loop.Analyses
	r.Assumptions = nil
	for _, assumption := range loop.Assumptions {
		r.Assumptions = append(r.Assumptions, Assumption{ID: assumption.ID, Text: assumption.Text})
	}
}
