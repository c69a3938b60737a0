package pipeline_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/runfiles"
	"surety/backend/scenario"
	"surety/backend/testkit"
)

func runSystem(t *testing.T, name string, options pipeline.Options) (string, *runfiles.Run) {
	t.Helper()
	p, err := project.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	options.NoMutation, options.NoHypothesis, options.NoWhatIf = true, true, true
	dir := t.TempDir()
	result, err := pipeline.Run(t.Context(), pipeline.Job{Project: p, Options: options, Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	return dir, runfiles.New(os.DirFS(dir), result)
}

func checkScenarios(t *testing.T, run *runfiles.Run) {
	t.Helper()
	r := run.Result
	machine, err := run.Machine(t.Context())
	set, setError := run.Scenarios()
	if err != nil || setError != nil || r.Verdict != artefact.Pass {
		t.Fatal(err, setError, r.Summary)
	}
	for _, edge := range machine.Reference.Transitions {
		taken := slices.ContainsFunc(set.Scenarios, func(s scenario.Scenario) bool { return slices.Contains(s.Edges, edge.ID) })
		if taken == edge.Beyond && !edge.Otherwise {
			t.Errorf("edge %s is beyond the model: %v, and taken: %v", edge.ID, edge.Beyond, taken)
		}
	}
	// The audit decides by its own means which tests the world allows.
	if r.Suite.SystemTests == 0 || *r.Suite.ScenarioTests < r.Suite.SystemTests {
		t.Errorf("of %d system tests, %d are possible in the world", r.Suite.SystemTests, *r.Suite.ScenarioTests)
	}
	var tests []string
	for test, err := range run.Suite(t.Context()) {
		if err != nil {
			t.Fatal(err)
		}
		text := ""
		for _, input := range test.Inputs {
			text += input.String() + ";"
		}
		tests = append(tests, text)
	}
	slices.Sort(tests)
	for i := 1; i < len(tests); i++ {
		if strings.HasPrefix(tests[i], tests[i-1]) {
			t.Fatalf("the test %s is a prefix of another", tests[i-1])
		}
	}
	if len(tests) != r.Suite.Tests || r.InLoop.Agreed != scenario.Runs || len(r.Simulation.Frequencies) < 2 {
		t.Errorf("%d tests, not %d; in the loop: %+v, %+v", len(tests), r.Suite.Tests, r.InLoop, r.Simulation.Frequencies)
	}
}

func TestScenariosTakeEveryEdgeThatTheWorldReaches(t *testing.T) {
	for _, example := range []string{"workcell", "shuttle", "press"} {
		t.Run(example, func(t *testing.T) {
			_, run := runSystem(t, "example:"+example, pipeline.Options{})
			if checkScenarios(t, run); run.Result.Scenarios.Undemanded != nil {
				t.Errorf("no scenario demands %v", run.Result.Scenarios.Undemanded)
			}
		})
	}
	t.Run("hrc2", func(t *testing.T) {
		design := map[string]string{"dpHCmit": "1", "dpHCres": "1", "dpHRWmit": "1", "dpHSmit": "1"}
		_, run := runSystem(t, testkit.SharedCase(t, "hrc2"), pipeline.Options{Constants: design})
		checkScenarios(t, run)
	})
}

func TestAWrongOutputFailsInTheLoop(t *testing.T) {
	dir, _ := runSystem(t, "example:workcell", pipeline.Options{Until: pipeline.StageCode})
	source, err := os.ReadFile(filepath.Join(dir, pipeline.CodeFolder, codegen.CPPSource))
	wrong := strings.ReplaceAll(string(source), "::slow", "::full")
	if err != nil || wrong == string(source) {
		t.Fatal("the code commands no slow drive", err)
	}
	_, run := runSystem(t, "example:workcell", pipeline.Options{Code: map[string]string{codegen.CPPSource: wrong}})
	r := run.Result
	if r.Stage(pipeline.StageInLoop).State != pipeline.Failed || r.InLoop.Counterexample == nil || slices.ContainsFunc(r.Shown, func(claim string) bool { return strings.Contains(claim, "simulated") }) {
		t.Errorf("%+v; shown: %v", r.InLoop, r.Shown)
	}
}

func TestADisagreementBeyondChanceIsSeen(t *testing.T) {
	for _, c := range []struct {
		computed float64
		observed int
		agrees   bool
	}{{0.5, 200, true}, {0.5, 240, true}, {0.5, 260, false}, {0, 0, true}, {0.1, 0, false}, {1e-3, 2, true}, {0, 1, false}, {1, 399, false}} {
		if f := scenario.Compare("x", c.computed, c.observed, 400, scenario.FalseAlarm); f.Agrees != c.agrees {
			t.Errorf("%+v", f)
		}
	}
}
