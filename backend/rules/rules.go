// Package rules proves facts about a cyclic supervisor alone, for every sequence
// of inputs in range: that each scan ends, and that the project's rules hold.
package rules

import (
	"context"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
	"surety/backend/project"
)

const (
	// StepLimit is the number of steps after which a scan counts as endless.
	StepLimit = 10_000
	// maxSequence bounds the scans of a sequence that is written out.
	maxSequence = 1_000_000
)

// Was names, in the conditions of a Rule, a variable's value in the scan before.
func Was(name string) string { return "was(" + name + ")" }

// Rule is a project's rule with its conditions over the supervisor's inputs,
// outputs, factors and memory, the output fault, and Was of those.
type Rule struct {
	project.Rule
	Demand, Response *artefact.Expr
}

// Outcome is what was proved of one rule.
type Outcome struct {
	project.Rule
	Holds bool `json:"holds"`
	// Vacuous says that When never holds in Within scans in a row, and Trivial that
	// When implies Then whatever a supervisor does. Such a rule holds, and shows nothing.
	Vacuous bool `json:"vacuous,omitempty"`
	Trivial bool `json:"trivial,omitempty"`
	// ResponseScans is the least Within for which the rule holds, or 0 if there is none.
	ResponseScans int     `json:"response_scans"`
	ResponseMS    float64 `json:"response_ms"`
	// Sequence is a shortest one that breaks the rule: the inputs of each scan from reset.
	Sequence []artefact.Valuation `json:"sequence,omitempty"`
}

// Proof is what holds of a cyclic supervisor.
type Proof struct {
	// MaxSteps is the most steps that a scan takes.
	MaxSteps int
	// Endless, if set, is a shortest sequence whose last scan does not end within
	// StepLimit steps. No rule is then proved.
	Endless []artefact.Valuation
	// Outcomes are in the order of the rules.
	Outcomes []Outcome
}

// Holds reports whether every scan ends and every rule holds.
func (p *Proof) Holds() bool {
	for _, outcome := range p.Outcomes {
		if !outcome.Holds {
			return false
		}
	}
	return p.Endless == nil
}

// Prove takes a total, cyclic table. It fails only if the context ends or the
// decision diagrams outgrow their limit.
func Prove(ctx context.Context, table *artefact.Controller, list []Rule) (_ *Proof, err error) {
	if steps, plain := plainSteps(table); plain && len(list) == 0 {
		return &Proof{MaxSteps: steps}, nil
	}
	defer bdd.Catch(&err)
	m := newMachine(ctx, table, list)
	proof := &Proof{}
	// A scan must also end after an input out of range, while rules speak only of inputs in range.
	ever, inRange := m.explore(m.Or(m.scan, m.outOfRange())), m.explore(m.scan)
	for steps, starts := range m.longer {
		if m.And(starts, ever.states) != bdd.None {
			proof.MaxSteps = steps + 1
		}
	}
	for _, r := range []reach{ever, inRange} {
		if m.And(m.endless, r.states) != bdd.None {
			proof.Endless = m.shortest(r, []bdd.Set{m.endless})
		}
	}
	for _, rule := range list {
		outcome := Outcome{Rule: rule.Rule}
		if proof.Endless == nil {
			outcome = m.prove(inRange, rule)
		}
		outcome.ResponseMS = float64(outcome.ResponseScans) * table.Cycle.Milliseconds
		proof.Outcomes = append(proof.Outcomes, outcome)
	}
	return proof, nil
}

// plainSteps spares the diagrams where every step ends its scan, but for leaving the fault state.
func plainSteps(table *artefact.Controller) (steps int, plain bool) {
	steps = 1
	for _, rule := range table.Rules {
		if rule.Kind == artefact.RecoverEdge {
			steps = 2
		} else if !rule.EndsScan {
			return 0, false
		}
	}
	return steps, true
}

func (m *machine) prove(r reach, rule Rule) Outcome {
	outcome := Outcome{Rule: rule.Rule}
	demand, response := m.condition(rule.Demand), m.condition(rule.Response)
	demanding := m.And(m.scan, demand)
	failing := m.Without(demanding, response)
	outcome.Trivial = !m.Possible(m.Without(demand, response)) && m.Possible(demand)

	// The states after n demanding scans in a row only get fewer as n grows.
	after := r.states
	for n := 1; n <= rule.Within || outcome.ResponseScans == 0; n++ {
		if outcome.ResponseScans == 0 && m.And(after, failing) == bdd.None {
			outcome.ResponseScans = n
		}
		next := m.successors(after, demanding)
		if outcome.Vacuous = next == bdd.None && n <= rule.Within; next == after || next == bdd.None && outcome.ResponseScans > 0 {
			break
		}
		after = next
	}
	outcome.Holds = outcome.ResponseScans > 0 && outcome.ResponseScans <= rule.Within
	if !outcome.Holds && rule.Within <= maxSequence {
		outcome.Sequence = m.breaking(r, demanding, failing, rule.Within)
	}
	return outcome
}

// breaking finds a shortest sequence that ends with within demanding scans, the last of which fails.
func (m *machine) breaking(r reach, demanding, failing bdd.Set, within int) []artefact.Valuation {
	scans := make([]bdd.Set, within)
	scans[within-1] = m.And(failing, r.states)
	for i := within - 2; i >= 0; i-- {
		scans[i] = m.into(m.And(demanding, r.states), m.starts(scans[i+1]))
	}
	return m.shortest(r, scans)
}
