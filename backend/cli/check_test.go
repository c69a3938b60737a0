package cli

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"surety/backend/testkit"
)

const checkedModel = `dtmc
const double p;
module m
  s : [0..2];
  [try] s=0 -> p:(s'=1) + 1-p:(s'=2);
endmodule
rewards true : 1; endrewards
`

func TestCheckPrintsEveryKindOfValueAsJSON(t *testing.T) {
	model := testkit.WriteFile(t, "m.prism", checkedModel)
	properties := testkit.WriteFile(t, "m.props", `label "hit" = s=1;
"chance": P=? [ F "hit" ];
P<=0.1 [ F "hit" ];
P=? [ F false ];
filter(range, s);
R=? [ C ];
`)
	status, stdout, stderr := surety(t, "check", model, properties, "--const", "p=0.25", "--json")
	var got checkReport
	if err := json.Unmarshal([]byte(stdout), &got); err != nil || status != ExitPass {
		t.Fatalf("status %d, %v: %s%s", status, err, stdout, stderr)
	}
	var values []any
	for _, result := range got.Results {
		values = append(values, result.Value)
	}
	if want := []any{0.25, false, 0.0, []any{0.0, 2.0}, "Infinity"}; !reflect.DeepEqual(values, want) || got.States != 3 || got.Choices != 3 || got.Transitions != 4 {
		t.Errorf("got %s", stdout)
	}
	if _, stdout, _ := surety(t, "check", model, properties, "--const", "p=0.25", "-p", `2*"chance"`); !strings.HasSuffix(stdout, "\n  0.5\n") || strings.Contains(stdout, "range") {
		t.Errorf("an inline property gives %s", stdout)
	}
}

func TestCheckExitStatus(t *testing.T) {
	model := testkit.WriteFile(t, "m.prism", checkedModel)
	oneBroken := testkit.WriteFile(t, "m.props", "P=? [ F s= ];\nP=? [ F s=2 ];\n")
	for name, c := range map[string]struct {
		args   []string
		status int
		says   string
	}{
		"no properties":    {[]string{"--const", "p=0.5"}, ExitPass, "3 states"},
		"false":            {[]string{"--const", "p=0.5", "-p", "P<=0 [ F s=1 ]"}, ExitPass, "[try] 0.5: s=1"},
		"undecided":        {[]string{"--const", "p=0.1234567890123456", "-p", "P<=p [ F s=1 ]"}, ExitInconclusive, "undecided"},
		"LTL":              {[]string{"--const", "p=0.5", "--json", "-p", "P=? [ F G s=9 ]"}, ExitPass, `"value": 0`},
		"one syntax error": {[]string{oneBroken, "--const", "p=0.25"}, ExitBadInput, "\n  0.75\n"},
		"missing constant": {nil, ExitBadInput, "m.prism:2"},
		"too many states":  {[]string{"--const", "p=0.5", "--max-states", "2"}, ExitBadInput, "states"},
		"missing file":     {[]string{"absent.props", "--const", "p=0.5"}, ExitBadInput, "absent.props"},
	} {
		status, stdout, stderr := surety(t, append([]string{"check", model}, c.args...)...)
		if status != c.status || !strings.Contains(stdout+stderr, c.says) {
			t.Errorf("%s: status %d, output %s%s", name, status, stdout, stderr)
		}
	}
}
