package risk

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"surety/backend/prism"
	"surety/backend/project"
	"surety/backend/testkit"
	"surety/backend/textfile"
)

// change replaces a regular expression in all files of the work cell.
type change struct{ pattern, replacement string }

// adding gives a factor more directives.
func adding(factor, directives string) change {
	return change{`\b` + factor + ` desc`, factor + " " + directives + " desc"}
}

// retargeting gives a mode another target.
func retargeting(mode, target string) change {
	return change{`(?s)(mode ` + mode + `\s.*?target )\([^)]*\)`, "${1}(" + target + ")"}
}

func removing(factor string) []change {
	return []change{
		{`(?s)\b` + factor + ` desc.*?sev=\d+;`, ""},
		{`(requiresOcc|prevents|mitPreventsMit) \(` + factor + `\)`, ""},
		{`\(` + factor + `,(\w+)\)|\((\w+),` + factor + `\)`, "($1$2)"},
		{`\(` + factor + `p!=mis & \(CE_` + factor + `\|RCE_` + factor + `\)\)`, "false"},
		{`\(` + factor + `p'=mis\) & `, ""},
		{`prMis` + factor + `\b`, "0"},
	}
}

func withEvent(mode string) change {
	return change{`mode ` + mode + `\s`, "mode " + mode + " event on" + mode + " "}
}

var variants = []struct {
	name    string
	changes []change
	// differs marks a directive that Yap skips and we obey.
	differs bool
}{
	{name: "unchanged"},
	{name: "without HC", changes: removing("HC")},
	{name: "without HRW", changes: removing("HRW")},
	{name: "without HS", changes: removing("HS")},
	{name: "no dependencies", changes: []change{{`(requiresOcc|prevents|mitPreventsMit) \([^)]*\)`, ""}}},
	{name: "requires", changes: []change{{`requiresOcc`, "requires"}}},
	{name: "requires another", changes: []change{adding("HRW", "requires (HS)")}},
	{name: "requiresOcc", changes: []change{adding("HS", "requiresOcc (HRW)")}},
	{name: "requiresNOf", changes: []change{{`requiresOcc \(HS\)`, "requiresNOf (1|HS,HRW)"}}},
	{name: "prevents", changes: []change{adding("HS", "prevents (HRW)")}},
	{name: "prevents each other", changes: []change{adding("HC", "prevents (HRW)")}},
	{name: "excludes", changes: []change{adding("HC", "excludes (HS)")}},
	{name: "causes", changes: []change{adding("HS", "causes (HRW)")}},
	{name: "preventsMit", changes: []change{adding("HS", "preventsMit (HC)")}},
	{name: "mitPreventsMit", changes: []change{adding("HS", "mitPreventsMit (HRW)")}},
	{name: "mitPreventsMit each other", changes: []change{adding("HS", "mitPreventsMit (HC)")}},
	{name: "permits", changes: []change{adding("HS", "permits (HC)")}},
	{name: "requiresNot", changes: []change{{`requiresOcc`, "requiresNot"}}, differs: true},
	{name: "requiresMit", changes: []change{{`requiresOcc`, "requiresMit"}}, differs: true},
	{name: "mishap", changes: []change{adding("HC", "mishap")}},
	{name: "direct", changes: []change{adding("HS", "direct")}},
	{name: "direct with an update", changes: []change{adding("HRW", "direct")}},
	{name: "direct with an event", changes: []change{adding("HC", "direct")}},
	{name: "allFactorsDirect", changes: []change{{`simulationLength = 5;`, "allFactorsDirect = true;"}}},
	{name: "offRepair", changes: []change{adding("HC", "offRepair"), adding("HRW", "offRepair (HS)")}},
	{name: "alleviatedBy", changes: []change{adding("HS", "alleviatedBy (.aid)"), {`mode HSdet`, `mode aid target (safmod=stopped); mode HSdet`}}},
	{name: "initialState", changes: []change{{`include moving;`, "include moving; initialState (HS:a);"}}},
	{name: "more options", changes: []change{{`\.pflim,`, ".pflim,.srmst,"}, {`\.HRWmit2,`, ".HRWmit,"}, {`\.HCHguidAud,`, ".HCStOffAud,"}}},
	{name: "one option", changes: []change{{`\(\.ssmon,\.pflim,\.stopped\)`, "(.pflim)"}}},
	{name: "other safety modes", changes: []change{retargeting("ssmon", "safmod=hguid"), retargeting("HRWmit2", "safmod=ssmon"), retargeting("HCHguidAud", "safmod=pflim")}},
	{name: "equal safety modes", changes: []change{retargeting("HRWmit2", "safmod=hguid"), retargeting("ssmon", "safmod=srmst"), withEvent("HCHguidAud")}},
	{name: "other activities", changes: []change{retargeting("HCSrmstIdleVis", "act=exchWrkp, safmod=ssmon"), retargeting("pflim", "act=idle, safmod=pflim")}},
	{name: "other resumptions", changes: []change{retargeting("HCres", "act=idle, safmod=ssmon"), retargeting("HRWres", "safmod=pflim"), retargeting("HCres2", "act=welding, safmod=hguid")}},
	{name: "resumption held back", changes: []change{withEvent("HSres"), retargeting("HSres", "act=welding, safmod=normal")}},
	{name: "resumption without targets", changes: []change{withEvent("HRWres"), retargeting("HCres", "act=exchWrkp")}},
	{name: "all with events", changes: []change{withEvent("HCHguidAud"), withEvent("HRWmit2"), withEvent("HRWmit3")}},
	{name: "a resumption without event", changes: []change{{`event resume2`, ""}}},
	{name: "a mitigation without update", changes: []change{{`(?s)(mode pflim\s.*?)update "[^"]*"`, "$1"}}},
	{name: "other numbers", changes: []change{{`sev=7`, "sev=2"}, {`prob=0.2`, "prob=0.35"}, {`disruption=9`, "disruption=1.5"}, {`"0.4"`, `"0.45"`}}},
	{name: "other distances", changes: []change{{`pflim:   -2  0   -1  0`, "pflim: -1 1 0 0"}}},
	{name: "guarded rewards", changes: []change{{`r_moveToTable:\s+""\s+"3"`, `r_moveToTable: "wpfin=0" "3"`}}},
	{name: "no scales", changes: []change{{`(?s)weights mitFact \{.*?\}`, ""}}},
	{name: "other valid activities", changes: []change{{`"exchWrkp\|welding\|off"`, `"exchWrkp|welding|idle|off"`}}},
}

// TestChangedWorkCellsAgainstYap compares every state, choice and reward of
// every design. SURETY_YAP names Yap's yapp.jar.
func TestChangedWorkCellsAgainstYap(t *testing.T) {
	jar := testkit.YapJar(t)
	original := cellFiles(t)
	for _, variant := range variants {
		t.Run(variant.name, func(t *testing.T) {
			files := changed(t, original, variant.changes)
			e, theirText := expand(t, files), runYap(t, jar, files, "-m", cellRoot, "-t", cellTemplate, "-f", "evochecker", "-d", "turn-based")
			ours, theirs := worldOf(t, e), must(prism.ParseModel("yap.prism", theirText))(t)
			differs := ""
			for _, design := range designs(e.Project.Design) {
				design["alarmIntensity1"], design["alarmIntensity2"] = "0.4", "0.7"
				if differs = difference(t, build(t, ours, design), build(t, theirs, renumbered(t, design, e.Project.Design, theirText))); differs != "" {
					t.Logf("design %v: %s", design, differs)
					break
				}
			}
			if variant.differs != (differs != "") {
				t.Errorf("the models differ: %v, want %v", differs != "", variant.differs)
			}
		})
	}
}

func changed(t *testing.T, original project.Files, changes []change) project.Files {
	t.Helper()
	files := maps.Clone(original)
	for _, c := range changes {
		for name, text := range files {
			files[name] = regexp.MustCompile(c.pattern).ReplaceAllString(text, c.replacement)
		}
	}
	if changes != nil && maps.Equal(files, original) {
		t.Fatal("the changes change nothing")
	}
	return files
}

// runYap returns Yap's model as an MDP whose design parameters are undefined.
func runYap(t *testing.T, jar string, files project.Files, design ...string) string {
	t.Helper()
	folder := t.TempDir()
	for name, text := range files {
		path := filepath.Join(folder, name)
		must(0, os.MkdirAll(filepath.Dir(path), 0o755))(t)
		must(0, os.WriteFile(path, []byte(strings.ReplaceAll(text, "//<%YAP#EVOLVABLES_FIX%>", "")), 0o644))(t)
	}
	command := exec.CommandContext(t.Context(), "java", "-XX:TieredStopAtLevel=1", "-Duser.home="+folder, "-jar", jar,
		"-o", "out.pm", "--simulate", "no", "--synthesise", "controller")
	command.Args = append(command.Args, design...)
	command.Dir = folder
	if output, err := command.CombinedOutput(); err != nil || strings.Contains(string(output), "Exception") {
		t.Fatalf("Yap failed: %v\n%s", err, output)
	}
	text := strings.Replace(must(textfile.Read(filepath.Join(folder, "out.pm")))(t), "dtmc", "mdp", 1)
	// For the column of a removed factor Yap writes lines that are not PRISM.
	text = regexp.MustCompile(`(?m)^\[.*UNKNOWN.*$`).ReplaceAllString(text, "")
	return regexp.MustCompile(`evolve (\w+ \w+) \[.*\]`).ReplaceAllString(text, "const $1")
}
