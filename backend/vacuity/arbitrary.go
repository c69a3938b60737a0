package vacuity

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/prism"
)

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
	owned := c.owned()
	a := &arbitrary{base: *c.chosen.model}
	a.base.Commands = c.loosenedCommands(owned)
	a.keepMoves(func(i int) bool { return c.isController(a.base.Commands[i]) }, contains(c.expr, countsSteps), contains(c.expr, isReward))
	for variable, isRead := range c.readBy(&a.base) {
		if isRead && owned[variable] {
			a.free = append(a.free, variable)
		}
	}
	return a
}

func (c *constraintCheck) loosenedCommands(owned []bool) []prism.Command {
	commands, scheduling := slices.Clone(c.chosen.model.Commands), make([]bool, len(owned))
	for _, command := range commands {
		for _, update := range command.Updates {
			for _, assignment := range update.Assignments {
				scheduling[assignment.Variable] = scheduling[assignment.Variable] || c.isController(command) && !owned[assignment.Variable]
			}
		}
	}
	for i, command := range commands {
		if c.isController(command) && !command.Dead {
			commands[i] = loosened(command, owned, scheduling)
		}
	}
	return commands
}

// keepMoves drops the controller's commands that now repeat another. Those that
// keep the turn only delay the world, so they go too unless steps are counted.
func (a *arbitrary) keepMoves(isController func(command int) bool, stepsCount, actionsCount bool) {
	commands, moves := a.base.Commands, a.base.Moves
	assigns := func(i int) bool { return assignsAnything(commands[i]) }
	isControlled := func(move prism.Move) bool { return slices.ContainsFunc(slices.Concat(move.Parts...), isController) }
	handsOver := slices.ContainsFunc(moves, func(move prism.Move) bool {
		return isControlled(move) && slices.ContainsFunc(slices.Concat(move.Parts...), assigns)
	})
	seen := map[string]bool{}
	isNeedless := func(i int) bool {
		key := fingerprint(commands[i], actionsCount)
		repeated := seen[key]
		seen[key] = true
		return repeated || handsOver && !stepsCount && !assigns(i)
	}
	a.base.Moves = nil
	for _, move := range moves {
		if isControlled(move) {
			if len(move.Parts) == 1 {
				if move.Parts = [][]int{slices.DeleteFunc(slices.Clone(move.Parts[0]), isNeedless)}; len(move.Parts[0]) == 0 {
					continue
				}
			}
			a.controlled = append(a.controlled, len(a.base.Moves))
		}
		a.base.Moves = append(a.base.Moves, move)
	}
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
