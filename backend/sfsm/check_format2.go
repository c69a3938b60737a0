package sfsm

import (
	"fmt"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/prism"
)

// maxScanSteps is far above the steps of any scan, and keeps a forged bound from stalling a run.
const maxScanSteps = 1 << 16

type variablesByName = map[string]artefact.Variable

// withMemory checks the memory, and returns all that an edge may assign.
func (c *structureCheck) withMemory(r *artefact.Reference, inputs, outputs variablesByName) variablesByName {
	assignable := c.variables("memory", r.Memory)
	for i, variable := range r.Memory {
		_, isInput := inputs[variable.Name]
		_, isOutput := outputs[variable.Name]
		if r.Cycle == nil {
			c.problems.Add(diag.Errorf(c.where.of("memory", i), "only a cyclic reference has memory").WithHint(`add "cycle": {"ms": 100, "max_steps": 1}`))
		} else if isInput || isOutput {
			c.problems.Add(diag.Errorf(c.where.of("memory", i), "%s is memory, and an input or output too", variable.Name).WithHint("rename one"))
		}
	}
	maps.Copy(assignable, outputs)
	return assignable
}

func (c *structureCheck) updates(r *artefact.Reference, index int, edge string, assignable variablesByName) (updates []update) {
	t := r.Transitions[index]
	for _, name := range sortedNames(t.Updates) {
		at := c.where.of("transitions", index, "updates")
		target, known := assignable[name]
		switch _, twice := t.Output[name]; {
		case !known:
			c.problems.Add(diag.Errorf(at, "%s updates %q, which is neither an output nor memory", edge, name).
				WithHint(`list it under "outputs" or "memory"`).Suggesting(name, sortedNames(assignable)))
		case twice:
			c.problems.Add(diag.Errorf(at, `%s has %s under both "output" and "updates"`, edge, name).WithHint("remove one"))
		case name == r.StateOutput || name == artefact.FaultOutputName && (r.Fault != nil || r.Cycle != nil):
			c.problems.Add(diag.Errorf(at, "%s computes %s, which only shows the state", edge, name).WithHint(`give its value under "output"`))
		default:
			updates = append(updates, update{target, c.formula(t.Updates[name], fmt.Sprintf("the update of %s of %s", name, edge), at)})
		}
	}
	return updates
}

func (c *structureCheck) formula(text, part string, at diag.Span) *formula {
	if c.formulas[text] == nil {
		expr, err := prism.ParseExpr(text, at)
		for _, problem := range diag.From(err) {
			problem.Span, problem.Message = at, fmt.Sprintf("in %s: %s", part, problem.Message)
			c.problems.Add(problem)
		}
		c.formulas[text] = &formula{expr: expr}
	}
	return c.formulas[text]
}

// faultAndCycle checks what a fault state, a cycle and own classes ask of an otherwise sound reference.
func (c *structureCheck) faultAndCycle(m *Machine, inputs, outputs variablesByName) {
	r := m.Reference
	if r.Fault != nil || r.Cycle != nil {
		c.faultOutput(m, outputs)
	}
	if r.Cycle != nil {
		c.cycle(r, inputs)
	}
	if m.ByState() && r.StateOutput != "" {
		c.stateOutput(m)
	}
}

func (c *structureCheck) faultOutput(m *Machine, outputs variablesByName) {
	const name = artefact.FaultOutputName
	r := m.Reference
	if flag, listed := outputs[name]; !listed || flag.Min != 0 || flag.Max != 1 {
		c.problems.Add(diag.Errorf(c.where.of("outputs"), "a reference with a fault state or a cycle needs the output %s, from 0 to 1", name).
			WithHint(`add {"name": %q, "min": 0, "max": 1} to "outputs"`, name))
		return
	}
	if value, given := r.Otherwise[name]; !given || value != 0 {
		c.problems.Add(diag.Errorf(c.where.of("otherwise"), `"otherwise" must send %s=0`, name).WithHint(`write "otherwise": {%q: 0}`, name))
	}
	for i, e := range m.edges {
		if value, given := r.Transitions[i].Output[name]; !given || (value == 1) != (e.to == m.fault) {
			c.problems.Add(diag.Errorf(c.where.of("transitions", i, "output"), "%s must send %s=%d", m.edgeName(i), name, flag(e.to == m.fault)).
				WithHint("every edge sends %s: 1 if it leads to the fault state, else 0", name))
		}
	}
}

func (c *structureCheck) cycle(r *artefact.Reference, inputs variablesByName) {
	if r.Cycle.MaxSteps < 1 || r.Cycle.MaxSteps > maxScanSteps {
		c.problems.Add(diag.Errorf(c.where.of("cycle", "max_steps"), "a scan cannot take at most %d steps", r.Cycle.MaxSteps).
			WithHint(`give "max_steps" from 1 to %d: the most steps that a scan takes`, maxScanSteps))
	}
	variables := variablesOf(r)
	for _, v := range variables {
		if value, given := r.Start[v.Name]; !given || value < v.Min || value > v.Max {
			c.problems.Add(diag.Errorf(c.where.of("start", v.Name), "%s has no initial value within its range %d..%d", v.Name, v.Min, v.Max).WithHint(`give one under "start"`))
		}
		if input, monitored := inputs[v.Name]; monitored && (input.Min != v.Min || input.Max != v.Max) {
			c.problems.Add(diag.Errorf(c.where.of("outputs"), "%s has one range as an input and another as an output", v.Name).WithHint("give both the same: they are one variable"))
		}
	}
	for _, name := range []string{artefact.ProbeName, artefact.EndsScanName, artefact.FaultOutputName} {
		if slices.ContainsFunc(slices.Concat(r.Inputs, variables), named(name)) {
			c.problems.Add(diag.Errorf(c.where.of("inputs"), "%s cannot name a variable of a cyclic reference, as the line protocol uses it", name).WithHint("rename the variable"))
		}
	}
}

// stateOutput makes sure that the state is really shown, as a suite that goes state by state relies on it.
func (c *structureCheck) stateOutput(m *Machine) {
	r := m.Reference
	for i, e := range m.edges {
		if value, given := r.Transitions[i].Output[r.StateOutput]; !given || value != int64(e.to) {
			c.problems.Add(diag.Errorf(c.where.of("transitions", i, "output"), "%s must send %s=%d", m.edgeName(i), r.StateOutput, e.to).
				WithHint(`the state output is the index of the target in "states"`))
		}
	}
}

func flag(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}
