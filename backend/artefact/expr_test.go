package artefact

import "testing"

func TestExpressionsAreReadComputedAndWritten(t *testing.T) {
	variables := []Variable{{Name: "x", Min: -9, Max: 9}, {Name: "b", Max: 1, Names: map[int64]string{0: "false", 1: "true"}}, {Name: "m", Max: 1, Names: map[int64]string{0: "run", 1: "stop"}}}
	for _, c := range []struct {
		prefix, numbers, names string
		value                  int64
	}{
		{"(div x 2)", "floor(x/2)", "floor(x/2)", -4},
		{"(mod x 3)", "mod(x, 3)", "mod(x, 3)", 2},
		{"(- x (- x -1))", "x-(x-(-1))", "x-(x-(-1))", -1},
		{"(or (and (= b 0) (< x 5:LIMIT)) (!= m 1))", "(b=0 & x<5) | m!=1", "(!b & x<LIMIT) | m!=stop", 1},
		{"(* (if (not (and)) 1 (max x 2)) 3)", "(!true ? 1 : max(x, 2))*3", "(!true ? 1 : max(x, 2))*3", 6},
	} {
		var e Expr
		if err := e.UnmarshalText([]byte(c.prefix)); err != nil {
			t.Fatal(err)
		}
		if e.String() != c.prefix || e.InNumbers() != c.numbers || e.InNames(variables, "") != c.names || e.Eval(Valuation{"x": -7}) != c.value {
			t.Errorf("%s gives %s, %s, %s and %d", c.prefix, &e, e.InNumbers(), e.InNames(variables, ""), e.Eval(Valuation{"x": -7}))
		}
	}
}

func FuzzExpr(f *testing.F) {
	for _, seed := range []string{"(div x 0)", "(and 1)", "(if 1 2 3)", "(+ 1", ")", "(or (< x 1:A) (not (= y -2)))"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var e, again Expr
		if e.UnmarshalText([]byte(text)) != nil {
			return
		}
		if err := again.UnmarshalText([]byte(e.String())); err != nil || again.Eval(nil) != e.Eval(nil) || again.InNumbers() != e.InNumbers() {
			t.Errorf("%q is read as %s, and that as %s: %v", text, &e, &again, err)
		}
	})
}
