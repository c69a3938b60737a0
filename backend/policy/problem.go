package policy

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"surety/backend/diag"
	"surety/backend/pctl"
	"surety/backend/prism"
	"surety/backend/project"
)

// Problem is a checked project, ready to be searched. It is immutable.
type Problem struct {
	warnings   diag.List
	project    *project.Project
	model      *prism.ModelFile
	properties *prism.PropertyFile
	// constraints and objectives are in the order of the project's.
	constraints, objectives []prism.Expr
	constants               map[string]string
	space                   space
	edition1                bool
}

// InEdition1 returns the problem as edition 1 of the pack read it, which let
// policies stop time and assumed that unforeseen inputs do not occur.
func (p *Problem) InEdition1() *Problem {
	earlier := *p
	earlier.edition1, earlier.model = true, p.model.InEdition1()
	return &earlier
}

// Prepare parses and checks a project's world model, properties, interface,
// constraints and objectives. Pinned gives constants their values, in place of
// the project's, and holds design parameters at one value.
func Prepare(p *project.Project, pinned map[string]string) (*Problem, error) {
	if p.World == "" {
		return nil, diag.Errorf(p.Span("machine"), "the project has no world model, so there are no policies").
			WithHint(`name one with world = "FILE.prism"`)
	}
	problem := &Problem{project: p}
	if err := problem.parse().Err(); err != nil {
		return nil, err
	}
	if err := problem.bindConstants(pinned).Err(); err != nil {
		return nil, err
	}
	first, err := problem.compile(problem.space.design(problem.space.first()))
	if err != nil {
		return nil, err
	}
	if _, err := problem.conditions(context.Background(), first); err != nil {
		return nil, err
	}
	problem.warnings = first.model.Warnings
	return problem, nil
}

// Warnings are those of the world model in its first design.
func (p *Problem) Warnings() diag.List { return p.warnings }

// gather adds the diagnostics of an error from the model's parser or checker.
func gather(problems *diag.List, err error) {
	if list := diag.From(err); list != nil {
		*problems = append(*problems, list...)
	} else if err != nil {
		problems.Add(diag.Errorf(diag.Span{}, "%v", err))
	}
}

func (p *Problem) parse() (problems diag.List) {
	var err error
	p.model, err = prism.ParseModel(p.project.World, p.project.Files[p.project.World])
	gather(&problems, err)

	// A broken analysis is reported with the analyses and stops nothing.
	p.properties, err = prism.ParseProperties(p.project.Properties, p.project.Files[p.project.Properties])
	gather(&problems, p.properties.OutsideProperties(err).Err())

	parse := func(list string, i int, text string) prism.Expr {
		property, err := prism.ParseProperty(text, p.project.TextSpan(propertyPath(list, i), text))
		if gather(&problems, err); err != nil {
			return nil
		}
		return property.Expr
	}
	for i, constraint := range p.project.Constraints {
		p.constraints = append(p.constraints, parse("constraint", i, constraint.Property))
	}
	for i, objective := range p.project.Objectives {
		p.objectives = append(p.objectives, parse("objective", i, objective.Property))
	}
	return problems
}

func propertyPath(list string, i int) string { return fmt.Sprintf("%s.%d.property", list, i) }

func (p *Problem) bindConstants(pinned map[string]string) (problems diag.List) {
	declared := map[string]*prism.ConstDecl{}
	for _, constant := range slices.Concat(p.properties.Constants, p.model.Constants) {
		declared[constant.Name] = constant
	}
	undefined := slices.Concat(p.model.Undefined(), p.properties.Undefined())
	explained := map[string]bool{}
	check := func(path, name string, values ...string) {
		constant, span := declared[name], p.project.Span(path)
		switch {
		case constant == nil:
			explained[diag.Closest(name, undefined)] = true
			problems.Add(diag.Errorf(span, "the model has no constant %s", name).
				WithHint("declare it in %s without a value, as in: const int %s;", p.project.World, name).Suggesting(name, undefined))
		case constant.Value != nil:
			problems.Add(diag.Errorf(span, "constant %s already has a value, at %s", name, constant.Span).WithHint("remove the value there, or this line"))
		default:
			for i, value := range values {
				if want := misfit(constant.Type, value); want != "" {
					problems.Add(diag.Errorf(p.project.Span(path+"."+strconv.Itoa(i)), "%s must be %s, not %s", name, want, value).
						WithHint("change the value, or the constant's type at %s", constant.Span))
					break
				}
			}
		}
	}

	p.constants = map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(p.project.Constants)) {
		check("constants."+name, name, p.project.Constants[name])
		p.constants[name] = p.project.Constants[name]
	}
	maps.Copy(p.constants, pinned)
	gather(&problems, prism.CheckConstants(pinned, p.model, p.properties))
	for _, parameter := range p.project.Design {
		check("design."+parameter.Name, parameter.Name, parameter.Values...)
		explained[parameter.Name] = true
	}
	p.space = newSpace(p.project.Design, pinned, p.model)

	for _, name := range p.model.Undefined() {
		if _, given := p.constants[name]; !given && !explained[name] {
			problems.Add(diag.Errorf(declared[name].NameSpan, "constant %s has no value", name).
				WithHint("give it one under [constants] in %s, several under [design], or pass --const %s=VALUE", project.FileName, name))
		}
	}
	return problems
}

// misfit says what a constant of the type must be, if the literal plainly is not.
func misfit(want prism.Type, literal string) string {
	switch value := plainValue(literal).(type) {
	case bool:
		if want != prism.Bool {
			return "a number"
		}
	case float64:
		if want == prism.Bool {
			return "true or false"
		}
		if want == prism.Int && value != float64(int32(value)) {
			return "a whole number of 32 bits"
		}
	}
	return ""
}

// program is the world model and the project's properties, for one design.
type program struct {
	model     *prism.Model
	scope     *prism.Scope
	constants map[string]string
	face
	constraints, objectives []*pctl.Property
}

func (p *Problem) compile(design Design) (*program, error) {
	constants := maps.Clone(p.constants)
	maps.Copy(constants, design.literals())
	model, err := prism.Resolve(p.model, constants)
	if err != nil {
		return nil, err
	}
	scope, err := model.Scope(p.properties, constants)
	if err != nil {
		return nil, err
	}
	compiled := &program{model: model, scope: scope, constants: constants}
	var problems diag.List
	compiled.face, problems = bindInterface(p.project, model)
	for i, expr := range p.constraints {
		property, err := pctl.Compile(scope, expr)
		if gather(&problems, err); err == nil && property.Type() != prism.Bool {
			problems.Add(diag.Errorf(expr.Where(), "constraint %s is a quantity, not a condition", p.project.Constraints[i].ID).
				WithHint("give it a bound, as in P<0.01 [ ... ], or make it an [[objective]]"))
		}
		compiled.constraints = append(compiled.constraints, property)
	}
	for i, expr := range p.objectives {
		property, err := pctl.Compile(scope, expr)
		if gather(&problems, err); err == nil && property.Type() == prism.Bool {
			problems.Add(diag.Errorf(expr.Where(), "objective %s is a condition, not a quantity", p.project.Objectives[i].Name).
				WithHint("ask for a value, as in P=? [ ... ], or make it a [[constraint]]"))
		}
		compiled.objectives = append(compiled.objectives, property)
	}
	return compiled, problems.Err()
}
