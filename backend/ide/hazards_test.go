package ide

import (
	"strings"
	"testing"

	"surety/backend/diag"
	"surety/backend/project"
	"surety/backend/risk/editor"
)

func TestAFormOnAnOldRevisionLosesNothing(t *testing.T) {
	s := newService(t)
	id := must(s.OpenProject(t.Context(), OpenRequest{Source: "example:shuttle"})).ID
	hazards := must(s.Hazards(t.Context(), ProjectRequest{id}))
	fields := hazards.Factors[0].Fields
	fields.Severity = "11"
	request := HazardRequest{Project: id, Base: hazards.Revision, Edit: editor.Edit{Factor: &editor.FactorEdit{Action: editor.Change, Fields: fields}}}
	replaceIn(t, s, id, "hazards.yap", "sev=3", "sev=2")
	if _, err := s.EditHazards(t.Context(), request); err == nil || !strings.Contains(err.Error(), "changed elsewhere") {
		t.Fatalf("got %v", err)
	}
	request.Base = must(s.Hazards(t.Context(), ProjectRequest{id})).Revision
	must(s.EditHazards(t.Context(), request))
	if got := must(s.Hazards(t.Context(), ProjectRequest{id})).Factors; got[0].Fields.Severity != "11" || got[3].Fields.Severity != "2" {
		t.Errorf("got %+v", got)
	}
}

func TestOwnPropertiesKnowTheStandardLabels(t *testing.T) {
	files := must(project.ReadFiles("example:shuttle"))
	files[project.FileName] = "properties = \"own.props\"\n" + files[project.FileName]
	files["own.props"] = "\"fine\": Pmax=? [ F \"MISHAP\" ];\n\"wrong\": Pmax=? [ F crossing & lost ];"
	d := openDocument(files, "own.props")
	if got := d.Diagnostics(); len(got) != 1 || got[0].Span.String() != "own.props:2:32" {
		t.Errorf("got the problems %v", got)
	}
	if got := d.Outline(); len(got) != 2 {
		t.Errorf("got the outline %v", got)
	}
	if got := d.Definition(diag.Pos{Line: 2, Column: 23}); got == nil || got.File != "route.prism" {
		t.Errorf("got the definition %v", got)
	}
}
