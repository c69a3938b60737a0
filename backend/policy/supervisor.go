package policy

import (
	"context"
	"errors"
	"slices"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/internal/bdd"
	"surety/backend/internal/symbolic"
	"surety/backend/policy/internal/total"
	"surety/backend/project"
	"surety/backend/rules"
)

// Supervisor is a policy widened to answer every input.
type Supervisor struct {
	Table *artefact.Controller
	// Rules are the project's, and Proof is set if the supervisor is cyclic.
	Rules []rules.Rule
	Proof *rules.Proof
	// Assumptions are those of the Loop, with the silent turns of this table.
	Assumptions []Assumption
	// Concerns say what a reader must know about it beside any verdict.
	Concerns []Concern
}

// Supervisor derives the total table and, if it is cyclic, proves that its scans
// end and that it keeps the project's rules.
func (l *Loop) Supervisor(ctx context.Context) (*Supervisor, error) {
	in := l.instance
	read, err := in.problem.conditions(ctx, in.program)
	if err != nil {
		return nil, err
	}
	s := &Supervisor{Rules: read.rules}
	if s.Table, err = total.Table(ctx, l.asPolicy(read.recover)); err != nil {
		return nil, explainLimit(err, diag.At(in.project.World, 0), "the controller's commands")
	}
	if in.cyclic {
		if s.Proof, err = rules.Prove(ctx, s.Table, read.rules); err != nil {
			return nil, explainLimit(err, in.project.Span("supervisor.cycle_ms"), "the scans of this supervisor")
		}
		s.Table.Cycle.MaxSteps = s.Proof.MaxSteps
	}
	s.Assumptions, s.Concerns = l.assumptionsOf(s.Table), l.concernsOf(s)
	return s, nil
}

// Total is the table of Supervisor.
func (l *Loop) Total(ctx context.Context) (*artefact.Controller, error) {
	s, err := l.Supervisor(ctx)
	if err != nil {
		return nil, err
	}
	return s.Table, nil
}

// Meets reports whether the closed loop shows an observation. That of a cyclic
// supervisor holds its outputs and memory beside the inputs.
func (l *Loop) Meets(phases, observed artefact.Valuation) bool {
	in := l.instance
	var values []int32
	for _, name := range in.names(in.factors) {
		values = append(values, int32(phases[name]))
	}
	for _, name := range in.names(in.monitored) {
		if values = append(values, int32(observed[name])); int64(values[len(values)-1]) != observed[name] {
			return false
		}
	}
	return l.met()[string(appendValues(nil, values))]
}

func (w *walker) metKeys() map[string]bool {
	keys := make(map[string]bool, len(w.met))
	for _, observation := range w.met {
		keys[w.keys[observation]] = true
	}
	return keys
}

func explainLimit(err error, at diag.Span, subject string) error {
	switch {
	case errors.Is(err, total.ErrTooLarge):
		return diag.Errorf(at, "%s reach more than %d risk states, or a million edges, on inputs beyond the model", subject, total.MaxStates).
			WithHint(`make counters memory instead of factors, split the supervisor, or set guards = "seen" under [supervisor]`)
	case errors.Is(err, bdd.ErrTooManyNodes), errors.Is(err, bdd.ErrTooWide), errors.Is(err, symbolic.ErrIntricate):
		return diag.Errorf(at, "the arithmetic of %s is too intricate to follow for every input (%v)", subject, err).
			WithHint("narrow the ranges, or make a product or quotient of wide variables an input of its own")
	}
	return err
}

// asPolicy gathers what the closed loop knows of the policy.
func (l *Loop) asPolicy(recover *artefact.Expr) total.Policy {
	in, w, p := l.instance, l.walker, l.instance.project
	wanted := total.Policy{
		Model: in.model, IsController: in.controllerCommands, Factors: in.factors, Observed: in.monitored, Commanded: in.controlled,
		Seen: l.seenTable(), Recover: recover, SeenOnly: p.Supervisor.Guards == project.GuardsSeen, Preferred: map[[2]string]bool{},
	}
	for index, variable := range in.model.Variables {
		wanted.Variables = append(wanted.Variables, describeVariable(p, in.model, index))
		if slices.Contains(l.Scheduling, variable.Name) {
			wanted.Scheduling = append(wanted.Scheduling, index)
		}
	}
	for _, observation := range w.met {
		wanted.Meetings = append(wanted.Meetings, l.meeting(observation))
		for _, seen := range w.sightings[observation] {
			in.notePreferences(int(seen.state), w.answerTo[observation], wanted.Preferred)
		}
	}
	wanted.Turns = func(yield func([]int32) bool) {
		var values []int32
		for _, state := range w.reached {
			if values = in.world.Values(int(state), values); in.observationOf[state] != none && !yield(values) {
				return
			}
		}
	}
	return wanted
}

// seenTable is Controller with all that a total table has beside states and rules.
func (l *Loop) seenTable() *artefact.Controller {
	in, p, c := l.instance, l.instance.project, *l.Controller
	c.Identifier, c.Policy, c.Memory = p.Supervisor.Name, l.Policy.Digest, in.variables(in.memory)
	signals := slices.Concat(in.monitored, in.controlled)
	c.Start = in.valuation(signals, in.values(int(in.world.Initial[0]), signals))
	if p.Fault != nil {
		c.Fault = &artefact.Fault{State: artefact.FaultStateID, Command: in.faultCommand, Recover: p.Fault.Recover}
	}
	if in.cyclic {
		c.Cycle = &artefact.Cycle{Milliseconds: float64(p.Supervisor.CycleMS)}
	}
	return &c
}

func (l *Loop) meeting(observation int32) total.Meeting {
	in, answer, behind := l.instance, l.walker.answerTo[observation], l.walker.sightings[observation]
	given, first := in.answers[answer], int(behind[0].state)
	m := total.Meeting{Values: in.world.Values(first, nil), Next: given.next, Changes: given.changes, HandsOver: given.handsOver}
	for _, variable := range in.controlled {
		if slices.ContainsFunc(behind, func(seen sighting) bool { return in.world.Value(int(seen.state), variable) != m.Values[variable] }) {
			m.Varying = append(m.Varying, variable)
		}
	}
	m.Origins = func() (origins []artefact.Origin) {
		for _, seen := range behind {
			origins = addOrigins(origins, in.origins(int(seen.state), answer))
		}
		return origins
	}
	return m
}

// notePreferences pairs each step that gives the policy's answer in a state with each that does not.
func (in *instance) notePreferences(state int, answer int32, preferred map[[2]string]bool) {
	if len(in.options[state]) < 2 {
		return
	}
	var taken, passedOver []string
	for choice := in.world.ChoiceStart[state]; choice < in.world.ChoiceStart[state+1]; choice++ {
		if key := total.StepKey(in.world.Commands(int(choice))); in.answerOf[choice] == answer {
			taken = append(taken, key)
		} else if in.answerOf[choice] != none {
			passedOver = append(passedOver, key)
		}
	}
	for _, first := range taken {
		for _, second := range passedOver {
			preferred[[2]string{first, second}] = true
		}
	}
}
