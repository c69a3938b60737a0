package tables

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/interpreter"
)

// Parse reads an expression in prefix form.
func Parse(text string) *artefact.Expr {
	e := new(artefact.Expr)
	if err := e.UnmarshalText([]byte(text)); err != nil {
		panic(err)
	}
	return e
}

func boolean(name string) artefact.Variable {
	return artefact.Variable{Name: name, Max: 1, Names: map[int64]string{0: "false", 1: "true"}}
}

func addRule(c *artefact.Controller, rule artefact.Rule) {
	rule.ID = fmt.Sprint("e", len(c.Rules)+1)
	c.Rules = append(c.Rules, rule)
}

// TotalCell is Cell with guards, and with a fault state if asked.
func TotalCell(withFault bool) *artefact.Controller {
	c := Cell()
	c.Total, c.Policy, c.Start = true, "0123456789abcdef", artefact.Valuation{"zone": 0, "barrier": 0, "mode": 0, "speed": 0}
	for i, guard := range []string{
		"(or (> zone 0) (= barrier 1))", "(and (= zone 2) (>= speed 25:safeSpeed))",
		"(and (= zone 1) (= mode 0) (> speed -3) (< speed 60))", "(and (= zone 0) (= barrier 0))",
	} {
		c.Rules[i].Guard, c.Rules[i].Inputs = Parse(guard), nil
	}
	if !withFault {
		c.Otherwise = artefact.Valuation{"horn": 1}
		return c
	}
	stop := artefact.Valuation{"mode": 2}
	c.Fault = &artefact.Fault{State: artefact.FaultStateID, Command: stop}
	c.States = append(c.States, artefact.RiskState{ID: c.Fault.State, Phases: c.States[0].Phases})
	recovers := Parse("(and (= zone 0) (= barrier 0) (= speed 0))")
	addRule(c, artefact.Rule{From: "s2", To: c.Fault.State, Guard: Parse("(and (= zone 2) (> speed 90))"), Output: stop})
	addRule(c, artefact.Rule{From: c.Fault.State, To: "s0", Guard: recovers, Output: artefact.Valuation{"mode": 0}})
	addRule(c, artefact.Rule{From: c.Fault.State, To: c.Fault.State, Guard: artefact.Apply(artefact.OpNot, recovers), Output: stop})
	return c
}

// Door is a small cyclic supervisor. Its drive stops once the door has been open
// for the given number of scans, and a press of the button starts it in two steps.
func Door(scans int64) *artefact.Controller {
	off := artefact.Valuation{"drive": 0}
	c := &artefact.Controller{
		Name: "door", Total: true, Identifier: "door_guard", Policy: "fedcba9876543210",
		Inputs:  []artefact.Variable{boolean("open"), boolean("button"), {Name: "dist", Max: 4000}},
		Outputs: []artefact.Variable{{Name: "drive", Max: 2, Names: map[int64]string{0: "off", 1: "slow", 2: "full"}}},
		Memory:  []artefact.Variable{{Name: "T", Max: scans, Names: map[int64]string{scans: "LIMIT"}}},
		Factors: []artefact.Variable{{Name: "IL", Max: 1, Names: map[int64]string{0: "locked", 1: "running"}}},
		Start:   artefact.Valuation{"open": 0, "button": 0, "dist": 4000, "drive": 0, "T": 0},
		Fault:   &artefact.Fault{State: artefact.FaultStateID, Command: off},
		Cycle:   &artefact.Cycle{Milliseconds: 100, MaxSteps: 2},
	}
	for i, id := range []string{"s0", "s1", c.Fault.State} {
		c.States = append(c.States, artefact.RiskState{ID: id, Phases: artefact.Valuation{"IL": int64(i % 2)}})
	}
	limit := fmt.Sprintf("%d:LIMIT", scans)
	addRule(c, artefact.Rule{From: "s0", To: "s1", Action: "start", Guard: Parse("(and (= button 1) (= open 0))"), Updates: map[string]*artefact.Expr{"T": Parse("0")}})
	addRule(c, artefact.Rule{From: "s1", To: "s1", Action: "run", Guard: Parse("(< T " + limit + ")"), EndsScan: true, Updates: map[string]*artefact.Expr{
		"drive": Parse("(if (< dist 2000) 1 2)"), "T": Parse("(if (= open 1) (min (+ T 1) " + limit + ") 0)"),
	}})
	addRule(c, artefact.Rule{From: "s1", To: "s0", Action: "stop", Guard: Parse("(>= T " + limit + ")"), Output: off, EndsScan: true})
	addRule(c, artefact.Rule{From: c.Fault.State, To: c.Fault.State, Guard: Parse("(and )"), Output: off, EndsScan: true})
	return c
}

// Shape says what a random total table has.
type Shape struct {
	Inputs, Outputs, States int
	Fault, Cyclic           bool
	// Narrow keeps all numbers small, for targets that are slow at wide arithmetic.
	Narrow bool
}

var narrowRanges = [][2]int64{{0, 1}, {0, 2}, {0, 5}, {3, 3}, {-1, 0}, {-4, 3}, {-3, 2}, {-9, -2}, {1, 8}, {0, 20}}

// RandomTotal makes a total table with awkward names and ranges, whose guards
// and updates use every operator.
func RandomTotal(random *rand.Rand, shape Shape) *artefact.Controller {
	c := Random(random, shape.Inputs+shape.Outputs+2, 0, shape.States)
	all := c.Inputs
	for i, v := range all {
		if shape.Narrow && !v.IsBoolean() {
			bounds := narrowRanges[random.IntN(len(narrowRanges))]
			all[i].Min, all[i].Max = bounds[0], bounds[1]
		}
	}
	c.Total, c.Rules, c.Policy, c.Start = true, nil, fmt.Sprintf("%016x", random.Uint64()), artefact.Valuation{}
	c.Inputs, c.Outputs = slices.Clone(all[:shape.Inputs]), slices.Clone(all[shape.Inputs:shape.Inputs+shape.Outputs])
	if shape.Inputs > 0 && shape.Outputs > 1 {
		c.Outputs[0] = c.Inputs[0]
	}
	g := generator{random: random, readable: c.Inputs, narrow: shape.Narrow}
	if shape.Cyclic {
		c.Memory, c.Cycle = all[len(all)-2:], &artefact.Cycle{Milliseconds: 12.5, MaxSteps: shape.States}
		g.readable = slices.Concat(c.Inputs, c.Outputs, c.Memory)
	}
	for _, v := range slices.Concat(c.Inputs, c.Outputs, c.Memory) {
		c.Start[v.Name] = value(random, v)
	}
	c.Otherwise = g.command(c.Outputs)
	if shape.Fault {
		c.Fault, c.Otherwise = &artefact.Fault{State: artefact.FaultStateID, Command: c.Otherwise}, nil
		c.States = append(c.States, artefact.RiskState{ID: c.Fault.State, Phases: c.States[0].Phases})
	}
	for from := range c.States {
		g.addRules(c, from)
	}
	return c
}

type generator struct {
	random   *rand.Rand
	readable []artefact.Variable
	narrow   bool
}

func (g generator) command(outputs []artefact.Variable) artefact.Valuation {
	command := artefact.Valuation{}
	for _, v := range outputs {
		if g.random.IntN(2) == 0 {
			command[v.Name] = value(g.random, v)
		}
	}
	return command
}

func (g generator) addRules(c *artefact.Controller, from int) {
	var earlier []*artefact.Expr
	for i := range 1 + g.random.IntN(3) {
		to, condition := (from+1+i*g.random.IntN(3))%len(c.States), g.condition(2)
		rule := artefact.Rule{
			From: c.States[from].ID, To: c.States[to].ID, Action: AwkwardTexts[len(c.Rules)%len(AwkwardTexts)],
			Guard:  artefact.Apply(artefact.OpAnd, append(slices.Clone(earlier), condition)...),
			Output: g.command(c.Outputs), Updates: map[string]*artefact.Expr{},
			// Only steps to a later state go on, so every scan ends.
			EndsScan: c.Cycle != nil && (to <= from || c.States[to].ID == artefact.FaultStateID || g.random.IntN(2) == 0),
		}
		for _, v := range slices.Concat(c.Outputs, c.Memory) {
			if _, commanded := rule.Output[v.Name]; !commanded && g.random.IntN(3) > 0 {
				rule.Updates[v.Name] = g.update(v)
			}
		}
		earlier = append(earlier, artefact.Apply(artefact.OpNot, condition))
		addRule(c, rule)
	}
	if id := c.States[from].ID; id == artefact.FaultStateID {
		// The fault state has a rule for every input.
		addRule(c, artefact.Rule{From: id, To: id, Guard: artefact.Apply(artefact.OpAnd, earlier...), Output: c.Fault.Command, EndsScan: c.Cycle != nil})
	}
}

func (g generator) update(v artefact.Variable) *artefact.Expr {
	low, high := artefact.Number(v.Min), artefact.Number(v.Max)
	switch g.random.IntN(4) {
	case 0:
		return artefact.Apply(artefact.OpIf, g.condition(1), high, low)
	case 1:
		return artefact.Apply(artefact.OpIf, g.condition(0), artefact.Number(value(g.random, v)), g.update(v))
	case 2:
		return artefact.Apply(artefact.OpAdd, artefact.Apply(artefact.OpMod, g.number(2), artefact.Number(v.Max-v.Min+1)), low)
	}
	return artefact.Apply(artefact.OpMax, low, artefact.Apply(artefact.OpMin, g.number(2), high))
}

var relations = []artefact.Op{artefact.OpEq, artefact.OpNotEq, artefact.OpLess, artefact.OpLessEq, artefact.OpGreater, artefact.OpGreaterEq}

func (g generator) condition(depth int) *artefact.Expr {
	relation := relations[g.random.IntN(len(relations))]
	switch choice := g.random.IntN(3 + 2*min(depth, 2)); {
	case choice == 0 && len(g.readable) > 0:
		v := g.readable[g.random.IntN(len(g.readable))]
		sides := []*artefact.Expr{artefact.Read(v.Name), {Op: artefact.OpNumber, Value: value(g.random, v), Name: "LIMIT"}}
		g.random.Shuffle(2, func(i, j int) { sides[i], sides[j] = sides[j], sides[i] })
		return artefact.Apply(relation, sides...)
	case choice <= 2:
		return artefact.Apply(relation, g.number(depth), g.number(0))
	case choice == 3:
		return artefact.Apply(artefact.OpNot, g.condition(depth-1))
	}
	return artefact.Apply([]artefact.Op{artefact.OpAnd, artefact.OpOr}[g.random.IntN(2)], g.condition(depth-1), g.condition(depth-1))
}

// number stays within 64 bits: a product has a small factor, or is of two values and divided at once.
func (g generator) number(depth int) *artefact.Expr {
	small := artefact.Number(1 + g.random.Int64N(7))
	if depth <= 0 {
		if len(g.readable) == 0 || g.random.IntN(4) == 0 {
			return artefact.Number(g.random.Int64N(13) - 6)
		}
		return artefact.Read(g.readable[g.random.IntN(len(g.readable))].Name)
	}
	ops := []artefact.Op{artefact.OpAdd, artefact.OpSub, artefact.OpMin, artefact.OpMax, artefact.OpMul, artefact.OpDiv, artefact.OpMod, artefact.OpIf}
	switch op := ops[g.random.IntN(len(ops))]; {
	case op == artefact.OpIf:
		return artefact.Apply(op, g.condition(0), g.number(depth-1), g.number(depth-1))
	case op == artefact.OpMul && g.random.IntN(2) == 0:
		if !g.narrow {
			small = artefact.Number(math.MaxInt32)
		}
		return artefact.Apply(artefact.OpDiv, artefact.Apply(op, g.number(0), g.number(0)), small)
	case op == artefact.OpMul, op == artefact.OpDiv, op == artefact.OpMod:
		return artefact.Apply(op, g.number(depth-1), small)
	default:
		return artefact.Apply(op, g.number(depth-1), g.number(depth-1))
	}
}

// Walks makes tests of random requests, with the table's answers. Every other test of
// a cyclic table has probes. Now and then an input takes any value that holds allows.
func Walks(random *rand.Rand, c *artefact.Controller, stateOutput string, count, length int, holds func(artefact.Variable) (low, high int64)) []artefact.Test {
	table := interpreter.New(c)
	marked := markedValues(c)
	pick := func(v artefact.Variable) int64 {
		if near := marked[random.IntN(len(marked))] + random.Int64N(3) - 1; v.Min <= near && near <= v.Max {
			return near
		}
		return value(random, v)
	}
	var tests []artefact.Test
	for i := range count {
		requests := make([]artefact.Valuation, length)
		for j := range requests {
			request := artefact.Valuation{}
			for _, v := range c.Inputs {
				request[v.Name] = pick(v)
			}
			if len(c.Inputs) > 0 && random.IntN(2*length) == 0 {
				v := c.Inputs[random.IntN(len(c.Inputs))]
				low, high := holds(v)
				request[v.Name] = []int64{low, high, max(low, v.Min-1), min(high, v.Max+1)}[random.IntN(4)]
			}
			if c.Cycle != nil && i%2 == 1 {
				request[artefact.ProbeName] = 1
				for _, v := range table.Variables {
					request[v.Name] = pick(v)
				}
			}
			requests[j] = request
		}
		tests = append(tests, table.Start(stateOutput).Test(fmt.Sprint("t", i+1), requests))
	}
	return tests
}

// markedValues are the constants of the table's expressions.
func markedValues(c *artefact.Controller) []int64 {
	values := map[int64]bool{0: true}
	for _, rule := range c.Rules {
		for _, e := range append(slices.Collect(maps.Values(rule.Updates)), rule.Guard) {
			e.Walk(func(e *artefact.Expr) { values[e.Value] = true })
		}
	}
	return slices.Sorted(maps.Keys(values))
}
