package product

import (
	"context"
	"slices"

	"surety/backend/pctl/solve"
)

// NoLoop marks a path that satisfies the formula however it goes on.
const NoLoop = -1

// Path finds a most probable way from one of the product's states into the goal,
// in states and choices of the model. If that does not yet satisfy the formula,
// the path goes on round a cycle that does, and loop is the move at which the
// cycle begins. The moves are nil if the goal cannot be reached.
func (g *Goal) Path(ctx context.Context, from []uint32) (moves []solve.Move, loop int, err error) {
	p := g.product
	moves, err = p.MostProbablePath(ctx, from, solve.Until{Stay: solve.Full(p.NumStates()), Goal: g.States, Window: solve.Window{To: solve.Unbounded}})
	if moves == nil {
		return nil, NoLoop, err
	}
	loop = NoLoop
	entry := uint32(moves[len(moves)-1].State)
	for _, c := range g.loops {
		if slices.ContainsFunc(c.members, func(s uint32) bool { return c.graph.productState(s) == entry }) {
			cycle, err := c.cycle(ctx, entry)
			if err != nil {
				return nil, NoLoop, err
			}
			loop = len(moves) - 1
			moves = append(moves[:loop], cycle...)
		}
	}
	return p.InModel(moves), loop, nil
}

// InModel rewrites moves of the product as moves of the model.
func (p *Product) InModel(moves []solve.Move) []solve.Move {
	for i, move := range moves {
		if moves[i].State = int(p.State[move.State]); move.Choice >= 0 {
			moves[i].Choice = int(p.Origin(uint32(move.State), uint32(move.Choice)))
		}
	}
	return moves
}

// cycle leads from a state of the component back to it, past every mark that the component has.
func (c Component) cycle(ctx context.Context, entry uint32) ([]solve.Move, error) {
	p := c.graph.product
	inside := make(solve.Set, p.NumStates())
	for _, s := range c.members {
		inside[c.graph.productState(s)] = true
	}
	moves := []solve.Move{{State: int(entry), Choice: -1}}
	extend := func(leastSteps int, arrived func(state int) bool) error {
		u := solve.Until{Stay: inside, Goal: make(solve.Set, len(inside)), Window: solve.Window{From: leastSteps, To: solve.Unbounded}}
		for s, in := range inside {
			u.Goal[s] = in && arrived(s)
		}
		last := len(moves) - 1
		leg, err := p.MostProbablePath(ctx, []uint32{uint32(moves[last].State)}, u)
		moves = append(moves[:last], leg...)
		return err
	}
	marked := c.marks()
	for _, d := range c.Acceptance(0).Demands() {
		hasMark := func(state int) bool { return p.Automaton.Marked(p.Memory[state], d.Monitor) }
		if d.Accepts || !marked[d.Monitor] || slices.ContainsFunc(moves, func(m solve.Move) bool { return hasMark(m.State) }) {
			continue
		}
		if err := extend(0, hasMark); err != nil {
			return nil, err
		}
	}
	err := extend(1, func(state int) bool { return state == int(entry) })
	return moves, err
}
