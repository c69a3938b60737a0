package policy

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/markov"
	"surety/backend/words"
)

// Stall shows controller steps that can go on for ever while the world never moves again.
type Stall struct {
	// Path leads from the initial state to the loop, and Loop goes once round it.
	Path    []string          `json:"path"`
	Loop    []string          `json:"loop"`
	Origins []artefact.Origin `json:"origins"`
}

// String shows the stall for a terminal.
func (s *Stall) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "  Time stops after:\n    %s\n  in this loop:\n    %s\n", strings.Join(s.Path, "\n    "), strings.Join(s.Loop, "\n    "))
	for _, origin := range s.Origins {
		fmt.Fprintf(&b, "  See [%s] at %s:%d\n", origin.Action, origin.File, origin.Line)
	}
	b.WriteString("  Remedy: let the loop hand the turn back to the world.\n")
	return b.String()
}

// stall returns the reached states in which the answers chosen so far can stop time.
func (w *walker) stall() []int32 { return w.stallAmong(w.stallable) }

func (w *walker) stallAmong(stallable []int32) []int32 {
	var reached []int32
	for _, state := range stallable {
		if w.parent[state] != unreached && w.answerTo[w.observationOf[state]] != none {
			reached = append(reached, state)
		}
	}
	return w.trap(reached, w.gives)
}

func (w *walker) gives(state, answer int32) bool { return w.answerTo[w.observationOf[state]] == answer }

// withoutClock returns the design as if policies were allowed to stop time.
func (in *instance) withoutClock() *instance {
	lenient, a := *in, *in.arena
	a.stallable, lenient.arena = nil, &a
	return &lenient
}

// rejectStalling shows how policies of a design stop time, or returns nil if none was found to.
func (s *search) rejectStalling(ctx context.Context, t *trial) (*Rejection, error) {
	if !t.stallable {
		return nil, nil
	}
	in, err := s.instance(ctx, t)
	if err != nil {
		return nil, err
	}
	stall := in.findStall(ctx)
	if stall == nil {
		return nil, ctx.Err()
	}
	var actions []string
	for _, origin := range stall.Origins {
		actions = append(actions, "["+origin.Action+"]")
	}
	loop := words.List(slices.Compact(actions)) + " can go on for ever, so that the world never moves again"
	r := &Rejection{Design: t.design, Reason: StopsTime, Proved: t.conflicted, Stall: stall, Summary: "policies that stop time are rejected: " + loop}
	if t.conflicted {
		r.Summary = "no policy lets time go on: " + loop
	}
	return r, nil
}

// findStall looks for a policy that stops time, and tries the answers that could do so first.
func (in *instance) findStall(ctx context.Context) (found *Stall) {
	stalling := map[[2]int32]bool{}
	for _, state := range in.stallable {
		for _, answer := range in.options[state] {
			if in.stayingChoice(state, func(_, other int32) bool { return other == answer }, memberOf(in.stallable)) != none {
				stalling[[2]int32{in.observationOf[state], answer}] = true
			}
		}
	}
	w, tried := newWalker(in.withoutClock().arena, nil), 0
	tour{
		deadEnds: maxDeadEnds,
		first: func(observation int32, fitting []int32) int32 {
			return fitting[max(0, slices.IndexFunc(fitting, func(answer int32) bool { return stalling[[2]int32{observation, answer}] }))]
		},
		visit: func() bool {
			if states := w.stallAmong(in.stallable); states != nil {
				found = in.describeStall(w, states)
			}
			tried++
			return found == nil && tried < maxDeadEnds
		},
	}.run(ctx, w)
	return found
}

func memberOf(ascending []int32) func(int32) bool {
	return func(state int32) bool {
		_, found := slices.BinarySearch(ascending, state)
		return found
	}
}

func (in *instance) describeStall(w *walker, states []int32) *Stall {
	var walk []markov.Step
	at, state := map[int]int{}, int(states[0])
	for {
		if _, again := at[state]; again {
			break
		}
		choice := in.stayingChoice(int32(state), w.gives, memberOf(states))
		at[state], walk = len(walk), append(walk, markov.Step{State: state, Choice: choice, Action: in.world.Action(choice)})
		state = int(in.targets(uint32(choice))[0])
	}
	loop, closed := walk[at[state]:], in.closeLoop(w.answerTo)
	stall := &Stall{
		Path: closed.FormatPath(closed.PathTo(slices.Index(closed.ParentState, uint32(state)))),
		Loop: in.world.FormatPath(append(loop, markov.Step{State: state}))[1:],
	}
	for _, step := range loop {
		stall.Origins = addOrigins(stall.Origins, in.origins(step.State, in.answerOf[step.Choice]))
	}
	return stall
}
