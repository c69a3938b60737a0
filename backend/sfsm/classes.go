package sfsm

import (
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/progress"
)

// MaxClasses bounds the input classes. Each is tried in every state, and
// supervisors have tens to hundreds.
const MaxClasses = 50_000

// maxTransitions bounds states times classes, the table that a suite is made
// from. Far smaller tables already give suites past their limit.
const maxTransitions = 10_000_000

// maxClassBoxes is the most boxes that still read better than the guards do.
const maxClassBoxes = 24

const anyOtherInput = "any other input"

// block is a set of inputs, perhaps split by the guard of an edge.
type block struct {
	members         inputSet
	splitBy         int
	inside, outside *block
}

// findClasses refines the domain by one guard after another.
func (m *Machine) findClasses() error {
	m.blocks = &block{members: m.space.domain}
	count := 1
	seen := map[inputSet]bool{}
	for index, e := range m.edges {
		if seen[e.guard] {
			continue
		}
		seen[e.guard] = true
		progress.Report(m.space.Context(), "Computing input classes", int64(index), int64(len(m.edges)))
		if count += m.refine(m.blocks, index, e.guard); count > MaxClasses {
			return diag.Errorf(m.where.of("transitions", index), "the guards split the inputs into more than %d classes", MaxClasses).
				WithHint("let states share thresholds, or test parts that read different inputs as separate references")
		}
		if states := len(m.Reference.States); count*states > maxTransitions {
			return diag.Errorf(m.where.of("transitions", index), "%d states times %d or more input classes is above the limit of %d", states, count, maxTransitions).
				WithHint("let states share thresholds, or test the supervisor in parts")
		}
	}
	var found []leaf
	m.collect(m.blocks, nil, true, &found)
	slices.SortFunc(found, func(a, b leaf) int { return slices.Compare(a.representative, b.representative) })
	for i, class := range found {
		class.ID = fmt.Sprintf("c%d", i+1)
		m.classes = append(m.classes, class.InputClass)
		m.representatives = append(m.representatives, class.representative)
	}
	m.addOutsideClass()
	return nil
}

// refine splits the blocks that the guard cuts, and counts the splits.
func (m *Machine) refine(b *block, edge int, guard inputSet) int {
	inside := m.space.And(b.members, guard)
	switch {
	case inside == none || inside == b.members:
		return 0
	case b.inside != nil:
		return m.refine(b.inside, edge, inside) + m.refine(b.outside, edge, inside)
	}
	b.splitBy, b.inside, b.outside = edge, &block{members: inside}, &block{members: m.space.Without(b.members, guard)}
	return 1
}

type leaf struct {
	artefact.InputClass
	representative point
}

// collect describes the unsplit blocks. The path holds the guards and negated
// guards whose conjunction a block is.
func (m *Machine) collect(b *block, path []phrase, allNegated bool, found *[]leaf) {
	if b.inside != nil {
		guard := m.Reference.Transitions[b.splitBy].Guard
		m.collect(b.inside, append(path, phrase{text: guard, loose: true}), false, found)
		m.collect(b.outside, append(path, phrase{text: "!(" + guard + ")"}), allNegated, found)
		return
	}
	m.space.heed()
	class := leaf{representative: m.space.extreme(b.members, false)}
	class.Representative = m.space.valuation(class.representative)
	class.Size = m.space.Count(b.members).String()
	if boxes, ok := m.space.boxes(b.members, maxClassBoxes); ok {
		class.Guard, class.Description = word(m.space.inputs, boxes, inNumbers), word(m.space.inputs, boxes, inNames)
	} else if class.Guard = allOf(path).text; allNegated {
		class.Description = anyOtherInput
	} else {
		class.Description = class.Guard
	}
	if len(path) == 0 {
		class.Description = "any input"
	}
	*found = append(*found, class)
}

// Classes returns the input classes; for a machine ByState, each distinct class of any state. Do not change them.
func (m *Machine) Classes() []artefact.InputClass { return m.classes }

// Abstraction returns the Mealy machine over the input classes, and the
// command that each of its outputs stands for. It is nil for a machine ByState.
func (m *Machine) Abstraction() (*artefact.Mealy, []artefact.Valuation) {
	if m.ByState() {
		return nil, nil
	}
	mealy := &artefact.Mealy{Initial: m.initial}
	for _, class := range m.classes {
		mealy.Inputs = append(mealy.Inputs, class.ID)
	}
	var commands []artefact.Valuation
	byText := map[string]int{}
	outputOf := func(command artefact.Valuation) int {
		text := command.String()
		if _, known := byText[text]; !known {
			byText[text] = len(commands)
			commands, mealy.Outputs = append(commands, command), append(mealy.Outputs, text)
		}
		return byText[text]
	}
	byEdge := map[int]int{}
	for state, risk := range m.Reference.States {
		next, output := make([]int, len(m.classes)), make([]int, len(m.classes))
		for class, input := range m.representatives {
			edge, target, command := m.stepAt(state, input)
			// Only an edge without updates always sends the same command.
			if _, known := byEdge[edge]; !known || edge == NoEdge && m.fault != noState || edge != NoEdge && m.edges[edge].updates != nil {
				byEdge[edge] = outputOf(command)
			}
			next[class], output[class] = target, byEdge[edge]
		}
		mealy.States, mealy.Next, mealy.Output = append(mealy.States, risk.ID), append(mealy.Next, next), append(mealy.Output, output)
	}
	return mealy, commands
}
