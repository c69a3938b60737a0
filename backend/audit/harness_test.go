//go:build unix

package audit

import (
	"bytes"
	"testing"
	"time"

	"surety/backend/artefact"
	"surety/backend/harness"
	"surety/backend/process"
)

// TestRealLogs holds the harness's own logs and claims against the audit, which
// reads the format independently.
func TestRealLogs(t *testing.T) {
	const right = `printf 'ok\nstop=1\n-\nok\nstop=1\n'`
	for program, want := range map[string]artefact.Verdict{
		right: artefact.Pass,
		`printf 'ok\r\n stop=+1\r\n-\r\nok\r\nstop=1'`: artefact.Pass,
		`printf 'ok\nstop=0\n-\nok\nstop=1\n'`:         artefact.Fail,
		`printf 'ok\n\377\000\n'`:                      artefact.Fail,
		`printf 'ok\nstop=1\n-\nok\nsto'; exit 1`:      artefact.Fail,
		`printf 'ok\nstop=1\n-\n'`:                     artefact.Fail,
		right + "; echo bye":                           artefact.Fail,
		right + "; exit 1":                             artefact.Fail,
		"yes":                                          artefact.Fail,
		"cat /dev/zero":                                artefact.Fail,
		"./no-such-program":                            artefact.Inconclusive,
		"sleep 600":                                    artefact.Inconclusive,
	} {
		var log bytes.Buffer
		config := harness.Config{Command: process.Command{Shell: program}, Log: &log}
		if program == "sleep 600" {
			config.Silence = 50 * time.Millisecond
		}
		result, err := harness.Run(t.Context(), config, artefact.TestsOf(loggedTests()))
		if err != nil {
			t.Fatal(err)
		}
		claim := Claim{Verdict: result.Verdict, Method: Counts(result.Method), Boundary: Counts(result.Boundary)}
		got := auditLog(t, loggedTests(), log.String(), claim)
		if got.Shown != claim || claim.Verdict != want || (got.Verdict == artefact.Pass) == (want == artefact.Inconclusive) || got.Findings != nil {
			t.Errorf("%s: claimed %+v, got %+v from\n%s", program, claim, got, &log)
		}
		if want != artefact.Pass {
			expect(t, program+", claimed to pass", auditLog(t, loggedTests(), log.String(), allPassed).Audit, artefact.Fail, "")
		}
	}
}
