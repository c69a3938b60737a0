package runfiles

import (
	"slices"

	"surety/backend/artefact"
)

// PhaseVariable names the variable in which a risk model keeps a factor's phase.
func PhaseVariable(factor string) string { return factor + "p" }

// EdgeFactors returns, for each transition, the factors that it concerns: those
// whose phase it changes or that it was generated for. An edge that has none,
// such as a warning, gets the hazards that are present wherever its action is
// taken, or else those present in its own state. Entering or keeping the fault
// state answers no hazard.
func EdgeFactors(reference *artefact.Reference) [][]string {
	phases := phasesByState(reference)
	present := func(state string) []string { return differing(reference, phases[state], phases[reference.Initial]) }
	presentWherever := map[string][]string{}
	for _, edge := range reference.Transitions {
		if edge.Kind != "" {
			continue
		}
		common := present(edge.From)
		if earlier, seen := presentWherever[edge.Action]; seen {
			common = slices.DeleteFunc(common, func(factor string) bool { return !slices.Contains(earlier, factor) })
		}
		presentWherever[edge.Action] = common
	}
	all := make([][]string, len(reference.Transitions))
	for i, edge := range reference.Transitions {
		if edge.Kind == artefact.UncoveredEdge || edge.Kind == artefact.LatchEdge {
			continue
		}
		for _, factor := range reference.Factors {
			generatedFor := slices.ContainsFunc(edge.Origins, func(o artefact.Origin) bool { return o.Factor != "" && PhaseVariable(o.Factor) == factor.Name })
			if generatedFor || phases[edge.From][factor.Name] != phases[edge.To][factor.Name] {
				all[i] = append(all[i], factor.Name)
			}
		}
		if all[i] == nil && edge.Kind == "" {
			if all[i] = presentWherever[edge.Action]; len(all[i]) == 0 {
				all[i] = present(edge.From)
			}
		}
	}
	return all
}

// edgeFactorsAsFirstReleased gives an edge the factors whose phase it changes, or
// else those that have left their initial phase.
func edgeFactorsAsFirstReleased(reference *artefact.Reference) (all [][]string) {
	phases := phasesByState(reference)
	for _, edge := range reference.Transitions {
		factors := differing(reference, phases[edge.From], phases[edge.To])
		if factors == nil {
			factors = differing(reference, phases[edge.From], phases[reference.Initial])
		}
		all = append(all, factors)
	}
	return all
}

// phasesByState returns each state's phases by its id.
func phasesByState(reference *artefact.Reference) map[string]artefact.Valuation {
	phases := map[string]artefact.Valuation{}
	for _, state := range reference.States {
		phases[state.ID] = state.Phases
	}
	return phases
}

// differing names the factors that have different phases in two states.
func differing(reference *artefact.Reference, a, b artefact.Valuation) (factors []string) {
	for _, factor := range reference.Factors {
		if a[factor.Name] != b[factor.Name] {
			factors = append(factors, factor.Name)
		}
	}
	return factors
}
