package cpp

import (
	"context"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/cppsource"
	"surety/backend/internal/bdd"
	"surety/backend/sfsm"
)

// Source is a supervisor's text, and the names through which its harness reaches it.
type Source struct {
	Header, Body, Namespace string
	// These name the fields of the reference's inputs, commanded outputs and memory, in
	// its order. Flags holds the outputs' valid flags, which a cyclic supervisor lacks.
	Inputs, Outputs, Flags, Memory []string
}

// Request is a call of the supervisor.
type Request uint8

// The requests. Step is a probe if the supervisor is cyclic.
const (
	Reset Request = iota
	Step
	Scan
)

// Supervisor is code whose only memory is its risk state and the reference's variables.
type Supervisor struct {
	Source    Source
	Reference *sfsm.Machine
	// Functions lists those that have a body, in the order of the text.
	Functions []*Function
	// StateType is that of the stored state. Codes holds its value for each state of the reference.
	StateType *Type
	Codes     []int64

	entries [Scan + 1]*Function
	members []member
	// stored holds the addresses of the state and of the variables, and inputs the offsets of those fields.
	stored, inputs []int
	storedTypes    []*Type
	inputsType     *Type
	// results holds, for a step and for a scan, the offsets of the fields of what it returns.
	results [Scan + 1][]int
	// labels names the parts of each request's outcome, which starts with what is stored.
	labels [Scan + 1][]string
}

// Read parses the source, which must compile. The supervisor is nil if there are problems.
func Read(ctx context.Context, text Source, reference *sfsm.Machine) (*Supervisor, []cppsource.Problem, error) {
	declared, problems := parse(ctx, text.Namespace, text.Header, text.Body)
	if ctx.Err() != nil || len(problems) > 0 {
		return nil, problems, ctx.Err()
	}
	b := &binder{program: declared, Supervisor: &Supervisor{Source: text, Reference: reference, Functions: declared.defined, members: declared.members}}
	for _, bind := range []func(){b.bindMembers, b.bindEntries, b.bindResults, b.findCodes} {
		if bind(); len(b.problems) > 0 {
			return nil, b.problems, nil
		}
	}
	return b.Supervisor, nil, nil
}

// binder ties the declarations to the reference.
type binder struct {
	*Supervisor
	program  *program
	problems []cppsource.Problem
}

func (b *binder) lacks(format string, args ...any) {
	at := Range{File: cppsource.NewFile(cppsource.HeaderName, b.Source.Header)}
	b.problems = append(b.problems, cppsource.Problem{At: at, Message: "the source lacks " + fmt.Sprintf(format, args...)})
}

// offsetOf finds the field for a variable, whose type must hold all its values.
func (b *binder) offsetOf(record *Type, name string, v artefact.Variable) int {
	at := slices.IndexFunc(record.fields, func(f field) bool { return f.name == name })
	if at < 0 {
		b.lacks("the field %s of %s", name, record.Name)
		return 0
	}
	if low, high := record.fields[at].Limits(); v.Min < low || v.Max > high || record.fields[at].Bits > 32 {
		b.lacks("a type of at most 32 bits for %s that holds %d to %d", name, v.Min, v.Max)
	}
	return at
}

func (b *binder) member(name string) *member {
	if at := slices.IndexFunc(b.members, func(m member) bool { return m.name == name }); at >= 0 {
		return &b.members[at]
	}
	return nil
}

func (b *binder) bindMembers() {
	state, variables := b.member(stateMember), b.member(variablesMember)
	switch {
	case state == nil || !state.IsEnum || state.Bits > 32:
		b.lacks("the member %s, of an enumeration", stateMember)
		return
	case variables != nil && !b.Reference.Cyclic():
		b.problems = append(b.problems, hiddenState(variables.at, "member", variables.name))
	case b.Reference.Cyclic() && (variables == nil || variables.isScalar()):
		b.lacks("the member %s, of a struct", variablesMember)
		return
	}
	b.StateType, b.stored, b.storedTypes, b.labels[Reset] = state.Type, []int{state.offset}, []*Type{state.Type}, []string{"the state"}
	if !b.Reference.Cyclic() {
		return
	}
	names := slices.Concat(b.Source.Outputs, b.Source.Memory)
	for _, f := range variables.fields {
		if !slices.Contains(names, f.name) {
			b.problems = append(b.problems, hiddenState(f.at, "field", f.name))
		}
	}
	for i, v := range b.Reference.Variables() {
		if at := b.offsetOf(variables.Type, names[i], v); len(b.problems) == 0 {
			b.stored, b.storedTypes = append(b.stored, variables.offset+at), append(b.storedTypes, variables.fields[at].Type)
			b.labels[Reset] = append(b.labels[Reset], v.Name)
		}
	}
}

func (b *binder) bindEntries() {
	names := []string{Reset: "reset", Step: "step", Scan: "scan"}
	if !b.Reference.Cyclic() {
		names = names[:Scan]
	}
	for _, f := range b.program.defined {
		if f.Member && f.public && !f.Const && !slices.Contains(names, f.Name) {
			b.problems = append(b.problems, cppsource.Problem{At: f.Body.At, Message: "the function " + f.Name + " can change the supervisor, and no test calls it"})
		}
	}
	if b.inputsType = b.program.types["Inputs"]; b.inputsType == nil || b.inputsType.isScalar() {
		b.lacks("the struct Inputs")
		return
	}
	for request, name := range names {
		f := b.program.methods[name]
		if f == nil || f.Body == nil || len(f.parameters) != min(request, 1) || request != int(Reset) && (f.parameters[0].Type != b.inputsType || !f.parameters[0].reference) {
			b.lacks("the function %s as it is documented", name)
		}
		b.entries[request] = f
	}
	for i, v := range b.Reference.Reference.Inputs {
		b.inputs = append(b.inputs, b.offsetOf(b.inputsType, b.Source.Inputs[i], v))
	}
	// The harness would leave another field at 0, and the integrator need not.
	for _, f := range b.inputsType.fields {
		if !slices.Contains(b.Source.Inputs, f.name) {
			b.problems = append(b.problems, cppsource.Problem{At: f.at, Message: "the reference knows no input for the field " + f.name})
		}
	}
}

func (b *binder) bindResults() {
	r, shown := b.Reference.Reference, Step
	b.labels[Step] = slices.Clone(b.labels[Reset])
	if r.Cycle != nil {
		shown, b.results[Step], b.labels[Step], b.labels[Scan] = Scan, []int{0}, append(b.labels[Step], artefact.EndsScanName), slices.Clone(b.labels[Reset])
		if b.entries[Step].result != boolType {
			b.lacks("a function step that says whether the scan ends")
		}
	}
	add := func(name, label string, v artefact.Variable) {
		b.results[shown], b.labels[shown] = append(b.results[shown], b.offsetOf(b.entries[shown].result, name, v)), append(b.labels[shown], label)
	}
	for i, name := range b.Source.Outputs {
		if r.Cycle == nil {
			add(b.Source.Flags[i], b.Source.Flags[i], artefact.Variable{Max: 1})
		}
		add(name, "the output "+r.Outputs[i].Name, r.Outputs[i])
	}
	if r.Fault != nil || r.Cycle != nil {
		add(artefact.FaultOutputName, "the output "+artefact.FaultOutputName, artefact.Variable{Max: 1})
	}
}

// findCodes asks state() what each enumerator of the stored state stands for.
func (b *binder) findCodes() {
	accessor, states := b.program.methods["state"], len(b.Reference.Reference.States)
	if accessor == nil || accessor.Body == nil || !accessor.Const || !accessor.result.isScalar() || len(accessor.parameters) > 0 {
		b.lacks("the function state as it is documented")
		return
	}
	byState, m := map[int64]int64{}, newMachine(nil)
	for _, enumerator := range b.StateType.Enumerators {
		err := m.attempt(bdd.All, func(m *machine) {
			b.construct(m)
			m.memory[b.stored[0]] = fixed(enumerator.Value)
			result := m.allocate(1)
			m.enter(accessor, m.allocate(accessor.frame), result)
			if _, taken := byState[m.memory[result].Fixed]; !taken {
				byState[m.memory[result].Fixed] = enumerator.Value
			}
		})
		if err != nil {
			b.lacks("a function state that can be followed (%v)", err)
			return
		}
	}
	for state := range states {
		code, found := byState[int64(state)]
		if b.Codes = append(b.Codes, code); !found {
			b.lacks("a stored code that state() shows as %s", b.Reference.Reference.States[state].ID)
			return
		}
	}
}

// construct puts a new object at the start of the memory.
func (s *Supervisor) construct(m *machine) {
	for _, member := range s.members {
		m.store(member.initial, member.Type, m.allocate(member.cells()))
	}
}

// Entry returns the function that answers a request, or nil if the supervisor has none.
func (s *Supervisor) Entry(request Request) *Function { return s.entries[request] }

// Stored counts the numbers that the supervisor stores: its state, and then the variables.
func (s *Supervisor) Stored() int { return len(s.stored) }

// answer makes a request and appends its outcome: what is stored afterwards, and then what it returns.
func (s *Supervisor) answer(m *machine, request Request, stored, inputs, outcome []Value) []Value {
	m.allocate(len(s.stored))
	for i, address := range s.stored {
		m.memory[address] = stored[i]
	}
	f, argument := s.entries[request], m.allocate(s.inputsType.cells())
	result := m.allocate(f.result.cells())
	base := m.allocate(f.frame)
	if request != Reset {
		for i, offset := range s.inputs {
			m.memory[argument+offset] = inputs[i]
		}
		m.memory[base] = fixed(int64(argument))
	}
	m.enter(f, base, result)
	for _, address := range s.stored {
		outcome = append(outcome, m.memory[address])
	}
	for i, offset := range s.results[request] {
		value := m.memory[result+offset]
		// A value whose flag is off means nothing.
		if !s.Reference.Cyclic() && i%2 == 1 {
			value = m.pick(m.compare("!=", outcome[len(outcome)-1], fixed(0)), value, fixed(0))
		}
		outcome = append(outcome, value)
	}
	return outcome
}

// Shows reports whether the answer on the line protocol shows a part of a request's outcome.
func (s *Supervisor) Shows(request Request, part int) bool {
	if part == 0 {
		return s.Reference.Reference.StateOutput != ""
	}
	return request != Scan || part >= len(s.stored)
}

// Runner runs the code, or a mutant of it, on fixed values. It serves one goroutine.
type Runner struct {
	supervisor *Supervisor
	machine    *machine
}

// NewRunner returns a runner of the original code.
func (s *Supervisor) NewRunner() *Runner { return &Runner{s, newMachine(nil)} }

// Apply makes the runner run the code with this one change.
func (r *Runner) Apply(change Change) { r.machine.change = change }

// Observe makes the runner tell of every statement that it comes to.
func (r *Runner) Observe(onStatement func(*Stmt)) { r.machine.onStatement = onStatement }

// Answer appends the outcome of a request. An error is an *UndefinedError.
func (r *Runner) Answer(request Request, stored, inputs, outcome []Value) ([]Value, error) {
	err := r.machine.attempt(bdd.All, func(m *machine) { outcome = r.supervisor.answer(m, request, stored, inputs, outcome) })
	return outcome, err
}

// Initial returns what the reference says is stored after a reset.
func (s *Supervisor) Initial() []Value {
	stored := []Value{fixed(s.Codes[s.Reference.Initial()])}
	for _, v := range s.Reference.Variables() {
		stored = append(stored, fixed(s.Reference.Reference.Start[v.Name]))
	}
	return stored
}

// New returns what a new object stores.
func (s *Supervisor) New() (stored []Value, err error) {
	err = newMachine(nil).attempt(bdd.All, func(m *machine) {
		s.construct(m)
		for _, address := range s.stored {
			stored = append(stored, m.memory[address])
		}
	})
	return stored, err
}

// Declared is the declaration of the stored state.
func (s *Supervisor) Declared() Range { return s.members[0].at }
