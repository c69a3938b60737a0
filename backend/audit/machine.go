package audit

import (
	"errors"
	"reflect"
	"slices"
	"unsafe"

	"surety/backend/artefact"
)

// maxRemembered bounds each cache, for suites that repeat little.
const maxRemembered = 1 << 16

// Machine is what a suite or a log is held against: one of its two fields.
type Machine struct {
	Mealy     *artefact.Mealy
	Reference *artefact.Reference
}

// model runs either kind of machine on the symbols of a suite.
type model struct {
	mealy    *artefact.Mealy
	symbolic *symbolic
	states   []string
	initial  int

	// inputs are keyed by their spelling.
	inputs map[string]*input
	// spellings are keyed by the address of a valuation, since suites share them.
	spellings map[unsafe.Pointer]string
	moves     map[situation]move
	// commands holds, by edge, the spelling of a command that computes nothing.
	commands []string
}

// input is a valid input of the model.
type input struct {
	text string
	// index is its column of a Mealy machine, or its class once that is known.
	index int
	row   []int64
	// probe marks a request for a single step of a cyclic reference, and outside
	// one with an input out of range.
	probe, outside bool
}

const unclassified = -1

type situation struct {
	state int
	input *input
}

type move struct {
	// taken is the edge of a reference, as in a step.
	next, taken int
	output      string
}

func newModel(machine Machine) (*model, error) {
	m := &model{inputs: map[string]*input{}, spellings: map[unsafe.Pointer]string{}, moves: map[situation]move{}}
	if machine.Reference != nil || machine.Mealy == nil {
		var err error
		if m.symbolic, err = readReference(machine.Reference); err != nil {
			return nil, err
		}
		m.initial, m.commands = m.symbolic.initial, make([]string, len(m.symbolic.edges))
		for _, state := range m.symbolic.States {
			m.states = append(m.states, state.ID)
		}
		return m, nil
	}
	m.mealy, m.states, m.initial = machine.Mealy, machine.Mealy.States, machine.Mealy.Initial
	for i, name := range m.mealy.Inputs {
		m.inputs[name] = &input{text: name, index: i}
	}
	width := len(m.mealy.Inputs)
	if width == 0 || len(m.inputs) != width || m.initial < 0 || m.initial >= len(m.states) ||
		!isTable(m.mealy.Next, len(m.states), width, len(m.states)) || !isTable(m.mealy.Output, len(m.states), width, len(m.mealy.Outputs)) {
		return nil, badInput("the machine is not a complete Mealy machine with distinct inputs")
	}
	return m, nil
}

func isTable(rows [][]int, height, width, limit int) bool {
	return len(rows) == height && !slices.ContainsFunc(rows, func(row []int) bool {
		return len(row) != width || slices.Min(row) < 0 || slices.Max(row) >= limit
	})
}

func remember[K comparable, V any](cache map[K]V, key K, value V) V {
	if len(cache) >= maxRemembered {
		clear(cache)
	}
	cache[key] = value
	return value
}

func (m *model) spell(symbol artefact.Symbol) string {
	if symbol.Values == nil {
		return symbol.Name
	}
	address := reflect.ValueOf(symbol.Values).UnsafePointer()
	if text, known := m.spellings[address]; known {
		return text
	}
	return remember(m.spellings, address, symbol.String())
}

func (m *model) isOfOurKind(symbol artefact.Symbol) bool {
	return (symbol.Values == nil) == (m.symbolic == nil)
}

func (m *model) input(symbol artefact.Symbol) (*input, error) {
	if !m.isOfOurKind(symbol) {
		return nil, errors.New("a plain Mealy machine takes names, and a reference takes objects of values")
	}
	text := m.spell(symbol)
	if known := m.inputs[text]; known != nil {
		return known, nil
	}
	if m.symbolic == nil {
		return nil, errors.New("it has no input of that name")
	}
	in, err := m.symbolic.request(symbol.Values)
	if err != nil {
		return nil, err
	}
	in.text, in.index = text, unclassified
	return remember(m.inputs, text, &in), nil
}

// inputNames is empty for a reference, whose inputs are values.
func (m *model) inputNames() []string {
	if m.symbolic != nil {
		return nil
	}
	return m.mealy.Inputs
}

func (m *model) step(state int, in *input) (move, error) {
	if m.symbolic == nil {
		return move{next: m.mealy.Next[state][in.index], output: m.mealy.Outputs[m.mealy.Output[state][in.index]]}, nil
	}
	if known, found := m.moves[situation{state, in}]; found {
		return known, nil
	}
	made, err := m.symbolic.step(state, in.row)
	if err != nil {
		return move{}, err
	}
	return remember(m.moves, situation{state, in}, move{made.next, made.taken, m.spellCommand(made)}), nil
}

func (m *model) spellCommand(made step) string {
	if made.taken < 0 || len(m.symbolic.edges[made.taken].updates) > 0 {
		return made.command.String()
	}
	if m.commands[made.taken] == "" {
		m.commands[made.taken] = made.command.String()
	}
	return m.commands[made.taken]
}

// answer takes any request, and moves on.
func (m *model) answer(at *position, in *input) (made move, err error) {
	r := m.symbolic
	switch {
	case r == nil || r.Cycle == nil:
		made, err = m.step(at.state, in)
		at.state = made.next
		return made, err
	case in.probe:
		single, answer, err := r.probe(at, in.row)
		return move{at.state, single.taken, answer.String()}, err
	}
	answer, err := r.scan(at, in.row, nil)
	return move{at.state, noEdge, answer.String()}, err
}

// exchange is one step of a test, with the output that the machine gives.
type exchange struct {
	input *input
	// state is the one before the step.
	state int
	move
}

// replay runs a test on the machine, and reports the first expected output that
// is not the machine's.
func (m *model) replay(test artefact.Test, wrong *findings) ([]exchange, error) {
	if len(test.Inputs) != len(test.Outputs) {
		return nil, badInput("test %s has %s but %s", test.ID, plural(len(test.Inputs), "input"), plural(len(test.Outputs), "output")).
			WithHint("give one expected output for each input")
	}
	exchanges := make([]exchange, len(test.Inputs))
	at, agreed := position{state: m.initial}, true
	if m.symbolic != nil {
		at = m.symbolic.start()
	}
	for i, symbol := range test.Inputs {
		in, err := m.input(symbol)
		if err != nil {
			return nil, badInput("test %s, step %d: %q is not an input of the machine: %v", test.ID, i+1, symbol.String(), err).
				WithHint("check that the suite was made for this machine").Suggesting(symbol.Name, m.inputNames())
		}
		state := at.state
		made, err := m.answer(&at, in)
		if err != nil {
			return nil, err
		}
		if expected := test.Outputs[i]; agreed && (m.spell(expected) != made.output || !m.isOfOurKind(expected)) {
			agreed = false
			wrong.add("Test %s, step %d: the suite expects %q, but in state %s the machine answers %q with %q.",
				test.ID, i+1, expected.String(), m.states[state], in.text, made.output)
		}
		exchanges[i] = exchange{in, state, made}
	}
	return exchanges, nil
}
