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
func Reference(ctx context.Context, reference *artefact.Reference, loop *ClosedLoop) (artefact.Audit, error) {
	a := &referenceAudit{report: report{id: "reference", title: "The reference is the verified controller"}}
	if err := a.run(ctx, reference, loop); err != nil {
		return a.interrupted(err)
	}
	if a.count > 0 {
		return a.conclude(artefact.Fail, "The reference is not the controller of the closed loop."), nil
	}
	return a.conclude(artefact.Pass, "The reference agrees with all of the closed loop's controller steps (%d), "+
		"each of its edges (%d) has a witness there, and no guard admits an input that it never shows.", a.steps, a.edges), nil
}

type referenceAudit struct {
	report
	*world
	// shown holds, for each state of the reference, the inputs that it meets.
	shown        []map[string][]int64
	witnessed    []bool
	visits       []visit
	steps, edges int
}

// visit is a state of the world together with one of the reference, and the step
// that first led there.
type visit struct {
	world, state int
	before       int
	action       string
}

func (a *referenceAudit) run(ctx context.Context, reference *artefact.Reference, loop *ClosedLoop) (err error) {
	if a.world, err = newWorld(reference, loop); err != nil {
		return err
	}
	a.witnessed = make([]bool, len(reference.Transitions))
	for range reference.States {
		a.shown = append(a.shown, map[string][]int64{})
	}
	if err := a.explore(ctx); err != nil || a.count > 0 {
		// After a disagreement, the edges behind it would all look unused.
		return err
	}
	return a.checkEdges(ctx)
}

func (a *referenceAudit) explore(ctx context.Context) error {
	seen := map[[2]int]bool{}
	arrive := func(worlds []int, state, before int, action string) {
		for _, world := range worlds {
			if !seen[[2]int{world, state}] {
				seen[[2]int{world, state}] = true
				a.visits = append(a.visits, visit{world, state, before, action})
			}
		}
	}
	arrive(a.Initial, a.reference.initial, -1, "")
	for i := 0; i < len(a.visits); i++ {
		if i%batch == 0 {
			progress.Report(ctx, "auditing the reference", int64(i), int64(len(a.Values)))
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		for _, choice := range a.Choices[a.visits[i].world] {
			next, fault := a.visits[i].state, ""
			if choice.Controller {
				var err error
				if next, fault, err = a.compare(a.visits[i], choice); err != nil {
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

// compare holds one controller step against the reference's answer.
func (a *referenceAudit) compare(at visit, choice Choice) (next int, fault string, err error) {
	r := a.reference
	a.steps++
	if have, want := a.phases(at.world), r.States[at.state].Phases; !maps.Equal(have, want) {
		return 0, fmt.Sprintf("the world's factors have drifted to %v, where the reference has %v", have, want), nil
	}
	row := a.observe(at.world)
	if err := r.checkRanges(row); err != nil {
		return 0, fmt.Sprintf("the world shows the input %s, but in the reference %v", r.show(row), err), nil
	}
	a.shown[at.state][keyOf(row)] = row
	taken, err := r.edgeOn(at.state, row)
	if err != nil {
		return 0, "", err
	}
	next, command := r.answer(at.state, taken)
	for _, successor := range choice.Successors {
		if fault := a.compareEffect(at.world, successor, next, command); fault != "" {
			by := "no edge admits the input " + r.show(row)
			if taken != noEdge {
				by = fmt.Sprintf("the input %s takes %s", r.show(row), r.edges[taken].name)
			}
			return 0, by + ": " + fault, nil
		}
	}
	if taken != noEdge {
		a.witnessed[taken] = true
	}
	return next, "", nil
}

func (a *referenceAudit) compareEffect(before, after, next int, command artefact.Valuation) string {
	r := a.reference
	if have, want := a.phases(after), r.States[next].Phases; !maps.Equal(have, want) {
		return fmt.Sprintf("the world's factors become %v, but the reference's %v", have, want)
	}
	unknown := a.visible(command)
	for _, output := range a.outputs {
		want, commanded := command[output.name]
		if !commanded {
			want = a.Values[before][output.index]
		}
		if have := a.Values[after][output.index]; have != want {
			return fmt.Sprintf("the world's %s becomes %d, but the command %q leaves it at %d", output.name, have, a.visible(command).String(), want)
		}
		delete(unknown, output.name)
	}
	if len(unknown) > 0 {
		return fmt.Sprintf("the reference sends %v, which is no controlled variable", unknown)
	}
	return ""
}

// visible is a copy of the command without the output that shows the state.
func (a *referenceAudit) visible(command artefact.Valuation) artefact.Valuation {
	command = maps.Clone(command)
	delete(command, a.reference.StateOutput)
	return command
}

func (a *referenceAudit) checkEdges(ctx context.Context) error {
	r := a.reference
	s := newSpace(ctx, r.Inputs, r.guards)
	for state, leaving := range r.leaving {
		shown := s.setOf(slices.Collect(maps.Values(a.shown[state])), 0)
		for _, e := range leaving {
			edge, transition := r.edges[e], r.Transitions[e]
			if transition.Otherwise {
				if edge.to != edge.from || !maps.Equal(a.visible(transition.Output), a.visible(r.Otherwise)) {
					a.add("The mark \"otherwise\" is on %s, which does more than stay and send that command.", edge.name)
				}
				continue
			}
			a.edges++
			unforeseen := s.without(s.admitted(r.guards[edge.guard]), shown)
			switch {
			case s.err != nil:
				return s.err
			case !a.witnessed[e]:
				a.add("No controller step of the closed loop takes %s.", edge.name)
			case unforeseen != none:
				a.add("The guard of %s admits the input %s, which the closed loop never shows in that state.", edge.name, r.show(s.sample(unforeseen)))
			}
		}
	}
	return ctx.Err()
}
