package policy

import (
	"context"
	"maps"
	"slices"
	"strconv"

	"surety/backend/artefact"
	"surety/backend/markov"
	"surety/backend/pctl"
	"surety/backend/prism"
)

// Variants puts one supervisor into worlds that differ from its model. It serves one goroutine.
type Variants struct {
	loop     *Loop
	machine  *machine
	turns    *turns
	compiled *program
}

// Variant is the closed loop of the supervisor in such a world.
type Variant struct {
	// Checks are by the constraints' ids.
	Checks map[string]Check
	States int
	// Notices says that the supervisor can enter its fault state.
	Notices bool
	// Stalls says that it can keep the turn for ever. No constraint then counts as holding.
	Stalls bool

	closed      *markov.Model
	checker     *pctl.Checker
	constraints map[string]*pctl.Property
	faultFlag   int
}

// Variants takes the table of the loop's Supervisor.
func (l *Loop) Variants(table *artefact.Controller) *Variants {
	return &Variants{loop: l, machine: newMachine(l.instance, table), turns: newTurns(l), compiled: l.instance.program}
}

// Stuck lets the supervisor read one value of a monitored variable, whatever the truth.
// It fails with a *markov.LimitError beyond maxStates.
func (v *Variants) Stuck(ctx context.Context, variable string, value int64, maxStates int) (*Variant, error) {
	index, _ := v.compiled.model.VariableIndex(variable)
	return v.close(ctx, v.compiled, stuck{index, int32(value)}, maxStates)
}

// WithConstant gives one constant of the world model another value. It fails with
// a diagnostic if that makes the model invalid.
func (v *Variants) WithConstant(ctx context.Context, name string, value float64, maxStates int) (*Variant, error) {
	in := v.loop.instance
	problem, file, design := *in.problem, *in.problem.model, Design{Parameters: maps.Clone(in.design.Parameters)}
	file.Constants = slices.Clone(file.Constants)
	for i, declared := range file.Constants {
		if declared.Name == name {
			file.Constants[i] = &prism.ConstDecl{Decl: declared.Decl, Type: declared.Type}
		}
	}
	delete(design.Parameters, name)
	problem.model, problem.objectives, problem.constants = &file, nil, maps.Clone(problem.constants)
	problem.constants[name] = strconv.FormatFloat(value, 'g', -1, 64)
	compiled, err := problem.compile(design)
	if err != nil {
		return nil, err
	}
	return v.close(ctx, compiled, stuck{variable: none}, maxStates)
}

func (v *Variants) close(ctx context.Context, compiled *program, fault stuck, maxStates int) (*Variant, error) {
	world := v.loop.World
	source, steps := withoutController(compiled)
	split := splitGuards(compiled.model)
	extension := markov.Extension{NewChooser: func() markov.Chooser {
		return (&stepper{machine: v.machine, turns: v.turns, guards: split, steps: steps, program: compiled, stuck: fault}).choices
	}}
	for _, state := range world.Initial {
		extension.Initial = append(extension.Initial, append(world.Values(int(state), nil), 0, 0))
	}
	closed, err := markov.BuildExtended(ctx, source, maxStates, extension)
	if err != nil {
		return nil, err
	}
	variant := &Variant{
		Checks: map[string]Check{}, States: closed.NumStates(), Stalls: fault.variable != none && v.turns.stalls(closed),
		closed: closed, checker: newChecker(closed), constraints: map[string]*pctl.Property{}, faultFlag: v.machine.faultFlag,
	}
	for state := range closed.NumStates() {
		variant.Notices = variant.Notices || closed.Value(state, variant.faultFlag) == 1
	}
	for i, constraint := range compiled.constraints {
		judgement, err := variant.checker.Constraint(ctx, constraint)
		if err != nil {
			return nil, err
		}
		if variant.Stalls && judgement.Status == pctl.Holds {
			judgement = pctl.Judgement{Status: pctl.Undecided}
		}
		id := v.loop.instance.project.Constraints[i].ID
		variant.Checks[id], variant.constraints[id] = checkOf(judgement), constraint
	}
	return variant, nil
}

// withoutController returns the model with only the environment's moves, and two
// more variables for the supervisor. The controller's moves follow without
// commands, so that its choices can carry their actions.
func withoutController(compiled *program) (*prism.Model, []controllerMove) {
	source := *compiled.model
	source.Variables = append(slices.Clip(source.Variables), prism.Variable{Name: "supervisor in fault", Bool: true, Max: 1}, prism.Variable{Name: "within a scan", Bool: true, Max: 1})
	source.Moves = []prism.Move{unlabelledMove: {}}
	var steps []controllerMove
	for _, move := range compiled.model.Moves {
		if parts := environmentParts(move, compiled.controllerCommands); parts != nil {
			source.Moves = append(source.Moves, prism.Move{Action: move.Action, Parts: parts})
		}
		if slices.ContainsFunc(slices.Concat(move.Parts...), func(command int) bool { return compiled.controllerCommands[command] }) {
			steps, source.Moves = append(steps, controllerMove{len(source.Moves), move.Parts}), append(source.Moves, prism.Move{Action: move.Action})
		}
	}
	return &source, steps
}

// Path words the most probable path that breaks a constraint, if one path can show
// that. Noticed says that the supervisor enters its fault state on the way.
func (v *Variant) Path(ctx context.Context, id string) (lines []string, noticed bool) {
	path, err := v.checker.Counterexample(ctx, v.constraints[id])
	if err != nil || path == nil {
		return nil, false
	}
	steps := make([]markov.Step, len(path.Steps))
	for i, step := range path.Steps {
		steps[i], noticed = markov.Step{State: step.State, Action: step.Action}, noticed || v.closed.Value(step.State, v.faultFlag) == 1
	}
	lines = v.closed.FormatPath(steps)
	lines[0] = "From the initial state"
	if len(v.closed.Initial) > 1 {
		lines[0] = "From " + v.closed.FormatState(steps[0].State)
	}
	return lines, noticed
}
