package audit

import (
	"fmt"
	"slices"
)

// A gap in a proof does not make a suite incomplete. Only a faulty machine within
// the bound that passes every test does, so we try to build one from the gaps.
const (
	// maxGaps are tried, with at most maxRefutationSteps, about two seconds.
	maxGaps            = 5000
	maxRefutationSteps = 1 << 28
)

// reportUntested names the transitions that no test takes. A wrong output there
// goes unseen.
func (t *tree) reportUntested(missing *findings) {
	m := t.machine
	taken, way := make([]bool, len(m.next)), slices.Repeat([]node{noNode}, len(m.states))
	way[0] = root
	for n := node(1); int(n) < len(t.parent); n++ {
		taken[m.at(t.state[t.parent[n]], t.input[n])] = true
		if way[t.state[n]] == noNode {
			way[t.state[n]] = n
		}
	}
	for state, name := range m.states {
		if way[state] == noNode {
			missing.add("No test reaches state %s.", name)
			continue
		}
		for input := range int32(len(m.inputs)) {
			if !taken[m.at(int32(state), input)] {
				missing.add("No test gives the input %q in state %s, as %s would.", m.inputs[input], name, m.showWord(append(t.word(way[state]), input)))
			}
		}
	}
}

func (k *knowledge) firstGaps() []gap {
	var gaps []gap
	for gap := range k.gaps() {
		if gaps = append(gaps, gap); len(gaps) == maxGaps {
			break
		}
	}
	return gaps
}

func (k *knowledge) describe(g gap) string {
	m := k.machine
	start := k.word(k.cover[g.from])
	word := m.showWord(slices.Concat(start, g.word))
	if g.other == noNode {
		return fmt.Sprintf("No test begins with %s.", word)
	}
	other := k.word(k.cover[k.state[g.other]])
	if g.prefix > 0 {
		other = slices.Concat(start, g.word[:g.prefix])
	}
	state := g.from
	for _, input := range g.word {
		state = m.next[m.at(state, input)]
	}
	return fmt.Sprintf("No common continuation tells %s, which reaches state %s, from %s, which reaches state %s.",
		word, m.states[state], m.showWord(other), m.states[k.state[g.other]])
}

// wrongOutput stands in for a target where the fault is in the output.
const wrongOutput = -1

// mutant is the machine with a fault at the end of the gap's word. It follows
// the word through copies of the states on the way, so that nothing else sets
// the fault off.
func (t *table) mutant(g gap, target int32) *table {
	mutant := &table{inputs: t.inputs, next: slices.Clone(t.next), output: slices.Clone(t.output)}
	original, current := g.from, g.from
	for _, input := range g.word[:len(g.word)-1] {
		original = t.next[t.at(original, input)]
		copied := int32(len(mutant.next) / len(t.inputs))
		mutant.next[t.at(current, input)], current = copied, copied
		mutant.next = append(mutant.next, t.next[t.at(original, 0):t.at(original+1, 0)]...)
		mutant.output = append(mutant.output, t.output[t.at(original, 0):t.at(original+1, 0)]...)
	}
	if last := t.at(current, g.word[len(g.word)-1]); target == wrongOutput {
		mutant.output[last] = wrongOutput
	} else {
		mutant.next[last] = target
	}
	return mutant
}

// refute looks for a faulty machine that passes, first where each gap points and
// then with every other target. It gives that gap and a description, or nothing.
func (k *knowledge) refute(gaps []gap) []string {
	m, states := k.machine, int32(len(k.machine.states))
	budget := maxRefutationSteps
	for round := int32(wrongOutput); round < states; round++ {
		for _, g := range gaps {
			if budget < 0 || k.ctx.Err() != nil {
				return nil
			}
			if len(g.word) == 0 {
				continue
			}
			target, fault := round, "a wrong output"
			switch {
			case round == wrongOutput && g.prefix > 0:
				target, fault = states+int32(g.prefix-1), "a step back along that sequence"
			case round == wrongOutput && g.other != noNode:
				target = k.state[g.other]
			}
			mutant := m.mutant(g, target)
			passed, work := k.passedBy(mutant)
			if budget -= work + len(m.next) + batch; !passed {
				continue
			}
			word := m.difference(mutant)
			if word == nil {
				continue
			}
			if 0 <= target && target < states {
				fault = "a step to state " + m.states[target]
			}
			return []string{
				k.describe(g),
				fmt.Sprintf("A machine with %s passes every test although it ends %s from state %s with %s. The test %s would show it.",
					plural(len(m.states)+len(g.word)-1, "state"), m.showWord(g.word), m.states[g.from], fault, m.showWord(word)),
			}
		}
	}
	return nil
}
