package runfiles

import (
	"context"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/plan"
)

// Index leads from each requirement to its edges, and from each edge to the
// model's commands and the lines of code. Coverage goes on to the tests.
type Index struct {
	// Reference is empty if the run has none.
	Reference *artefact.Reference
	// Requirements are the constraints, then the rules.
	Requirements []Requirement
	// Edges leaves out those that only spell out the otherwise command.
	Edges []Edge
}

// Edge is a transition with its links.
type Edge struct {
	artefact.Transition
	// At is its index in the reference's transitions.
	At           int
	Factors      []string
	Requirements []string
	Code         []codegen.Span
}

// Index links the run's requirements, edges and code.
func (r *Run) Index(ctx context.Context) (*Index, error) { return r.index(ctx, EdgeFactors, true) }

// IndexAsFirstReleased links by factors alone, as the trace matrices of release 0.1.0 do.
func (r *Run) IndexAsFirstReleased(ctx context.Context) (*Index, error) {
	return r.index(ctx, edgeFactorsAsFirstReleased, false)
}

func (r *Run) index(ctx context.Context, edgeFactors func(*artefact.Reference) [][]string, byVariables bool) (*Index, error) {
	machine, err := r.Machine(ctx)
	if err != nil {
		return nil, err
	}
	code, err := r.CodeTrace()
	if err != nil {
		return nil, err
	}
	index := &Index{Reference: &artefact.Reference{}}
	if machine != nil {
		index.Reference = machine.AsGraph()
	}
	index.Requirements = r.requirements(index.Reference)
	transitions, languages := index.Reference.Transitions, slices.Sorted(maps.Keys(code))
	ids, factors := plan.EdgeIDs(transitions), edgeFactors(index.Reference)
	for i, transition := range transitions {
		if transition.Otherwise {
			continue
		}
		edge := Edge{Transition: transition, At: i, Factors: factors[i]}
		edge.ID = ids[i]
		for _, language := range languages {
			if span, found := code[language][transition.ID]; found {
				edge.Code = append(edge.Code, span)
			}
		}
		for j := range index.Requirements {
			if requirement := &index.Requirements[j]; requirement.sharesFactor(&edge) || byVariables && requirement.readsWhatIsSetBy(&edge) {
				edge.Requirements, requirement.Edges = append(edge.Requirements, requirement.ID), append(requirement.Edges, edge.ID)
			}
		}
		slices.Sort(edge.Requirements)
		index.Edges = append(index.Edges, edge)
	}
	return index, nil
}

// RequirementsOn returns the ids of the requirements that belong to a factor.
func (x *Index) RequirementsOn(factor string) (ids []string) {
	for _, requirement := range x.Requirements {
		if slices.Contains(requirement.Factors, factor) {
			ids = append(ids, requirement.ID)
		}
	}
	return ids
}
