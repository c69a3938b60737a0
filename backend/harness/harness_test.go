//go:build unix

package harness

import (
	"bytes"
	"context"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/process"
)

// echo is a correct implementation of the suites of echoTests.
const echo = `sed -e 's/^reset$/ok/' -e 's/^step //'`

func names(text string) word {
	result := word{}
	for name := range strings.FieldsSeq(text) {
		result = append(result, artefact.Symbol{Name: name})
	}
	return result
}

// echoTests expect each input back. The last one is a boundary test.
func echoTests(words ...string) artefact.Tests {
	var list []artefact.Test
	for i, text := range words {
		list = append(list, artefact.Test{ID: fmt.Sprint("t", i+1), Inputs: names(text), Outputs: names(text)})
	}
	list[len(list)-1].Kind = artefact.BoundaryKind
	return artefact.TestsOf(list)
}

func shell(line string) Config { return Config{Command: process.Command{Shell: line}} }

func mustRun(t testing.TB, config Config, tests artefact.Tests) Result {
	t.Helper()
	result, err := Run(t.Context(), config, tests)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestEachMisbehaviourHasItsOutcome(t *testing.T) {
	const pass, fail, open = artefact.Pass, artefact.Fail, artefact.Inconclusive
	for _, c := range []struct {
		name, program string
		verdict       artefact.Verdict
		outcome       Outcome
		counts        Counts
		says          string
	}{
		{"right", echo, pass, Agreed, Counts{3, 0, 0}, "all 3"},
		{"CRLF", echo + ` | awk '{printf "%s\r\n", $0}'`, pass, Agreed, Counts{3, 0, 0}, ""},
		{"no last line end", `printf %s "$(` + echo + `)"`, pass, Agreed, Counts{3, 0, 0}, ""},
		{"a child keeps the pipes", "sleep 60 & " + echo, pass, Agreed, Counts{3, 0, 0}, ""},
		{"wrong", echo + " -e s/c/x/", fail, WrongAnswer, Counts{2, 1, 0}, "step 1 of test t2: expected c, observed x"},
		{"wrong in a space", echo + " -e 's/c/c /'", fail, WrongAnswer, Counts{2, 1, 0}, `observed "c "`},
		{"banner", "echo hello; " + echo, fail, Nonsense, Counts{0, 1, 2}, "expected ok, observed hello"},
		{"binary", `printf 'ok\n\377\n'`, fail, Nonsense, Counts{0, 1, 2}, `"\xff"`},
		{"crash", `printf 'ok\na\nb\nok\nc'; echo why >&2; kill -s SEGV $$`, fail, Crash, Counts{1, 1, 1}, "segmentation fault"},
		{"silent", "true", fail, MissingAnswers, Counts{0, 1, 2}, "the reset before test t1"},
		{"short", echo + " | head -n 7", fail, MissingAnswers, Counts{2, 1, 0}, "step 1 of test t3"},
		{"extra", echo + "; echo bye", fail, ExtraAnswers, Counts{3, 0, 0}, "bye"},
		{"status", echo + "; exit 5", fail, BadExit, Counts{3, 0, 0}, "exit status 5"},
		{"many lines", "yes", fail, Flood, Counts{0, 1, 2}, "flooded"},
		{"many lines at the end", echo + "; yes", fail, Flood, Counts{3, 0, 0}, "flooded"},
		{"one long line", "cat /dev/zero", fail, Flood, Counts{0, 1, 2}, "1 MiB"},
		{"flooded stderr", "cat /dev/zero >&2", fail, Flood, Counts{0, 1, 2}, "standard error"},
		{"missing", "./no-such-program", open, NotStarted, Counts{0, 0, 3}, "cannot start"},
		{"no command", " ", open, NotStarted, Counts{0, 0, 3}, "empty"},
	} {
		t.Run(c.name, func(t *testing.T) {
			config, told := shell(c.program), 0
			config.OnTest = func(TestResult) { told++ }
			tests := echoTests("a b", "c d", "e")
			got := mustRun(t, config, tests)
			if got.Verdict != c.verdict || got.Outcome != c.outcome || got.Total() != c.counts || !strings.Contains(got.Message, c.says) || told != 3 {
				t.Errorf("told of %d tests, got %+v", told, got)
			}
			if got.Boundary.sum() != 1 || c.outcome == Crash && got.Stderr != "why\n" {
				t.Errorf("got %+v", got)
			}
			var back Result
			if data, err := json.Marshal(got); err != nil || json.Unmarshal(data, &back) != nil || !reflect.DeepEqual(got, back) {
				t.Errorf("JSON gives %+v, %v", back, err)
			}
			checkJUnit(t, tests, got)
		})
	}
}

// checkJUnit holds the report to the result: it is green only for a pass.
func checkJUnit(t *testing.T, tests artefact.Tests, result Result) {
	t.Helper()
	var out bytes.Buffer
	if err := WriteJUnit(&out, JUnitSuite{Name: `<"&>`, Tests: tests, Result: result}); err != nil {
		t.Fatal(err)
	}
	var report struct {
		Tests    int `xml:"tests,attr"`
		Failures int `xml:"failures,attr"`
		Errors   int `xml:"errors,attr"`
		Cases    []struct {
			Problems []struct{ XMLName xml.Name } `xml:",any"`
		} `xml:"testsuite>testcase"`
	}
	if err := xml.Unmarshal(out.Bytes(), &report); err != nil {
		t.Fatalf("%v in %s", err, &out)
	}
	seen := map[string]int{}
	for _, c := range report.Cases {
		if len(c.Problems) == 0 {
			seen["passed"]++
		} else {
			seen[c.Problems[0].XMLName.Local]++
		}
	}
	total := result.Total()
	if seen["passed"] != total.Passed || seen["skipped"] != total.NotRun || seen["failure"] != report.Failures || seen["error"] != report.Errors ||
		report.Tests != len(report.Cases) || (report.Failures+report.Errors == 0) != (result.Verdict == artefact.Pass) {
		t.Errorf("%v for %+v:\n%s", seen, total, &out)
	}
}

func TestHangsAndCancelsAreInconclusive(t *testing.T) {
	tests := echoTests("a", "b")
	for name, config := range map[string]Config{
		"silence":       {Command: process.Command{Shell: "sleep 600"}, Silence: 100 * time.Millisecond},
		"closed output": {Command: process.Command{Shell: "exec >&-; sleep 600"}, Silence: 100 * time.Millisecond},
		"no exit":       {Command: process.Command{Shell: echo + "; sleep 600"}, Silence: 100 * time.Millisecond},
		"total":         {Command: process.Command{Shell: "sleep 600"}, Time: 100 * time.Millisecond},
	} {
		got := mustRun(t, config, tests)
		if got.Verdict != artefact.Inconclusive || got.Outcome != Hang || got.Total().Failed > 0 {
			t.Errorf("%s: %+v", name, got)
		}
		checkJUnit(t, tests, got)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if got, err := Run(ctx, shell("sleep 600"), tests); err != nil || got.Outcome != Cancelled || got.Verdict != artefact.Inconclusive || got.Total().NotRun != 2 {
		t.Errorf("cancel: %+v, %v", got, err)
	}
}

func TestEmptySuitesNeverPass(t *testing.T) {
	for _, tests := range []artefact.Tests{artefact.TestsOf(nil), echoTests("")} {
		if got := mustRun(t, shell(echo), tests); got.Verdict != artefact.Inconclusive || got.Outcome != EmptySuite {
			t.Errorf("got %+v", got)
		}
	}
}

func TestBadSuitesAreErrors(t *testing.T) {
	good := artefact.Test{ID: "t1", Inputs: names("a"), Outputs: names("a")}
	for _, bad := range []artefact.Test{{Inputs: names("a")}, {Inputs: word{{Name: "a\nreset"}}, Outputs: names("a")}} {
		got, err := Run(t.Context(), shell(echo), artefact.TestsOf([]artefact.Test{good, bad}))
		if diag.From(err) == nil || got.Verdict == artefact.Pass {
			t.Errorf("got %+v, %v", got, err)
		}
	}
	broken := errors.New("broken")
	got, err := Run(t.Context(), shell(echo), func(yield func(artefact.Test, error) bool) {
		_ = yield(good, nil) && yield(artefact.Test{}, broken)
	})
	if !errors.Is(err, broken) || got.Verdict == artefact.Pass {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestSymbolicAnswersAreSets(t *testing.T) {
	test, _ := speller{}.script(artefact.Test{
		Inputs:  names("x y"),
		Outputs: word{artefact.Valued(artefact.Valuation{"a": 1, "b": -2}), artefact.Valued(nil)},
	})
	for line, want := range map[string]Outcome{
		"a=1 b=-2": Agreed, " b=-2\ta=1 \r": Agreed, "a=1": WrongAnswer, "a=1 b=-2 c=0": WrongAnswer, "a=1 b=2": WrongAnswer, "-": WrongAnswer,
		"": Nonsense, "a=1 b=x": Nonsense, "a=1 a=1 b=-2": Nonsense, "a=1 b=-2 -": Nonsense, "=1": Nonsense,
	} {
		if got := test.judge(1, []byte(line)); got != want {
			t.Errorf("%q is %s, want %s", line, got, want)
		}
	}
	if test.judge(2, []byte("- ")) != Agreed || test.judge(2, nil) != Nonsense || test.judge(2, []byte("a=0")) != WrongAnswer {
		t.Error("no command is not told from others")
	}
}

func TestLogRecordsWhatWasReceived(t *testing.T) {
	var log bytes.Buffer
	config := shell(`printf 'ok\r\nx\nb\nok\n'; exit 1`)
	config.Log = &log
	mustRun(t, config, echoTests("a b", "c", "d"))
	want := "surety-log/1\ntest t1\n> reset\n<! \"ok\\r\"\n> step a\n< x\n> step b\n< b\ntest t2\n> reset\n< ok\n> step c\nend crash\n"
	if log.String() != want {
		t.Errorf("got\n%s", &log)
	}
}

func manyTests(count int) artefact.Tests {
	steps := names("a b c d e f g h i j")
	return func(yield func(artefact.Test, error) bool) {
		for i := 0; i < count && yield(artefact.Test{ID: "t", Inputs: steps, Outputs: steps}, nil); i++ {
		}
	}
}

func TestLargeSuites(t *testing.T) {
	const count = 10_000
	if got := mustRun(t, shell(`all=$(cat); echo "$all" | `+echo), manyTests(count)); got.Verdict != artefact.Pass || got.Steps != 10*count {
		t.Errorf("a program that reads all before it answers: %+v", got)
	}
	if got := mustRun(t, shell("head -n 22 | "+echo), manyTests(count)); got.Total() != (Counts{2, 1, count - 3}) {
		t.Errorf("a program that stops reading: %+v", got)
	}
	if got := mustRun(t, shell("yes ok"), manyTests(count)); got.Outcome != Flood || got.Total().sum() != count {
		t.Errorf("a program that answers and never reads: %s, %+v", got.Message, got.Total())
	}
	got := mustRun(t, shell(echo+" -e s/j/x/"), manyTests(count))
	if len(got.Failures) != MaxFailures || len(got.FailedTests) != count {
		t.Errorf("%d failures in full, %d named", len(got.Failures), len(got.FailedTests))
	}
	checkJUnit(t, manyTests(count), got)
}

func BenchmarkMillionSteps(b *testing.B) {
	for b.Loop() {
		if got := mustRun(b, shell(echo), manyTests(100_000)); got.Verdict != artefact.Pass {
			b.Fatal(got.Message)
		}
	}
}

func TestACancelledRunDoesNotReadAllOfALongSuite(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	endless := func(yield func(artefact.Test, error) bool) {
		for test := (artefact.Test{Inputs: []artefact.Symbol{{Name: "a"}}, Outputs: []artefact.Symbol{{Name: "b"}}}); yield(test, nil); {
			cancel()
		}
	}
	if got, err := Run(ctx, shell("sleep 600"), endless); err != nil || got.Outcome != Cancelled {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestAFailuresBodyInJUnitRepeatsItsMessage(t *testing.T) {
	tests := artefact.TestsOf([]artefact.Test{{ID: "t1", Inputs: []artefact.Symbol{{Name: "a"}}, Outputs: []artefact.Symbol{{Name: "b"}}}})
	result, err := Run(t.Context(), shell("cat >/dev/null; echo ok; echo c"), tests)
	if err != nil {
		t.Fatal(err)
	}
	for stepsOnly, want := range map[bool]string{false: `">at step 1 of test t1: expected b, observed c` + "\n1. a / b\n<", true: `">1. a / b` + "\n<"} {
		var text strings.Builder
		if err := WriteJUnit(&text, JUnitSuite{Name: "own", Tests: tests, Result: result, StepsOnly: stepsOnly}); err != nil || !strings.Contains(text.String(), want) {
			t.Errorf("%s, %v", text.String(), err)
		}
	}
}
