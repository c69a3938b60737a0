package yap

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"surety/backend/diag"
)

func load(t *testing.T, texts Texts) *Model {
	t.Helper()
	model, problems := Load("a.yap", texts)
	if problems != nil {
		t.Fatal(problems)
	}
	return model
}

func TestReadsEveryForm(t *testing.T) {
	model := load(t, Texts{"a.yap": `# one kind of comment
		SETTINGS { extFile = ../x/t-1.pm; /* another */ graphdirection = LR; }
		opsit start { description "Größe"; initialState (A:0, B:_); } // a third
		HazardModel for start {
			A alias first activatedBy (FAIL.see) mitigatedBy (.m, NOTIFY, LIMIT.n) mis=x|y prob=.5 sev=[2 .. 7.5];
			B REQUIRESNOF (1|A,C|2) excludes (*) offRepair impacts (car [1..2]);
			C accident
			;
		}
		ControlLoop loop for start {
			near = "d<2 &
				v>0";
			mode see guard "near"; mode m target (act=stop, safmod=low) cost=-1; mode n role LIMIT partOf car;
			asset car hasFunction m poweredBy (cell);
		}
		Distances safmod { high: 0; low: -1.5 0; }
		Weights rewards { guard gain; go: "" 2; }
		Enum D { x, y = 5, z }`})
	a, b := model.Factors.Get("A"), model.Factors.Get("B")
	count := b.Find("requiresNOf")
	for _, check := range []struct{ got, want any }{
		{model.Settings.Get("extFile").Values[0].Text, "../x/t-1.pm"},
		{model.Settings.Has("graphDirection"), true},
		{model.Activities[0].Name + " " + model.Activities[0].Description, "start Größe"},
		{model.Options(a, "detectedBy")[0].Value("guard").Text, "near"},
		{len(model.Options(a, "mitigatedBy")), 2},
		{a.Value("sev").Text, "[2 .. 7.5]"},
		{a.Value("mis").Split()[1].Span.String(), "a.yap:5:81"},
		{fmt.Sprint(count.Least, count.Most, model.Related(b, b.Find("excludes"))), "1 2 [A C]"},
		{model.Factors.Get("C").Find("mishap") != nil, true},
		{model.Modes.Get("m").Target(ModeScale).Text + model.Modes.Get("m").Value("cost").Text, "low-1"},
		{model.Distances.Get(ModeScale).Riskier("high", "low"), 1.5},
		{model.Weights.Get(RewardTable).Cell("go", "gain").Text, "2"},
		{model.Enums.Get("D").Members[2].Value, int64(6)},
	} {
		if check.got != check.want {
			t.Errorf("got %v, want %v", check.got, check.want)
		}
	}
}

func TestIncludesPassOnFactorsAndSuccessors(t *testing.T) {
	model := load(t, Texts{
		"a.yap":        `Activity { include lib/left; include lib/right; } FactorModel { A; B prevents (A); }`,
		"lib/left.yap": `Activity { include base; successor ../b; }`, "lib/right.yap": `Activity { include base; }`,
		"lib/base.yap": `FactorModel { B sev=1; }`,
		"b.yap":        `Activity { include lib/base; successor a; }`,
	})
	a, b := model.Activities[0], model.Activities[1]
	if len(model.Activities) != 2 || !slices.Equal(a.Successors, []*Activity{b}) || !a.Factors["A"] || b.Factors["A"] || !b.Factors["B"] {
		t.Errorf("got the activities %+v and %+v", a, b)
	}
	if got := len(model.Factors.Get("B").Attributes); got != 2 {
		t.Errorf("B has %d attributes, want 2: a file that is included twice counts once", got)
	}
}

// Each ^ marks the start of a problem; the texts of the problems follow in order.
func TestProblemsHavePlacesAndRemedies(t *testing.T) {
	for _, c := range [][]string{
		{"FactorModel { A ^mitigatdBy (.m); B sev=^; C ^denies (A); }", `did you mean "mitigatedBy"`, "expected the value of sev", "write prevents"},
		{"^FactorModle { A; } Activity { ^sucessor b; }", `did you mean "FactorModel"`, `did you mean "successor"`},
		{"FactorModel {\n A sev=^1\n B desc \"x\"; }", "semicolon is missing"},
		{"Application { mode a desc ^\"x\"\n mode b; }", "semicolon is missing"},
		{"^FactorModel { A;\nApplication x { }", "never closed"},
		{"FactorModel { A desc ^\"open;\n guard \"x\"; }", "string is never closed"},
		{"^/* open", "comment is never closed"},
		{"FactorModel { A desc ^“x”; }", "straight quotes"},
		{"FactorModel { A guard^=\"x\"; }", "leave out the ="},
		{"FactorModel { Person requires (^Persn, ^Person); B mitigatedBy (.^brak, ^brake); } Application { mode brake; }",
			`did you mean "Person"`, "depend on itself", `did you mean "brake"`, "write .brake"},
		{"FactorModel { A prob=^2 ^sevv=1; B ^requiresNOf (2|A); }", "not a probability", `did you mean "sev"`, "within the bounds"},
		{"FactorModel { A sev=1; A sev=^2; }", "replaces that one"},
		{"Application { mode m ^guard \"a\" cause \"b\"; }", "both a guard and a cause"},
		{"Distances act { a: 0; ^b: 1; } Distances ^act { }", "2 numbers", "already given"},
		{"Distances act { a: ^NaN; }", "not a distance"},
		{"Weights rewards { x y; ^go: 1; } Enum E { a = ^1.5 }", "2 cells", "not a whole number"},
		{"Settings { ^strictControler = true; strictController = ^yes; }", `did you mean "strictController"`, "true or false"},
		{"Activity { include ^othr; }", `did you mean "other"`},
		{"Activity { include ^a; }", "cycle: a.yap includes a.yap"},
	} {
		var places []diag.Pos
		text := ""
		for part := range strings.SplitSeq(c[0], "^") {
			text += part
			places = append(places, Advance(diag.Pos{Line: 1, Column: 1}, text))
		}
		_, problems := Load("a.yap", Texts{"a.yap": text, "other.yap": ""})
		if len(problems) != len(c)-1 {
			t.Errorf("%s\ngot:\n%v", c[0], problems)
			continue
		}
		for i, problem := range problems {
			if problem.Span.Start != places[i] || !strings.Contains(problem.Error(), c[i+1]) || problem.Hint == "" {
				t.Errorf("%s\ngot %v\nwant %q at %v", c[0], problem, c[i+1], places[i])
			}
		}
	}
}

func TestLongChainsAreRefused(t *testing.T) {
	for directive, limit := range map[string]int{"include": MaxIncludeDepth, "successor": MaxFiles} {
		texts := Texts{"0.yap": ""}
		for i := 1; i <= limit; i++ {
			texts[fmt.Sprint(i, Extension)] = fmt.Sprintf("Activity { %s %d; }", directive, i-1)
		}
		if _, problems := Load(fmt.Sprint(limit-1, Extension), texts); problems != nil {
			t.Errorf("%s at the limit: %v", directive, problems)
		}
		if _, problems := Load(fmt.Sprint(limit, Extension), texts); !strings.Contains(problems.Error(), "limit") {
			t.Errorf("%s past the limit: got %v", directive, problems)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`Activity a { include b; } FactorModel for a { A requiresNOf (1|B|1) mitigatedBy (X.m) sev=[1..2]; } // c`)
	f.Add(`Application { f = "x"; mode m target (act=a); i type T; } Weights w { a; r: ""; } Distances d { a: 0; } Enum e { a = 1, b } /* c */`)
	f.Fuzz(func(t *testing.T, text string) {
		model, problems := Load("a.yap", Texts{"a.yap": text})
		for _, problem := range problems {
			if problem.Hint == "" || problem.Span.File != "a.yap" {
				t.Errorf("a problem lacks its hint or place: %v", problem)
			}
		}
		for _, block := range model.Files[0].Blocks {
			for _, entry := range block.Entries {
				if entry.Start < block.Start || entry.End < entry.Start || entry.End > block.End || block.End > len(text) {
					t.Errorf("the entry at %v is not inside its block at %v", entry.Place, block.Place)
				}
			}
		}
	})
}
