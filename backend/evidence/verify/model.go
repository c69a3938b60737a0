package verify

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/pipeline"
	"surety/backend/policy"
	"surety/backend/words"
)

// checkPolicy closes the loop of the pack's policy with the pack's world model.
func (v *verifier) checkPolicy(ctx context.Context, c *check) error {
	r := v.result
	if r.Policy == nil {
		if v.project.Machine == "" && v.machine != nil {
			return errors.New("the pack has a reference but no policy")
		}
		return nil
	}
	world, err := v.table.Expand(v.project)
	if err != nil {
		return err
	}
	v.world = world
	c.same("The constraints", r.Constraints, world.Project.Constraints)
	c.same("The objectives", r.Objectives, world.Project.Objectives)
	problem, err := v.table.Prepare(world, r.Options.Constants)
	if err != nil {
		return err
	}
	stored, err := pipeline.ReadJSON[policy.Policy](v.run, pipeline.PolicyFile)
	if err != nil {
		return err
	}
	if v.loop, err = problem.Evaluate(ctx, stored); err != nil {
		return fmt.Errorf("%s does not fit the world model: %w", pipeline.PolicyFile, err)
	}
	comparePolicies(c, pipeline.ResultFile, *r.Policy, v.loop.Policy)
	comparePolicies(c, pipeline.PolicyFile, stored, v.loop.Policy)
	c.same("The size of the closed loop", []*policy.Size{r.World, r.ClosedLoop}, []policy.Size{v.loop.WorldSize, v.loop.Size})
	if v.state(pipeline.StageReference) == pipeline.Passed && v.loop.Verdict() != artefact.Pass {
		c.wrong("On its closed loop, the policy does not meet every constraint.")
	}
	constraints := "the project has no constraint"
	if ids := slices.Sorted(maps.Keys(v.loop.Policy.Constraints)); len(ids) > 0 {
		constraints = "the constraints are " + words.List(ids)
	}
	c.Summary = fmt.Sprintf("On its closed loop, built anew (%s), policy %s has the stated values; %s.", words.Count(v.loop.Size.States, "state"), r.Policy.ID, constraints)
	return nil
}

func comparePolicies(c *check, file string, stated, found policy.Policy) {
	c.same("The policy in "+file, []any{stated.ID, stated.Digest, stated.Design}, []any{found.ID, found.Digest, found.Design})
	for _, name := range slices.Sorted(maps.Keys(found.Objectives)) {
		c.near("The objective "+name+" in "+file, float64(stated.Objectives[name]), float64(found.Objectives[name]))
	}
	for _, id := range slices.Sorted(maps.Keys(found.Constraints)) {
		what, a, b := "The constraint "+id+" in "+file, stated.Constraints[id], found.Constraints[id]
		c.same(what, []any{a.Holds, a.Status, a.Relation, a.Threshold, a.Value != nil}, []any{b.Holds, b.Status, b.Relation, b.Threshold, b.Value != nil})
		if a.Value != nil && b.Value != nil {
			c.near(what, float64(*a.Value), float64(*b.Value))
		}
	}
}

func (v *verifier) checkReference(ctx context.Context, c *check) error {
	stated := v.result.Reference
	if (stated == nil) != (v.machine == nil) {
		return errors.New("the pack's reference and its summary in " + pipeline.ResultFile + " do not both exist")
	}
	if v.machine == nil || v.loop == nil {
		return nil
	}
	if v.machine.Reference == nil {
		return errors.New(pipeline.ReferenceFile + " is no reference")
	}
	redone, err := v.redoAudit(ctx, pipeline.ReferenceAudit)
	if err != nil {
		return fmt.Errorf("%s does not fit the world model: %w", pipeline.ReferenceFile, err)
	}
	v.audit(c, redone)
	edges := slices.DeleteFunc(slices.Clone(v.machine.Reference.Transitions), func(t artefact.Transition) bool { return t.Otherwise })
	c.same("The counts of the reference's states and edges", []int{stated.States, stated.Edges}, []int{len(v.machine.Reference.States), len(edges)})
	c.Summary = redone.Summary
	return nil
}

func (v *verifier) checkSuite(ctx context.Context, c *check) error {
	stated, extra := v.result.Suite, v.result.Options.Extra
	if stated == nil {
		return nil
	}
	if v.machine == nil || extra == nil {
		return errors.New("the pack has a suite but no reference")
	}
	found := stated.Summary
	// The bound of an unfolded suite is compared when the suite is derived anew.
	if !stated.Unfolded || !v.machine.Cyclic() {
		found.MaxStates = v.machine.States() + *extra
	}
	found.MethodTests, found.MethodSymbols, found.BoundaryTests, found.BoundarySymbols = 0, 0, 0, 0
	for test, err := range artefact.UntilDone(ctx, pipeline.ReadSuite(v.run)) {
		if err != nil {
			return err
		}
		if test.Kind == artefact.BoundaryKind {
			found.BoundaryTests, found.BoundarySymbols = found.BoundaryTests+1, found.BoundarySymbols+len(test.Inputs)
		} else {
			found.MethodTests, found.MethodSymbols = found.MethodTests+1, found.MethodSymbols+len(test.Inputs)
		}
	}
	found.Tests, found.Symbols = found.MethodTests+found.BoundaryTests, found.MethodSymbols+found.BoundarySymbols
	if found.Tests != stated.Tests {
		c.wrong("%s holds %s, but the pack states %d.", pipeline.SuiteFile, words.Count(found.Tests, "test"), stated.Tests)
	} else {
		c.same("The counts of the suite", stated.Summary, found)
	}
	if stated.MaxStates != found.MaxStates {
		return nil
	}
	redone, err := v.redoAudit(ctx, pipeline.SuiteAudit)
	if err != nil {
		return fmt.Errorf("%s does not fit the reference: %w", pipeline.SuiteFile, err)
	}
	v.audit(c, redone)
	c.same("Whether the suite is proved complete", stated.Complete, v.result.Audit(pipeline.SuiteAudit).Verdict == artefact.Pass)
	c.Summary = redone.Summary
	if scans := v.result.ScanSuite; scans != nil && scans.Unfolded {
		if redone, err = v.redoAudit(ctx, pipeline.ScanSuiteAudit); err != nil {
			return fmt.Errorf("%s does not fit the reference: %w", pipeline.ScanSuiteFile, err)
		}
		v.audit(c, redone)
	}
	return v.checkMarks(ctx, c)
}

func (v *verifier) checkMarks(ctx context.Context, c *check) error {
	stated := v.result.Suite.PossibleInWorld
	if stated == nil || v.loop == nil || c.State == Failed {
		return nil
	}
	found, err := v.evidence().MarkTests(ctx)
	marks, failure := pipeline.ReadMarks(v.run)
	if err := errors.Join(err, failure); err != nil {
		return err
	}
	c.compare(v.runDiffers(), "Which tests are possible in the world", marks, found)
	c.same("The number of tests that are possible in the world", *stated, len(slices.DeleteFunc(marks, func(possible bool) bool { return !possible })))
	if scenarios := v.result.Suite.ScenarioTests; scenarios != nil {
		c.same("The number of scenario tests", *scenarios, *stated)
	}
	return nil
}
