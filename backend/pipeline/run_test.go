package pipeline

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/project"
	"surety/backend/target"
	"surety/backend/testkit"
)

var quick = Options{NoMutation: true, NoHypothesis: true}

func TestEqualRunsGiveEqualFilesAndBuildNothingAnew(t *testing.T) {
	t.Setenv("SURETY_CACHE", t.TempDir())
	result, first := runJob(t, Job{Project: load(t, gate)}, artefact.Pass)
	if m := result.Mutation["cpp"]; !result.Suite.Complete || result.Targets["cpp"].Passed != result.Suite.Tests || m.Killed == 0 || m.Total != m.Killed+m.Equivalent {
		t.Errorf("suite %+v, mutation %+v", result.Suite, m)
	}
	var told []string
	_, second := runJob(t, Job{Project: load(t, gate), Previous: os.DirFS(first), Watch: func(e Event) { told = append(told, e.Log) }}, artefact.Pass)
	mustContain(t, told, "front is used again", "cpp: the build comes from the cache", "mutants' build comes from the cache")
	for _, name := range append(result.Files, ResultFile) {
		if readText(t, first, name) != readText(t, second, name) {
			t.Errorf("%s differs between equal runs", name)
		}
	}
	if sources, err := ReadSources(os.DirFS(first)); err != nil || !maps.Equal(sources, gate) {
		t.Errorf("the sources came back as %v, %v", sources, err)
	}
}

func TestAnotherBuildsFrontIsNotUsedAgain(t *testing.T) {
	options := Options{Until: StagePolicies}
	earlier, dir := runJob(t, Job{Project: load(t, gate), Options: options}, artefact.Inconclusive)
	earlier.Surety.Version = "0.0.1"
	out := &folder{dir: dir, written: map[string]bool{}}
	if err := errors.Join(out.writeResult(earlier), out.writeText(PoliciesFile, `{"proved": true}`)); err != nil {
		t.Fatal(err)
	}
	if result, _ := runJob(t, Job{Project: load(t, gate), Options: options, Previous: os.DirFS(dir)}, artefact.Inconclusive); *result.Search != *earlier.Search {
		t.Errorf("the search gives %+v, want %+v", result.Search, earlier.Search)
	}
}

func TestTheExamplePassesOnEveryTarget(t *testing.T) {
	p, err := project.Load("example:workcell")
	if err != nil {
		t.Fatal(err)
	}
	passesEverywhere(t, Job{Project: p})
}

func passesEverywhere(t *testing.T, job Job) {
	job.Options.Targets = target.Names
	result, _ := runJob(t, job, artefact.Pass)
	for _, name := range target.Names {
		if ran, m := result.Targets[name], result.Mutation[name]; ran.Passed != result.Suite.Tests || m.Killed == 0 || m.Survived > 0 || !result.holds(LogAuditPrefix+name) {
			t.Errorf("%s: %+v, mutants %+v", name, ran, m)
		}
	}
	if result.Mutation["cpp"].Total < 300 || result.Targets["netlist"].Resources.LUTs == 0 {
		t.Errorf("%d mutants, netlist %+v", result.Mutation["cpp"].Total, result.Targets["netlist"].Resources)
	}
}

func hrc2(t testing.TB, design string) Job {
	p, err := project.Load(testkit.SharedCase(t, "hrc2"))
	if err != nil {
		t.Fatal(err)
	}
	job := Job{Project: p, Options: Options{Constants: map[string]string{}}}
	for i, name := range []string{"dpHCmit", "dpHCres", "dpHRWmit", "dpHSmit"} {
		job.Options.Constants[name] = design[i : i+1]
	}
	return job
}

func TestTheAuthorsWorkCell(t *testing.T) {
	result, _ := runJob(t, hrc2(t, "0010"), artefact.Pass)
	if r := result.Reference; r.States-r.StatesBeyond != 11 || r.States != 74 || r.Edges-r.EdgesBeyond != 15 || r.Edges != 194 || result.ClosedLoop.States != 645 {
		t.Errorf("reference %+v in %+v", r, result.ClosedLoop)
	}
	if risk := float64(result.Policy.Objectives["risk"]); risk < 5.74342 || risk > 5.74344 {
		t.Errorf("risk %v", risk)
	}
	passesEverywhere(t, hrc2(t, "1111"))
	runJob(t, hrc2(t, "2011"), artefact.Pass)
	runJob(t, hrc2(t, "0012"), artefact.Fail)
}

// withCode returns options that test the gate's C++ with one text replaced.
func withCode(t *testing.T, options Options, file, old, new string) Options {
	t.Helper()
	_, dir := runJob(t, Job{Project: load(t, gate), Options: Options{Until: StageCode}}, artefact.Inconclusive)
	options.Code = map[string]string{file: replaced(t, readText(t, dir, CodeFolder+"/"+file), old, new)}
	return options
}

func TestFaultyCodeFailsWithTheShortestSequence(t *testing.T) {
	for _, c := range []struct{ old, new, steps, expected, observed string }{
		{"Drive::halted;", "Drive::slow;", "2 steps", "expected  drive=halted", "observed  drive=slow"},
		{"state_ = stored::s2;", "state_ = stored::s1;", "3 steps", "expected  ", "observed  "},
	} {
		result, dir := runJob(t, Job{Project: load(t, gate), Options: withCode(t, Options{}, codegen.CPPSource, c.old, c.new)}, artefact.Fail)
		mustContain(t, result.Reasons, "shortest failing input sequence has "+c.steps, "distance=0 drive=", c.expected, c.observed)
		mustContain(t, result.NotShown, "That the code on cpp behaves like the reference")
		mustContain(t, []string{readText(t, dir, JUnitFile("cpp"))}, "<failure")
		if result.Mutation != nil || result.Stage(StageMutation).State != NotRun {
			t.Errorf("failing code was mutated: %+v", result.Mutation)
		}
	}
}

func TestAHiddenCounterFailsThoughEveryTestPasses(t *testing.T) {
	options := withCode(t, Options{}, codegen.CPPSource, "  switch (state_) {", "  static int calls = 0;\n  if (++calls == 1000000) return command;\n  switch (state_) {")
	result, _ := runJob(t, Job{Project: load(t, gate), Options: options}, artefact.Fail)
	if result.Targets["cpp"].Verdict != artefact.Pass {
		t.Errorf("the tests ended %+v", result.Targets["cpp"])
	}
	mustContain(t, result.Reasons, "supervisor.cpp:43: the static variable calls")
}

func TestWhatWasNotCheckedNeverPasses(t *testing.T) {
	t.Run("missing compiler", func(t *testing.T) {
		t.Setenv("CXX", "no-such-compiler")
		result, dir := runJob(t, Job{Project: load(t, gate), Options: quick}, artefact.Inconclusive)
		mustContain(t, result.Reasons, "no-such-compiler")
		mustContain(t, []string{readText(t, dir, JUnitFile("cpp"))}, "<skipped")
	})
	t.Run("code that does not compile", func(t *testing.T) {
		result, _ := runJob(t, Job{Project: load(t, gate), Options: withCode(t, Options{}, codegen.CPPSource, "break;", "brake;")}, artefact.Inconclusive)
		mustContain(t, result.Reasons, "brake")
	})
	for _, stage := range Stages {
		t.Run("cancelled in "+string(stage.ID), func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			result, err := Run(ctx, Job{Project: load(t, gate), Dir: t.TempDir(), Watch: func(e Event) {
				if e.Stage == stage.ID {
					cancel()
				}
			}})
			if err != nil || result.Verdict != artefact.Inconclusive || result.Stage(stage.ID).State != Inconclusive {
				t.Errorf("%+v, %v", result, err)
			}
		})
	}
}

func TestNoPolicyIsANegativeVerdictAndBadInputIsNone(t *testing.T) {
	result, _ := runJob(t, Job{Project: edited(t, project.FileName, `["distance", "drive"]`, `["drive"]`)}, artefact.Fail)
	mustContain(t, result.Reasons, "distance")
	result, _ = runJob(t, Job{Project: edited(t, "gate.prism", "distance>30", "distanse>30")}, artefact.Inconclusive)
	mustContain(t, []string{result.Diagnostics.Error()}, "gate.prism:16:", `did you mean "distance"`)
}

func TestAnEarlierRunsFilesGoAndOthersStay(t *testing.T) {
	_, dir := runJob(t, Job{Project: load(t, gate), Options: quick}, artefact.Pass)
	if err := os.WriteFile(filepath.Join(dir, "logs", "mine.txt"), nil, 0o644); err != nil {
		t.Fatal(err)
	}
	result, _ := runJob(t, Job{Project: edited(t, "gate.prism", "mdp", "mdp ?"), Dir: dir}, artefact.Inconclusive)
	var found []string
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !slices.Contains(result.Files, name) {
			found = append(found, name)
		}
		return err
	})
	if want := []string{"logs/mine.txt", ResultFile}; err != nil || !slices.Equal(found, want) {
		t.Errorf("unlisted files %q, %v", found, err)
	}
}

func TestAnEditOutdatesExactlyWhatDependsOnIt(t *testing.T) {
	before := Keys(load(t, gate), Options{})
	for want, after := range map[string]map[StageID]string{
		"":                          Keys(edited(t, project.FileName, "[interface]", "# Seen.\n[interface]"), Options{Method: "h"}),
		"model scenarios":           Keys(edited(t, project.FileName, "never runs", "does not run"), Options{}),
		"reference":                 Keys(load(t, gate), Options{Reason: "why"}),
		"model reference scenarios": Keys(edited(t, project.FileName, "[[objective]]", "factors = [\"visitor\"]\n[[objective]]"), Options{Reason: "why"}),
		"model policies reference rules code scenarios suite what_if tests in_loop audits mutation": Keys(edited(t, "gate.prism", "<=25", "<=24"), Options{}),
		"policies reference rules code scenarios suite what_if tests in_loop audits mutation":       Keys(edited(t, project.FileName, "C<=20", "C<=30"), Options{}),
		"reference rules code scenarios suite what_if tests in_loop audits mutation":                Keys(load(t, gate), Options{Policy: "p2"}),
		"suite tests audits mutation":        Keys(load(t, gate), Options{Extra: new(1)}),
		"code tests in_loop audits mutation": Keys(load(t, gate), Options{Targets: []string{"ghdl"}}),
		"mutation":                           Keys(load(t, gate), Options{NoMutation: true}),
	} {
		var outdated []string
		for _, stage := range Stages {
			if before[stage.ID] != after[stage.ID] {
				outdated = append(outdated, string(stage.ID))
			}
		}
		if got := strings.Join(outdated, " "); got != want {
			t.Errorf("outdated %q, want %q", got, want)
		}
	}
}

func TestTheShuttleIsTestedWithItsStateObserved(t *testing.T) {
	p, err := project.Load("example:shuttle")
	if err != nil {
		t.Fatal(err)
	}
	result, dir := runJob(t, Job{Project: p, Options: Options{Targets: []string{"cpp", "icarus"}}}, artefact.Pass)
	reference, err := ReadJSON[artefact.Reference](os.DirFS(dir), ReferenceFile)
	if r := result.Reference; err != nil || r.MinimalStates >= r.States || result.Suite.MaxStates != r.States || !r.StateObserved || reference.StateOutput == "" {
		t.Fatalf("%+v, suite %+v, %v", r, result.Suite, err)
	}
	if !slices.ContainsFunc(reference.Transitions, func(e artefact.Transition) bool { return len(e.Origins) > 0 && e.Origins[0].Mode != "" }) {
		t.Error("no edge traces back to a mode of the risk model")
	}
}

func TestAProjectsCommandRunsOnlyOnceAgreed(t *testing.T) {
	witness := filepath.Join(t.TempDir(), "ran")
	adapters := filepath.Join(testkit.Root(t), "examples", "adapters")
	files := project.Files{
		"interlock.dot": readText(t, adapters, "interlock.dot"),
		project.FileName: "name = 'Interlock'\nmachine = 'interlock.dot'\n[[implementation]]\nname = 'my/python'\n" +
			`command = 'touch "` + witness + `"; python3 "` + adapters + `/interlock.py"'`,
	}
	result, _ := runJob(t, Job{Project: load(t, files)}, artefact.Inconclusive)
	mustContain(t, result.Reasons, "--run-commands")
	if _, err := os.Stat(witness); err == nil {
		t.Error("the command ran")
	}
	result, _ = runJob(t, Job{Project: load(t, files), Options: Options{RunCommands: true}}, artefact.Pass)
	mustContain(t, result.NotShown, "That the machine itself is safe")
}

func TestAGuardOnAHiddenVariableIsShownAsNotChecked(t *testing.T) {
	blinking := edited(t, "gate.prism", "distance : [0..40] init 40;", "distance : [0..40] init 40; blind : bool;\n[] turn=1 -> (blind'=!blind);",
		"[] turn=1 & visitor=away & distance<=25", "[] turn=1 & !blind & visitor=away & distance<=25")
	result, _ := runJob(t, Job{Project: blinking, Options: quick}, artefact.Pass)
	mustContain(t, result.NotShown, "if the supervisor is called in every cycle", "blind=true")
}
