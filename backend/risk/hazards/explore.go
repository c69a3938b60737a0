package hazards

import (
	"context"
	"slices"

	"surety/backend/diag"
	"surety/backend/risk/yap"
)

// Analyse explores the risk states of one activity of the model.
func Analyse(ctx context.Context, model *yap.Model, activity *yap.Activity, options Options) (*Structure, error) {
	files := filesOf(model, activity)
	entries := entriesOf(files, yap.FactorBlock)
	names, whole := factorNames(entries), diag.At(activity.File.Name, 0)
	if len(names) > maxFactors {
		return nil, diag.Errorf(whole, "the activity has %d factors; the limit is %d", len(names), maxFactors).WithHint("split it")
	}
	settings, err := readSettings(model, files, options.Complete)
	if err != nil {
		return nil, err
	}
	phases, err := InitialPhases(model, activity)
	if err != nil {
		return nil, err
	}
	if options.MaxStates <= 0 {
		options.MaxStates = DefaultMaxStates
	}
	x := &explorer{
		rules: readFactors(entries, names, settings.allDirect), settings: settings, mergeMishaps: options.MergeMishaps,
		index: map[string]int{}, firstSeen: map[int]int{}, result: &Structure{Activity: activity.Name, Steps: []Step{}, Limits: settings.limits},
	}
	initial := make(riskState, len(names))
	for i, name := range names {
		initial[i] = phase(max(0, slices.Index(phaseNames, phases[name])))
	}
	x.add(visit{state: initial, foundBy: -1})
	for next := 0; next < len(x.visits); next++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if x.expand(next); len(x.visits) > options.MaxStates {
			return nil, diag.Errorf(whole, "the activity %s has more than %d risk states", activity.Name, options.MaxStates).
				WithHint("each independent factor triples them: add dependencies, split the activity, or set outputDepth")
		}
	}
	x.result.Factors = x.describeFactors()
	return x.result, nil
}

// visit is a state with the path by which the search first found it.
type visit struct {
	state riskState
	// foundBy is the path's last step, or -1.
	foundBy, depth int
	// The path ends in so many endangerments, or in so many mitigations and resumptions.
	endangerments, mitigations int
}

type explorer struct {
	rules
	settings
	mergeMishaps bool
	visits       []visit
	index        map[string]int
	// firstSeen gives the step by which a factor first occurs, or -1 for the initial state.
	firstSeen map[int]int
	result    *Structure
}

// add returns the index of a state, which may be new.
func (x *explorer) add(v visit) int {
	mishaps := x.mishaps(v.state)
	for f, phase := range v.state {
		if _, hasOccurred := x.firstSeen[f]; phase != inactive && !hasOccurred {
			x.firstSeen[f] = v.foundBy
		}
	}
	if x.mergeMishaps && mishaps != nil {
		merged := make(riskState, len(v.state))
		for _, f := range mishaps {
			merged[f] = v.state[f]
		}
		v.state = merged
	}
	if at, known := x.index[string(v.state)]; known {
		return at
	}
	state := State{Phases: map[string]Phase{}, Mishap: mishaps != nil}
	for f, phase := range v.state {
		if phase != inactive {
			state.Phases[x.rules[f].name] = phaseNames[phase]
		}
	}
	x.index[string(v.state)] = len(x.visits)
	x.visits, x.result.States = append(x.visits, v), append(x.result.States, state)
	return len(x.visits) - 1
}

func (x *explorer) expand(from int) {
	s := x.visits[from].state
	if !x.result.States[from].Mishap {
		for f := range s {
			if s[f] == inactive {
				x.step(from, Endangerment, x.rules[f], x.endanger(s, f))
			}
		}
		for f := range s {
			switch s[f] {
			case active:
				x.step(from, Mitigation, x.rules[f], x.mitigate(s, f))
			case mitigated:
				x.step(from, Resumption, x.rules[f], x.resume(s, f))
			}
		}
	}
	if x.withMishaps && !slices.Contains(s, mishap) {
		x.step(from, Escalation, &factor{}, escalate(s))
	}
}

// step records a step, unless it changes nothing or a setting leaves it out.
func (x *explorer) step(from int, kind Kind, f *factor, target riskState) {
	source := x.visits[from]
	if target == nil || slices.Equal(target, source.state) {
		return
	}
	next := visit{state: target, foundBy: len(x.result.Steps), depth: source.depth + 1}
	switch kind {
	case Endangerment:
		next.endangerments = source.endangerments + 1
	case Mitigation, Resumption:
		next.mitigations = source.mitigations + 1
	}
	exceeds := func(count, limit int) bool { return limit > 0 && count > limit }
	if x.suppressed[kind] || exceeds(next.depth, x.outputDepth) || exceeds(next.endangerments, x.endangermentDepth) || exceeds(next.mitigations, x.mitigationDepth) {
		x.result.States[from].Cut = true
		return
	}
	step := Step{From: from, To: x.add(next), Kind: kind, Factor: f.name, Modes: f.modes[kind]}
	// Factors that are repaired together have one step between them.
	for _, earlier := range slices.Backward(x.result.Steps) {
		if earlier.From != from {
			break
		}
		if earlier.To == step.To && earlier.Kind == kind {
			return
		}
	}
	x.result.Steps = append(x.result.Steps, step)
}

func (x *explorer) describeFactors() []Factor {
	factors := make([]Factor, len(x.rules))
	for i, f := range x.rules {
		step, occurs := x.firstSeen[i]
		factors[i] = Factor{Name: f.name, Description: f.description, Occurs: occurs, Path: []int{}}
		for ; occurs && step >= 0; step = x.visits[x.result.Steps[step].From].foundBy {
			factors[i].Path = append(factors[i].Path, step)
		}
		slices.Reverse(factors[i].Path)
	}
	return factors
}
