package pctl

import (
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"

	"surety/backend/diag"
	"surety/backend/markov"
	"surety/backend/prism"
)

type fixture struct {
	testing.TB
	model *markov.Model
	scope *prism.Scope
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func load(t testing.TB, modelText, propertiesText string) fixture {
	source := must(prism.Resolve(must(prism.ParseModel("test.prism", modelText)), nil))
	scope := must(source.Scope(must(prism.ParseProperties("test.props", propertiesText)), nil))
	return fixture{t, must(markov.Build(t.Context(), source, markov.Options{})), scope}
}

func (f fixture) tryCompile(text string) (*Property, error) {
	parsed, err := prism.ParseProperty(text, diag.At("inline", 1))
	if err != nil {
		return nil, err
	}
	return Compile(f.scope, parsed.Expr)
}

func (f fixture) compile(text string) *Property { return must(f.tryCompile(text)) }

func (f fixture) check(options Options, text string) (Value, error) {
	p, err := f.tryCompile(text)
	if err != nil {
		return Value{}, err
	}
	return New(f.model, options).Check(f.Context(), p)
}

// refused is expected in an error message.
type refused string

// expect compares a number by its bounds, and any other value by the start of its text.
func (f fixture) expect(options Options, cases map[string]any) {
	f.Helper()
	for text, want := range cases {
		got, err := f.check(options, text)
		ok := err == nil
		switch want := want.(type) {
		case refused:
			ok = diag.From(err) != nil && strings.Contains(err.Error(), string(want))
		case float64:
			ok = ok && got.Kind == KindNumber && got.Low <= want && want <= got.High && math.Abs(got.Number-want) <= RelativeError*math.Abs(want)
		case string:
			ok = ok && strings.HasPrefix(got.String(), want)
		default:
			ok = ok && got.Plain() == want
		}
		if !ok {
			f.Errorf("%s gives %v in [%g, %g], %v; want %v", text, got, got.Low, got.High, err, want)
		}
		var back Value
		if err := json.Unmarshal(must(json.Marshal(got)), &back); err != nil || !reflect.DeepEqual(back, got) {
			f.Errorf("%s: %+v comes back from JSON as %+v", text, got, back)
		}
	}
}

// gripper grips carefully or hastily. A part that slips may be dropped.
const gripper = `mdp
module gripper
  s : [0..3];
  [careful] s=0 -> 0.9:(s'=2) + 0.1:(s'=1);
  [hasty]   s=0 -> 0.7:(s'=2) + 0.3:(s'=1);
  [recover] s=1 -> 0.5:(s'=0) + 0.5:(s'=3);
  [rest]    s=2 -> true;
endmodule
label "done" = s=2;
label "dropped" = s=3;
rewards "time" [careful] true : 3; [hasty] true : 1; s=1 : 2; endrewards
`

func TestQueriesOnADecisionProcess(t *testing.T) {
	load(t, gripper, `const int k = 2; label "over" = s>=2; "worst": Pmax=? [ F "dropped" ];`).expect(Options{}, map[string]any{
		`"worst"`:                                     3.0 / 17,
		`Pmin=? [ F "dropped" ]`:                      1.0 / 19,
		`Pmax=? [ F<=k "dropped" ]`:                   0.15,
		`Pmin=? [ G !"dropped" ]`:                     14.0 / 17,
		`Pmax=? [ s!=1 W "done" ]`:                    0.9,
		`Pmin=? [ "done" R s!=3 ]`:                    14.0 / 17,
		`Pmax=? [ X s=1 ]`:                            0.3,
		`Rmin=? [ F "over" ]`:                         32.0 / 17,
		`R{"time"}max=? [ C ]`:                        64.0 / 19,
		`Rmax=? [ C<=1 ]`:                             3.0,
		`Rmax=? [ I=1 ]`:                              0.6,
		`Rmin=? [ F "done" ]`:                         "Infinity",
		`Smax=? [ "dropped" ]`:                        3.0 / 17,
		`Rmax=? [ S ]`:                                0.0,
		`A [ F "over" ]`:                              false,
		`P>=1 [ F "over" ]`:                           true,
		`E [ G !"over" ]`:                             true,
		`A [ F<=2 s!=1 ]`:                             true,
		`E [ F<=1 "dropped" ]`:                        false,
		`filter(count, "deadlock")`:                   1.0,
		`filter(range, "worst", s<2)`:                 "[0.1764706, 0.5882353]",
		`filter(range, Rmin=? [ F "done" ])`:          "[0, Infinity]",
		`filter(avg, "worst", "over")`:                0.5,
		`filter(first, s, s>0)`:                       1.0,
		`filter(count, filter(argmax, "worst", s<3))`: 1.0,
		`mod(floor(100*"worst"), 5)`:                  2.0,
		`log("worst", 3/17)`:                          1.0,
		`pow("worst", 0.5)`:                           math.Sqrt(3.0 / 17),
		`1 / Pmax=? [ F false ]`:                      "Infinity",
		`"worst" > 0.1 ? ceil("worst") : -1`:          1.0,
		`-"worst" * 17`:                               -3.0,
		`P=? [ F "done" ]`:                            refused("Pmin=? or Pmax=?"),
		`Rmin=? [ F<=3 "done" ]`:                      refused("not supported"),
		`P<=1.5 [ F "done" ]`:                         refused("no probability"),
		`Pmax=? [ F<=0.5 "done" ]`:                    refused("integer"),
		`Pmax=? [ F s ]`:                              refused("true or false"),
		`filter(forall, true, s>3)`:                   refused("no reachable state"),
		`filter(range, s) + 1`:                        refused("range"),
		`filter(sum, "done")`:                         refused("cannot take"),
		`Pmax=? [ F false ] / Pmax=? [ F false ]`:     refused("no number"),
	})
}

func TestAProjectMeasuresBareQueriesOnTheUniformChain(t *testing.T) {
	load(t, gripper, "").expect(Options{Nominal: true}, map[string]any{
		`P=? [ F "dropped" ]`:                          1.0 / 9,
		`R=? [ C<=2 ]`:                                 2.4,
		`filter(max, R=? [ C<=2 ], s=0)`:               2.4,
		`S=? [ "done" ]`:                               8.0 / 9,
		`Pmax=? [ F "dropped" ] - P=? [ F "dropped" ]`: 3.0/17 - 1.0/9,
		`P<0.12 [ F "dropped" ]`:                       false,
		`P=? [ F "dropped" ] < 0.12`:                   true,
	})
}

func TestAThresholdOnTheValueIsSettledInFractions(t *testing.T) {
	load(t, gripper, "").expect(Options{}, map[string]any{
		`P<=3/17 [ F "dropped" ]`:                          true,
		`P<3/17 [ F "dropped" ]`:                           false,
		`P<=0.15 [ F<=2 "dropped" ]`:                       true,
		`P<0.15 [ F<=2 "dropped" ]`:                        false,
		`P<=0.176470588235 [ F "dropped" ]`:                false,
		`S<=3/17 [ "dropped" ]`:                            true,
		`R>32/17 [ F s>=2 ]`:                               false,
		`Pmax=? [ F "dropped" ] + Pmin=? [ F "done" ] = 1`: true,
		`Pmax=? [ F "dropped" ] - Smax=? [ "dropped" ]`:    0.0,
		`Pmax=? [ F P>=0.5 [ X "dropped" ] ]`:              0.3,
	})
}

func TestAThresholdThatCannotBeSettledIsUndecided(t *testing.T) {
	f := load(t, `dtmc const double p = pow(0.5, 0.5); module m s : [0..2]; [] s=0 -> p:(s'=1) + 1-p:(s'=2); endmodule`, "")
	f.expect(Options{}, map[string]any{
		`P<=p [ F s=1 ]`:              "undecided",
		`!P<=p [ F s=1 ]`:             "undecided",
		`P=? [ F P<p [ F s=1 ] ]`:     "undecided",
		`P=? [ F s=1 ] - p`:           "undecided",
		`P<=p [ F s=1 ] & s=1`:        false,
		`P<=p+0.0000000001 [ F s=1 ]`: true,
	})
	if j := must(New(f.model, Options{}).Constraint(t.Context(), f.compile(`P<=p [ F s=1 ]`))); j.Status != Undecided || j.Reason == "" {
		t.Errorf("got %+v", j)
	}
}

func TestTinyProbabilitiesKeepTheirDigits(t *testing.T) {
	// The second fault has no short fraction, so floating point must do it alone.
	load(t, `dtmc
const double fault = 1e-12;
const double second = fault * pow(2, 0.5);
module m
  s : [0..3];
  [] s=0 -> fault:(s'=1) + 1-fault:(s'=2);
  [] s=1 -> second:(s'=3) + 1-second:(s'=2);
  [] s>=2 -> true;
endmodule`, "").expect(Options{}, map[string]any{
		`P=? [ F s=3 ]`:           math.Sqrt2 * 1e-24,
		`P=? [ G s!=2 ]`:          math.Sqrt2 * 1e-24,
		`P=? [ G<=5 s!=2 ]`:       math.Sqrt2 * 1e-24,
		`P=? [ s<2 W s=3 ]`:       math.Sqrt2 * 1e-24,
		`1 - P=? [ F s=2 ]`:       math.Sqrt2 * 1e-24,
		`S=? [ s=3 ]`:             math.Sqrt2 * 1e-24,
		`P>=1 [ F s=2 ]`:          false,
		`P>=1 [ F<=9 s=2 ]`:       false,
		`P=? [ F s=2 ] < 1`:       true,
		`P<=0 [ F s=3 ]`:          false,
		`S>=1 [ s=2 ]`:            false,
		`floor(P=? [ F<=9 s=2 ])`: 0.0,
	})
}

func TestSeveralInitialStates(t *testing.T) {
	load(t, `dtmc module m s : [0..2]; [] s=0 -> 0.25:(s'=1) + 0.75:(s'=2); endmodule init s<2 endinit`, "").expect(Options{}, map[string]any{
		`P=? [ F s=1 ]`:                      "[0.25, 1]",
		`P>0.5 [ F s=1 ]`:                    false,
		`P>0.2 [ F s=1 ]`:                    true,
		`filter(min, P=? [ F s=1 ], "init")`: 0.25,
	})
}

func TestProbabilitiesThatNearlySumToOneDoNotLeak(t *testing.T) {
	load(t, `dtmc module m s : [0..2]; [] true -> 0.333333:(s'=0) + 0.333333:(s'=1) + 0.333333:(s'=2); endmodule
rewards true : 1; endrewards`, "").expect(Options{}, map[string]any{`R=? [ C<=10000 ]`: 10000.0, `P=? [ F=10000 s=1 ]`: 1.0 / 3})
}

func TestOneBoundedMeasureServesTheInitialStateAndAllOthers(t *testing.T) {
	f := load(t, "dtmc module m s : [0..3]; [] s<3 -> 0.5:(s'=s+1) + 0.5:(s'=3); [] s=3 -> true; endmodule", `"near": P=? [ F<=1 s=3 ];`)
	f.expect(Options{}, map[string]any{`"near" + filter(sum, "near")`: 3.5, `filter(sum, "near") + "near"`: 3.5})
}

func TestANumberThatRoundsToAWholeOneIsNotTakenForIt(t *testing.T) {
	load(t, `dtmc module m s : [0..2]; [] s=0 -> 1e-20:(s'=1) + 1-1e-20:(s'=2); endmodule`, "const double nines = 0.99999999999999999;").expect(Options{}, map[string]any{
		`P<=nines [ F s>0 ]`:            false,
		`P>=nines [ F s>0 ]`:            true,
		`P<1-1e-17 [ F s=2 ]`:           "undecided",
		`P>=1-1e-17 [ F s=2 ]`:          "undecided",
		`P=? [ F s>0 ] <= nines`:        false,
		`P=? [ F s>0 ] <= 1-(s+1)/1e17`: false,
		`nines - P=? [ F s>0 ]`:         "undecided",
		`P<=nines [ F s=1 ]`:            true,
		`P>=3*(1/3) [ F s>0 ]`:          true,
		`P>=0.7+0.3 [ F s>0 ]`:          true,
		`P=? [ F s>0 ] >= 10*0.1`:       true,
		`P=? [ F s>0 ] >= log(8, 2)/3`:  true,
		`P=? [ F s>0 ] < 1e23`:          true,
	})
}

// In doubles, these differences are off by some hundred roundings.
func TestATieWithADifferenceIsATie(t *testing.T) {
	for sure, rest := range map[string]string{"0.9987": "0.0013", "0.9993": "0.0007", "0.99": "0.01"} {
		for _, pair := range [][2]string{{"1-" + sure, rest}, {"1-(s+1)*" + sure, rest}, {rest, "1-" + sure}} {
			load(t, `dtmc module m s : [0..2]; [] s=0 -> `+pair[0]+`:(s'=1) + `+sure+`:(s'=2); endmodule rewards s=0 : `+pair[0]+`; endrewards`, "").
				expect(Options{}, map[string]any{
					`P<` + pair[1] + ` [ F s=1 ]`:  false,
					`P<=` + pair[1] + ` [ F s=1 ]`: true,
					`P>` + pair[1] + ` [ F s=1 ]`:  false,
					`R>=` + pair[1] + ` [ C ]`:     true,
					`P=? [ F s=1 ] = ` + pair[1]:   true,
				})
		}
	}
}

func TestRewardsThatOverflowInOneStepAreUndecided(t *testing.T) {
	load(t, `mdp module m s : [0..2]; [a] s=0 -> 0.5:(s'=1) + 0.5:(s'=2); [b] s=0 -> (s'=2); [b] s>0 -> (s'=0); endmodule
rewards s=0 : 1e308; [a] true : 1e308; endrewards`, "").expect(Options{}, map[string]any{
		`Rmax=? [ F s=2 ]`: "undecided", `Rmin=? [ F s=2 ] <= 1e308`: "undecided", `R<=5 [ S ]`: "undecided",
	})
}

func TestATieWithALongSumIsATie(t *testing.T) {
	outcomes := strings.Repeat("0.0001:(s'=1) + ", 3000) + "0.7:(s'=2)"
	choices := strings.Repeat("[a] s=0 -> (s'=1);", 3000) + strings.Repeat("[a] s=0 -> (s'=2);", 7000)
	for _, commands := range []string{"[a] s=0 -> " + outcomes + ";", choices} {
		load(t, "dtmc module m s : [0..2]; "+commands+` endmodule
rewards "step" [a] true : 0.1; endrewards rewards "items" `+strings.Repeat("s=0 : 0.001;", 3000)+" endrewards", "").expect(Options{}, map[string]any{
			`P=? [ F s=1 ] = 0.3`: true, `R{"step"}=? [ C ] = 0.1`: true, `R{"items"}=? [ C ] = 3`: true,
		})
	}
}

func TestATieWithRewardsThatCancelIsATie(t *testing.T) {
	for _, c := range [][2]string{{"0.9987", "0.0013"}, {"0.9993", "0.0007"}, {"0.999999", "0.000001"}} {
		load(t, `dtmc module m s : [0..1]; [] s=0 -> (s'=1); endmodule rewards s=0 : 1; s=0 : -`+c[0]+"; endrewards", "").expect(Options{}, map[string]any{
			"R<" + c[1] + " [ F s=1 ]": false, "R<=" + c[1] + " [ F s=1 ]": true, "R>" + c[1] + " [ F s=1 ]": false,
		})
	}
	load(t, `dtmc module m s : [0..1]; [] s=0 -> (s'=1); endmodule rewards true : 0.3; true : -0.1; true : -0.2; endrewards`, "").
		expect(Options{}, map[string]any{"R<=0 [ C ]": true})
}
