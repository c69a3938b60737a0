package suite

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"surety/backend/fsm"
	"surety/backend/testkit"
)

func TestEveryMachineWithinTheBoundThatPassesIsEquivalent(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 250 {
		inputs := 1 + random.IntN(3)
		largest := 7 - inputs
		m := randomMachine(random, 1+random.IntN(largest), inputs, 2+random.IntN(2), 0.4*float64(random.IntN(2)))
		minimal := len(fsm.Minimise(m).States)
		bound := min(minimal+random.IntN(3), largest)
		for _, method := range Methods() {
			options := Options{Method: method, MaxStates: bound}
			tests := generate(t, m, options)
			if survivor(m, tests, bound) {
				t.Fatalf("%s, bound %d: a different machine passes the suite of %+v", method, bound, m)
			}
			if !slices.EqualFunc(tests, maximal(slices.Clone(tests)), slices.Equal) {
				t.Fatalf("%s: the tests are out of order, or one begins another: %v", method, tests)
			}
			if size := estimate(t, m, options); float64(symbols(tests)) > size.Symbols {
				t.Fatalf("%s: %d symbols, estimated %+v for %+v", method, symbols(tests), size, m)
			}
		}
	}
}

func TestTheSearchForSurvivorsFindsThem(t *testing.T) {
	m := fsm.Minimise(randomMachine(rand.New(rand.NewPCG(2, 2)), 4, 2, 2, 0))
	tests := generate(t, m, Options{})
	if !survivor(m, tests, len(m.States)+2) {
		t.Error("no survivor beyond the bound")
	}
	if !survivor(m, tests[:len(tests)/2], len(m.States)) {
		t.Error("no survivor of half a suite")
	}
}

func TestGarageDoorsFaultyTwinIsCaught(t *testing.T) {
	door := read(t, testkit.SharedCase(t, "mealy", "garage-door-controller.csv"))
	twin := read(t, testkit.SharedCase(t, "mealy", "garage-door-controller-faulty.csv"))
	for _, method := range Methods() {
		caught := slices.ContainsFunc(generate(t, door, Options{Method: method}), func(test word) bool {
			return !slices.Equal(outputs(door, door.Initial, test), outputs(twin, twin.Initial, test))
		})
		if !caught {
			t.Errorf("%s lets the twin pass", method)
		}
	}
}

func TestSizesOnLearnedProtocolModels(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testkit.SharedCase(t, "mealy"), "*.dot"))
	if err != nil || len(paths) != 12 {
		t.Fatalf("found %d machines: %v", len(paths), err)
	}
	for _, target := range []struct {
		method         Method
		extra, symbols int
	}{{H, 0, 41_002}, {H, 1, 525_749}, {SPYH, 0, 33_631}} {
		var sizes []int
		total := 0
		for _, path := range paths {
			m := read(t, path)
			options := Options{Method: target.method, MaxStates: len(m.States) + target.extra}
			tests := generate(t, m, options)
			checkProved(t, m, tests, options)
			size := symbols(tests)
			sizes, total = append(sizes, size), total+size
		}
		t.Logf("%s, %d extra: %d symbols %v", target.method, target.extra, total, sizes)
		if total > target.symbols {
			t.Errorf("%s, %d extra: %d symbols, want at most %d", target.method, target.extra, total, target.symbols)
		}
	}
}
