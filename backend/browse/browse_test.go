package browse

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/mutation"
	"surety/backend/pipeline"
	"surety/backend/plan"
	"surety/backend/project"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// The press stops (e1: s0 to s1) for a hand, and resumes (e2) without one. Of its
// nine tests, t3 to t5, t8 and t9 take e1; t6 to t9 are boundary tests.
func runPress(t *testing.T, moreSettings string, options pipeline.Options) (dir string, result *pipeline.Result) {
	t.Helper()
	files := project.Files{}
	for _, name := range []string{project.FileName, "world.prism"} {
		files[name] = string(must(os.ReadFile(filepath.Join("testdata", "press", name))))
	}
	files[project.FileName] += moreSettings
	options.RunCommands, options.NoHypothesis, options.NoWhatIf = true, true, true
	dir = t.TempDir()
	return dir, must(pipeline.Run(t.Context(), pipeline.Job{Project: must(project.FromFiles(files)), Options: options, Dir: dir}))
}

func open(t *testing.T, dir string, result *pipeline.Result) *Suite {
	t.Helper()
	return must(OpenSuite(t.Context(), os.DirFS(dir), result, must(plan.Load(t.Context(), filepath.Join(dir, pipeline.ReferenceFile)))))
}

func listed(t *testing.T, s *Suite, filter Filter) string {
	t.Helper()
	var ids []string
	for _, row := range must(s.List(t.Context(), filter, 0)).Rows {
		ids = append(ids, row.ID)
	}
	return strings.Join(ids, " ")
}

// idle never commands anything. quitter does the same, and ends in the second step of t2.
const ownPrograms = `
[[implementation]]
name = "idle"
command = 'while read r; do case $r in reset) echo ok;; *) echo -;; esac; done'
[[implementation]]
name = "quitter"
command = 'for a in ok - - ok -; do read r; echo $a; done'
`

func TestFiltersAndStepsFollowTheRunsFiles(t *testing.T) {
	dir, result := runPress(t, ownPrograms, pipeline.Options{Targets: []string{"icarus"}, NoMutation: true})
	s := open(t, dir, result)
	for filter, want := range map[Filter]string{
		{}:                                    "t1 t2 t3 t4 t5 t6 t7 t8 t9",
		{Kind: Boundary}:                      "t6 t7 t8 t9",
		{Edge: "e1", Kind: Method}:            "t3 t4 t5",
		{Edge: "e99"}:                         "",
		{Target: "idle", Verdict: Failed}:     "t3 t4 t5 t8 t9",
		{Target: "icarus", Verdict: Failed}:   "",
		{Target: "quitter", Verdict: Failed}:  "t2",
		{Target: "quitter", Verdict: NotRun}:  "t3 t4 t5 t6 t7 t8 t9",
		{Verdict: Passed}:                     "t1",
		{Verdict: NotRun}:                     "t6 t7",
		{Verdict: Failed, Kind: Boundary}:     "t8 t9",
		{Verdict: "nonsense", Kind: "absurd"}: "",
	} {
		if got := listed(t, s, filter); got != want {
			t.Errorf("%+v lists %q, want %q", filter, got, want)
		}
	}
	possible, robustness := must(s.List(t.Context(), Filter{Kind: Possible}, 0)).Count, must(s.List(t.Context(), Filter{Kind: Robustness}, 0)).Count
	if possible != *result.Suite.PossibleInWorld || possible+robustness != 9 {
		t.Errorf("%d possible and %d robustness tests", possible, robustness)
	}

	detail := must(s.Detail(t.Context(), Choice{Test: "t3"}))
	first := Step{
		From: "s0", To: "s1", Edge: "e1", Action: "stop", Input: []Setting{{"hand", "true"}, {"press", "running"}},
		Expected: []Setting{{"press", "stopped"}}, Answered: true, Observed: []Setting{}, Wrong: true,
	}
	if detail.Target != "idle" || !reflect.DeepEqual(detail.Steps[0], first) || detail.Steps[1].Wrong || !detail.Steps[2].Wrong {
		t.Errorf("t3 on idle: %+v", detail)
	}
	for _, step := range must(s.Detail(t.Context(), Choice{"t3", "icarus"})).Steps {
		if !step.Answered || step.Wrong || !slices.Equal(step.Observed, step.Expected) {
			t.Errorf("t3 on icarus: %+v", step)
		}
	}
	if steps := must(s.Detail(t.Context(), Choice{"t2", "quitter"})).Steps; !steps[0].Answered || steps[1].Answered || !steps[1].Wrong {
		t.Errorf("t2 on quitter: %+v", steps)
	}
	if step := must(s.Detail(t.Context(), Choice{"t9", "quitter"})).Steps[0]; step.Answered || step.Wrong {
		t.Errorf("a test that never ran shows %+v", step)
	}
	if steps := must(s.Detail(t.Context(), Choice{Target: "idle"})).Steps; !reflect.DeepEqual(steps, []Step{first}) {
		t.Errorf("the shortest failure is %+v", steps)
	}
	for _, bad := range []Choice{{"t10", ""}, {"t1", "ghdl"}, {"", "icarus"}, {}} {
		if _, err := s.Detail(t.Context(), bad); err == nil {
			t.Errorf("%+v was accepted", bad)
		}
	}
}

func TestNothingPassesInARunThatStoppedAtTheSuite(t *testing.T) {
	dir, result := runPress(t, "", pipeline.Options{Until: pipeline.StageSuite})
	s := open(t, dir, result)
	if passed, notRun := listed(t, s, Filter{Verdict: Passed}), listed(t, s, Filter{Verdict: NotRun}); passed != "" || notRun != listed(t, s, Filter{}) {
		t.Errorf("passed %q, not run %q", passed, notRun)
	}
	if marked := listed(t, s, Filter{Kind: Robustness}); marked != "" {
		t.Errorf("no audit has marked %s", marked)
	}
}

// lamp gives a run of a plain machine with that many tests.
func lamp(tests int) (fs.FS, *plan.Machine) {
	machine := plan.FromMealy(&artefact.Mealy{
		States: []string{"dark", "lit"}, Inputs: []string{"wait", "press it"}, Outputs: []string{"-", "a=1"},
		Next: [][]int{{0, 1}, {1, 0}}, Output: [][]int{{0, 1}, {0, 1}},
	}, nil)
	var suite strings.Builder
	for i := range tests {
		last := []string{"wait", "press it"}[i%2]
		fmt.Fprintf(&suite, `{"id":"t%d","inputs":["press it",%q],"outputs":["a=1",%q]}`+"\r\n", i+1, last, machine.Mealy.Outputs[i%2])
	}
	return fstest.MapFS{pipeline.SuiteFile: {Data: []byte(suite.String())}}, machine
}

func TestPagesOfALongSuiteJoinUp(t *testing.T) {
	const tests = 20*PageSize + 7
	files, machine := lamp(tests)
	s := must(OpenSuite(t.Context(), files, &pipeline.Result{}, machine))
	seen, back := 0, Filter{Edge: "e4"}
	for page := range tests / PageSize {
		for _, row := range must(s.List(t.Context(), back, page)).Rows {
			if seen++; row.ID != fmt.Sprint("t", 2*seen) || !slices.Equal(row.Path, []string{"dark", "lit", "dark"}) || row.Standing != NotRun {
				t.Fatalf("row %d is %+v", seen, row)
			}
		}
	}
	if seen != tests/2 || must(s.Position(t.Context(), back, "t4000")) != 1999 || must(s.Position(t.Context(), back, "t1")) != -1 {
		t.Errorf("saw %d tests, or a position is wrong", seen)
	}
	if step := must(s.Detail(t.Context(), Choice{Test: "t1"})).Steps[1]; step.Edge != "e3" || !slices.Equal(step.Expected, []Setting{{Value: "-"}}) {
		t.Errorf("a plain machine's names are not kept as they are: %+v", step)
	}
}

func BenchmarkAMillionTests(b *testing.B) {
	files, machine := lamp(1_000_000)
	var s *Suite
	b.Run("index", func(b *testing.B) {
		for b.Loop() {
			s = must(OpenSuite(b.Context(), files, &pipeline.Result{}, machine))
		}
	})
	b.Run("page", func(b *testing.B) {
		for b.Loop() {
			must(s.List(b.Context(), Filter{}, 4000))
		}
	})
}

func TestEverySimulatorDrawsTheSameSteps(t *testing.T) {
	hardware := []string{"icarus", "ghdl", "netlist", "verilator"}
	dir, result := runPress(t, "", pipeline.Options{Targets: hardware, Until: pipeline.StageSuite})
	files, test := os.DirFS(dir), must(open(t, dir, result).Test(Choice{Test: "t3"}))
	controller := must(pipeline.ReadJSON[*artefact.Controller](files, pipeline.ControllerFile))
	const want = "1 0 1 true running stopped 1 s1 | 1 0 1 false running running 0 s1 | 1 0 1 false stopped running 1 s0"
	for _, name := range hardware {
		drawn := must(Draw(must(Record(t.Context(), files, result, name, test)), controller, name))
		var steps []string
		for _, time := range drawn.Steps {
			var values []string
			for _, signal := range drawn.Signals {
				after := slices.IndexFunc(append(signal.Changes, Change{Time: time + 1}), func(c Change) bool { return c.Time > time })
				values = append(values, signal.Changes[after-1].Label)
			}
			steps = append(steps, strings.Join(values, " "))
		}
		if got := strings.Join(steps, " | "); got != want {
			t.Errorf("%s draws\n%s, want\n%s", name, got, want)
		}
	}
	if _, err := Record(t.Context(), files, result, "cpp", test); err == nil {
		t.Error("C++ has a waveform")
	}
}

func TestLabels(t *testing.T) {
	signed := artefact.Variable{Min: -4, Max: 3, Names: map[int64]string{-1: "back"}}
	for bits, want := range map[string]string{"011": "3", "100": "-4", "111": "back", "1x0": "X", "zzz": "Z"} {
		if got := label(bits, signed); got != want {
			t.Errorf("%s is labelled %s, want %s", bits, got, want)
		}
	}
}

func TestFaultsOfEachKindOfTarget(t *testing.T) {
	dir, result := runPress(t, "", pipeline.Options{Targets: []string{"cpp", "icarus"}})
	s := open(t, dir, result)
	for name, file := range map[string]string{"cpp": codegen.CPPSource, "icarus": codegen.VerilogSource} {
		faults := must(s.Faults(name))
		killed := slices.DeleteFunc(slices.Clone(faults), func(f Fault) bool { return f.Outcome != mutation.Killed || f.KilledBy == "" || f.File != file })
		if summary := result.Mutation[name]; len(faults) != summary.Total || len(killed) != summary.Killed || len(killed) == 0 {
			t.Errorf("%s: %d faults and %d killed, but the run says %+v", name, len(faults), len(killed), summary)
		}
	}

	rewrite := func(name string, report any) {
		if err := os.WriteFile(filepath.Join(dir, pipeline.MutationFile(name)), must(json.Marshal(report)), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	rewrite("cpp", mutation.Report{Mutants: []mutation.Mutant{{Outcome: mutation.Survived, Witness: []string{"reset", "step hand=1 press=1"}}}})
	if got, want := must(s.Faults("cpp"))[0].Witness, []Request{{Reset: true}, {Input: []Setting{{"hand", "true"}, {"press", "slow"}}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("the witness is %+v", got)
	}
	rewrite("icarus", map[string]any{"faults": []any{map[string]string{"id": "e1/dropped_edge"}}})
	if got := must(s.Faults("icarus"))[0].Outcome; got != mutation.Survived {
		t.Errorf("a fault that no test caught is %s", got)
	}
}
