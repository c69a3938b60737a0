package pipeline_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/evidence"
	"surety/backend/evidence/verify"
	"surety/backend/pipeline"
	"surety/backend/review"
)

var quick = pipeline.Options{NoMutation: true, NoHypothesis: true}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func verified(t *testing.T, archive []byte) *verify.Report {
	return must(verify.Pack(t.Context(), must(evidence.Open(bytes.NewReader(archive), int64(len(archive)))), verify.Options{}))
}

func TestAStageIsAddedThroughTheTableAlone(t *testing.T) {
	pipeline.AddCensus(t, "census.json")
	dir, p := t.TempDir(), pipeline.Gate(t)
	result := must(pipeline.Run(t.Context(), pipeline.Job{Project: p, Options: quick, Dir: dir}))
	if census := result.Stage(pipeline.Census); result.Verdict != artefact.Pass || census.State != pipeline.Passed {
		t.Fatalf("%s, with the stage %+v", result.Summary, census)
	}
	p.Description = "Another"
	for id, key := range result.KeysNow(p, quick) {
		if changed := key != result.Stage(id).Key; changed != (id == pipeline.Census) {
			t.Errorf("the key of %s has changed: %v", id, changed)
		}
	}
	exported := func() (*verify.Report, string) {
		var pack bytes.Buffer
		must(0, evidence.Write(t.Context(), &pack, evidence.Input{Run: os.DirFS(dir)}, nil))
		signed := must(must(review.Take(t.Context(), os.DirFS(dir))).Find(review.Subject{Kind: review.KindStage, ID: string(pipeline.Census)}))
		return verified(t, pack.Bytes()), signed.Digest
	}
	report, signed := exported()
	if report.Verdict != artefact.Pass || report.Concerns[len(report.Concerns)-1].ID != "few-states" {
		t.Errorf("the true pack: %+v", report)
	}
	must(0, os.WriteFile(filepath.Join(dir, "census.json"), []byte("99\n"), 0o600))
	if report, altered := exported(); report.Integrity != artefact.Fail || altered == signed {
		t.Errorf("an altered result of the stage goes unseen by the verifier or the review: %s", report.Summary)
	}
	if old := verified(t, must(os.ReadFile("../evidence/verify/testdata/edition-1/workcell.zip"))); old.Verdict != artefact.Pass {
		t.Errorf("a pack of edition 1: %s", old.Summary)
	}
}

func TestAStageWritesOnlyItsOwnFiles(t *testing.T) {
	for file, want := range map[string]string{pipeline.ReferenceFile: "may not rewrite reference.json", "other.json": "does not declare other.json"} {
		t.Run(file, func(t *testing.T) {
			pipeline.AddCensus(t, file)
			_, err := pipeline.TableOf(pipeline.ThisSurety().Edition).Derive(t.Context(), pipeline.Job{Project: pipeline.Gate(t), Dir: t.TempDir()})
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestTwoRunsCannotShareAFolder(t *testing.T) {
	job := pipeline.Job{Project: pipeline.Gate(t), Options: pipeline.Options{Until: pipeline.StagePolicies}, Dir: t.TempDir()}
	first := job
	first.Watch = func(pipeline.Event) {
		if _, err := pipeline.Run(t.Context(), job); !errors.Is(err, pipeline.ErrFolderInUse) {
			t.Errorf("a second run gives %v", err)
		}
		if err := pipeline.Clear(job.Dir); !errors.Is(err, pipeline.ErrFolderInUse) {
			t.Errorf("clearing gives %v", err)
		}
	}
	must(pipeline.Run(t.Context(), first))
	must(pipeline.Run(t.Context(), job))
	if hidden := must(filepath.Glob(filepath.Join(job.Dir, ".*"))); hidden != nil {
		t.Errorf("%v is left behind", hidden)
	}
}
