package rules

import (
	"context"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
	"surety/backend/internal/symbolic"
)

// machine is a supervisor as relations. Each kept variable has three copies: its
// value before the scan, its value now, and its value after the next step. A set
// of states is over the first copies; a set of scans is over those, the inputs
// and the values at the scan's end.
type machine struct {
	*symbolic.Space
	table *artefact.Controller
	// kept are the fault flag, the factors, the outputs and the memory.
	kept []artefact.Variable
	// before, now and next index the copies of kept. Before and now go on with the
	// inputs whose earlier value a rule reads.
	before, now, next []int
	// inputs is in the order of the table's.
	inputs []int

	beforeAndInputs, nowAndInputs bdd.Levels
	toBefore, toNow               map[int32]int32

	scan bdd.Set
	// longer holds, by a number of steps, the states and inputs on which a scan takes
	// more; endless holds those on which it does not end.
	longer  []bdd.Set
	endless bdd.Set
}

// reach is what some scans lead to from reset.
type reach struct {
	scans bdd.Set
	// rings holds the states by the fewest scans that reach them, and states all of those.
	rings  []bdd.Set
	states bdd.Set
}

func newMachine(ctx context.Context, table *artefact.Controller, list []Rule) *machine {
	m := &machine{table: table}
	m.declare(ctx, list)
	m.relateScans()
	return m
}

func (m *machine) explore(scans bdd.Set) reach {
	r, start := reach{scans: scans}, m.inState(m.before, m.table.States[0])
	for i, copied := range m.before {
		if value, known := m.table.Start[m.Variables[m.now[i]].Name]; known {
			start = m.And(start, m.Between(copied, value, value))
		}
	}
	for ring := start; ring != bdd.None; ring = m.Without(m.successors(ring, scans), r.states) {
		r.rings, r.states = append(r.rings, ring), m.Or(r.states, ring)
	}
	return r
}

// outOfRange returns the scans whose inputs are refused. They enter the fault state, or else send otherwise.
func (m *machine) outOfRange() bdd.Set {
	scans, command := bdd.All, m.table.Otherwise
	if fault := m.table.Fault; fault != nil {
		scans, command = m.inState(m.now, m.table.States[len(m.table.States)-1]), fault.Command
	}
	for i, v := range m.kept {
		if value, sent := command[v.Name]; sent {
			scans = m.And(scans, m.Between(m.now[i], value, value))
		} else if m.table.Fault == nil || i > len(m.table.Factors) {
			scans = m.And(scans, m.Agree(m.Read(m.now[i]), m.Read(m.before[i])))
		}
	}
	for _, input := range m.inputs {
		scans = m.And(scans, m.inRange(input))
	}
	return scans
}

func (m *machine) inRange(variable int) bdd.Set {
	return m.Between(variable, m.Variables[variable].Min, m.Variables[variable].Max)
}

func (m *machine) declare(ctx context.Context, list []Rule) {
	c := m.table
	var variables []artefact.Variable
	var twins [][]int
	declare := func(v artefact.Variable, names ...string) (indices []int) {
		for _, v.Name = range names {
			indices, variables = append(indices, len(variables)), append(variables, v)
		}
		twins = append(twins, indices)
		return indices
	}
	keep := func(kept ...artefact.Variable) {
		for _, v := range kept {
			copies := declare(v, Was(v.Name), v.Name, v.Name+"'")
			m.kept, m.before, m.now, m.next = append(m.kept, v), append(m.before, copies[0]), append(m.now, copies[1]), append(m.next, copies[2])
		}
	}
	keep(artefact.Variable{Name: artefact.FaultOutputName, Max: 1})
	keep(c.Factors...)
	read := readBy(list)
	var remembered [][]int
	for _, v := range c.Inputs {
		var copies []int
		switch {
		case m.isOutput(v.Name):
			copies = declare(v, inputOf(v.Name))
		case read[Was(v.Name)]:
			copies = declare(v, Was(v.Name), v.Name)
			remembered = append(remembered, copies)
		default:
			copies = declare(v, v.Name)
		}
		m.inputs = append(m.inputs, copies[len(copies)-1])
	}
	keep(slices.Concat(c.Outputs, c.Memory)...)
	for _, copies := range remembered {
		m.before, m.now = append(m.before, copies[0]), append(m.now, copies[1])
	}
	m.Space = symbolic.NewSpace(ctx, variables, append(twins, m.related(variables, list)...))

	unremembered := slices.DeleteFunc(slices.Clone(m.inputs), func(input int) bool { return slices.Contains(m.now, input) })
	m.beforeAndInputs, m.nowAndInputs = m.LevelsOf(slices.Concat(m.before, unremembered)), m.LevelsOf(slices.Concat(m.now, m.inputs))
	m.toBefore, m.toNow = m.Renaming(m.now, m.before), m.Renaming(m.before, m.now)
}

// inputOf names the input from which a monitored output is loaded.
func inputOf(name string) string { return "in(" + name + ")" }

func (m *machine) isOutput(name string) bool {
	return slices.ContainsFunc(m.table.Outputs, func(v artefact.Variable) bool { return v.Name == name })
}

func readBy(list []Rule) map[string]bool {
	read := map[string]bool{}
	for _, rule := range list {
		artefact.Apply(artefact.OpAnd, rule.Demand, rule.Response).Walk(func(e *artefact.Expr) {
			if e.Op == artefact.OpVariable {
				read[e.Name] = true
			}
		})
	}
	return read
}

func (m *machine) related(variables []artefact.Variable, list []Rule) [][]int {
	groups := symbolic.NewGroups(variables)
	for _, rule := range m.table.Rules {
		groups.AddExpr(rule.Guard, "")
		for name, update := range rule.Updates {
			groups.AddExpr(update, name)
		}
	}
	for _, rule := range list {
		groups.AddExpr(artefact.Apply(artefact.OpAnd, rule.Demand, rule.Response), "")
	}
	for _, output := range m.table.Outputs {
		groups.AddExpr(artefact.Read(inputOf(output.Name)), output.Name)
	}
	return groups.List
}

func (m *machine) read(name string) *symbolic.Formula {
	i, _ := m.Index(name)
	return m.Read(i)
}

func (m *machine) condition(e *artefact.Expr) bdd.Set { return m.Translate(e, m.read).Set }

// inState gives one copy of the fault flag and the factors the values of a risk state.
func (m *machine) inState(copies []int, state artefact.RiskState) bdd.Set {
	members := m.Between(copies[0], 0, 0)
	if m.table.Fault != nil && state.ID == m.table.Fault.State {
		members = m.Between(copies[0], 1, 1)
	}
	for i, factor := range m.table.Factors {
		members = m.And(members, m.Between(copies[1+i], state.Phases[factor.Name], state.Phases[factor.Name]))
	}
	return members
}

// assigns relates the outputs and the memory to their values after a step.
func (m *machine) assigns(output artefact.Valuation, updates map[string]*artefact.Expr) bdd.Set {
	members := bdd.All
	for i := len(m.kept) - 1; i > len(m.table.Factors); i-- {
		value := m.Read(m.now[i])
		if constant, commanded := output[m.kept[i].Name]; commanded {
			value = m.Number(constant)
		} else if update := updates[m.kept[i].Name]; update != nil {
			value = m.Translate(update, m.read)
		}
		members = m.And(members, m.Agree(m.Read(m.next[i]), value))
	}
	return members
}

// relateSteps returns the steps after which a scan goes on, and those that end it.
func (m *machine) relateSteps() (goingOn, ending bdd.Set) {
	states, admitted := map[string]artefact.RiskState{}, map[string]bdd.Set{}
	for _, state := range m.table.States {
		states[state.ID] = state
	}
	for _, rule := range m.table.Rules {
		guard := m.condition(rule.Guard)
		admitted[rule.From] = m.Or(admitted[rule.From], guard)
		move := m.And(m.inState(m.now, states[rule.From]), m.inState(m.next, states[rule.To]))
		if step := m.And(move, m.And(guard, m.assigns(rule.Output, rule.Updates))); rule.EndsScan {
			ending = m.Or(ending, step)
		} else {
			goingOn = m.Or(goingOn, step)
		}
	}
	otherwise := m.assigns(m.table.Otherwise, nil)
	for _, state := range m.table.States {
		stay := m.And(m.inState(m.now, state), m.inState(m.next, state))
		ending = m.Or(ending, m.And(stay, m.Without(otherwise, admitted[state.ID])))
	}
	return goingOn, ending
}

// relateScans follows the steps from every state and input at once.
func (m *machine) relateScans() {
	goingOn, ending := m.relateSteps()
	active := bdd.All
	for _, input := range m.inputs {
		active = m.And(active, m.inRange(input))
	}
	for i, v := range m.kept {
		source, loaded := m.Index(inputOf(v.Name))
		if !loaded {
			source = m.before[i]
		}
		active = m.And(active, m.And(m.inRange(m.before[i]), m.Agree(m.Read(m.now[i]), m.Read(source))))
	}
	current, stepped := m.LevelsOf(m.now[:len(m.kept)]), m.Renaming(m.next, m.now)
	take := func(steps bdd.Set) bdd.Set { return m.Rename(m.AndExists(active, steps, current), stepped) }
	for seen := map[bdd.Set]bool{}; active != bdd.None && !seen[active] && len(m.longer) < StepLimit; active = take(goingOn) {
		seen[active] = true
		m.longer, m.scan = append(m.longer, m.Exists(active, current)), m.Or(m.scan, take(ending))
	}
	m.endless = m.Exists(active, current)
}

// successors returns the states that some of the scans lead to from the given ones.
func (m *machine) successors(states, scans bdd.Set) bdd.Set {
	if err := m.Context().Err(); err != nil {
		bdd.Stop(err)
	}
	return m.Rename(m.AndExists(states, scans, m.beforeAndInputs), m.toBefore)
}

// starts returns the states in which the scans begin.
func (m *machine) starts(scans bdd.Set) bdd.Set { return m.Exists(scans, m.nowAndInputs) }

// into keeps the scans that end in one of the states.
func (m *machine) into(scans, states bdd.Set) bdd.Set { return m.And(scans, m.Rename(states, m.toNow)) }

// shortest returns the inputs of a shortest sequence that ends with one scan of
// each set in turn. Each scan of a set must lead on to one of the next.
func (m *machine) shortest(r reach, last []bdd.Set) []artefact.Valuation {
	goal := m.starts(last[0])
	depth := slices.IndexFunc(r.rings, func(ring bdd.Set) bool { return m.And(ring, goal) != bdd.None })
	scans := append(make([]bdd.Set, depth), last...)
	for i := depth - 1; i >= 0; i-- {
		scans[i] = m.into(m.And(r.scans, r.rings[i]), m.starts(scans[i+1]))
	}
	// Inputs change as little as they can, so that the sequence reads as a story.
	previous := make(symbolic.Point, len(m.Variables))
	for i, v := range m.Variables {
		previous[i] = v.Min
	}
	for i, input := range m.inputs {
		previous[input] = m.table.Start[m.table.Inputs[i].Name]
	}
	var sequence []artefact.Valuation
	state := r.rings[0]
	for n, possible := range scans {
		possible = m.And(possible, state)
		refused := n < depth && m.And(possible, m.scan) == bdd.None
		if n < depth && !refused {
			possible = m.And(possible, m.scan)
		}
		for _, input := range m.inputs {
			if unchanged := m.And(possible, m.Between(input, previous[input], previous[input])); unchanged != bdd.None {
				possible = unchanged
			}
		}
		previous, state = m.Lowest(possible), bdd.All
		inputs := artefact.Valuation{}
		for i, input := range m.inputs {
			inputs[m.table.Inputs[i].Name] = previous[input]
		}
		if refused && len(m.inputs) > 0 {
			inputs[m.table.Inputs[0].Name] = m.table.Inputs[0].Max + 1
		}
		for i, copied := range m.before {
			state = m.And(state, m.Between(copied, previous[m.now[i]], previous[m.now[i]]))
		}
		sequence = append(sequence, inputs)
	}
	return sequence
}
