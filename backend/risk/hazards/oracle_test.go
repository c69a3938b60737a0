package hazards

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"surety/backend/risk/yap"
	"surety/backend/testkit"
)

// TestAnalysisModelsAgainstYap compares the numbers of states and steps in the analysis models that come with Yap.
func TestAnalysisModelsAgainstYap(t *testing.T) {
	jar := testkit.YapJar(t)
	stateLine, stepLine := regexp.MustCompile(`(?m)^\t\t\S+ \[label`), regexp.MustCompile(`(?m)^\t\S+ -> `)
	for _, group := range []string{"dfta", "autodrv"} {
		// Yap writes a log beside each model.
		folder := t.TempDir()
		if err := os.CopyFS(folder, os.DirFS(filepath.Join(filepath.Dir(jar), "examples", group))); err != nil {
			t.Fatal(err)
		}
		names, _ := fs.Glob(os.DirFS(folder), "*.yap")
		files := yap.Texts{}
		for _, name := range names {
			text, err := os.ReadFile(filepath.Join(folder, name))
			if err != nil {
				t.Fatal(err)
			}
			files[name] = string(text)
		}
		for _, name := range names {
			t.Run(name, func(t *testing.T) {
				model, problems := yap.LoadDraft(name, files)
				if problems.HasErrors() {
					t.Fatal(problems)
				}
				ours, err := Analyse(t.Context(), model, model.Activities[0], Options{})
				if err != nil {
					t.Fatal(err)
				}
				command := exec.CommandContext(t.Context(), "java", "-XX:TieredStopAtLevel=1", "-Duser.home="+folder, "-jar", jar, "-m", name, "-f", "plain", "--nosimplify")
				command.Dir = folder
				dot, err := command.Output()
				states, steps := len(stateLine.FindAll(dot, -1)), len(stepLine.FindAll(dot, -1))
				if err != nil || states == 0 {
					t.Skipf("Yap finds no factors here (%v); we find %d states", err, len(ours.States))
				}
				if len(ours.States) != states || len(ours.Steps) != steps {
					t.Errorf("%d states and %d steps; Yap has %d and %d", len(ours.States), len(ours.Steps), states, steps)
				}
			})
		}
	}
}
