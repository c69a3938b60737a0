package pctl

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"surety/backend/markov"
	"surety/backend/prism"
	"surety/backend/testkit"
	"surety/backend/textfile"
)

type sharedCase struct {
	ID, Model, Const, Props, Kind string
	Expect                        any
}

// lightStates is the size above which a shared case runs only with SURETY_HEAVY=1.
const lightStates = 50_000

func readSharedCases(t testing.TB, name string) (cases []sharedCase) {
	file, err := os.Open(testkit.SharedCase(t, "prism", name))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	for decoder := json.NewDecoder(file); decoder.More(); {
		var c sharedCase
		if err := decoder.Decode(&c); err != nil {
			t.Fatal(err)
		}
		cases = append(cases, c)
	}
	return cases
}

// sharedRunner keeps the last state space, since cases come grouped by model.
type sharedRunner struct {
	folder, key string
	maxStates   int
	source      *prism.Model
	model       *markov.Model
	buildErr    error
}

func (r *sharedRunner) run(t testing.TB, c sharedCase) (Value, error) {
	constants, err := prism.ParseConstants(c.Const)
	if err != nil {
		return Value{}, err
	}
	if key := c.Model + " " + c.Const; key != r.key {
		text, err := textfile.Read(filepath.Join(r.folder, c.Model))
		if err != nil {
			t.Fatal(err)
		}
		file, err := prism.ParseModel(c.Model, text)
		if err != nil {
			return Value{}, err
		}
		source, err := prism.Resolve(file, constants)
		if err != nil {
			return Value{}, err
		}
		r.key, r.source, r.model, r.buildErr = key, source, nil, nil
	}
	file, err := prism.ParseProperties("case.props", c.Props)
	if err != nil {
		return Value{}, err
	}
	scope, err := r.source.Scope(file, constants)
	if err != nil {
		return Value{}, err
	}
	property, err := Compile(scope, file.Properties[len(file.Properties)-1].Expr)
	if err != nil {
		return Value{}, err
	}
	if r.model == nil && r.buildErr == nil {
		r.model, r.buildErr = markov.Build(t.Context(), r.source, markov.Options{MaxStates: r.maxStates})
	}
	if r.buildErr != nil {
		return Value{}, r.buildErr
	}
	return New(r.model, Options{}).Check(t.Context(), property)
}

func agrees(got Value, want any) bool {
	if x, isNumber := want.(float64); isNumber {
		return got.Kind == KindNumber && (math.Abs(got.Number-x) <= 1e-5*math.Abs(x) || x == 0 && math.Abs(got.Number) <= 1e-9)
	}
	if corners, isFront := want.([]any); isFront {
		return got.Kind == KindFront && slices.EqualFunc(got.Front.Corners, corners, func(got [2]float64, want any) bool {
			return math.Abs(got[0]-want.([]any)[0].(float64))+math.Abs(got[1]-want.([]any)[1].(float64)) < 1e-6
		})
	}
	return got.Plain() == want
}

func TestSharedCases(t *testing.T) {
	runner := &sharedRunner{folder: testkit.SharedCase(t, "prism"), maxStates: lightStates}
	cases := append(readSharedCases(t, "cases.jsonl"), readSharedCases(t, "multi-extra.jsonl")...)
	if os.Getenv("SURETY_HEAVY") != "" {
		runner.maxStates, cases = 0, append(cases, readSharedCases(t, "timing-set.jsonl")...)
	}
	right, heavy := 0, 0
	for _, c := range cases {
		got, err := runner.run(t, c)
		_, isHeavy := errors.AsType[*markov.LimitError](err)
		switch {
		case isHeavy && runner.maxStates == lightStates:
			heavy++
		case (c.Expect == "error") != (err != nil) || err == nil && !agrees(got, c.Expect):
			t.Errorf("%s %s: %s gives %v, %v; want %v", c.ID, c.Model, c.Props, got, err, c.Expect)
		default:
			right++
		}
	}
	t.Logf("%d right, %d left to SURETY_HEAVY=1", right, heavy)
}
