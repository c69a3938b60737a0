package total

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/symbolic"
)

// table numbers the edges: first those of the seen table, under their ids, then
// the others that the closed loop takes, and then those beyond the model.
func (b *builder) table() *artefact.Controller {
	c := *b.Seen
	c.Total, c.States, c.Rules = true, nil, []artefact.Rule{}
	if c.Fault != nil {
		c.Otherwise = artefact.Valuation{}
	}
	numbers := map[string]int{}
	for i, rule := range b.Seen.Rules {
		numbers[rule.From+" "+rule.To+" "+rule.Output.String()] = i
	}
	numbered := make([]*artefact.Rule, len(b.Seen.Rules))
	var met, beyond []artefact.Rule
	for _, s := range b.states {
		c.States = append(c.States, s.RiskState)
		for _, e := range s.edges {
			rule := b.ruleOf(s, e)
			switch n := b.seenNumber(s, e, numbers, numbered); {
			case n >= 0:
				rule.ID, rule.Action, numbered[n] = b.Seen.Rules[n].ID, b.Seen.Rules[n].Action, &rule
			case rule.From == rule.To && len(rule.Output)+len(rule.Updates)+len(c.Otherwise) == 0:
				// Idling needs no edge where that is what happens otherwise.
			case rule.Beyond:
				beyond = append(beyond, rule)
			default:
				met = append(met, rule)
			}
		}
		for _, g := range s.uncovered {
			c.Uncovered = append(c.Uncovered, artefact.Uncovered{
				State: s.ID, Guard: g.guard.InNumbers(), Text: g.guard.InNames(b.space.Variables, ""),
				Why: g.why, Origins: slices.Clone(g.origins), Unmonitored: g.unmonitored,
			})
		}
	}
	if c.Fault != nil {
		c.States = append(c.States, artefact.RiskState{ID: c.Fault.State, Phases: c.States[0].Phases, Beyond: true})
		beyond = append(beyond, b.faultRules()...)
	}
	for _, rule := range numbered {
		if rule != nil {
			c.Rules = append(c.Rules, *rule)
		}
	}
	for i, rule := range slices.Concat(met, beyond) {
		rule.ID = fmt.Sprintf("e%d", len(numbered)+i+1)
		c.Rules = append(c.Rules, rule)
	}
	return &c
}

// seenNumber returns the first rule of the seen table that an edge continues and no other does, or -1.
func (b *builder) seenNumber(s *state, e *edge, numbers map[string]int, taken []*artefact.Rule) int {
	first := -1
	for i := 0; i < len(e.meetings) && len(numbers) > 0; i++ {
		output := artefact.Valuation{}
		for _, change := range e.meetings[i].Changes {
			output[b.Variables[change[0]].Name] = int64(change[1])
		}
		if n, known := numbers[s.ID+" "+e.to.ID+" "+output.String()]; known && taken[n] == nil && (first < 0 || n < first) {
			first = n
		}
	}
	return first
}

func (b *builder) ruleOf(s *state, e *edge) artefact.Rule {
	rule := artefact.Rule{From: s.ID, To: e.to.ID, Action: "idle", Guard: e.guard.Expr, Output: artefact.Valuation{}, Beyond: len(e.meetings) == 0}
	rule.Origins = slices.SortedStableFunc(slices.Values(e.origins), func(x, y artefact.Origin) int { return cmp.Compare(x.Line, y.Line) })
	if len(rule.Origins) > 0 {
		rule.Action = rule.Origins[0].Action
	}
	rule.EndsScan = b.cyclic && (e.answer.handsOver() || len(e.answer.assignments) == 0)
	for _, assigned := range e.answer.assignments {
		if slices.Contains(b.Commanded, assigned.variable) {
			b.set(&rule, assigned.variable, b.space.Simplify(assigned.value, b.space.And(e.guard.Set, b.space.Domain)))
		}
	}
	return rule
}

// set puts a constant for an output under Output, and all else under Updates.
func (b *builder) set(rule *artefact.Rule, variable int, value *symbolic.Formula) {
	name := b.Variables[variable].Name
	switch isMemory := slices.Index(b.Commanded, variable) >= len(b.Seen.Outputs); {
	case b.cyclic && value == b.reader.Variable(variable):
	case value.IsNumber() && !isMemory:
		rule.Output[name] = value.Value
	default:
		delete(rule.Output, name)
		if rule.Updates == nil {
			rule.Updates = map[string]*artefact.Expr{}
		}
		rule.Updates[name] = value.Expr
	}
}

// faultRules are the edges into, within and out of the fault state.
func (b *builder) faultRules() (rules []artefact.Rule) {
	space, fault := b.space, b.Seen.Fault
	toFault := func(from string, kind artefact.EdgeKind, guard *symbolic.Formula) {
		if guard = space.Shorten(guard); guard != space.False {
			rules = append(rules, artefact.Rule{
				From: from, To: fault.State, Action: string(kind), Kind: kind, Guard: guard.Expr,
				Output: maps.Clone(fault.Command), EndsScan: b.cyclic, Beyond: true,
			})
		}
	}
	for _, s := range b.states {
		var guards []*symbolic.Formula
		for _, g := range s.uncovered {
			guards = append(guards, g.guard)
		}
		toFault(s.ID, artefact.UncoveredEdge, space.AnyOf(guards...))
	}
	recoveries, recovers := b.recoveries()
	toFault(fault.State, artefact.LatchEdge, space.Negation(recovers))
	return append(rules, recoveries...)
}

// recoveries start again from the initial values and answer the same input from
// the initial state. A scan does the second part in its next step.
func (b *builder) recoveries() (rules []artefact.Rule, recovers *symbolic.Formula) {
	space, initial := b.space, b.states[0]
	if b.Recover == nil {
		return nil, space.False
	}
	read := func(name string) *symbolic.Formula {
		i, _ := space.Index(name)
		return space.Read(i)
	}
	restarted := func(name string) *symbolic.Formula {
		if slices.ContainsFunc(b.Seen.Outputs, func(output artefact.Variable) bool { return output.Name == name }) {
			return space.Number(b.Seen.Start[name])
		}
		return read(name)
	}
	edges := initial.edges
	if b.cyclic {
		edges = []*edge{{guard: space.True, answer: b.answerOf(), to: initial}}
	}
	recovers = space.False
	for _, e := range edges {
		guard := space.Shorten(space.AllOf(space.Translate(b.Recover, read), space.Translate(e.guard.Expr, restarted)))
		if guard == space.False {
			continue
		}
		rule := artefact.Rule{
			From: b.Seen.Fault.State, To: e.to.ID, Action: string(artefact.RecoverEdge), Kind: artefact.RecoverEdge,
			Guard: guard.Expr, Output: artefact.Valuation{}, Origins: slices.Clone(e.origins), Beyond: true,
		}
		for _, variable := range b.Commanded {
			value := space.Number(b.Seen.Start[b.Variables[variable].Name])
			if assigned := e.answer.valueOf(variable); assigned != nil {
				value = space.Translate(assigned.Expr, restarted)
			}
			b.set(&rule, variable, value)
		}
		rules, recovers = append(rules, rule), space.AnyOf(recovers, guard)
	}
	return rules, recovers
}
