package audit

import (
	"maps"
	"slices"

	"surety/backend/artefact"
)

// checkDeclarations holds all but the guards of a total reference against the
// model. The other checks rely on what it finds.
func (a *referenceAudit) checkDeclarations() {
	r, m := a.reference, a.Model
	if m.Cyclic != (r.Cycle != nil) || (m.FaultCommand != nil) != (r.Fault != nil) {
		a.add("The reference and the project disagree on whether the supervisor is cyclic or has a fault state.")
		return
	}
	a.compareVariables("inputs", r.Inputs, m.Monitored)
	a.compareVariables("outputs", r.written[:len(r.written)-len(r.Memory)], m.Controlled)
	a.compareVariables("factors", r.Factors, m.Factors)
	a.compareVariables("memory variables", r.Memory, m.Memory)
	if a.count > 0 {
		return
	}
	otherwise := m.Otherwise
	if r.Fault != nil {
		if otherwise = nil; !maps.Equal(r.Fault.Command, m.FaultCommand) {
			a.add("The reference's fault command is %q, but the project's is %q.", r.Fault.Command.String(), m.FaultCommand.String())
		}
	}
	if !maps.Equal(a.visible(r.Otherwise), otherwise) || r.showsFault() && !sends(r.Otherwise, artefact.FaultOutputName, 0) {
		a.add("The reference's fail-safe command is %q, but the project's is %q.", r.Otherwise.String(), otherwise.String())
	}
	if !slices.ContainsFunc(a.Initial, a.startsAs) {
		a.add("The reference starts from %s, and no initial state of the world has those values.", r.Start)
	}
	a.checkStates()
	for e := range r.edges {
		a.checkCommand(e)
	}
	if r.StateOutput != "" && r.hidesState() != noEdge {
		a.add("After %s, the output %s does not show the state.", r.name(r.hidesState()), r.StateOutput)
	}
}

func sends(command artefact.Valuation, name string, want int64) bool {
	value, sent := command[name]
	return sent && value == want
}

func (a *referenceAudit) compareVariables(kind string, have, want []artefact.Variable) {
	if !slices.EqualFunc(have, want, func(x, y artefact.Variable) bool { return x.Name == y.Name && x.Min == y.Min && x.Max == y.Max }) {
		a.add("The reference's %s, with their ranges, are not the model's.", kind)
	}
}

func (a *referenceAudit) startsAs(state int) bool {
	return !slices.ContainsFunc(slices.Concat(a.observed, a.written), func(c column) bool { return !sends(a.reference.Start, c.name, a.Values[state][c.index]) })
}

// checkStates makes sure that phases identify a state, and that edges reach each.
func (a *referenceAudit) checkStates() {
	r := a.reference
	reached, pending := make([]bool, len(r.States)), []int{r.initial}
	if r.fault != noState {
		pending = append(pending, r.fault)
		if r.fault == r.initial || !maps.Equal(r.States[r.fault].Phases, r.States[r.initial].Phases) {
			a.add("The fault state is not a state of its own with the phases of the initial one.")
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		if state := pending[0]; !reached[state] {
			reached[state] = true
			for _, e := range r.leaving[state] {
				pending = append(pending, r.edges[e].to)
			}
		}
	}
	byPhases := map[string]string{}
	for i, state := range r.States {
		row, err := rowOf(r.Factors, state.Phases)
		other, twice := byPhases[keyOf(row)]
		switch {
		case err != nil || checkRanges(r.Factors, row) != nil:
			a.add("State %s does not give each factor a phase in its range.", state.ID)
		case !reached[i]:
			a.add("No edges lead to state %s.", state.ID)
		case i == r.fault:
		case twice:
			a.add("The states %s and %s have the same phases.", other, state.ID)
		default:
			byPhases[keyOf(row)] = state.ID
		}
	}
}

// checkCommand looks at the names that an edge sets, and at what it says of the fault state.
func (a *referenceAudit) checkCommand(e int) {
	r := a.reference
	edge, transition := r.edges[e], &r.Transitions[e]
	set := 0
	for _, variable := range r.written {
		_, sent := transition.Output[variable.Name]
		_, computed := transition.Updates[variable.Name]
		set += int(truth(sent || computed))
	}
	if int64(len(transition.Output)+len(transition.Updates)-set) != truth(r.showsFault())+truth(r.StateOutput != "") {
		a.add("The command of %s sets a variable twice, sets one that is not the supervisor's, or lacks the output of the fault or the state.", r.name(e))
	}
	if r.showsFault() && !sends(transition.Output, artefact.FaultOutputName, truth(edge.to == r.fault)) {
		a.add("After %s, the output fault does not say whether the supervisor is in its fault state.", r.name(e))
	}
	var kind artefact.EdgeKind
	switch {
	case edge.from == r.fault && edge.to == r.fault:
		kind = artefact.LatchEdge
	case edge.from == r.fault:
		kind = artefact.RecoverEdge
	case edge.to == r.fault:
		kind = artefact.UncoveredEdge
	}
	if transition.Kind != kind {
		a.add("The kind of %s is %q, and should be %q.", r.name(e), transition.Kind, kind)
	}
	if transition.Otherwise {
		a.checkOtherwiseMark(e)
	}
}

// checkMarks needs the closed loop's exploration.
func (a *referenceAudit) checkMarks() {
	r := a.reference
	for i, state := range r.States {
		switch {
		case state.Beyond && a.reached[i]:
			a.add("State %s is marked as beyond the model, but the closed loop reaches it.", state.ID)
		case !state.Beyond && !a.reached[i]:
			a.add("The closed loop never reaches state %s, which is not marked as beyond the model.", state.ID)
		}
	}
	for e := range r.edges {
		switch transition := &r.Transitions[e]; {
		case transition.Otherwise:
		case transition.Beyond && a.witnessed[e]:
			a.add("The closed loop takes %s, which is marked as beyond the model.", r.name(e))
		case !transition.Beyond && !a.witnessed[e]:
			a.add("The closed loop never takes %s, which is not marked as beyond the model.", r.name(e))
		}
	}
}
