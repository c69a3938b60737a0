package prism

import (
	"fmt"
	"strings"
	"testing"
)

// valuesOf evaluates an expression in x twice: folded, with x a constant, and with x a variable.
func valuesOf(t *testing.T, expression string, x int, edition1 bool) (values [2]float64) {
	t.Helper()
	for i, declaration := range []string{"const int x = %d;", "global x : [0..2147483647] init %d;"} {
		file, err := ParseModel("m", fmt.Sprintf(declaration, x)+"module m y : bool; endmodule rewards true : "+expression+"; endrewards")
		if err != nil {
			t.Fatal(err)
		}
		if edition1 {
			file = file.InEdition1()
		}
		model, err := Resolve(file, nil)
		if err != nil {
			t.Fatal(err)
		}
		if values[i], err = model.Rewards[0].Items[0].Value.Eval([]int32{int32(x), 0}, 0); err != nil {
			t.Fatal(err)
		}
	}
	return values
}

func TestLogAndPowAreWholeExactlyWhereTheExactResultIs(t *testing.T) {
	check := func(expression string, x int, want float64) {
		t.Helper()
		if got := valuesOf(t, expression, x, false); got != [2]float64{want, want} {
			t.Errorf("%s is %v for x=%d, want %v", expression, got, x, want)
		}
	}
	for base := 2; base <= 30; base++ {
		for exponent, power := 2.0, base*base; power < 1<<31-1; exponent, power = exponent+1, power*base {
			log, root := fmt.Sprintf("log(x,%d)", base), fmt.Sprintf("pow(x,1/%v)", exponent)
			check("floor("+log+") + ceil("+log+") + ("+log+"="+fmt.Sprint(exponent)+" ? 1 : 0)", power, 2*exponent+1)
			check("floor("+root+") + ceil("+root+")", power, float64(2*base))
			check("ceil("+log+")", power+1, exponent+1)
			check("floor("+root+")", power-1, float64(base-1))
		}
	}
	check("floor(log(1/x,10)) + ceil(log(1/x,10)) + 10", 1000, 4)
	check("floor(log(x,0.2)) + ceil(log(x,0.2)) + 10", 125, 4)
	check("floor(pow(0.1,-x))", 2, 100)
	check("floor(pow(x,2/3)) + ceil(x^0.2)", 32768, 1024+8)
	check("floor(pow(x,0.333333333333333))", 8, 1)
}

func TestEdition1KeepsItsRounding(t *testing.T) {
	if got := valuesOf(t, "10*ceil(log(x+1,3)) + floor(pow(x,1/3))", 8, true); got != [2]float64{31, 31} {
		t.Errorf("got %v", got)
	}
}

func TestAResidueOfRoundingIsNamed(t *testing.T) {
	for rest, warns := range map[string]bool{"1-a-b": true, "c": true, "4e-17": false, "1-a-b+0.000001": false, "1-0.2-b": false} {
		file, _ := ParseModel("m", "const double a = 0.19999999999999996; const double b = 0.8; const double c = 1-a-b;\n"+
			"module m s : [0..3]; [] s=0 -> a:(s'=1) + b:(s'=2) + "+rest+":(s'=3); endmodule")
		model, err := Resolve(file, nil)
		if err != nil || strings.Contains(model.Warnings.Error(), "m:2:54: warning: the branch "+rest+" has the probability 4e-17") != warns {
			t.Errorf("%s: %v, %v", rest, err, model.Warnings)
		}
	}
}
