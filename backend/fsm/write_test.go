package fsm

import (
	"io"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/diag"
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
	awkward := []string{`say "hi"`, `back\`, `\n`, "a / b", "/", "x|y/<br />&amp;", "]; evil -> s0 [", "größe", "a,b", "x/1, y/2", "&lt;", "end;"}
	m := &artefact.Mealy{States: []string{`"}`, "__start0"}, Inputs: awkward, Outputs: awkward, Initial: 1}
	m.Next = [][]int{{0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1}, {1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0}}
	m.Output = [][]int{{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, {3, 4, 5, 6, 7, 8, 9, 10, 11, 0, 1, 2}}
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

// FuzzReadSuite wants a diagnostic, or tests that are written as they were read.
func FuzzReadSuite(f *testing.F) {
	f.Add("(I/O/y).(x/(1))\n\n(x/a/b)", true)
	f.Add("(a=1 b=-2/-).(a=0 b=0/o=1)", false)
	f.Fuzz(func(t *testing.T, text string, isPlain bool) {
		var m *artefact.Mealy
		if isPlain {
			m = &artefact.Mealy{Inputs: []string{"I/O", "x"}}
		}
		rewrite := func(text string) (string, error) {
			var written strings.Builder
			err := WriteSuite(&written, ReadSuite("f", func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }, m))
			return written.String(), err
		}
		written, err := rewrite(text)
		if err != nil {
			if diag.From(err) == nil {
				t.Fatalf("not a diagnostic: %v", err)
			}
			return
		}
		if again, err := rewrite(written); err != nil || again != written {
			t.Errorf("wrote %q, and then %q, %v", written, again, err)
		}
	})
}
