package target

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/internal/bdd"
	"surety/backend/internal/interpreter"
	"surety/backend/internal/symbolic"
)

// differences decides, without the suite, whether some input sequence tells an
// altered rule of a total table from the right one. Where it is unsure, it says no.
type differences struct {
	*interpreter.Table
	space    *symbolic.Space
	formulas map[*artefact.Expr]*symbolic.Formula
	reached  []bool
	// blocks numbers the states so that two with different numbers can be told apart.
	blocks []int
}

func withDifferences(ctx context.Context, table *interpreter.Table, stateIsObserved bool, work func(*differences)) (err error) {
	defer bdd.Catch(&err)
	variables := slices.Clone(table.Inputs)
	for _, v := range table.Variables {
		if !slices.ContainsFunc(variables, func(input artefact.Variable) bool { return input.Name == v.Name }) {
			variables = append(variables, v)
		}
	}
	groups := symbolic.NewGroups(variables)
	for _, rule := range table.Rules {
		groups.AddExpr(rule.Guard, "")
		for _, name := range slices.Sorted(maps.Keys(rule.Updates)) {
			groups.AddExpr(rule.Updates[name], name)
		}
	}
	d := &differences{Table: table, space: symbolic.NewSpace(ctx, variables, groups.List), formulas: map[*artefact.Expr]*symbolic.Formula{}}
	d.findReached()
	d.findBlocks(stateIsObserved)
	work(d)
	return nil
}

func (d *differences) formula(e *artefact.Expr) *symbolic.Formula {
	if d.formulas[e] == nil {
		d.formulas[e] = d.space.Translate(e, func(name string) *symbolic.Formula {
			variable, _ := d.space.Index(name)
			return d.space.Read(variable)
		})
	}
	return d.formulas[e]
}

// takes is the set of inputs that the rule's guard admits. A dropped rule is nil.
func (d *differences) takes(rule *artefact.Rule) bdd.Set {
	if rule == nil {
		return bdd.None
	}
	return d.space.And(d.formula(rule.Guard).Set, d.space.Domain)
}

func (d *differences) findReached() {
	d.reached = make([]bool, len(d.States))
	var queue []int
	reach := func(state int) {
		if !d.reached[state] {
			d.reached[state], queue = true, append(queue, state)
		}
	}
	reach(0)
	if d.Fault != nil && slices.ContainsFunc(d.Inputs, func(v artefact.Variable) bool { return len(outside(codegen.Verilog, v)) > 0 }) {
		reach(d.Numbers[d.Fault.State])
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, rule := range d.RulesOf[queue[0]] {
			if to := d.Numbers[rule.To]; !d.reached[to] && d.takes(rule) != bdd.None {
				reach(to)
			}
		}
	}
}

func (d *differences) canFire(rule *artefact.Rule) bool {
	return d.reached[d.Numbers[rule.From]] && d.takes(rule) != bdd.None
}

// findBlocks refines the states by the constants that they command. It leaves
// computed values aside, as two may be written differently and be equal.
func (d *differences) findBlocks(stateIsObserved bool) {
	d.blocks = make([]int, len(d.States))
	if stateIsObserved {
		for state := range d.blocks {
			d.blocks[state] = state
		}
		return
	}
	computed := map[string]bool{}
	for _, rule := range d.Rules {
		for name := range rule.Updates {
			computed[name] = true
		}
	}
	for count := 1; ; {
		numbers, refined := map[string]int{}, make([]int, len(d.States))
		for state := range refined {
			behaviour := d.behaviour(state, computed)
			if _, known := numbers[behaviour]; !known {
				numbers[behaviour] = len(numbers)
			}
			refined[state] = numbers[behaviour]
		}
		if d.blocks = refined; len(numbers) == count {
			return
		}
		count = len(numbers)
	}
}

// behaviour spells, for each command and block, the inputs on which the state sends the one and moves to the other.
func (d *differences) behaviour(state int, computed map[string]bool) string {
	inputs, rest := map[string]bdd.Set{}, d.space.Domain
	for _, rule := range append(slices.Clone(d.RulesOf[state]), d.idle(state)) {
		command := artefact.Valuation{}
		for name, value := range rule.Output {
			if !computed[name] && d.Cycle == nil {
				command[name] = value
			}
		}
		taken := d.space.And(rest, d.takes(rule))
		if rest = d.space.Without(rest, taken); taken != bdd.None {
			effect := fmt.Sprint(command, d.isFault(rule.To), d.blocks[d.Numbers[rule.To]])
			inputs[effect] = d.space.Or(inputs[effect], taken)
		}
	}
	var text strings.Builder
	fmt.Fprint(&text, d.blocks[state])
	for _, effect := range slices.Sorted(maps.Keys(inputs)) {
		fmt.Fprint(&text, ";", effect, ":", inputs[effect])
	}
	return text.String()
}

var anyInput = artefact.Apply(artefact.OpAnd)

// idle is what a state does when no rule applies.
func (d *differences) idle(state int) *artefact.Rule {
	id := d.States[state].ID
	return &artefact.Rule{From: id, To: id, Guard: anyInput, Output: d.Otherwise, EndsScan: d.Cycle != nil}
}

func (d *differences) isFault(state string) bool { return d.Fault != nil && d.Fault.State == state }

// shows says whether the wrong rule, in the place of the right one, changes an answer.
func (d *differences) shows(right, wrong *artefact.Rule) bool {
	state := d.Numbers[right.From]
	idle, rules := d.idle(state), d.RulesOf[state]
	if d.differOn(d.space.Without(d.takes(right), d.takes(wrong)), right, idle) {
		return true
	}
	rest, later := d.takes(wrong), false
	for _, rule := range append(slices.Clone(rules), idle) {
		// An earlier rule keeps its inputs.
		later = later || rule == right
		if later && d.differOn(d.space.And(rest, d.takes(rule)), rule, wrong) {
			return true
		}
		rest = d.space.Without(rest, d.takes(rule))
	}
	return false
}

func (d *differences) differOn(inputs bdd.Set, a, b *artefact.Rule) bool {
	if inputs == bdd.None {
		return false
	}
	if d.blocks[d.Numbers[a.To]] != d.blocks[d.Numbers[b.To]] || d.isFault(a.To) != d.isFault(b.To) || a.EndsScan != b.EndsScan {
		return true
	}
	return slices.ContainsFunc(slices.Concat(d.Outputs, d.Memory), func(v artefact.Variable) bool {
		x, y := valueOf(d.Controller, a.Output, a.Updates, v.Name), valueOf(d.Controller, b.Output, b.Updates, v.Name)
		if x == nil || y == nil {
			return x != y
		}
		return d.space.Without(inputs, d.space.Agree(d.formula(x), d.formula(y))) != bdd.None
	})
}
