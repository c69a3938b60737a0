package policy

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"sync"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/markov"
	"surety/backend/pctl"
	"surety/backend/prism"
	"surety/backend/progress"
	"surety/backend/project"
)

// Loop is a policy on its closed loop.
type Loop struct {
	// Policy has the values that were measured on Closed.
	Policy      Policy               `json:"policy"`
	Controller  *artefact.Controller `json:"controller"`
	Analyses    []Analysis           `json:"analyses"`
	Assumptions []Assumption         `json:"assumptions"`
	// Scheduling lists the variables that controller steps change and that are
	// neither controlled nor factors.
	Scheduling []string `json:"scheduling"`
	// Unforeseen counts, in decimal, the pairs of a risk state and an input that
	// the closed loop never shows.
	Unforeseen string `json:"unforeseen"`
	WorldSize  Size   `json:"world_size"`
	Size       Size   `json:"size"`

	// World is the design's MDP, and Closed what the policy leaves of it. These
	// and the methods other than Verdict are lost in JSON.
	World  *markov.Model `json:"-"`
	Closed *markov.Model `json:"-"`

	instance *instance
	walker   *walker
	// met holds the keys of the observations that the closed loop shows.
	met func() map[string]bool
}

// Size is that of a Markov model.
type Size struct {
	States      int `json:"states"`
	Choices     int `json:"choices"`
	Transitions int `json:"transitions"`
}

func sizeOf(m *markov.Model) Size { return Size{m.NumStates(), m.NumChoices(), m.NumTransitions()} }

// Analysis is a property of the properties file, with a value or an error.
type Analysis struct {
	Name     string      `json:"name,omitempty"`
	Comment  string      `json:"comment,omitempty"`
	Property string      `json:"property"`
	Span     diag.Span   `json:"span"`
	Value    *pctl.Value `json:"value,omitempty"`
	Error    string      `json:"error,omitempty"`
}

// Evaluate closes the loop for a policy and measures it anew. Of the policy it
// reads only the parameters and the decisions, and the digest if there is one.
func (p *Problem) Evaluate(ctx context.Context, stored Policy) (*Loop, error) {
	in, err := p.build(ctx, stored.Design)
	if err != nil {
		return nil, err
	}
	misfit := diag.Errorf(diag.At(p.project.World, 0), "policy %s does not fit the world model and the interface as they are now", stored.ID).
		WithHint("search for policies again")
	w := in.replay(stored.Decisions)
	if w == nil {
		return nil, misfit
	}
	closed := in.closeLoop(w.answerTo)
	checker := newChecker(closed)
	loop := &Loop{Controller: in.table(w), World: in.world, Closed: closed, WorldSize: sizeOf(in.world), Size: sizeOf(closed), instance: in, walker: w}
	if loop.Policy, err = in.policy(ctx, w.leaf(), checker); err != nil {
		return nil, err
	}
	if stored.Digest != "" && stored.Digest != loop.Policy.Digest {
		return nil, misfit
	}
	loop.Policy.ID = stored.ID
	loop.met = sync.OnceValue(w.metKeys)
	loop.assume(w)
	loop.Analyses = []Analysis{}
	for i, property := range p.properties.Properties {
		progress.Report(ctx, "analysing the closed loop", int64(i), int64(len(p.properties.Properties)))
		analysis := Analysis{Name: property.Name, Comment: property.Comment, Property: property.Text, Span: property.Span}
		if value, err := in.check(ctx, checker, property); ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			analysis.Error = err.Error()
		} else {
			analysis.Value = &value
		}
		loop.Analyses = append(loop.Analyses, analysis)
	}
	return loop, nil
}

// replay walks to the policy with these decisions, or returns nil.
func (in *instance) replay(decisions []Decision) *walker {
	replies := map[string]string{}
	for _, d := range decisions {
		replies[d.question()] = d.reply()
	}
	spell := newSpeller(in.arena)
	agrees := func(observation, answer int32) (same, decided bool) {
		reply, decided := replies[spell.question(observation)]
		return reply == spell.reply(observation, answer), decided
	}
	w := newWalker(in.arena, nil)
	for w.stuck == none && w.open() != none {
		observation := w.open()
		at := slices.IndexFunc(w.fitting(observation), func(answer int32) bool {
			same, _ := agrees(observation, answer)
			return same
		})
		if at < 0 {
			return nil
		}
		w.choose(observation, w.fitting(observation)[at])
	}
	if w.stuck != none || slices.ContainsFunc(w.met, func(observation int32) bool {
		same, decided := agrees(observation, w.answerTo[observation])
		return decided && !same
	}) {
		return nil
	}
	return w
}

// policy measures a policy with a checker of its closed loop.
func (in *instance) policy(ctx context.Context, l *leaf, checker *pctl.Checker) (Policy, error) {
	c := &candidate{leaf: l}
	if err := in.judge(ctx, checker, c, nil); err != nil {
		return Policy{}, err
	}
	if err := in.measure(ctx, checker, c); err != nil {
		return Policy{}, err
	}
	policy := Policy{Design: in.design, Objectives: objectiveValues(in.project, c), Constraints: map[string]Check{}}
	policy.Decisions, policy.Digest = in.describe(newWalker(in.arena, l.path))
	for i, judgement := range c.judgements {
		policy.Constraints[in.project.Constraints[i].ID] = checkOf(judgement)
	}
	return policy, nil
}

func objectiveValues(p *project.Project, c *candidate) map[string]Number {
	values := map[string]Number{}
	for i, objective := range p.Objectives {
		values[objective.Name] = Number(c.values[i])
	}
	return values
}

func (in *instance) check(ctx context.Context, checker *pctl.Checker, property *prism.Property) (pctl.Value, error) {
	if property.Err != nil {
		return pctl.Value{}, property.Err
	}
	compiled, err := pctl.Compile(in.scope, property.Expr)
	if err != nil {
		return pctl.Value{}, err
	}
	return checker.Check(ctx, compiled)
}

// Verdict is Pass if every constraint holds, and Fail if one is broken.
func (l *Loop) Verdict() artefact.Verdict {
	verdict := artefact.Pass
	for _, check := range l.Policy.Constraints {
		if check.Status == pctl.Broken {
			return artefact.Fail
		}
		if !check.Holds {
			verdict = artefact.Inconclusive
		}
	}
	return verdict
}

// IsControllerStep reports whether a choice of Closed is the controller's.
func (l *Loop) IsControllerStep(choice int) bool {
	inWorld := l.Closed.ParentChoice[choice]
	return inWorld != markov.NoChoice && l.IsControllerStepInWorld(int(inWorld))
}

// IsControllerStepInWorld reports whether a choice of World is the controller's.
func (l *Loop) IsControllerStepInWorld(choice int) bool { return l.instance.answerOf[choice] != none }

// Check evaluates a property on the closed loop, as it would an analysis.
func (l *Loop) Check(ctx context.Context, text string) (pctl.Value, error) {
	property, err := prism.ParseProperty(text, diag.Span{File: "property", Start: diag.Pos{Line: 1, Column: 1}})
	if err != nil {
		return pctl.Value{}, err
	}
	return l.instance.check(ctx, newChecker(l.Closed), property)
}

// Export writes the closed loop in PRISM's explicit formats, by file name. The
// files of the nth reward structure are closed-loop-n.srew and .trew.
func (l *Loop) Export() (map[string][]byte, error) {
	writers := map[string]func(io.Writer) error{".sta": l.Closed.WriteStates, ".tra": l.Closed.WriteTransitions, ".lab": l.Closed.WriteLabels}
	suffixes := []string{".sta", ".tra", ".lab"}
	for i := range l.Closed.Source.Rewards {
		stem := fmt.Sprintf("-%d", i+1)
		writers[stem+".srew"] = func(w io.Writer) error { return l.Closed.WriteStateRewards(w, i) }
		writers[stem+".trew"] = func(w io.Writer) error { return l.Closed.WriteTransitionRewards(w, i) }
		suffixes = append(suffixes, stem+".srew", stem+".trew")
	}
	files := map[string][]byte{}
	for _, suffix := range suffixes {
		var text bytes.Buffer
		if err := writers[suffix](&text); err != nil {
			return nil, err
		}
		files["closed-loop"+suffix] = text.Bytes()
	}
	return files, nil
}
