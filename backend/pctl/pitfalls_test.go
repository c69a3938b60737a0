package pctl

import "testing"

// These are the kinds of model on which other checkers have gone wrong.

func TestAChoiceThatAvoidsTheGoalMakesTheMaximalRewardInfinite(t *testing.T) {
	f := load(t, `mdp module m s : [0..3];
  [finish] s<3 -> (s'=3);
  [wander] s=0 -> 0.5:(s'=1) + 0.5:(s'=3);
  [wander] s=1 -> (s'=2);
  [wander] s=2 -> (s'=1);
endmodule
rewards [finish] true : 5; endrewards`, "")
	f.expect(Options{}, map[string]any{`Rmax=? [ F s=3 ]`: "Infinity", `R<=100 [ F s=3 ]`: false, `Rmax=? [ C ]`: 5.0})
	path := must(New(f.model, Options{}).Counterexample(t.Context(), f.compile(`R<=100 [ F s=3 ]`)))
	if got := summary(path); got != "s=0 wander s=1 " {
		t.Errorf("the path %q does not lead to where the goal is avoided", got)
	}
}

func TestAFreeCycleDoesNotLowerTheMinimalReward(t *testing.T) {
	load(t, `mdp module m s : [0..3];
  [idle] s<2 -> (s'=1-s);
  [dear] s=0 -> (s'=2);
  [cheap] s=1 -> 0.5:(s'=2) + 0.5:(s'=0);
  [free] s=1 -> 0.999:(s'=2) + 0.001:(s'=3);
endmodule
rewards [dear] true : 7; [cheap] true : 3; endrewards`, "").expect(Options{}, map[string]any{`Rmin=? [ F s=2 ]`: 6.0, `Rmin=? [ C ]`: 0.0})
}

func TestACycleDoesNotRaiseTheMaximalProbability(t *testing.T) {
	load(t, `mdp module m s : [0..4];
  [] s=0 -> true;
  [] s=0 -> 0.5:(s'=1) + 0.5:(s'=2);
  [] s=1 -> (s'=0);
  [] s=1 -> 0.9:(s'=3) + 0.1:(s'=4);
  [] s=2 -> true;
  [] s=2 -> 0.2:(s'=3) + 0.8:(s'=4);
endmodule`, "").expect(Options{}, map[string]any{`Pmax=? [ F s=3 ]`: 0.55, `Pmax=? [ true U s=3 ]`: 0.55, `Pmin=? [ G s!=3 ]`: 0.45, `Pmax=? [ F false ]`: 0.0})
}

func TestATotalRewardThatIsAlwaysInfinite(t *testing.T) {
	load(t, `mdp module m s : bool; [a] true -> (s'=!s); [b] true -> true; endmodule
rewards [a] true : 1; [b] s : 2; [b] !s : 0.5; endrewards`, "").expect(Options{}, map[string]any{
		`Rmin=? [ C ]`: "Infinity", `R<=1000 [ C ]`: false, `Rmin=? [ S ]`: 0.5, `Rmax=? [ S ]`: 2.0,
	})
}

func TestSteadyStateOfPeriodicAndStiffChains(t *testing.T) {
	load(t, `dtmc module m s : [0..6]; [] true -> (s'=mod(s+1, 7)); endmodule`, "").expect(Options{}, map[string]any{`S=? [ s<2 ]`: 2.0 / 7, `S>=2/7 [ s<2 ]`: true})
	const stiff = ` module m s : [0..3];
  [] s=0 -> 1e-12:(s'=2) + 1-1e-12:(s'=1);
  [] s=1 -> (s'=0);
  [] s=2 -> 3e-12:(s'=0) + 1-3e-12:(s'=3);
  [] s=3 -> (s'=2);`
	load(t, "dtmc"+stiff+"endmodule", "").expect(Options{}, map[string]any{`S=? [ s>=2 ]`: (2 - 3e-12) / (8 - 6e-12)})
	load(t, "mdp"+stiff+"[] s=1 -> (s'=2); endmodule", "").expect(Options{}, map[string]any{`Smin=? [ s>=2 ]`: (2 - 3e-12) / (8 - 6e-12)})
}

func TestARetryLoopThatValueIterationLeavesTooEarly(t *testing.T) {
	const loop = ` module m s : [0..3];
  [] s=0 -> 3e-9:(s'=2) + 1e-9:(s'=3) + 1-4e-9:(s'=1);
  [] s=1 -> (s'=0);`
	load(t, "dtmc"+loop+"endmodule", "").expect(Options{}, map[string]any{`P=? [ F s=2 ]`: 0.75, `P>=3/4 [ F s=2 ]`: true, `P>3/4 [ F s=2 ]`: false})
	load(t, "mdp"+loop+"[] s=1 -> 4e-9:(s'=2) + 1-4e-9:(s'=0); endmodule", "").expect(Options{}, map[string]any{
		`Pmin=? [ F s=2 ]`: 0.75, `Pmax=? [ F s=2 ]`: (7 - 16e-9) / (8 - 16e-9),
	})
}
