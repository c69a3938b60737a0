package risk

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"surety/backend/prism"
	"surety/backend/project"
	"surety/backend/testkit"
	"surety/backend/textfile"
)

const concurrentRoot, concurrentTemplate = "off.yap", "cobot23-tpl.prism"

// concurrentCell reads one of the seven increments of the work cell that come with Yap.
func concurrentCell(t *testing.T, jar, increment string) project.Files {
	t.Helper()
	folder := os.DirFS(filepath.Join(filepath.Dir(jar), "examples", "hrc", increment+"-input"))
	files := project.Files{project.FileName: `name = "cell"` + "\nrisk = \"" + concurrentRoot + "\"\ntemplate = \"" + concurrentTemplate + "\"\n"}
	for _, name := range append(must(fs.Glob(folder, "*.yap"))(t), concurrentTemplate) {
		files[name] = must(textfile.Decode(name, must(fs.ReadFile(folder, name))(t)))(t)
	}
	return files
}

// mended corrects what PRISM refuses in Yap's output: a Boolean that is
// compared with 1, and rewards for actions that no command has.
func mended(text string) string {
	text = strings.ReplaceAll(text, "lgtBar=1", "lgtBar=true")
	modules, _, _ := strings.Cut(text, "\nrewards ")
	return regexp.MustCompile(`(?m)^\[s_\w+\].*$`).ReplaceAllStringFunc(text, func(line string) string {
		if action, _, _ := strings.Cut(line, "]"); !strings.Contains(modules, action+"]") {
			return ""
		}
		return line
	})
}

// TestConcurrentWorkCellsAgainstYap compares every state, choice and reward.
func TestConcurrentWorkCellsAgainstYap(t *testing.T) {
	jar := testkit.YapJar(t)
	for _, c := range []struct {
		name, increment string
		changes         []change
	}{
		{"01", "01", nil}, {"02", "02", nil}, {"03", "03", nil}, {"04", "04", nil}, {"05", "05", nil}, {"06", "06", nil}, {"07", "07", nil},
		{"direct", "04", []change{adding("HS", "direct")}},
		{"direct with an event", "04", []change{adding("HC", "direct")}},
		{"allFactorsDirect", "04", []change{{`simulationLength = 5;`, "allFactorsDirect = true;"}}},
		{"offRepair", "04", []change{adding("HRW", "offRepair")}},
		{"other safety modes", "04", []change{retargeting("ssmon", "safmod=hguid"), retargeting("HRWmit", "safmod=pflim"), retargeting("HSres", "safmod=ssmon")}},
		{"other activities", "04", []change{retargeting("HCSrmstIdleVis", "act=exchWrkp, safmod=ssmon"), retargeting("HCres", "act=idle, safmod=normal")}},
		{"more events", "04", []change{withEvent("HRWmit"), retargeting("HRWmit", "act=off, safmod=srmst"), withEvent("HRWres"), retargeting("HRWres", "act=exchWrkp, safmod=normal")}},
		{"an event without an activity", "04", []change{withEvent("HRWmit"), withEvent("HSres")}},
		{"a mitigation with a cause", "04", []change{{`mode HRWmit `, `mode HRWmit cause "lgtBar" `}}},
		{"a resumption with a cause", "04", []change{{`guard "hloc!=sharedTbl"`, `cause "hloc=sharedTbl"`}}},
		{"a mitigation without update", "04", []change{{`update "\(notif_leaveWrkb'=true\)"`, ""}}},
		{"one mitigation without update", "04", []change{{`update "\(notif'=leaveArea\)" target \(act=idle`, "target (act=idle"}}},
		{"no dependencies", "04", []change{{`(requires|prevents|mitPreventsMit) \([^)]*\)`, ""}}},
		{"scales", "04", []change{{`Distances safmod`, `Weights mitFact { HC prod; normal: "1" "1"; hguid: "0.5" "0.4"; ssmon: "0.5" "0.7"; pflim: "0.3" "0.2"; srmst: "0.1" "0"; stopped: "0" "0"; }` + "\nDistances safmod"}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			files := changed(t, concurrentCell(t, jar, c.increment), c.changes)
			text := runYap(t, jar, files, "-m", concurrentRoot, "-t", concurrentTemplate, "-f", "prism", "-d", "multi-event-concurrent")
			theirs := must(prism.ParseModel("yap.prism", mended(text)))(t)
			ours := build(t, worldOf(t, expand(t, files)), nil)
			if differs := difference(t, ours, build(t, theirs, nil)); differs != "" {
				t.Error(differs)
			}
			t.Logf("%d states, %d choices, %d transitions", ours.NumStates(), ours.NumChoices(), ours.NumTransitions())
		})
	}
}
