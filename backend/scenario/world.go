package scenario

import (
	"cmp"
	"context"
	"slices"

	"surety/backend/artefact"
	"surety/backend/markov"
	"surety/backend/policy"
)

// world is the closed loop with each scan of a cyclic supervisor as one move.
type world struct {
	*markov.Model
	ctx    context.Context
	loop   *policy.Loop
	table  *artefact.Controller
	ruleAt func(state int) int
	// reachedIn says by state which search last came to it.
	reachedIn []int32
	searches  int32
}

// move is a step of the environment, or a call of the supervisor.
type move struct {
	from, to     int
	choice       int
	byController bool
	// rules are those that the call takes, by index.
	rules []int
}

type path []move

func newWorld(ctx context.Context, loop *policy.Loop, table *artefact.Controller) *world {
	return &world{Model: loop.Closed, ctx: ctx, loop: loop, table: table, ruleAt: loop.RuleFinder(table), reachedIn: make([]int32, loop.Closed.NumStates())}
}

func (w *world) end(p path) int {
	if len(p) == 0 {
		return int(w.Initial[0])
	}
	return p[len(p)-1].to
}

func (w *world) targets(choice int) []uint32 {
	return w.Target[w.EntryStart[choice]:w.EntryStart[choice+1]]
}

func (w *world) controllerChoice(state int) (choice int, found bool) {
	for choice := int(w.ChoiceStart[state]); choice < int(w.ChoiceStart[state+1]); choice++ {
		if w.loop.IsControllerStep(choice) {
			return choice, true
		}
	}
	return 0, false
}

// goesOn reports whether the scan of a cyclic supervisor continues after a rule.
func (w *world) goesOn(rule int) bool {
	return w.table.Cycle != nil && rule >= 0 && !w.table.Rules[rule].EndsScan
}

// likeliestFirst orders a choice's outcomes, so that a story has no more coincidences than it needs.
func (w *world) likeliestFirst(choice int) (entries []uint32) {
	for entry := w.EntryStart[choice]; entry < w.EntryStart[choice+1]; entry++ {
		entries = append(entries, entry)
	}
	// Single precision hides the last digits, in which two processors may differ.
	slices.SortStableFunc(entries, func(x, y uint32) int { return cmp.Compare(float32(w.Prob[y]), float32(w.Prob[x])) })
	return entries
}

func (w *world) moves(state int) (moves []move) {
	for choice := int(w.ChoiceStart[state]); choice < int(w.ChoiceStart[state+1]); choice++ {
		for _, entry := range w.likeliestFirst(choice) {
			m := move{from: state, to: int(w.Target[entry]), choice: choice, byController: w.loop.IsControllerStep(choice)}
			if !m.byController || w.finishScan(&m) {
				moves = append(moves, m)
			}
		}
	}
	return moves
}

// finishScan notes the rules of a call. It fails where the supervisor would go on and the model does not.
func (w *world) finishScan(m *move) bool {
	for rule := w.ruleAt(m.from); rule >= 0; {
		if m.rules = append(m.rules, rule); !w.goesOn(rule) {
			break
		}
		rule = w.ruleAt(m.to)
		choice, found := w.controllerChoice(m.to)
		if !found || len(m.rules) > w.table.Cycle.MaxSteps {
			return rule < 0 && len(w.table.Otherwise) == 0
		}
		m.to = int(w.targets(choice)[0])
	}
	return true
}

// node is a move in a search, with the index of the one before it.
type node struct {
	move
	parent int
}

func pathTo(nodes []node, last int) (p path) {
	for ; last > 0; last = nodes[last].parent {
		p = append(p, nodes[last].move)
	}
	slices.Reverse(p)
	return p
}

// extend continues a path by the fewest moves up to a wanted rule, or returns nil.
func (w *world) extend(p path, wanted func(rule int) bool) path {
	w.searches++
	nodes := []node{{move: move{to: w.end(p)}}}
	for i := 0; i < len(nodes) && (i%1024 != 0 || w.ctx.Err() == nil); i++ {
		for _, m := range w.moves(nodes[i].to) {
			if slices.ContainsFunc(m.rules, wanted) {
				return slices.Concat(p, pathTo(nodes, i), path{m})
			}
			if w.reachedIn[m.to] != w.searches {
				w.reachedIn[m.to], nodes = w.searches, append(nodes, node{m, i})
			}
		}
	}
	return nil
}

// finishTurn lets the supervisor make the steps that it still has before the world moves.
func (w *world) finishTurn(p path) path {
	const longestTurn = 256
	for range longestTurn {
		moves := w.moves(w.end(p))
		at := slices.IndexFunc(moves, func(m move) bool { return len(m.rules) > 0 && m.to != m.from })
		if at < 0 || w.table.Cycle != nil {
			break
		}
		p = append(slices.Clip(p), moves[at])
	}
	return p
}

func (w *world) read(state int, variables ...[]artefact.Variable) artefact.Valuation {
	values := artefact.Valuation{}
	for _, variable := range slices.Concat(variables...) {
		index, _ := w.Source.VariableIndex(variable.Name)
		values[variable.Name] = int64(w.Value(state, index))
	}
	return values
}

func (w *world) callsOf(p path) (calls []artefact.Valuation) {
	for _, m := range p {
		if m.byController {
			calls = append(calls, w.read(m.from, w.table.Inputs))
		}
	}
	return calls
}
