package fsm

import (
	"slices"
	"strconv"
	"strings"

	"surety/backend/diag"
	"surety/backend/textfile"
	"surety/backend/words"
)

// maxNumber bounds the numbers in a numeric file, since every number below the
// largest input is an input too.
const maxNumber = 1_000_000

func readNumeric(b *builder, text string, files NameFiles) error {
	edges, err := numericEdges(b, text)
	if err != nil || len(edges) == 0 {
		return err
	}
	var used []int
	var largestInput, largestOutput int
	for _, e := range edges {
		used = append(used, e.from, e.to)
		largestInput, largestOutput = max(largestInput, e.input), max(largestOutput, e.output)
	}
	slices.Sort(used)
	names, err := readAllNames(files, used[len(used)-1], largestInput, largestOutput)
	if err != nil {
		return err
	}
	states, inputs, outputs := names.states, names.inputs, names.outputs
	for _, state := range slices.Compact(used) {
		b.states.add(states[state])
	}
	for _, input := range inputs {
		b.inputs.add(input)
	}
	b.initial = b.states.add(states[edges[0].from])
	for _, e := range edges {
		if err := b.addEdge(e.line, states[e.from], inputs[e.input], outputs[e.output], states[e.to]); err != nil {
			return err
		}
	}
	return nil
}

func numericEdges(b *builder, text string) ([]edge, error) {
	const hint = "write a transition as four numbers: source input output target"
	var edges []edge
	line := 0
	for content := range strings.Lines(text) {
		line++
		content, _, _ = strings.Cut(content, "#")
		content, _, _ = strings.Cut(content, "//")
		fields := strings.Fields(content)
		if len(fields) == 0 {
			continue
		}
		var numbers [4]int
		if len(fields) != len(numbers) {
			return nil, b.errorf(line, "this line has %s, not 4", words.Count(len(fields), "field")).WithHint(hint)
		}
		for i, field := range fields {
			number, err := strconv.Atoi(field)
			if err != nil || number < 0 || number > maxNumber {
				return nil, b.errorf(line, "%.40q is not a number from 0 to %d", field, maxNumber).WithHint(hint)
			}
			numbers[i] = number
		}
		edges = append(edges, edge{numbers[0], numbers[1], numbers[2], numbers[3], line})
	}
	return edges, nil
}

// numberNames name the numbers of a machine.
type numberNames struct{ states, inputs, outputs []string }

func readAllNames(files NameFiles, largestState, largestInput, largestOutput int) (names numberNames, err error) {
	if names.states, err = readNames(files.States, "state", largestState); err != nil {
		return names, err
	}
	if names.inputs, err = readNames(files.Inputs, "input", largestInput); err != nil {
		return names, err
	}
	names.outputs, err = readNames(files.Outputs, "output", largestOutput)
	return names, err
}

// readNames names the numbers from 0 to at least largest.
func readNames(path, kind string, largest int) ([]string, error) {
	if path == "" {
		names := make([]string, largest+1)
		for number := range names {
			names[number] = strconv.Itoa(number)
		}
		return names, nil
	}
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	const hint = "write one name a line, the first for number 0"
	var names alphabet
	for line := range strings.Lines(strings.TrimRight(text, " \t\n")) {
		name := strings.Join(strings.Fields(line), " ")
		if name == "" || names.has(name) {
			return nil, diag.Errorf(diag.At(path, len(names.names)+1), "the name %q is empty or already taken", name).WithHint(hint)
		}
		names.add(name)
	}
	if len(names.names) <= largest {
		return nil, diag.Errorf(diag.At(path, 0), "the file has %s, but the machine uses %s number %d",
			words.Count(len(names.names), "name"), kind, largest).WithHint(hint)
	}
	return names.names, nil
}
