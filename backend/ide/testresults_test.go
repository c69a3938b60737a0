package ide

import (
	"strings"
	"testing"

	"surety/backend/browse"
	"surety/backend/pipeline"
	"surety/backend/store"
)

func TestTheEstimateBoundsTheSuiteThatARunMakes(t *testing.T) {
	s := newService(t)
	project := fromTemplate(t, s)
	reference := runUntil(t, s, project, pipeline.StageReference).Run.ID
	for extra, method := range []string{"w", "h", "spyh"} {
		estimate := must(s.EstimateSuite(t.Context(), EstimateRequest{Run: reference, Method: method, Extra: extra}))
		must(s.SetOptions(t.Context(), OptionsRequest{project, pipeline.Options{Method: method, Extra: &extra}}))
		made := runUntil(t, s, project, pipeline.StageSuite).Run.Result.Suite
		if estimate.MaxStates != made.MaxStates || int(estimate.Tests) < made.MethodTests || int(estimate.Tests) > 2*made.MethodTests {
			t.Errorf("%s: estimated %+v, made %+v", method, estimate, made)
		}
	}
	if huge := must(s.EstimateSuite(t.Context(), EstimateRequest{Run: reference, Extra: 40})); huge.Symbols <= huge.Limit {
		t.Errorf("forty extra states fit: %+v", huge)
	}
}

func TestAgreementCanBeWithdrawn(t *testing.T) {
	s := newService(t)
	project := ProjectRequest{fromTemplate(t, s)}
	replaceIn(t, s, project.Project, "surety.toml", "[design]", "[[implementation]]\nname = 'mine'\ncommand = 'true'\n[design]")
	if err := s.store.SetSetting(project.Project, agreedSetting, []string{"true"}); err != nil {
		t.Fatal(err)
	}
	agreed := func() bool { return must(s.TestSetup(t.Context(), project)).Implementations[0].Agreed }
	if !agreed() {
		t.Error("the agreement is not shown")
	}
	must(s.WithdrawAgreement(t.Context(), project))
	if started := must(s.StartRun(t.Context(), StartRequest{Project: project.Project})); agreed() || started.Run != 0 {
		t.Error("the command is still agreed to")
	}
}

func TestTheCodeOfARunFromElsewhereIsNeverRun(t *testing.T) {
	s := newService(t)
	project := fromTemplate(t, s)
	options := pipeline.Options{Targets: []string{"icarus"}, Until: pipeline.StageSuite}
	stored, files, err := s.head(project)
	if err != nil {
		t.Fatal(err)
	}
	for source, trusted := range map[store.Source]bool{store.CommandLine: true, "elsewhere": false} {
		recorder := must(s.store.StartRun(store.Revision{ID: stored.Head, Project: project}, source, options))
		must(pipeline.RunRecorded(t.Context(), pipeline.Job{Project: must(checked(stored, files)), Options: options, Dir: t.TempDir()}, recorder))
		request := TestRequest{recorder.ID, browse.Choice{Test: "t1", Target: "icarus"}}
		_, viewError := s.Waveform(t.Context(), request)
		saved, saveError := s.DownloadWaveform(t.Context(), request)
		if (viewError == nil) != trusted || (saveError == nil) != trusted || strings.Contains(string(saved.Data), "$var") != trusted {
			t.Errorf("from %s: %v, %v", source, viewError, saveError)
		}
	}
}
