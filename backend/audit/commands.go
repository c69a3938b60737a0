package audit

import (
	"fmt"
	"maps"
	"slices"

	"surety/backend/artefact"
)

// Model is what the world model and the project say about the supervisor.
// Formulas are in PRISM's language, and name only the closed loop's variables.
type Model struct {
	Monitored  []artefact.Variable `json:"monitored"`
	Controlled []artefact.Variable `json:"controlled"`
	Factors    []artefact.Variable `json:"factors"`
	Memory     []artefact.Variable `json:"memory,omitempty"`
	// Commands are in the order of the model's file.
	Commands []Command `json:"commands"`
	// Moves are the ways to take a step: one enabled command from each part of a
	// move, together. Parts hold indices of Commands.
	Moves     [][][]int          `json:"moves"`
	Otherwise artefact.Valuation `json:"otherwise,omitempty"`
	Cyclic    bool               `json:"cyclic,omitempty"`
	// Constants holds the whole numbers that the texts for people may name.
	Constants map[string]int64 `json:"constants,omitempty"`
	// SeenOnly leaves uncovered every input that the closed loop does not show.
	SeenOnly bool `json:"seen_only,omitempty"`
	// FaultCommand is nil without a fault state.
	FaultCommand artefact.Valuation `json:"fault_command"`
	// Recover is the condition that ends a fault, if any does.
	Recover string `json:"recover,omitempty"`
}

// Command is a guarded command. A step is the controller's if one of its commands is.
type Command struct {
	// Name is for findings.
	Name       string    `json:"name"`
	Controller bool      `json:"controller,omitempty"`
	Guard      string    `json:"guard"`
	Outcomes   []Outcome `json:"outcomes"`
}

// Outcome is one update of a command.
type Outcome struct {
	// Possible is the condition under which its probability is above 0.
	Possible    string            `json:"possible"`
	Assignments map[string]string `json:"assignments"`
}

// program is a model, read. Its variables are numbered like a row of the
// reference, and the closed loop's other variables follow.
type program struct {
	*Model
	*vocabulary
	reference *symbolic
	// columns gives each variable's column of the closed loop.
	columns []column
	// answered are the factors, and then what the reference writes.
	answered []artefact.Variable
	// targets gives the number of each answered variable.
	targets  []int
	commands []command
	recover  *expr
}

type command struct {
	// The guard is inPhases & rest, of which the first reads only factors.
	inPhases, rest *expr
	outcomes       []outcome
}

type outcome struct {
	possible *expr
	// assigned is by answered variable, and nil for one that is left alone.
	assigned []*expr
	// handsOver holds where some other variable changes, in a cyclic model.
	handsOver *expr
}

func readProgram(w *world) (*program, error) {
	r := w.reference
	p := &program{Model: w.Model, vocabulary: &vocabulary{maps.Clone(r.names), r.known}, reference: r, columns: slices.Clone(w.observed), answered: slices.Concat(r.Factors, r.written)}
	for index, name := range w.Variables {
		if _, numbered := p.names[name]; !numbered {
			p.names[name], p.columns = len(p.columns), append(p.columns, column{name, index})
		}
	}
	for _, variable := range p.answered {
		p.targets = append(p.targets, p.names[variable.Name])
	}
	for _, move := range p.Moves {
		if slices.ContainsFunc(slices.Concat(move...), func(i int) bool { return i < 0 || i >= len(p.Commands) }) {
			return nil, badInput("a move of the model names a command that it does not have")
		}
	}
	for _, given := range p.Commands {
		read, err := p.readCommand(given)
		if err != nil {
			return nil, limitError(fmt.Sprintf("the audit cannot read the command %s: %v", given.Name, err))
		}
		p.commands = append(p.commands, read)
	}
	var err error
	if p.recover = p.literal(0, 1); p.Recover != "" {
		if p.recover, err = r.parse(p.Recover); err != nil {
			return nil, limitError(fmt.Sprintf("the audit cannot read the condition of recovery: %v", err))
		}
		p.recover = p.withoutRatios(p.recover)
	}
	return p, nil
}

func (p *program) read(text string) (*expr, error) {
	formula, err := p.parse(text)
	if err != nil {
		return nil, err
	}
	return p.withoutRatios(formula), nil
}

func (p *program) readCommand(given Command) (c command, err error) {
	guard, err := p.read(given.Guard)
	if err != nil {
		return c, err
	}
	c.inPhases, c.rest = p.split(guard)
	alike := true
	for _, update := range given.Outcomes {
		read, err := p.readOutcome(update)
		if err != nil {
			return c, err
		}
		c.outcomes = append(c.outcomes, read)
		alike = alike && read.handsOver == c.outcomes[0].handsOver && slices.Equal(read.assigned, c.outcomes[0].assigned)
	}
	if alike {
		// The probabilities then do not matter.
		c.outcomes = c.outcomes[:min(1, len(c.outcomes))]
		return c, nil
	}
	for i, update := range given.Outcomes {
		if c.outcomes[i].possible, err = p.read(update.Possible); err != nil {
			return c, err
		}
	}
	return c, nil
}

// split takes from a guard the conjuncts that read only factors. They rule out
// most commands once for a state, and not once for each context.
func (p *program) split(guard *expr) (inPhases, rest *expr) {
	always := p.literal(1, 1)
	both := func(a, b *expr) *expr {
		switch always {
		case a:
			return b
		case b:
			return a
		}
		return p.apply("&", a, b)
	}
	switch {
	case !slices.ContainsFunc(guard.reads, func(variable int) bool { return !slices.Contains(p.targets[:len(p.Factors)], variable) }):
		return guard, always
	case guard.op != "&":
		return always, guard
	}
	firstPhases, firstRest := p.split(guard.args[0])
	secondPhases, secondRest := p.split(guard.args[1])
	return both(firstPhases, secondPhases), both(firstRest, secondRest)
}

func (p *program) readOutcome(given Outcome) (outcome, error) {
	o := outcome{possible: p.literal(1, 1), assigned: make([]*expr, len(p.answered)), handsOver: p.literal(0, 1)}
	for _, name := range slices.Sorted(maps.Keys(given.Assignments)) {
		variable, known := p.names[name]
		if !known {
			return o, fmt.Errorf("it assigns %s, which is not in the closed loop", name)
		}
		slot := slices.Index(p.targets, variable)
		if slot < 0 && !p.Cyclic {
			continue
		}
		value, err := p.read(given.Assignments[name])
		if err != nil {
			return o, err
		}
		if slot >= 0 {
			o.assigned[slot] = value
		} else {
			o.handsOver = p.apply("|", o.handsOver, p.apply("!=", value, p.variable(variable)))
		}
	}
	return o, nil
}

// formulas lists all that the space must suit. An update is compared with its variable.
func (p *program) formulas() []*expr {
	var formulas []*expr
	for _, c := range p.commands {
		formulas = append(formulas, c.rest)
		for _, o := range c.outcomes {
			formulas = append(formulas, o.possible, o.handsOver)
			for slot, value := range o.assigned {
				if value != nil && p.Cyclic {
					formulas = append(formulas, p.apply("=", value, p.variable(p.targets[slot])))
				} else if value != nil {
					formulas = append(formulas, value)
				}
			}
		}
	}
	return append(formulas, p.recover)
}

// remaining marks the variables that the commands depend on and the supervisor does not observe.
func (p *program) remaining() []bool {
	remaining := make([]bool, len(p.columns))
	for _, formula := range p.formulas() {
		for _, variable := range formula.reads {
			remaining[variable] = variable >= len(p.reference.variables)
		}
	}
	for _, factor := range p.targets[:len(p.Factors)] {
		remaining[factor] = false
	}
	return remaining
}
