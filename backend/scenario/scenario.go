// Package scenario makes system tests: runs of the supervisor that are possible in
// the world model from first step to last, as stories and as simulations.
package scenario

import (
	"context"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/policy"
	"surety/backend/project"
	"surety/backend/rules"
	"surety/backend/words"
)

const (
	// usualLength is the number of calls after which a scenario stops looking for more edges.
	usualLength = 24
	// Scenarios get longer where there would else be more than about this many.
	usualCount = 40
)

// Scenario is one run from the initial state.
type Scenario struct {
	// ID is S1, S2 and so on.
	ID    string `json:"id"`
	Title string `json:"title"`
	// Hazards and Requirements name the factors, rules and constraints whose demand it shows.
	Hazards      []string `json:"hazards,omitempty"`
	Requirements []string `json:"requirements,omitempty"`
	// Edges lists those that it takes, each once.
	Edges []string `json:"edges"`
	Story []Line   `json:"story"`
	// Calls holds the inputs of each step, or of each scan of a cyclic supervisor.
	Calls []artefact.Valuation `json:"-"`
}

// Set is the scenarios of a run.
type Set struct {
	Scenarios []Scenario `json:"scenarios"`
	Summary
}

// Summary says what the scenarios cover.
type Summary struct {
	Count int `json:"count"`
	// Edges counts those that the closed loop takes, and Taken those of them that some scenario does.
	Edges int `json:"edges"`
	Taken int `json:"taken"`
	// Undemanded names the hazards and requirements for which no run of the world with a demand was found.
	Undemanded []string `json:"undemanded,omitempty"`
}

type maker struct {
	*world
	Set
	// wanted marks, by rule, those that the closed loop takes and no scenario has yet.
	wanted []bool
}

// Make finds a scenario for each hazard and rule, and then more until every edge
// of the closed loop is taken. It fails only if the context ends.
func Make(ctx context.Context, loop *policy.Loop, supervisor *policy.Supervisor, constraints []project.Constraint) (*Set, error) {
	m := &maker{world: newWorld(ctx, loop, supervisor.Table)}
	m.Scenarios = []Scenario{}
	for _, rule := range m.table.Rules {
		if m.wanted = append(m.wanted, !rule.Beyond); !rule.Beyond {
			m.Edges++
		}
	}
	for _, factor := range m.table.Factors {
		m.showHazard(factor.Name)
	}
	for _, rule := range supervisor.Rules {
		m.showRule(rule)
	}
	m.coverEdges()
	for _, constraint := range constraints {
		m.link(constraint)
	}
	m.Count = len(m.Scenarios)
	return &m.Set, ctx.Err()
}

// add returns the scenario that a path gives. One that is there already is not added twice.
func (m *maker) add(title string, p path) *Scenario {
	p = m.finishTurn(p)
	s := Scenario{ID: fmt.Sprintf("S%d", len(m.Scenarios)+1), Title: title, Edges: []string{}, Story: m.tell(p), Calls: m.callsOf(p)}
	for i, known := range m.Scenarios {
		if slices.EqualFunc(known.Calls, s.Calls, func(x, y artefact.Valuation) bool { return x.String() == y.String() }) {
			return &m.Scenarios[i]
		}
	}
	listed := map[int]bool{}
	for _, move := range p {
		for _, rule := range move.rules {
			if !listed[rule] {
				listed[rule], s.Edges = true, append(s.Edges, m.table.Rules[rule].ID)
			}
			if m.wanted[rule] {
				m.wanted[rule], m.Taken = false, m.Taken+1
			}
		}
	}
	m.Scenarios = append(m.Scenarios, s)
	return &m.Scenarios[len(m.Scenarios)-1]
}

// showHazard takes the factor out of its initial phase and back, and goes on until
// the supervisor has commanded something.
func (m *maker) showHazard(factor string) {
	phases := map[string]int64{}
	for _, state := range m.table.States {
		phases[state.ID] = state.Phases[factor]
	}
	p := m.extend(nil, func(rule int) bool { return phases[m.table.Rules[rule].From] != phases[m.table.Rules[rule].To] })
	if p == nil {
		m.Undemanded = append(m.Undemanded, factor)
		return
	}
	initial := phases[m.table.States[0].ID]
	if back := m.extend(p, func(rule int) bool {
		return phases[m.table.Rules[rule].From] != initial && phases[m.table.Rules[rule].To] == initial
	}); back != nil {
		p = back
	}
	commands := func(rule int) bool { return len(m.table.Rules[rule].Output)+len(m.table.Rules[rule].Updates) > 0 }
	if !slices.ContainsFunc(m.finishTurn(p), func(step move) bool { return slices.ContainsFunc(step.rules, commands) }) {
		if longer := m.extend(p, commands); longer != nil {
			p = longer
		}
	}
	s := m.add("The supervisor meets "+factor, p)
	s.Hazards = append(s.Hazards, factor)
}

func (m *maker) showRule(rule rules.Rule) {
	p := m.demand(rule, true)
	if p == nil {
		p = m.demand(rule, false)
	}
	if p == nil {
		m.Undemanded = append(m.Undemanded, rule.ID)
		return
	}
	s := m.add("Rule "+rule.ID+" is demanded", p)
	s.Requirements = append(s.Requirements, rule.ID)
}

func (m *maker) coverEdges() {
	length := max(usualLength, 2*m.Edges/usualCount)
	for m.Taken < m.Edges && m.ctx.Err() == nil {
		var p path
		var fresh []string
		onTheWay := map[int]bool{}
		for calls := 0; calls < length; {
			longer := m.extend(p, func(rule int) bool { return m.wanted[rule] && !onTheWay[rule] })
			if longer == nil {
				break
			}
			for _, move := range longer[len(p):] {
				if move.byController {
					calls++
				}
				for _, rule := range move.rules {
					if m.wanted[rule] && !onTheWay[rule] {
						onTheWay[rule], fresh = true, append(fresh, m.table.Rules[rule].ID)
					}
				}
			}
			p = longer
		}
		before := m.Taken
		if p != nil {
			m.add(titleFor(fresh), p)
		}
		if m.Taken == before {
			return
		}
	}
}

func titleFor(edges []string) string {
	const named = 4
	if len(edges) == 1 {
		return "Edge " + edges[0]
	}
	if len(edges) > named {
		edges = append(edges[:named-1:named-1], fmt.Sprintf("%d more", len(edges)-named+1))
	}
	return "Edges " + words.List(edges)
}

// link gives a constraint the scenarios of its factors, or of all if it names none.
func (m *maker) link(constraint project.Constraint) {
	linked := false
	for i, s := range m.Scenarios {
		concerns := func(factor string) bool {
			return len(constraint.Factors) == 0 || slices.Contains(constraint.Factors, factor)
		}
		if slices.ContainsFunc(s.Hazards, concerns) || len(m.table.Factors) == 0 && i == 0 {
			m.Scenarios[i].Requirements, linked = append(s.Requirements, constraint.ID), true
		}
	}
	if !linked {
		m.Undemanded = append(m.Undemanded, constraint.ID)
	}
}
