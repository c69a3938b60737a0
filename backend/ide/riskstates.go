package ide

import (
	"context"
	"strings"

	"surety/backend/diag"
	"surety/backend/graph"
	"surety/backend/risk/hazards"
	"surety/backend/risk/yap"
)

// RiskStatesRequest names an activity of a revision's risk model.
type RiskStatesRequest struct {
	Revision int64 `json:"revision"`
	// Activity is by default the first that has factors.
	Activity string `json:"activity,omitempty"`
	// Complete ignores the settings that leave steps out.
	Complete bool `json:"complete,omitempty"`
}

// RiskStates is what the factors of an activity and their dependencies allow, without any plant.
type RiskStates struct {
	// Problems keep the model from being analysed. With any, only Activities may be set.
	Problems diag.List `json:"problems"`
	Activity string    `json:"activity"`
	// Activities are all that have factors.
	Activities []string `json:"activities"`
	States     int      `json:"states"`
	Steps      int      `json:"steps"`
	// SVG shows the Drawn states that are nearest to the start.
	SVG     string       `json:"svg"`
	Drawn   int          `json:"drawn"`
	Factors []FactorPath `json:"factors"`
	// DeadEnds counts the states in which a factor is active and no step can follow.
	DeadEnds       int    `json:"dead_ends"`
	NearestDeadEnd string `json:"nearest_dead_end"`
	// Limits are the settings that leave steps out.
	Limits []string `json:"limits"`
}

// FactorPath says in words how a factor first occurs.
type FactorPath struct {
	Name   string `json:"name"`
	Occurs bool   `json:"occurs"`
	// AtOnce says that it can occur by itself, in the first step.
	AtOnce bool   `json:"at_once"`
	How    string `json:"how"`
}

// RiskStates analyses and draws one activity of a risk model.
func (s *Service) RiskStates(ctx context.Context, request RiskStatesRequest) (RiskStates, error) {
	files, err := s.store.Files(request.Revision)
	if err != nil {
		return RiskStates{}, err
	}
	answer := RiskStates{Problems: diag.List{}, Activities: []string{}, Factors: []FactorPath{}, Limits: []string{}}
	model, problems := yap.LoadDraft(riskSources(files).Risk, yap.Texts(files))
	if problems.HasErrors() {
		answer.Problems = problems
		return answer, nil
	}
	activity := model.Activities[0]
	for _, other := range model.Activities {
		if hazards.FactorsOf(model, other) == nil {
			continue
		}
		if answer.Activities = append(answer.Activities, other.Name); len(answer.Activities) == 1 || other.Name == request.Activity {
			activity = other
		}
	}
	answer.Activity = activity.Name
	structure, err := hazards.Analyse(ctx, model, activity, hazards.Options{Complete: request.Complete})
	if problems := diag.From(err); problems != nil {
		answer.Problems = problems
		return answer, nil
	} else if err != nil {
		return RiskStates{}, err
	}
	answer.States, answer.Steps, answer.Drawn, answer.Limits = len(structure.States), len(structure.Steps), structure.Drawn(), structure.Limits
	for _, f := range structure.Factors {
		answer.Factors = append(answer.Factors, FactorPath{Name: f.Name, Occurs: f.Occurs, AtOnce: structure.AtOnce(f), How: structure.How(f)})
	}
	if ends := structure.DeadEnds(); len(ends) > 0 {
		answer.DeadEnds, answer.NearestDeadEnd = len(ends), strings.Join(structure.PhasesOf(ends[0]), ", ")
	}
	dot := structure.UntitledDOT()
	svg, err := s.hazards.drawings.get(dot, func() ([]byte, error) { return graph.SVG(ctx, dot) })
	answer.SVG = string(svg[max(0, strings.Index(string(svg), "<svg")):])
	return answer, err
}
