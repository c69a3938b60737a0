package cli

import (
	"encoding/json"
	"strings"
	"testing"

	"surety/backend/testkit"
)

func TestCheckSweepsToATableCSVAndJSON(t *testing.T) {
	model := testkit.WriteFile(t, "m.prism", checkedModel)
	properties := testkit.WriteFile(t, "m.props", "const int T;\n\"hit\": P=? [ F<=T s=1 ];\n-T<0;\n")
	args := []string{"check", model, properties, "--const", "T=0:1,p=0.25:0.25:0.5"}
	const table = "\"hit\": P=? [ F<=T s=1 ]\n#2: -T<0\n\n" +
		"p     T  states  \"hit\"  #2\n0.25  0  3       0      false\n0.25  1  3       0.25   true\n0.5   0  3       0      false\n0.5   1  3       0.5    true\n"
	if status, stdout, stderr := surety(t, args...); status != ExitPass || stdout != table {
		t.Errorf("table: status %d\n%s%s", status, stdout, stderr)
	}
	const csv = "p,T,states,hit,'-T<0\n0.25,0,3,0,false\n0.25,1,3,0.25,true\n0.5,0,3,0,false\n0.5,1,3,0.5,true\n"
	if status, stdout, stderr := surety(t, append(args, "--csv")...); status != ExitPass || stdout != csv {
		t.Errorf("CSV: status %d\n%s%s", status, stdout, stderr)
	}
	_, stdout, _ := surety(t, append(args, "--json")...)
	var report sweepReport
	if err := json.Unmarshal([]byte(stdout), &report); err != nil || len(report.Points) != 4 {
		t.Fatalf("%v: %s", err, stdout)
	}
	if last := report.Points[3]; last.Constants["p"] != 0.5 || last.Constants["T"] != 1 || last.States != 3 || last.Results[0].Value != 0.5 {
		t.Errorf("JSON: %s", stdout)
	}
}

func TestASweepNamesThePointThatIsRefused(t *testing.T) {
	model := testkit.WriteFile(t, "m.prism", checkedModel)
	status, stdout, stderr := surety(t, "check", model, "-p", "P=? [ F s=1 ]", "--const", "p=1:2", "--csv")
	if status != ExitBadInput || !strings.HasSuffix(stdout, "\n1,2,1\n2,refused,refused\n") || !strings.Contains(stderr, "first at p=2") {
		t.Errorf("status %d\n%s%s", status, stdout, stderr)
	}
}
