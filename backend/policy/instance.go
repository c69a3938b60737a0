package policy

import (
	"context"
	"errors"
	"math"
	"slices"

	"surety/backend/diag"
	"surety/backend/markov"
	"surety/backend/pctl"
	"surety/backend/project"
)

// instance is one design of a project, built. It is immutable.
type instance struct {
	*program
	*arena
	problem *Problem
	project *project.Project
	design  Design
}

func (p *Problem) build(ctx context.Context, design Design) (*instance, error) {
	compiled, err := p.compile(design)
	if err != nil {
		return nil, inDesign(err, design)
	}
	world, err := markov.Build(ctx, compiled.model, markov.Options{MaxStates: p.project.Search.MaxStates, RecordCommands: true, KeepChoices: true})
	if limit := (*markov.LimitError)(nil); errors.As(err, &limit) && diag.From(err) != nil {
		err = diag.From(err)[0].WithHint("narrow the model's variables, or raise max_states under [search] in %s", project.FileName)
	}
	if err != nil {
		return nil, inDesign(err, design)
	}
	a, err := newArena(ctx, world, compiled.roles, func(choice int) bool {
		return slices.ContainsFunc(world.Commands(choice), func(command int) bool { return compiled.controllerCommands[command] })
	})
	if err != nil {
		return nil, inDesign(err, design)
	}
	if !p.edition1 {
		a.stallable = newClock(a, compiled.controllerCommands).findStallable()
	}
	return &instance{problem: p, program: compiled, arena: a, project: p.project, design: design}, nil
}

// inDesign says in which design a problem arose.
func inDesign(err error, design Design) error {
	list := slices.Clone(diag.From(err))
	if list == nil || len(design.Parameters) == 0 {
		return err
	}
	for i, d := range list {
		list[i] = d.WithNotes("in the design " + design.Constants())
	}
	return list
}

// candidate is a policy with what was measured on its closed loop.
type candidate struct {
	*leaf
	judgements []pctl.Judgement
	// values and scores are by objective, and set if the policy is feasible.
	values []float64
	scores []score
	// fault says why a constraint or an objective could not be evaluated.
	fault error
}

func (c *candidate) count(status pctl.Status) (n int) {
	for _, judgement := range c.judgements {
		if judgement.Status == status {
			n++
		}
	}
	return n
}

func (c *candidate) broken() bool { return c.count(pctl.Broken) > 0 }

func (c *candidate) feasible() bool {
	return c.fault == nil && c.count(pctl.Holds) == len(c.judgements)
}

// violation is 0 for a feasible policy, and grows with the number of unmet
// constraints and with the distance from their thresholds.
func (c *candidate) violation() (sum float64) {
	if c.fault != nil {
		sum++
	}
	for _, judgement := range c.judgements {
		if judgement.Status != pctl.Holds {
			miss := math.Abs(judgement.Margin)
			sum += 1 + miss/(1+miss)
		}
	}
	return sum
}

func newChecker(model *markov.Model) *pctl.Checker {
	return pctl.New(model, pctl.Options{Nominal: true})
}

// try measures a policy for the search, which needs no objectives of one that
// breaks a constraint. It fails only if it is cancelled.
func (in *instance) try(ctx context.Context, l *leaf, known foresight) (*candidate, error) {
	checker := newChecker(in.closeLoop(l.answers))
	c := &candidate{leaf: l}
	if c.fault = in.judge(ctx, checker, c, known); c.feasible() {
		c.fault = in.measure(ctx, checker, c)
	}
	return c, ctx.Err()
}

func (in *instance) judge(ctx context.Context, checker *pctl.Checker, c *candidate, known foresight) (err error) {
	for i, constraint := range in.constraints {
		judgement := pctl.Judgement{Status: pctl.Holds}
		if known[i] != pctl.Holds {
			if judgement, err = checker.Constraint(ctx, constraint); err != nil {
				return inDesign(err, in.design)
			}
		}
		c.judgements = append(c.judgements, judgement)
	}
	return nil
}

func (in *instance) measure(ctx context.Context, checker *pctl.Checker, c *candidate) error {
	for i, property := range in.objectives {
		value, err := checker.Check(ctx, property)
		if err != nil {
			return inDesign(err, in.design)
		}
		objective := in.project.Objectives[i]
		number, isNumber := value.Float()
		if !isNumber || math.IsNaN(number) {
			return inDesign(diag.Errorf(in.project.Span(propertyPath("objective", i)), "objective %s is not one number, but %s", objective.Name, value).
				WithHint("with several initial states, pick a value with filter(min, ..., \"init\") or filter(avg, ...); guard a division by 0"), in.design)
		}
		c.values = append(c.values, number)
		c.scores = append(c.scores, scoreOf(value.Bounds(), objective.Maximise))
	}
	return nil
}
