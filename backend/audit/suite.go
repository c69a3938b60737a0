package audit

import (
	"cmp"
	"context"
	"fmt"

	"surety/backend/artefact"
	"surety/backend/progress"
)

// SuiteOptions state the hypotheses under which a suite should be complete.
type SuiteOptions struct {
	// MaxStates bounds the implementation's states. If it is 0, the bound is the
	// number of the machine's states, before minimising.
	MaxStates int
	// Classes, if given for a reference, are checked and used. Otherwise the
	// audit derives the classes from the guards.
	Classes []artefact.InputClass
}

// Suite checks that all expected outputs are the machine's, and that the tests
// of the method are complete: no implementation within the hypotheses passes them
// unless it equals the machine. It fails only a suite that is shown to be wrong
// or incomplete, and is inconclusive where it finds neither proof nor refutation.
func Suite(ctx context.Context, machine Machine, tests artefact.Tests, options SuiteOptions) (artefact.Audit, error) {
	a := &suiteAudit{ctx: ctx, report: report{id: "suite", title: "The suite is complete"}}
	result, err := a.run(machine, tests, options)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return a.interrupted(err)
	}
	return result, nil
}

type suiteAudit struct {
	report
	ctx     context.Context
	model   *model
	classes *classes
	// method and boundary count the tests.
	method, boundary int
}

func (a *suiteAudit) run(machine Machine, tests artefact.Tests, options SuiteOptions) (result artefact.Audit, err error) {
	if a.model, err = newModel(machine); err != nil {
		return result, err
	}
	alphabet, err := a.alphabet(options.Classes)
	if err != nil || a.count > 0 {
		return a.conclude(artefact.Fail, "The input classes are not a partition of the inputs that respects every guard."), err
	}
	reachable, err := tabulate(a.ctx, a.model, alphabet)
	if err != nil {
		return result, err
	}
	minimal, err := reachable.minimal(a.ctx)
	if err != nil {
		return result, err
	}
	bound := cmp.Or(options.MaxStates, len(a.model.states))
	if bound < len(minimal.states) {
		return result, badInput("no implementation with %s equals this machine, which needs %d", plural(bound, "state"), len(minimal.states)).
			WithHint("raise the bound")
	}
	t, err := a.read(tests, minimal)
	if err != nil || a.count > 0 {
		return a.conclude(artefact.Fail, "The expected outputs are not the machine's in %s.", plural(a.count, "test")), err
	}
	return a.decide(t, bound)
}

// alphabet gives one input for each column of the machine's table.
func (a *suiteAudit) alphabet(given []artefact.InputClass) (alphabet []*input, err error) {
	r := a.model.symbolic
	if r == nil {
		for _, name := range a.model.mealy.Inputs {
			alphabet = append(alphabet, a.model.inputs[name])
		}
		return alphabet, nil
	}
	if a.classes, err = findClasses(a.ctx, r, given, &a.findings); err != nil || a.count > 0 {
		return nil, err
	}
	for class, row := range a.classes.samples {
		alphabet = append(alphabet, &input{text: r.show(row), index: class, row: row})
	}
	return alphabet, nil
}

// read checks the outputs of all tests, and gathers those of the method.
func (a *suiteAudit) read(tests artefact.Tests, machine *table) (*tree, error) {
	t := newTree(machine)
	for test, err := range tests {
		if count := a.method + a.boundary; err == nil && count%batch == 0 {
			progress.Report(a.ctx, "reading the suite", int64(count), 0)
			err = a.ctx.Err()
		}
		if err != nil {
			return nil, err
		}
		exchanges, err := a.model.replay(test, &a.findings)
		if err != nil {
			return nil, err
		}
		if test.Kind == artefact.BoundaryKind {
			a.boundary++
			continue
		}
		a.method++
		at := root
		for _, step := range exchanges {
			if step.input.index == unclassified {
				if step.input.index, err = a.classes.classOf(step.input.row); err != nil {
					return nil, err
				}
			}
			if at = t.extend(at, int32(step.input.index)); at > maxTreeNodes {
				return nil, errTreeSize
			}
		}
	}
	return t, nil
}

func (a *suiteAudit) decide(t *tree, bound int) (artefact.Audit, error) {
	within := "implementations with at most " + plural(bound, "state")
	if a.classes != nil {
		within += fmt.Sprintf(" whose guards are unions of the input classes (%d)", len(a.classes.members))
	}
	const incomplete = "The suite is not complete for %s: a faulty one passes it."
	if t.reportUntested(&a.findings); a.count > 0 {
		return a.conclude(artefact.Fail, incomplete, within), nil
	}
	const proved = "The suite is complete for %s, %s, and the expected outputs of its %s are the machine's."
	size := plural(a.method, "test")
	if a.boundary > 0 {
		size += " and " + plural(a.boundary, "boundary test")
	}
	k, testsBelow := newKnowledge(a.ctx, t, bound-len(t.machine.states)), t.testsBelow()
	if k.coverForH(testsBelow) {
		return a.conclude(artefact.Pass, proved, within, "by the H condition", size), nil
	}
	if k.proveByConvergence(testsBelow) {
		return a.conclude(artefact.Pass, proved, within, "by convergence", size), nil
	}
	gaps := k.firstGaps()
	if k.err != nil {
		return artefact.Audit{}, k.err
	}
	if refutation := k.refute(gaps); refutation != nil {
		a.list = refutation
		return a.conclude(artefact.Fail, incomplete, within), nil
	}
	for _, gap := range gaps[:min(len(gaps), maxFindings)] {
		a.add("%s", k.describe(gap))
	}
	return a.conclude(artefact.Inconclusive,
		"Not proved: the audit found neither a proof that the suite is complete for %s, nor a faulty one that passes it.", within), nil
}
