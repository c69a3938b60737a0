package audit

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// lacking names the kinds of pair that keep two nodes from converging with one
// extra state, by the definition and on a tree in which nothing is merged.
func lacking(k *knowledge, u, v node) map[string]bool {
	var apart func(a, b node) bool
	apart = func(a, b node) bool {
		return slices.ContainsFunc(k.branches[a], func(ours branch) bool {
			theirs := k.after(b, ours.input)
			return theirs != noNode && (apart(ours.to, theirs) ||
				k.machine.output[k.machine.at(k.state[a], ours.input)] != k.machine.output[k.machine.at(k.state[b], ours.input)])
		})
	}
	kinds := map[string]bool{}
	require := func(kind string, a node, others ...node) {
		if slices.ContainsFunc(others, func(b node) bool { return k.state[a] != k.state[b] && !apart(a, b) }) {
			kinds[kind] = true
		}
	}
	require("u and the cover", u, k.cover...)
	require("v and the cover", v, k.cover...)
	for input := range int32(len(k.machine.inputs)) {
		ux, vx := k.after(u, input), k.after(v, input)
		if ux == noNode || vx == noNode {
			return map[string]bool{"a word": true}
		}
		require("ux and the cover", ux, k.cover...)
		require("vx and the cover", vx, k.cover...)
		require("ux and u", ux, u)
		require("ux and v", ux, v)
		require("vx and u", vx, u)
		require("vx and v", vx, v)
	}
	return kinds
}

// A whole suite hardly ever hangs on one pair, so the rule is tried by itself.
func TestConvergenceNeedsEveryPairOfItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	alone := map[string]bool{}
	for range 400 {
		machine := &table{states: make([]string, 3), inputs: make([]string, 2)}
		for range 6 {
			machine.next, machine.output = append(machine.next, random.Int32N(3)), append(machine.output, random.Int32N(2))
		}
		tests := newTree(machine)
		for range 60 {
			at := root
			for _, input := range randomWord(random, 2, 3+random.IntN(5)) {
				at = tests.extend(at, int32(input))
			}
		}
		k, cover := newKnowledge(t.Context(), tests, 1), make([]node, 3)
		for state := range cover {
			cover[state] = node(slices.Index(tests.state, int32(state)))
		}
		if slices.Contains(cover, noNode) || !k.useCover(cover) {
			continue
		}
		for u := range node(len(tests.parent)) {
			for v := range node(len(tests.parent)) {
				if u == v || tests.state[u] != tests.state[v] || min(len(tests.branches[u]), len(tests.branches[v])) == 0 {
					continue
				}
				kinds := slices.Collect(maps.Keys(lacking(k, u, v)))
				if k.converge(u, v, 1, nil) != (len(kinds) == 0) {
					t.Fatalf("%v and %v in %+v: the definition lacks %q", tests.word(u), tests.word(v), machine, kinds)
				}
				if len(kinds) <= 1 {
					alone[strings.Join(kinds, "")] = true
				}
			}
		}
	}
	for _, kind := range []string{"", "a word", "ux and the cover", "vx and the cover", "ux and u", "ux and v", "vx and u", "vx and v"} {
		if !alone[kind] {
			t.Errorf("%q was never all that lacked", kind)
		}
	}
}
