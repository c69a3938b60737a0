package cli

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestPoliciesAsTableAndAsJSON(t *testing.T) {
	status, table, stderr := surety(t, "policies", "example:workcell", "--const", "onHS=1")
	if status != ExitPass || !strings.Contains(table, "1 bySlowing") || !strings.Contains(table, "The front is proved") {
		t.Errorf("status %d:\n%s%s", status, table, stderr)
	}
	var front struct {
		Policies []struct {
			ID          string
			Parameters  map[string]int
			Objectives  map[string]float64
			Constraints map[string]struct {
				Holds bool
				Value float64
			}
		}
	}
	_, text, _ := surety(t, "policies", "example:workcell", "--const", "onHS=1", "--json")
	if err := json.Unmarshal([]byte(text), &front); err != nil {
		t.Fatal(err)
	}
	if p := front.Policies[0]; p.ID != "p1" || p.Parameters["onHS"] != 1 || p.Objectives["parts"] <= 0 || !p.Constraints["SR-2"].Holds || p.Constraints["SR-2"].Value <= 0 {
		t.Errorf("%+v", p)
	}
}

func TestPoliciesExitStatus(t *testing.T) {
	if status, stdout, _ := surety(t, "policies", "example:workcell", "--const", "onHS=2"); status != ExitNegative || !strings.Contains(stdout, "breaks SR-2 by") {
		t.Errorf("status %d:\n%s", status, stdout)
	}
	if status, _, stderr := surety(t, "policies", "example:workcell", "--const", "pMis=0.1"); status != ExitBadInput || !strings.Contains(stderr, "pMiss") {
		t.Errorf("status %d:\n%s", status, stderr)
	}
}

func TestPoliciesOfARiskModel(t *testing.T) {
	if status, stdout, stderr := surety(t, "policies", "example:shuttle"); status != ExitPass || !strings.Contains(stdout, "\np2 ") {
		t.Errorf("status %d:\n%s%s", status, stdout, stderr)
	}
}
