package mutation

import (
	"reflect"
	"slices"

	"surety/backend/artefact"
	"surety/backend/cppsource"
	"surety/backend/sfsm"
)

// judge compares mutants with the original by analysis.
type judge struct {
	original *cppsource.Semantics
	// seesState says that the harness reports the risk state after each step.
	seesState bool
}

func (j judge) looksAlike(a, b cppsource.Path) bool {
	return cppsource.SameCommand(a, b) && (!j.seesState || a.Next == b.Next)
}

// pair is the risk states of the original and of the mutant.
type pair struct{ original, mutant int64 }

// tellApart explores every pair of states that any inputs and resets can reach.
// It returns a shortest sequence of requests after which the answers differ, or
// nil, which proves the mutant equivalent.
func (j judge) tellApart(mutated *cppsource.Semantics) []string {
	type arrival struct {
		from pair
		// inputs is Empty for a reset.
		inputs sfsm.Set
	}
	sets := j.original.Sets
	start := pair{j.original.Program.Initial, j.original.Program.Initial}
	arrivals, queue := map[pair]arrival{start: {}}, []pair{start}
	reach := func(next pair, how arrival) {
		if _, known := arrivals[next]; !known {
			arrivals[next], queue = how, append(queue, next)
		}
	}
	requests := func(last arrival) (list []string) {
		for how := last; ; how = arrivals[how.from] {
			if how.inputs == sfsm.Empty {
				list = append(list, "reset")
			} else {
				list = append(list, "step "+sets.Valuation(sets.Lowest(how.inputs)).String())
			}
			if how.from == start {
				slices.Reverse(list)
				return list
			}
		}
	}
	for i := 0; i < len(queue); i++ {
		here := queue[i]
		reach(pair{j.original.Reset(here.original), mutated.Reset(here.mutant)}, arrival{from: here})
		right, perhapsWrong := j.original.Step(here.original), mutated.Step(here.mutant)
		for _, a := range right.Paths {
			others := perhapsWrong.Paths
			if right == perhapsWrong {
				others = []cppsource.Path{a}
			}
			for _, b := range others {
				switch both := sets.And(a.Inputs, b.Inputs); {
				case both == sfsm.Empty:
				case !j.looksAlike(a, b):
					return requests(arrival{here, both})
				default:
					reach(pair{a.Next, b.Next}, arrival{here, both})
				}
			}
		}
	}
	return nil
}

// indexedSuite finds the tests that send an input in a state of the original.
type indexedSuite struct {
	judge
	inputs [][]int64
	tests  [][]int32
	// visits lists, by state, the inputs in the order of their first tests.
	visits map[int64][]*visit
}

type visit struct {
	input int32
	tests []int32
}

func (j judge) index(tests artefact.Tests) (*indexedSuite, error) {
	suite := &indexedSuite{judge: j, visits: map[int64][]*visit{}}
	type place struct {
		state int64
		input int32
	}
	// Tests share their symbols, so most are known by address.
	byAddress, byText, byPlace := map[any]int32{}, map[string]int32{}, map[place]*visit{}
	intern := func(values artefact.Valuation) int32 {
		address := reflect.ValueOf(values).UnsafePointer()
		if known, ok := byAddress[address]; ok {
			return known
		}
		text := values.String()
		if _, known := byText[text]; !known {
			var row []int64
			for _, input := range j.original.Program.Source.Inputs {
				row = append(row, values[input.Name])
			}
			byText[text], suite.inputs = int32(len(suite.inputs)), append(suite.inputs, row)
		}
		byAddress[address] = byText[text]
		return byText[text]
	}
	for test, err := range tests {
		if err != nil {
			return nil, err
		}
		number, state := int32(len(suite.tests)), j.original.Program.Initial
		word := make([]int32, len(test.Inputs))
		for i, symbol := range test.Inputs {
			word[i] = intern(symbol.Values)
			here := byPlace[place{state, word[i]}]
			if here == nil {
				here = &visit{input: word[i]}
				byPlace[place{state, word[i]}], suite.visits[state] = here, append(suite.visits[state], here)
			}
			if len(here.tests) == 0 || here.tests[len(here.tests)-1] != number {
				here.tests = append(here.tests, number)
			}
			state = suite.take(j.original.Step(state), word[i]).Next
		}
		suite.tests = append(suite.tests, word)
	}
	return suite, nil
}

func (s *indexedSuite) take(step *cppsource.Behaviour, input int32) cppsource.Path {
	last := len(step.Paths) - 1
	for _, path := range step.Paths[:last] {
		if s.original.Sets.Contains(path.Inputs, s.inputs[input]) {
			return path
		}
	}
	return step.Paths[last]
}

// firstFailing returns the first test that should fail on the mutant, and after
// how many steps; these are 0 if none should. It takes resets to be unchanged.
func (s *indexedSuite) firstFailing(mutated *cppsource.Semantics) (first, steps int) {
	first = len(s.tests)
	for state, visits := range s.visits {
		differing := s.differing(s.original.Step(state), mutated.Step(state))
		for _, here := range visits {
			if differing == sfsm.Empty || int(here.tests[0]) >= first {
				break
			}
			if !s.original.Sets.Contains(differing, s.inputs[here.input]) {
				continue
			}
			for _, test := range here.tests {
				if int(test) >= first {
					break
				}
				if failsAfter := s.simulate(mutated, s.tests[test]); failsAfter > 0 {
					first, steps = int(test), failsAfter
				}
			}
		}
	}
	return first, steps
}

// differing returns the inputs on which two steps differ in command or target.
func (s *indexedSuite) differing(right, perhapsWrong *cppsource.Behaviour) sfsm.Set {
	sets, differing := s.original.Sets, sfsm.Empty
	if right == perhapsWrong {
		return differing
	}
	for _, a := range right.Paths {
		alike := sfsm.Empty
		for _, b := range perhapsWrong.Paths {
			if a.Next == b.Next && cppsource.SameCommand(a, b) {
				alike = sets.Or(alike, b.Inputs)
			}
		}
		differing = sets.Or(differing, sets.Without(a.Inputs, alike))
	}
	return differing
}

func (s *indexedSuite) simulate(mutated *cppsource.Semantics, word []int32) (failsAfter int) {
	here := pair{s.original.Program.Initial, s.original.Program.Initial}
	for i, input := range word {
		a, b := s.take(s.original.Step(here.original), input), s.take(mutated.Step(here.mutant), input)
		if !s.looksAlike(a, b) {
			return i + 1
		}
		here = pair{a.Next, b.Next}
	}
	return 0
}
