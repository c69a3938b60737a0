package policy

import (
	"slices"

	"surety/backend/artefact"
)

// machine runs a total table on the values of a world state, which are followed by two flags.
type machine struct {
	factors []int
	cyclic  bool
	// faultFlag is 1 in the fault state, and scanFlag between two steps of one scan.
	faultFlag, scanFlag int

	byPhases  map[string]*machineState
	fault     *machineState
	otherwise []setter
}

type machineState struct {
	// phases is nil for the fault state, which leaves the world's factors as they are.
	phases []int32
	rules  []machineRule
}

type machineRule struct {
	// index is that in the table, or none.
	index   int
	guard   func([]int32) int64
	setters []setter
	to      *machineState
	// modelled says that a command of the model gives the rule.
	modelled, endsScan bool
}

type setter struct {
	variable int
	value    func([]int32) int64
}

func newMachine(in *instance, table *artefact.Controller) *machine {
	m := &machine{factors: in.factors, cyclic: in.cyclic, faultFlag: len(in.model.Variables), scanFlag: len(in.model.Variables) + 1, byPhases: map[string]*machineState{}}
	index := func(name string) int {
		variable, _ := in.model.VariableIndex(name)
		return variable
	}
	setters := func(output artefact.Valuation, updates map[string]*artefact.Expr) (all []setter) {
		for name, value := range output {
			all = append(all, setter{index(name), artefact.Number(value).Compile(index)})
		}
		for name, update := range updates {
			all = append(all, setter{index(name), update.Compile(index)})
		}
		return all
	}
	byID := map[string]*machineState{}
	for _, state := range table.States {
		if byID[state.ID] = new(machineState); table.Fault != nil && state.ID == table.Fault.State {
			m.fault = byID[state.ID]
			continue
		}
		phases := []int32{}
		for _, name := range in.names(in.factors) {
			phases = append(phases, int32(state.Phases[name]))
		}
		byID[state.ID].phases, m.byPhases[string(appendValues(nil, phases))] = phases, byID[state.ID]
	}
	for i, rule := range table.Rules {
		byID[rule.From].rules = append(byID[rule.From].rules, machineRule{i, rule.Guard.Compile(index), setters(rule.Output, rule.Updates), byID[rule.To], rule.Kind == "", rule.EndsScan})
	}
	m.otherwise = setters(table.Otherwise, nil)
	return m
}

// stateIn returns nil where the environment has set phases that the supervisor never has.
func (m *machine) stateIn(values []int32) *machineState {
	if values[m.faultFlag] == 1 {
		return m.fault
	}
	return m.byPhases[string(keyIn(values, m.factors))]
}

func keyIn(values []int32, variables []int) []byte {
	key := make([]byte, 0, 2*len(variables))
	for _, variable := range variables {
		key = appendValues(key, values[variable:variable+1])
	}
	return key
}

// ruleFor returns the rule that a state takes on what it reads, or one that spells out otherwise.
func (m *machine) ruleFor(state *machineState, read []int32) machineRule {
	for _, rule := range state.rules {
		if rule.guard(read) == 1 {
			return rule
		}
	}
	return machineRule{index: none, setters: m.otherwise, to: state, modelled: true, endsScan: true}
}

// apply returns the values after a rule's step, whose expressions see read.
func (m *machine) apply(rule machineRule, values, read []int32) []int32 {
	after := slices.Clone(values)
	for _, set := range rule.setters {
		after[set.variable] = int32(set.value(read))
	}
	for i, phase := range rule.to.phases {
		after[m.factors[i]] = phase
	}
	if after[m.faultFlag] = 0; rule.to == m.fault {
		after[m.faultFlag] = 1
	}
	return after
}
