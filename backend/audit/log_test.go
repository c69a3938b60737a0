package audit

import (
	"strings"
	"testing"

	"surety/backend/artefact"
)

const (
	firstTest  = "test t1\n> reset\n< ok\n> step near=1\n< stop=1\n> step near=3\n< -\n"
	secondTest = "test t2\n> reset\n< ok\n> step near=2\n< stop=1\n"
	trueLog    = logFormat + "\n" + firstTest + secondTest + "end finished\n"
)

var allPassed = Claim{Verdict: artefact.Pass, Method: Counts{Passed: 1}, Boundary: Counts{Passed: 1}}

func loggedTests() []artefact.Test {
	tests := brakeTests("13", "2")
	tests[1].Kind = artefact.BoundaryKind
	return tests
}

func auditLog(t *testing.T, tests []artefact.Test, log string, claim Claim) LogAudit {
	t.Helper()
	got, err := Log(t.Context(), "cpp", Machine{Reference: brake()}, artefact.TestsOf(tests), strings.NewReader(log), claim)
	if err != nil {
		t.Fatal(err)
	}
	return got
}

func TestFalseLogsAndClaimsAreExposed(t *testing.T) {
	for _, log := range []string{trueLog, strings.ReplaceAll(trueLog, "\n", "\r\n"), strings.Replace(trueLog, "< stop=1", `<! " stop=01\r"`, 1)} {
		expect(t, "true", auditLog(t, loggedTests(), log, allPassed).Audit, artefact.Pass, "2 tests, 3 steps")
	}
	for name, c := range map[string][3]string{
		"comparisons skipped":    {"< -", "< stop=1", `Line 8 of the log: in test t1 the answer to "step near=3" is "stop=1"`},
		"a repeated value":       {"< stop=1", "< stop=1 stop=1", `the log shows "fail"`},
		"reset not compared":     {"< ok", "< no", `the log shows "fail"`},
		"stopped early":          {secondTest, "", "test t2 did not run in full"},
		"stopped within a test":  {"> step near=2\n< stop=1\n", "", "test t2 did not run in full"},
		"a test skipped":         {firstTest, "", "where test t1 is due"},
		"a step skipped":         {"> step near=3\n< -\n", "", `the request "step near=3" of test t1 is due`},
		"a reset skipped":        {"> reset\n< ok\n", "", `the request "reset"`},
		"an answer left out":     {"< -\n", "", "the answer to"},
		"another input":          {"near=1", "near=2", "Line 5"},
		"another order":          {firstTest + secondTest, secondTest + firstTest, "Line 2"},
		"a test too many":        {secondTest, secondTest + secondTest, "where its end is due"},
		"an answer too many":     {"end", "< -\nend", "an answer without a request"},
		"cut off":                {"end finished\n", "", "breaks off"},
		"more after the end":     {"end finished\n", "end finished\nend crash\n", "nothing more"},
		"a bad exit passed over": {"finished", "bad_exit", `the log shows "fail"`},
		"a hang passed over":     {"finished", "hang", `the log shows "inconclusive"`},
		"no log":                 {trueLog, "", "breaks off at line 1"},
	} {
		got := auditLog(t, loggedTests(), strings.Replace(trueLog, c[0], c[1], 1), allPassed)
		expect(t, name, got.Audit, artefact.Fail, c[2])
		if got.Shown.Verdict == artefact.Pass {
			t.Errorf("%s: the log is taken to show a pass", name)
		}
	}
	expect(t, "counts", auditLog(t, loggedTests(), trueLog, Claim{Verdict: artefact.Pass, Method: Counts{Passed: 2}}).Audit, artefact.Fail, "2 are claimed")
	expect(t, "nothing ran", auditLog(t, nil, logFormat+"\nend finished\n", Claim{Verdict: artefact.Pass}).Audit, artefact.Fail, "inconclusive")

	doctored := loggedTests()
	doctored[0].Outputs[1] = artefact.Valued(values{"stop": 1})
	expect(t, "suite and log doctored alike", auditLog(t, doctored, strings.Replace(trueLog, "< -", "< stop=1", 1), allPassed).Audit, artefact.Fail, "the suite expects")
}

func FuzzLog(f *testing.F) {
	f.Add(trueLog)
	f.Fuzz(func(t *testing.T, log string) {
		if got := auditLog(t, loggedTests(), log, allPassed); got.Verdict == artefact.Pass && strings.Count(log, "\n") != 13 && strings.Count(log, "\n") != 14 {
			t.Errorf("%q passes", log)
		}
	})
}
