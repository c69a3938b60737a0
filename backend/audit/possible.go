package audit

import (
	"context"
	"slices"

	"surety/backend/artefact"
	"surety/backend/progress"
)

// maxRememberedStates bounds the sets of world states that are kept for the
// tests to come, at a few hundred megabytes.
const maxRememberedStates = 1 << 24

// MarkTests says of each test, in order, whether the closed loop can show the
// controller exactly its inputs, one controller step after the other. A test for
// which it cannot is a robustness test. A probe's variables count as inputs, and
// a scan stands for its steps.
func MarkTests(ctx context.Context, reference *artefact.Reference, loop *ClosedLoop, tests artefact.Tests) (possible []bool, err error) {
	w, err := newWorld(reference, loop)
	if err != nil {
		return nil, err
	}
	f := &follower{world: w, known: map[string]map[string][]int{}}
	for test, err := range tests {
		if err == nil {
			err = ctx.Err()
		}
		if err != nil {
			return nil, err
		}
		if len(possible)%batch == 0 {
			progress.Report(ctx, "marking robustness tests", int64(len(possible)), 0)
		}
		shown, err := f.follow(test)
		if err != nil {
			return nil, err
		}
		possible = append(possible, shown)
	}
	return possible, nil
}

func (f *follower) follow(test artefact.Test) (possible bool, err error) {
	r, states := f.reference, f.Initial
	at := r.start()
	for i := 0; i < len(test.Inputs) && len(states) > 0; i++ {
		in, err := r.request(test.Inputs[i].Values)
		if err != nil {
			return false, badInput("test %s, step %d: %q is not an input of the reference: %v", test.ID, i+1, test.Inputs[i].String(), err)
		}
		if r.Cycle == nil || in.probe {
			states = f.successors(states)[keyOf(in.row)]
			continue
		}
		steps := 0
		_, err = r.scan(&at, in.row, func(row []int64, made step) {
			after := f.successors(states)[keyOf(row)]
			// Without a turn to hand over, a scan ends where the model has no step left.
			if steps++; after != nil || steps == 1 || !made.endsScan || at.state == r.fault || !slices.Equal(row, at.row) {
				states = after
			}
		})
		if err != nil {
			return false, err
		}
	}
	return len(states) > 0, nil
}

// follower tracks all states that the world may be in.
type follower struct {
	*world
	known map[string]map[string][]int
	size  int
}

// successors lets the environment move as it likes and the controller once. It
// gives the states after that, by the input that the controller saw.
func (f *follower) successors(states []int) map[string][]int {
	key := keyOf(states)
	if byInput, found := f.known[key]; found {
		return byInput
	}
	byInput, seen := map[string][]int{}, map[int]bool{}
	for pending := slices.Clone(states); len(pending) > 0; pending = pending[1:] {
		state := pending[0]
		if seen[state] {
			continue
		}
		seen[state] = true
		for _, choice := range f.Choices[state] {
			if choice.Controller {
				input := keyOf(f.observe(state))
				byInput[input] = append(byInput[input], choice.Successors...)
			} else {
				pending = append(pending, choice.Successors...)
			}
		}
	}
	if f.size > maxRememberedStates {
		f.known, f.size = map[string]map[string][]int{}, 0
	}
	f.size += len(states)
	for input, after := range byInput {
		slices.Sort(after)
		byInput[input] = slices.Compact(after)
		f.size += len(after)
	}
	f.known[key] = byInput
	return byInput
}
