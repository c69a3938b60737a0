package harness

import (
	"regexp"
	"testing"

	"surety/backend/artefact"
)

// FuzzAnswer holds the reader of answers to a second statement of what may agree.
func FuzzAnswer(f *testing.F) {
	const blank = `[\s\v\x{85}\p{Z}]`
	right := regexp.MustCompile(`^` + blank + `*(a=\+?0*1` + blank + `+b=-0*2|b=-0*2` + blank + `+a=\+?0*1)` + blank + `*$`)
	s, err := speller{}.script(artefact.Test{
		Inputs:  []artefact.Symbol{artefact.Valued(nil)},
		Outputs: []artefact.Symbol{artefact.Valued(artefact.Valuation{"a": 1, "b": -2})},
	})
	if err != nil {
		f.Fatal(err)
	}
	for _, seed := range []string{"a=1 b=-2", " b=-2\ta=01\r", "a=1", "a=1 b=-2 a=1", "a=1 b=-2 c=0", "-", "a=18446744073709551617 b=-2"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		if outcome := s.judge(1, line); (outcome == Agreed) != right.Match(line) {
			t.Errorf("%q is judged as %v", line, outcome)
		}
	})
}
