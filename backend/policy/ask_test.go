package policy

import (
	"strings"
	"testing"
)

func TestAConstraintThatCountsOnTheEnvironmentIsAConcern(t *testing.T) {
	hesitant := adding("[linger] turn=1 -> (turn'=0);")
	for property, concerned := range map[string]bool{`Pmax>=0.5 [ F near ]`: true, `P>=1 [ G (near => F<=2 gate=shut) ]`: false} {
		s := supervised(t, gateProject+"[[constraint]]\nid = 'C'\nproperty = '"+property+"'\n", hesitant)
		if got := concernsIn(s); strings.Contains(got, "best-case-constraint: Constraint C") != concerned {
			t.Errorf("%s has the concerns %q", property, got)
		}
	}
}
