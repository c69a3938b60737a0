package whatif_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"surety/backend/policy"
	"surety/backend/project"
	"surety/backend/whatif"
)

func load(t *testing.T, name string) project.Files {
	t.Helper()
	p, err := project.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return p.Files
}

func edited(files project.Files, name string, edit func(string) string) project.Files {
	copied := project.Files{}
	for file, text := range files {
		copied[file] = text
	}
	copied[name] = edit(files[name])
	return copied
}

// closed evaluates the only policy that a project has, whether or not it meets the constraints.
func closed(t *testing.T, files project.Files, pinned map[string]string) (*project.Project, *policy.Loop) {
	t.Helper()
	p, err := project.FromFiles(files)
	if err != nil {
		t.Fatal(err)
	}
	problem, err := policy.Prepare(p, pinned)
	if err != nil {
		t.Fatal(err)
	}
	loop, err := problem.Evaluate(t.Context(), policy.Policy{})
	if err != nil {
		t.Fatal(err)
	}
	return p, loop
}

func analysed(t *testing.T, files project.Files, pinned map[string]string, budget int) *whatif.Analysis {
	t.Helper()
	p, loop := closed(t, files, pinned)
	table, err := loop.Total(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	found, err := whatif.Analyse(t.Context(), loop, table, p.Constraints, budget)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

var (
	pressDesign = map[string]string{"MUTE_MAX": "3", "onMat": "0"}
	cellDesign  = map[string]string{"onHS": "1", "onHC": "1", "onHRW": "0"}
)

// cell is the work cell with one choice less, so that a design has one policy.
func cell(t *testing.T) project.Files {
	return edited(load(t, "example:workcell"), "workcell.prism", func(text string) string {
		return regexp.MustCompile(`(?m)^  \[(cut|pause)\] .*\n`).ReplaceAllString(text, "")
	})
}

// Both models keep all that the controller reads in the part under the supervisor's heading.
func withFaultWrittenIn(text, variable, value string) string {
	before, rest, _ := strings.Cut(text, "- the supervisor\n")
	controller, after, _ := strings.Cut(rest, "endmodule")
	return before + "\n" + regexp.MustCompile(`\b`+variable+`\b([^'])`).ReplaceAllString(controller, value+"$1") + "endmodule" + after
}

func TestSensorFaultsEqualModelsWithTheFaultWrittenIn(t *testing.T) {
	for _, c := range []struct {
		files  project.Files
		world  string
		design map[string]string
		faults int
	}{{load(t, "example:press"), "press.prism", pressDesign, 12}, {cell(t), "workcell.prism", cellDesign, 11}} {
		found, broken := analysed(t, c.files, c.design, 0), 0
		if len(found.SensorFaults) != c.faults || len(found.LeftOut) > 0 {
			t.Fatalf("%d faults; left out: %v", len(found.SensorFaults), found.LeftOut)
		}
		for _, fault := range found.SensorFaults {
			if fault.Variable == "alarm" {
				continue // No guard reads it, so there is nothing to write in.
			}
			_, written := closed(t, edited(c.files, c.world, func(text string) string { return withFaultWrittenIn(text, fault.Variable, fault.Shown) }), c.design)
			for id, want := range written.Policy.Constraints {
				got := fault.Constraints[id]
				if got.Holds != want.Holds || math.Abs(float64(*got.Value-*want.Value)) > 1e-6*float64(*want.Value) {
					t.Errorf("with %s, %s is %v, but %v in the edited model", fault.Name(), id, got.Value, want.Value)
				}
				if got.Unnoticed == got.Holds || (len(got.Path) > 1) == got.Holds {
					t.Errorf("with %s, %s has the path %v, unnoticed: %v", fault.Name(), id, got.Path, got.Unnoticed)
				}
				if !got.Holds {
					broken++
				}
			}
		}
		if broken < 2 {
			t.Errorf("only %d constraints break in %s", broken, c.world)
		}
	}
}

func TestAConstraintFlipsJustBeyondEachMargin(t *testing.T) {
	files, flips := cell(t), 0
	for _, margin := range analysed(t, files, cellDesign, 0).Margins {
		holdsAt := func(value float64) map[string]policy.Check {
			setting := regexp.MustCompile(margin.Constant + ` = [0-9.]+`)
			set := func(text string) string {
				return setting.ReplaceAllString(text, fmt.Sprintf("%s = %.9f", margin.Constant, value))
			}
			_, loop := closed(t, edited(edited(files, "workcell.prism", set), project.FileName, set), cellDesign)
			return loop.Policy.Constraints
		}
		for end, beyond := range []float64{1 - 2*whatif.Precision, 1 + 2*whatif.Precision} {
			at, id := margin.HoldsBetween[end], margin.Breaks[end]
			if id == "" && at != float64(end) {
				t.Errorf("%s ends at %v for no reason", margin.Constant, at)
			}
			if id != "" {
				if flips++; !holdsAt(at)[id].Holds || holdsAt(at * beyond)[id].Holds {
					t.Errorf("%s does not flip at %s=%v", id, margin.Constant, at)
				}
			}
		}
	}
	if flips != 2 {
		t.Errorf("%d margins end in a broken constraint", flips)
	}
}

var gate = project.Files{project.FileName: `world = "w.prism"
[interface]
monitored = ["gapA", "gapB"]
controlled = ["motor"]
factors = ["phase"]
controller_actions = ["do_*"]
[[constraint]]
id = "C"
property = 'P<=0 [ F turn=1 & gapA<400 & motor=1 ]'
`, "w.prism": `mdp
const double pCome = 0.25; const double pStay = 1-pCome; const double unused = 0.5;
module m
  gapA : [0..999] init 900; gapB : [0..999] init 900; motor : [0..1]; phase : [0..1]; turn : [0..1];
  [walk] turn=1 -> pCome : (gapA'=100) & (gapB'=100) & (turn'=0) + pStay : (gapA'=900) & (gapB'=900) & (turn'=0);
  [do_run]  turn=0 & gapA>=400 & gapB>=400 -> (motor'=1) & (phase'=1) & (turn'=1);
  [do_stop] turn=0 & gapA<400 & gapB<400 & gapA!=77 -> (motor'=0) & (phase'=0) & (turn'=1);
endmodule
`}

func faultsOf(found *whatif.Analysis) (lines []string) {
	for _, fault := range found.SensorFaults {
		lines = append(lines, fmt.Sprintf("%s: %s, notices %v", fault.Name(), fault.Constraints["C"].Status, fault.Notices))
	}
	return lines
}

// Where the two channels disagree, the model has no command. The world must go on all the same.
func TestAFaultStateNoticesWhatOtherwiseBreaksAConstraint(t *testing.T) {
	want := []string{"gapA stuck at 0: holds, notices false", "gapA stuck at 77: holds, notices false", "gapA stuck at 999: broken, notices false", "gapB stuck at 0: holds, notices false", "gapB stuck at 999: broken, notices false"}
	found := analysed(t, gate, nil, 0)
	if got := faultsOf(found); !slices.Equal(got, want) {
		t.Errorf("without a fault state:\n%s", strings.Join(got, "\n"))
	}
	if len(found.Margins) != 1 || found.Margins[0].Constant != "pCome" || found.Margins[0].HoldsBetween != [2]float64{0, 1} {
		t.Errorf("the margins are %+v", found.Margins)
	}
	guarded := edited(gate, project.FileName, func(text string) string { return text + "[fault]\ncommand = { motor = 0 }\n" })
	for _, line := range faultsOf(analysed(t, guarded, nil, 0)) {
		if !strings.HasSuffix(line, "holds, notices true") {
			t.Errorf("with a fault state: %s", line)
		}
	}
}

func TestAFaultThatStopsTimeShowsNothing(t *testing.T) {
	swinging := edited(gate, "w.prism", func(text string) string {
		return strings.Replace(text, "endmodule", "[do_swing] turn=0 & gapA=77 -> (phase'=1-phase);\nendmodule", 1)
	})
	fault := analysed(t, swinging, nil, 0).SensorFaults[1]
	if fault.StuckAt != 77 || !fault.Stalls || fault.Constraints["C"].Holds || fault.Constraints["C"].Broken() {
		t.Errorf("%+v", fault)
	}
}

func TestWhatTheBudgetLeavesOutIsNamed(t *testing.T) {
	found := analysed(t, gate, nil, 15_000)
	want := []string{"gapA stuck at 999: the budget ran out.", "gapB stuck at 0 and 999: the budget ran out.", "The margin of pCome: the budget ran out."}
	if !slices.Equal(found.LeftOut, want) || len(found.SensorFaults) != 2 || len(found.Margins) > 0 || found.Spent > found.Budget {
		t.Errorf("%+v", found.Effort)
	}
}
