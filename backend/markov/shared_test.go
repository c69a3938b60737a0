package markov

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"surety/backend/prism"
	"surety/backend/testkit"
	"surety/backend/textfile"
)

type sharedCase struct {
	ID, Model, Const, Props, Kind string
	Expect                        any
	States, Choices, Transitions  int
}

func readShared(t testing.TB, elements ...string) string {
	t.Helper()
	text, err := textfile.Read(testkit.SharedCase(t, elements...))
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func sharedCases(t testing.TB, name string) (cases []sharedCase) {
	t.Helper()
	for line := range strings.Lines(readShared(t, "prism", name)) {
		var c sharedCase
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		cases = append(cases, c)
	}
	return cases
}

func resolve(text, constants string) (*prism.Model, error) {
	file, err := prism.ParseModel("m.prism", text)
	if err != nil {
		return nil, err
	}
	given, err := prism.ParseConstants(constants)
	if err != nil {
		return nil, err
	}
	return prism.Resolve(file, given)
}

func build(t testing.TB, text, constants string, options Options) *Model {
	t.Helper()
	source, err := resolve(text, constants)
	if err != nil {
		t.Fatal(err)
	}
	m, err := Build(t.Context(), source, options)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func sizes(m *Model) string { return fmt.Sprint(m.NumStates(), m.NumChoices(), m.NumTransitions()) }

// SURETY_HUGE_MODELS=1 adds the models of up to ten million states.
func TestSizesOfTheBenchmarkSuite(t *testing.T) {
	for _, c := range sharedCases(t, "sizes.jsonl") {
		if c.Transitions > 1_000_000 && os.Getenv("SURETY_HUGE_MODELS") == "" {
			continue
		}
		m := build(t, readShared(t, "prism", c.Model), c.Const, Options{})
		if got, want := sizes(m), fmt.Sprint(c.States, c.Choices, c.Transitions); got != want {
			t.Errorf("%s %s: states, choices and transitions are %s, want %s", c.Model, c.Const, got, want)
		}
	}
}

func workCellDesign(row []string) string {
	return fmt.Sprintf("alarmIntensity1=0.5,alarmIntensity2=0.5,dpHCmit=%s,dpHCres=%s,dpHRWmit=%s,dpHSmit=%s", row[0], row[1], row[2], row[3])
}

func TestSizesOfTheWorkCellDesigns(t *testing.T) {
	text := readShared(t, "hrc2", "workcell.prism")
	rows := strings.Split(strings.TrimSpace(readShared(t, "hrc2", "designs.tsv")), "\n")[1:]
	if len(rows) != 36 {
		t.Fatalf("%d designs", len(rows))
	}
	for _, line := range rows {
		row := strings.Split(line, "\t")
		if got, want := sizes(build(t, text, workCellDesign(row), Options{})), strings.Join(row[4:7], " "); got != want {
			t.Errorf("design %v: states, choices and transitions are %s, want %s", row[:4], got, want)
		}
	}
}

func TestValueNamesOfTheWorkCell(t *testing.T) {
	m, err := resolve(readShared(t, "hrc2", "workcell.prism"), workCellDesign([]string{"0", "0", "0", "0"}))
	if err != nil {
		t.Fatal(err)
	}
	for variable, want := range map[string]string{
		"safmod": "map[0:normal 1:hguid 2:ssmon 3:pflim 4:srmst 5:stopped]",
		"HSp":    "map[0:inact 1:act 2:mit1 3:mit2 4:mit 5:res 6:mis]",
		"turn":   "map[0:sc 1:wc 2:op]",
		"notif":  "map[0:ok 1:leaveArea 2:resetCtr]",
		"rloc":   "map[0:atTable 1:sharedTbl 2:inCell 3:atWeldSpot]",
		"token":  "map[]",
		"lgtBar": "map[]",
	} {
		if got := fmt.Sprint(m.ValueNames(variable)); got != want {
			t.Errorf("%s: %s, want %s", variable, got, want)
		}
	}
}

func TestAllCasesWithAnAnswerLoad(t *testing.T) {
	files := map[string]*prism.ModelFile{}
	for _, c := range sharedCases(t, "cases.jsonl") {
		if c.Expect == "error" {
			continue
		}
		if files[c.Model] == nil {
			var err error
			if files[c.Model], err = prism.ParseModel(c.Model, readShared(t, "prism", c.Model)); err != nil {
				t.Errorf("%s: %v", c.ID, err)
			}
		}
		props, err := prism.ParseProperties("props", c.Props)
		if err != nil || len(props.Properties) != 1 {
			t.Errorf("%s: %d properties, %v", c.ID, len(props.Properties), err)
		}
		if err := prism.Check(files[c.Model], props).Err(); err != nil {
			t.Errorf("%s: %v", c.ID, err)
		}
		if strings.HasPrefix(c.Model, "tests/") {
			build(t, readShared(t, "prism", c.Model), c.Const, Options{})
		}
	}
}

func BenchmarkTimingSet(b *testing.B) {
	for _, c := range sharedCases(b, "timing-set.jsonl") {
		b.Run(c.Model[strings.LastIndex(c.Model, "/")+1:], func(b *testing.B) {
			text, transitions := readShared(b, "prism", c.Model), 0
			for b.Loop() {
				transitions += build(b, text, c.Const, Options{}).NumTransitions()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(transitions), "ns/transition")
		})
	}
}

// BenchmarkWorkCellDesign does what a search does for each design.
func BenchmarkWorkCellDesign(b *testing.B) {
	file, _ := prism.ParseModel("workcell.prism", readShared(b, "hrc2", "workcell.prism"))
	given, _ := prism.ParseConstants(workCellDesign([]string{"1", "1", "1", "1"}))
	for b.Loop() {
		source, err := prism.Resolve(file, given)
		if err != nil {
			b.Fatal(err)
		}
		m, err := Build(b.Context(), source, Options{RecordCommands: true})
		for i := 0; err == nil && i < len(source.Rewards); i++ {
			_, err = m.Rewards(i)
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
