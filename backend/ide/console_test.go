package ide

import (
	"math"
	"slices"
	"testing"

	"surety/backend/diag"
	"surety/backend/pctl"
)

// In the crossing, a person may be hidden from the one sensor, and the vehicle goes or yields once.
var crossing = map[string]string{
	"surety.toml": `world = "world.prism"
[interface]
monitored = ["near"]
controlled = ["going"]
factors = ["decided"]
controller_modules = ["supervisor"]
[[objective]]
name = "progress"
maximise = 'P=? [ F going ]'
`,
	"world.prism": `mdp
module road
  near : bool; person : bool;
  [calm] !near -> 0.1:(near'=true)&(person'=true) + 0.9:(near'=true);
  [busy] !near -> 0.3:(near'=true)&(person'=true) + 0.7:(near'=true);
  [rest] near & decided=1 -> true;
endmodule
module supervisor
  going : bool; decided : [0..1];
  [go]    near & decided=0 -> (going'=true) & (decided'=1);
  [yield] near & decided=0 -> (decided'=1);
endmodule
`,
}

func projectOf(t *testing.T, s *Service, files map[string]string) int64 {
	request := CreateRequest{Name: "Crossing"}
	for name, text := range files {
		request.Files = append(request.Files, Upload{name, []byte(text)})
	}
	return must(s.CreateProject(t.Context(), request)).ID
}

func samePoints(got [][2]float64, want ...[2]float64) bool {
	return slices.EqualFunc(got, want, func(a, b [2]float64) bool { return math.Abs(a[0]-b[0])+math.Abs(a[1]-b[1]) < 1e-6 })
}

func TestTheConsoleShowsWhatTheSensorsCost(t *testing.T) {
	s := newService(t)
	request := EvaluateRequest{Project: projectOf(t, s, crossing), Property: `multi(Pmax=? [ F going ], Pmin=? [ F going & person ])`}
	// The ideal strategy also picks the calm road; at random, a person comes with 0.2.
	if ideal := must(s.Evaluate(t.Context(), request)).Value.Front; !samePoints(ideal.Corners, [2]float64{0.9, 0}, [2]float64{1, 0.1}) {
		t.Errorf("the ideal front is %v", ideal)
	}
	found := must(s.Deployable(t.Context(), request))
	if !samePoints(found.FullSight.Corners, [2]float64{0.8, 0}, [2]float64{1, 0.2}) || !samePoints(found.Policies, [2]float64{1, 0.2}, [2]float64{0, 0}) || !found.Proved {
		t.Errorf("got %+v with %v", found, found.FullSight)
	}
	request.Property = `multi(Pmax=? [ F going ], Pmin=? [ F going & person ], P>=0.5 [ F going ], P<=0.1 [ G F going & person ])`
	if found := must(s.Deployable(t.Context(), request)); len(found.Policies) > 0 || found.Reason == "" || found.FullSight == nil {
		t.Errorf("with bounds that need full sight: %+v", found)
	}
	request.Property = `Pmax=? [ F going ]`
	if _, err := s.Deployable(t.Context(), request); err == nil {
		t.Error("a single value was taken for a front")
	}
}

func TestTheConsoleGivesTheRunThatBreaksAProperty(t *testing.T) {
	s := newService(t)
	got := must(s.Evaluate(t.Context(), EvaluateRequest{Project: projectOf(t, s, crossing), Property: `A [ G (near => F going) ]`}))
	if got.Path == nil || got.Path.Loop == nil || *got.Path.Loop != 2 || got.Path.Steps[1].Action != "yield" {
		t.Errorf("got %+v", got.Path)
	}
}

func TestTheConsoleSweepsAConstant(t *testing.T) {
	s := newService(t)
	request := EvaluateRequest{Project: fromTemplate(t, s), Property: `P=? [ F<=3 "injury" ]`, Constants: "reaction=0:1"}
	got := must(s.Evaluate(t.Context(), request))
	if points := got.Experiment.Points; got.Value.Kind != pctl.KindUndecided || len(points) != 2 || points[0].Value.String() != "0" || points[1].Value.String() != "0.0005" {
		t.Errorf("got %+v", got.Experiment)
	}
	request.Property = `P=? [ F "injry" ]`
	if _, err := s.Evaluate(t.Context(), request); diag.From(err) == nil {
		t.Errorf("a misspelt label gave %v", err)
	}
}
