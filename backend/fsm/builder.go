package fsm

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/words"
)

const (
	// maxTransitions bounds states times inputs. Gaps are filled, so a short
	// file could otherwise ask for a table of any size.
	maxTransitions = 10_000_000
	// maxExamples is how many items a message lists.
	maxExamples = 5
)

// alphabet numbers names in order of first appearance.
type alphabet struct {
	names []string
	index map[string]int
}

func (a *alphabet) add(name string) int {
	if i, known := a.index[name]; known {
		return i
	}
	if a.index == nil {
		a.index = map[string]int{}
	}
	a.index[name] = len(a.names)
	a.names = append(a.names, name)
	return len(a.names) - 1
}

func (a *alphabet) has(name string) bool {
	_, known := a.index[name]
	return known
}

type edge struct {
	from, input, output, to, line int
}

// builder gathers what a reader finds, and makes the checks that all formats share.
type builder struct {
	file                    string
	states, inputs, outputs alphabet
	initial                 int
	edges                   []edge
	warnings                diag.List
	// edition1 turns off the corrections that change what an accepted file means.
	edition1 bool
}

func (b *builder) errorf(line int, format string, args ...any) diag.Diagnostic {
	return diag.Errorf(diag.At(b.file, line), format, args...)
}

func (b *builder) warn(hint, format string, args ...any) {
	b.warnings.Add(diag.Warningf(diag.At(b.file, 0), format, args...).WithHint("%s", hint))
}

// checkSymbol refuses a name that the line protocol could not carry.
func (b *builder) checkSymbol(line int, kind, name string) error {
	if name == "" {
		return b.errorf(line, "an %s has no name", kind).WithHint("give it one")
	}
	if strings.ContainsFunc(name, unicode.IsControl) {
		return b.errorf(line, "the %s %.60q holds a line break or another control character", kind, name).
			WithHint("write the name on one line, and close any open quote")
	}
	if name != strings.TrimSpace(name) {
		return b.errorf(line, "the %s %.60q starts or ends with a blank", kind, name).WithHint("remove the blank")
	}
	return nil
}

func (b *builder) addEdge(line int, from, input, output, to string) error {
	if output == "" {
		output = NoOutput
	}
	if err := b.checkSymbol(line, "input", input); err != nil {
		return err
	}
	if err := b.checkSymbol(line, "output", output); err != nil {
		return err
	}
	if len(b.edges) == maxTransitions {
		return b.tooLarge(line)
	}
	b.edges = append(b.edges, edge{b.states.add(from), b.inputs.add(input), b.outputs.add(output), b.states.add(to), line})
	return nil
}

func (b *builder) tooLarge(line int) error {
	return b.errorf(line, "the machine is too large: states times inputs is above the limit of %d", maxTransitions).
		WithHint("merge inputs that act alike, or split the machine")
}

func (b *builder) finish() (*artefact.Mealy, diag.List, error) {
	if len(b.edges) == 0 {
		return nil, nil, b.errorf(0, "the machine has no transitions").WithHint("check that this is the file you meant")
	}
	states, inputs := len(b.states.names), len(b.inputs.names)
	if states > maxTransitions/inputs {
		return nil, nil, b.tooLarge(0)
	}
	if err := b.checkLookAlikes(); err != nil {
		return nil, nil, err
	}
	m := &artefact.Mealy{
		States: b.states.names, Inputs: b.inputs.names, Initial: b.initial,
		Next: newTable(states, inputs, -1), Output: newTable(states, inputs, -1),
	}
	for _, e := range b.edges {
		next, output := &m.Next[e.from][e.input], &m.Output[e.from][e.input]
		if *next >= 0 && (*next != e.to || *output != e.output) {
			return nil, nil, b.nondeterminism(e)
		}
		*next, *output = e.to, e.output
	}
	b.fillGaps(m)
	m.Outputs = b.outputs.names
	b.warnOfUnreachable(m)
	return m, b.warnings, nil
}

func newTable(rows, columns, value int) [][]int {
	return slices.Collect(slices.Chunk(slices.Repeat([]int{value}, rows*columns), columns))
}

func (b *builder) nondeterminism(second edge) error {
	first := b.edges[slices.IndexFunc(b.edges, func(e edge) bool { return e.from == second.from && e.input == second.input })]
	show := func(e edge) string {
		return fmt.Sprintf("line %d: %s -> %s on %s / %s", e.line,
			b.states.names[e.from], b.states.names[e.to], b.inputs.names[e.input], b.outputs.names[e.output])
	}
	return b.errorf(second.line, "the machine is nondeterministic: state %q has two transitions on input %q",
		b.states.names[second.from], b.inputs.names[second.input]).
		WithNotes(show(first), show(second)).WithHint("remove one of the two, or give it another input")
}

func (b *builder) fillGaps(m *artefact.Mealy) {
	gaps := 0
	var examples []string
	for state, row := range m.Next {
		for input, next := range row {
			if next >= 0 {
				continue
			}
			row[input], m.Output[state][input] = state, b.outputs.add(NoOutput)
			if gaps++; gaps <= maxExamples {
				examples = append(examples, m.States[state]+" on "+m.Inputs[input])
			}
		}
	}
	if gaps > 0 {
		b.warn("the implementation must stay and answer "+NoOutput+" there; write the transitions out if it should do something else",
			"filled %s with self-loops that output %s: %s", words.Count(gaps, "missing transition"), NoOutput, some(examples, gaps))
	}
}

func (b *builder) warnOfUnreachable(m *artefact.Mealy) {
	reached := make([]bool, len(m.States))
	for _, state := range reachable(m) {
		reached[state] = true
	}
	var names []string
	for state, name := range m.States {
		if !reached[state] {
			names = append(names, name)
		}
	}
	if len(names) > 0 {
		b.warn("check the initial state and the transitions, or remove what is not needed",
			"%s cannot be reached from the initial state %q: %s", words.Count(len(names), "state"), m.States[m.Initial], some(names, len(names)))
	}
}

// some lists the first few of total items.
func some(items []string, total int) string {
	if total <= maxExamples {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:maxExamples], ", "), total-maxExamples)
}
