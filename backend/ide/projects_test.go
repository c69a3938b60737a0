package ide

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"surety/backend/diag"
	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/store"
)

func TestUploadsGetAProjectFile(t *testing.T) {
	s := newService(t)
	for names, want := range map[string]string{
		"cell.nm cell.pctl": `world = "cell.nm"` + "\n" + `properties = "cell.pctl"`,
		"cell.yap cell.pm":  `risk = "cell.yap"` + "\n" + `template = "cell.pm"`,
		"reference.json":    `machine = "reference.json"`,
		"a.prism b.prism":   "of the same kind",
		"a.props":           "choose the model too",
		"a.dot b.prism":     "choose it alone",
		"../a.prism":        "cannot be the name",
	} {
		request := CreateRequest{Name: "New"}
		for name := range strings.FieldsSeq(names) {
			request.Files = append(request.Files, Upload{name, []byte("text")})
		}
		created, err := s.CreateProject(t.Context(), request)
		got := textOf(err)
		if err == nil {
			got = must(s.store.Files(created.Head))[project.FileName]
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s gave %q", names, got)
		}
	}
}

func TestExportStaysInItsFolderAndAsksBeforeOverwriting(t *testing.T) {
	s := newService(t)
	root := writeFiles(t, map[string]string{"door.csv": ";push\nshut;shut/no\n", "cell/surety.toml": "machine = '../door.csv' # shared\n"})
	id := must(s.OpenProject(t.Context(), OpenRequest{filepath.Join(root, "cell")})).ID
	target := writeFiles(t, map[string]string{project.FileName: "somebody's work"})
	request := WriteRequest{Project: id, Folder: target}
	if request.Replace = must(s.WriteProject(t.Context(), request)); !slices.Equal(request.Replace, []string{project.FileName}) || len(must(os.ReadDir(target))) != 1 {
		t.Fatalf("%v is in the way, and the folder holds %v", request.Replace, must(os.ReadDir(target)))
	}
	must(s.WriteProject(t.Context(), request))
	exported := must(project.Load(target))
	if exported.Machine != "outside/door.csv" || !strings.Contains(exported.Files[project.FileName], "# shared") {
		t.Errorf("got %q", exported.Files)
	}
	packed := must(s.ZipProject(t.Context(), ProjectRequest{id})).Data
	if text := must(fs.ReadFile(must(zip.NewReader(bytes.NewReader(packed), int64(len(packed)))), exported.Machine)); string(text) != exported.Files[exported.Machine] {
		t.Errorf("the zip holds %q", text)
	}
}

func TestSaveRefusesWhatWouldBreakTheProject(t *testing.T) {
	s := newService(t)
	id, other := fromTemplate(t, s), fromTemplate(t, s)
	head := statusOf(t, s, id).Project.Head
	for name, edit := range map[string]store.Edit{
		"no project file":            {Base: head, Remove: []string{project.FileName}},
		"a name outside":             {Base: head, Write: map[string]string{"../x": ""}},
		"another project's revision": {Base: statusOf(t, s, other).Project.Head, Write: map[string]string{"x": ""}},
	} {
		if _, err := s.Save(t.Context(), SaveRequest{id, edit}); err == nil {
			t.Errorf("%s was saved", name)
		}
	}
}

func TestTheFormsOutliveMistakesInTheProjectFile(t *testing.T) {
	s := newService(t)
	id := fromTemplate(t, s)
	replaceIn(t, s, id, project.FileName, `["hand", "press"]`, `["hnad", 7, "crush"]`)
	replaceIn(t, s, id, "world.prism", "label", "module twin = operator [hand=foot, injured=hurt, work=rest] endmodule\nlabel")
	form := must(s.Form(t.Context(), ProjectRequest{id}))
	for _, want := range []ModelVariable{{"press", "supervisor", "running..stopped", "", "how fast the press may move"}, {"foot", "twin", "bool", "", ""}, {Name: "hnad"}} {
		if !slices.ContainsFunc(form.Variables, func(v ModelVariable) bool { v.About = ""; return v == want }) {
			t.Errorf("%v is not among %v", want, form.Variables)
		}
	}
	if !slices.Contains(form.Actions, "rest") || !strings.Contains(form.Constants[0].About, "0 stops the press") || !slices.Equal(form.Constants[0].Values, []string{"0", "1"}) || form.Objectives[1].Key != "maximise" {
		t.Errorf("got %+v", form)
	}
	mend := FormRequest{Project: id, Base: form.Revision, Changes: []FormChange{{[]string{"interface", "monitored"}, []any{"hand"}}}}
	must(s.EditForm(t.Context(), mend))
	if problems := statusOf(t, s, id).Problems; problems != nil {
		t.Error(problems)
	}
	mend.Changes[0].Value = []any{"press"}
	if _, err := s.EditForm(t.Context(), mend); err == nil {
		t.Error("an edit of an old form overwrote a newer one")
	}
}

func TestAnalyseFindsProblemsAcrossFiles(t *testing.T) {
	s := newService(t)
	id := fromTemplate(t, s)
	if analysis := must(s.Analyse(t.Context(), ProjectRequest{id})); len(analysis.Problems) > 0 || len(analysis.Outlines["world.prism"]) == 0 {
		t.Errorf("the template has the problems %v, or no outline", analysis.Problems)
	}
	replaceIn(t, s, id, "world.prism", `label "injury"`, `label "harm"`)
	problems := must(s.Analyse(t.Context(), ProjectRequest{id})).Problems
	if len(problems) == 0 || problems[0].Span.File != project.FileName || !strings.Contains(problems[0].Message, "injury") {
		t.Errorf("got %v", problems)
	}
}

func TestTheConsoleAgreesWithAHandCalculation(t *testing.T) {
	s := newService(t)
	id := fromTemplate(t, s)
	run := runUntil(t, s, id, pipeline.StageReference).Run.ID
	// The hand comes, the supervisor answers, and a slow press hurts: 0.1 · 0.005.
	const property = `P=? [ F<=3 "injury" ]`
	for request, want := range map[EvaluateRequest]string{
		{id, 0, property, "reaction=1"}: "0.0005",
		{id, 0, property, ""}:           "0",
		{id, run, property, ""}:         "0",
	} {
		if got := must(s.Evaluate(t.Context(), request)).Value.String(); got != want {
			t.Errorf("%v gave %s, want %s", request, got, want)
		}
	}
	if _, err := s.Evaluate(t.Context(), EvaluateRequest{id, 0, property, "recation=1"}); diag.From(err) == nil {
		t.Errorf("a misspelt constant gave %v", err)
	}
}

func TestAFolderThatCannotBeMadeIsExplained(t *testing.T) {
	s := newService(t)
	folder := filepath.Join(writeFiles(t, map[string]string{"file": ""}), "file", "inside")
	if _, err := s.WriteProject(t.Context(), WriteRequest{Project: fromTemplate(t, s), Folder: folder}); err == nil || !strings.HasSuffix(err.Error(), "file is a file and not a folder") {
		t.Errorf("got %v", err)
	}
}

func TestProblemsAreSortedByTheirKeys(t *testing.T) {
	s := newService(t)
	id := fromTemplate(t, s)
	replaceIn(t, s, id, project.FileName, `P<0.1 [ F<=100 "injury" ]`, `P<0.1 [ F<=100 "harm" ]`)
	if byKey := must(s.Analyse(t.Context(), ProjectRequest{id})).ProblemsByKey; len(byKey) != 1 || len(byKey["constraint.0.property"]) != 1 {
		t.Errorf("got %v", byKey)
	}
	replaceIn(t, s, id, project.FileName, "[design]", "[supervisor]\ncycle_ms = 0\n[[rule]]\nid = 'R'\nwhen = ''\n[design]")
	byKey := must(s.Analyse(t.Context(), ProjectRequest{id})).ProblemsByKey
	if keys := slices.Sorted(maps.Keys(byKey)); !slices.Equal(keys, []string{"rule.0", "rule.0.when", "supervisor.cycle_ms"}) {
		t.Errorf("got %v", byKey)
	}
}

func TestAFormListsTheValuesOfARange(t *testing.T) {
	s := newService(t)
	id := fromTemplate(t, s)
	replaceIn(t, s, id, project.FileName, "[0, 1]", "{ from = 0, to = 3 }")
	if values := must(s.Form(t.Context(), ProjectRequest{id})).Constants[0].RangeValues; !slices.Equal(values, []string{"0", "1", "2", "3"}) {
		t.Errorf("got %v", values)
	}
}
