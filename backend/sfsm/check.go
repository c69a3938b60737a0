package sfsm

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/prism"
)

const (
	// maxMagnitude keeps every value exact in JSON readers that use doubles.
	maxMagnitude = 1 << 53
	// maxInputs bounds the inputs: every step of every test spells them all.
	maxInputs = 1024
)

// Names travel over the line protocol as NAME=VALUE.
var namePattern = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)

// structureCheck finds what is wrong with a reference, guards' meaning apart.
type structureCheck struct {
	where    locator
	problems diag.List
	// Each text is parsed once.
	conditions map[string]*condition
	formulas   map[string]*formula
}

// checkStructure links edges to states and parses their guards and updates.
func (m *Machine) checkStructure(ctx context.Context) error {
	r, c := m.Reference, &structureCheck{where: m.where, conditions: map[string]*condition{}, formulas: map[string]*formula{}}
	if r.Format != artefact.ReferenceFormat && r.Format != artefact.ReferenceFormat2 {
		return diag.Errorf(m.where.of("format"), "the format is %q, but this Surety reads %q and %q", r.Format, artefact.ReferenceFormat, artefact.ReferenceFormat2).
			WithHint(`write "format": %q, or use a newer Surety for a newer format`, artefact.ReferenceFormat)
	}
	if len(r.Inputs)+len(variablesOf(r)) > maxInputs {
		return diag.Errorf(m.where.of("inputs"), "there are more than %d inputs", maxInputs).WithHint("leave out those that no guard reads")
	}
	inputs := c.variables("inputs", r.Inputs)
	outputs, factors := c.variables("outputs", r.Outputs), c.variables("factors", r.Factors)
	assignable := c.withMemory(r, inputs, outputs)
	c.valuation(r.Otherwise, assignable, "outputs", "otherwise")
	states := map[string]int{}
	for i, state := range r.States {
		if _, twice := states[state.ID]; twice || state.ID == "" {
			c.problems.Add(diag.Errorf(m.where.of("states", i), "the state id %q is empty or used twice", state.ID).WithHint("give each state an id of its own"))
		}
		if states[state.ID] = i; len(r.Factors) > 0 {
			c.valuation(state.Phases, factors, "factors", "states", i, "phases")
		}
	}
	m.initial = c.state(r.Initial, states, "initial")
	if r.Fault != nil {
		m.fault = c.state(r.Fault.State, states, "fault", "state")
		c.valuation(r.Fault.Command, assignable, "outputs", "fault", "command")
	}
	m.leaving = make([][]int, max(1, len(r.States)))
	for i, t := range r.Transitions {
		if err := ctx.Err(); err != nil {
			return err
		}
		e := edge{from: c.state(t.From, states, "transitions", i, "from"), to: c.state(t.To, states, "transitions", i, "to")}
		c.valuation(t.Output, assignable, "outputs", "transitions", i, "output")
		if e.condition = c.conditions[t.Guard]; e.condition == nil || e.expr == nil {
			e.condition = &condition{expr: c.guard(t.Guard, m.edgeName(i), m.where.of("transitions", i, "guard"))}
			c.conditions[t.Guard] = e.condition
		}
		e.updates = c.updates(r, i, m.edgeName(i), assignable)
		m.edges, m.leaving[e.from] = append(m.edges, e), append(m.leaving[e.from], i)
	}
	if len(c.problems) == 0 {
		c.faultAndCycle(m, inputs, outputs)
	}
	return c.problems.Err()
}

func (c *structureCheck) variables(key string, list []artefact.Variable) map[string]artefact.Variable {
	byName := map[string]artefact.Variable{}
	for i, v := range list {
		at := c.where.of(key, i)
		switch _, twice := byName[v.Name]; {
		case !namePattern.MatchString(v.Name):
			c.problems.Add(diag.Errorf(at, "%q cannot name a variable", v.Name).WithHint("use letters, digits and _, and no digit first"))
		case twice:
			c.problems.Add(diag.Errorf(at, "%s is listed twice under %q", v.Name, key).WithHint("remove or rename one"))
		case v.Min > v.Max:
			c.problems.Add(diag.Errorf(at, "%s has no values: min %d is above max %d", v.Name, v.Min, v.Max).WithHint(`give both "min" and "max"`))
		case v.Min < -maxMagnitude || v.Max > maxMagnitude:
			c.problems.Add(diag.Errorf(at, "the range of %s exceeds 2^53", v.Name).WithHint("narrow the range"))
		}
		byName[v.Name] = v
	}
	return byName
}

func (c *structureCheck) valuation(values artefact.Valuation, declared map[string]artefact.Variable, kind string, path ...any) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		switch v, known := declared[name]; {
		case !known:
			c.problems.Add(diag.Errorf(c.where.of(path...), "%q is not one of the %s", name, kind).
				WithHint("list it under %q", kind).Suggesting(name, slices.Collect(maps.Keys(declared))))
		case values[name] < v.Min || values[name] > v.Max:
			c.problems.Add(diag.Errorf(c.where.of(path...), "%s=%d is outside its range %d..%d", name, values[name], v.Min, v.Max).
				WithHint("change the value or widen the range"))
		}
	}
}

func (c *structureCheck) state(id string, states map[string]int, path ...any) int {
	index, known := states[id]
	if !known {
		problem := diag.Errorf(c.where.of(path...), "%q names the state %q, which does not exist", path[len(path)-1], id).WithHint(`list it under "states"`)
		if len(c.problems) < maxSuggestions {
			problem = problem.Suggesting(id, slices.Collect(maps.Keys(states)))
		}
		c.problems.Add(problem)
	}
	return index
}

// maxSuggestions keeps a file full of mistakes from taking quadratic time.
const maxSuggestions = 50

func (c *structureCheck) guard(text, edge string, at diag.Span) prism.Expr {
	if text == "" {
		c.problems.Add(diag.Errorf(at, "%s has no guard", edge).WithHint(`write "guard": "true" for an edge that every input takes`))
		return nil
	}
	guard, err := prism.ParseExpr(text, at)
	for _, problem := range diag.From(err) {
		problem.Span, problem.Message = at, fmt.Sprintf("in the guard of %s: %s", edge, problem.Message)
		c.problems.Add(problem)
	}
	return guard
}
