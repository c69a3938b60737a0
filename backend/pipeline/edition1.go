package pipeline

import (
	"context"
	"errors"
	"slices"

	"surety/backend/diag"
	"surety/backend/policy"
	"surety/backend/project"
	"surety/backend/risk"
)

// edition1 is how release 0.1.0 made a run: its supervisor knows only the inputs
// that the closed loop shows, and it raises no concerns. Its packs are verified
// by deriving them again, so what this table gives must never change.
var edition1 = &Table{
	Edition: firstEdition,
	Stages: []Stage{
		inEdition1(modelStage, modelSettings, (*run).readModelOfEdition1),
		inEdition1(policiesStage, searchSettings, (*run).searchPolicies),
		inEdition1(referenceStage, func(p *project.Project, o Options) []any { return []any{o.Policy, p.Names} }, (*run).abstractReferenceOfEdition1),
		inEdition1(codeStage, codeStage.reads, (*run).generateCode, StageReference),
		rewriting(inEdition1(suiteStage, suiteStage.reads, (*run).generateSuiteOfEdition1, StageReference)),
		inEdition1(testsStage, testsStage.reads, (*run).runTests),
		inEdition1(auditsStage, auditsStage.reads, (*run).runAudits),
		inEdition1(mutationStage, mutationStage.reads, (*run).mutate),
	},
	Audits: []AuditKind{referenceAudit, suiteAudit, logAudits, hypothesisAudit},
	derivation: derivation{
		expand:    func(p *project.Project) (*World, error) { return expandWith(risk.ExpandInEdition1, p) },
		prepare:   prepareInEdition1,
		supervise: superviseInEdition1,
	},
}

func inEdition1(stage Stage, reads func(*project.Project, Options) []any, work func(*run, context.Context) (outcome, error), after ...StageID) Stage {
	stage.reads, stage.work = reads, work
	stage.prints, stage.inspect, stage.concerns = nil, nil, nil
	if after != nil {
		stage.After = after
	}
	return stage
}

func prepareInEdition1(p *project.Project, constants map[string]string) (*policy.Problem, error) {
	problem, err := policy.Prepare(p, constants)
	if err != nil {
		return nil, err
	}
	return problem.InEdition1(), nil
}

func superviseInEdition1(loop *policy.Loop, _ context.Context) (*policy.Supervisor, error) {
	return &policy.Supervisor{Table: loop.Controller, Assumptions: loop.Assumptions}, nil
}

func rewriting(stage Stage) Stage {
	stage.rewrites = true
	return stage
}

// needsEdition2 says that the project has settings which edition 1 did not know.
func needsEdition2(p *project.Project) bool {
	return p.Supervisor != project.Supervisor{} || p.Fault != nil || len(p.Rules) > 0 || len(p.Interface.Memory) > 0 || documentWords(p) != nil
}

// readModelOfEdition1 keeps a pack from escaping its rules or its fault state by
// naming an edition that would pass over them.
func (r *run) readModelOfEdition1(ctx context.Context) (outcome, error) {
	if needsEdition2(r.Project) {
		return outcome{}, diag.Errorf(diag.At(project.FileName, 0), "edition 1 knows no [supervisor], [fault], [[rule]] or memory")
	}
	return r.readModel(ctx)
}

func (r *run) abstractReferenceOfEdition1(ctx context.Context) (outcome, error) {
	ended, err := r.deriveMachine(ctx)
	if err != nil || ended.state != Passed {
		return ended, err
	}
	return ended, errors.Join(r.writeMachine(), r.draw(ctx))
}

// generateSuiteOfEdition1 decides late whether to observe the state, and then
// writes the reference and the code again.
func (r *run) generateSuiteOfEdition1(ctx context.Context) (outcome, error) {
	if r.chooseSuite(ctx); r.choice.StateObserved {
		if err := errors.Join(r.writeMachine(), r.writeCode()); err != nil {
			return outcome{}, err
		}
	}
	return r.generateSuite(ctx)
}

// changedBesideKeys names the stages of an edition 1 run that are out of date
// for a reason that its keys did not cover.
func (r *Result) changedBesideKeys(p *project.Project, o Options) (changed []StageID) {
	reworded := slices.ContainsFunc(p.Constraints, func(now project.Constraint) bool {
		return slices.ContainsFunc(r.Constraints, func(then project.Constraint) bool {
			return then.ID == now.ID && (then.Text != now.Text || !slices.Equal(then.Factors, now.Factors))
		})
	})
	if reworded {
		changed = append(changed, StageModel)
	}
	if o.Reason != r.Options.Reason {
		changed = append(changed, StageReference)
	}
	if needsEdition2(p) {
		for _, stage := range r.Stages {
			changed = append(changed, stage.ID)
		}
	}
	return changed
}

// Limitation says what a reader must know about a run that an earlier edition
// made, in place of the concerns that it could not raise. It is empty for others.
func (r *Result) Limitation() string {
	switch {
	case r.Surety.Edition != firstEdition:
		return ""
	case r.Policy == nil:
		return "The run is of edition 1, which looked for no concerns."
	}
	return "The run is of edition 1: its supervisor answers only the inputs that the closed loop showed, and no concerns were looked for."
}
