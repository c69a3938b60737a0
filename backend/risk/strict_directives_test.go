package risk

import (
	"strings"
	"testing"
)

func TestStrictDirectivesMeanWhatTheManualSays(t *testing.T) {
	finishing := []string{strictLine, strictLine + " finishHandling = true; allFactorsDirect = true;"}
	direct := []string{"sev=10", "sev=10 direct"}
	allDirect := []string{strictLine, strictLine + " allFactorsDirect = true;"}
	repair := []string{"sev=6", "sev=6 offRepair"}
	// Without its resumption PED stays mitigated, unless the repair of LOC ends it.
	latched := []string{"resumedBy (.driveOn)", ""}
	repairsPED := append([]string{"sev=6", "sev=6 offRepair (PED)"}, latched...)
	alleviated := []string{"sev=10", "sev=10 alleviatedBy (.callHelp)", "  // Battery", `mode callHelp update "(beacon'=1)" target (safmod=stopped) effort=3;`}
	const pedEnds = `Pmax=? [ F PEDp=mit & Pmax>0 [ F PEDp=inact ] ]`
	for _, c := range []struct {
		replacements []string
		property     string
		isPositive   bool
	}{
		{nil, "Pmax=? [ F PEDp=mit | PEDp=res ]", true},
		{direct, "Pmax=? [ F PEDp=mit | PEDp=res ]", false},
		{direct, "Pmax=? [ F PEDp=mit2 & Pmax>0 [ X PEDp=inact & safmod=normal ] ]", true},
		{direct, "Pmax=? [ F PEDp=mit2 & safmod!=stopped ]", false},
		{finishing, "Pmax=? [ F PEDp=mit2 & Pmax>0 [ X PEDp=inact & safmod=normal ] ]", true},
		{allDirect, "Pmax=? [ F LOCp=mit | LNKp=mit | BATp=mit ]", false},
		{allDirect, "Pmax=? [ F LNKp=mit2 & Pmax>0 [ X LNKp=inact & motion=cruise & beacon=0 ] ]", true},
		{nil, "Pmax=? [ F LOCp=mit2 & motion!=off ]", true},
		{repair, "Pmax=? [ F LOCp=mit2 & (motion!=off | safmod!=stopped) ]", false},
		{repair, "Pmax=? [ F LOCp=mit2 ]", true},
		{latched, pedEnds, false},
		{repairsPED, pedEnds, true},
		{nil, `Pmax=? [ F PEDp=mis & "deadlock" & beacon=0 ]`, true},
		{alleviated, `Pmax=? [ F PEDp=mis & "deadlock" & (beacon=0 | safmod!=stopped) ]`, false},
		{alleviated, `Pmax=? [ F PEDp=mis & beacon=1 ]`, true},
		{nil, "PEDp=act ? 1 : 0", false},
		{[]string{"successor hold;", "successor hold; initialState (PED:a);"}, "Pmin=? [ PEDp=act U<=1 PEDp=mit1 & safmod=stopped ]", true},
	} {
		e := expand(t, shuttle(t, c.replacements...))
		model := build(t, worldOf(t, e), firstDesign)
		if got := measure(t, e, model, c.property).Number; got > 0 != c.isPositive {
			t.Errorf("with %q, %s is %v", c.replacements, c.property, got)
		}
		if got := measure(t, e, model, `Pmax=? [ F "deadlock" & !"FINAL" ] + Pmax=? [ F `+livelock+` ]`).Number; got != 0 {
			t.Errorf("with %q, the controller locks up or keeps the turn", c.replacements)
		}
		for state := range model.NumStates() {
			first := int(model.ChoiceStart[state])
			if strings.HasPrefix(model.Action(first), "s") && int(model.ChoiceStart[state+1]) != first+1 {
				t.Fatalf("with %q, the controller has a choice in %s", c.replacements, model.FormatState(state))
			}
		}
	}
}
