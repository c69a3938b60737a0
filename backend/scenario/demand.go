package scenario

import (
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/rules"
)

// maxDemandNodes bounds the search for one rule's demand to a fraction of a second.
const maxDemandNodes = 60_000

// demanding is where a search for a rule's demand stands.
type demanding struct {
	state int
	// lastScan is the state in which the scan before began, if the rule reads what that saw, or -1.
	lastScan int
	inARow   int
}

// demand finds a short path on which a rule's condition holds for its number of scans.
// If urgent, the consequence must take the last of them to come about.
func (w *world) demand(rule rules.Rule, urgent bool) path {
	remembers := false
	artefact.Apply(artefact.OpAnd, rule.Demand, rule.Response).Walk(func(e *artefact.Expr) {
		remembers = remembers || slices.ContainsFunc(w.table.Inputs, func(v artefact.Variable) bool { return e.Name == rules.Was(v.Name) })
	})
	start := demanding{state: w.end(nil), lastScan: -1}
	nodes, places, seen := []node{{}}, []demanding{start}, map[demanding]bool{start: true}
	// Those with the longest demand so far are followed first, so that a long timer takes one descent.
	waiting := [][]int{{0}}
	for len(nodes) < maxDemandNodes && w.ctx.Err() == nil {
		for len(waiting) > 0 && len(waiting[len(waiting)-1]) == 0 {
			waiting = waiting[:len(waiting)-1]
		}
		if len(waiting) == 0 {
			break
		}
		top := &waiting[len(waiting)-1]
		i := (*top)[0]
		*top = (*top)[1:]
		for _, m := range w.moves(places[i].state) {
			next := places[i]
			if next.state = m.to; m.byController {
				if next.inARow = w.demandAfter(rule, places[i], m, urgent); remembers {
					next.lastScan = m.from
				}
			}
			if next.inARow >= rule.Within {
				return append(pathTo(nodes, i), m)
			}
			if !seen[next] {
				waiting = append(waiting, make([][]int, max(0, next.inARow+1-len(waiting)))...)
				waiting[next.inARow] = append(waiting[next.inARow], len(nodes))
				seen[next], nodes, places = true, append(nodes, node{m, i}), append(places, next)
			}
		}
	}
	return nil
}

// demandAfter counts the demanding scans in a row, with this one.
func (w *world) demandAfter(rule rules.Rule, before demanding, scan move, urgent bool) int {
	c := w.table
	values, earlier := w.read(scan.from, c.Inputs), w.read(scan.from, c.Outputs, c.Memory, c.Factors)
	for name, value := range w.read(max(before.lastScan, 0), c.Inputs) {
		values[rules.Was(name)] = value
	}
	for name, value := range earlier {
		values[name], values[rules.Was(name)] = value, value
	}
	pressing := rule.Response.Eval(values) == 0
	maps.Copy(values, w.read(scan.to, c.Outputs, c.Memory, c.Factors))
	switch {
	case rule.Demand.Eval(values) == 0:
		return 0
	case urgent && !pressing:
		return min(before.inARow+1, rule.Within-1)
	}
	return before.inARow + 1
}
