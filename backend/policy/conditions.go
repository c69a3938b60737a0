package policy

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/internal/bdd"
	"surety/backend/internal/symbolic"
	"surety/backend/prism"
	"surety/backend/rules"
)

// conditions are those of the project file that speak of the supervisor alone.
type conditions struct {
	recover *artefact.Expr
	rules   []rules.Rule
}

// conditionReader reads them against the world model, extended by a variable for
// the output fault and for each was(x).
type conditionReader struct {
	*Problem
	compiled *program
	// signals are the supervisor's variables, by name, and those that were added.
	signals  map[string]artefact.Variable
	added    []*prism.VarDecl
	problems diag.List
}

func (p *Problem) conditions(ctx context.Context, compiled *program) (read conditions, err error) {
	r := &conditionReader{Problem: p, compiled: compiled, signals: map[string]artefact.Variable{}}
	for _, index := range slices.Concat(compiled.monitored, compiled.controlled, compiled.factors) {
		variable := describeVariable(p.project, compiled.model, index)
		r.signals[variable.Name] = variable
	}
	var parsed []prism.Expr
	for i, rule := range p.project.Rules {
		parsed = append(parsed, r.parse(fmt.Sprintf("rule.%d.when", i), rule.When), r.parse(fmt.Sprintf("rule.%d.then", i), rule.Then))
	}
	recovers := p.project.Fault != nil && p.project.Fault.Recover != ""
	if recovers {
		parsed = append(parsed, r.parse("fault.recover", p.project.Fault.Recover))
	}
	if len(parsed) == 0 || len(r.problems) > 0 {
		return read, r.problems.Err()
	}
	extended := *p.model
	extended.Globals = slices.Concat(extended.Globals, r.added)
	model, err := prism.Resolve(&extended, compiled.constants)
	if err != nil {
		return read, err
	}
	scope, err := model.Scope(p.properties, compiled.constants)
	if err != nil {
		return read, err
	}
	exprs := make([]*artefact.Expr, len(parsed))
	for i, e := range parsed {
		exprs[i], err = r.translate(ctx, model, scope, e, recovers && i == len(parsed)-1)
		gather(&r.problems, err)
	}
	for i, rule := range p.project.Rules {
		read.rules = append(read.rules, rules.Rule{Rule: rule, Demand: exprs[2*i], Response: exprs[2*i+1]})
	}
	if recovers {
		read.recover = exprs[len(exprs)-1]
	}
	return read, r.problems.Err()
}

func (r *conditionReader) parse(path, text string) prism.Expr {
	e, err := prism.ParseExpr(text, r.project.TextSpan(path, text))
	if gather(&r.problems, err); err != nil {
		return nil
	}
	return r.rewrite(e)
}

// rewrite replaces, in a freshly parsed expression, was(x) by its variable and
// the project's own value names by numbers.
func (r *conditionReader) rewrite(e prism.Expr) prism.Expr {
	switch e := e.(type) {
	case *prism.Ident:
		return r.rewriteName(e)
	case *prism.UnaryExpr:
		e.X = r.rewrite(e.X)
	case *prism.BinaryExpr:
		e.X, e.Y = r.rewrite(e.X), r.rewrite(e.Y)
	case *prism.CondExpr:
		e.If, e.Then, e.Else = r.rewrite(e.If), r.rewrite(e.Then), r.rewrite(e.Else)
	case *prism.CallExpr:
		for i, arg := range e.Args {
			e.Args[i] = r.rewrite(arg)
		}
		if e.Name == "was" {
			return r.rewriteWas(e)
		}
	}
	return e
}

func (r *conditionReader) rewriteName(e *prism.Ident) prism.Expr {
	if _, err := r.compiled.scope.Compile(e, nil); e.Name == artefact.FaultOutputName && r.compiled.cyclic {
		// The model may use the name for something that the supervisor cannot see.
		r.declare(artefact.Variable{Name: faultInRules, Max: 1, Names: map[int64]string{0: "false", 1: "true"}}, true)
		return &prism.Ident{Node: e.Node, Name: faultInRules}
	} else if err == nil {
		return e
	}
	values := map[int64]bool{}
	for _, names := range r.project.Names {
		for value, name := range names {
			if name == e.Name {
				values[value] = true
			}
		}
	}
	if len(values) == 1 {
		return integer(slices.Collect(maps.Keys(values))[0], e.Node)
	}
	return e
}

// faultInRules cannot be the name of anything in a model.
const faultInRules = "output " + artefact.FaultOutputName

func integer(value int64, at prism.Node) prism.Expr {
	return &prism.Literal{Node: at, Value: prism.Value{Type: prism.Int, Num: float64(value)}}
}

func (r *conditionReader) rewriteWas(e *prism.CallExpr) prism.Expr {
	var variable artefact.Variable
	if len(e.Args) == 1 {
		if name, isName := e.Args[0].(*prism.Ident); isName {
			variable = r.signals[name.Name]
		}
	}
	if variable.Name == "" {
		r.problems.Add(diag.Errorf(e.Span, "was takes one input, output, factor or memory variable").WithHint("write it as in: btn & !was(btn)"))
		return e
	}
	index, inModel := r.compiled.model.VariableIndex(variable.Name)
	variable.Name = rules.Was(variable.Name)
	r.declare(variable, !inModel || r.compiled.model.Variables[index].Bool)
	return &prism.Ident{Node: e.Node, Name: variable.Name}
}

func (r *conditionReader) declare(variable artefact.Variable, isBool bool) {
	if _, known := r.signals[variable.Name]; known {
		return
	}
	declared := &prism.VarDecl{Decl: prism.Decl{Name: variable.Name}, Type: prism.Bool}
	if !isBool {
		declared.Type, declared.Min, declared.Max = prism.Int, integer(variable.Min, prism.Node{}), integer(variable.Max, prism.Node{})
	}
	r.signals[variable.Name], r.added = variable, append(r.added, declared)
}

func (r *conditionReader) translate(ctx context.Context, model *prism.Model, scope *prism.Scope, e prism.Expr, isRecover bool) (_ *artefact.Expr, err error) {
	term, err := scope.Compile(e, nil)
	if err != nil {
		return nil, err
	}
	if term.Type != prism.Bool {
		return nil, diag.Errorf(e.Where(), "this is a number, not a condition").WithHint("compare it with a value, as in x=1")
	}
	var read []artefact.Variable
	for _, index := range term.Variables() {
		name := model.Variables[index].Name
		variable, isSignal := r.signals[name]
		if isRecover && !slices.Contains(r.project.Interface.Monitored, name) {
			return nil, diag.Errorf(e.Where(), "recover reads %s, which is no input", name).WithHint("the monitored variables are: %s", listed(r.project.Interface.Monitored))
		}
		if !isSignal {
			return nil, diag.Errorf(e.Where(), "the rule reads %s, which the supervisor cannot see", name).
				WithHint("a rule speaks of inputs, outputs, factors and memory; make a requirement on the world a [[constraint]]")
		}
		read = append(read, variable)
	}
	defer func() { err = explainLimit(err, e.Where(), "this condition") }()
	defer bdd.Catch(&err)
	groups := symbolic.NewGroups(read)
	groups.AddTerm(model, term, "")
	condition := symbolic.NewSpace(ctx, read, groups.List).NewReader(model).Condition(term).Expr
	condition.Walk(func(e *artefact.Expr) {
		switch e.Name {
		case faultInRules:
			e.Name = artefact.FaultOutputName
		case rules.Was(faultInRules):
			e.Name = rules.Was(artefact.FaultOutputName)
		}
	})
	return condition, nil
}
