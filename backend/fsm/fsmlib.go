package fsm

import (
	"strconv"
	"strings"

	"surety/backend/words"
)

// FSMlib writes its type and sizes on three lines, then tables with a row for
// each state: the states' outputs, the transitions' outputs, and the targets.
// A type has only the outputs that it needs, and -1 stands for none.

// fsmlibTypes are the deterministic ones, by their number.
var fsmlibTypes = map[int]struct {
	// reading says how the outputs of states become those of transitions.
	reading                         string
	stateOutputs, transitionOutputs bool
}{
	1: {"this is a DFSM: a step answers its own output and that of the state which it enters, as in 0,1", true, true},
	2: {"", false, true},
	3: {"this is a Moore machine: a step answers the output of the state which it enters", true, false},
	4: {"this is a DFA: a step answers 1 if it enters an accepting state, and else 0", true, false},
}

// numberRow is a line of numbers.
type numberRow struct {
	line    int
	numbers []int
}

type fsmlibReader struct {
	*builder
	lines []string
	// line is the number of the last line that was read.
	line int
}

// row reads the next line that is not blank, which has so many numbers.
func (r *fsmlibReader) row(what string, count int) (numberRow, error) {
	const hint = "this looks like a file of FSMlib; check it against the sizes on its second line"
	for r.line < len(r.lines) {
		r.line++
		fields := strings.Fields(r.lines[r.line-1])
		if len(fields) == 0 {
			continue
		}
		if len(fields) != count {
			return numberRow{}, r.errorf(r.line, "this line has %s, but %s needs %d", words.Count(len(fields), "field"), what, count).WithHint(hint)
		}
		row := numberRow{line: r.line}
		for _, field := range fields {
			number, err := strconv.Atoi(field)
			if err != nil || number < -1 || number > maxNumber {
				return row, r.errorf(r.line, "%.40q is not a number from -1 to %d", field, maxNumber).WithHint(hint)
			}
			row.numbers = append(row.numbers, number)
		}
		return row, nil
	}
	return numberRow{}, r.errorf(r.line, "the file ends before %s", what).WithHint(hint)
}

// table reads a row for each state, by the state's number. Each cell must be below limit.
func (r *fsmlibReader) table(what string, states, columns, limit int) (order []int, rows map[int]numberRow, err error) {
	rows = map[int]numberRow{}
	for range states {
		row, err := r.row("a row of "+what, 1+columns)
		if err != nil {
			return nil, nil, err
		}
		state := row.numbers[0]
		if _, repeated := rows[state]; repeated || state < 0 {
			return nil, nil, r.errorf(row.line, "the state %d cannot start a further row of %s", state, what).WithHint("give each state one row in each table")
		}
		row.numbers = row.numbers[1:]
		for _, cell := range row.numbers {
			if cell >= limit {
				return nil, nil, r.errorf(row.line, "%d is too large among the %s, as the head of the file allows %d", cell, what, limit).WithHint("numbers start at 0")
			}
		}
		order, rows[state] = append(order, state), row
	}
	return order, rows, nil
}

func readFSMlib(b *builder, text string, files NameFiles) error {
	r := &fsmlibReader{builder: b, lines: strings.Split(text, "\n")}
	var head []int
	for _, count := range []int{2, 3, 1} {
		row, err := r.row("the head", count)
		if err != nil {
			return err
		}
		head = append(head, row.numbers...)
	}
	kind, isKnown := fsmlibTypes[head[0]]
	states, inputs, outputs, stateLimit := head[2], head[3], head[4], head[5]
	if !isKnown {
		return b.errorf(1, "this is a file of FSMlib's type %d, which is not deterministic", head[0]).WithHint("the types 1 (DFSM), 2 (Mealy), 3 (Moore) and 4 (DFA) are read")
	}
	var ofStates, ofTransitions map[int]numberRow
	var err error
	if kind.stateOutputs {
		if _, ofStates, err = r.table("state outputs", states, 1, outputs); err != nil {
			return err
		}
		b.warn("the implementation must answer so; the output of the initial state is tested only where a transition leads back to it", "%s", kind.reading)
	}
	if kind.transitionOutputs {
		if _, ofTransitions, err = r.table("outputs", states, inputs, outputs); err != nil {
			return err
		}
	}
	order, targets, err := r.table("targets", states, inputs, stateLimit)
	if err != nil {
		return err
	}
	if rest := strings.TrimSpace(strings.Join(r.lines[r.line:], "\n")); rest != "" {
		b.warn("remove it, or raise the number of states on the second line", "the text after line %d is not read, as in FSMlib", r.line)
	}
	names, err := readAllNames(files, max(0, stateLimit-1), inputs-1, outputs-1)
	if err != nil {
		return err
	}
	for _, state := range order {
		_, hasOutput := ofStates[state]
		_, hasOutputs := ofTransitions[state]
		if state >= stateLimit || hasOutput != kind.stateOutputs || hasOutputs != kind.transitionOutputs {
			return b.errorf(targets[state].line, "the state %d is not in the other tables, or is beyond the number on the third line", state).WithHint("give each state one row in each table")
		}
		b.states.add(names.states[state])
	}
	if _, exists := targets[0]; !exists {
		return b.errorf(3, "there is no state 0, which is the initial one in FSMlib").WithHint("number the states from 0")
	}
	b.initial = b.states.add(names.states[0])
	for _, input := range names.inputs {
		b.inputs.add(input)
	}
	outputName := func(number int) string {
		if number < 0 {
			return NoOutput
		}
		return names.outputs[number]
	}
	for _, state := range order {
		row := targets[state]
		for input, target := range row.numbers {
			if target < 0 {
				continue
			}
			if _, exists := targets[target]; !exists {
				return b.errorf(row.line, "the target %d has no row", target).WithHint("write -1 for a missing transition")
			}
			var output []string
			if kind.transitionOutputs {
				output = append(output, outputName(ofTransitions[state].numbers[input]))
			}
			if kind.stateOutputs {
				output = append(output, outputName(ofStates[target].numbers[0]))
			}
			if err := b.addEdge(row.line, names.states[state], names.inputs[input], strings.Join(output, ","), names.states[target]); err != nil {
				return err
			}
		}
	}
	return nil
}
