// Package interpreter works out from a total table alone what the harness of
// its generated code must answer. It shares nothing with the code generator.
package interpreter

import (
	"maps"
	"slices"

	"surety/backend/artefact"
)

// Table is a total controller with its rules sorted by state.
type Table struct {
	*artefact.Controller
	// Numbers gives each state's number by its id.
	Numbers map[string]int
	// RulesOf holds the rules of each state, by its number.
	RulesOf [][]*artefact.Rule
	// Variables are the outputs and the memory of a cyclic table.
	Variables []artefact.Variable
}

// New prepares a table.
func New(c *artefact.Controller) *Table {
	t := &Table{Controller: c, Numbers: map[string]int{}, RulesOf: make([][]*artefact.Rule, len(c.States))}
	for i, state := range c.States {
		t.Numbers[state.ID] = i
	}
	for i, rule := range c.Rules {
		from := t.Numbers[rule.From]
		t.RulesOf[from] = append(t.RulesOf[from], &c.Rules[i])
	}
	if c.Cycle != nil {
		t.Variables = slices.Concat(c.Outputs, c.Memory)
	}
	return t
}

// Run is a supervisor at work.
type Run struct {
	*Table
	// StateOutput, if set, names one more output: the number of the state.
	StateOutput string
	State       int
	// Values holds the variables of a cyclic table.
	Values artefact.Valuation
	// Altered, if set, is the id of a rule for which Instead stands. Nil drops the rule.
	Altered string
	Instead *artefact.Rule
	// OnStep, if set, is told of each step on inputs in range. The rule is nil if none applies.
	OnStep func(state int, rule *artefact.Rule)
}

// Start returns the supervisor as it is after a reset.
func (t *Table) Start(stateOutput string) *Run {
	r := &Run{Table: t, StateOutput: stateOutput, Values: artefact.Valuation{}}
	for _, v := range t.Variables {
		r.Values[v.Name] = t.Controller.Start[v.Name]
	}
	return r
}

// Answer makes the step, scan or probe that the request asks for.
func (r *Run) Answer(request artefact.Valuation) artefact.Valuation {
	answer := artefact.Valuation{}
	_, probes := request[artefact.ProbeName]
	switch {
	case r.Cycle == nil:
		r.step(request, answer)
	case probes:
		for _, v := range r.Variables {
			r.Values[v.Name] = request[v.Name]
		}
		answer[artefact.EndsScanName] = number(r.step(request, r.Values))
		maps.Copy(answer, r.Values)
	default:
		r.scan(request)
		for _, v := range r.Outputs {
			answer[v.Name] = r.Values[v.Name]
		}
	}
	if r.Fault != nil || r.Cycle != nil {
		answer[artefact.FaultOutputName] = number(r.Fault != nil && r.State == r.Numbers[r.Fault.State])
	}
	if r.StateOutput != "" {
		answer[r.StateOutput] = int64(r.State)
	}
	return answer
}

func number(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

func (r *Run) inRange(inputs artefact.Valuation) bool {
	return !slices.ContainsFunc(r.Inputs, func(v artefact.Variable) bool { return inputs[v.Name] < v.Min || inputs[v.Name] > v.Max })
}

func (r *Run) scan(inputs artefact.Valuation) {
	if r.inRange(inputs) {
		for _, v := range r.Outputs {
			if value, monitored := inputs[v.Name]; monitored {
				r.Values[v.Name] = value
			}
		}
	}
	for range r.Cycle.MaxSteps {
		if r.step(inputs, r.Values) {
			return
		}
	}
	if r.Fault == nil {
		r.State, r.Values = 0, r.Table.Start("").Values
	}
	r.failSafe(r.Values)
}

func (r *Run) failSafe(sent artefact.Valuation) {
	if r.Fault == nil {
		maps.Copy(sent, r.Otherwise)
		return
	}
	maps.Copy(sent, r.Fault.Command)
	r.State = r.Numbers[r.Fault.State]
}

// step writes what it assigns into sent, and says whether a scan would end with it.
func (r *Run) step(inputs, sent artefact.Valuation) bool {
	if !r.inRange(inputs) {
		r.failSafe(sent)
		return true
	}
	seen := inputs
	if r.Cycle != nil {
		seen = make(artefact.Valuation, len(inputs)+len(r.Values))
		maps.Copy(seen, inputs)
		maps.Copy(seen, r.Values)
	}
	rule := r.ruleFor(seen)
	if r.OnStep != nil {
		r.OnStep(r.State, rule)
	}
	if rule == nil {
		maps.Copy(sent, r.Otherwise)
		return true
	}
	maps.Copy(sent, rule.Output)
	for name, update := range rule.Updates {
		sent[name] = update.Eval(seen)
	}
	r.State = r.Numbers[rule.To]
	return rule.EndsScan
}

func (r *Run) ruleFor(seen artefact.Valuation) *artefact.Rule {
	for _, rule := range r.RulesOf[r.State] {
		if rule.ID == r.Altered {
			rule = r.Instead
		}
		if rule != nil && rule.Guard.Eval(seen) != 0 {
			return rule
		}
	}
	return nil
}

// Test gives the requests their answers.
func (r *Run) Test(id string, requests []artefact.Valuation) artefact.Test {
	test := artefact.Test{ID: id}
	for _, request := range requests {
		test.Inputs = append(test.Inputs, artefact.Valued(request))
		test.Outputs = append(test.Outputs, artefact.Valued(r.Answer(request)))
	}
	return test
}
