package ide

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"surety/backend/policy"
	"surety/backend/prism"
	"surety/backend/project"
	"surety/backend/words"
)

// usualCycleMS is the cycle that a suggestion gives a supervisor that has none.
const usualCycleMS = 100

// suggestionPart keeps for a run the outputs whose holding would settle its conflict.
type suggestionPart struct{ heldOutputs cache[runID, []string] }

// Suggestion is a change to the project file that would help, with the reason.
type Suggestion struct {
	Kind SuggestionKind `json:"kind"`
	Text string         `json:"text"`
	// Action labels the button that makes the changes, and Note their revision.
	Action  string       `json:"action"`
	Note    string       `json:"note"`
	Changes []FormChange `json:"changes"`
}

// SuggestionKind says what a suggestion is about.
type SuggestionKind string

// The kinds of suggestion.
const (
	CounterAsMemory SuggestionKind = "counter"
	HoldOutputs     SuggestionKind = "held_outputs"
)

// Suggestions hold for one revision.
type Suggestions struct {
	Revision int64        `json:"revision"`
	List     []Suggestion `json:"list"`
}

// Suggestions finds factors that are counters, and conflicts that held outputs would settle.
func (s *Service) Suggestions(ctx context.Context, request ProjectRequest) (Suggestions, error) {
	status, err := s.Status(ctx, StatusRequest{Project: request.Project})
	if err != nil {
		return Suggestions{}, err
	}
	found := Suggestions{Revision: status.Project.Head}
	files, err := s.store.Files(found.Revision)
	p := expanded(files)
	if err != nil || p == nil || p.World == "" || status.ReadOnly {
		return found, err
	}
	if counters := countersOf(p); len(counters) > 0 {
		found.List = append(found.List, counterSuggestion(p, counters))
	}
	if status.Run == nil || status.State == StateOutdated || p.Supervisor.Cyclic() {
		return found, nil
	}
	held, err := s.suggestions.heldOutputs.get(status.Run.ID, func() ([]string, error) { return s.outputsToHold(ctx, status.Run, p) })
	if len(held) > 0 {
		found.List = append(found.List, Suggestion{
			Kind: HoldOutputs, Action: "Hold the outputs", Note: "Made the supervisor cyclic", Changes: cycleChanges(p),
			Text: fmt.Sprintf("The conflict arises because the supervisor does not know what it last commanded for %s. "+
				"A cyclic supervisor holds its outputs and can read them, and tried that way the conflict is gone. %s", strings.Join(held, ", "), cycleNotice(p)),
		})
	}
	return found, err
}

func cycleChanges(p *project.Project) []FormChange {
	if p.Supervisor.Cyclic() {
		return nil
	}
	return []FormChange{{[]string{"supervisor", "cycle_ms"}, usualCycleMS}}
}

func cycleNotice(p *project.Project) string {
	if p.Supervisor.Cyclic() {
		return ""
	}
	return fmt.Sprintf("The supervisor then works in scans, %d ms apart until you give its real cycle under Model, Supervisor.", usualCycleMS)
}

// countersOf lists the factors that a command counts up or down, and whose
// range starts at a plain number. A phase that is advanced by +1 starts at a name.
func countersOf(p *project.Project) []string {
	model, err := prism.ParseModel(p.World, p.Files[p.World])
	if err != nil {
		return nil
	}
	variables, counted := slices.Clone(model.Globals), map[string]bool{}
	for _, module := range model.Modules {
		variables = append(variables, module.Variables...)
		for _, command := range module.Commands {
			for _, update := range command.Updates {
				for _, assignment := range update.Assignments {
					name := assignment.Variable.Name
					counted[name] = counted[name] || counts(assignment.Value, name, model.Formulas)
				}
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(p.Interface.Factors), func(factor string) bool {
		return !counted[factor] || !slices.ContainsFunc(variables, func(v *prism.VarDecl) bool {
			_, isNumber := v.Min.(*prism.Literal)
			return v.Name == factor && isNumber
		})
	})
}

// counts says whether a value adds to the variable or takes from it, itself or through a formula.
func counts(value prism.Expr, variable string, formulas []*prism.Definition) (found bool) {
	isVariable := func(e prism.Expr) bool {
		name, isName := e.(*prism.Ident)
		return isName && name.Name == variable
	}
	// Each formula is read once, even in a model whose formulas go in a circle.
	unread := slices.Clone(formulas)
	var visit func(prism.Expr) bool
	visit = func(e prism.Expr) bool {
		switch e := e.(type) {
		case *prism.BinaryExpr:
			found = found || e.Op == prism.OpAdd && (isVariable(e.X) || isVariable(e.Y)) || e.Op == prism.OpSub && isVariable(e.X)
		case *prism.Ident:
			if at := slices.IndexFunc(unread, func(formula *prism.Definition) bool { return formula.Name == e.Name }); at >= 0 {
				formula := unread[at]
				unread = slices.Delete(unread, at, at+1)
				prism.Walk(formula.Value, visit)
			}
		}
		return !found
	}
	prism.Walk(value, visit)
	return found
}

func counterSuggestion(p *project.Project, counters []string) Suggestion {
	names := words.List(counters)
	without := func(factors []string) []any {
		return anyList(slices.DeleteFunc(slices.Clone(factors), func(factor string) bool { return slices.Contains(counters, factor) }))
	}
	changes := append(cycleChanges(p),
		FormChange{[]string{"interface", "factors"}, without(p.Interface.Factors)},
		FormChange{[]string{"interface", "memory"}, anyList(slices.Concat(p.Interface.Memory, counters))})
	for i, constraint := range p.Constraints {
		if kept := without(constraint.Factors); len(kept) < len(constraint.Factors) {
			changes = append(changes, FormChange{[]string{"constraint", fmt.Sprint(i), "factors"}, kept})
		}
	}
	return Suggestion{
		Kind: CounterAsMemory, Action: "Keep " + names + " as memory", Note: "Made " + names + " memory", Changes: changes,
		Text: strings.TrimSpace(fmt.Sprintf("The model counts with %s. Each value of a factor makes risk states of its own, "+
			"whereas memory stays one variable in the graph, the code and the tests. %s", names, cycleNotice(p))),
	}
}

// trialBudget keeps the trial of held outputs to about the time of building one design.
const trialBudget = 50

// outputsToHold returns the outputs that tell apart the states of a run's first
// such conflict, if that design has no conflict as a cyclic supervisor.
func (s *Service) outputsToHold(ctx context.Context, run *Run, p *project.Project) ([]string, error) {
	conflicts, err := s.Conflicts(ctx, RunRequest{run.ID})
	for _, rejection := range conflicts.Rejected {
		outputs := slices.DeleteFunc(slices.Clone(rejection.Conflict.Differing), func(name string) bool { return !slices.Contains(p.Interface.Controlled, name) })
		if len(outputs) == 0 {
			continue
		}
		if freeOfConflictWhenCyclic(ctx, *p, run.Result.Options.Constants, rejection.Design) {
			return outputs, nil
		}
		return nil, ctx.Err()
	}
	return nil, err
}

func freeOfConflictWhenCyclic(ctx context.Context, p project.Project, constants map[string]string, design policy.Design) bool {
	p.Supervisor.CycleMS, p.Search.Budget = usualCycleMS, trialBudget
	pinned := map[string]string{}
	maps.Copy(pinned, constants)
	for name, value := range design.Parameters {
		pinned[name] = fmt.Sprint(value)
	}
	problem, err := policy.Prepare(&p, pinned)
	if err != nil {
		return false
	}
	front, err := problem.Search(ctx)
	return err == nil && !slices.ContainsFunc(front.Rejected, func(r policy.Rejection) bool { return r.Reason == policy.HasConflict || r.Reason == policy.GaveUp })
}
