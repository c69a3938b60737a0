package risk

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"surety/backend/diag"
	"surety/backend/markov"
	"surety/backend/prism"
	"surety/backend/project"
)

// shuttle returns the example's files, with each text replaced by the one after it.
func shuttle(t testing.TB, replacements ...string) project.Files {
	t.Helper()
	files, err := project.ReadFiles("example:shuttle")
	if err != nil {
		t.Fatal(err)
	}
	for pair := range slices.Chunk(replacements, 2) {
		before := maps.Clone(files)
		for name, text := range files {
			files[name] = strings.Replace(text, pair[0], pair[1], 1)
		}
		if maps.Equal(before, files) {
			t.Fatalf("the shuttle has no %q", pair[0])
		}
	}
	return files
}

const strictLine = "strictController = true;"

var firstDesign = map[string]string{"dpPEDmit": "0", "dpLOCmit": "0", "dpLNKmit": "0"}

func textAt(files project.Files, span diag.Span) string {
	if span.Start.Line == 0 {
		return span.File
	}
	line := strings.Split(files[span.File], "\n")[span.Start.Line-1]
	return line[max(0, span.Start.Column-1):]
}

func TestProjectIsFilledIn(t *testing.T) {
	files := shuttle(t, "const double pMiss = 0.02;", "evolve double pMiss [0.05 .. 0.95]; evolve int spare [2..4];", "\nmdp\n", "\ndtmc\n")
	files["own.props"] = "label \"FINAL\" = leg=LEGS;\n\"mishap\": Pmax=? [ F \"MISHAP\" ]"
	files[project.FileName] = `name = "s"
risk = "cruise.yap"
template = "route.prism"
properties = "own.props"
constants = { dpLOCmit = 1 }
design = { dpPEDmit = [2, 0] }`
	original := must(project.FromFiles(files))(t)
	e := must(Expand(original))(t)
	p := e.Project
	if untouched := must(project.FromFiles(files))(t); !reflect.DeepEqual(original, untouched) || len(files) == len(p.Files) {
		t.Error("the original project has changed")
	}
	properties := must(prism.ParseProperties(p.Properties, p.Files[p.Properties]))(t)
	for got, want := range map[string]string{
		fmt.Sprint(p.Design): "[{dpLNKmit [0 1] [pullOver goOnAlone]} {dpPEDmit [2 0] [easeOff brake]} {pMiss [0.05 0.5 0.95] []} {spare [2 3 4] []}]",
		fmt.Sprint(p.Interface.Controlled, p.Interface.Factors, p.Interface.ControllerActions): "[motion safmod chime beacon] [BATp LNKp LOCp PEDp] [si_* s_*]",
		fmt.Sprint(p.Names["lidar"], p.Names["motion"]):                                        "map[0:clear 1:person] map[0:off 1:hold 2:cruise]",
		fmt.Sprint(p.Constraints[0].ID, " ", p.Objectives[0].Name, " ", p.Objectives[1].Name):  "no-lock-up risk cost",
		fmt.Sprint(worldOf(t, e).Type, prism.Check(worldOf(t, e), properties)):                 "mdp",
		e.Source(properties.Properties[0].Span).String():                                       "own.props:2:1",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestInterfaceFollowsTheCommandsWithoutAControllerItem(t *testing.T) {
	face := expand(t, shuttle(t, "type CONTROLLER", "", "[v_wait]", "[s_wait]", "v_wait:", "s_wait:")).Project.Interface
	if got := fmt.Sprint(face.Monitored, face.Controlled); got != "[motion safmod lidar fix link charge chime beacon] [motion safmod chime beacon]" {
		t.Errorf("got %s", got)
	}
	if slices.Contains(face.ControllerActions, "s_*") || !slices.Contains(face.ControllerActions, "s_LNKpark") {
		t.Errorf("the template's s_wait would count as the controller's: %v", face.ControllerActions)
	}
}

func TestValueNamesAgreeWithTheModelAndTheProject(t *testing.T) {
	names := expand(t, shuttle(t,
		"const int LEGS = 4;", "const int LEGS = 4; const int clear = 1; const int person = 0;", "[clear..person]", "[0..1]",
		"[fault]", "[names.safmod]\nstopped = 2\n[fault]")).Project.Names
	if got := fmt.Sprint(names["lidar"], names["safmod"]); got != "map[0:person 1:clear] map[0:normal 1:slow 2:stopped]" {
		t.Errorf("got %s", got)
	}
}

func TestEveryGeneratedCommandIsTraced(t *testing.T) {
	files := shuttle(t)
	e := expand(t, files)
	if len(e.Warnings) > 0 || !reflect.DeepEqual(e.Project, expand(t, files).Project) {
		t.Errorf("the example has warnings, or expands in two ways: %v", e.Warnings)
	}
	for _, command := range worldOf(t, e).Modules[0].Commands {
		link, traced := e.At(command.Span.Start.Line)
		switch source := e.Source(command.Span); {
		case !traced && !strings.HasPrefix(textAt(files, source), "["+command.Action.Name+"]"):
			t.Errorf("%s leads to %s in the template", command.Action.Name, source)
		case traced && link.Action != command.Action.Name:
			t.Errorf("%s has the link %+v", command.Action.Name, link)
		case link.Mode != "" && !strings.HasPrefix(textAt(files, link.Span), "mode "+link.Mode):
			t.Errorf("%+v does not lead to its mode", link)
		case link.Action == "s_LNKpark" && (link.Factor != "LNK" || link.Mode != "pullOver" || link.Step != mitigationStep):
			t.Errorf("got %+v", link)
		}
	}
}

func TestMistakesLeadToTheUsersText(t *testing.T) {
	for _, c := range []struct{ old, replacement, at, message string }{
		{`guard "crossing"`, `guard "leg>0 & crosing"`, "crosing", "crossing"},
		{`guard "crossing"`, `guard "crossing &"`, `&`, "expected"},
		{`guard "crossing"`, `guard "true; formula x = 1"`, ";", ""},
		{`guard "lidar=person"`, `guard "lidar+person"`, "", "bool"},
		{`"(chime'=1)"`, `"(chim'=1)"`, `"(chim`, `"chime"`},
		{`"(chime'=1)"`, `"chime=1"`, `"chime=1"`, "not an update"},
		{`"(chime'=1)"`, `"(chime'=lowd)"`, "lowd", "lowd"},
		{"safmod=crawl)", "safmod=crawll)", "crawll", `"crawl"`},
		{"safmod=crawl)", "speed=3)", "speed", "cannot have the target"},
		{"(.seePerson)", "(.seePerson, .seePoorFix)", "seePoorFix", "more than one detection"},
		{"sev=10", "sev=10 alleviatedBy (.brake)", "alleviatedBy", "already mitigates"},
		{"sev=10", "sev=10 final", "final", "cannot be mitigated"},
		{"successor hold;", "successor hold; initialState (PDE:a);", "PDE", "no factor"},
		{"successor hold;", "successor hold; initialState (PED:on);", "PED:on", "needs a phase"},
		{"v_drive:", "v_driv:", "v_driv", `"v_drive"`},
		{"Weights mitFact", "Weights mitFacts", "normal", `"mitFact"`},
		{"{ up, down }", "{ up, down, slow }", "slow", "already used"},
		{"|lidar|", "|lidr|", "lidr", `"lidar"`},
		{`|chime|beacon";`, `|chime|beacon"; mole type AGENT actVar=motion;`, "mole", "both keep"},
		{`ctrVars="motion|safmod|chime|beacon"`, `ctrVars="motion|safmod|chime"`, "motion", "sets beacon"},
		{`monVars="`, `monVars="PEDp|`, "PEDp", "both monitored and a risk factor"},
		{`ctrVars="`, `ctrVars="PEDp|`, "PEDp", "both controlled and a risk factor"},
		{"[fault]", "[interface]\nfactors = ['PEDp', 'LOCp', 'LNKp']\n[fault]", "", "sets BATp"},
		{"prob=0.01", "Prob=0.01", "Prob", `"prob"`},
		{"sev=10", "sevv=10", "sevv", `"sev"`},
		{"OK_vehicle & moving", "OK_vehicle & movng", "movng", "moving"},
		{"[0..LEGS] init 0;", "[0..LEGS] init 0", "", ";"},
		{"YAP#REWARDS", "YAP#REWARD", "//<%", `"REWARDS"`},
		{"YAP#MAINMODULEHOOK", "YAP#MODULEHOOK(drive)", "strictController", "concurrent design"},
		{"YAP#REWARDS", "YAP#MODULEHOOK(drive)", "//<%", "turn-based design"},
		{"YAP#REWARDS", "YAP#MODULEHOOK", "//<%", "names no actor"},
		{"//<%YAP#CONTROLLER%>", "// //<%YAP#CONTROLLER%>", "route.prism", "no hook YAP#CONTROLLER"},
		{"const int LEGS = 4;", "evolve distribution LEGS [3];", "evolve", "cannot evolve"},
		{"[fault]", "constants = { dpPEDmit = 3 }\n[fault]", "3", "brake, creep, easeOff"},
	} {
		files := shuttle(t, c.old, c.replacement)
		_, err := Expand(must(project.FromFiles(files))(t))
		if !slices.ContainsFunc(diag.From(err), func(problem diag.Diagnostic) bool {
			_, isUsers := files[problem.Span.File]
			return isUsers && problem.Severity == diag.Error && strings.HasPrefix(textAt(files, problem.Span), c.at) && strings.Contains(problem.Error(), c.message)
		}) {
			t.Errorf("with %s: got %v\nwant %q at %q", c.replacement, err, c.message, c.at)
		}
	}
}

func TestLaterErrorsAreExplained(t *testing.T) {
	files := shuttle(t, `"(chime'=1)"`, `"(chime'=7)"`)
	e := expand(t, files)
	design := map[string]string{"dpPEDmit": "1", "dpLOCmit": "0", "dpLNKmit": "0"}
	model, err := prism.Resolve(worldOf(t, e), design)
	if err == nil {
		_, err = markov.Build(t.Context(), model, markov.Options{})
	}
	if problems := diag.From(e.Explain(err)); len(problems) == 0 || !strings.HasPrefix(textAt(files, problems[0].Span), "mode creep") {
		t.Errorf("got %v", problems)
	}
}

func TestYapsSurprisesAreWarnedOf(t *testing.T) {
	for replacement, message := range map[string]string{
		"sev=10 ":                         "goOnAlone has no event",
		"sev=10 mitPreventsMit (LOC)":     "no command of the controller reads",
		"sev=10 excludes (LOC)":           "may lock up",
		"sev=10 requiresNot (LOC)":        "Yap 0.7.1 does not",
		"sev=10 direct":                   "has no resumption",
		"sev=10 offRepair":                "adds nothing",
		"sev=10 alleviatedBy (.pullOver)": "no command carries out pullOver",
		"sev=10; } Activity { initialState (PED:a); } FactorModel { PED": "every factor starts inactive",
		`sev=10; NEW guard "leg=1"`:                                      "NEW has no mitigation",
	} {
		if got := expand(t, shuttle(t, strictLine, "", "finishHandling = true;", "", "sev=10", replacement)).Warnings; !strings.Contains(got.Error(), message) {
			t.Errorf("with %s: got %v, want %q", replacement, got, message)
		}
	}
}

// In the shuttle, PED can begin while LOC is being mitigated.
func TestStrictDependenciesMeanWhatTheySay(t *testing.T) {
	const ofPED, ofLOC = "sev=10", "sev=6"
	for _, c := range []struct {
		factor, dependency, state string
		reached                   bool
	}{
		{ofPED, "", "PEDp=act & LOCp=mit2", true},
		{ofPED, "requires (LOC)", "PEDp=act & LOCp=inact", false},
		{ofPED, "requires (LOC)", "PEDp=act", true},
		{ofPED, "requiresOcc (LOC)", "PEDp=act & LOCp=inact", false},
		{ofPED, "requiresMit (LOC)", "PEDp=act & LOCp!=mit & LOCp!=res", false},
		{ofPED, "requiresNot (LOC)", "PEDp=act & LOCp=mit2", false},
		{ofPED, "requiresNOf (1|LOC,LNK)", "PEDp=act & LOCp=inact & LNKp=inact", false},
		{ofPED, "requiresNOf (0|LOC,LNK|0)", "PEDp=act & LNKp=mit2", false},
		{ofPED, "causes (LOC)", "LOCp=act & fix=sharp", true},
		{ofLOC, "prevents (PED)", "PEDp=act & LOCp=mit2", false},
		{ofLOC, "prevents (PED) permits (PED)", "PEDp=act & LOCp=mit2", true},
		{ofLOC, "excludes (*)", "PEDp=act & LOCp=mit2", false},
		{ofLOC, "preventsMit (PED)", "PEDp=mit1 & LOCp=mit2", false},
		{ofLOC, "mitPreventsMit (PED)", "PEDp=mit1 & LOCp=mit2", false},
	} {
		e := expand(t, shuttle(t, c.factor, c.factor+" "+c.dependency))
		if got := measure(t, e, build(t, worldOf(t, e), firstDesign), "Pmax=? [ F "+c.state+" ]").Number; got > 0 != c.reached {
			t.Errorf("with %s, %s has the probability %v", c.dependency, c.state, got)
		}
	}
}

func TestStrictControllerHasOneStepAndKeepsEachMitigation(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	kinds := []string{"requires", "requiresOcc", "requiresNot", "requiresMit", "prevents", "excludes", "preventsMit", "mitPreventsMit"}
	for range 12 {
		pick := func() string { return kinds[random.IntN(len(kinds))] }
		replacements := []string{"sev=10", "sev=10 " + pick() + " (LOC)", "sev=4", "sev=4 " + pick() + " (PED)", "sev=3", fmt.Sprint("sev=", random.IntN(20))}
		e := expand(t, shuttle(t, replacements...))
		all := designs(e.Project.Design)
		model := build(t, worldOf(t, e), all[random.IntN(len(all))])
		turn, _ := model.Source.VariableIndex("turn")
		for state := range model.NumStates() {
			if model.Value(state, turn) == 0 && model.ChoiceStart[state+1]-model.ChoiceStart[state] != 1 {
				t.Fatalf("%v: the controller has a choice in %s", replacements, model.FormatState(state))
			}
		}
		for _, never := range []string{`"deadlock" & !"FINAL"`, "PEDp=mit2 & dpPEDmit=PEDbrake & safmod!=stopped", "LNKp=mit2 & dpLNKmit=LNKpullOver & motion!=hold & !CYCLEEND"} {
			if got := measure(t, e, model, "Pmax=? [ F "+never+" ]").Number; got != 0 {
				t.Errorf("%v: %s has the probability %v", replacements, never, got)
			}
		}
	}
}

func TestStandardConstraintsCatchALivelock(t *testing.T) {
	for guard, want := range map[string]bool{"lidar=person & motion!=off": true, "lidar=person & safmod=normal": false} {
		files := shuttle(t, `"lidar=person"`, `"`+guard+`"`)
		files[project.FileName], _, _ = strings.Cut(files[project.FileName], "[[constraint]]")
		e := expand(t, files)
		if got := measure(t, e, build(t, worldOf(t, e), firstDesign), e.Project.Constraints[1].Property).Bool; got != want {
			t.Errorf("with the detection %s: got %v, want %v", guard, got, want)
		}
	}
}

func TestASharedModeIsChargedOnceAStep(t *testing.T) {
	disruption := func(replacements ...string) float64 {
		e := expand(t, shuttle(t, replacements...))
		return measure(t, e, build(t, worldOf(t, e), firstDesign), `R{"disruption"}=? [ F "FINAL" ]`).Number
	}
	// BAT stops the shuttle at the cost of PED's brake, by a mode of its own and by that one.
	own := disruption("(.saveEnergy)", "(.halt)", "  // Battery", "mode halt target (safmod=stopped) disruption=6;")
	if shared := disruption("(.saveEnergy)", "(.brake)"); math.Abs(shared-own) > 1e-6 {
		t.Errorf("got %v, want %v", shared, own)
	}
}

func TestComparisonSeesAChangedCost(t *testing.T) {
	model := func(replacements ...string) *markov.Model {
		return build(t, worldOf(t, expand(t, shuttle(t, replacements...))), firstDesign)
	}
	if difference(t, model(), model("disruption=6", "disruption=7")) == "" {
		t.Error("another cost makes no difference")
	}
	optionalHooks := []string{"//<%YAP#EVOLVABLES%>", "", "//<%YAP#PREDICATES%>", "", "//<%YAP#REWARDS%>", "", "\nmdp\n", "\n", "(chime'=0)", "(chime'=false)"}
	if differs := difference(t, model(), model(optionalHooks...)); differs != "" {
		t.Errorf("without the optional hooks: %s", differs)
	}
}

func FuzzExpand(f *testing.F) {
	files := shuttle(f)
	f.Add(files["hazards.yap"], files["vehicle.yap"], files["route.prism"])
	f.Fuzz(func(t *testing.T, hazards, vehicle, template string) {
		changed := maps.Clone(files)
		changed["hazards.yap"], changed["vehicle.yap"], changed["route.prism"] = hazards, vehicle, template
		if _, err := Expand(must(project.FromFiles(changed))(t)); err != nil && diag.From(err) == nil {
			t.Errorf("an error without a place: %v", err)
		}
	})
}
