package pipeline

import (
	"context"
	"fmt"

	"surety/backend/whatif"
	"surety/backend/words"
)

// maxFaultsNamed keeps a concern to a few lines; sensor_faults has them all.
const maxFaultsNamed = 6

// askWhatIf fails no run: what it finds is a concern, since the model itself may well be right.
func (r *run) askWhatIf(ctx context.Context) (outcome, error) {
	switch {
	case r.loop == nil:
		return skipped(startsFromMachine), nil
	case r.Options.NoWhatIf:
		return skipped("Sensor faults and margins were not asked for."), nil
	case len(r.result.Constraints) == 0:
		return skipped("The project has no constraint that a fault could break."), nil
	}
	found, err := whatif.Analyse(ctx, r.loop, r.controller, r.result.Constraints, r.Project.WhatIf.Budget)
	if err != nil {
		return outcome{}, err
	}
	r.result.SensorFaults, r.result.Margins, r.result.WhatIf = found.SensorFaults, found.Margins, &found.Effort
	unnoticed, undecided, breaking := r.sortFaults(found.SensorFaults)
	if unnoticed != nil {
		r.concern("sensor-fault", "A single stuck sensor can break a constraint without the supervisor entering a fault state: %s.", fewOf(unnoticed))
	}
	if undecided != nil {
		r.concern("sensor-fault-undecided", "With these stuck sensors a constraint could not be decided: %s.", fewOf(undecided))
	}
	summary := fmt.Sprintf("A constraint breaks under %d of %s. Found the margins of %s.", breaking,
		words.Count(len(found.SensorFaults), "sensor fault"), words.Count(len(found.Margins), "probability"))
	if len(found.LeftOut) > 0 {
		r.concern("what-if-incomplete", "Not every sensor fault and margin was analysed. %s", fewSentences(found.LeftOut))
		summary += " Some were left out."
	}
	return passed("%s", summary), nil
}

func (r *run) sortFaults(faults []whatif.SensorFault) (unnoticed, undecided []string, breaking int) {
	for _, fault := range faults {
		var ids []string
		broken, open := false, false
		for _, constraint := range r.result.Constraints {
			effect := fault.Constraints[constraint.ID]
			if broken, open = broken || effect.Broken(), open || !effect.Holds && !effect.Broken(); effect.Unnoticed {
				ids = append(ids, constraint.ID)
			}
		}
		if broken {
			breaking++
		}
		if ids != nil {
			unnoticed = append(unnoticed, fmt.Sprintf("%s (%s)", fault.Name(), words.List(ids)))
		} else if open {
			undecided = append(undecided, fault.Name())
		}
	}
	return unnoticed, undecided, breaking
}

func fewOf(items []string) string {
	if len(items) > maxFaultsNamed {
		items = append(items[:maxFaultsNamed:maxFaultsNamed], fmt.Sprintf("%d more", len(items)-maxFaultsNamed))
	}
	return words.List(items)
}

func fewSentences(sentences []string) string {
	if len(sentences) == 1 {
		return sentences[0]
	}
	return fmt.Sprintf("%s There are %d such entries; budget under [what_if] sets how much is tried.", sentences[0], len(sentences))
}
