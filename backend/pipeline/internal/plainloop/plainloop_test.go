package plainloop

import (
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/audit"
	"surety/backend/policy"
	"surety/backend/project"
	"surety/backend/sfsm"
)

func TestNumbersGetTheirExactValuesBack(t *testing.T) {
	for x, want := range map[float64]string{0: "0", 3: "3", -0.1: "-1/10", 1.0 / 3: "1/3", 1e-9: "1/1000000000", 2.54: "127/50", 4e9: "4000000000"} {
		if got := number(x); got != "("+want+")" {
			t.Errorf("%v is written as %s", x, got)
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		x := random.NormFloat64()
		exact, _ := new(big.Rat).SetString(strings.Trim(number(x), "()"))
		if back, _ := exact.Float64(); back != x {
			t.Errorf("%v is written as %s", x, number(x))
		}
	}
}

// supervisorOf gives no table for a project that has no policy, or whose scans may not end.
func supervisorOf(t *testing.T, files project.Files) (*artefact.Controller, *audit.ClosedLoop) {
	p, err := project.FromFiles(files)
	if err != nil {
		t.Fatal(err)
	}
	problem, err := policy.Prepare(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	front, err := problem.Search(t.Context())
	if err != nil || len(front.Policies) == 0 {
		return nil, nil
	}
	loop, err := problem.Evaluate(t.Context(), front.Policies[0])
	if err != nil {
		t.Fatal(err)
	}
	table, err := loop.Total(t.Context())
	if err != nil {
		return nil, nil
	}
	plain, err := Total(p, nil, loop)
	if err != nil {
		t.Fatal(err)
	}
	return table, plain
}

// mutated changes one thing in one rule that the closed loop never takes, and
// gives nil if no input would show the change.
func mutated(random *rand.Rand, table *artefact.Controller) *artefact.Controller {
	at := random.IntN(len(table.Rules))
	original, rule := table.Rules[at], table.Rules[at]
	switch random.IntN(5) {
	case 0:
		rule.To = table.States[random.IntN(len(table.States))].ID
	case 1:
		rule.Guard = artefact.Apply(artefact.OpAnd, rule.Guard, artefact.Apply(artefact.OpNotEq, artefact.Read("a"), artefact.Number(random.Int64N(8)-2)))
	case 2:
		rule.EndsScan = table.Cycle != nil && !rule.EndsScan
	case 3:
		rule.Output, rule.Updates = maps.Clone(rule.Output), maps.Clone(rule.Updates)
		delete(rule.Output, "o")
		delete(rule.Updates, "o")
	default:
		rule.Updates = maps.Clone(rule.Updates)
		for name, value := range rule.Updates {
			rule.Updates[name] = artefact.Apply(artefact.OpMax, value, artefact.Number(1))
		}
	}
	if !rule.Beyond || !differs(table, original, rule) {
		return nil
	}
	changed := *table
	changed.Rules = slices.Clone(table.Rules)
	changed.Rules[at] = rule
	return &changed
}

// differs tries all values of the variables that the rules can read.
func differs(table *artefact.Controller, original, changed artefact.Rule) bool {
	answer := func(rule artefact.Rule, values artefact.Valuation) string {
		if rule.Guard.Eval(values) == 0 {
			rule = artefact.Rule{To: rule.From, Output: table.Otherwise, EndsScan: table.Cycle != nil}
		}
		command := artefact.Valuation{}
		if table.Cycle != nil {
			command = maps.Clone(values)
		}
		maps.Copy(command, rule.Output)
		for name, value := range rule.Updates {
			command[name] = value.Eval(values)
		}
		if rule.EndsScan {
			return rule.To + command.String() + " ends"
		}
		return rule.To + command.String()
	}
	for n := range int64(8 * 2 * 3 * 4 * 2) {
		values := artefact.Valuation{"a": n%8 - 2, "b": n / 8 % 2, "o": n / 16 % 3, "m": n / 48 % 4, "lit": n / 192}
		// The closed loop shows these, and allows a command there to repeat a value.
		if values["a"] != -2 && values["a"] != 3 && answer(original, values) != answer(changed, values) {
			return true
		}
	}
	return false
}

// TestTheAuditAcceptsExactlyTheTotalTable sets two readings of the model's
// commands against each other: the policy package's and the audit's.
func TestTheAuditAcceptsExactlyTheTotalTable(t *testing.T) {
	tried := map[string]int{}
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 13))
		files := randomProject(random)
		table, loop := supervisorOf(t, files)
		if table == nil || len(table.Rules) == 0 {
			continue
		}
		check := func(table *artefact.Controller, want artefact.Verdict) {
			got, err := audit.Reference(t.Context(), sfsm.FromController(table), loop)
			if err != nil || got.Verdict != want || strings.Contains(got.Summary, "not checked") {
				t.Errorf("seed %d: want %s, got %v, %s %q\n%s%s", seed, want, err, got.Summary, got.Findings[:min(2, len(got.Findings))], files["world.prism"], files[project.FileName])
			}
		}
		check(table, artefact.Pass)
		for range 6 {
			if faulty := mutated(random, table); faulty != nil {
				check(faulty, artefact.Fail)
				tried["mutants"]++
			}
		}
		for kind, is := range map[string]bool{
			"cyclic": table.Cycle != nil, "plain": table.Cycle == nil, "uncovered": len(table.Uncovered) > 0, "seen": loop.Model.SeenOnly,
			"recovering": slices.ContainsFunc(table.Rules, func(r artefact.Rule) bool { return r.Kind == artefact.RecoverEdge }),
			"computing":  table.Cycle == nil && slices.ContainsFunc(table.Rules, func(r artefact.Rule) bool { return len(r.Updates) > 0 }),
		} {
			if is {
				tried[kind]++
			}
		}
	}
	if t.Log(tried); len(tried) < 7 {
		t.Errorf("some kind of supervisor was never tried: %v", tried)
	}
}
