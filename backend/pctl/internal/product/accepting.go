package product

import (
	"context"
	"slices"

	"surety/backend/markov"
	"surety/backend/pctl/internal/ltl"
	"surety/backend/pctl/solve"
)

// Component is an end component: some choices keep a run in it for ever, and visit all its states.
type Component struct {
	graph *graph
	// members are states of the graph, and leaving marks the choices of the graph that are not used.
	members []uint32
	leaving solve.Set
}

// graph is the product, or a part of it with states of its own.
type graph struct {
	*solve.Model
	product   *Product
	inProduct []uint32 // nil if the states are those of the product
	local     []uint32 // to number a part
}

func (g *graph) productState(s uint32) uint32 {
	if g.inProduct == nil {
		return s
	}
	return g.inProduct[s]
}

func (g *graph) memory(s uint32) uint32 { return g.product.Memory[g.productState(s)] }

func (g *graph) components(states, banned solve.Set) []Component {
	members, leaving := g.EndComponents(states, banned)
	components := make([]Component, len(members))
	for i := range members {
		components[i] = Component{g, members[i], leaving}
	}
	return components
}

// Components lists the maximal end components without the banned choices.
func (p *Product) Components(banned solve.Set) []Component {
	return (&graph{Model: p.Model, product: p}).components(solve.Full(p.NumStates()), banned)
}

// State is one of the component's states in the product.
func (c Component) State() uint32 { return c.graph.productState(c.members[0]) }

// Acceptance says whether a run that stays in the component satisfies a formula.
func (c Component) Acceptance(formula int) *ltl.Condition {
	return c.graph.product.Automaton.Acceptance(c.graph.memory(c.members[0]), formula)
}

// CanMeet reports whether some way to stay in the component meets the condition with probability 1.
func (c Component) CanMeet(ctx context.Context, condition *ltl.Condition) bool {
	return c.meeting(ctx, condition).members != nil
}

// marks says which monitors are marked in some state of the component.
func (c Component) marks() []bool {
	automaton := c.graph.product.Automaton
	marked, seen, last := make([]bool, automaton.Monitors()), map[uint32]bool{}, uint32(ltl.Start)
	for _, s := range c.members {
		if memory := c.graph.memory(s); memory != last && !seen[memory] {
			seen[memory], last = true, memory
			for monitor := range marked {
				marked[monitor] = marked[monitor] || automaton.Marked(memory, monitor)
			}
		}
	}
	return marked
}

// meeting finds an end component within this one that meets the condition if
// all its states are visited for ever. It has no members if there is none.
func (c Component) meeting(ctx context.Context, condition *ltl.Condition) Component {
	if condition.Is(true) {
		return c
	} else if condition.Is(false) || ctx.Err() != nil {
		return Component{}
	}
	marked := c.marks()
	if condition.Given(func(d ltl.Demand) (met, known bool) { return marked[d.Monitor] != d.Accepts, true }).Is(true) {
		return c
	}
	if c.hasNoChoice() {
		return Component{}
	}
	// In a smaller component, a mark can only go missing.
	return c.narrowed(ctx, condition.Given(func(d ltl.Demand) (met, known bool) { return d.Accepts, !marked[d.Monitor] }))
}

// hasNoChoice reports whether the component holds no smaller one for want of choices.
func (c Component) hasNoChoice() bool {
	return len(c.members) == 1 || !slices.ContainsFunc(c.members, func(s uint32) bool { return c.graph.ChoiceStart[s+1]-c.graph.ChoiceStart[s] > 1 })
}

// narrowed looks for a smaller component, without the marks of a monitor that is to accept.
func (c Component) narrowed(ctx context.Context, condition *ltl.Condition) Component {
	for _, alternative := range condition.Alternatives() {
		avoided, rest := alternative.Required(), (*ltl.Condition)(nil)
		if avoided == nil {
			demands := alternative.Demands()
			i := slices.IndexFunc(demands, func(d ltl.Demand) bool { return d.Accepts })
			if i < 0 {
				continue
			}
			// Either that monitor accepts, or the condition must hold without it.
			avoided, rest = []int{demands[i].Monitor}, alternative.Given(func(d ltl.Demand) (met, known bool) { return false, d == demands[i] })
		}
		for _, smaller := range c.without(avoided) {
			if found := smaller.meeting(ctx, alternative); found.members != nil {
				return found
			}
		}
		if rest != nil && ctx.Err() == nil {
			if found := c.narrowed(ctx, rest); found.members != nil {
				return found
			}
		}
	}
	return Component{}
}

// without lists the end components that remain without the states in which one of the monitors is marked.
func (c Component) without(monitors []int) []Component {
	g := c.graph
	if g.local == nil {
		g.local = make([]uint32, g.NumStates())
	}
	part := &graph{product: g.product, inProduct: make([]uint32, len(c.members))}
	kept := make(solve.Set, len(c.members))
	for i, s := range c.members {
		g.local[s], part.inProduct[i] = uint32(i), g.productState(s)
		kept[i] = !slices.ContainsFunc(monitors, func(monitor int) bool { return g.product.Automaton.Marked(g.memory(s), monitor) })
	}
	rows := markov.Sparse{ChoiceStart: make([]uint32, 1, len(c.members)+1), EntryStart: []uint32{0}}
	for i, s := range c.members {
		for choice := g.ChoiceStart[s]; choice < g.ChoiceStart[s+1] && kept[i]; choice++ {
			if c.leaving[choice] {
				continue
			}
			for _, t := range g.Target[g.EntryStart[choice]:g.EntryStart[choice+1]] {
				rows.Target = append(rows.Target, g.local[t])
			}
			rows.EntryStart = append(rows.EntryStart, uint32(len(rows.Target)))
		}
		rows.ChoiceStart = append(rows.ChoiceStart, uint32(rows.NumChoices()))
	}
	part.Model = &solve.Model{Sparse: rows}
	return part.components(kept, nil)
}

// Goal is the states in which the first formula is won: it is satisfied already,
// or a run can satisfy it by staying in an end component.
type Goal struct {
	States  solve.Set
	product *Product
	loops   []Component
}

// Winning is a goal whose greatest probability of being reached is that of the first formula.
func (p *Product) Winning(ctx context.Context) (*Goal, error) { return p.goal(ctx, p.Model) }

// Possible is like Winning, but for one path, whatever its probability.
func (p *Product) Possible(ctx context.Context) (*Goal, error) {
	// Every transition becomes a choice.
	rows := markov.Sparse{ChoiceStart: make([]uint32, len(p.ChoiceStart)), EntryStart: make([]uint32, len(p.Target)+1), Target: p.Target}
	for s, first := range p.ChoiceStart {
		rows.ChoiceStart[s] = p.EntryStart[first]
	}
	for e := range rows.EntryStart {
		rows.EntryStart[e] = uint32(e)
	}
	return p.goal(ctx, &solve.Model{Sparse: rows})
}

func (p *Product) goal(ctx context.Context, moves *solve.Model) (*Goal, error) {
	goal, hopeful := &Goal{States: p.Satisfied(), product: p}, make(solve.Set, p.NumStates())
	for s, memory := range p.Memory {
		hopeful[s] = !goal.States[s] && !p.Automaton.Acceptance(memory, 0).Is(false)
	}
	if !slices.Contains(hopeful, true) {
		return goal, nil
	}
	for _, c := range (&graph{Model: moves, product: p}).components(hopeful, nil) {
		if loop := c.meeting(ctx, c.Acceptance(0)); loop.members != nil {
			goal.loops = append(goal.loops, loop)
			for _, s := range loop.members {
				goal.States[loop.graph.productState(s)] = true
			}
		}
	}
	return goal, ctx.Err()
}
