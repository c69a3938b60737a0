package prism

import (
	"math"
	"strings"
	"testing"
)

func TestDifferencesKeepTheirDigitsWhetherOrNotTheyReadVariables(t *testing.T) {
	s := scopeOf(t, "const double sure = 0.999999999999; module m x : [0..3]; endmodule")
	for text, want := range map[string]float64{
		"1-(x=2 ? sure : 0.5)":      1e-12,
		"1-(1-x*1e-12)":             2e-12,
		"1-min(sure, x)":            1e-12,
		"1-max(sure, 1/x)":          1e-12,
		"1-sure*x/2":                1e-12,
		"1-pow(sure, x)":            2e-12,
		"pow(sure, -x)-1":           2e-12,
		"1-pow(1-1e-15, 1000*x)":    2e-12,
		"1-pow(2.5, -x*1e-12)":      2e-12 * math.Log(2.5),
		"1-pow(1-1e-20, x/4)":       5e-21,
		"-log(sure, x)":             1e-12 / math.Ln2,
		"1-x*0.35-0.3":              0,
		"1-pow(0.9, x)-0.19":        0,
		"pow(-0.5, x+1)+pow(0.0,x)": -0.125,
	} {
		for _, spelt := range []string{text, strings.NewReplacer("max", "max", "x", "2").Replace(text)} {
			term, err := s.Compile(expr(t, spelt), nil)
			if err != nil {
				t.Fatal(err)
			}
			if got, err := term.Eval([]int32{2}, 0); err != nil || !(math.Abs(got-want) <= 1e-10*math.Abs(want)) {
				t.Errorf("%s is %v, %v; want %v", spelt, got, err, want)
			}
		}
	}
}
