package target

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/internal/interpreter"
)

// edgesPerFault is how many edges of a large table are looked at for each fault of a kind that is seeded.
const edgesPerFault = 4

// totalTable works out from a total controller which faults can be seen, and by which test.
type totalTable struct {
	*interpreter.Table
	stateOutput string
	// from holds the state of each rule, by its id.
	from map[string]string
}

func newTotalTable(c *artefact.Controller, stateOutput string) *totalTable {
	t := &totalTable{Table: interpreter.New(c), stateOutput: stateOutput, from: map[string]string{}}
	for _, rule := range c.Rules {
		t.from[rule.ID] = rule.From
	}
	return t
}

// visits returns the rules that a test takes and the states in which it makes a step, by their ids.
func (t *totalTable) visits(test artefact.Test) map[string]bool {
	visited, run := map[string]bool{}, t.Start("")
	run.OnStep = func(state int, rule *artefact.Rule) {
		visited[t.States[state].ID] = true
		if rule != nil {
			visited[rule.ID] = true
		}
	}
	for _, input := range test.Inputs {
		run.Answer(input.Values)
	}
	return visited
}

// needs is what a test must visit to reveal the fault. A wrong guard can also take the inputs of other rules.
func (t *totalTable) needs(fault codegen.Fault) string {
	if fault.Kind == codegen.WrongComparison || fault.Kind == codegen.OffByOne {
		return t.from[fault.Edge]
	}
	return fault.Edge
}

func (t *totalTable) reveals(test artefact.Test, fault codegen.Fault) bool {
	run := t.Start(t.stateOutput)
	run.Altered, run.Instead = fault.Edge, fault.Rule
	for i, input := range test.Inputs {
		if i >= len(test.Outputs) || !maps.Equal(run.Answer(input.Values), test.Outputs[i].Values) {
			return true
		}
	}
	return false
}

// observableFaults gives each rule that can fire one fault of each kind that
// some input sequence reveals. It looks at no more than an even sample of rules.
func (t *totalTable) observableFaults(ctx context.Context, maxRules int) (faults []codegen.Fault, err error) {
	err = withDifferences(ctx, t.Table, t.stateOutput != "", func(d *differences) {
		for i := range t.Rules {
			rule := &t.Rules[i]
			if i*maxRules%len(t.Rules) >= maxRules || !d.canFire(rule) {
				continue
			}
			for _, alternatives := range t.mistakes(rule, i) {
				if at := slices.IndexFunc(alternatives, func(f codegen.Fault) bool { return d.shows(rule, f.Rule) }); at >= 0 {
					faults = append(faults, alternatives[at])
				}
			}
		}
	})
	return faults, err
}

// maxWrongTargets bounds the search for a state that differs from the right one.
const maxWrongTargets = 16

// mistakes lists, for each fault that the rule should get, the ways to make it.
// The turn spreads the faults over outputs, states and comparisons.
func (t *totalTable) mistakes(rule *artefact.Rule, turn int) [][]codegen.Fault {
	var outputs, targets []codegen.Fault
	for _, v := range t.Outputs {
		outputs = append(outputs, t.wrongOutput(rule, v))
	}
	for offset := range min(len(t.States), maxWrongTargets) {
		wrong := *rule
		wrong.To = t.States[(turn+offset)%len(t.States)].ID
		targets = append(targets, codegen.Fault{Kind: codegen.WrongTarget, Edge: rule.ID, To: wrong.To, Rule: &wrong})
	}
	mistakes := [][]codegen.Fault{
		rotated(outputs, turn), targets, {{Kind: codegen.DroppedEdge, Edge: rule.ID}},
		rotated(t.rewritten(rule, codegen.WrongComparison, wrongRelation), turn),
	}
	for _, v := range t.Memory {
		mistakes = append(mistakes,
			t.rewritten(rule, codegen.OffByOne, func(e *artefact.Expr) *artefact.Expr { return wrongCount(e, v) }),
			t.notCleared(rule, v))
		for _, fault := range t.rewritten(rule, codegen.OffByOne, func(e *artefact.Expr) *artefact.Expr { return wrongLimit(e, v) }) {
			mistakes = append(mistakes, []codegen.Fault{fault})
		}
	}
	return mistakes
}

func rotated(faults []codegen.Fault, turn int) []codegen.Fault {
	if len(faults) == 0 {
		return nil
	}
	return slices.Concat(faults[turn%len(faults):], faults[:turn%len(faults)])
}

// valueOf is what the rule gives the variable, or nil if that gets no command.
func valueOf(c *artefact.Controller, constants artefact.Valuation, updates map[string]*artefact.Expr, name string) *artefact.Expr {
	value, commanded := constants[name]
	switch {
	case updates[name] != nil:
		return updates[name]
	case commanded:
		return artefact.Number(value)
	case c.Cycle != nil:
		return artefact.Read(name)
	}
	return nil
}

// setting is the rule with another value for one variable.
func setting(rule *artefact.Rule, name string, value *artefact.Expr) *artefact.Rule {
	wrong := *rule
	wrong.Output, wrong.Updates = maps.Clone(rule.Output), map[string]*artefact.Expr{}
	maps.Copy(wrong.Updates, rule.Updates)
	delete(wrong.Output, name)
	wrong.Updates[name] = value
	return &wrong
}

func (t *totalTable) wrongOutput(rule *artefact.Rule, v artefact.Variable) codegen.Fault {
	fault := codegen.Fault{Kind: codegen.WrongOutput, Edge: rule.ID, Variable: v.Name}
	right, least := valueOf(t.Controller, rule.Output, rule.Updates, v.Name), artefact.Number(v.Min)
	wrong := least
	if right != nil {
		wrong = artefact.Apply(artefact.OpIf, artefact.Apply(artefact.OpLess, right, artefact.Number(v.Max)), plus(right, 1), least)
	}
	if right == nil || right.Op == artefact.OpNumber {
		wrong = artefact.Number(wrong.Eval(nil))
		fault.Output = artefact.Valuation{v.Name: wrong.Value}
	} else {
		fault.Description = fmt.Sprintf("%s gives %s the next value", rule.ID, v.Name)
	}
	fault.Rule = setting(rule, v.Name, wrong)
	return fault
}

func plus(e *artefact.Expr, amount int64) *artefact.Expr {
	if e.Op == artefact.OpNumber {
		return artefact.Number(e.Value + amount)
	}
	return artefact.Apply(artefact.OpAdd, e, artefact.Number(amount))
}

var wrongRelations = map[artefact.Op]artefact.Op{
	artefact.OpEq: artefact.OpNotEq, artefact.OpNotEq: artefact.OpEq,
	artefact.OpLess: artefact.OpLessEq, artefact.OpLessEq: artefact.OpLess,
	artefact.OpGreater: artefact.OpGreaterEq, artefact.OpGreaterEq: artefact.OpGreater,
}

func wrongRelation(e *artefact.Expr) *artefact.Expr {
	if !e.Op.IsComparison() {
		return nil
	}
	return artefact.Apply(wrongRelations[e.Op], e.Args...)
}

// isWithNumber says whether the expression combines the variable with a number, in this order.
func isWithNumber(e *artefact.Expr, v artefact.Variable) bool {
	return len(e.Args) == 2 && e.Args[0].Op == artefact.OpVariable && e.Args[0].Name == v.Name && e.Args[1].Op == artefact.OpNumber
}

// wrongCount makes a counter count one more in a step.
func wrongCount(e *artefact.Expr, counter artefact.Variable) *artefact.Expr {
	switch {
	case e.Op == artefact.OpAdd && isWithNumber(artefact.Apply(e.Op, e.Args[1], e.Args[0]), counter):
		return artefact.Apply(e.Op, plus(e.Args[0], 1), e.Args[1])
	case (e.Op == artefact.OpAdd || e.Op == artefact.OpSub) && isWithNumber(e, counter):
		return artefact.Apply(e.Op, e.Args[0], plus(e.Args[1], 1))
	}
	return nil
}

// wrongLimit makes a counter meet its limit one step early.
func wrongLimit(e *artefact.Expr, counter artefact.Variable) *artefact.Expr {
	if !e.Op.IsComparison() || !isWithNumber(e, counter) || counter.IsBoolean() {
		return nil
	}
	if e.Args[1].Value == counter.Min {
		return artefact.Apply(e.Op, e.Args[0], plus(e.Args[1], 1))
	}
	return artefact.Apply(e.Op, e.Args[0], plus(e.Args[1], -1))
}

// notCleared keeps the variable's value where the rule sets it to a constant.
func (t *totalTable) notCleared(rule *artefact.Rule, v artefact.Variable) []codegen.Fault {
	var keeping func(e *artefact.Expr) []*artefact.Expr
	keeping = func(e *artefact.Expr) (list []*artefact.Expr) {
		if e.Op == artefact.OpNumber && (e.Value == v.Min || e.Value == t.Controller.Start[v.Name]) {
			return []*artefact.Expr{artefact.Read(v.Name)}
		}
		for arm := 1; e.Op == artefact.OpIf && arm <= 2; arm++ {
			for _, kept := range keeping(e.Args[arm]) {
				list = append(list, withArg(e, arm, kept))
			}
		}
		return list
	}
	var faults []codegen.Fault
	for _, kept := range keeping(valueOf(t.Controller, rule.Output, rule.Updates, v.Name)) {
		faults = append(faults, codegen.Fault{
			Kind: codegen.NotCleared, Edge: rule.ID, Variable: v.Name, Rule: setting(rule, v.Name, kept),
			Description: fmt.Sprintf("%s does not clear %s", rule.ID, v.Name),
		})
	}
	return faults
}

func withArg(e *artefact.Expr, i int, arg *artefact.Expr) *artefact.Expr {
	return artefact.Apply(e.Op, slices.Replace(slices.Clone(e.Args), i, i+1, arg)...)
}

// rewrites calls found for each part of the expression that change alters, with the whole as it then reads.
func rewrites(e *artefact.Expr, change func(*artefact.Expr) *artefact.Expr, found func(whole, right, wrong *artefact.Expr)) {
	if wrong := change(e); wrong != nil {
		found(wrong, e, wrong)
	}
	for i, arg := range e.Args {
		rewrites(arg, change, func(whole, right, wrong *artefact.Expr) { found(withArg(e, i, whole), right, wrong) })
	}
}

// maxRewrites bounds the faults that are weighed for one long guard.
const maxRewrites = 64

// rewritten makes a fault of each part of the guard and the updates that change alters.
func (t *totalTable) rewritten(rule *artefact.Rule, kind codegen.FaultKind, change func(*artefact.Expr) *artefact.Expr) []codegen.Fault {
	var faults []codegen.Fault
	readable := slices.Concat(t.Inputs, t.Variables)
	add := func(altered *artefact.Rule, variable string, right, wrong *artefact.Expr) {
		if len(faults) < maxRewrites {
			faults = append(faults, codegen.Fault{
				Kind: kind, Edge: rule.ID, Variable: variable, Rule: t.clamped(altered),
				Description: fmt.Sprintf("%s has %s for %s", rule.ID, wrong.InNames(readable, ""), right.InNames(readable, "")),
			})
		}
	}
	rewrites(rule.Guard, change, func(whole, right, wrong *artefact.Expr) {
		altered := *rule
		altered.Guard = whole
		add(&altered, "", right, wrong)
	})
	for _, name := range slices.Sorted(maps.Keys(rule.Updates)) {
		rewrites(rule.Updates[name], change, func(whole, right, wrong *artefact.Expr) { add(setting(rule, name, whole), name, right, wrong) })
	}
	return faults
}

// clamped keeps an altered rule's values in range, where every language gives the same.
func (t *totalTable) clamped(rule *artefact.Rule) *artefact.Rule {
	for _, v := range slices.Concat(t.Outputs, t.Memory) {
		if update := rule.Updates[v.Name]; update != nil && !staysWithin(update, v) {
			update = artefact.Apply(artefact.OpMin, update, artefact.Number(v.Max))
			rule = setting(rule, v.Name, artefact.Apply(artefact.OpMax, update, artefact.Number(v.Min)))
		}
	}
	return rule
}

// staysWithin knows that a choice among the variable's own values needs no clamp.
func staysWithin(e *artefact.Expr, v artefact.Variable) bool {
	if e.Op == artefact.OpIf {
		return staysWithin(e.Args[1], v) && staysWithin(e.Args[2], v)
	}
	return e.Op == artefact.OpNumber && v.Min <= e.Value && e.Value <= v.Max
}
