package prism

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"surety/backend/diag"
)

const lamps = `dtmc
const int dark = 0; const int dim = 1; const int bright = 2;
const int N = 4;
const double p = 1/4;
formula lit = x!=dark;
module lamp
  x : [0..2] init dark;
  n : [0..N];
  [up] !lit & n<N -> p:(x'=bright)&(n'=n+1) + 1-p:true;
  [up] N=0 -> (n'=N);
endmodule
module other = lamp[x=y, n=m, up=rise] endmodule
label "on" = lit;
rewards "power" lit : 2; [up] true : 1; endrewards
`

func resolveText(text string, constants map[string]string) (*Model, error) {
	f, err := ParseModel("m", text)
	if err != nil {
		return nil, err
	}
	return Resolve(f, constants)
}

func scopeOf(t *testing.T, props string) *Scope {
	t.Helper()
	m, err := resolveText(lamps, nil)
	if err != nil {
		t.Fatal(err)
	}
	f, _ := ParseProperties("p", props)
	s, err := m.Scope(f, nil)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func expr(t *testing.T, text string) Expr {
	t.Helper()
	e, err := ParseExpr(text, diag.Span{})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// Each expression is tried folded, with # as 2, and evaluated, with # as a variable that is 2.
func TestValues(t *testing.T) {
	s := scopeOf(t, "")
	for text, want := range map[string]string{
		"7/#": "double 3.5", "#^3^2": "int 512", "-#^2": "int 4", "#^-1.0": "double 0.5", "pow(#,10)": "int 1024",
		"mod(-7,#+1)": "int 2", "round(-#/4)": "int 0", "round(#+0.5)": "int 3", "floor(-#/4)": "int -1", "ceil(#/4)": "int 1",
		"log(8,#)": "double 3", "min(#)": "int 2", "max(1,#,0.5)": "double 2", "1/(-(#-2))": "double Infinity",
		"#=3 => #=3 => #=3": "bool true", "#=2 <=> #>2": "bool false", "!!(#=2)": "bool true", "(#-2)/0=(#-2)/0": "bool false",
		"#=2 | mod(1,#-2)=0": "bool true", "#>2 ? pow(2,-1) : 0.5": "double 0.5", "(true ? # : 0.5)*2147483647": "double 4.294967294e+09",
		"mod(1,#-2)": "divides by 0", "2147483647+#": "integer overflow", "pow(#,31)": "integer overflow", "pow(#,-1)": "negative power",
		"floor(#/0)": "cannot round Infinity", "#+true": "needs numbers", "# & true": "needs true or false", "mod(#,1.5)": "needs integers",
		"#=true": "two numbers or two truth values", "# ? 1 : 2": "a condition", "flor(#)": "floor", "pow(#)": "two arguments",
	} {
		for _, two := range []string{"2", "x"} {
			term, err := s.Compile(expr(t, strings.ReplaceAll(text, "#", two)), nil)
			var x float64
			if err == nil {
				x, err = term.Eval([]int32{2, 0, 0, 0}, 0)
			}
			if err != nil {
				wantErrors(t, text, err, want)
			} else if got := fmt.Sprint(term.Type, " ", Value{term.Type, x}); got != want {
				t.Errorf("%s with %s is %s, want %s", text, two, got, want)
			}
		}
	}
}

func TestConstantsSurviveCancellation(t *testing.T) {
	s := scopeOf(t, "const double sure = 0.999999999999;")
	tenth := 0.1
	for text, want := range map[string]float64{"1-sure": 1e-12, "1-0.7-0.3": 0, "1-3*(1/3)": 0, "-sure+1": 1e-12, "0.1+0.2": tenth + 0.2} {
		if got, err := s.Constant(expr(t, text)); err != nil || got.Num != want {
			t.Errorf("%s is %v, %v; want %v", text, got, err, want)
		}
	}
}

func doubling(format string, count int) (text string) {
	for i := range count {
		text += fmt.Sprintf(format, i+1, i)
	}
	return text
}

func TestErrorsOfMeaning(t *testing.T) {
	const m = " module m x:[0..3]; b:bool; [a] true -> true; endmodule "
	for text, want := range map[string][]string{
		"mdp": {"no module"},
		"module m speed:[0..3]; [] sped=1 -> (spede'=1); endmodule":                                           {"speed", "unknown variable"},
		"module m x:[1..4] init 5; y:[2..1]; z:[0..x]; endmodule":                                             {"outside its range 1..4", "is empty", "must be constant"},
		"module m x:[0..3]; [] x -> b:(x'=x/2)&(x'=1); endmodule":                                             {"a guard must be true or false", "unknown name 'b'", "must be an integer", "twice"},
		"const int N; const bool c = 1; const z = mod(1,0);" + m:                                              {"'N' has no value", "must be true or false", "divides by 0"},
		"const a = c; const c = a; formula f = g; formula g = f;" + m:                                         {"a -> c -> a", "f -> g -> f"},
		"formula f0 = x;" + doubling("formula f%d = f%d+f%[2]d;", 80) + m:                                     {"written out"},
		"const x = 1;" + m + `label "init" = b; label "l" = 1;`:                                               {"declared twice", "built in", "a label must be"},
		m + "module n [] true -> (x'=1); endmodule":                                                           {"belongs to 'm'"},
		m + "module n = m[x=y] endmodule module o = q[x=z] endmodule":                                         {"does not rename the variable 'b'", "no module 'q'"},
		m + `rewards "r" [c] true : 1; endrewards rewards "r" endrewards`:                                     {"no command has the action 'c'", "declared twice"},
		m + "module n endmodule system m || m endsystem":                                                      {"leaves out the module 'n'", "named twice"},
		m + `system "s" "s" endsystem`:                                                                        {"leaves out", "used twice"},
		"module m x:bool init true; endmodule init x endinit":                                                 {"has an init block"},
		"global g:bool; module m [a] true -> (g'=true); endmodule module n [a] true -> (g'=false); endmodule": {"both update 'g'"},
		"const bool no = false; module m [] no & typo -> true; endmodule":                                     {"unknown name 'typo'"},
	} {
		_, err := resolveText(text, nil)
		wantErrors(t, text, err, want...)
	}
}

func TestGivenConstants(t *testing.T) {
	f, _ := ParseModel("m", "const int size; const double p; const bool b; const fixed = 1; module m endmodule")
	for list, want := range map[string][]string{
		"size=-2, p=1/3, b=true,":      nil,
		"size=0.5,p=true,b=1":          {"int constant", "double constant", "bool constant"},
		"size=1:5,p=0/0,b=false":       {"'1:5'", "'0/0'"},
		"sise=1,p=1,b=true,fixed=2":    {"size", "has one already"},
		"size":                         {"NAME=VALUE"},
		"size=1,size=2,p=1,b=true":     {"twice"},
		"size=2147483647+1,p=1,b=true": {"int constant"},
	} {
		given, err := ParseConstants(list)
		if err == nil {
			err = CheckConstants(given, f, nil)
		}
		if err == nil {
			_, err = Resolve(f, given)
		}
		wantErrors(t, list, err, want...)
	}
}

func TestRenamingReachesIntoFormulas(t *testing.T) {
	m := scopeOf(t, "").model
	c := m.Commands[2]
	if got := fmt.Sprint(c.Action, " ", c.Module, c.Guard.Variables(), m.Commands[0].Guard.Variables(), m.Commands[3].Dead, m.Labels[0].Term.Variables()); got != "rise other[2 3] [0 1] true [0]" {
		t.Errorf("got %s", got)
	}
}

func TestAFormulaThatARenamingBringsInIsNotRenamed(t *testing.T) {
	m, err := resolveText(`const bool free = true; formula idle = x=0;
		module a x:[0..1]; [] free -> (x'=1); [] idle -> true; endmodule
		module b = a[x=y, free=idle] endmodule`, nil)
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(m.Commands[2].Guard.Variables(), m.Commands[3].Guard.Variables()); got != "[0] [1]" {
		t.Errorf("the guards of b read %s, want x and then y", got)
	}
}

func TestValueNames(t *testing.T) {
	if got := scopeOf(t, "").model.FormatState([]int32{1, 4, 2, 0}); got != "x=dim, n=4, y=bright, m=0" {
		t.Errorf("got %s", got)
	}
	m, err := resolveText(`const a = 0; const b = 1; const c = 2; const one = 1;
		module m x:[0..5]; y:[a..b]; [] x=a | x=b | x=one | x=one -> true; endmodule`, nil)
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(m.ValueNames("x"), m.ValueNames("y")); got != "map[0:a 1:b] map[0:a 1:b]" {
		t.Errorf("got %s", got)
	}
}

func TestScopeRefusesOnlyWhatIsUsed(t *testing.T) {
	s := scopeOf(t, `const int k; label "low" = n<k; "loop": P>0 [ F "loop" ]; "bad": 1+; "power": R{"power"}=? [ C ];
		"p0": true;`+doubling(`"p%d": P>0 [ "p%d" U "p%[2]d" ];`, 60))
	var hook Hook
	hook = func(e Expr) (x External, err error) {
		Walk(e, func(part Expr) bool {
			if _, reward := e.(*RewardExpr); !reward && err == nil {
				if label, ok := part.(*LabelRef); ok && !isBuiltinLabel(label.Name) {
					_, err = s.Compile(label, hook)
				}
			}
			return true
		})
		return External{Type: Bool}, err
	}
	for text, want := range map[string][]string{
		`"on" & "p3" & "init" & "power"`: nil, `"low"`: {"'k' has no value"}, `"loop"`: {"loop -> loop"}, `"bad"`: {"expected"},
		`"p19"`: {"written out"}, `"p60"`: {"written out"}, `"lit"`: {"without quotes"}, `on`: {`written "on"`}, `"deadlok"`: {"deadlock"},
	} {
		_, err := s.Compile(expr(t, text), hook)
		wantErrors(t, text, err, want...)
	}
}

func TestHook(t *testing.T) {
	s, e := scopeOf(t, ""), expr(t, "x + P=? [ F P>0 [ X lit ] ]")
	term, err := s.Compile(e, func(Expr) (External, error) {
		return External{Double, func(state int) float64 { return float64(state) / 4 }}, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	if x, err := term.Eval([]int32{2, 0, 0, 0}, 1); x != 2.25 || err != nil {
		t.Errorf("got %v, %v", x, err)
	}
	if _, err := s.Compile(e, func(Expr) (External, error) { return External{}, errors.ErrUnsupported }); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("the hook's error became %v", err)
	}
	_, err = s.Constant(e)
	wantErrors(t, "without a hook", err, "cannot be used here")
}

func TestCheckLooksInsideOperators(t *testing.T) {
	model, _ := ParseModel("m", lamps)
	props, _ := ParseProperties("p", `const k; P>0.5 [ F<=k "on" ]; P=? [ F x ]; P<x [ G<=0.5 lit ]; R{"powr"}=? [ C ]; R{2}=? [ C ]; filter(sum, lit)`)
	wantErrors(t, "", Check(model, props).Err(), "the operand of F", "a bound must be constant", "steps must be an integer", "power", "number 2", "must be a number")
}
