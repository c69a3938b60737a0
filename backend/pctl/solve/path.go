package solve

import (
	"container/heap"
	"context"
	"math"
	"slices"
)

// MaxPathNodes bounds the pairs of state and step that the search for a path
// keeps: about 1 GB.
const MaxPathNodes = 1 << 25

// Move is a state of a path, with the choice taken there and the probability of
// the next state. The last move has the choice -1.
type Move struct {
	State, Choice int
	Probability   float64
}

// pathNode is a path, given by its last step.
type pathNode struct {
	state, parent, choice, entry uint32
	cost                         float64 // minus the logarithm of the probability
}

type pathSearch struct {
	model *Model
	until Until
	// doomed is, for a negated formula, the states from which some choices never reach the goal.
	doomed Set
	nodes  []pathNode
	found  uint32
}

// MostProbablePath finds, over all choices, a most probable finite path from
// one of the states that satisfies the formula however it goes on. For a
// negated formula, the path may also end in a state from which some choices
// avoid the goal for ever. It returns nil if there is no such path.
func (m *Model) MostProbablePath(ctx context.Context, from []uint32, u Until) ([]Move, error) {
	p := &pathSearch{model: m, until: u, found: none}
	if u.Negated {
		p.doomed = m.positive(u.Stay.Minus(u.Goal), u.Goal, Min).Not()
	}
	for _, s := range from {
		p.nodes = append(p.nodes, pathNode{state: s, parent: none})
	}
	// latest is by state its most probable node so far.
	latest, layer := slices.Repeat([]uint32{none}, m.NumStates()), 0
	for step := 0; layer < len(p.nodes); step++ {
		if u.To == Unbounded && step >= u.From {
			p.searchUnbounded(layer)
			break
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if len(p.nodes) > MaxPathNodes {
			return nil, ErrGaveUp
		}
		end := len(p.nodes)
		for i := uint32(layer); i < uint32(end); i++ {
			if !p.visit(i, step) {
				continue
			}
			p.successors(i, func(next pathNode) {
				earlier := latest[next.state]
				sameStep := earlier != none && earlier >= uint32(end)
				// In an open window, to be somewhere earlier is no worse.
				comparable := sameStep || earlier != none && !u.Negated && u.From == 0
				switch {
				case comparable && p.nodes[earlier].cost <= next.cost:
				case sameStep:
					p.nodes[earlier] = next
				default:
					latest[next.state] = uint32(len(p.nodes))
					p.nodes = append(p.nodes, next)
				}
			})
		}
		layer = end
	}
	return p.moves(), nil
}

// visit notes a path that settles the formula, and reports whether it is worth extending.
func (p *pathSearch) visit(node uint32, step int) bool {
	if p.found != none && p.nodes[p.found].cost <= p.nodes[node].cost {
		return false
	}
	u, s := p.until, p.nodes[node].state
	reached := u.Goal[s] && step >= u.From
	missed := !reached && (!u.Stay[s] || step == u.To || u.Negated && p.doomed[s])
	if u.Negated && missed || !u.Negated && reached {
		p.found = node
	}
	return !reached && !missed
}

func (p *pathSearch) successors(node uint32, yield func(pathNode)) {
	m, from := p.model, p.nodes[node]
	for c := m.ChoiceStart[from.state]; c < m.ChoiceStart[from.state+1]; c++ {
		for e := m.EntryStart[c]; e < m.EntryStart[c+1]; e++ {
			yield(pathNode{state: m.Target[e], parent: node, choice: c, entry: e, cost: from.cost - math.Log(min(m.Prob[e], 1))})
		}
	}
}

// searchUnbounded is Dijkstra's search from the nodes of the last layer.
func (p *pathSearch) searchUnbounded(layer int) {
	cheapest := slices.Repeat([]float64{infinity}, p.model.NumStates())
	queue := &nodeQueue{search: p}
	for i := layer; i < len(p.nodes); i++ {
		cheapest[p.nodes[i].state] = p.nodes[i].cost
		heap.Push(queue, uint32(i))
	}
	for queue.Len() > 0 {
		node := heap.Pop(queue).(uint32)
		if p.nodes[node].cost > cheapest[p.nodes[node].state] || !p.visit(node, p.until.From) {
			continue
		}
		p.successors(node, func(next pathNode) {
			if next.cost < cheapest[next.state] {
				cheapest[next.state] = next.cost
				p.nodes = append(p.nodes, next)
				heap.Push(queue, uint32(len(p.nodes)-1))
			}
		})
	}
}

func (p *pathSearch) moves() []Move {
	var moves []Move
	leaving := Move{Choice: -1}
	for at := p.found; at != none; at = p.nodes[at].parent {
		node := p.nodes[at]
		leaving.State = int(node.state)
		moves = append(moves, leaving)
		leaving = Move{Choice: int(node.choice), Probability: p.model.Prob[node.entry]}
	}
	slices.Reverse(moves)
	return moves
}

// nodeQueue orders nodes by cost, and equal ones by age, which favours short paths.
type nodeQueue struct {
	search *pathSearch
	nodes  []uint32
}

func (q *nodeQueue) Len() int      { return len(q.nodes) }
func (q *nodeQueue) Swap(i, j int) { q.nodes[i], q.nodes[j] = q.nodes[j], q.nodes[i] }
func (q *nodeQueue) Push(x any)    { q.nodes = append(q.nodes, x.(uint32)) }

func (q *nodeQueue) Less(i, j int) bool {
	a, b := q.search.nodes[q.nodes[i]].cost, q.search.nodes[q.nodes[j]].cost
	return a < b || a == b && q.nodes[i] < q.nodes[j]
}

func (q *nodeQueue) Pop() any {
	last := q.nodes[len(q.nodes)-1]
	q.nodes = q.nodes[:len(q.nodes)-1]
	return last
}
