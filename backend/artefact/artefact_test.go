package artefact

import (
	"bytes"
	"io"
	"reflect"
	"strings"
	"testing"
)

func readAll(text string) (tests []Test, err error) {
	for test, err := range ReadSuite("suite.jsonl", func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }) {
		if err != nil {
			return nil, err
		}
		tests = append(tests, test)
	}
	return tests, nil
}

func TestSuiteSurvivesWritingAndReading(t *testing.T) {
	shared := Valued(Valuation{"b": 2, "a": -1})
	want := []Test{
		{ID: "t1", Inputs: []Symbol{{Name: `say "é"`}, {Name: "x"}}, Outputs: []Symbol{{Name: "-"}, {Name: ""}}},
		{ID: "t2", Kind: BoundaryKind, Inputs: []Symbol{shared, shared}, Outputs: []Symbol{Valued(nil), Valued(Valuation{"o": 1})}},
	}
	var text bytes.Buffer
	if err := WriteSuite(&text, TestsOf(want)); err != nil {
		t.Fatal(err)
	}
	if line := `{"id":"t2","kind":"boundary","inputs":[{"a":-1,"b":2},{"a":-1,"b":2}],"outputs":[{},{"o":1}]}` + "\n"; !strings.HasSuffix(text.String(), line) {
		t.Errorf("wrote %s", &text)
	}
	if got, err := readAll(text.String()); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("read %v, %v", got, err)
	}
}

func TestBadSuiteLinesAreLocated(t *testing.T) {
	for line, want := range map[string]string{
		`{"id":"t"}`:                            "are missing",
		`{"inputs":[1],"outputs":["a"]}`:        "a name or an object",
		`{"inputs":[null],"outputs":["a"]}`:     "a name or an object",
		`{"inputs":[{"a":1.0}],"outputs":[{}]}`: "write an integer",
		`{"inputs":["a"],"outputs":["b"],}`:     "remove the comma",
		`[`:                                     "one test a line",
	} {
		if _, err := readAll("\r\n" + line); err == nil || !strings.HasPrefix(err.Error(), "suite.jsonl:2:") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", line, err)
		}
	}
}

func TestOnlyPassesPass(t *testing.T) {
	for want, verdicts := range map[Verdict][][]Verdict{
		Pass:         {{Pass, Pass}},
		Fail:         {{Inconclusive, Fail, Pass}},
		Inconclusive: {{}, {Pass, ""}, {Inconclusive, Pass}},
	} {
		for _, list := range verdicts {
			if got := Worst(list...); got != want {
				t.Errorf("Worst(%q) = %s", list, got)
			}
		}
	}
}

func FuzzReadSuite(f *testing.F) {
	f.Add(`{"id":"t1","inputs":[{"a":1},"x"],"outputs":[{},"y"]}`)
	f.Fuzz(func(t *testing.T, text string) {
		tests, err := readAll(text)
		if err != nil {
			return
		}
		var written bytes.Buffer
		if err := WriteSuite(&written, TestsOf(tests)); err != nil {
			t.Fatal(err)
		}
		if again, err := readAll(written.String()); err != nil || !reflect.DeepEqual(again, tests) {
			t.Errorf("%v became %v, %v", tests, again, err)
		}
	})
}
