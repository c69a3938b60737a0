package ide

import (
	"maps"
	"testing"

	"surety/backend/pipeline"
	"surety/backend/prism"
)

func TestAMeaningIsTheCommentAfterOneDeclaration(t *testing.T) {
	const text = "mdp\nglobal g : bool; // shared\r\nmodule m\n// Sensors\na : bool;\nb : [0..2]\n init 1; // a zone\nc : bool; d : bool; // which one?\ne : bool; //\nendmodule\n"
	got := meaningsOf(nil, must(prism.ParseModel("m.prism", text)), text)
	if want := map[string]string{"g": "shared", "b": "a zone"}; !maps.Equal(got, want) {
		t.Errorf("the meanings are %q, want %q", got, want)
	}
}

func TestMeaningsAreThoseOfTheRun(t *testing.T) {
	s := newService(t)
	project := must(s.OpenProject(t.Context(), OpenRequest{Source: "example:shuttle"})).ID
	run := RunRequest{runUntil(t, s, project, pipeline.StageModel).Run.ID}
	replaceIn(t, s, project, "hazards.yap", "A pedestrian", "A cyclist")
	if got := must(s.Meanings(t.Context(), run))["PEDp"]; got != "A pedestrian is on the road ahead" {
		t.Errorf("PEDp means %q", got)
	}
}
