package whatif

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
	"surety/backend/internal/symbolic"
	"surety/backend/pctl"
	"surety/backend/policy"
	"surety/backend/words"
)

const (
	// maxEnumerated is the most values of a variable that are all tried.
	maxEnumerated = 16
	// maxClasses bounds the values tried of a wider one.
	maxClasses = 64
	// maxPathLines keeps a path to a part of a page. Its start and its end are kept.
	maxPathLines = 24
)

// SensorFault is the closed loop with one monitored variable stuck from the start.
type SensorFault struct {
	Variable string `json:"variable"`
	StuckAt  int64  `json:"stuck_at"`
	// Shown is the value by its name.
	Shown       string            `json:"shown"`
	Constraints map[string]Effect `json:"constraints"`
	// Notices says that the supervisor can enter its fault state.
	Notices bool `json:"notices"`
	// Stalls says that the supervisor can keep the turn for ever, so that no constraint is shown to hold.
	Stalls bool `json:"stalls,omitempty"`
}

// Effect is what a fault does to one constraint.
type Effect struct {
	policy.Check
	// Path is the most probable one that breaks it, if one path can show that.
	Path []string `json:"path,omitempty"`
	// Unnoticed says that it is broken, and that the supervisor stays out of its fault state along the path.
	Unnoticed bool `json:"unnoticed,omitempty"`
}

// Broken tells a constraint that fails from one that could not be decided.
func (e Effect) Broken() bool { return e.Status == pctl.Broken }

// Name words the fault.
func (f SensorFault) Name() string { return f.Variable + " stuck at " + f.Shown }

func (a *analyser) stick(ctx context.Context, input artefact.Variable, table *artefact.Controller) error {
	values, err := valuesToTry(ctx, input, table)
	if err != nil {
		a.LeftOut = append(a.LeftOut, fmt.Sprintf("%s stuck between its ends: %v.", input.Name, err))
	}
	var unaffordable []string
	for _, value := range values {
		fault := SensorFault{Variable: input.Name, StuckAt: value, Shown: input.Show(value), Constraints: map[string]Effect{}}
		variant, err := a.spend(ctx, func(ctx context.Context, maxStates int) (*policy.Variant, error) {
			return a.variants.Stuck(ctx, input.Name, value, maxStates)
		})
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err == errBudget:
			unaffordable = append(unaffordable, fault.Shown)
		case err != nil:
			reason, _, _ := strings.Cut(err.Error(), "\n")
			a.LeftOut = append(a.LeftOut, fmt.Sprintf("%s: the world model does not cover what follows (%s).", fault.Name(), reason))
		default:
			a.SensorFaults = append(a.SensorFaults, describe(ctx, fault, variant))
		}
	}
	if unaffordable != nil {
		a.LeftOut = append(a.LeftOut, fmt.Sprintf("%s stuck at %s: %v.", input.Name, words.List(unaffordable), errBudget))
	}
	return ctx.Err()
}

func describe(ctx context.Context, fault SensorFault, variant *policy.Variant) SensorFault {
	fault.Notices, fault.Stalls = variant.Notices, variant.Stalls
	for id, check := range variant.Checks {
		effect := Effect{Check: check}
		if check.Status == pctl.Broken {
			path, noticed := variant.Path(ctx, id)
			if len(path) > maxPathLines {
				path = slices.Replace(path, maxPathLines/2, len(path)-maxPathLines/2, fmt.Sprintf("... %s ...", words.Count(len(path)-maxPathLines, "more step")))
			}
			effect.Path, effect.Unnoticed = path, !noticed
		}
		fault.Constraints[id] = effect
	}
	return fault
}

// valuesToTry gives all values of a narrow input. Of a wide one it gives the ends,
// and the lowest value of each class that its comparisons with constants make.
func valuesToTry(ctx context.Context, input artefact.Variable, table *artefact.Controller) (values []int64, err error) {
	if input.Max-input.Min < maxEnumerated {
		for value := input.Min; value <= input.Max; value++ {
			values = append(values, value)
		}
		return values, nil
	}
	values = []int64{input.Min, input.Max}
	defer bdd.Catch(&err)
	space := symbolic.NewSpace(ctx, []artefact.Variable{input}, nil)
	classes := []bdd.Set{space.Domain}
	for _, comparison := range comparisonsOf(input.Name, table) {
		holds := space.Translate(comparison, func(string) *symbolic.Formula { return space.Read(0) }).Set
		for i, class := range classes {
			if inside := space.And(class, holds); inside != bdd.None && inside != class {
				classes = append(classes, space.Without(class, holds))
				classes[i] = inside
			}
		}
		if len(classes) > maxClasses {
			return values, fmt.Errorf("its guards make more than %d classes", maxClasses)
		}
	}
	for _, class := range classes {
		if !space.Contains(class, symbolic.Point{input.Max}) {
			values = append(values, space.Lowest(class)[0])
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(values))), nil
}

// comparisonsOf lists the comparisons of a table that read one variable and no other.
func comparisonsOf(name string, table *artefact.Controller) (found []*artefact.Expr) {
	seen := map[*artefact.Expr]bool{}
	visit := func(e *artefact.Expr) {
		if !e.Op.IsComparison() || seen[e] {
			return
		}
		seen[e] = true
		alone := true
		e.Walk(func(e *artefact.Expr) { alone = alone && (e.Op != artefact.OpVariable || e.Name == name) })
		if alone {
			found = append(found, e)
		}
	}
	for _, rule := range table.Rules {
		rule.Guard.Walk(visit)
		for _, update := range rule.Updates {
			update.Walk(visit)
		}
	}
	return found
}
