package selftest

import (
	"context"
	"testing"

	"surety/backend/artefact"
)

func TestEveryCheckDoesAsItMust(t *testing.T) {
	result, err := Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range result.Cases {
		if c.Verdict != artefact.Pass {
			t.Errorf("%+v", c)
		}
	}
}

func TestACheckThatCannotFailFailsTheSelfTest(t *testing.T) {
	lenient := func(context.Context) (artefact.Verdict, error) { return artefact.Pass, nil }
	result, err := judge(t.Context(), []trial{{SuiteAudit, "sound", false, lenient}, {SuiteAudit, "fault", true, lenient}})
	if err != nil || result.Verdict != artefact.Fail {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestAMissingCompilerIsInconclusive(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	t.Setenv("CXX", "")
	if result, err := Run(t.Context()); err != nil || result.Verdict != artefact.Inconclusive {
		t.Errorf("got %+v, %v", result, err)
	}
}
