package pipeline

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"surety/backend/project"
	"surety/backend/requirements"
	"surety/backend/rules"
	"surety/backend/words"
)

// recordRequirements puts what the project says about its requirements into the result, and names their gaps.
func (r *run) recordRequirements(context.Context) (err error) {
	p := r.Project
	r.result.Document, r.result.Functions = p.Document, p.Functions
	if r.result.Imported, err = requirements.Decode(p.Requirements, p.Files[p.Requirements]); err != nil {
		return err
	}
	var uncovered, changed []string
	for _, imported := range r.result.Imported {
		if imported.Was != "" {
			changed = append(changed, imported.ID)
		} else if !slices.ContainsFunc(r.result.Constraints, func(c project.Constraint) bool { return imported.IsCoveredBy(c.ID, c.Source) }) &&
			!slices.ContainsFunc(p.Rules, func(rule project.Rule) bool { return imported.IsCoveredBy(rule.ID, rule.Source) }) {
			uncovered = append(uncovered, imported.ID)
		}
	}
	if uncovered != nil {
		r.concern("requirement-uncovered", "No constraint or rule covers the imported %s, so nothing was checked of that.", fewOf(uncovered))
	}
	if changed != nil {
		r.concern("requirement-changed", "An import changed or withdrew %s, and nobody has accepted that the constraints and rules still fit.", fewOf(changed))
	}
	for _, f := range p.Functions {
		ruled := slices.ContainsFunc(p.Rules, func(rule project.Rule) bool { return rule.Function == f.ID })
		if !ruled && !slices.ContainsFunc(r.result.Constraints, func(c project.Constraint) bool { return c.Function == f.ID }) {
			r.concern("function-unchecked", "No constraint or rule names the safety function %s, so nothing is shown about it.", f.ID)
		} else if !ruled && f.ResponseMS > 0 {
			r.concern("function-unchecked", "The safety function %s requires a response within %d ms, but it has no rule whose response could be measured.", f.ID, f.ResponseMS)
		}
	}
	return nil
}

// RulesOf returns the rules of a safety function, by id.
func (r *Result) RulesOf(function string) (own []rules.Outcome) {
	for _, id := range slices.Sorted(maps.Keys(r.Rules)) {
		if r.Rules[id].Function == function {
			own = append(own, r.Rules[id])
		}
	}
	return own
}

// slowFunctions explains each rule that holds, but later than its safety function allows.
func (r *Result) slowFunctions() (ids, reasons []string) {
	for _, f := range r.Functions {
		for _, rule := range r.RulesOf(f.ID) {
			if f.ResponseMS > 0 && rule.ResponseMS > float64(f.ResponseMS) {
				ids, reasons = append(ids, f.ID), append(reasons, fmt.Sprintf("%s requires a response within %d ms, but its rule %s takes up to %s, which is %v ms.",
					f.ID, f.ResponseMS, rule.ID, words.Count(rule.ResponseScans, "scan"), rule.ResponseMS))
			}
		}
	}
	return slices.Compact(ids), reasons
}
