package audit

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"surety/backend/audit/internal/diagram"
)

// maxSteps bounds the combinations of synchronised commands that are enabled in one state.
const maxSteps = 1 << 14

const errStepCount = limitError("the controller's commands synchronise in more than 16,384 ways in one state")

// answer is what a step does, for all rows at once.
type answer struct {
	// values are by answered variable. An output that is not commanded has nothing,
	// unless the supervisor is cyclic and holds it.
	values []quantity
	// ends is where the step hands over the turn, or, once it is chosen, ends the scan.
	ends  set
	fault bool
}

// offer is a controller step under fixed values of the factors and the remaining variables.
type offer struct {
	step *modelStep
	// valid is the part of enabled where the step has one answer, and that in range.
	enabled, valid set
	answer
}

// modelStep is a combination of commands. There is one object for each.
type modelStep struct {
	// rank lists the controller's commands and then the others, each in the order of the file.
	rank []int
	name string
	// beatenBy lists the steps that the policy prefers to this one.
	beatenBy []*modelStep
}

// offerer works out the offers of a program under the values that its translator fixes.
type offerer struct {
	*program
	t     *translator
	steps map[string]*modelStep
}

// effect is what one command does. Its values are nil for what it never assigns.
type effect struct {
	certain set
	values  []quantity
	// mayHandOver and mustHandOver speak of some and of all possible outcomes.
	mayHandOver, mustHandOver set
}

// unchanged is the answer that stays and commands nothing.
func (o *offerer) unchanged() answer {
	a := answer{values: make([]quantity, len(o.targets)), ends: none}
	for slot := range a.values {
		a.values[slot] = o.kept(slot)
	}
	return a
}

func (o *offerer) kept(slot int) quantity {
	if slot >= len(o.Factors) && !o.Cyclic {
		return nothing
	}
	return o.t.quantity(o.variable(o.targets[slot]))
}

// assignment translates a value, in which x'=x leaves x alone, also as a branch of ?:.
func (o *offerer) assignment(slot int, e *expr) quantity {
	switch {
	case e == nil, e.op == opVariable && e.variable == o.targets[slot]:
		return o.kept(slot)
	case e.op == opChoose:
		return o.t.branches(e, func(branch *expr) quantity { return o.assignment(slot, branch) })
	}
	return o.t.quantity(e)
}

func (o *offerer) effectOf(c command) effect {
	t := o.t
	e := effect{certain: all, values: make([]quantity, len(o.targets)), mayHandOver: none, mustHandOver: all}
	earlier := none
	for _, result := range c.outcomes {
		possible := t.condition(result.possible)
		if possible == none {
			continue
		}
		handsOver := t.condition(result.handsOver)
		e.mayHandOver, e.mustHandOver = t.Or(e.mayHandOver, t.And(possible, handsOver)), t.Without(e.mustHandOver, t.Without(possible, handsOver))
		for slot, assigned := range result.assigned {
			if assigned == nil && e.values[slot] == nil {
				continue
			}
			before, value := e.values[slot], o.assignment(slot, assigned)
			if before == nil {
				before = o.kept(slot)
			}
			if both := t.And(earlier, possible); both != none {
				e.certain = t.Without(e.certain, t.Without(both, t.equal(before, value)))
			}
			e.values[slot] = t.pick(earlier, before, value)
		}
		earlier = t.Or(earlier, possible)
	}
	for slot, value := range e.values {
		if value != nil {
			e.certain = t.Without(e.certain, t.outside(value, o.answered[slot].Min, o.answered[slot].Max))
		}
	}
	return e
}

// outside is where a quantity has a value that is not in the range.
func (s *space) outside(q quantity, least, most int64) set {
	return s.Or(s.less(q, constant(least)), s.less(constant(most), q))
}

// movesInPhases leaves out of the moves the commands that the factors rule out.
func (o *offerer) movesInPhases() (moves [][][]int) {
	ruledOut := func(c int) bool { return o.t.condition(o.commands[c].inPhases) == none }
	for _, move := range o.Moves {
		var parts [][]int
		for _, part := range move {
			if first := slices.IndexFunc(part, func(c int) bool { return !ruledOut(c) }); first >= 0 {
				parts = append(parts, slices.DeleteFunc(slices.Clone(part[first:]), ruledOut))
			}
		}
		if len(parts) == len(move) {
			moves = append(moves, parts)
		}
	}
	return moves
}

// offers lists the controller steps that some row in range enables.
func (o *offerer) offers(movesInPhases [][][]int) (offers []offer) {
	var unchanged answer
	var choose func(parts [][]int, chosen []int, enabled set)
	choose = func(parts [][]int, chosen []int, enabled set) {
		if len(parts) > 0 {
			for _, c := range parts[0] {
				if both := o.t.And(enabled, o.t.condition(o.commands[c].rest)); both != none && o.t.Err() == nil {
					choose(parts[1:], append(chosen, c), both)
				}
			}
			return
		}
		step := o.stepOf(chosen)
		if step == nil {
			return
		}
		if unchanged.values == nil {
			unchanged = o.unchanged()
		}
		if offers = append(offers, o.offerOf(step, enabled, unchanged)); len(offers) > maxSteps {
			o.t.Fail(errStepCount)
		}
	}
	chosen := make([]int, 0, 8)
	for _, move := range movesInPhases {
		choose(move, chosen, o.t.domain)
	}
	return offers
}

// stepOf gives nil if none of the commands is the controller's.
func (o *offerer) stepOf(commands []int) *modelStep {
	key := keyOf(commands)
	step, known := o.steps[key]
	if known {
		return step
	}
	foreign := func(c int) int64 { return truth(!o.Commands[c].Controller) }
	rank := slices.SortedFunc(slices.Values(commands), func(a, b int) int { return cmp.Or(cmp.Compare(foreign(a), foreign(b)), a-b) })
	if len(rank) > 0 && foreign(rank[0]) == 0 {
		step = &modelStep{rank: rank}
		var names []string
		for _, c := range step.rank {
			names = append(names, o.Commands[c].Name)
		}
		step.name = strings.Join(names, " with ")
	}
	o.steps[key] = step
	return step
}

func (o *offerer) offerOf(step *modelStep, enabled set, unchanged answer) offer {
	t := o.t
	made := offer{step: step, enabled: enabled, valid: enabled, answer: answer{values: slices.Clone(unchanged.values), ends: none}}
	mayHandOver := none
	for _, c := range step.rank {
		e := o.effectOf(o.commands[c])
		made.valid, made.ends, mayHandOver = t.And(made.valid, e.certain), t.Or(made.ends, e.mustHandOver), t.Or(mayHandOver, e.mayHandOver)
		for slot, value := range e.values {
			if value != nil {
				made.values[slot] = value
			}
		}
	}
	made.valid = t.Without(made.valid, t.Without(mayHandOver, made.ends))
	return made
}

// sameValues is the part of a set where two answers give all variables the same values.
func (s *space) sameValues(a, b answer, within set) set {
	for slot := 0; slot < len(a.values) && within != none; slot++ {
		within = s.And(within, s.equal(a.values[slot], b.values[slot]))
	}
	return within
}

// same is the part of a set where two answers agree in everything.
func (s *space) same(a, b answer, within set) set {
	if a.fault != b.fault {
		return none
	}
	if a.ends != b.ends {
		within = s.And(within, s.Zero(s.Difference(a.ends, b.ends)))
	}
	return s.sameValues(a, b, within)
}

// key is equal for answers that are written alike.
func (a answer) key() string {
	var key []byte
	add := func(f diagram.Function) {
		for _, n := range f.Key() {
			key = binary.AppendVarint(key, n)
		}
	}
	add(a.ends)
	for _, value := range a.values {
		key = binary.AppendVarint(key, int64(len(value)))
		for _, p := range value {
			add(p.where)
			add(p.above)
			key = binary.AppendVarint(key, p.below)
		}
	}
	return string(key)
}
