//go:build unix

package harness

import (
	"fmt"
	"strings"
	"testing"

	"surety/backend/artefact"
)

// echoOracle has one state and gives each input back.
type echoOracle struct{ alphabet string }

func (o echoOracle) Inputs() []artefact.Symbol { return names(o.alphabet) }
func (echoOracle) Initial() int                { return 0 }
func (echoOracle) Step(_ int, input artefact.Symbol) (int, artefact.Symbol) {
	return 0, input
}

// faultyEcho runs the fault once the inputs since the reset match the pattern.
// It holds its answers back to the end, so a crash loses them all.
func faultyEcho(pattern, fault string) Config {
	return shell(`awk '$1=="reset" {seen=""; out[n++]="ok"; next}
		{seen=seen $2; all=all $2; answer=$2; if (` + pattern + `) {` + fault + `}; out[n++]=answer}
		END {if (dead) exit 9; for (i=0; i<n; i++) print out[i]}'`)
}

func TestShrink(t *testing.T) {
	tests := echoTests("a a", "c c c", "c a c b b c a b c c", "b")
	for _, c := range []struct {
		name, alphabet, pattern, fault, want string
		outcome                              Outcome
		reproduced, proved                   bool
	}{
		{"parts are deleted", "a b c", "seen ~ /a.*b.*a/", `answer="x"`, "[a b a]", WrongAnswer, true, true},
		{"another way is shorter", "a b c", "seen ~ /^cacbb|^ba/", `answer="x"`, "[b a]", WrongAnswer, true, true},
		{"a buffered crash", "a b c", "seen ~ /a.*b.*a/", "dead=1; exit", "[a b a]", Crash, true, true},
		{"too many to try", strings.Repeat("z ", 1000), "seen ~ /a.*b.*a.*b/", `answer="x"`, "[a b a b]", WrongAnswer, true, false},
		{"a reset that forgets nothing", "a b c", "all ~ /^aac$/", `answer="x"`, "[c]", WrongAnswer, false, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			config := faultyEcho(c.pattern, c.fault)
			got, err := Shrink(t.Context(), config, tests, echoOracle{c.alphabet}, mustRun(t, config, tests))
			if err != nil || fmt.Sprint(got.Inputs) != c.want || fmt.Sprint(got.Expected) != c.want ||
				got.Outcome != c.outcome || got.Reproduced != c.reproduced || got.ProvedShortest != c.proved {
				t.Errorf("got %+v, %v", got, err)
			}
		})
	}
	if got, err := Shrink(t.Context(), shell(echo), tests, echoOracle{"a"}, mustRun(t, shell(echo), tests)); got != nil || err != nil {
		t.Errorf("a pass was shrunk to %+v, %v", got, err)
	}
}
