package fsm

import (
	"encoding/json"
	"strings"

	"surety/backend/textfile"
)

type jsonMachine struct {
	Format          string
	Inputs, Outputs []string
	States          []struct {
		Name    string
		Initial bool
	}
	Transitions []struct {
		Source, Target, Output string
		Input                  []string
	}
}

const jsonHint = "write one object with the arrays inputs, outputs, states and transitions; a transition's input is an array of names"

func readJSON(b *builder, text string) error {
	var file jsonMachine
	err := textfile.DecodeJSON(b.file, text, &file)
	if file.Format != "" {
		return b.errorf(1, "this is a file of the format %q, not a plain Mealy machine", file.Format).WithHint(formatsHint)
	}
	if err != nil {
		return err
	}
	if file.Inputs == nil || file.Outputs == nil || file.States == nil || file.Transitions == nil {
		return b.errorf(1, "one of inputs, outputs, states and transitions is missing").WithHint(jsonHint)
	}
	for _, input := range file.Inputs {
		if err := b.checkSymbol(0, "input", input); err != nil {
			return err
		}
		b.inputs.add(input)
	}
	for _, output := range file.Outputs {
		b.outputs.add(output)
	}
	if err := addJSONStates(b, file, elementLines(text, "states", len(file.States))); err != nil {
		return err
	}
	lines := elementLines(text, "transitions", len(file.Transitions))
	for i, t := range file.Transitions {
		if len(t.Input) == 0 {
			return b.errorf(lines[i], "transition %d has no input", i+1).WithHint(jsonHint)
		}
		for _, input := range t.Input {
			for _, use := range []struct {
				kind, name string
				declared   *alphabet
			}{{"state", t.Source, &b.states}, {"state", t.Target, &b.states}, {"input", input, &b.inputs}, {"output", t.Output, &b.outputs}} {
				if !use.declared.has(use.name) && (use.kind != "output" || use.name != NoOutput) {
					return b.errorf(lines[i], "transition %d names the unknown %s %q", i+1, use.kind, use.name).
						WithHint("add it to the %ss", use.kind).Suggesting(use.name, use.declared.names)
				}
			}
			if err := b.addEdge(lines[i], t.Source, input, t.Output, t.Target); err != nil {
				return err
			}
		}
	}
	return nil
}

func addJSONStates(b *builder, file jsonMachine, lines []int) error {
	var initial []string
	for i, state := range file.States {
		if state.Name == "" || b.states.has(state.Name) {
			return b.errorf(lines[i], "the name %q of state %d is empty or already taken", state.Name, i+1).WithHint("give each state its own name")
		}
		b.states.add(state.Name)
		if state.Initial {
			initial = append(initial, state.Name)
		}
	}
	if len(initial) > 0 {
		b.initial = b.states.add(initial[0])
	}
	if len(initial) != 1 && len(file.States) > 0 {
		b.warn(`give one state "initial": true`, "%d states are marked as initial: %q is taken", len(initial), b.states.names[b.initial])
	}
	return nil
}

// elementLines gives the lines on which the n elements of a top-level array
// start, or 0 for those that it cannot find. The text is valid JSON.
func elementLines(text, key string, n int) []int {
	lines := make([]int, n)
	decoder := json.NewDecoder(strings.NewReader(text))
	var skipped json.RawMessage
	if _, err := decoder.Token(); err != nil {
		return lines
	}
	for {
		name, err := decoder.Token()
		if name == key {
			break
		}
		if err != nil || decoder.Decode(&skipped) != nil {
			return lines
		}
	}
	if _, err := decoder.Token(); err != nil {
		return lines
	}
	line, counted := 1, 0
	for i := 0; i < n && decoder.Decode(&skipped) == nil; i++ {
		start := int(decoder.InputOffset()) - len(skipped)
		line, counted = line+strings.Count(text[counted:start], "\n"), start
		lines[i] = line
	}
	return lines
}
