package risk

import (
	"io/fs"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"surety/backend/prism"
	"surety/backend/project"
	"surety/backend/testkit"
	"surety/backend/textfile"
)

const (
	cellRoot     = "01-risk/exchWrkp.yap"
	cellTemplate = "01-process/workcell-tpl.pm"
)

// cellFiles reads the work cell of the paper's authors, with a project file of a few lines.
func cellFiles(t *testing.T) project.Files {
	t.Helper()
	folder := os.DirFS(testkit.SharedCase(t, "hrc2", "yap"))
	files := project.Files{project.FileName: `name = "cell"
risk = "` + cellRoot + `"
template = "` + cellTemplate + `"
[constants]
alarmIntensity1 = 0.5
alarmIntensity2 = 0.5
`}
	for _, name := range must(fs.Glob(folder, "*/*"))(t) {
		files[name] = must(textfile.Decode(name, must(fs.ReadFile(folder, name))(t)))(t)
	}
	return files
}

func expand(t *testing.T, files project.Files) *Expansion {
	t.Helper()
	return must(Expand(must(project.FromFiles(files))(t)))(t)
}

func TestWorkCellHasPrismsFiguresInAllDesigns(t *testing.T) {
	e := expand(t, cellFiles(t))
	theirs := must(project.Load(testkit.SharedCase(t, "hrc2")))(t)
	theirText := theirs.Files[theirs.World]
	ourFile, theirFile := worldOf(t, e), must(prism.ParseModel(theirs.World, theirText))(t)
	rows := map[string][]string{}
	for line := range strings.Lines(must(textfile.Read(testkit.SharedCase(t, "hrc2", "designs.tsv")))(t)) {
		cells := strings.Fields(line)
		rows[strings.Join(cells[:4], " ")] = cells[4:]
	}
	all := designs(e.Project.Design)
	if len(all) != 36 {
		t.Fatalf("got %d designs, want 36", len(all))
	}
	properties := []string{`Pmax=? [ F "deadlock" & !"FINAL" ]`, `Pmax=? [ F<=50 "MISHAP" ]`}
	for _, objective := range theirs.Objectives {
		properties = append(properties, objective.Property)
	}
	for _, design := range all {
		design["alarmIntensity1"], design["alarmIntensity2"] = "0.5", "0.5"
		same := renumbered(t, design, e.Project.Design, theirText)
		row := rows[same["dpHCmit"]+" "+same["dpHCres"]+" "+same["dpHRWmit"]+" "+same["dpHSmit"]]
		model := build(t, ourFile, design)
		got := []float64{float64(model.NumStates()), float64(model.NumChoices()), float64(model.NumTransitions())}
		for _, property := range properties {
			got = append(got, measure(t, e, model, property).Number)
		}
		for i, cell := range append(row[:3:3], row[4:]...) {
			if want := must(strconv.ParseFloat(cell, 64))(t); math.Abs(got[i]-want) > 1e-6*want {
				t.Errorf("design %v, figure %d: got %v, want %v", design, i, got[i], want)
			}
		}
		if differs := difference(t, model, build(t, theirFile, same)); differs != "" {
			t.Fatalf("design %v: %s", design, differs)
		}
	}
}

func TestWorkCellLocksUpOnlyForWantOfAnEvent(t *testing.T) {
	for _, remedy := range []change{withEvent("HCHguidAud"), {`simulationLength = 5;`, strictLine}} {
		e := expand(t, changed(t, cellFiles(t), []change{remedy}))
		file := worldOf(t, e)
		for _, design := range designs(e.Project.Design) {
			design["alarmIntensity1"], design["alarmIntensity2"] = "0.5", "0.5"
			if chance := measure(t, e, build(t, file, design), `Pmax=? [ F "deadlock" & !"FINAL" ]`).Number; chance != 0 {
				t.Errorf("with %s, design %v locks up with probability %v", remedy.replacement, design, chance)
			}
		}
	}
}
