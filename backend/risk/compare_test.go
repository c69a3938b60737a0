package risk

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"surety/backend/diag"
	"surety/backend/markov"
	"surety/backend/pctl"
	"surety/backend/prism"
	"surety/backend/project"
)

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func build(t *testing.T, file *prism.ModelFile, constants map[string]string) *markov.Model {
	t.Helper()
	return must(markov.Build(t.Context(), must(prism.Resolve(file, constants))(t), markov.Options{}))(t)
}

func worldOf(t *testing.T, e *Expansion) *prism.ModelFile {
	t.Helper()
	return must(prism.ParseModel(WorldFile, e.Project.Files[WorldFile]))(t)
}

// measure evaluates a property as a project does.
func measure(t *testing.T, e *Expansion, model *markov.Model, text string) pctl.Value {
	t.Helper()
	properties := must(prism.ParseProperties(PropertiesFile, e.Project.Files[PropertiesFile]))(t)
	scope := must(model.Source.Scope(properties, nil))(t)
	property := must(pctl.Compile(scope, must(prism.ParseProperty(text, diag.Span{}))(t).Expr))(t)
	return must(pctl.New(model, pctl.Options{Nominal: true}).Check(t.Context(), property))(t)
}

// designs lists every combination of the parameters' values.
func designs(parameters []project.Parameter) []map[string]string {
	all := []map[string]string{{}}
	for _, parameter := range parameters {
		var longer []map[string]string
		for _, design := range all {
			for _, value := range parameter.Values {
				next := maps.Clone(design)
				next[parameter.Name] = value
				longer = append(longer, next)
			}
		}
		all = longer
	}
	return all
}

// renumbered gives a design the numbers that another text has for the same options.
func renumbered(t *testing.T, design map[string]string, parameters []project.Parameter, other string) map[string]string {
	t.Helper()
	theirs := maps.Clone(design)
	for _, parameter := range parameters {
		if parameter.Labels == nil {
			continue
		}
		factor := parameter.Name[len("dp") : len(parameter.Name)-len("mit")]
		option := parameter.Labels[slices.Index(parameter.Values, design[parameter.Name])]
		match := regexp.MustCompile(`const int ` + factor + option + ` = (\d+);`).FindStringSubmatch(other)
		if match == nil {
			t.Fatalf("the other model has no option %s for %s", option, factor)
		}
		theirs[parameter.Name] = match[1]
	}
	return theirs
}

// behaviour describes each state's choices with their actions, targets and
// rewards, in a form that no order of declaration changes.
func behaviour(t *testing.T, model *markov.Model, rewards []string) map[string][]string {
	t.Helper()
	names := make([]string, model.NumStates())
	for state := range names {
		values := model.Values(state, nil)
		var parts []string
		for i, variable := range model.Source.Variables {
			parts = append(parts, fmt.Sprintf("%s=%d", variable.Name, values[i]))
		}
		slices.Sort(parts)
		names[state] = strings.Join(parts, " ")
	}
	earned := map[string][]float64{}
	for i, structure := range model.Source.Rewards {
		earned[structure.Name] = must(model.Rewards(i))(t).Choice
	}
	described := map[string][]string{}
	for state, name := range names {
		for choice := model.ChoiceStart[state]; choice < model.ChoiceStart[state+1]; choice++ {
			var parts []string
			for entry := model.EntryStart[choice]; entry < model.EntryStart[choice+1]; entry++ {
				parts = append(parts, fmt.Sprintf("%.9g: %s", model.Prob[entry], names[model.Target[entry]]))
			}
			slices.Sort(parts)
			for _, structure := range rewards {
				if values := earned[structure]; values != nil && values[choice] != 0 {
					parts = append(parts, fmt.Sprintf("%s %.9g", structure, values[choice]))
				}
			}
			described[name] = append(described[name], "["+model.Action(int(choice))+"] "+strings.Join(parts, ", "))
		}
		slices.Sort(described[name])
	}
	return described
}

// difference describes a state that both models reach and treat differently,
// or is "" if the models are the same.
func difference(t *testing.T, ours, theirs *markov.Model) string {
	t.Helper()
	var rewards []string
	for _, structure := range theirs.Source.Rewards {
		// Yap counts a step once for each option of its factor, and only our concurrent design does too.
		if structure.Name != "eff_ctr_time" || !slices.ContainsFunc(ours.Source.Variables, func(v prism.Variable) bool { return v.Name == "turn" }) {
			rewards = append(rewards, structure.Name)
		}
	}
	a, b := behaviour(t, ours, rewards), behaviour(t, theirs, rewards)
	for _, state := range sortedKeys(a) {
		if b[state] != nil && !slices.Equal(a[state], b[state]) {
			return fmt.Sprintf("in %s\nwe have\n  %s\nand they have\n  %s", state, strings.Join(a[state], "\n  "), strings.Join(b[state], "\n  "))
		}
	}
	if !slices.Equal(sortedKeys(a), sortedKeys(b)) {
		return "the initial states differ"
	}
	return ""
}
