// Package tables gives tests controllers to generate code from, and works out
// from the table alone what that code must answer.
package tables

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"surety/backend/artefact"
)

// Cell is a small supervisor such as a user might get.
func Cell() *artefact.Controller {
	flag := map[int64]string{0: "false", 1: "true"}
	mode := artefact.Variable{Name: "mode", Max: 2, Names: map[int64]string{0: "normal", 1: "slow", 2: "stopped"}}
	c := &artefact.Controller{
		Name: "cell",
		Inputs: []artefact.Variable{
			{Name: "zone", Max: 2, Names: map[int64]string{0: "far", 1: "near", 2: "close"}},
			{Name: "barrier", Max: 1, Names: flag},
			mode,
			{Name: "speed", Min: -20, Max: 100, Names: map[int64]string{25: "safeSpeed"}},
		},
		Outputs: []artefact.Variable{mode, {Name: "horn", Max: 1, Names: flag}},
		Factors: []artefact.Variable{{Name: "HS", Max: 2, Names: map[int64]string{0: "inactive", 1: "active", 2: "mitigated"}}},
	}
	for phase := range int64(3) {
		c.States = append(c.States, artefact.RiskState{ID: fmt.Sprint("s", phase), Phases: artefact.Valuation{"HS": phase}})
	}
	add := func(from, to, action string, output artefact.Valuation, holds func(zone, barrier, mode, speed int64) bool) {
		rule := artefact.Rule{ID: fmt.Sprint("e", len(c.Rules)+1), From: from, To: to, Action: action, Output: output}
		rule.Inputs = slices.DeleteFunc(AllRows(c.Inputs), func(r []int64) bool { return !holds(r[0], r[1], r[2], r[3]) })
		c.Rules = append(c.Rules, rule)
	}
	add("s0", "s1", "detect", artefact.Valuation{"horn": 1}, func(z, b, _, _ int64) bool { return z > 0 || b == 1 })
	add("s1", "s2", "stop", artefact.Valuation{"mode": 2}, func(z, _, _, s int64) bool { return z == 2 && s >= 25 })
	add("s1", "s2", "slow", artefact.Valuation{"mode": 1}, func(z, _, m, s int64) bool { return z == 1 && m == 0 && s > -3 && s < 60 })
	add("s2", "s0", "resume", artefact.Valuation{"mode": 0, "horn": 0}, func(z, b, _, _ int64) bool { return z == 0 && b == 0 })
	return c
}

// AllRows lists every input, in order.
func AllRows(inputs []artefact.Variable) [][]int64 {
	rows := [][]int64{{}}
	for _, v := range inputs {
		var longer [][]int64
		for _, row := range rows {
			for value := v.Min; value <= v.Max; value++ {
				longer = append(longer, append(slices.Clone(row), value))
			}
		}
		rows = longer
	}
	return rows
}

// AwkwardNames are legal in a model, and each means something in some target.
var AwkwardNames = []string{
	"class", "Class", "CLASS", "int", "signal", "wire", "reg", "module", "end", "in", "out", "event", "string", "std",
	"errno", "EOF", "NULL", "stdin", "linux", "INT8_MAX", "SEEK_SET", "assert", "uint8_t", "_x", "x_", "x__y", "x_y", "_", "__LINE__",
	"x", "X", "x_valid", "State", "state", "state_", "Inputs", "Command", "command", "Phases", "supervisor", "Supervisor",
	"step", "Step", "reset", "clk", "rst", "unused", "System", "ToString", "value__", "input", "logic", "seeded_fault", "risk_state",
}

// AwkwardTexts would end a comment or an identifier early.
var AwkwardTexts = []string{
	"two\nlines", "*/ error", "/* open", `trailing\`, "trigraph??/", "größer ≥ \u2028 \u202e 安全", "`undefined", "\x00\r",
	"verilator lint_off", "synthesis translate_off", "pragma translate_off", "<b>&", `"quoted" %d`, "", "1st", "{{.}}",
}

var ranges = [][2]int64{
	{0, 1}, {0, 1}, {0, 2}, {0, 5}, {3, 3}, {0, 0}, {-1, -1}, {-1, 0}, {-4, 3}, {-9, -2}, {1, 8},
	{0, 255}, {0, 65535}, {-32768, 32767}, {0, math.MaxInt32}, {math.MinInt32, math.MaxInt32},
}

// Random makes a controller with awkward names and ranges. Its sizes are exact,
// and every state can be reached.
func Random(random *rand.Rand, inputs, outputs, states int) *artefact.Controller {
	pick := func(list []string) string { return list[random.IntN(len(list))] }
	variables := func(count int) (list []artefact.Variable) {
		for _, i := range random.Perm(len(AwkwardNames))[:count] {
			bounds := ranges[random.IntN(len(ranges))]
			v := artefact.Variable{Name: AwkwardNames[i], Min: bounds[0], Max: bounds[1], Names: map[int64]string{}}
			for range random.IntN(5) {
				v.Names[value(random, v)] = pick(slices.Concat(AwkwardNames, AwkwardTexts))
			}
			if bounds == [2]int64{0, 1} && random.IntN(3) > 0 {
				v.Names = map[int64]string{0: "false", 1: "true"}
			}
			list = append(list, v)
		}
		return list
	}
	valuation := func(list []artefact.Variable, percent int) artefact.Valuation {
		values := artefact.Valuation{}
		for _, v := range list {
			if random.IntN(100) < percent {
				values[v.Name] = value(random, v)
			}
		}
		return values
	}
	c := &artefact.Controller{Name: pick(AwkwardTexts), Inputs: variables(inputs), Outputs: variables(outputs), Factors: variables(min(states-1, 3))}
	c.Otherwise = valuation(c.Outputs, 50*random.IntN(2))
	for i := range states {
		c.States = append(c.States, artefact.RiskState{ID: fmt.Sprint("s", i), Phases: valuation(c.Factors, 100)})
	}
	for i, state := range c.States {
		taken := map[string]bool{}
		for to := i + 1; to < i+2+random.IntN(3); to++ {
			rows := slices.DeleteFunc(randomRows(random, c.Inputs), func(row []int64) bool {
				key := fmt.Sprint(row)
				defer func() { taken[key] = true }()
				return taken[key]
			})
			if len(rows) > 0 {
				slices.SortFunc(rows, slices.Compare)
				c.Rules = append(c.Rules, artefact.Rule{
					ID: fmt.Sprint("e", len(c.Rules)+1), From: state.ID, To: c.States[to%states].ID,
					Action: AwkwardTexts[len(c.Rules)%len(AwkwardTexts)], Output: valuation(c.Outputs, 60), Inputs: rows,
				})
			}
		}
	}
	return c
}

// value favours the ends of the range.
func value(random *rand.Rand, v artefact.Variable) int64 {
	return []int64{v.Min, v.Max, v.Min + random.Int64N(v.Max-v.Min+1)}[random.IntN(3)]
}

// randomRows makes a few runs of inputs around one.
func randomRows(random *rand.Rand, inputs []artefact.Variable) [][]int64 {
	centre := make([]int64, len(inputs))
	for i, v := range inputs {
		centre[i] = value(random, v)
	}
	rows := [][]int64{centre}
	for range min(len(inputs), 3) {
		i := random.IntN(len(inputs))
		for _, row := range rows[random.IntN(len(rows)):] {
			for next := row[i] - 2; next <= row[i]+2; next++ {
				if inputs[i].Min <= next && next <= inputs[i].Max {
					rows = append(rows, slices.Replace(slices.Clone(row), i, i+1, next))
				}
			}
		}
	}
	return rows
}

// Suite tries, in every state, up to perRule inputs of every rule and a
// neighbour of each, and then one input of each rule of the state that follows.
func Suite(c *artefact.Controller, stateOutput string, perRule int) []artefact.Test {
	random := rand.New(rand.NewPCG(1, 1))
	var tests []artefact.Test
	probe := func(path [][]int64) {
		test, end := Run(c, stateOutput, path)
		tests = append(tests, test)
		for _, rule := range c.Rules {
			if rule.From == end {
				test, _ := Run(c, stateOutput, append(slices.Clone(path), rule.Inputs[0]))
				tests = append(tests, test)
			}
		}
	}
	probe(randomRows(random, c.Inputs)[:1])
	paths := map[string][][]int64{c.States[0].ID: nil}
	for queue := []string{c.States[0].ID}; len(queue) > 0; queue = queue[1:] {
		path := slices.Clip(paths[queue[0]])
		for _, rule := range c.Rules {
			if _, seen := paths[rule.To]; rule.From == queue[0] && !seen {
				paths[rule.To], queue = append(path, rule.Inputs[0]), append(queue, rule.To)
			}
			for _, i := range random.Perm(len(rule.Inputs))[:min(perRule, len(rule.Inputs))] {
				probe(append(path, rule.Inputs[i]))
				if neighbour := slices.Clone(rule.Inputs[i]); rule.From == queue[0] && len(neighbour) > 0 {
					j := random.IntN(len(neighbour))
					neighbour[j] = min(max(neighbour[j]+2*random.Int64N(2)-1, c.Inputs[j].Min), c.Inputs[j].Max)
					probe(append(path, neighbour))
				}
			}
		}
	}
	for i := range tests {
		tests[i].ID = fmt.Sprint("t", i+1)
	}
	return tests
}

// Run makes the test of a sequence of inputs, and says in which state it ends.
func Run(c *artefact.Controller, stateOutput string, rows [][]int64) (test artefact.Test, state string) {
	state = c.States[0].ID
	for _, row := range rows {
		input, command := artefact.Valuation{}, c.Otherwise
		for i, v := range c.Inputs {
			input[v.Name] = row[i]
		}
		for _, rule := range c.Rules {
			if rule.From != state {
				continue
			}
			if _, listed := slices.BinarySearchFunc(rule.Inputs, row, slices.Compare); listed {
				command, state = rule.Output, rule.To
				break
			}
		}
		output := artefact.Valuation{}
		maps.Copy(output, command)
		if stateOutput != "" {
			output[stateOutput] = int64(slices.IndexFunc(c.States, func(s artefact.RiskState) bool { return s.ID == state }))
		}
		test.Inputs, test.Outputs = append(test.Inputs, artefact.Valued(input)), append(test.Outputs, artefact.Valued(output))
	}
	return test, state
}
