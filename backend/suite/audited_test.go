package suite

import (
	"context"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"surety/backend/artefact"
	"surety/backend/audit"
	"surety/backend/fsm"
)

// checkProved has the independent audit prove the suite complete.
func checkProved(t *testing.T, m *artefact.Mealy, tests []word, options Options) {
	t.Helper()
	list := make([]artefact.Test, len(tests))
	for i, test := range tests {
		list[i].ID = "t" + strconv.Itoa(i+1)
		for step, output := range outputs(m, m.Initial, test) {
			list[i].Inputs = append(list[i].Inputs, artefact.Symbol{Name: m.Inputs[test[step]]})
			list[i].Outputs = append(list[i].Outputs, artefact.Symbol{Name: output})
		}
	}
	result, err := audit.Suite(t.Context(), audit.Machine{Mealy: m}, artefact.TestsOf(list), audit.SuiteOptions{MaxStates: options.MaxStates})
	if err != nil || result.Verdict != artefact.Pass {
		t.Errorf("%+v on %d states and %d inputs: %+v, %v", options, len(m.States), len(m.Inputs), result, err)
	}
}

func TestTheAuditProvesEverySuite(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for range 40 {
		m := randomMachine(random, 1+random.IntN(14), 1+random.IntN(4), 2+random.IntN(3), 0.6*random.Float64())
		bound := len(fsm.Minimise(m).States) + random.IntN(3)
		for _, method := range Methods() {
			options := Options{Method: method, MaxStates: bound}
			checkProved(t, m, generate(t, m, options), options)
		}
	}
}

// Machines too large for a search per state take other paths through H and SPYH.
func TestTheAuditProvesSuitesOfLargeMachines(t *testing.T) {
	m := fsm.Minimise(randomMachine(rand.New(rand.NewPCG(7, 7)), 40, 4, 2, 0.3))
	for extra := range 2 {
		p := newProduct(t.Context(), newSpecification(m), H, extra, DefaultMaxSymbols)
		p.searchable = false
		for method, build := range map[Method]func(context.Context, *product) (*trie, error){H: buildH, SPYH: buildSPYH} {
			built, err := build(t.Context(), p)
			if err != nil {
				t.Fatal(err)
			}
			checkProved(t, m, slices.Collect(built.tests), Options{Method: method, MaxStates: len(m.States) + extra})
		}
	}
}

// A combination lock has no short identifiers, so the searches run out of work.
func TestTheAuditProvesSuitesOfDeepMachines(t *testing.T) {
	const states = 80
	lock := &artefact.Mealy{States: names("s", states), Inputs: names("i", 2), Outputs: names("o", 2)}
	for state := range states {
		lock.Next = append(lock.Next, []int{min(state+1, states-1), 0})
		lock.Output = append(lock.Output, []int{state / (states - 1), 0})
	}
	for _, method := range Methods() {
		options := Options{Method: method}
		checkProved(t, lock, generate(t, lock, options), options)
	}
}
