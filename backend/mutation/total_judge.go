package mutation

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"surety/backend/internal/bdd"
	"surety/backend/internal/cpp"
	"surety/backend/progress"
)

// totalJudge decides by analysis the mutants that no test should kill.
type totalJudge struct {
	*replay
	cases []*cpp.Case
	// casesAt lists the cases by the stored state that they start in, and covering those that come to each mutated statement.
	casesAt  map[int64][]*cpp.Case
	covering map[*cpp.Stmt][]int32
	// callsAt lists the suite's calls by request and stored state.
	callsAt map[[2]int64][]*call
}

// predict gives each mutant the test that should kill it, or proves it equivalent, or finds
// requests that tell it apart. It drops those that have no defined behaviour or that no test could show.
func predict(ctx context.Context, job TotalJob, mutants []candidate) (kept []candidate, err error) {
	defer bdd.Catch(&err)
	suite, err := newReplay(ctx, job, mutants)
	if err != nil {
		return nil, err
	}
	judge, err := newTotalJudge(ctx, suite, mutants)
	if err != nil {
		return nil, err
	}
	for i, mutant := range mutants {
		if i%64 == 0 {
			progress.Report(ctx, "Finding the test that kills each mutant", int64(i), int64(len(mutants)))
		}
		testable, err := judge.decide(ctx, &mutant)
		if _, undefined := errors.AsType[*cpp.UndefinedError](err); undefined {
			continue
		}
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		if testable {
			kept = append(kept, mutant)
		}
	}
	return kept, nil
}

func newTotalJudge(ctx context.Context, suite *replay, mutants []candidate) (*totalJudge, error) {
	analysis, err := suite.code.NewAnalysis(ctx)
	if err != nil {
		return nil, err
	}
	j := &totalJudge{replay: suite, casesAt: map[int64][]*cpp.Case{}, covering: map[*cpp.Stmt][]int32{}, callsAt: map[[2]int64][]*call{}}
	for state, code := range suite.code.Codes {
		j.casesAt[code] = analysis.CasesOf(state)
		j.cases = append(j.cases, j.casesAt[code]...)
	}
	j.cases = append(j.cases, analysis.CommonCases()...)
	for _, mutant := range mutants {
		j.covering[mutant.edit.Stmt] = nil
	}
	for i, c := range j.cases {
		differences, err := c.Differences(cpp.Change{}, func(s *cpp.Stmt) { note(j.covering, s, int32(i)) })
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		if len(differences) > 0 {
			return nil, errors.New("the source itself differs from the reference, as the hypothesis check explains, so its mutants would show nothing")
		}
	}
	for _, c := range suite.calls {
		key := [2]int64{int64(c.request), c.stored[0].Fixed}
		j.callsAt[key] = append(j.callsAt[key], c)
	}
	return j, nil
}

func (j *totalJudge) decide(ctx context.Context, mutant *candidate) (testable bool, err error) {
	if mutant.afterTests {
		if fails, err := j.resetFails(mutant.edit); fails || err != nil {
			return true, err
		}
	} else if mutant.test, mutant.steps, err = j.firstFailing(ctx, mutant.edit); mutant.steps > 0 || err != nil {
		return true, err
	}
	differs := false
	search := straySearch{judge: j, edit: mutant.edit, seen: map[[2]int64]bool{}}
	for _, index := range j.covering[mutant.edit.Stmt] {
		c := j.cases[index]
		if differs && c.Sendable == bdd.None {
			continue
		}
		differences, err := c.Differences(mutant.edit, nil)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return false, err
		}
		for _, d := range differences {
			reached, members := j.reach(c, d.Members)
			// A scan does not show its memory. Once that has strayed, the tests' ways are no longer the mutant's.
			if reached == nil || c.Request == cpp.Scan && (j.strayed || !j.code.Shows(cpp.Scan, d.Part)) {
				differs = true
				continue
			}
			if mutant.Witness, err = search.from(c, d, members, j.wayTo(reached)); mutant.Witness != nil || err != nil {
				mutant.InsideHypotheses = c.Request == cpp.Step && d.Members == c.Members
				return true, err
			}
		}
	}
	if differs && mutant.afterTests && mutant.edit.Stmt.Target != nil && mutant.edit.Stmt.Target.Type == j.code.StateType && j.couldEndElsewhere() {
		mutant.Witness = []string{"reset"}
		return true, nil
	}
	mutant.Outcome = Equivalent
	return !differs, nil
}

// couldEndElsewhere reports whether a test could end in a state that the next test would tell from the initial one.
func (j *totalJudge) couldEndElsewhere() bool {
	initial := j.code.Initial()[0]
	return len(j.tests) > 1 && j.code.Shows(cpp.Step, 0) && slices.ContainsFunc(j.calls, func(c *call) bool { return c.outcome[0] != initial })
}

// reach returns a call in whose place a test could try some of the members, and those members.
// A probe sets the variables, whereas a scan needs them as a test has left them.
func (j *totalJudge) reach(c *cpp.Case, members bdd.Set) (*call, bdd.Set) {
	if members = c.And(members, c.Sendable); members == bdd.None {
		return nil, bdd.None
	}
	for _, made := range j.callsAt[[2]int64{int64(c.Request), j.code.Codes[c.State]}] {
		if c.Request == cpp.Step {
			return made, members
		}
		if holding := c.Holding(members, made.stored); holding != bdd.None {
			return made, holding
		}
	}
	return nil, bdd.None
}

// straySearch follows a mutant that has moved to a wrong state, where the tests do not observe the state.
type straySearch struct {
	judge *totalJudge
	edit  cpp.Change
	// seen holds the pairs of the right and the wrong stored state.
	seen map[[2]int64]bool
}

// from returns requests that continue the way and end in a wrong answer, or nil if there are none.
func (s *straySearch) from(c *cpp.Case, d cpp.Difference, members bdd.Set, way []string) ([]string, error) {
	way = append(slices.Clip(way), "step "+c.Sample(members).Inputs().String())
	if d.Part != 0 || !d.Got.IsFixed() || s.judge.code.Shows(c.Request, 0) {
		return way, nil
	}
	pair := [2]int64{c.Target(), d.Got.Fixed}
	if s.seen[pair] {
		return nil, nil
	}
	s.seen[pair] = true
	for _, next := range s.judge.casesAt[pair[0]] {
		strayed := next.From(pair[1])
		differences, err := strayed.Differences(s.edit, nil)
		if err != nil {
			return nil, err
		}
		for _, d := range differences {
			if members := strayed.And(d.Members, strayed.Sendable); members != bdd.None {
				if witness, err := s.from(strayed, d, members, way); witness != nil || err != nil {
					return witness, err
				}
			}
		}
	}
	return nil, nil
}
