package ide

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"surety/backend/diag"
	"surety/backend/project"
)

// phaseOf is the variable that holds the phase of a risk model's factor.
func phaseOf(factor string) string { return factor + "p" }

// followRiskModel returns the project file that means for the files after an
// edit of the risk model what it meant before.
func followRiskModel(before, after project.Files) (string, error) {
	settings := settingsOf(before)
	was, is := riskSources(before), riskSources(after)
	changes, err := followOptions(settings, was.Options(), is.Options())
	if err != nil {
		return "", err
	}
	if !slices.Equal(was.Factors(), is.Factors()) {
		changes = slices.Concat(changes, followFactors(settings, was.Factors(), is.Factors()), followRiskSum(settings, before, after))
	}
	return applyChanges(before[project.FileName], changes)
}

// chosenOptions gives the names of the options that the project file's entry for a
// decision point stands for. It is nil if there is no entry, or a wrong one.
func chosenOptions(entry any, options []string) (names []string) {
	if entry == nil {
		return nil
	}
	for _, value := range project.ValuesOf(entry) {
		at := optionNumber(value, options)
		if at < 0 {
			return nil
		}
		names = append(names, options[at])
	}
	return names
}

// optionNumber finds an option given by its name or number, or returns -1.
func optionNumber(given string, options []string) int {
	if number, err := strconv.Atoi(given); err == nil && number >= 0 && number < len(options) {
		return number
	}
	return slices.Index(options, given)
}

func optionChange(table, point string, names []string) FormChange {
	if table == "constants" {
		return FormChange{[]string{table, point}, names[0]}
	}
	return FormChange{[]string{table, point}, anyList(names)}
}

// followOptions keeps the same options chosen, and adds new ones to those that are tried.
func followOptions(settings map[string]any, was, is map[string][]string) (changes []FormChange, err error) {
	for _, point := range slices.Sorted(maps.Keys(was)) {
		for _, table := range []string{"constants", "design"} {
			chosen, now := chosenOptions(tableOf(settings[table])[point], was[point]), is[point]
			if chosen == nil || is == nil || slices.Equal(was[point], now) {
				continue
			}
			kept := slices.DeleteFunc(slices.Clone(now), func(name string) bool {
				isNew := !slices.Contains(was[point], name)
				return !slices.Contains(chosen, name) && (table == "constants" || !isNew)
			})
			switch {
			case len(kept) == 0 && len(now) > 0:
				return nil, diag.Errorf(diag.Span{}, "the design takes only %s for %s", strings.Join(chosen, ", "), point).
					WithHint("first choose another option under Model, Design")
			case len(now) < 2:
				changes = append(changes, FormChange{[]string{table, point}, nil})
			default:
				changes = append(changes, optionChange(table, point, kept))
			}
		}
	}
	return changes, nil
}

// namingOptions returns the project file with names for the numbers of those
// options that an edit of the risk model's text may have renumbered.
func namingOptions(before, after project.Files) (string, error) {
	settings := settingsOf(before)
	if settings["risk"] == nil || settings["constants"] == nil && settings["design"] == nil {
		return before[project.FileName], nil
	}
	was, is := riskSources(before).Options(), riskSources(after).Options()
	var changes []FormChange
	for _, point := range slices.Sorted(maps.Keys(was)) {
		for _, table := range []string{"constants", "design"} {
			if chosen := chosenOptions(tableOf(settings[table])[point], was[point]); chosen != nil && !slices.Equal(was[point], is[point]) {
				changes = append(changes, optionChange(table, point, chosen))
			}
		}
	}
	return applyChanges(before[project.FileName], changes)
}

// refuseRenumberingPins protects values of --const, which give options by their numbers.
func refuseRenumberingPins(pinned map[string]string, before, after project.Files) error {
	if len(pinned) == 0 {
		return nil
	}
	was, is := riskSources(before).Options(), riskSources(after).Options()
	for _, point := range slices.Sorted(maps.Keys(pinned)) {
		if at := optionNumber(pinned[point], was[point]); at >= 0 && (len(is[point]) < 2 || optionNumber(was[point][at], is[point]) != at) {
			return diag.Errorf(diag.Span{}, "%s is pinned to %s, which would no longer mean %s", point, pinned[point], was[point][at]).
				WithHint("first unpin it under Model, Design")
		}
	}
	return nil
}

// followFactors updates each place where the project file lists factors.
func followFactors(settings map[string]any, was, is []string) (changes []FormChange) {
	onlyIn := func(these, others []string) (phases []string) {
		for _, factor := range these {
			if !slices.Contains(others, factor) {
				phases = append(phases, phaseOf(factor))
			}
		}
		return phases
	}
	removed, added := onlyIn(was, is), onlyIn(is, was)
	follow := func(list any, added []string, path ...string) {
		listed := textsOf(list)
		kept := slices.DeleteFunc(slices.Concat(listed, added), func(phase string) bool { return slices.Contains(removed, phase) })
		switch {
		case len(listed) == 0:
		case len(kept) == 0:
			changes = append(changes, FormChange{path, nil})
		default:
			changes = append(changes, FormChange{path, anyList(kept)})
		}
	}
	follow(tableOf(settings["interface"])["factors"], added, "interface", "factors")
	for i, constraint := range listOf(settings["constraint"]) {
		follow(tableOf(constraint)["factors"], nil, "constraint", strconv.Itoa(i), "factors")
	}
	for _, phase := range removed {
		changes = append(changes, FormChange{[]string{"names", phase}, nil})
	}
	return changes
}

// followRiskSum keeps an objective that sums the risks of all factors doing so.
func followRiskSum(settings map[string]any, before, after project.Files) (changes []FormChange) {
	was, is := withDefaults(before), withDefaults(after)
	if was == nil || is == nil {
		return nil
	}
	for i, objective := range listOf(settings["objective"]) {
		for _, key := range []string{"minimise", "minimize"} {
			if sum := was.Objectives[0].Property; textOf(tableOf(objective)[key]) == sum {
				changes = append(changes, FormChange{[]string{"objective", strconv.Itoa(i), key}, is.Objectives[0].Property})
			}
		}
	}
	return changes
}

// withDefaults expands a risk model as if the project file named it and said no more.
func withDefaults(files project.Files) *project.Project {
	sources, bare := riskSources(files), maps.Clone(files)
	bare[project.FileName] = fmt.Sprintf("risk = %q\ntemplate = %q\n", sources.Risk, sources.Template)
	return expanded(bare)
}

// uncounted lists the factors whose risk enters no objective, where that of others does.
func uncounted(files project.Files) []string {
	p, factors := expanded(files), riskSources(files).Factors()
	if p == nil {
		return nil
	}
	left := slices.DeleteFunc(slices.Clone(factors), func(factor string) bool {
		return slices.ContainsFunc(p.Objectives, func(o project.Objective) bool { return strings.Contains(o.Property, `"risk_`+factor+`"`) })
	})
	if len(left) == len(factors) {
		return nil
	}
	return left
}
