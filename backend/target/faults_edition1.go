package target

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"surety/backend/artefact"
	"surety/backend/codegen"
)

// table works out from a controller of edition 1 which faults can be seen, and by which test.
type table struct {
	*artefact.Controller
	stateOutput string
	index       map[string]int
	// rules holds the rule of each state and input.
	rules []map[string]*artefact.Rule
}

func newTable(c *artefact.Controller, stateOutput string) *table {
	t := &table{Controller: c, stateOutput: stateOutput, index: map[string]int{}}
	for i, state := range c.States {
		t.index[state.ID] = i
		t.rules = append(t.rules, map[string]*artefact.Rule{})
	}
	for i, rule := range c.Rules {
		for _, row := range rule.Inputs {
			t.rules[t.index[rule.From]][rowKey(row)] = &c.Rules[i]
		}
	}
	return t
}

func rowKey(row []int64) string {
	var key []byte
	for _, value := range row {
		key = append(strconv.AppendInt(key, value, 10), ' ')
	}
	return string(key)
}

// blocks numbers the states so that two share a number exactly if no input
// sequence tells them apart.
func (t *table) blocks() []int {
	blocks := make([]int, len(t.States))
	if t.stateOutput != "" {
		for state := range blocks {
			blocks[state] = state
		}
		return blocks
	}
	rows := make([][]string, len(t.States))
	for state, rules := range t.rules {
		rows[state] = slices.Sorted(maps.Keys(rules))
	}
	for count := 1; ; {
		// A rule that does what otherwise does has no effect to tell states apart by.
		effects := map[*artefact.Rule]string{}
		for i, rule := range t.Rules {
			if to := blocks[t.index[rule.To]]; to != blocks[t.index[rule.From]] || !maps.Equal(rule.Output, t.Otherwise) {
				effects[&t.Rules[i]] = fmt.Sprintf("/%v>%d;", rule.Output, to)
			}
		}
		numbers := map[string]int{}
		for state := range blocks {
			var behaviour strings.Builder
			fmt.Fprint(&behaviour, blocks[state], ":")
			for _, row := range rows[state] {
				if effect, has := effects[t.rules[state][row]]; has {
					behaviour.WriteString(row + effect)
				}
			}
			if _, known := numbers[behaviour.String()]; !known {
				numbers[behaviour.String()] = len(numbers)
			}
			blocks[state] = numbers[behaviour.String()]
		}
		if len(numbers) == count {
			return blocks
		}
		count = len(numbers)
	}
}

func (t *table) reachable() []bool {
	reached := make([]bool, len(t.States))
	reached[0] = true
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		for _, rule := range t.rules[queue[0]] {
			if to := t.index[rule.To]; !reached[to] {
				reached[to], queue = true, append(queue, to)
			}
		}
	}
	return reached
}

// observableFaults gives each rule that can fire one fault of each kind, unless
// the table shows that no input sequence could reveal such a fault.
func (t *table) observableFaults() []codegen.Fault {
	var faults []codegen.Fault
	blocks, reached := t.blocks(), t.reachable()
	for i, rule := range t.Rules {
		from, to := t.index[rule.From], t.index[rule.To]
		if !reached[from] || len(rule.Inputs) == 0 {
			continue
		}
		if output := t.wrongOutput(rule, i); output != nil {
			faults = append(faults, codegen.Fault{Kind: codegen.WrongOutput, Edge: rule.ID, Output: output})
		}
		for offset := range t.States {
			if other := (to + i + offset) % len(t.States); blocks[other] != blocks[to] {
				faults = append(faults, codegen.Fault{Kind: codegen.WrongTarget, Edge: rule.ID, To: t.States[other].ID})
				break
			}
		}
		if blocks[from] != blocks[to] || !maps.Equal(rule.Output, t.Otherwise) {
			faults = append(faults, codegen.Fault{Kind: codegen.DroppedEdge, Edge: rule.ID})
		}
	}
	return faults
}

// wrongOutput alters a commanded value if it can, and else adds a command.
// The turn spreads the faults over the outputs.
func (t *table) wrongOutput(rule artefact.Rule, turn int) artefact.Valuation {
	var added artefact.Valuation
	for offset := range t.Outputs {
		v := t.Outputs[(turn+offset)%len(t.Outputs)]
		value, commanded := rule.Output[v.Name]
		switch {
		case commanded && value < v.Max:
			return artefact.Valuation{v.Name: value + 1}
		case commanded && value > v.Min:
			return artefact.Valuation{v.Name: value - 1}
		case !commanded && added == nil:
			added = artefact.Valuation{v.Name: v.Min}
		}
	}
	return added
}

// walk follows a test through the table with a fault in it, which may be the
// zero Fault. It returns the rules that fire, and whether an answer differs
// from the one that the test expects.
func (t *table) walk(test artefact.Test, fault codegen.Fault) (fired map[string]bool, differs bool) {
	fired = map[string]bool{}
	row := make([]int64, len(t.Inputs))
	state := 0
	for step, input := range test.Inputs {
		for i, v := range t.Inputs {
			row[i] = input.Values[v.Name]
		}
		rule := t.rules[state][rowKey(row)]
		faulty := rule != nil && rule.ID == fault.Edge
		answer := artefact.Valuation{}
		if rule == nil || faulty && fault.Kind == codegen.DroppedEdge {
			maps.Copy(answer, t.Otherwise)
		} else {
			fired[rule.ID] = true
			maps.Copy(answer, rule.Output)
			state = t.index[rule.To]
		}
		if faulty {
			maps.Copy(answer, fault.Output)
			if fault.Kind == codegen.WrongTarget {
				state = t.index[fault.To]
			}
		}
		if t.stateOutput != "" {
			answer[t.stateOutput] = int64(state)
		}
		differs = differs || step >= len(test.Outputs) || !maps.Equal(answer, test.Outputs[step].Values)
	}
	return fired, differs
}

func (t *table) reveals(test artefact.Test, fault codegen.Fault) bool {
	_, differs := t.walk(test, fault)
	return differs
}

func (t *table) visits(test artefact.Test) map[string]bool {
	fired, _ := t.walk(test, codegen.Fault{})
	return fired
}

func (t *table) needs(fault codegen.Fault) string { return fault.Edge }
