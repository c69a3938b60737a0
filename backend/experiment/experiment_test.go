package experiment

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"surety/backend/prism"
)

const retries = `dtmc
const int N;
const double p;
const bool b;
module m
  tries : [0..N];
  done : bool;
  [] tries<N & !done -> p:(done'=true) + 1-p:(tries'=tries+1);
endmodule
`

func request(t *testing.T, constants string) Request {
	t.Helper()
	model, err := prism.ParseModel("m.prism", retries)
	if err != nil {
		t.Fatal(err)
	}
	file, err := prism.ParseProperties("m.props", "const int T;\nlabel \"soon\" = done & tries<T;\nP=? [ F done ];\nP=? [ F<=T done ];\nP=? [ F \"soon\" ];\n")
	if err != nil {
		t.Fatal(err)
	}
	given, err := prism.ParseConstants(constants)
	if err != nil {
		t.Fatal(err)
	}
	return Request{Model: model, Definitions: file, Properties: file.Properties, Constants: given}
}

func TestEveryPointHasTheValueOfTheClosedForm(t *testing.T) {
	result, err := Run(t.Context(), request(t, "T=1:3,p=0.1:0.1:0.5,N=1:5,b=true"))
	if err != nil {
		t.Fatal(err)
	}
	if len(result.Points) != 75 || !slices.Equal(result.Points[7].Values, []string{"1", "0.3", "2"}) {
		t.Fatalf("%d points, the eighth at %v", len(result.Points), result.Points[7].Values)
	}
	for _, point := range result.Points {
		var at [3]float64
		for i, text := range point.Values {
			at[i], _ = strconv.ParseFloat(text, 64)
		}
		n, p, bound := at[0], at[1], at[2]
		for i, tries := range []float64{n, min(n, bound), min(n, bound)} {
			if got, want := point.Answers[i], 1-math.Pow(1-p, tries); got.Err != nil || math.Abs(got.Value.Number-want) > 1e-9 || point.States != 2*int(n)+1 {
				t.Errorf("at %v, property %d is %v in %d states, want %v", point.Values, i, got, point.States, want)
			}
		}
	}
}

func TestRanges(t *testing.T) {
	for text, want := range map[string]string{
		"N=1:3": "1 2 3", "N=-2:3:5": "-2 1 4", "N=4:4": "4", "N=0:2000:3999": "0 2000",
		"p=0.1:0.1:0.4": "0.1 0.2 0.3 0.4", "p=0:2": "0 1 2", "p=1e-3:1e-3:2e-3": "0.001 0.002",
		"p=0:1/3:0.6666": "0 0.3333333333333333 0.6666666666666666",
		"N=3:1":          "ends below its start", "N=1:0:3": "not above 0", "N=1:0.5:3": "not whole", "N=1:2:3:4": "too many parts",
		"N=1:": "no number", "p=0:1/0:1": "no number", "p=0:1e999": "no number", "p=0.1:0.5": "shorter than its step",
		"b=0:1": "bool", "p=0:1e-9:1": "more than 100000 values", "N=1:1000,T=1:1000": "combinations", "M=1:2": "no such constant",
	} {
		axes, _, err := request(t, text).axes()
		if err != nil && !strings.Contains(err.Error(), want) || err == nil && strings.Join(axes[0].Values, " ") != want {
			t.Errorf("%s gives %v, %v; want %s", text, axes, err, want)
		}
	}
}

func TestAFailingPointLeavesTheOthers(t *testing.T) {
	result, err := Run(t.Context(), request(t, "N=1,p=0.5:0.5:1.5,b=true"))
	if err != nil {
		t.Fatal(err)
	}
	if points := result.Points; points[1].Answers[0].Value.Number != 1 || points[1].Answers[1].Err == nil || points[2].Err == nil {
		t.Errorf("got %+v; want a value, a property without its constant, and a model with a probability of 1.5", points)
	}
	if _, err := Run(t.Context(), request(t, "N=1:3,b=true")); err == nil || !strings.Contains(err.Error(), "'p' has no value") {
		t.Errorf("with no point at all, got %v", err)
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, request(t, "N=1:90000,p=0.5,b=true")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
