// Package total widens a policy, which answers the observations that its closed
// loop meets, to a supervisor that answers every input as the world model's
// commands do. docs/supervisors.md states the meaning.
package total

import (
	"context"
	"errors"
	"iter"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
	"surety/backend/internal/symbolic"
	"surety/backend/prism"
)

// Policy is what a table is derived from. Variables are indices of the model's.
type Policy struct {
	Model *prism.Model
	// IsController is by command of the model.
	IsController []bool
	// Observed holds the inputs and then what else guards may read. Commanded
	// holds the outputs and then the memory.
	Factors, Observed, Commanded, Scheduling []int
	// Variables describes each variable of the model.
	Variables []artefact.Variable

	// Seen is the table of the met observations. Its states and rules keep their
	// ids. Its Fault and Cycle say which kind of supervisor is wanted.
	Seen *artefact.Controller
	// Recover ends the fault, unless it is nil.
	Recover *artefact.Expr
	// SeenOnly leaves every observation uncovered that is not met.
	SeenOnly bool

	Meetings []Meeting
	// Turns yields the values of each closed-loop state in which the controller has a step.
	Turns iter.Seq[[]int32]
	// Preferred holds a pair of steps, by StepKey, if the policy somewhere takes the first and not the second.
	Preferred map[[2]string]bool
}

// Meeting is an observation that the closed loop meets, with the policy's answer.
type Meeting struct {
	// Values are those of one state behind the observation. Varying lists the
	// commanded variables in which the others differ from it.
	Values  []int32
	Varying []int
	// Next holds the phases after the step, and Changes each changed variable with its value.
	Next      []int32
	Changes   [][2]int32
	HandsOver bool
	Origins   func() []artefact.Origin
}

// The limits are far above what can be tested or reviewed.
const (
	MaxStates = 100_000
	maxEdges  = 1_000_000
)

// ErrTooLarge says that the inputs reach too many risk states or edges.
var ErrTooLarge = errors.New("too many risk states or edges")

type builder struct {
	Policy
	space  *symbolic.Space
	reader *symbolic.Reader
	cyclic bool
	// moves are the model's that have a controller command.
	moves    []prism.Move
	contexts [][]int32
	// unobserved lists what controller steps read beside the observation.
	unobserved []int
	steps      map[string]*step
	answers    map[string]*answer

	states     []*state
	byPhases   map[string]*state
	edgesSoFar int
}

// state is a risk state with its edges, which together take every input.
type state struct {
	artefact.RiskState
	phases    []int32
	meetings  []*Meeting
	edges     []*edge
	uncovered []gap
}

// Table derives the total table. It fails with ErrTooLarge, symbolic.ErrIntricate,
// a limit of package bdd, or the context's error.
func Table(ctx context.Context, p Policy) (_ *artefact.Controller, err error) {
	defer bdd.Catch(&err)
	b := &builder{Policy: p, cyclic: p.Seen.Cycle != nil, steps: map[string]*step{}, answers: map[string]*answer{}, byPhases: map[string]*state{}}
	b.moves = slices.DeleteFunc(slices.Clone(p.Model.Moves), func(move prism.Move) bool {
		return !slices.ContainsFunc(slices.Concat(move.Parts...), func(command int) bool { return p.IsController[command] })
	})
	b.prepareSpace(ctx)
	b.findContexts()
	for _, seen := range p.Seen.States {
		phases := make([]int32, len(p.Factors))
		for i, factor := range p.Factors {
			phases[i] = int32(seen.Phases[p.Variables[factor].Name])
		}
		b.stateAt(phases).Beyond = false
	}
	for i := range p.Meetings {
		s := b.stateAt(pick(p.Meetings[i].Values, p.Factors))
		s.meetings = append(s.meetings, &p.Meetings[i])
	}
	for i := 0; i < len(b.states); i++ {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		b.answerEveryInput(b.states[i])
		if b.edgesSoFar += len(b.states[i].edges); b.edgesSoFar > maxEdges || len(b.states) > MaxStates {
			return nil, ErrTooLarge
		}
	}
	return b.table(), nil
}

func (b *builder) prepareSpace(ctx context.Context) {
	observed := pick(b.Variables, b.Observed)
	groups := symbolic.NewGroups(observed)
	b.eachTerm(func(t *prism.Term, target int) {
		name := ""
		if target >= 0 {
			name = b.Variables[target].Name
		}
		groups.AddTerm(b.Model, t, name)
	})
	if b.Recover != nil {
		groups.AddExpr(b.Recover, "")
	}
	b.space = symbolic.NewSpace(ctx, observed, groups.List)
	b.reader = b.space.NewReader(b.Model)
}

func (b *builder) eachTerm(visit func(t *prism.Term, target int)) {
	for _, move := range b.moves {
		for _, command := range slices.Concat(move.Parts...) {
			b.eachTermOf(command, visit)
		}
	}
}

// eachTermOf visits what can bear on a command's answer, with the variable that it is assigned to or -1.
func (b *builder) eachTermOf(command int, visit func(t *prism.Term, target int)) {
	visit(b.Model.Commands[command].Guard, -1)
	for _, update := range b.Model.Commands[command].Updates {
		bears := false
		for _, assignment := range update.Assignments {
			if b.cyclic || b.isAnswer(assignment.Variable) {
				visit(assignment.Value, assignment.Variable)
				bears = true
			}
		}
		if bears || b.isRandom(command) {
			visit(update.Prob, -1)
		}
	}
}

func (b *builder) isAnswer(variable int) bool {
	return slices.Contains(b.Factors, variable) || slices.Contains(b.Commanded, variable)
}

// isRandom reports whether it matters which of a command's updates is taken.
func (b *builder) isRandom(command int) bool {
	updates := b.Model.Commands[command].Updates
	return len(updates) > 1 && slices.ContainsFunc(updates, func(update prism.Update) bool {
		return slices.ContainsFunc(update.Assignments, func(a prism.Assignment) bool { return b.cyclic || b.isAnswer(a.Variable) })
	})
}

// findContexts keeps one closed-loop state for each valuation of the unobserved variables that controller steps read.
func (b *builder) findContexts() {
	var read []int
	b.eachTerm(func(t *prism.Term, target int) {
		if read = append(read, t.Variables()...); target >= 0 && b.cyclic {
			read = append(read, target)
		}
	})
	b.unobserved = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(read))), func(variable int) bool {
		return slices.Contains(b.Factors, variable) || slices.Contains(b.Observed, variable)
	})
	known := map[string]bool{}
	for values := range b.Turns {
		if key := keyOf(pick(values, b.unobserved)); !known[key] {
			known[key], b.contexts = true, append(b.contexts, slices.Clone(values))
		}
	}
}

func pick[T any](all []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = all[index]
	}
	return picked
}
