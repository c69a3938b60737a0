package plainloop

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"surety/backend/artefact"
	"surety/backend/audit"
	"surety/backend/policy"
	"surety/backend/prism"
	"surety/backend/project"
)

// Total is the closed loop with its model, for a reference that answers every
// input. The project is the one with the world model, not with a risk
// model, and pinned holds the constants that the run was given.
func Total(p *project.Project, pinned map[string]string, loop *policy.Loop) (*audit.ClosedLoop, error) {
	c := &copier{project: p, model: loop.Closed.Source, outputs: loop.Controller.Outputs, used: make([]bool, len(loop.Closed.Source.Variables))}
	designed, _ := prism.ParseConstants(loop.Policy.Constants()) // A project without a design has none.
	c.constants = map[string]string{}
	for _, constants := range []map[string]string{p.Constants, pinned, designed} {
		maps.Copy(c.constants, constants)
	}
	face := p.Interface
	model := &audit.Model{
		Monitored: c.variables(face.Monitored), Controlled: c.variables(face.Controlled), Factors: c.variables(face.Factors), Memory: c.variables(face.Memory),
		Otherwise: c.valuation(face.Otherwise), Cyclic: p.Supervisor.Cyclic(), SeenOnly: p.Supervisor.Guards == project.GuardsSeen,
	}
	model.Constants = map[string]int64{}
	for _, constant := range c.model.Constants {
		if constant.Value.Num == math.Trunc(constant.Value.Num) {
			model.Constants[constant.Name] = int64(constant.Value.Num)
		}
	}
	c.copyMoves(model)
	if p.Fault != nil {
		model.FaultCommand, model.Recover = c.valuation(p.Fault.Command), c.recovery()
	}
	if c.err != nil {
		return nil, c.err
	}
	plain := projected(loop, c.used)
	plain.Model = model
	return plain, nil
}

type copier struct {
	project   *project.Project
	model     *prism.Model
	constants map[string]string
	// outputs have the names of their values.
	outputs []artefact.Variable
	// used marks the variables that the copy mentions.
	used []bool
	err  error
}

func (c *copier) variables(names []string) (variables []artefact.Variable) {
	for _, name := range names {
		index, known := c.model.VariableIndex(name)
		if !known {
			c.err = errors.Join(c.err, fmt.Errorf("the model has no variable %s", name))
			continue
		}
		declared := c.model.Variables[index]
		c.used[index], variables = true, append(variables, artefact.Variable{Name: name, Min: int64(declared.Min), Max: int64(declared.Max)})
	}
	return variables
}

func (c *copier) valuation(command map[string]string) artefact.Valuation {
	values := artefact.Valuation{}
	for name, text := range command {
		values[name] = c.value(name, text)
	}
	return values
}

// value reads a number, the name of one of the variable's values, or a constant.
func (c *copier) value(variable, text string) int64 {
	if number, err := strconv.ParseInt(text, 10, 64); err == nil {
		return number
	}
	for _, output := range c.outputs {
		for value, name := range output.Names {
			if output.Name == variable && name == text {
				return value
			}
		}
	}
	for _, constant := range c.model.Constants {
		if constant.Name == text {
			return int64(constant.Value.Num)
		}
	}
	c.err = errors.Join(c.err, fmt.Errorf("%q is not a value of %s", text, variable))
	return 0
}

func (c *copier) recovery() string {
	text := c.project.Fault.Recover
	if text == "" {
		return ""
	}
	term, err := c.compile(text)
	if err != nil {
		c.err = errors.Join(c.err, err)
		return ""
	}
	return c.text(term)
}

func (c *copier) compile(text string) (*prism.Term, error) {
	written, err := prism.ParseExpr(text, c.project.TextSpan("fault.recover", text))
	if err != nil {
		return nil, err
	}
	properties, _ := prism.ParseProperties(c.project.Properties, c.project.Files[c.project.Properties]) // A broken analysis stops nothing.
	scope, err := c.model.Scope(properties, c.constants)
	if err != nil {
		return nil, err
	}
	// What is still unknown may be a name that the project gives to a value.
	prism.Walk(written, func(e prism.Expr) bool {
		if name, isName := e.(*prism.Ident); isName {
			if _, unknown := scope.Compile(name, nil); unknown != nil {
				c.declareValueName(properties, name.Name)
			}
		}
		return true
	})
	if scope, err = c.model.Scope(properties, c.constants); err != nil {
		return nil, err
	}
	return scope.Compile(written, nil)
}

func (c *copier) declareValueName(properties *prism.PropertyFile, wanted string) {
	for _, names := range c.project.Names {
		for value, name := range names {
			if name == wanted && !slices.ContainsFunc(properties.Constants, func(d *prism.ConstDecl) bool { return d.Name == wanted }) {
				literal := &prism.Literal{Value: prism.Value{Type: prism.Int, Num: float64(value)}}
				properties.Constants = append(properties.Constants, &prism.ConstDecl{Decl: prism.Decl{Name: wanted}, Type: prism.Int, Value: literal})
			}
		}
	}
}

func (c *copier) isController(index int) bool {
	return c.project.Interface.Controls(c.model.Commands[index].Module, c.model.Commands[index].Action)
}

// copyMoves keeps the commands that can take part in a controller step, in their order.
func (c *copier) copyMoves(model *audit.Model) {
	var moves [][][]int
	var kept []int
	for _, move := range c.model.Moves {
		parts := move.Parts
		if len(parts) == 1 {
			parts = [][]int{slices.DeleteFunc(slices.Clone(parts[0]), func(command int) bool { return !c.isController(command) })}
		}
		if commands := slices.Concat(parts...); slices.ContainsFunc(commands, c.isController) {
			moves, kept = append(moves, parts), append(kept, commands...)
		}
	}
	slices.Sort(kept)
	kept = slices.Compact(kept)
	for _, index := range kept {
		model.Commands = append(model.Commands, c.command(index))
	}
	for _, parts := range moves {
		renumbered := make([][]int, len(parts))
		for i, part := range parts {
			for _, index := range part {
				place, _ := slices.BinarySearch(kept, index)
				renumbered[i] = append(renumbered[i], place)
			}
		}
		model.Moves = append(model.Moves, renumbered)
	}
}

func (c *copier) command(index int) audit.Command {
	command := c.model.Commands[index]
	copied := audit.Command{Name: fmt.Sprintf("[%s] of line %d", command.Action, command.Span.Start.Line), Controller: c.isController(index), Guard: c.text(command.Guard)}
	for _, update := range command.Updates {
		outcome := audit.Outcome{Assignments: map[string]string{}}
		if probability, isConstant := update.Prob.Constant(); isConstant {
			outcome.Possible = strconv.FormatBool(probability.Num > 0)
		} else {
			outcome.Possible = c.text(update.Prob) + ">0"
		}
		for _, assignment := range update.Assignments {
			c.used[assignment.Variable] = true
			outcome.Assignments[c.model.Variables[assignment.Variable].Name] = c.text(assignment.Value)
		}
		copied.Outcomes = append(copied.Outcomes, outcome)
	}
	return copied
}
