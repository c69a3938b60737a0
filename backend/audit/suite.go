package audit

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/progress"
)

// SuiteOptions state the hypotheses under which a suite should be complete.
type SuiteOptions struct {
	// MaxStates bounds the implementation's states. If it is 0, the bound is the
	// number of the machine's states, before minimising.
	MaxStates int
	// Classes, if given for a reference, are checked and used. Otherwise the
	// audit derives the classes from the guards, as it always does where each
	// state has classes of its own.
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
	// representatives is set, by class, where the claim holds for one input of each only.
	representatives []*input
	// unreached names the states of a total reference to which no test can lead.
	unreached []string
}

func (a *suiteAudit) run(machine Machine, tests artefact.Tests, options SuiteOptions) (result artefact.Audit, err error) {
	if a.model, err = newModel(machine); err != nil {
		return result, err
	}
	if r := a.model.symbolic; r != nil && (r.ClassesByState || r.Cycle != nil) {
		return a.byState(tests, options.MaxStates)
	}
	alphabet, err := a.alphabet(options.Classes)
	if err != nil || a.count > 0 {
		return a.conclude(artefact.Fail, "The input classes are not a partition of the inputs that respects every guard."), err
	}
	if a.computesOutputs() {
		if tests, err = a.takeRepresentatives(tests, alphabet); err != nil {
			return result, err
		}
	}
	reachable, err := tabulate(a.ctx, a.model, alphabet)
	if err != nil {
		return result, err
	}
	if r := a.model.symbolic; r != nil && r.fault != noState && !slices.Contains(reachable.states, r.Fault.State) {
		a.unreached = []string{r.Fault.State}
	}
	minimal, err := reachable.minimal(a.ctx)
	if err != nil {
		return result, err
	}
	bound := cmp.Or(options.MaxStates, len(a.model.states))
	if bound < len(minimal.states) {
		return result, errBound(bound, len(minimal.states))
	}
	t, err := a.read(tests, minimal)
	if err != nil || a.count > 0 {
		return a.wrongOutputs(), err
	}
	return a.decide(t, bound)
}

func errBound(bound, needed int) error {
	return badInput("no implementation with %s equals this machine, which needs %d", plural(bound, "state"), needed).WithHint("raise the bound")
}

func (a *suiteAudit) wrongOutputs() artefact.Audit {
	return a.conclude(artefact.Fail, "The expected outputs are not the machine's in %s.", plural(a.count, "test"))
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
	if row := r.outsideRow(); row != nil {
		alphabet = append(alphabet, &input{text: r.show(row), index: len(alphabet), row: row, outside: true})
	}
	return alphabet, nil
}

// classify finds the input's column of the machine's table, or gives unclassified
// for an input out of range where there is no such class.
func (a *suiteAudit) classify(in *input) (class int, err error) {
	switch {
	case in.index != unclassified:
	case !in.outside:
		in.index, err = a.classes.classOf(in.row)
	case a.model.symbolic.outsideRow() != nil:
		in.index = len(a.classes.members)
	}
	return in.index, err
}

func (a *suiteAudit) computesOutputs() bool {
	return a.model.symbolic != nil && slices.ContainsFunc(a.model.symbolic.edges, func(e edge) bool { return len(e.updates) > 0 })
}

// takeRepresentatives puts into the alphabet the first member of each class that
// the method's tests use, since a computed output differs within a class. It
// returns the tests from memory, as they may have come through a pipe.
func (a *suiteAudit) takeRepresentatives(tests artefact.Tests, alphabet []*input) (artefact.Tests, error) {
	var list []artefact.Test
	taken := make([]bool, len(alphabet))
	for test, err := range artefact.UntilDone(a.ctx, tests) {
		if err != nil {
			return nil, err
		}
		if list = append(list, test); test.Kind == artefact.BoundaryKind {
			continue
		}
		for _, symbol := range test.Inputs {
			// Replaying the test reports a bad input.
			if in, bad := a.model.input(symbol); bad == nil && !in.outside {
				class, err := a.classify(in)
				if err != nil {
					return nil, err
				}
				if !taken[class] {
					alphabet[class], taken[class] = in, true
				}
			}
		}
	}
	a.representatives = alphabet
	return artefact.TestsOf(list), nil
}

// replayAll checks the outputs of all tests, and passes on those of the method.
func (a *suiteAudit) replayAll(tests artefact.Tests, gather func([]exchange) error) error {
	for test, err := range artefact.UntilDone(a.ctx, tests) {
		if err != nil {
			return err
		}
		if count := a.method + a.boundary; count%batch == 0 {
			progress.Report(a.ctx, "reading the suite", int64(count), 0)
		}
		exchanges, err := a.model.replay(test, &a.findings)
		if err != nil {
			return err
		}
		if test.Kind == artefact.BoundaryKind {
			a.boundary++
			continue
		}
		a.method++
		if err := gather(exchanges); err != nil {
			return err
		}
	}
	return nil
}

// read gathers the method's tests, each as far as the machine's table speaks of its inputs.
func (a *suiteAudit) read(tests artefact.Tests, machine *table) (*tree, error) {
	t := newTree(machine)
	return t, a.replayAll(tests, func(exchanges []exchange) error {
		at := root
		for _, made := range exchanges {
			class, err := a.classify(made.input)
			if err != nil || class == unclassified {
				return err
			}
			if a.representatives != nil && !made.input.outside && a.representatives[class].text != made.input.text {
				return nil
			}
			if at = t.extend(at, int32(class)); at > maxTreeNodes {
				return errTreeSize
			}
		}
		return nil
	})
}

const incomplete = "The suite is not complete for %s: a faulty one passes it."

func (a *suiteAudit) proved(within, how string) artefact.Audit {
	size := plural(a.method, "test")
	if a.boundary > 0 {
		size += " and " + plural(a.boundary, "boundary test")
	}
	result := a.conclude(artefact.Pass, "The suite is complete for %s, %s, and the expected outputs of its %s are the machine's.", within, how, size)
	if a.representatives != nil {
		result.Summary += " A computed output differs within a class, so this holds for one input of each class only."
		result.NotShown = append(result.NotShown, "That a computed output is right on inputs that no test sends: the suite is complete for one input of each class.")
	}
	if len(a.unreached) > 0 {
		states := strings.Trim(showList(a.unreached), "[]")
		result.Summary += fmt.Sprintf(" No input that a test can send reaches the state %s, so nothing is shown about what happens there.", states)
		result.NotShown = append(result.NotShown, fmt.Sprintf("That the suite covers the state %s: no input that a test can send leads there.", states))
	}
	return result
}

func (a *suiteAudit) decide(t *tree, bound int) (artefact.Audit, error) {
	within := "implementations with at most " + plural(bound, "state")
	if a.classes != nil {
		within += fmt.Sprintf(" whose guards are unions of the input classes (%d)", len(t.machine.inputs))
	}
	if t.reportUntested(&a.findings); a.count > 0 {
		return a.conclude(artefact.Fail, incomplete, within), nil
	}
	k, testsBelow := newKnowledge(a.ctx, t, bound-len(t.machine.states)), t.testsBelow()
	if k.coverForH(testsBelow) {
		return a.proved(within, "by the H condition"), nil
	}
	if k.proveByConvergence(testsBelow) {
		return a.proved(within, "by convergence"), nil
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
