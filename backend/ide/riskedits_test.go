package ide

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/risk/editor"
)

// shuttleProject is a copy of the example that a test edits through the forms' calls.
type shuttleProject struct {
	*testing.T
	s  *Service
	id int64
}

func openShuttle(t *testing.T) shuttleProject {
	s := newService(t)
	return shuttleProject{t, s, must(s.OpenProject(t.Context(), OpenRequest{"example:shuttle"})).ID}
}

func (p shuttleProject) head() int64 { return must(p.s.store.Project(p.id)).Head }

func (p shuttleProject) set(value any, path ...string) {
	must(p.s.EditForm(p.Context(), FormRequest{Project: p.id, Base: p.head(), Changes: []FormChange{{path, value}}}))
}

func (p shuttleProject) edit(edit editor.Edit) error {
	_, err := p.s.EditHazards(p.Context(), HazardRequest{p.id, p.head(), edit})
	return err
}

func (p shuttleProject) mitigation(action editor.Action, name string) error {
	return p.edit(editor.Edit{Option: &editor.OptionEdit{Action: action, Factor: "PED", Fields: editor.ModeFields{Name: name, SafetyMode: "slow"}}})
}

// expanded fails the test if the project has an error.
func (p shuttleProject) expanded() *project.Project {
	p.Helper()
	files := must(p.s.store.Files(p.head()))
	if problems := problemsOf(p.Context(), files, nil); problems.HasErrors() {
		p.Fatalf("%v\n%s", problems, files[project.FileName])
	}
	return expanded(files)
}

func (p shuttleProject) triedForPedestrians() []string {
	design := p.expanded().Design
	return design[slices.IndexFunc(design, func(parameter project.Parameter) bool { return parameter.Name == "dpPEDmit" })].Labels
}

func (p shuttleProject) check(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func TestAFixedOptionFollowsItsName(t *testing.T) {
	p := openShuttle(t)
	options := p.triedForPedestrians()
	p.check(p.mitigation(editor.Add, "swerve"))
	p.set(1, "constants", "dpPEDmit")
	if err := p.mitigation(editor.Remove, options[1]); err == nil || !strings.Contains(err.Error(), "takes only "+options[1]) {
		t.Errorf("removing the fixed option gave %v", err)
	}
	p.check(p.mitigation(editor.Remove, options[0]))
	form := must(p.s.Form(t.Context(), ProjectRequest{p.id}))
	shown := form.Constants[slices.IndexFunc(form.Constants, func(c OpenConstant) bool { return c.Name == "dpPEDmit" })]
	if fixed := p.expanded().Constants["dpPEDmit"]; fixed != "0" || shown.Choices[0] != options[1] || shown.Values[0] != "0" {
		t.Errorf("it is fixed to %s, and shown as %+v", fixed, shown)
	}
	must(p.s.Evaluate(t.Context(), EvaluateRequest{Project: p.id, Property: `Pmax=? [ F<=1 "MISHAP" ]`}))
	for _, name := range append(options[2:], "swerve") {
		p.check(p.mitigation(editor.Remove, name))
	}
	if _, left := p.expanded().Constants["dpPEDmit"]; left {
		t.Error("the choice outlived its decision point")
	}
}

func TestAListedDesignTakesInANewOption(t *testing.T) {
	p := openShuttle(t)
	options := p.triedForPedestrians()
	p.set(map[string]any{"from": 0, "to": 1}, "design", "dpPEDmit")
	p.check(p.mitigation(editor.Add, "swerve"))
	p.check(p.mitigation(editor.Remove, options[0]))
	if tried := p.triedForPedestrians(); !slices.Equal(tried, []string{options[1], "swerve"}) {
		t.Errorf("tried are %v", tried)
	}
}

func TestAnEditOfTheTextDoesNotRenumberAChoice(t *testing.T) {
	p := openShuttle(t)
	options := p.triedForPedestrians()
	p.set([]any{1}, "design", "dpPEDmit")
	// On the way the text cannot be read.
	replaceIn(t, p.s, p.id, "hazards.yap", "(."+options[0]+", ."+options[1], "(, ."+options[1])
	replaceIn(t, p.s, p.id, "hazards.yap", "(, ."+options[1], "(."+options[1]+", ."+options[0])
	if tried := p.triedForPedestrians(); !slices.Equal(tried, options[1:2]) {
		t.Errorf("tried are %v", tried)
	}
}

func TestAPinnedOptionIsNotRenumbered(t *testing.T) {
	p := openShuttle(t)
	options := p.triedForPedestrians()
	must(p.s.SetOptions(t.Context(), OptionsRequest{p.id, pipeline.Options{Constants: map[string]string{"dpPEDmit": "1"}}}))
	p.check(p.mitigation(editor.Add, "swerve"))
	if err := p.mitigation(editor.Remove, options[0]); err == nil || !strings.Contains(err.Error(), "pinned") {
		t.Errorf("got %v", err)
	}
}

func TestANewHazardCountsByItsSeverity(t *testing.T) {
	p := openShuttle(t)
	sum := withDefaults(must(p.s.store.Files(p.head()))).Objectives[0].Property
	p.set(sum, "objective", "0", "minimise")
	p.set(`R{"risk_PED"}=? [ C<=9 ]`, "objective", "1", "minimise")
	p.set(anyList(p.expanded().Interface.Factors), "interface", "factors")
	risk := func(action editor.Action, severity string) float64 {
		fields := editor.FactorFields{Name: "ICE", Severity: severity, Guard: "crossing", Scales: map[string]string{"normal": "1"}}
		p.check(p.edit(editor.Edit{Factor: &editor.FactorEdit{Action: action, File: "hazards.yap", Fields: fields}}))
		return numberOf(must(p.s.Evaluate(t.Context(), EvaluateRequest{Project: p.id, Property: `R{"risk_ICE"}max=? [ C<=20 ]`})))
	}
	if mild, grave := risk(editor.Add, "1"), risk(editor.Change, "8"); mild <= 0 || grave < 7.99*mild || grave > 8.01*mild {
		t.Errorf("the risk is %v with severity 1, and %v with 8", mild, grave)
	}
	if now := p.expanded(); !strings.Contains(now.Objectives[0].Property, "risk_ICE") || !slices.Contains(now.Interface.Factors, "ICEp") {
		t.Errorf("the objective is %s, and the factors are %v", now.Objectives[0].Property, now.Interface.Factors)
	}
	p.set(nil, "objective", "0")
	if left := must(p.s.Hazards(t.Context(), ProjectRequest{p.id})).Uncounted; !slices.Contains(left, "ICE") || slices.Contains(left, "PED") {
		t.Errorf("not counted are %v", left)
	}
}

func numberOf(evaluation Evaluation) float64 {
	return must(strconv.ParseFloat(evaluation.Value.String(), 64))
}

func TestRemovingAHazardLeavesNoErrorBehind(t *testing.T) {
	p := openShuttle(t)
	p.set([]any{"LNKp", "LOCp"}, "constraint", "0", "factors")
	p.set([]any{"LNKp"}, "constraint", "1", "factors")
	p.set(1, "constants", "dpLNKmit")
	p.check(p.edit(editor.Edit{Factor: &editor.FactorEdit{Action: editor.Remove, Fields: editor.FactorFields{Name: "LNK"}}}))
	if constraints := p.expanded().Constraints; !slices.Equal(constraints[0].Factors, []string{"LOCp"}) || constraints[1].Factors != nil {
		t.Errorf("got %+v", constraints)
	}
}

func TestAProjectCanGoWithoutTheDefaults(t *testing.T) {
	p := openShuttle(t)
	p.set(nil, "constraint")
	keys := pipeline.Keys(must(project.FromFiles(must(p.s.store.Files(p.head())))), pipeline.Options{})
	if len(p.expanded().Constraints) == 0 {
		t.Fatal("there are no defaults")
	}
	p.set(false, "default_constraints")
	without := pipeline.Keys(must(project.FromFiles(must(p.s.store.Files(p.head())))), pipeline.Options{})
	if len(p.expanded().Constraints)+len(must(p.s.Form(t.Context(), ProjectRequest{p.id})).Constraints) > 0 || without[pipeline.StagePolicies] == keys[pipeline.StagePolicies] {
		t.Error("the defaults came back, or their going outdates nothing")
	}
}

func TestARenamedFileIsFollowed(t *testing.T) {
	p := openShuttle(t)
	for _, old := range []string{"cruise.yap", "vehicle.yap", "route.prism"} {
		must(p.s.RenameFile(t.Context(), RenameFileRequest{p.id, p.head(), old, "new-" + old}))
	}
	if now := p.expanded(); now.Risk != "new-cruise.yap" || now.Template != "new-route.prism" {
		t.Errorf("it starts at %s with %s", now.Risk, now.Template)
	}
	if _, err := p.s.RenameFile(t.Context(), RenameFileRequest{p.id, p.head(), "hold.yap", "off.yap"}); err == nil {
		t.Error("a file was overwritten")
	}
}
