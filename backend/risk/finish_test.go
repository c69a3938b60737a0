package risk

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"surety/backend/policy"
	"surety/backend/project"
)

func shuttleThatFinishes(t *testing.T, value string, replacements ...string) project.Files {
	t.Helper()
	files := shuttle(t, replacements...)
	for name, text := range files {
		text = strings.ReplaceAll(text, "finishHandling = true;", "")
		if value != "" {
			text = strings.Replace(text, strictLine, strictLine+" finishHandling = "+value+";", 1)
		}
		files[name] = text
	}
	return files
}

func TestFinishHandlingKeepsTheFrontWithFewerRiskStates(t *testing.T) {
	var fronts [2][]policy.Policy
	for i, c := range []struct {
		setting string
		states  int
	}{{"false", 6 * 6 * 6 * 6}, {"true", 2 * 2 * 2 * 2 * (1 + 2*4)}} {
		problem := must(policy.Prepare(expand(t, shuttleThatFinishes(t, c.setting)).Project, nil))(t)
		front := must(problem.Search(t.Context()))(t)
		loop := must(problem.Evaluate(t.Context(), front.Policies[0]))(t)
		if got := len(must(loop.Total(t.Context()))(t).States) - 1; got != c.states {
			t.Errorf("with finishHandling = %s, any inputs reach %d risk states besides the fault state, want %d", c.setting, got, c.states)
		}
		fronts[i] = front.Policies
	}
	if len(fronts[0]) != len(fronts[1]) {
		t.Fatalf("the fronts have %d and %d policies", len(fronts[0]), len(fronts[1]))
	}
	for i, without := range fronts[0] {
		for name, value := range without.Objectives {
			if with := fronts[1][i].Objectives[name]; math.Abs(float64(with-value)) > 1e-6*math.Abs(float64(value)) {
				t.Errorf("%s: %v is %v, and %v with the setting", without.ID, name, value, with)
			}
		}
	}
}

func TestFinishHandlingIsTheDefaultFromFiveFactorsButNeverInEdition1(t *testing.T) {
	fifth := []string{"sev=10;", `sev=10; FOG detectedBy (.seePoorFix) mitigatedBy (.brake) resumedBy (.driveOn);`}
	finishes := func(expand func(*project.Project) (*Expansion, error), files project.Files) bool {
		return strings.Contains(must(expand(must(project.FromFiles(files))(t)))(t).Project.Files[WorldFile], "SETTLING")
	}
	got := fmt.Sprint(finishes(Expand, shuttleThatFinishes(t, "")), finishes(Expand, shuttleThatFinishes(t, "", fifth...)),
		finishes(Expand, shuttleThatFinishes(t, "false", fifth...)), finishes(ExpandInEdition1, shuttleThatFinishes(t, "true", fifth...)))
	if got != "false true false false" {
		t.Errorf("got %s", got)
	}
	if _, err := Expand(must(project.FromFiles(shuttleThatFinishes(t, "yes")))(t)); err == nil || !strings.Contains(err.Error(), "write true or false") {
		t.Errorf("got %v", err)
	}
}
