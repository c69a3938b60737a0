package audit

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/progress"
)

// Reference runs the reference inside the closed loop. It passes if each
// controller step is the reference's answer, the world's factors are its state
// whenever it acts, each edge is taken somewhere, and no guard admits an input
// that the closed loop never shows in the guard's state.
//
// If the loop has a Model, the last two give way to this: each state answers
// every other input as the model's commands do, and exactly what the closed loop
// never takes is marked as beyond the model.
func Reference(ctx context.Context, reference *artefact.Reference, loop *ClosedLoop) (artefact.Audit, error) {
	a := &referenceAudit{report: report{id: "reference", title: "The reference is the verified controller"}}
	if err := a.run(ctx, reference, loop); err != nil {
		return a.interrupted(err)
	}
	switch {
	case a.count > 0 && a.agreesWithLoop && loop.Model != nil:
		return a.conclude(artefact.Fail, "The reference agrees with the closed loop's steps, but is not what the model's commands give for every input."), nil
	case a.count > 0:
		return a.conclude(artefact.Fail, "The reference is not the controller of the closed loop."), nil
	case loop.Model != nil:
		return a.totalPass(), nil
	}
	return a.conclude(artefact.Pass, "The reference agrees with all of the closed loop's controller steps (%d), "+
		"each of its edges (%d) has a witness there, and no guard admits an input that it never shows.", a.steps, a.edges), nil
}

func (a *referenceAudit) totalPass() artefact.Audit {
	others := "answers every other input as the model's commands do"
	if a.Model.SeenOnly {
		others = "leaves every other input uncovered, as the project asks"
	}
	result := a.conclude(artefact.Pass, "The reference agrees with all of the closed loop's controller steps (%d), and each of its states (%d) %s.",
		a.steps, len(a.reference.States), others)
	if a.unreadTexts > 0 {
		result.Summary += fmt.Sprintf(" The wording for people of %s was not checked.", plural(a.unreadTexts, "formula"))
	}
	return result
}

type referenceAudit struct {
	report
	*world
	// shown holds, for each state of the reference, the world's states in which it acts.
	shown     [][]int
	witnessed []bool
	// reached marks the states of the reference that the closed loop leads to.
	reached []bool
	visits  []visit
	// held numbers the values that a cyclic reference has stored, by their key.
	held           map[string]int32
	steps, edges   int
	unreadTexts    int
	agreesWithLoop bool
}

// visit is a state of the world together with one of the reference, and the step
// that first led there.
type visit struct {
	place
	before int
	action string
}

type place struct {
	world, state int
	// held is the number of what a cyclic reference has stored.
	held int32
}

func (a *referenceAudit) run(ctx context.Context, reference *artefact.Reference, loop *ClosedLoop) (err error) {
	if a.world, err = newWorld(reference, loop); err != nil {
		return err
	}
	switch {
	case loop.Model != nil:
		if a.checkDeclarations(); a.count > 0 {
			return nil
		}
	case reference.Format == artefact.ReferenceFormat2:
		return badInput("a reference of the format %s can be audited only against the model's commands", reference.Format)
	}
	a.witnessed, a.reached = make([]bool, len(reference.Transitions)), make([]bool, len(reference.States))
	a.shown, a.held = make([][]int, len(reference.States)), map[string]int32{}
	if err := a.explore(ctx); err != nil || a.count > 0 {
		// After a disagreement, the edges behind it would all look unused.
		return err
	}
	a.agreesWithLoop, a.visits = true, nil
	if loop.Model != nil {
		a.checkMarks()
		return a.checkAnswers(ctx)
	}
	return a.checkEdges(ctx)
}

func (a *referenceAudit) explore(ctx context.Context) error {
	// Unless the reference is wrong, each state of the world is visited once.
	first, again := make([]int32, len(a.Values)), map[place]bool{}
	a.visits = make([]visit, 0, len(a.Values))
	arrive := func(worlds []int, at place, before int, action string) {
		a.reached[at.state] = true
		for _, at.world = range worlds {
			switch {
			case first[at.world] == 0:
				first[at.world] = int32(len(a.visits) + 1)
			case a.visits[first[at.world]-1].place == at || again[at]:
				continue
			default:
				again[at] = true
			}
			a.visits = append(a.visits, visit{at, before, action})
		}
	}
	arrive(a.Initial, place{state: a.reference.initial, held: a.stored(a.reference.start().row)}, -1, "")
	for i := 0; i < len(a.visits); i++ {
		if i%batch == 0 {
			progress.Report(ctx, "auditing the reference", int64(i), int64(len(a.Values)))
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		for _, choice := range a.Choices[a.visits[i].world] {
			next, fault := a.visits[i].place, ""
			if choice.Controller {
				var err error
				if next, fault, err = a.compare(next, choice); err != nil {
					return err
				}
			}
			if fault == "" {
				arrive(choice.Successors, next, i, choice.Action)
			} else {
				a.add("After %s, at the step %q in state %s, %s.", a.wayTo(i), choice.Action, a.reference.States[a.visits[i].state].ID, fault)
			}
		}
	}
	return nil
}

func (a *referenceAudit) wayTo(i int) string {
	var actions []string
	for ; a.count < maxFindings && a.visits[i].before >= 0; i = a.visits[i].before {
		actions = append(actions, a.visits[i].action)
	}
	slices.Reverse(actions)
	return showList(actions)
}

// stored numbers the part of a row that is no input.
func (a *referenceAudit) stored(row []int64) int32 {
	return number(a.held, keyOf(row[min(len(row), len(a.reference.Inputs)):]))
}

// compare holds one controller step against the reference's answer.
func (a *referenceAudit) compare(at place, choice Choice) (next place, fault string, err error) {
	r := a.reference
	a.steps++
	if !a.hasPhases(at.world, at.state) {
		return at, fmt.Sprintf("the world's factors have drifted to %v, where the reference has %v", a.phases(at.world), r.States[at.state].Phases), nil
	}
	row := a.observe(at.world)
	if err := checkRanges(r.variables, row); err != nil {
		return at, fmt.Sprintf("the world shows the input %s, but in the reference %v", r.show(row), err), nil
	}
	if a.stored(row) != at.held {
		return at, fmt.Sprintf("the world shows %s, but those are not the outputs and the memory that the reference holds", r.show(row)), nil
	}
	a.shown[at.state] = append(a.shown[at.state], at.world)
	made, err := r.step(at.state, row)
	if err != nil {
		return at, "", err
	}
	for _, successor := range choice.Successors {
		if fault := a.compareEffect(at.world, successor, made); fault != "" {
			by := "no edge admits the input " + r.show(row)
			if made.taken != noEdge {
				by = fmt.Sprintf("the input %s takes %s", r.show(row), r.name(made.taken))
			}
			return at, by + ": " + fault, nil
		}
	}
	if made.taken != noEdge {
		a.witnessed[made.taken] = true
	}
	return place{state: made.next, held: a.stored(a.observe(choice.Successors[0]))}, "", nil
}

func (a *referenceAudit) compareEffect(before, after int, made step) string {
	r := a.reference
	if made.next == r.fault {
		return "the reference enters the fault state, though the policy has an answer"
	}
	if !a.hasPhases(after, made.next) {
		return fmt.Sprintf("the world's factors become %v, but the reference's %v", a.phases(after), r.States[made.next].Phases)
	}
	known := truth(hasKey(made.command, r.StateOutput)) + truth(r.showsFault() && hasKey(made.command, artefact.FaultOutputName))
	for _, output := range a.written {
		want, commanded := made.command[output.name]
		if !commanded {
			want = a.Values[before][output.index]
		}
		if have := a.Values[after][output.index]; have != want {
			return fmt.Sprintf("the world's %s becomes %d, but the command %q leaves it at %d", output.name, have, a.visible(made.command).String(), want)
		}
		known += truth(commanded)
	}
	switch {
	case int64(len(made.command)) > known:
		return fmt.Sprintf("the reference sends %v, of which a part is no controlled variable", a.visible(made.command))
	case r.Cycle == nil || made.endsScan == a.endsScan(before, after):
		return ""
	case made.endsScan:
		return "the reference ends the scan, but the model's step keeps the turn"
	}
	return "the model's step ends the scan, but the reference goes on"
}

func hasKey(values artefact.Valuation, name string) bool {
	_, has := values[name]
	return has
}

// visible is a copy of the command without the outputs that the world does not see.
func (a *referenceAudit) visible(command artefact.Valuation) artefact.Valuation {
	command = maps.Clone(command)
	if delete(command, a.reference.StateOutput); a.reference.showsFault() {
		delete(command, artefact.FaultOutputName)
	}
	return command
}

func (a *referenceAudit) checkEdges(ctx context.Context) error {
	r := a.reference
	s := newSpace(ctx, r.variables, r.guards).translator(nil)
	for state, leaving := range r.leaving {
		shown := a.observations(s.space, a.shown[state])
		for _, e := range leaving {
			edge, transition := r.edges[e], r.Transitions[e]
			if transition.Otherwise {
				a.checkOtherwiseMark(e)
				continue
			}
			a.edges++
			unforeseen := s.Without(s.admitted(r.guards[edge.guard]), shown)
			switch {
			case s.Err() != nil:
				return s.Err()
			case !a.witnessed[e]:
				a.add("No controller step of the closed loop takes %s.", r.name(e))
			case unforeseen != none:
				a.add("The guard of %s admits the input %s, which the closed loop never shows in that state.", r.name(e), r.show(s.sample(unforeseen)))
			}
		}
	}
	return ctx.Err()
}

func (a *referenceAudit) checkOtherwiseMark(e int) {
	r := a.reference
	if edge := r.edges[e]; edge.to != edge.from || len(edge.updates) > 0 || !maps.Equal(a.visible(r.Transitions[e].Output), a.visible(r.Otherwise)) {
		a.add("The mark \"otherwise\" is on %s, which does more than stay and send that command.", r.name(e))
	}
}
