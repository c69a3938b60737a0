package plan

import (
	"context"
	"slices"
)

// maxDetourStates bounds the search for the next state with work left. A reset is as good as a longer way.
const maxDetourStates = 256

// chained returns words that together make every wanted move of every state.
// Each word makes at most about length of them, and none is a prefix of another
// or of a way to a state. The context's end cuts the list short.
func (g *ownGraph) chained(ctx context.Context, wanted [][]move, length int) (words [][]move) {
	left := make([][]move, len(wanted))
	for state, moves := range wanted {
		// Moves that stay go first, as they need no way back.
		staying := func(next move) bool { return next.to == state }
		left[state] = slices.DeleteFunc(slices.Clone(moves), func(next move) bool { return !staying(next) })
		left[state] = append(left[state], slices.DeleteFunc(slices.Clone(moves), staying)...)
	}
	search := detourSearch{graph: g, visited: make([]int, len(wanted)), from: make([]int, len(wanted)), by: make([]move, len(wanted))}
	for _, start := range g.reached {
		for len(left[start]) > 0 && ctx.Err() == nil {
			var word []move
			state, onTree := g.reached[0], true
			follow := func(moves ...move) {
				for _, next := range moves {
					if at := slices.Index(left[state], next); at >= 0 {
						left[state] = slices.Delete(left[state], at, at+1)
					}
					word, onTree, state = append(word, next), onTree && g.onTree(state, next), next.to
				}
			}
			follow(g.wayTo(start)...)
			for made := 0; made < length; made++ {
				detour, found := search.toWork(state, left, g.depth[start]+1)
				if !found {
					break
				}
				follow(detour...)
				follow(left[state][0])
			}
			for onTree {
				follow(g.moves[state][0])
			}
			words = append(words, word)
		}
	}
	return words
}

// detourSearch keeps its tables from one search to the next.
type detourSearch struct {
	graph *ownGraph
	round int
	// visited holds the round that last saw a state, which it entered from a state by a move.
	visited, from []int
	by            []move
	queue         []int
}

// toWork finds a way of at most so many moves to a state that has moves left.
func (s *detourSearch) toWork(start int, left [][]move, longest int) (way []move, found bool) {
	if len(left[start]) > 0 {
		return nil, true
	}
	s.round++
	s.visited[start], s.queue = s.round, append(s.queue[:0], start)
	for i := 0; i < min(len(s.queue), maxDetourStates); i++ {
		for _, next := range s.graph.moves[s.queue[i]] {
			if s.visited[next.to] == s.round {
				continue
			}
			s.visited[next.to], s.from[next.to], s.by[next.to] = s.round, s.queue[i], next
			if s.queue = append(s.queue, next.to); len(left[next.to]) == 0 {
				continue
			}
			for state := next.to; state != start; state = s.from[state] {
				way = append(way, s.by[state])
			}
			slices.Reverse(way)
			return way, len(way) <= longest
		}
	}
	return nil, false
}
