// Package crosscheck lets PRISM repeat the model checking of a policy. It
// exports the closed loop with all that the constraints and objectives need,
// and runs PRISM on those files.
package crosscheck

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"surety/backend/markov"
	"surety/backend/policy"
	"surety/backend/project"
)

const (
	// stem starts the name of every file. PRISM finds the nth reward structure under stem and n.
	stem = "closed-loop"
	// ReadmeFile says how to run the check.
	ReadmeFile = "README.txt"
)

// solverFlags replace PRISM's defaults, which stop too early or give up on loops that are rarely left.
var solverFlags = []string{"-explicit", "-gs", "-epsilon", "1e-10", "-maxiters", "100000000", "-javamaxmem", "4g"}

// Export is a closed loop as PRISM reads it.
type Export struct {
	// Files holds the texts by name.
	Files map[string][]byte
	// Runs are the calls of PRISM that check all Queries, from the folder of the files.
	Runs []Run
	// LeftOut are the constraints and objectives that PRISM cannot be asked.
	LeftOut []Omission
}

// Run is one call of PRISM.
type Run struct {
	Args    []string
	Queries []Query
}

// Omission is a constraint or objective with the reason why it has no query.
type Omission struct {
	Subject, Reason string
	IsConstraint    bool
}

// New exports the loop, which was closed for the project.
func New(ctx context.Context, loop *policy.Loop, p *project.Project) (*Export, error) {
	files, err := loop.Export()
	if err != nil {
		return nil, err
	}
	e := &Export{Files: files}
	t := newTranslator(ctx, loop, p)
	onLoop, onChain := t.queries(e)
	closed := loop.Closed
	writers := map[string]func(io.Writer) error{
		stem + ".lab": func(w io.Writer) error { return closed.WriteLabelsForImport(w, t.deadlockLabel) },
	}
	addRewards := func(model *markov.Model, prefix, extension string, write func(io.Writer, int) error) (args []string) {
		for i, structure := range model.Source.Rewards {
			name := fmt.Sprintf("%s%d.%s", prefix, i+1, extension)
			writers[name] = func(w io.Writer) error {
				if structure.Name != "" {
					fmt.Fprintf(w, "# Reward structure %q\n", structure.Name)
				}
				return write(w, i)
			}
			args = append(args, map[string]string{"srew": "-importstaterewards", "trew": "-importtransrewards"}[extension], name)
		}
		return args
	}
	addRun := func(properties string, queries []Query, imports ...string) {
		writers[properties] = func(w io.Writer) error { return t.writeProperties(w, queries) }
		e.Runs = append(e.Runs, Run{Args: slices.Concat(imports, []string{properties}, solverFlags), Queries: queries})
	}
	stateRewards := addRewards(closed, stem, "srew", closed.WriteStateRewards)
	addRewards(closed, stem, "trew", closed.WriteTransitionRewards)
	if onLoop != nil {
		addRun(stem+".props", onLoop, "-importmodel", stem+".all", "-mdp")
	}
	if onChain != nil {
		const uniform = stem + "-uniform"
		chain := closed.Uniform()
		writers[uniform+".tra"] = chain.WriteTransitions
		imports := []string{"-importtrans", uniform + ".tra", "-importstates", stem + ".sta", "-importlabels", stem + ".lab", "-dtmc"}
		addRun(uniform+".props", onChain, slices.Concat(imports, stateRewards, addRewards(chain, uniform, "trew", chain.WriteTransitionRewards))...)
	}
	writers[ReadmeFile] = func(w io.Writer) error { return e.writeReadme(w, t.deadlockLabel) }
	for name, write := range writers {
		var text bytes.Buffer
		if err := write(&text); err != nil {
			return nil, err
		}
		e.Files[name] = text.Bytes()
	}
	return e, nil
}

func (e *Export) writeReadme(w io.Writer, deadlockLabel string) error {
	var text strings.Builder
	fmt.Fprintf(&text, `This folder holds the closed loop of the chosen policy, in PRISM's explicit formats.

%[1]s.props has the properties that range over the environment's choices.
%[1]s-uniform.props has those that take each choice with equal probability.
A file that would be empty is left out. Each property has Surety's result above it.

PRISM ignores the label "deadlock" in an imported model, so there it is false in
every state. Use "%[2]s" in its place, as these properties do. An imported model
has no constants and formulas either, so these are written out.

To repeat the check with PRISM, run in this folder:
`, stem, deadlockLabel)
	for _, run := range e.Runs {
		fmt.Fprintf(&text, "\nprism %s\n", strings.Join(run.Args, " "))
	}
	for _, omission := range e.LeftOut {
		fmt.Fprintf(&text, "\nNot exported: %s. %s\n", oneLine(omission.Subject), omission.Reason)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
