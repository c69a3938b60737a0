package vacuity

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/prism"
	"surety/backend/words"
)

// maxOfAKind keeps one slip that repeats from burying the other concerns.
const maxOfAKind = 8

// checkComparisons finds the comparisons that the variables' ranges decide in every design.
func (f *finder) checkComparisons() {
	var decided []*prism.BinaryExpr
	for _, written := range f.writtenExpressions() {
		prism.Walk(written, func(e prism.Expr) bool {
			compared, ok := e.(*prism.BinaryExpr)
			if ok && isComparison(compared.Op) && !f.isGenerated(compared.Span) && f.ctx.Err() == nil &&
				f.inAllDesigns(func(d *design) bool { return d.decides(compared) != "" }) {
				decided = append(decided, compared)
			}
			return true
		})
	}
	// The same comparison on several lines is one concern.
	var texts []string
	places, first := map[string][]string{}, map[string]*prism.BinaryExpr{}
	for _, compared := range decided {
		text, place := prism.Format(compared), f.place(compared.Span)
		if first[text] == nil {
			first[text], texts = compared, append(texts, text)
		}
		if !slices.Contains(places[text], place) {
			places[text] = append(places[text], place)
		}
	}
	for _, text := range texts[:min(len(texts), maxOfAKind)] {
		f.raise(OutOfRange, "The comparison %s (%s) is %s, since %s.", text, listed(places[text]), f.chosen.decides(first[text]), f.ranges(first[text]))
	}
	if len(texts) > maxOfAKind {
		f.raise(OutOfRange, "The variables' ranges also decide %s.", listed(texts[maxOfAKind:]))
	}
}

// listed names the first few items, and counts the rest.
func listed(items []string) string {
	if len(items) > maxOfAKind+1 {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:maxOfAKind], ", "), len(items)-maxOfAKind)
	}
	return words.List(items)
}

// writtenExpressions lists the expressions of the model and the project that a run evaluates.
func (f *finder) writtenExpressions() []prism.Expr {
	var all []prism.Expr
	for _, definition := range slices.Concat(f.file.Formulas, f.file.Labels, f.properties.Formulas, f.properties.Labels) {
		all = append(all, definition.Value)
	}
	for _, module := range f.file.Modules {
		// A renamed copy may compare variables of other ranges.
		if slices.ContainsFunc(f.file.Modules, func(m *prism.ModuleDecl) bool { return m.Base != nil && m.Base.Name == module.Name }) {
			continue
		}
		for _, command := range module.Commands {
			all = append(all, command.Guard)
			for _, update := range command.Updates {
				all = append(all, update.Prob)
				for _, assignment := range update.Assignments {
					all = append(all, assignment.Value)
				}
			}
		}
	}
	for _, rewards := range f.file.Rewards {
		for _, item := range rewards.Items {
			all = append(all, item.Guard, item.Value)
		}
	}
	return slices.Concat(all, f.constraints, f.projectExpressions())
}

func (f *finder) projectExpressions() (all []prism.Expr) {
	p := f.Project
	add := func(path, text string) {
		if property, err := prism.ParseProperty(text, p.TextSpan(path, text)); err == nil {
			all = append(all, property.Expr)
		}
	}
	for i, objective := range p.Objectives {
		add(fmt.Sprintf("objective.%d.property", i), objective.Property)
	}
	// To PRISM's parser was(x) is no function. Blanks keep the columns.
	now := strings.NewReplacer("was(", "   (").Replace
	for i, rule := range p.Rules {
		add(fmt.Sprintf("rule.%d.when", i), now(rule.When))
		add(fmt.Sprintf("rule.%d.then", i), now(rule.Then))
	}
	if p.Fault != nil && p.Fault.Recover != "" {
		add("fault.recover", p.Fault.Recover)
	}
	return all
}

// decides says "never true" or "always true" if the ranges settle a comparison,
// and else nothing. A test that merely restates an end of the range, as x>=0 does, is no slip.
func (d *design) decides(compared *prism.BinaryExpr) string {
	term := d.plain(compared)
	if term == nil || len(term.Variables()) == 0 {
		return ""
	}
	if !d.mayHold(term) {
		return "never true"
	}
	for _, op := range []prism.Op{negatedRelation[compared.Op], prism.OpEq} {
		if other := d.plain(&prism.BinaryExpr{Op: op, X: compared.X, Y: compared.Y}); other == nil || d.mayHold(other) {
			return ""
		}
	}
	return "always true"
}

func (f *finder) ranges(compared *prism.BinaryExpr) string {
	var ranges []string
	for _, index := range f.chosen.plain(compared).Variables() {
		variable := f.chosen.model.Variables[index]
		ranges = append(ranges, fmt.Sprintf("%s ranges from %d to %d", variable.Name, variable.Min, variable.Max))
	}
	return listed(ranges)
}
