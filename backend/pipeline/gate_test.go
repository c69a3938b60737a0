package pipeline

import (
	"maps"
	"os"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/project"
)

// gate is a small project: a gate that slows for a visitor and stops for one
// who is close. Its distance sensor is wide enough to have thresholds.
var gate = project.Files{
	project.FileName: `name = "Gate"
world = "gate.prism"

[interface]
monitored = ["distance", "drive"]
controlled = ["drive"]
factors = ["visitor"]
controller_modules = ["guard"]

[[constraint]]
id = "G-1"
text = "The gate never runs at full speed while the visitor is close."
property = 'P<=0 [ F turn=0 & drive=full & distance<=10 ]'

[[objective]]
name = "throughput"
maximise = 'R=? [ C<=20 ]'
`,
	"gate.prism": `mdp
const int halted = 0; const int slow = 1; const int full = 2;
const int away = 0; const int near = 1; const int close = 2;
global turn : [0..1] init 0;

module walker
  distance : [0..40] init 40;
  [] turn=0 -> 0.5:(distance'=max(0, distance-1))&(turn'=1) + 0.5:(distance'=min(40, distance+1))&(turn'=1);
endmodule

module guard
  drive : [halted..full] init full;
  visitor : [away..close] init away;
  [] turn=1 & visitor=away & distance<=25 -> (visitor'=near)&(drive'=slow)&(turn'=0);
  [] turn=1 & visitor=near & distance<=10 -> (visitor'=close)&(drive'=halted)&(turn'=0);
  [] turn=1 & visitor=near & distance>30 -> (visitor'=away)&(drive'=full)&(turn'=0);
  [] turn=1 & visitor=close & distance>15 -> (visitor'=near)&(drive'=slow)&(turn'=0);
  [] turn=1 & (visitor=away & distance>25 | visitor=near & distance>10 & distance<=30 | visitor=close & distance<=15) -> (turn'=0);
endmodule

rewards true : drive; endrewards
`,
}

// edited returns the gate with pairs of old and new texts replaced in one file.
func edited(t *testing.T, file string, pairs ...string) *project.Project {
	t.Helper()
	files := maps.Clone(gate)
	for i := 0; i < len(pairs); i += 2 {
		files[file] = replaced(t, files[file], pairs[i], pairs[i+1])
	}
	return load(t, files)
}

func load(t *testing.T, files project.Files) *project.Project {
	t.Helper()
	p, err := project.FromFiles(files)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func replaced(t *testing.T, text, old, new string) string {
	t.Helper()
	if !strings.Contains(text, old) {
		t.Fatalf("%q is not in\n%s", old, text)
	}
	return strings.Replace(text, old, new, 1)
}

// runJob returns the result and the folder of a run that must end with the verdict.
func runJob(t *testing.T, job Job, want artefact.Verdict) (*Result, string) {
	t.Helper()
	if job.Dir == "" {
		job.Dir = t.TempDir()
	}
	result, err := Run(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	if result.Verdict != want {
		t.Fatalf("verdict %s, want %s: %s\n%s\n%v", result.Verdict, want, result.Summary, strings.Join(result.Reasons, "\n"), result.Diagnostics)
	}
	return result, job.Dir
}

func readText(t *testing.T, dir, name string) string {
	t.Helper()
	text, err := os.ReadFile(dir + "/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func mustContain(t *testing.T, texts []string, parts ...string) {
	t.Helper()
	text := strings.Join(texts, "\n")
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from\n%s", part, text)
		}
	}
}
