package cpp

import (
	"context"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
	"surety/backend/sfsm"
)

// NoState is the State of a Case whose stored state is not one state of the reference.
const NoState = -1

// Case is a set of situations in which the reference says one thing about a request.
type Case struct {
	Request Request
	State   int
	// Edge is the reference's edge of a step within the ranges, or sfsm.NoEdge.
	Edge int
	// About words the situations, as in "an input outside its range". It is empty for those within the ranges.
	About string
	// Members is the set, and Sendable the part of it that a test may try.
	Members, Sendable bdd.Set

	*world
	stored, expected []Value
}

// world is a set of unknowns: the inputs, and what the supervisor stores.
type world struct {
	*sfsm.Meaning
	supervisor *Supervisor
	machine    *machine
	inputs     []Value
	// held is what the variables hold before a scan, and probed before a step: a probe sets a monitored output to its input.
	held, probed []Value
	// code is the stored state, where that is unknown too.
	code Value
}

// Analysis lists the cases that together are all that can happen to a supervisor.
// It serves one goroutine, which must defer bdd.Catch.
type Analysis struct {
	*Supervisor
	// within ranges over the declared ranges, and beyond over all that the types can hold.
	within, beyond                  *world
	inputsInRange, variablesInRange bdd.Set
	// sendable holds, for a step and for a scan, the inputs that fit their ports.
	sendable [Scan + 1]bdd.Set
}

// NewAnalysis prepares the two worlds.
func (s *Supervisor) NewAnalysis(ctx context.Context) (a *Analysis, err error) {
	defer bdd.Catch(&err)
	r, reference := s.Reference.Reference, s.Reference
	widened := func(name string, of *Type) artefact.Variable {
		low, high := of.Limits()
		return artefact.Variable{Name: name, Min: low, Max: high}
	}
	var wide []artefact.Variable
	for i, input := range r.Inputs {
		wide = append(wide, widened(input.Name, s.inputsType.fields[s.inputs[i]].Type))
	}
	// What a monitored output holds is an unknown beside its input.
	withSpares, heldAs := *r, []string{}
	withSpares.Inputs = slices.Clone(r.Inputs)
	for i, v := range reference.Variables() {
		if slices.ContainsFunc(r.Inputs, func(input artefact.Variable) bool { return input.Name == v.Name }) {
			v.Name = s.spareName("stored_" + v.Name)
			withSpares.Inputs = append(withSpares.Inputs, v)
		}
		wide, heldAs = append(wide, widened(v.Name, s.storedTypes[i+1])), append(heldAs, v.Name)
	}
	if len(withSpares.Inputs) > len(r.Inputs) {
		if reference, err = sfsm.Compile(ctx, &withSpares); err != nil {
			return nil, err
		}
	}
	code := widened(s.spareName("stored_state"), s.StateType)
	a = &Analysis{Supervisor: s, within: s.newWorld(reference.Meaning(ctx), heldAs), beyond: s.newWorld(reference.MeaningOver(ctx, append(wide, code)), heldAs)}
	a.beyond.code, a.beyond.machine.wide = valueOf(a.beyond.Operand(code.Name)), true
	a.findRanges()
	return a, nil
}

func (s *Supervisor) spareName(name string) string {
	for slices.ContainsFunc(s.Reference.Operands(), func(v artefact.Variable) bool { return v.Name == name }) {
		name += "_"
	}
	return name
}

func (s *Supervisor) newWorld(meaning *sfsm.Meaning, heldAs []string) *world {
	w := &world{Meaning: meaning, supervisor: s, machine: newMachine(meaning.Diagrams)}
	for _, input := range s.Reference.Reference.Inputs {
		w.inputs = append(w.inputs, valueOf(meaning.Operand(input.Name)))
	}
	for i, v := range s.Reference.Variables() {
		w.held, w.probed = append(w.held, valueOf(meaning.Operand(heldAs[i]))), append(w.probed, valueOf(meaning.Operand(v.Name)))
	}
	return w
}

func (w *world) between(v Value, low, high int64) bdd.Set {
	return w.And(w.machine.compare(">=", v, fixed(low)), w.machine.compare("<=", v, fixed(high)))
}

func (a *Analysis) findRanges() {
	w := a.beyond
	a.inputsInRange, a.variablesInRange, a.sendable[Scan] = bdd.All, bdd.All, truth(a.Reference.Reference.Fault != nil)
	for i, input := range slices.Backward(a.Reference.Reference.Inputs) {
		low, high := sfsm.PortRange(input)
		a.inputsInRange = w.And(a.inputsInRange, w.between(w.inputs[i], input.Min, input.Max))
		a.sendable[Scan] = w.And(a.sendable[Scan], w.between(w.inputs[i], low, high))
	}
	a.sendable[Step] = a.sendable[Scan]
	for i, v := range slices.Backward(a.Reference.Variables()) {
		a.variablesInRange = w.And(a.variablesInRange, w.between(w.held[i], v.Min, v.Max))
		a.sendable[Step] = w.And(a.sendable[Step], w.between(w.probed[i], v.Min, v.Max))
	}
}

// CasesOf lists all that can be asked in the state with that index while the variables are within their ranges.
func (a *Analysis) CasesOf(state int) (cases []*Case) {
	r, code := a.Reference.Reference, fixed(a.Codes[state])
	inRange := func(request Request, stored []Value) func(sfsm.Response) {
		stored = append([]Value{code}, stored...)
		return func(response sfsm.Response) {
			cases = append(cases, &Case{
				Request: request, State: state, Edge: response.Edge, Members: response.Inputs, Sendable: response.Inputs,
				world: a.within, stored: stored, expected: a.outcomeOf(request, response),
			})
		}
	}
	add := inRange(Step, a.within.probed)
	for _, response := range a.within.Steps(state) {
		add(response)
	}
	if r.Cycle != nil {
		a.within.Scans(state, inRange(Scan, a.within.held))
	}
	w, to, constants := a.beyond, state, r.Otherwise
	if r.Fault != nil {
		to, constants = a.faultState(), r.Fault.Command
	}
	members := w.Without(a.variablesInRange, a.inputsInRange)
	for request, variables := range [][]Value{Step: w.probed, Scan: w.held} {
		if request != int(Reset) && a.entries[request] != nil && members != bdd.None {
			cases = append(cases, &Case{
				Request: Request(request), State: state, Edge: sfsm.NoEdge, About: "an input outside its range", Members: members, Sendable: w.And(members, a.sendable[request]),
				world: w, stored: append([]Value{code}, variables...), expected: a.outcomeOf(Request(request), a.sending(to, variables, constants)),
			})
		}
	}
	return cases
}

// CommonCases lists the rest: a reset, an illegal state code, and a stored variable outside its range.
func (a *Analysis) CommonCases() []*Case {
	r, w, initial := a.Reference.Reference, a.beyond, a.Initial()
	legal := bdd.None
	for _, code := range a.Codes {
		legal = w.Or(legal, w.Equal(w.code.vector(), bdd.Constant(code)))
	}
	request, to, constants, afterIllegal := Step, a.Reference.Initial(), r.Otherwise, initial[1:]
	if r.Cycle != nil {
		request = Scan
	}
	if r.Fault != nil {
		to, constants, afterIllegal = a.faultState(), r.Fault.Command, w.held
	}
	cases := []*Case{
		{Request: Reset, About: "a reset", Members: bdd.All, expected: initial},
		{Request: request, About: "an illegal state code", Members: w.Without(a.variablesInRange, legal), expected: a.outcomeOf(request, a.sending(to, afterIllegal, constants))},
		{Request: request, About: "a stored variable outside its range", Members: w.Not(a.variablesInRange), expected: a.outcomeOf(request, a.sending(to, initial[1:], constants))},
	}
	for _, c := range cases {
		c.State, c.Edge, c.world, c.stored = NoState, sfsm.NoEdge, w, append([]Value{w.code}, w.held...)
	}
	return slices.DeleteFunc(cases, func(c *Case) bool { return c.Members == bdd.None })
}

func (a *Analysis) faultState() int {
	r := a.Reference.Reference
	if r.Fault == nil {
		return NoState
	}
	// It is the last in every generated reference.
	for state, risk := range slices.Backward(r.States) {
		if risk.ID == r.Fault.State {
			return state
		}
	}
	return NoState
}

// sending is the response that moves to a state and assigns constants to variables that had these values.
func (a *Analysis) sending(to int, variables []Value, constants artefact.Valuation) sfsm.Response {
	response := sfsm.Response{To: to, Values: map[string]bdd.Vector{}, EndsScan: true}
	for i, v := range a.Reference.Variables() {
		response.Values[v.Name] = variables[i].vector()
	}
	for name, value := range constants {
		response.Values[name] = bdd.Constant(value)
	}
	return response
}

// outcomeOf lays a response out as the code's answer is.
func (a *Analysis) outcomeOf(request Request, response sfsm.Response) []Value {
	r := a.Reference.Reference
	outcome := append(make([]Value, 0, len(a.labels[request])), fixed(a.Codes[response.To]))
	for _, v := range a.Reference.Variables() {
		outcome = append(outcome, valueOf(response.Values[v.Name]))
	}
	if r.Cycle != nil && request == Step {
		return append(outcome, fixed(int64(truth(response.EndsScan))))
	}
	for _, output := range r.Outputs[:len(a.Source.Outputs)] {
		value, commanded := response.Values[output.Name]
		if r.Cycle == nil {
			outcome = append(outcome, fixed(int64(truth(commanded))))
		}
		if !commanded {
			value = bdd.Constant(0)
		}
		outcome = append(outcome, valueOf(value))
	}
	if r.Fault != nil || r.Cycle != nil {
		outcome = append(outcome, fixed(int64(truth(response.To == a.faultState()))))
	}
	return outcome
}

// Difference is a part of a case on which one part of the code's outcome is not the reference's.
type Difference struct {
	Members       bdd.Set
	Part          int
	Got, Expected Value
}

// Differences runs the code with a change, which may be the zero one. It tells
// onStatement, which may be nil, of every statement that it comes to.
func (c *Case) Differences(change Change, onStatement func(*Stmt)) (found []Difference, err error) {
	m := c.machine
	m.change, m.onStatement = change, onStatement
	var outcome []Value
	for rest := c.Members; rest != bdd.None; rest = c.Without(rest, m.inputs) {
		if err := m.attempt(rest, func(m *machine) { outcome = c.supervisor.answer(m, c.Request, c.stored, c.inputs, outcome[:0]) }); err != nil {
			return nil, err
		}
		for part, got := range outcome {
			if got == c.expected[part] {
				continue
			}
			if wrong := c.Without(m.inputs, c.Equal(got.vector(), c.expected[part].vector())); wrong != bdd.None {
				found = append(found, Difference{wrong, part, got, c.expected[part]})
			}
		}
	}
	return found, nil
}

// From is the same case for code that has strayed to another stored state.
func (c *Case) From(code int64) *Case {
	strayed := *c
	strayed.stored = append([]Value{fixed(code)}, c.stored[1:]...)
	return &strayed
}

// Target is the stored state that the reference expects afterwards.
func (c *Case) Target() int64 { return c.expected[0].Fixed }

// Holding narrows members to where the variables hold what follows the state in stored.
func (c *Case) Holding(members bdd.Set, stored []Value) bdd.Set {
	for i := 1; i < len(stored) && members != bdd.None; i++ {
		members = c.And(members, c.machine.compare("==", c.stored[i], stored[i]))
	}
	return members
}

// IsFixed reports whether the value is the same for all inputs.
func (v Value) IsFixed() bool { return v.varying == nil }
