package risk

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"surety/backend/project"
)

// press is a project for the concurrent design: a press, and a worker who may reach into it.
func press(replacements ...string) project.Files {
	files := project.Files{
		project.FileName: "name = \"press\"\nrisk = \"off.yap\"\ntemplate = \"press.prism\"\n",
		"off.yap": `Activity { successor work; }
Application {
  guardian type CONTROLLER horn="bool init false";
  ram type AGENT validActs="work|off";
  worker type HUMAN_OPERATOR;
  hFINAL_CUSTOM = "strokes=1";
}
Distances act { off: 0; work: 1 0; }
Distances safmod { normal: 0; slow: -1 0; stopped: -2 -1 0; }`,
		"work.yap": `FactorModel {
  HAND guard "inside" detectedBy (.curtain) mitigatedBy (.halt, .creep) resumedBy (.restart) mis="stroke" prob=0.25 sev=4;
}
Application {
  mode curtain guard "inside";
  mode halt event stop update "(horn'=true)" target (act=off, safmod=stopped) disruption=6;
  mode creep target (safmod=slow);
  mode restart event go guard "!inside" update "(horn'=false)" target (act=work, safmod=normal);
}`,
		"press.prism": `mdp
//<%YAP#TYPES%>
//<%YAP#LABELS%>
module ram
  strokes : [0..1];
  //<%YAP#MODULEHOOK(ram)%>
  [start] !CYCLEEND & ract=off & safmod=normal -> (ract'=work);
  [stroke] !CYCLEEND & ract=work & safmod!=stopped & strokes=0 -> (strokes'=1);
endmodule
module worker
  inside : bool;
  //<%YAP#MODULEHOOK(worker)%>
  [reach] !CYCLEEND -> (inside'=!inside);
endmodule
//<%YAP#CONTROLLER%>
`}
	for name, text := range files {
		files[name] = strings.NewReplacer(replacements...).Replace(text)
	}
	return files
}

func TestConcurrentControllerIsAModuleThatTheAgentsFollow(t *testing.T) {
	e := expand(t, press())
	model := build(t, worldOf(t, e), nil)
	for property, want := range map[string]float64{
		`Pmax=? [ F "MISHAP" ]`: 0.25,
		`Pmax=? [ F HANDp=act & horn & ract=off & safmod=stopped ]`:                          1,
		`Pmax=? [ F HANDp=act & safmod=slow ]`:                                               1,
		`Pmax=? [ F HANDp=res & ract=off & Pmax>0 [ X HANDp=inact & ract=work & !horn ] ]`:   1,
		`Pmax=? [ F HANDp=act & safmod=stopped & Pmax>0 [ X HANDp=act & safmod!=stopped ] ]`: 0,
		`R{"disruption"}max=? [ C<=5 ]`:                                                      6,
	} {
		if got := measure(t, e, model, property).Number; math.Abs(got-want) > 1e-6 {
			t.Errorf("%s is %v, want %v", property, got, want)
		}
	}
	p := e.Project
	if got := fmt.Sprint(p.Interface.Monitored, p.Interface.Controlled, p.Design, len(p.Constraints)); got != "[ract inside safmod horn] [ract safmod horn] [] 1" {
		t.Errorf("the project has %s", got)
	}
	if !strings.Contains(p.Files[WorldFile], `label "FINAL"`) || !strings.Contains(e.Warnings.Error(), "nothing makes the controller move before the plant") {
		t.Errorf("the model lacks its labels, or the warnings are %v", e.Warnings)
	}
}

func TestConcurrentMistakes(t *testing.T) {
	for _, c := range []struct{ old, replacement, message string }{
		{"MODULEHOOK(ram)", "MODULEHOOK(rams)", `press.prism:6:3: the risk model has no actor "rams"`},
		{"//<%YAP#MODULEHOOK(worker)%>", "", "no module hook for worker"},
		{"MODULEHOOK(worker)", "MODULEHOOK(ram)", "already on line 6"},
		{"bool init false", "bool; endmodule module evil x : bool", "declares a variable"},
		{"bool init false", "[0..many]", `off.yap:3:28: `},
		{`mis="stroke"`, `mis="strike"`, `did you mean "stroke"`},
	} {
		if _, err := Expand(must(project.FromFiles(press(c.old, c.replacement)))(t)); err == nil || !strings.Contains(err.Error(), c.message) {
			t.Errorf("with %s: got %v, want %s", c.replacement, err, c.message)
		}
	}
}
