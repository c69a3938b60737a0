package prism

import (
	"strings"
	"testing"

	"surety/backend/diag"
)

// canonical maps expressions to how Format writes them, which shows their grouping.
var canonical = map[string]string{
	"!!(x=0)":                                "!!x=0",
	"(!a)=b":                                 "(!a)=b",
	"a => (b => c)":                          "a => b => c",
	"(a => b) => c":                          "(a => b) => c",
	"(a | (b & c)) <=> d":                    "a | b & c <=> d",
	"(1-2)-(3-4)":                            "1-2-(3-4)",
	"(-2)^(3^4)":                             "-2^3^4",
	"x<-1":                                   "x<-1",
	"a?1:(b?.5:2e3)":                         "a ? 1 : b ? 0.5 : 2000.0",
	"func(max,ma,clock)":                     "max(ma, clock)",
	"A+E*C-I":                                "A+E*C-I",
	`P min=?[F<=k (x=1)]`:                    "Pmin=? [ F<=k x=1 ]",
	`P>=1-p[a U[1,floor(k)] b]`:              "P>=1-p [ a U[1,floor(k)] b ]",
	`P=?[G>2 a&b]`:                           "P=? [ G>2 a & b ]",
	`P=?[a W<3 !b]`:                          "P=? [ a W<3 !b ]",
	`P=?[a R>=3 R<2[C]]`:                     "P=? [ a R>=3 R<2 [ C ] ]",
	`P=?[F=3 (-x>0)]`:                        "P=? [ F=3 (-x>0) ]",
	`P=?[X"a"{s=0}]`:                         `filter(state, P=? [ X "a" ], s=0)`,
	`P=?[X a{b}{min}{max}]`:                  "filter(range, P=? [ X a ], b)",
	`S<0.5[a{b}]`:                            "filter(forall, S<0.5 [ a ], b)",
	`R{"t"}max=?[I=3]/R{2}=?[C<=T]`:          `R{"t"}max=? [ I=3 ]/R{2}=? [ C<=T ]`,
	`R=?[S]+Smax=?[a]`:                       "R=? [ S ]+Smax=? [ a ]",
	`filter(+,x)`:                            "filter(sum, x)",
	`A[G E[F"init"]]`:                        `A [ G E [ F "init" ] ]`,
	`P=?[F G a U b]`:                         "P=? [ (F (G a)) U b ]",
	`R{"r"}min<2[C] & Smax>=k/2[a] & Smax>1`: `R{"r"}min<2 [ C ] & Smax>=k/2 [ a ] & Smax>1`,
	`multi(Pmax=?[G F a],P<=1[F b])`:         "multi(Pmax=? [ G (F a) ], P<=1 [ F b ])",
}

func TestGrouping(t *testing.T) {
	for text, want := range canonical {
		e, err := ParseExpr(text, diag.Span{})
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := Format(e); got != want {
			t.Errorf("%s is read as %s, want %s", text, got, want)
		}
	}
}

// wantErrors checks that there is one diagnostic for each wanted piece of text, in order.
func wantErrors(t *testing.T, input string, err error, want ...string) {
	t.Helper()
	list := diag.From(err)
	ok := len(list) == len(want)
	for i := 0; ok && i < len(want); i++ {
		ok = strings.Contains(list[i].Error(), want[i])
	}
	if !ok {
		t.Errorf("%.300s\ngives %.1000v\nwant %q", input, err, want)
	}
}

func TestSyntaxErrorsOfModels(t *testing.T) {
	for text, want := range map[string][]string{
		"ctmc module m [] x -> 3:true endmodule":                                {"m:1:1: models with 'ctmc' are not supported"},
		"module m [] a -> (x’=1); endmodule":                                    {"m:1:20: a curly ’"},
		"module m [] a -> 1:(x’=1); endmodule":                                  {"a curly ’"},
		"pomdp observables x endobservables":                                    {"not supported"},
		"mdp module m x:clock; endmodule":                                       {"a clock is not supported"},
		"module m [] a -> [0.1,0.2]:true; endmodule":                            {"interval of probabilities is not supported"},
		"module m\n x:[0..1]\n [] x==1 -> true;\n [] x=1 -> x'=0;\n endmodule":  {"m:2:9: expected ';'", "equality is written '='", "an update is written"},
		"modul m x:bool; [] x -> true; endmodule const int = 2;":                {"did you mean", "the constant's name"},
		"module m x:bool;\nmodule n endmodule":                                  {"m:1:1: this 'module' has no 'endmodule'"},
		"module m F:bool; min:bool; endmodule":                                  {"'F' is reserved", "'min' is a reserved word"},
		"const float p = 1; const N = 3000000000; const double q = 1e-999;":     {"unknown type 'float'", "too large", "too small"},
		"label “a” = true;":                                                     {"straight quotes"},
		"/* note */ mdp dtmc":                                                   {"comments start with '//'", "given twice"},
		"module m [] \"a\" -> true; [] a -> (x'=1) + (x'=2); endmodule":         {"a label cannot stand here", "needs a probability"},
		"init a & endinit rewards \"\" true 1; endrewards system a | endsystem": {"an expression", "the name of the rewards", "':'", "'endsystem'"},
		"formula f = " + strings.Repeat("(", 1e6):                               {"nested more than"},
		"formula f = " + strings.Repeat("!", 1e6):                               {"nested more than"},
		"system " + strings.Repeat("(", 1e6):                                    {"nested more than"},
		"formula f = 1" + strings.Repeat("+1", maxOperators+1):                  {"operators"},
	} {
		f, err := ParseModel("m", text)
		wantErrors(t, text, err, want...)
		if _, err := Resolve(f, nil); err == nil {
			t.Errorf("%.100s resolves", text)
		}
	}
}

func TestPropertyFileKeepsTextCommentsAndGoodProperties(t *testing.T) {
	f, err := ParseProperties("p", `const int k; // not about the next line
// A heading

// How likely
// is it?
"reach": P=? [ F<=k  // soon
   x=1 ]
P=? [ F x== ]
Pmax>0.5 [ F a ]; label "l" = true;
F a
R{"r"}/{"s"}=? [ C ]
"last": "reach"*2`)
	wantErrors(t, "", err, "p:8:11", "outside P", "ratio of rewards is not supported")
	var got []string
	for _, p := range f.Properties {
		if (p.Err == nil) == (p.Expr == nil) {
			t.Errorf("%s has the expression %v and the error %v", p.Text, p.Expr, p.Err)
		}
		got = append(got, p.Name+"|"+p.Comment+"|"+p.Text)
	}
	want := `reach|How likely
is it?|P=? [ F<=k x=1 ] ¶ ||P=? [ F x== ] ¶ ||Pmax>0.5 [ F a ] ¶ ||F a ¶ ||R{"r"}/{"s"}=? [ C ] ¶ last||"reach"*2`
	if strings.Join(got, " ¶ ") != want || len(f.Labels) != 1 || len(f.Undefined()) != 1 {
		t.Errorf("got %q", got)
	}
}

func TestPropertyInsideAnotherFile(t *testing.T) {
	at := diag.Span{File: "surety.toml", Start: diag.Pos{Line: 7, Column: 13}}
	for text, want := range map[string]string{"P<1 [ F ) ]": "surety.toml:7:21:", "true;\n false": "surety.toml:8:2:", "": "surety.toml:7:13:"} {
		_, err := ParseProperty(text, at)
		wantErrors(t, text, err, want)
	}
}

func FuzzParseModel(f *testing.F) {
	f.Add(lamps)
	f.Add("global g:int; module a [s] true -> 0.5:(g'=g+1)+0.5:true; endmodule module b=a[s=t] endmodule system (a|[s]|b{t<-s})/{s} endsystem init g=0 endinit")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := ParseModel("m", text)
		problems := append(Check(file, nil), diag.From(err)...)
		NewDraft(file).ValueNames("x")
		if _, err := Resolve(file, nil); file.Undefined() == nil && (err != nil) != problems.HasErrors() {
			t.Errorf("Resolve says %v, but Check says %v", err, problems)
		}
	})
}

func FuzzParseProperties(f *testing.F) {
	for text := range canonical {
		f.Add(text)
	}
	f.Add(`const k; label "l" = x=k; formula g = "l"; "p": P>0 [ F "p" & g ]`)
	model, _ := ParseModel("m", lamps)
	f.Fuzz(func(t *testing.T, text string) {
		file, _ := ParseProperties("p", text)
		for _, problem := range Check(model, file) {
			if problem.Span.Start.Line == 0 {
				t.Errorf("%v has no place", problem)
			}
		}
		for _, p := range file.Properties {
			if p.Err != nil {
				continue
			}
			written := Format(p.Expr)
			if again, err := ParseExpr(written, diag.Span{}); err != nil || Format(again) != written {
				t.Errorf("%s is written as %s, which is read differently: %v", p.Text, written, err)
			}
		}
	})
}

func TestPropertiesThatAreLeftUnreadAreReported(t *testing.T) {
	f, err := ParseProperties("p", strings.Repeat("1+;\n", maxDiagnostics)+`P<0.1 [ F "mishap" ];`)
	problems := diag.From(err)
	if last := problems[len(problems)-1]; len(f.Properties) != maxDiagnostics || !strings.Contains(last.Message, "not read") || last.Span.Start.Line != maxDiagnostics+1 {
		t.Errorf("%d properties, and the last error is %v", len(f.Properties), last)
	}
}
