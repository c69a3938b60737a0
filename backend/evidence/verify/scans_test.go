package verify

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/testkit"
)

const fanWorld = `mdp
const int LIMIT;
global turn : [0..1] init 0;
module room
  hot : bool init false;
  [] turn=1 -> 0.5:(hot'=!hot)&(turn'=0) + 0.5:(turn'=0);
endmodule
module fan
  on : bool init false;
  seen : [0..1] init 0;
  T : [0..LIMIT] init 0;
  [] turn=0 -> (on'=hot & T>=LIMIT)&(seen'=hot?1:0)&(T'=hot?min(T+1,LIMIT):0)&(turn'=1);
endmodule
`

// fanProject has an implementation of its own, which switches the fan on after so many hot scans.
func fanProject(t *testing.T, limit, implemented int) *project.Project {
	t.Helper()
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("the implementation needs python3")
	}
	script := testkit.WriteFile(t, "fan.py", fmt.Sprintf(`import sys
for line in sys.stdin:
    if line.startswith("reset"):
        t, answer = 0, "ok"
    else:
        hot = "hot=1" in line
        answer, t = "fault=0 on=%%d" %% (hot and t >= %d), t + 1 if hot else 0
    print(answer, flush=True)
`, implemented))
	return must(project.FromFiles(project.Files{"fan.prism": fanWorld, project.FileName: fmt.Sprintf(`world = "fan.prism"
[interface]
monitored = ["hot"]
controlled = ["on"]
factors = ["seen"]
memory = ["T"]
controller_modules = ["fan"]
[supervisor]
cycle_ms = 10
[constants]
LIMIT = %d
[[implementation]]
name = "plc"
command = 'python3 "%s"'
`, limit, script)}))
}

var ownCommands = pipeline.Options{RunCommands: true, NoMutation: true, NoHypothesis: true, NoWhatIf: true}

func TestAnOwnImplementationOfACyclicSupervisorIsTestedByScans(t *testing.T) {
	for limit, complete := range map[int]bool{3: true, 1200: false} {
		archive := export(t.Context(), fanProject(t, limit, limit), ownCommands)
		result := decode[pipeline.Result](payloadOf(archive), pipeline.ResultFile)
		if result.Verdict != artefact.Pass || result.Targets["plc"].Passed != result.ScanSuite.Tests {
			t.Fatalf("with a limit of %d: %s %v", limit, result.Summary, result.Reasons)
		}
		for place, text := range map[string]string{"concerns": fmt.Sprint(result.Concerns), "not shown": fmt.Sprint(result.NotShown), "stages": fmt.Sprint(result.Stages)} {
			if strings.Contains(text, "is not complete") == complete {
				t.Errorf("with a limit of %d, the %s are %s", limit, place, text)
			}
		}
		if audited := result.Audit(pipeline.ScanSuiteAudit).Verdict == artefact.Pass; audited != complete {
			t.Errorf("with a limit of %d, the audits are %v", limit, result.Audits)
		}
		if report := verified(t, archive, Options{}); report.Integrity != artefact.Pass {
			t.Errorf("with a limit of %d: %s", limit, findings(report, Failed))
		}
	}
}

func TestAnOwnImplementationThatCountsWronglyFails(t *testing.T) {
	result := must(pipeline.Run(t.Context(), pipeline.Job{Project: fanProject(t, 1200, 1201), Options: ownCommands, Dir: t.TempDir()}))
	if failing := result.Targets["plc"].Counterexample; result.Verdict != artefact.Fail || failing == nil || len(failing.Inputs) != 1201 || failing.ProvedShortest {
		t.Errorf("%s %s", result.Verdict, result.Summary)
	}
	if reasons := strings.Join(result.Reasons, "\n"); !strings.Contains(reasons, "Steps 2 to 1200 repeat this.") {
		t.Errorf("%.500s", reasons)
	}
}
