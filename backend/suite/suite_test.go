package suite

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/fsm"
	"surety/backend/progress"
)

func sample(states, inputs int) *artefact.Mealy {
	return fsm.Minimise(randomMachine(rand.New(rand.NewPCG(4, 4)), states, inputs, 2, 0))
}

func TestParseMethod(t *testing.T) {
	for name, want := range map[string]Method{"": H, "Wp": Wp, " SPYH": SPYH} {
		if got, err := ParseMethod(name); got != want || err != nil {
			t.Errorf("%q gives %q, %v", name, got, err)
		}
	}
	if _, err := ParseMethod("uio"); diag.From(err) == nil {
		t.Errorf("got %v", err)
	}
}

func TestOneStateNeedsEveryWordOneLongerThanTheExtraStates(t *testing.T) {
	m := sample(1, 2)
	for _, method := range []Method{W, Wp, HSI, H} {
		got := generate(t, m, Options{Method: method, MaxStates: 2})
		if want := []word{{0, 0}, {0, 1}, {1, 0}, {1, 1}}; !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%s gives %v", method, got)
		}
	}
}

func TestMinimisingDoesNotLowerTheBound(t *testing.T) {
	m := &artefact.Mealy{
		States: names("s", 3), Inputs: names("i", 2), Outputs: names("o", 2),
		Next: [][]int{{1, 0}, {2, 1}, {1, 2}}, Output: [][]int{{0, 0}, {1, 0}, {1, 0}},
	}
	if size := estimate(t, m, Options{}); size.MinimalStates != 2 || size.ExtraStates != 1 {
		t.Errorf("estimated %+v", size)
	}
	for _, method := range Methods() {
		if survivor(m, generate(t, m, Options{Method: method}), 3) {
			t.Errorf("%s lets a faulty machine of 3 states pass", method)
		}
	}
	if _, err := Generate(t.Context(), m, Options{MaxStates: 1}); diag.From(err) == nil {
		t.Errorf("a bound below the minimal machine gives %v", err)
	}
}

func TestSuitesRepeatExactlyAndCanBeLeftEarly(t *testing.T) {
	m := sample(12, 3)
	for _, method := range Methods() {
		suite, err := Generate(t.Context(), m, Options{Method: method})
		if err != nil {
			t.Fatal(err)
		}
		for test := range suite.Tests {
			clear(test)
			break
		}
		if !slices.EqualFunc(slices.Collect(suite.Tests), generate(t, m, Options{Method: method}), slices.Equal) {
			t.Errorf("%s gives another suite the second time", method)
		}
	}
}

func TestHugeSuitesStream(t *testing.T) {
	m := sample(10, 10)
	suite, err := Generate(t.Context(), m, Options{Method: Wp, MaxStates: 40, MaxSymbols: 1e40})
	if err != nil {
		t.Fatal(err)
	}
	for test := range suite.Tests {
		if len(test) <= 30 {
			t.Errorf("the first test is %v", test)
		}
		break
	}
}

func TestTooLargeSuitesAreRefusedWithWaysOut(t *testing.T) {
	for _, c := range []struct {
		m       *artefact.Mealy
		options Options
		want    string
	}{
		{sample(10, 10), Options{MaxStates: 20}, "a bound of 14 states in all fits"},
		{sample(10, 10), Options{MaxStates: 1000}, "1e+300 or more"},
		{sample(10, 10), Options{MaxStates: math.MaxInt}, "limit of 10000 extra states"},
		{sample(1, 1), Options{MaxStates: math.MaxInt}, "limit of 10000 extra states"},
		{ring(100_000), Options{MaxSymbols: 1e6}, "above the limit of 1000000 symbols"},
		{sample(10, 10), Options{Method: W, MaxSymbols: 900}, "use method h"},
		{randomMachine(rand.New(rand.NewPCG(1, 1)), 30, 10, 1, 0), Options{}, "make the machine minimal (29 of its 30"},
	} {
		_, err := Generate(t.Context(), c.m, c.options)
		var refusal *TooLargeError
		if !errors.As(err, &refusal) || diag.From(err) == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v, want %q", c.options, err, c.want)
			continue
		}
		if _, err := json.Marshal(refusal); err != nil || refusal.Size != estimate(t, c.m, c.options) {
			t.Errorf("%+v: size %+v, %v", c.options, refusal.Size, err)
		}
	}
}

// ring counts its one input: its states take up to that many inputs to tell apart.
func ring(states int) *artefact.Mealy {
	m := &artefact.Mealy{States: names("s", states), Inputs: names("i", 1), Outputs: names("o", 2)}
	for state := range states {
		m.Next, m.Output = append(m.Next, []int{(state + 1) % states}), append(m.Output, []int{(state + 1) / states})
	}
	return m
}

// Without the cancel, each of these would take hours.
func TestCancellingStopsTheSeparationOfADeepMachine(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m, options := ring(200_000), Options{MaxSymbols: 1e20}
	_, generating := Generate(ctx, m, options)
	_, estimating := Estimate(ctx, m, options)
	_, identifying := Identifiers(ctx, m)
	for _, err := range []error{generating, estimating, identifying} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

func TestASuiteTellsWhenItWasNotShortened(t *testing.T) {
	for _, c := range []struct {
		m      *artefact.Mealy
		method Method
		want   bool
	}{{ring(700), H, true}, {ring(700), SPYH, true}, {ring(700), HSI, false}, {ring(6), H, false}} {
		if suite, err := Generate(t.Context(), c.m, Options{Method: c.method}); err != nil || suite.Unshortened != c.want {
			t.Errorf("%s on %d states: %v, %v", c.method, len(c.m.States), suite.Unshortened, err)
		}
	}
}

func TestCancellingStopsEachPhase(t *testing.T) {
	for _, activity := range []string{"separating states", "shortening the suite", "verifying transitions"} {
		ctx, cancel := context.WithCancel(t.Context())
		ctx = progress.With(ctx, func(update progress.Update) {
			if update.Activity == activity {
				cancel()
			}
		})
		if _, err := Generate(ctx, sample(10, 3), Options{Method: SPYH}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", activity, err)
		}
		cancel()
	}
}

func TestIdentifiersSeparateAllThatDiffers(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for range 200 {
		m := randomMachine(random, 1+random.IntN(12), 1+random.IntN(3), 2, 0.5)
		blocks := fsm.Equivalence(m)
		identifiers, err := Identifiers(t.Context(), m)
		if err != nil {
			t.Fatal(err)
		}
		for state, words := range identifiers {
			for other := range m.States {
				separates := slices.ContainsFunc(words, func(w word) bool { return !slices.Equal(outputs(m, state, w), outputs(m, other, w)) })
				if separates != (blocks[state] != blocks[other]) {
					t.Fatalf("states %d and %d of %+v: words %v", state, other, m, words)
				}
			}
		}
	}
}
