package audit

import (
	"cmp"
	"fmt"
	"slices"

	"surety/backend/artefact"
)

// byState audits the suite of a reference that shows its state. No state then
// needs identifying, and each needs only its own classes.
func (a *suiteAudit) byState(tests artefact.Tests, maxStates int) (result artefact.Audit, err error) {
	r := a.model.symbolic
	extra := cmp.Or(maxStates, len(r.States)) - len(r.States)
	if extra < 0 {
		return result, errBound(maxStates, len(r.States))
	}
	classes, err := findOwnClasses(newSpace(a.ctx, r.variables, r.formulas()).translator(nil), r)
	if err != nil {
		return result, err
	}
	prefixes := &prefixTree{nodes: []prefix{{last: exchange{move: move{next: r.initial}}}}, numbers: map[prefixKey]node{}}
	err = a.replayAll(tests, func(exchanges []exchange) error {
		if r.Cycle != nil && slices.ContainsFunc(exchanges, func(e exchange) bool { return !e.input.probe }) {
			return nil
		}
		for _, made := range exchanges {
			for i, class := range classes.byState[made.state] {
				if !class.tried && classes.holds(class, made) {
					classes.byState[made.state][i].tried = true
				}
			}
		}
		if extra > 0 {
			return prefixes.add(exchanges)
		}
		return nil
	})
	if err = cmp.Or(err, classes.Err()); err != nil || a.count > 0 {
		return a.wrongOutputs(), err
	}
	if !r.ClassesByState || r.StateOutput == "" || r.hidesState() != noEdge {
		return a.conclude(artefact.Inconclusive, "Not proved: the expected outputs are the machine's, but the tests do not observe its risk state after every step."), nil
	}
	return a.decideByState(classes, prefixes, extra)
}

func (a *suiteAudit) decideByState(classes *ownClasses, prefixes *prefixTree, extra int) (artefact.Audit, error) {
	r := a.model.symbolic
	hidden := "no further state"
	if extra > 0 {
		hidden = "at most " + plural(extra, "further state")
	}
	within := fmt.Sprintf("implementations that report their risk state truly, have %s, and in each state treat each of its own input classes (%d in all) alike", hidden, classes.count)
	for state, own := range classes.byState {
		if own == nil {
			a.unreached = append(a.unreached, r.States[state].ID)
		}
		for _, class := range own {
			if !class.tried && a.lists() {
				a.add("In state %s, no test of the method gives %s.", r.States[state].ID, classes.describe(class))
			}
		}
	}
	if a.count > 0 {
		return a.conclude(artefact.Fail, incomplete, within), nil
	}
	if extra > 0 {
		deep, err := prefixes.statesWithAllWords(classes, extra+1)
		if err != nil {
			return artefact.Audit{}, err
		}
		for state, own := range classes.byState {
			if own != nil && !deep[state] {
				a.add("No prefix that reaches state %s is continued with every sequence of %d own classes.", r.States[state].ID, extra+1)
			}
		}
		if a.count > 0 {
			return a.conclude(artefact.Inconclusive, "Not proved: the audit found no proof that the suite is complete for %s.", within), nil
		}
	}
	return a.proved(within, "state by state"), nil
}

// prefixTree holds the method's tests by their concrete inputs, as own classes may overlap.
type prefixTree struct {
	// A node comes after its parent, and the first is the empty prefix.
	nodes   []prefix
	numbers map[prefixKey]node
}

type prefix struct {
	last     exchange
	children []node
}

type prefixKey struct {
	parent node
	input  string
}

// maxPrefixes takes about a gigabyte.
const maxPrefixes = 1 << 22

const errPrefixCount = limitError("the suite has more than 4 million distinct prefixes, which the audit cannot hold")

func (t *prefixTree) add(exchanges []exchange) error {
	at := root
	for _, made := range exchanges {
		key := prefixKey{at, made.input.text}
		child, known := t.numbers[key]
		if !known {
			if child = node(len(t.nodes)); child > maxPrefixes {
				return errPrefixCount
			}
			t.numbers[key], t.nodes[at].children = child, append(t.nodes[at].children, child)
			made.output = ""
			t.nodes = append(t.nodes, prefix{last: made})
		}
		at = child
	}
	return nil
}

// statesWithAllWords marks the states to which a prefix leads that the tests
// continue with every sequence of that many own classes. For the initial state it
// must be the empty one.
func (t *prefixTree) statesWithAllWords(classes *ownClasses, length int) ([]bool, error) {
	deep, depth := make([]bool, len(classes.byState)), make([]int, len(t.nodes))
	for n, at := range slices.Backward(t.nodes) {
		if err := poll(classes.ctx, n); err != nil {
			return nil, err
		}
		state := at.last.next
		depth[n] = length
		for _, class := range classes.byState[state] {
			best := 0
			for _, child := range at.children {
				if depth[child] >= best && classes.holds(class, t.nodes[child].last) {
					best = depth[child] + 1
				}
			}
			depth[n] = min(depth[n], best)
		}
		if depth[n] == length && (n == 0 || state != classes.reference.initial) {
			deep[state] = true
		}
	}
	return deep, classes.Err()
}
