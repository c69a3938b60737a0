package fsm

import (
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
)

func checkRoundTrip(t *testing.T, m *artefact.Mealy) {
	t.Helper()
	var text strings.Builder
	if err := WriteDOT(&text, m); err != nil {
		t.Fatal(err)
	}
	again, _, err := Parse("again.dot", text.String())
	if err != nil || len(again.States) != len(m.States) {
		t.Fatalf("%v in\n%s", err, &text)
	}
	again.States = m.States
	if !slices.Equal(again.Inputs, m.Inputs) || dump(again) != dump(m) {
		t.Fatalf("wrote %q\n read %q", dump(m), dump(again))
	}
}

func TestDOTKeepsAwkwardNames(t *testing.T) {
	awkward := []string{`say "hi"`, `back\`, `\n`, "a / b", "/", "x|y/<br />&amp;", "]; evil -> s0 [", "größe"}
	m := &artefact.Mealy{States: []string{`"}`, "__start0"}, Inputs: awkward, Outputs: awkward, Initial: 1}
	m.Next = [][]int{{0, 1, 0, 1, 0, 1, 0, 1}, {1, 1, 0, 0, 1, 1, 0, 0}}
	m.Output = [][]int{{0, 1, 2, 3, 4, 5, 6, 7}, {3, 4, 5, 6, 7, 0, 1, 2}}
	checkRoundTrip(t, m)
}

func TestWriteSuite(t *testing.T) {
	test := artefact.Test{Inputs: []artefact.Symbol{{Name: "e1"}, {Name: "e2"}}, Outputs: []artefact.Symbol{{Name: "a1"}, {Name: "a3"}}}
	var text strings.Builder
	if err := WriteSuite(&text, artefact.TestsOf([]artefact.Test{test, test})); err != nil || text.String() != strings.Repeat("(e1/a1).(e2/a3)\n", 2) {
		t.Errorf("got %q, %v", &text, err)
	}
	test.Outputs = nil
	if WriteSuite(&text, artefact.TestsOf([]artefact.Test{test})) == nil {
		t.Error("a test without outputs was written")
	}
}
