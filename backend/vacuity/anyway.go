package vacuity

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/pctl"
	"surety/backend/prism"
)

const (
	// maxCombinations bounds the combinations of values that an arbitrary
	// supervisor chooses from in each step. Both the states and their choices grow with it.
	maxCombinations = 64
	// maxArbitraryStates bounds the worlds that are built with such a supervisor, at a second or so.
	maxArbitraryStates = 300_000
)

// checkSupervisorMatters asks whether any supervisor could break the constraint.
// The model's own commands do not answer that: where they leave no choice, they
// are the one safe supervisor. So they are replaced by commands that send anything at any turn.
func (c *constraintCheck) checkSupervisorMatters() {
	// Any supervisor can lock the world up, by having no step.
	if c.world == nil || contains(c.expr, isLabel("deadlock")) {
		return
	}
	a := c.arbitrarySupervisor()
	keeps := func(values func(prism.Variable) []int32) (kept, known bool) {
		world := c.build(a.model(values), maxArbitraryStates)
		if world == nil {
			return false, false
		}
		return c.judge(newChecker(world), c.expr).Status == pctl.Holds, true
	}
	// A supervisor that sends the same for ever breaks most constraints, and is cheap to try.
	for _, values := range []func(prism.Variable) []int32{
		func(v prism.Variable) []int32 { return []int32{v.Init} },
		func(v prism.Variable) []int32 { return []int32{v.Min} },
		func(v prism.Variable) []int32 { return []int32{v.Max} },
	} {
		if kept, _ := keeps(values); !kept {
			return
		}
	}
	if c.judge(newChecker(c.world), c.expr).Status != pctl.Holds {
		return
	}
	kept, known := false, false
	if a.combinations() <= maxCombinations {
		kept, known = keeps(allValues)
	}
	switch {
	case kept:
		c.raise(HoldsAnyway, "%s would hold whatever the supervisor did, so it shows nothing about this one%s.", c.id, c.whyAnyway())
	case !known:
		c.raise(HoldsAnyway, "%s may hold whatever the supervisor did: no choice among the model's commands breaks it, and neither does a supervisor "+
			"that always sends the initial, the least or the greatest values. There are too many others to try them all.", c.id)
	}
}

func allValues(v prism.Variable) (values []int32) {
	for value := int64(v.Min); value <= int64(v.Max); value++ {
		values = append(values, int32(value))
	}
	return values
}

func (c *constraintCheck) whyAnyway() string {
	b, isBound := c.boundOf(c.expr)
	probability, isProbability := b.operator.(*prism.ProbExpr)
	if !isBound || !isProbability {
		return ""
	}
	if path, ok := probability.Path.(*prism.TemporalExpr); ok && path.Op == 'F' && isUpperBound(b.relation) {
		if target := c.chosen.plain(path.Right); target != nil {
			if states, err := c.world.Satisfying(target); err == nil && !slices.Contains(states, true) {
				return fmt.Sprintf(": the world never reaches %s", prism.Format(path.Right))
			}
		}
	}
	return ""
}

// arbitrary is the world with a supervisor that may send anything. Of the
// controller's commands it keeps only what they do to the turn.
type arbitrary struct {
	base prism.Model
	// controlled lists the moves of base that are the controller's.
	controlled []int
	// free lists the supervisor's variables that the world or the constraint reads.
	free []int
}

func (c *constraintCheck) arbitrarySupervisor() *arbitrary {
	original, owned := c.chosen.model, c.owned()
	a := &arbitrary{base: *original}
	a.base.Commands, a.base.Moves = slices.Clone(original.Commands), nil
	scheduling := make([]bool, len(owned))
	for _, command := range original.Commands {
		for _, update := range command.Updates {
			for _, assignment := range update.Assignments {
				scheduling[assignment.Variable] = scheduling[assignment.Variable] || c.isController(command) && !owned[assignment.Variable]
			}
		}
	}
	for i, command := range original.Commands {
		if c.isController(command) && !command.Dead {
			a.base.Commands[i] = loosened(command, owned, scheduling)
		}
	}
	// Steps that keep the turn only delay the world, unless steps are counted.
	mayDelay := contains(c.expr, countsSteps)
	idles := func(i int) bool { return c.isController(a.base.Commands[i]) && !assignsAnything(a.base.Commands[i]) }
	handsOver := slices.ContainsFunc(original.Moves, func(move prism.Move) bool {
		commands := slices.Concat(move.Parts...)
		return slices.ContainsFunc(commands, func(i int) bool { return c.isController(original.Commands[i]) }) &&
			slices.ContainsFunc(commands, func(i int) bool { return assignsAnything(a.base.Commands[i]) })
	})
	seen := map[string]bool{}
	for _, move := range original.Moves {
		if len(move.Parts) == 1 && !slices.ContainsFunc(move.Parts[0], func(i int) bool { return !c.isController(original.Commands[i]) }) {
			move.Parts = [][]int{slices.DeleteFunc(slices.Clone(move.Parts[0]), func(i int) bool {
				key := fingerprint(a.base.Commands[i], contains(c.expr, isReward))
				repeated := seen[key]
				seen[key] = true
				return repeated || handsOver && !mayDelay && idles(i)
			})}
			if len(move.Parts[0]) == 0 {
				continue
			}
		}
		if slices.ContainsFunc(slices.Concat(move.Parts...), func(i int) bool { return c.isController(original.Commands[i]) }) {
			a.controlled = append(a.controlled, len(a.base.Moves))
		}
		a.base.Moves = append(a.base.Moves, move)
	}
	for variable, isRead := range c.readBy(&a.base) {
		if isRead && owned[variable] {
			a.free = append(a.free, variable)
		}
	}
	return a
}

func isReward(e prism.Expr) bool {
	_, ok := e.(*prism.RewardExpr)
	return ok
}

func countsSteps(e prism.Expr) bool {
	_, isShare := e.(*prism.SteadyExpr)
	temporal, isTemporal := e.(*prism.TemporalExpr)
	return isShare || isReward(e) || isTemporal && (temporal.Op == 'X' || temporal.Lower != nil || temporal.Upper != nil)
}

func assignsAnything(command prism.Command) bool {
	return slices.ContainsFunc(command.Updates, func(update prism.Update) bool { return len(update.Assignments) > 0 })
}

// loosened is a controller's command that waits for its turn only, and sets none of the supervisor's variables.
func loosened(command prism.Command, owned, scheduling []bool) prism.Command {
	command.Guard, command.Updates = onTheTurn(command.Guard, scheduling), slices.Clone(command.Updates)
	for i, update := range command.Updates {
		command.Updates[i].Assignments = slices.DeleteFunc(slices.Clone(update.Assignments), func(a prism.Assignment) bool { return owned[a.Variable] })
	}
	return command
}

var always = &prism.Term{Op: prism.OpConst, Type: prism.Bool, Num: 1}

// onTheTurn weakens a guard to what it says about the scheduling variables.
func onTheTurn(guard *prism.Term, scheduling []bool) *prism.Term {
	if !slices.ContainsFunc(guard.Variables(), func(variable int) bool { return !scheduling[variable] }) {
		return guard
	}
	if guard.Op != prism.OpAnd && guard.Op != prism.OpOr {
		return always
	}
	left, right := onTheTurn(guard.Args[0], scheduling), onTheTurn(guard.Args[1], scheduling)
	switch {
	case guard.Op == prism.OpOr && (left == always || right == always):
		return always
	case left == always:
		return right
	case right == always:
		return left
	}
	weaker := *guard
	weaker.Args = []*prism.Term{left, right}
	return &weaker
}

// fingerprint is equal for commands that do the same. Rewards may tell actions apart.
func fingerprint(command prism.Command, withAction bool) string {
	var text strings.Builder
	var write func(t *prism.Term)
	write = func(t *prism.Term) {
		fmt.Fprintf(&text, "(%d %d %v", t.Op, t.Var, t.Num)
		for _, arg := range t.Args {
			write(arg)
		}
		text.WriteByte(')')
	}
	if write(command.Guard); withAction {
		text.WriteString(command.Action)
	}
	for _, update := range command.Updates {
		write(update.Prob)
		for _, assignment := range update.Assignments {
			fmt.Fprint(&text, assignment.Variable)
			write(assignment.Value)
		}
	}
	return text.String()
}

// readBy marks the variables that the model's commands or the constraint read.
func (c *constraintCheck) readBy(model *prism.Model) []bool {
	read := make([]bool, len(model.Variables))
	mark := func(term *prism.Term) {
		for _, variable := range term.Variables() {
			read[variable] = true
		}
	}
	for _, command := range model.Commands {
		for _, term := range termsOf(command) {
			mark(term)
		}
	}
	prism.Walk(c.expr, func(part prism.Expr) bool {
		if reward, ok := part.(*prism.RewardExpr); ok {
			if index, err := c.chosen.scope.RewardIndex(reward); err == nil {
				for _, item := range model.Rewards[index].Items {
					mark(item.Guard)
					mark(item.Value)
				}
			}
		}
		term := c.chosen.plain(part)
		if term != nil {
			mark(term)
		}
		return term == nil
	})
	return read
}

// termsOf lists all that a command evaluates.
func termsOf(command prism.Command) []*prism.Term {
	if command.Dead {
		return nil
	}
	terms := []*prism.Term{command.Guard}
	for _, update := range command.Updates {
		terms = append(terms, update.Prob)
		for _, assignment := range update.Assignments {
			terms = append(terms, assignment.Value)
		}
	}
	return terms
}

func (a *arbitrary) combinations() int64 {
	count := int64(1)
	for _, variable := range a.free {
		declared := a.base.Variables[variable]
		count = min(count*(int64(declared.Max)-int64(declared.Min)+1), maxCombinations+1)
	}
	return count
}

// model lets each controller step give each free variable any of these values.
func (a *arbitrary) model(values func(prism.Variable) []int32) *prism.Model {
	model := a.base
	model.Commands, model.Moves = slices.Clip(model.Commands), slices.Clone(model.Moves)
	certainly := &prism.Term{Op: prism.OpConst, Type: prism.Int, Num: 1}
	for _, variable := range a.free {
		declared, kind := model.Variables[variable], prism.Int
		if declared.Bool {
			kind = prism.Bool
		}
		var part []int
		for _, value := range values(declared) {
			sets := prism.Assignment{Variable: variable, Value: &prism.Term{Op: prism.OpConst, Type: kind, Num: float64(value)}}
			part = append(part, len(model.Commands))
			model.Commands = append(model.Commands, prism.Command{Guard: always, Updates: []prism.Update{{Prob: certainly, Assignments: []prism.Assignment{sets}}}})
		}
		for _, move := range a.controlled {
			model.Moves[move].Parts = append(slices.Clip(model.Moves[move].Parts), part)
		}
	}
	return &model
}
