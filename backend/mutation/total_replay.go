package mutation

import (
	"context"
	"encoding/binary"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/cpp"
	"surety/backend/sfsm"
)

// maxStrayings is how many tests are followed to their end after one visit has left a mutant with a wrong state that no answer shows yet.
const maxStrayings = 200

// call is a request with what the original has stored before it. A suite repeats few calls often.
type call struct {
	request        cpp.Request
	stored, inputs []cpp.Value
	outcome        []cpp.Value
	symbol         artefact.Symbol
	// places lists where the call is made, at most maxStrayings of them.
	places []place
}

type place struct{ test, step int32 }

// replay is the suite as the original code runs it.
type replay struct {
	code   *cpp.Supervisor
	runner *cpp.Runner
	// calls are in the order in which they are first made; tests hold their indices.
	calls []*call
	tests [][]int32
	// running lists the calls that come to each mutated statement.
	running map[*cpp.Stmt][]int32
	scratch []cpp.Value
	// strayed says that the last mutant stored something else in a scan.
	strayed bool
}

func newReplay(ctx context.Context, job TotalJob, mutants []candidate) (*replay, error) {
	r := &replay{code: job.Code, runner: job.Code.NewRunner(), running: map[*cpp.Stmt][]int32{}}
	for _, mutant := range mutants {
		r.running[mutant.edit.Stmt] = nil
	}
	r.runner.Observe(func(s *cpp.Stmt) { note(r.running, s, int32(len(r.calls))) })
	defer r.runner.Observe(nil)
	known, initial, variables := map[string]int32{}, job.Code.Initial(), job.Code.Reference.Variables()
	var key []byte
	for test, err := range artefact.UntilDone(ctx, job.Tests) {
		if err != nil {
			return nil, err
		}
		stored, word := initial, make([]int32, len(test.Inputs))
		for step, symbol := range test.Inputs {
			c := r.callOf(symbol, stored, variables)
			key = append(key[:0], byte(c.request))
			for _, value := range slices.Concat(c.stored, c.inputs) {
				key = binary.AppendVarint(key, value.Fixed)
			}
			index, seen := known[string(key)]
			if !seen {
				if c.outcome, err = r.runner.Answer(c.request, c.stored, c.inputs, nil); err != nil {
					return nil, err
				}
				index, known[string(key)], r.calls = int32(len(r.calls)), int32(len(r.calls)), append(r.calls, c)
			}
			if c = r.calls[index]; len(c.places) < maxStrayings {
				c.places = append(c.places, place{int32(len(r.tests)), int32(step)})
			}
			stored, word[step] = c.outcome[:len(initial)], index
		}
		r.tests = append(r.tests, word)
	}
	return r, nil
}

// note adds a number to the list of a statement that has one.
func note(lists map[*cpp.Stmt][]int32, s *cpp.Stmt, number int32) {
	if list, wanted := lists[s]; wanted && (len(list) == 0 || list[len(list)-1] != number) {
		lists[s] = append(list, number)
	}
}

func (r *replay) callOf(symbol artefact.Symbol, stored []cpp.Value, variables []artefact.Variable) *call {
	c := &call{request: cpp.Step, stored: stored, symbol: symbol}
	for _, input := range r.code.Reference.Reference.Inputs {
		c.inputs = append(c.inputs, cpp.Value{Fixed: symbol.Values[input.Name]})
	}
	switch {
	case !r.code.Reference.Cyclic():
	case sfsm.IsProbe(symbol.Values):
		c.stored = slices.Clip(stored[:1])
		for _, v := range variables {
			c.stored = append(c.stored, cpp.Value{Fixed: symbol.Values[v.Name]})
		}
	default:
		c.request = cpp.Scan
	}
	return c
}

// firstFailing returns a test that the mutant should fail, and after how many steps; these are 0 if it should fail none.
// Unless the mutant first strays unseen, that is the first such test.
func (r *replay) firstFailing(ctx context.Context, edit cpp.Change) (test, steps int, err error) {
	r.runner.Apply(edit)
	test, r.strayed = len(r.tests), false
	followed := map[int32]bool{}
	for i, index := range r.running[edit.Stmt] {
		if i%1024 == 0 && ctx.Err() != nil {
			return 0, 0, ctx.Err()
		}
		c := r.calls[index]
		if int(c.places[0].test) >= test {
			break
		}
		if r.scratch, err = r.runner.Answer(c.request, c.stored, c.inputs, r.scratch[:0]); err != nil {
			return 0, 0, err
		}
		if slices.Equal(r.scratch, c.outcome) {
			continue
		}
		r.strayed = r.strayed || c.request == cpp.Scan
		for _, at := range c.places {
			if int(at.test) >= test {
				break
			}
			if followed[at.test] {
				continue
			}
			followed[at.test] = true
			if failsAfter, err := r.follow(r.tests[at.test]); err != nil {
				return 0, 0, err
			} else if failsAfter > 0 {
				test, steps = int(at.test), failsAfter
			}
		}
	}
	return test, steps, nil
}

// follow runs one test on the mutant.
func (r *replay) follow(word []int32) (failsAfter int, err error) {
	stored := r.code.Initial()
	for step, index := range word {
		c := r.calls[index]
		if c.request == cpp.Step {
			copy(stored[1:], c.stored[1:])
		}
		if r.scratch, err = r.runner.Answer(c.request, stored, c.inputs, r.scratch[:0]); err != nil {
			return 0, err
		}
		for part, value := range r.scratch {
			if value != c.outcome[part] && r.code.Shows(c.request, part) {
				return step + 1, nil
			}
		}
		copy(stored, r.scratch)
	}
	return 0, nil
}

// resetFails reports whether the mutant's reset goes wrong before any test.
func (r *replay) resetFails(edit cpp.Change) (fails bool, err error) {
	r.runner.Apply(edit)
	initial := r.code.Initial()
	before := initial
	for _, word := range r.tests {
		if r.scratch, err = r.runner.Answer(cpp.Reset, before, nil, r.scratch[:0]); err != nil || !slices.Equal(r.scratch, initial) {
			return true, err
		}
		before = r.calls[word[len(word)-1]].outcome[:len(initial)]
	}
	return false, nil
}

// wayTo returns the requests of a test up to a call.
func (r *replay) wayTo(c *call) (requests []string) {
	for _, index := range r.tests[c.places[0].test][:c.places[0].step] {
		requests = append(requests, "step "+r.calls[index].symbol.String())
	}
	return requests
}
