package policy

import (
	"maps"
	glob "path"
	"slices"
	"strconv"
	"strings"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/prism"
	"surety/backend/project"
)

// face is a project's interface, bound to one resolved model.
type face struct {
	roles
	// controllerCommands is by command of the model.
	controllerCommands []bool
	otherwise          artefact.Valuation
	// inputs, outputs and memory are the project's own lists.
	inputs, outputs, memory []int
	faultCommand            artefact.Valuation
}

type binder struct {
	project  *project.Project
	model    *prism.Model
	problems diag.List
}

func bindInterface(p *project.Project, model *prism.Model) (face, diag.List) {
	b := &binder{project: p, model: model}
	f := face{roles: roles{
		monitored:  b.variables("interface.monitored", p.Interface.Monitored),
		controlled: b.variables("interface.controlled", p.Interface.Controlled),
		factors:    b.variables("interface.factors", p.Interface.Factors),
	}}
	f.inputs, f.outputs, f.memory = f.monitored, f.controlled, b.variables("interface.memory", p.Interface.Memory)
	f.controllerCommands = b.controllerCommands()
	b.checkNames()
	b.checkConstraintFactors()
	f.otherwise = b.command("interface.otherwise.", "fail-safe", p.Interface.Otherwise)
	if p.Fault != nil {
		f.faultCommand = b.command("fault.command.", "fault", p.Fault.Command)
	}
	if p.Supervisor.Cyclic() {
		b.bindCycle(&f)
	}
	b.checkReservedNames(f)
	return f, b.problems
}

func (b *binder) item(list string, i int) diag.Span {
	return b.project.Span(list + "." + strconv.Itoa(i))
}

func (b *binder) variable(name string, span diag.Span) (int, bool) {
	index, known := b.model.VariableIndex(name)
	if !known {
		var names []string
		for _, variable := range b.model.Variables {
			names = append(names, variable.Name)
		}
		b.problems.Add(diag.Errorf(span, "unknown variable %q: %s declares none of that name", name, b.project.World).
			WithHint("its variables are: %s", listed(names)).Suggesting(name, names))
	}
	return index, known
}

// maxListed keeps a list in a message to a few lines.
const maxListed = 30

func listed(names []string) string {
	if len(names) > maxListed {
		return strings.Join(names[:maxListed], ", ") + " and " + strconv.Itoa(len(names)-maxListed) + " more"
	}
	return strings.Join(names, ", ")
}

func (b *binder) variables(list string, names []string) (indices []int) {
	for i, name := range names {
		if index, known := b.variable(name, b.item(list, i)); known {
			indices = append(indices, index)
		}
	}
	return indices
}

func (b *binder) controllerCommands() []bool {
	actions := map[string]bool{}
	named := b.model.Actions[1:]
	for i, pattern := range b.project.Interface.ControllerActions {
		matched := false
		for _, action := range named {
			// A malformed pattern matches nothing, and is reported as that.
			if match, _ := glob.Match(pattern, action); match {
				actions[action], matched = true, true
			}
		}
		if !matched {
			b.problems.Add(diag.Errorf(b.item("interface.controller_actions", i), "no action of %s matches %q", b.project.World, pattern).
				WithHint("* stands for any text; the actions are: %s", listed(named)).Suggesting(pattern, named))
		}
	}
	modules := b.project.Interface.ControllerModules
	for i, module := range modules {
		if !slices.Contains(b.model.Modules, module) {
			b.problems.Add(diag.Errorf(b.item("interface.controller_modules", i), "%s has no module %q", b.project.World, module).
				WithHint("its modules are: %s", listed(b.model.Modules)).Suggesting(module, b.model.Modules))
		}
	}
	commands := make([]bool, len(b.model.Commands))
	for i, command := range b.model.Commands {
		commands[i] = actions[command.Action] || slices.Contains(modules, command.Module)
	}
	return commands
}

func (b *binder) checkNames() {
	for _, name := range slices.Sorted(maps.Keys(b.project.Names)) {
		span := b.project.Span("names." + name)
		if index, known := b.variable(name, span); known {
			for _, value := range slices.Sorted(maps.Keys(b.project.Names[name])) {
				b.checkRange(b.model.Variables[index], value, span)
			}
		}
	}
}

func (b *binder) checkRange(variable prism.Variable, value int64, span diag.Span) {
	if value < int64(variable.Min) || value > int64(variable.Max) {
		b.problems.Add(diag.Errorf(span, "%s cannot be %d", variable.Name, value).WithHint("its values run from %d to %d", variable.Min, variable.Max))
	}
}

func (b *binder) checkConstraintFactors() {
	factors := b.project.Interface.Factors
	for i, constraint := range b.project.Constraints {
		for j, name := range constraint.Factors {
			if !slices.Contains(factors, name) {
				b.problems.Add(diag.Errorf(b.item("constraint."+strconv.Itoa(i)+".factors", j), "%q is not a risk factor", name).
					WithHint("the factors are: %s", listed(factors)).Suggesting(name, factors))
			}
		}
	}
}

func (b *binder) command(path, kind string, values map[string]string) artefact.Valuation {
	command, given := artefact.Valuation{}, b.project.Interface
	for _, name := range slices.Sorted(maps.Keys(values)) {
		span := b.project.Span(path + name)
		index, known := b.model.VariableIndex(name)
		if !slices.Contains(given.Controlled, name) {
			b.problems.Add(diag.Errorf(span, "the %s command sets %s, which is not controlled", kind, name).
				WithHint("the controlled variables are: %s", listed(given.Controlled)).Suggesting(name, given.Controlled))
		} else if known {
			command[name] = b.commandValue(index, values[name], span)
		}
	}
	return command
}

// commandValue reads a number, the name of one of the variable's values, or a constant.
func (b *binder) commandValue(index int, text string, span diag.Span) int64 {
	variable := describeVariable(b.project, b.model, index)
	values := map[string]int64{}
	for _, constant := range b.model.Constants {
		if constant.Value.Type != prism.Double {
			values[constant.Name] = int64(constant.Value.Num)
		}
	}
	for value, name := range variable.Names {
		values[name] = value
	}
	value, known := values[text]
	if number, err := strconv.ParseInt(text, 10, 64); err == nil {
		value, known = number, true
	}
	if !known {
		b.problems.Add(diag.Errorf(span, "%q is not a value of %s", text, variable.Name).
			WithHint("give a number from %d to %d, or a constant's name", variable.Min, variable.Max).Suggesting(text, slices.Sorted(maps.Keys(values))))
		return 0
	}
	b.checkRange(b.model.Variables[index], value, span)
	return value
}

// describeVariable names a variable's values as the model does, except where
// the project gives the value or the name another use.
func describeVariable(p *project.Project, model *prism.Model, index int) artefact.Variable {
	declared := model.Variables[index]
	inferred := model.ValueNames(declared.Name)
	if declared.Bool {
		inferred = map[int]string{0: "false", 1: "true"}
	}
	names, taken := map[int64]string{}, map[string]bool{}
	for value, name := range p.Names[declared.Name] {
		names[value], taken[name] = name, true
	}
	for value, name := range inferred {
		if _, named := names[int64(value)]; !named && !taken[name] {
			names[int64(value)] = name
		}
	}
	if len(names) == 0 {
		names = nil
	}
	return artefact.Variable{Name: declared.Name, Min: int64(declared.Min), Max: int64(declared.Max), Names: names}
}
