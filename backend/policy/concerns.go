package policy

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/project"
	"surety/backend/words"
)

// Concern is something that fails no run, but that a reader must see beside the verdict.
type Concern struct{ ID, Text string }

// maxQuoted is the longest formula that a concern quotes.
const maxQuoted = 120

func (l *Loop) concernsOf(s *Supervisor) (concerns []Concern) {
	add := func(id, format string, args ...any) {
		concerns = append(concerns, Concern{id, fmt.Sprintf(format, args...)})
	}
	in, c := l.instance, s.Table
	if in.project.Supervisor.Guards == project.GuardsSeen {
		add("guards-seen", `The project says guards = "seen": the supervisor answers only the exact inputs that the closed loop shows, whatever the model's guards say of their neighbours.`)
	}
	if len(c.Uncovered) > 0 && c.Fault == nil {
		add("uncovered", "%s There the supervisor keeps its state and sends %s; a [fault] table would make it stop and say so.", describeUncovered(c), reactionOf(c))
	}
	if c.Fault != nil && len(c.Fault.Command) == 0 {
		add("fault-command", "The fault state sends no command. Only the output fault tells that the supervisor has stopped answering.")
	}
	if c.Fault != nil && c.Fault.Recover != "" && !slices.ContainsFunc(c.Rules, func(rule artefact.Rule) bool { return rule.Kind == artefact.RecoverEdge }) {
		add("never-recovers", "No input ends the fault state, although the project says recover = %q. Only a reset does.", c.Fault.Recover)
	}
	if state := newClock(in.arena, in.controllerCommands).firstStandstill(l.walker); state != none {
		add("standstill", "The closed loop can come to a standstill while the world could still move, and nothing that would happen afterwards is counted. It gets there by: %s.",
			strings.Join(lastSteps(l.pathTo(state)), "; "))
	}
	for i, constraint := range in.constraints {
		if constraint.IsBestCase() && l.Closed.NumChoices() > l.Closed.NumStates() {
			add("best-case-constraint", "Constraint %s asks only that some behaviour of the environment meets its bound. It says nothing of the others.", in.project.Constraints[i].ID)
		}
	}
	if s.Proof == nil {
		return concerns
	}
	for _, rule := range s.Proof.Outcomes {
		switch {
		case rule.Vacuous && rule.Within == 1:
			add("vacuous-rule", "Rule %s shows nothing: its condition %s can never hold.", rule.ID, rule.When)
		case rule.Vacuous:
			add("vacuous-rule", "Rule %s shows nothing: its condition %s can never hold in %d scans in a row.", rule.ID, rule.When, rule.Within)
		case rule.Trivial:
			add("vacuous-rule", "Rule %s shows nothing: %s follows from %s whatever the supervisor does.", rule.ID, rule.Then, rule.When)
		}
	}
	return concerns
}

func reactionOf(c *artefact.Controller) string {
	if len(c.Otherwise) > 0 {
		return "the fail-safe command " + c.Otherwise.Show(c.Outputs)
	}
	return "no command"
}

func describeUncovered(c *artefact.Controller) string {
	states, shortest := map[string]bool{}, c.Uncovered[0]
	for _, uncovered := range c.Uncovered {
		if states[uncovered.State] = true; len(shortest.Text) > maxQuoted && len(uncovered.Text) < len(shortest.Text) {
			shortest = uncovered
		}
	}
	where := shortest.State
	if len(shortest.Text) <= maxQuoted {
		where += " with " + shortest.Text
	}
	return fmt.Sprintf("The model has no answer to some inputs in %d of %s, for example in %s. %s", len(states), words.Count(len(c.States), "risk state"), where, shortest.Why)
}

// pathTo words a shortest path of the closed loop to a state of the world.
func (l *Loop) pathTo(state int) []string {
	return l.Closed.FormatPath(l.Closed.PathTo(slices.Index(l.Closed.ParentState, uint32(state))))
}

func lastSteps(path []string) []string {
	const shown = 4
	if len(path) > shown {
		return append([]string{"..."}, path[len(path)-shown:]...)
	}
	return path
}
