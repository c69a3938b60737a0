package ide

import (
	"slices"
	"strings"
	"testing"

	"surety/backend/pipeline"
	"surety/backend/project"
)

func fromStarter(t *testing.T, s *Service) int64 {
	return must(s.CreateProject(t.Context(), CreateRequest{Name: "Starter"})).ID
}

// follow applies the only suggestion, which must be of that kind.
func follow(t *testing.T, s *Service, id int64, kind SuggestionKind) {
	t.Helper()
	found := must(s.Suggestions(t.Context(), ProjectRequest{id}))
	if len(found.List) != 1 || found.List[0].Kind != kind {
		t.Fatalf("got %+v", found.List)
	}
	must(s.EditForm(t.Context(), FormRequest{id, found.Revision, found.List[0].Changes, found.List[0].Note}))
	expectNoSuggestion(t, s, id)
}

func expectNoSuggestion(t *testing.T, s *Service, id int64) {
	t.Helper()
	if list := must(s.Suggestions(t.Context(), ProjectRequest{id})).List; list != nil {
		t.Errorf("got %+v", list)
	}
}

func TestACounterAmongTheFactorsBecomesMemory(t *testing.T) {
	s := newService(t)
	id := fromStarter(t, s)
	// A phase that is advanced by adding is no counter.
	replaceIn(t, s, id, "world.prism", "(crush'=inactive)", "(crush'=crush-1)")
	expectNoSuggestion(t, s, id)
	replaceIn(t, s, id, "world.prism", "(clear'=clear+1)", "(clear'=later)")
	replaceIn(t, s, id, "world.prism", "formula near", "formula later = min(WAIT, 1+clear);\nformula near")
	must(s.EditForm(t.Context(), FormRequest{Project: id, Base: statusOf(t, s, id).Project.Head, Changes: []FormChange{
		{[]string{"interface", "factors"}, []any{"crush", "clear"}}, {[]string{"constraint", "0", "factors"}, []any{"clear"}},
		{[]string{"interface", "memory"}, nil}, {[]string{"supervisor"}, nil}, {[]string{"rule"}, nil},
	}}))
	follow(t, s, id, CounterAsMemory)
	files := must(s.Sources(t.Context(), ProjectRequest{id})).Files
	if p := expanded(files); problemsOf(t.Context(), files, nil).HasErrors() || !slices.Equal(p.Interface.Memory, []string{"clear"}) || !p.Supervisor.Cyclic() {
		t.Errorf("got:\n%s", files[project.FileName])
	}
}

const levelModel = `mdp
global turn : [0..1];
module world
  near : bool;
  hidden : bool;
  [move] turn=1 -> 0.5 : (near'=!near) & (turn'=0) + 0.25 : (hidden'=!hidden) & (turn'=0) + 0.25 : (turn'=0);
endmodule
module supervisor
  drive : [0..1];
  [scan] turn=0 -> (drive'=near ? 0 : 1) & (turn'=1);
endmodule
`

func TestAConflictThatHeldOutputsSettleIsSaidToBeOne(t *testing.T) {
	s := newService(t)
	const settings = "world = 'w.prism'\n[interface]\nmonitored = ['near']\ncontrolled = ['drive']\ncontroller_modules = ['supervisor']\n"
	withConflict := func(model string) int64 {
		id := must(s.CreateProject(t.Context(), CreateRequest{Files: []Upload{{project.FileName, []byte(settings)}, {"w.prism", []byte(model)}}})).ID
		if run := runUntil(t, s, id, pipeline.StagePolicies).Run; must(s.Conflicts(t.Context(), RunRequest{run.ID})).Designs == 0 {
			t.Fatal("there is no conflict:", run.Summary)
		}
		return id
	}
	id := withConflict(levelModel)
	follow(t, s, id, HoldOutputs)
	if stage := runUntil(t, s, id, pipeline.StagePolicies).Run.Result.Stage(pipeline.StagePolicies); stage.State != pipeline.Passed {
		t.Error(stage.Summary)
	}
	expectNoSuggestion(t, s, withConflict(strings.Replace(levelModel, "near ? 0", "near | hidden ? 0", 1)))
}

func TestTheStarterPassesButNotWithoutItsSensor(t *testing.T) {
	s := newService(t)
	id := fromStarter(t, s)
	status := runUntil(t, s, id, "")
	// It has one sensor, so the concern that this may stick is true, and must be the only one.
	result := status.Run.Result
	if status.State != StatePassed || len(result.Concerns) != 1 || result.Concerns[0].ID != "sensor-fault" || !result.Rules["R-1"].Holds || result.Search.Policies != 2 {
		t.Fatalf("it is %s, with %v %v", status.State, result.Reasons, result.Concerns)
	}
	// The sensor gives way to the press's own speed, first with the rule that names it and then without.
	for _, change := range []FormChange{{[]string{"interface", "monitored"}, []any{"press"}}, {[]string{"rule"}, nil}} {
		must(s.EditForm(t.Context(), FormRequest{Project: id, Base: statusOf(t, s, id).Project.Head, Changes: []FormChange{change}}))
		if status := runUntil(t, s, id, ""); status.State != StateFailed {
			t.Errorf("after %v it is %s", change, status.State)
		}
	}
}
