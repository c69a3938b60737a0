package runfiles

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/pctl"
	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/requirements"
	"surety/backend/words"
)

// Traced lists the constraints, the rules and then the imported requirements, each with its verdict and its links.
func (r *Run) Traced(ctx context.Context) ([]requirements.Traced, error) {
	index, err := r.Index(ctx)
	if err != nil {
		return nil, err
	}
	coverage, err := r.Coverage(ctx, 0)
	if err != nil {
		return nil, err
	}
	list := append(r.tracedConstraints(), r.tracedRules()...)
	for i := range list {
		for _, edge := range index.Edges {
			if slices.Contains(edge.Requirements, list[i].ID) {
				list[i].Edges = append(list[i].Edges, linkOf(edge, coverage.Edges[edge.At]))
			}
		}
	}
	if err := r.addScenarios(list); err != nil {
		return nil, err
	}
	for i := range list {
		r.addGaps(&list[i])
	}
	formal := len(list)
	for _, imported := range r.Result.Imported {
		list = append(list, tracedImport(imported, list[:formal]))
	}
	return list, nil
}

func newTraced(kind requirements.Kind, id, text, formal string, from project.Provenance) requirements.Traced {
	return requirements.Traced{
		Imported: requirements.Imported{ID: id, Text: text}, Kind: kind, Formal: formal,
		Source: from.Source, Hazard: from.Hazard, Function: from.Function, Verdict: artefact.Inconclusive,
	}
}

func (r *Run) tracedConstraints() []requirements.Traced {
	list := []requirements.Traced{}
	for _, constraint := range r.Result.Constraints {
		t := newTraced(requirements.Constraint, constraint.ID, constraint.Text, constraint.Property, constraint.Provenance)
		if chosen := r.Result.Policy; chosen != nil && chosen.Constraints[t.ID].Holds {
			t.Verdict = artefact.Pass
		} else if chosen != nil && chosen.Constraints[t.ID].Status == pctl.Broken {
			t.Verdict = artefact.Fail
		}
		list = append(list, t)
	}
	return list
}

func (r *Run) tracedRules() (list []requirements.Traced) {
	for _, id := range slices.Sorted(maps.Keys(r.Result.Rules)) {
		rule := r.Result.Rules[id]
		formal := fmt.Sprintf("when %s then %s, within %s", rule.When, rule.Then, words.Count(rule.Within, "scan"))
		t := newTraced(requirements.Rule, id, rule.Text, formal, rule.Provenance)
		if rule.Holds && !rule.Vacuous && !rule.Trivial {
			t.Verdict = artefact.Pass
		} else if !rule.Holds && r.Result.Cycle.Endless == nil {
			t.Verdict = artefact.Fail
		}
		list = append(list, t)
	}
	return list
}

func linkOf(edge Edge, tests Tally) requirements.Link {
	link := requirements.Link{Edge: edge.ID, Action: edge.Action, Beyond: edge.Beyond, Tests: tests.Tests, Verdict: tests.Verdict}
	for _, span := range edge.Code {
		link.Code = append(link.Code, fmt.Sprintf("%s:%d-%d", span.File, span.First, span.Last))
	}
	return link
}

func (r *Run) addScenarios(list []requirements.Traced) error {
	if !r.Has(pipeline.ScenariosFile) {
		return nil
	}
	set, err := r.Scenarios()
	for i := range list {
		for _, s := range set.Scenarios {
			if slices.Contains(s.Requirements, list[i].ID) {
				list[i].Scenarios = append(list[i].Scenarios, s.ID)
			}
		}
	}
	return err
}

func (r *Run) addGaps(t *requirements.Traced) {
	gap := func(applies bool, text string) {
		if applies {
			t.Gaps = append(t.Gaps, text)
		}
	}
	if t.Verdict == artefact.Pass && r.Result.Verdict != artefact.Pass {
		t.Verdict = artefact.Inconclusive
		gap(true, "It holds for the policy, but the run does not pass, so it is not shown for the code.")
	}
	gap(t.Edges == nil, "No edge bears on it.")
	gap(slices.ContainsFunc(t.Edges, func(link requirements.Link) bool { return link.Tests == 0 }) && r.Result.Suite != nil, "Some of its edges have no test.")
	gap(t.Scenarios == nil, "No scenario shows its demand.")
	for _, concern := range r.Result.Concerns {
		gap(requirements.Names(concern.Text, t.ID), concern.Text)
	}
}

// tracedImport passes only what something covers, and whose text has not changed since.
func tracedImport(imported requirements.Imported, formal []requirements.Traced) requirements.Traced {
	t := requirements.Traced{Imported: imported, Kind: requirements.InWords}
	var verdicts []artefact.Verdict
	for _, f := range formal {
		if !imported.IsCoveredBy(f.ID, f.Source) {
			continue
		}
		if t.CoveredBy, verdicts = append(t.CoveredBy, f.ID), append(verdicts, f.Verdict); f.Gaps != nil {
			t.Gaps = append(t.Gaps, "See the gaps of "+f.ID+".")
		}
	}
	if verdicts == nil {
		t.Gaps, verdicts = append(t.Gaps, "No constraint or rule covers it, so it was not checked."), append(verdicts, artefact.Inconclusive)
	}
	if imported.Was != "" {
		t.Gaps, verdicts = append(t.Gaps, "An import changed or withdrew it. It said: "+imported.Was), append(verdicts, artefact.Inconclusive)
	}
	t.Verdict = artefact.Worst(verdicts...)
	return t
}
