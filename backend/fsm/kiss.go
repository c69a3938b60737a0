package fsm

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"surety/backend/words"
)

// KISS2 has a line for each transition: input bits, source, target, output bits.
// A - among the bits means either value, and a * for a state means any.

const (
	// maxKISSInputs bounds the input bits, since each of their combinations is an input.
	maxKISSInputs = 16
	anyState      = "*"
	kissHint      = "a KISS2 file has .i and .o with the numbers of bits, and then lines such as: 1- idle busy 01"
)

type kissRow struct {
	line                    int
	input, from, to, output string
}

type kissFile struct {
	// counts are the numbers after .i, .o, .p and .s.
	counts    map[string]int
	reset     string
	resetLine int
	rows      []kissRow
	bySource  map[string][]kissRow
}

func parseKISS(b *builder, text string) (*kissFile, error) {
	file, line := &kissFile{counts: map[string]int{}, bySource: map[string][]kissRow{}}, 0
	for content := range strings.Lines(text) {
		line++
		content, _, _ = strings.Cut(content, "#")
		fields := strings.Fields(content)
		if len(fields) == 0 {
			continue
		}
		switch keyword := fields[0]; keyword {
		case ".i", ".o", ".p", ".s":
			count, err := strconv.Atoi(strings.Join(fields[1:], " "))
			if _, repeated := file.counts[keyword]; err != nil || count < 0 || repeated {
				return nil, b.errorf(line, "%s must stand once, with a number", keyword).WithHint("write one machine a file")
			}
			file.counts[keyword] = count
		case ".r":
			file.reset, file.resetLine = strings.Join(fields[1:], " "), line
		case ".model", ".inputs", ".outputs", ".ilb", ".ob", ".type", ".code", ".latch_order", ".start_kiss", ".end_kiss", ".e", ".end":
		default:
			row, err := file.parseRow(b, line, fields)
			if err != nil {
				return nil, err
			}
			file.rows = append(file.rows, row)
		}
	}
	if stated, isStated := file.counts[".p"]; isStated && stated != len(file.rows) {
		return nil, b.errorf(0, "the file has %s, but .p says %d", words.Count(len(file.rows), "transition"), stated).WithHint("check that the file is whole, or correct .p")
	}
	return file, nil
}

func (f *kissFile) parseRow(b *builder, line int, fields []string) (kissRow, error) {
	inputs, hasInputs := f.counts[".i"]
	outputs, hasOutputs := f.counts[".o"]
	switch {
	case strings.HasPrefix(fields[0], "."):
		return kissRow{}, b.errorf(line, "%.40q is no keyword of KISS2", fields[0]).WithHint(kissHint)
	case !hasInputs || !hasOutputs:
		return kissRow{}, b.errorf(line, "a transition comes before .i and .o").WithHint(kissHint)
	case inputs < 1 || inputs > maxKISSInputs:
		return kissRow{}, b.errorf(line, "the machine has %s, and from 1 to %d can be read", words.Count(inputs, "input bit"), maxKISSInputs).
			WithHint("each combination of the bits is an input; for wider inputs, write a symbolic reference")
	case outputs == 0:
		fields = append(fields, "")
	}
	areBits := func(text string, count int) bool { return len(text) == count && strings.Trim(text, "01-") == "" }
	if len(fields) != 4 || !areBits(fields[0], inputs) || !areBits(fields[3], outputs) {
		return kissRow{}, b.errorf(line, "this line is not %s, two states and %s", words.Count(inputs, "input bit"), words.Count(outputs, "output bit")).WithHint(kissHint)
	}
	return kissRow{line, fields[0], fields[1], fields[2], fields[3]}, nil
}

// matching lists the input vectors that a pattern stands for, as numbers.
func matching(pattern string) []int {
	vectors := []int{0}
	for _, bit := range pattern {
		var longer []int
		for _, vector := range vectors {
			if bit != '1' {
				longer = append(longer, 2*vector)
			}
			if bit != '0' {
				longer = append(longer, 2*vector+1)
			}
		}
		vectors = longer
	}
	return vectors
}

// merged is what two overlapping rows say together. It is not ok if they contradict each other.
func (r kissRow) merged(other kissRow) (_ kissRow, ok bool) {
	if r.to == anyState {
		r.to = other.to
	}
	output := []byte(r.output)
	for i, bit := range []byte(other.output) {
		if output[i] == '-' {
			output[i] = bit
		} else if bit != '-' && bit != output[i] {
			return r, false
		}
	}
	r.output = string(output)
	return r, other.to == anyState || other.to == r.to
}

func readKISS(b *builder, text string) error {
	file, err := parseKISS(b, text)
	if err != nil || len(file.rows) == 0 {
		return err
	}
	for i, row := range file.rows {
		// Some tools write - for any state, but Yosys may name a state by bits, such as -1.
		for _, state := range []*string{&file.rows[i].from, &file.rows[i].to} {
			if *state == "-" && file.reset != "-" {
				*state = anyState
			}
			if *state != anyState {
				b.states.add(*state)
			}
		}
		file.bySource[file.rows[i].from] = append(file.bySource[file.rows[i].from], file.rows[i])
		if len(b.states.names) > maxTransitions>>len(row.input) {
			return b.tooLarge(row.line)
		}
	}
	if err := file.checkStates(b); err != nil {
		return err
	}
	bits := file.counts[".i"]
	for vector := range 1 << bits {
		b.inputs.add(fmt.Sprintf("%0*b", bits, vector))
	}
	var open []string
	for _, state := range slices.Clone(b.states.names) {
		table, err := file.transitionsFrom(b, state)
		if err != nil {
			return err
		}
		for vector, row := range table {
			if row.line == 0 {
				continue
			}
			if row.to == anyState || strings.Contains(row.output, "-") {
				open = append(open, state+" on "+b.inputs.names[vector])
			}
			if row.to == anyState {
				row.to = state
			}
			if err := b.addEdge(row.line, state, b.inputs.names[vector], strings.ReplaceAll(row.output, "-", "0"), row.to); err != nil {
				return err
			}
		}
	}
	if open != nil {
		b.warn("a test needs one answer, so the implementation must give this one; write what it does in place of each - and *",
			"an output bit or the target is left open in %s, and is read as 0 and as staying: %s", words.Count(len(open), "transition"), some(open, len(open)))
	}
	return nil
}

func (f *kissFile) checkStates(b *builder) error {
	stated, isStated := f.counts[".s"]
	switch found := len(b.states.names); {
	case found == 0:
		return b.errorf(f.rows[0].line, "no line names a state").WithHint(kissHint)
	case f.reset != "" && !b.states.has(f.reset):
		return b.errorf(f.resetLine, "the reset state %q is in no transition", f.reset).WithHint("name one of the states").Suggesting(f.reset, b.states.names)
	case isStated && stated != found:
		b.warn("look for a misspelt state, or correct .s", "the transitions name %s, but .s says %d", words.Count(found, "state"), stated)
	}
	if f.reset == "" {
		b.warn("name the initial state with .r", "there is no .r: %q, the first state in the file, is taken as initial", b.states.names[0])
	} else {
		b.initial = b.states.add(f.reset)
	}
	return nil
}

// transitionsFrom gives a state's row for each input vector. Its line is 0 where there is none.
func (f *kissFile) transitionsFrom(b *builder, state string) ([]kissRow, error) {
	table := make([]kissRow, len(b.inputs.names))
	for _, row := range slices.Concat(f.bySource[state], f.bySource[anyState]) {
		for _, vector := range matching(row.input) {
			earlier := table[vector]
			if earlier.line == 0 {
				table[vector] = row
				continue
			}
			var agree bool
			if table[vector], agree = earlier.merged(row); !agree {
				return nil, b.errorf(row.line, "the machine is nondeterministic: state %q has two transitions on input %q, here and on line %d", state, b.inputs.names[vector], earlier.line).
					WithHint("change a - among the input bits, so that the two lines do not overlap")
			}
		}
	}
	return table, nil
}
