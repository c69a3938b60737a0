package prism

import (
	"maps"
	"math"

	"surety/backend/diag"
)

// maxCommands bounds the commands and variables of a model once its renamed
// modules are written out, which multiplies what the file holds.
const maxCommands = 2_000_000

// Resolve gives the undefined constants of a file their values, each written
// as in the language, and checks the model. It ignores values for names that
// the file does not declare, since they may belong to the properties.
func Resolve(f *ModelFile, constants map[string]string) (*Model, error) {
	if err := f.syntaxErrors.Err(); err != nil {
		return nil, err
	}
	m, diags := resolve(f, constants)
	for _, c := range f.Constants {
		if _, given := constants[c.Name]; c.Value == nil && !given {
			diags.Add(missingValue(c.Name, c.NameSpan))
		}
	}
	if err := diags.Err(); err != nil {
		return nil, err
	}
	return m, nil
}

type modelResolver struct {
	*resolver
	model   *Model
	actions map[string]int
	// warnings stand apart, so that they never crowd an error out of the report.
	warnings diag.List
}

// resolve goes as far as it can without the values that are missing.
func resolve(f *ModelFile, constants map[string]string) (*Model, diag.List) {
	m := newModel(f)
	r := &modelResolver{resolver: newResolver(m.names, constants), model: m, actions: map[string]int{"": 0}}
	all := r.declareAll(&f.Definitions)
	m.instances = r.instantiate(f)
	for _, v := range f.Globals {
		r.declareVariable(v, instance{})
	}
	for _, in := range m.instances {
		for _, v := range in.body.Variables {
			r.declareVariable(v, in)
		}
	}
	r.resolveAll(all)
	for _, s := range all.constants {
		m.Constants = append(m.Constants, Constant{s.decl.Name, Value{s.constant.Type, s.term.Num}, s.decl.Span})
	}
	for _, s := range all.labels {
		m.Labels = append(m.Labels, Label{s.decl.Name, r.expand(s), s.decl.Span})
	}
	r.modules(f)
	if f.Init != nil {
		m.Init = r.typed(f.Init, Bool, "the init block")
	}
	r.compose(f)
	r.rewards(f)
	for s, t := range r.expanded {
		s.term = t // no renaming reaches a property
	}
	m.Warnings, m.given = r.warnings.Sorted(), maps.Clone(constants)
	return m, append(r.diags, r.warnings...)
}

func (r *modelResolver) declareVariable(v *VarDecl, in instance) {
	decl := v.Decl
	variable := Variable{Name: v.Name, Bool: v.Type == Bool, Span: v.Span}
	if in.decl != nil {
		variable.Module = in.decl.Name
	}
	if in.renaming != nil {
		to, ok := in.renaming[v.Name]
		if !ok {
			r.fail(diag.Errorf(in.decl.NameSpan, "the module '%s' does not rename the variable '%s'", in.decl.Name, v.Name).
				WithHint("a copy needs its own variables: add %s=NEW_NAME", v.Name))
		} else {
			variable.Name, variable.Span = to, in.decl.Span
		}
		decl = Decl{Name: to, NameSpan: in.decl.NameSpan}
	}
	if decl.Name != "" {
		term := &Term{Op: OpVar, Type: v.Type, traits: readsVariable, size: 1, Var: len(r.model.Variables)}
		r.declare(r.plain, &symbol{decl: &decl, term: term})
	}
	r.model.Variables = append(r.model.Variables, variable)
}

func (r *modelResolver) modules(f *ModelFile) {
	m, next := r.model, 0
	variables := func(decls []*VarDecl) {
		for _, v := range decls {
			r.bound(&m.Variables[next], v)
			next++
		}
	}
	variables(f.Globals)
	r.unrenamed = r.expanded
	for _, in := range m.instances {
		if r.renaming = in.renaming; in.renaming != nil {
			r.expanded = map[*symbol]*Term{}
		}
		m.Modules = append(m.Modules, in.decl.Name)
		variables(in.body.Variables)
		for _, c := range in.body.Commands {
			m.Commands = append(m.Commands, r.command(c, in.decl.Name))
		}
		r.renaming, r.expanded = nil, r.unrenamed
	}
}

// bound works out the range and the initial value of a variable.
func (r *modelResolver) bound(v *Variable, decl *VarDecl) {
	known := true
	value := func(e Expr, want Type, what string) int32 {
		t := r.fixed(e, want, what+" of '"+v.Name+"'")
		known = known && t.Op == OpConst
		return int32(t.Num)
	}
	switch {
	case v.Bool:
		v.Max = 1
	case decl.Min == nil:
		v.Min, v.Max = math.MinInt32, math.MaxInt32
	default:
		v.Min, v.Max = value(decl.Min, Int, "the lower bound"), value(decl.Max, Int, "the upper bound")
		v.Init = v.Min
	}
	if known && v.Min > v.Max {
		r.fail(diag.Errorf(decl.Span, "the range %d..%d of '%s' is empty", v.Min, v.Max, v.Name).WithHint("put the lower bound first"))
		return
	}
	if decl.Init == nil {
		return
	}
	v.Init = value(decl.Init, decl.Type, "the initial value")
	if r.model.File.Init != nil {
		r.fail(diag.Errorf(decl.Init.Where(), "'%s' has an initial value, but the model has an init block", v.Name).
			WithHint("move the value into the init block"))
	} else if known && (v.Init < v.Min || v.Init > v.Max) {
		r.fail(diag.Errorf(decl.Init.Where(), "the initial value %d of '%s' is outside its range %d..%d", v.Init, v.Name, v.Min, v.Max).
			WithHint("change the value or widen the range"))
	}
}

// action returns the index of an action, adding it if it is new.
func (r *modelResolver) action(name string) int {
	i, ok := r.actions[name]
	if !ok {
		i = len(r.model.Actions)
		r.actions[name], r.model.Actions = i, append(r.model.Actions, name)
	}
	return i
}

func (r *modelResolver) command(decl *CommandDecl, module string) Command {
	c := Command{Module: module, Span: decl.Span, Guard: r.typed(decl.Guard, Bool, "a guard")}
	if decl.Action != nil {
		c.Action = r.renamed(decl.Action.Name)
		r.action(c.Action)
	}
	c.Updates = make([]Update, len(decl.Updates))
	for i, u := range decl.Updates {
		c.Updates[i] = r.update(u, module)
	}
	if c.Guard == falseTerm {
		c.Dead, c.Updates = true, nil
	}
	return c
}

func (r *modelResolver) update(decl UpdateDecl, module string) Update {
	u := Update{Prob: certain, Assignments: make([]Assignment, 0, len(decl.Assignments))}
	if decl.Prob != nil {
		u.Prob = r.typed(decl.Prob, Double, "a probability")
		r.warnOfResidue(decl.Prob, u.Prob)
	}
	for _, a := range decl.Assignments {
		index, ok := r.assigned(a.Variable, module)
		if !ok {
			r.term(a.Value)
			continue
		}
		v, want := &r.model.Variables[index], Int
		if v.Bool {
			want = Bool
		}
		for _, earlier := range u.Assignments {
			if earlier.Variable == index {
				r.fail(diag.Errorf(a.Span, "the update sets '%s' twice", v.Name).WithHint("keep one of the two"))
				break
			}
		}
		value := r.term(a.Value)
		if value.Type != want {
			value = r.convert(a.Value, value, want, "the new value of '"+v.Name+"'")
		}
		u.Assignments = append(u.Assignments, Assignment{index, value, a.Span})
	}
	return u
}

// assigned finds the variable that an update of a module sets.
func (r *modelResolver) assigned(id *Ident, module string) (int, bool) {
	name := r.renamed(id.Name)
	index, ok := r.model.VariableIndex(name)
	switch {
	case !ok && r.plain[name] != nil:
		r.fail(diag.Errorf(id.Span, "'%s' is no variable, so it cannot be updated", name).WithHint("declare a variable: x : [0..9];"))
	case !ok:
		suggest(r.resolver, diag.Errorf(id.Span, "unknown variable '%s'", name).WithHint("declare it in the module '%s'", module), name, r.plain)
	case r.model.Variables[index].Module != "" && r.model.Variables[index].Module != module:
		r.fail(diag.Errorf(id.Span, "the module '%s' cannot update '%s', which belongs to '%s'", module, name, r.model.Variables[index].Module).
			WithHint("make the variable global, or let its module update it in a command with the same action"))
	}
	return index, ok
}

func (r *modelResolver) rewards(f *ModelFile) {
	named := map[string]*Decl{}
	for _, decl := range f.Rewards {
		if first := named[decl.Name]; first != nil && decl.Name != "" {
			r.twice("the reward structure", &decl.Decl, first)
		}
		named[decl.Name] = &decl.Decl
		structure := RewardStructure{Name: decl.Name, Span: decl.Span, Items: make([]RewardItem, 0, len(decl.Items))}
		for _, d := range decl.Items {
			item := RewardItem{Transition: d.Transition, Span: d.Span,
				Guard: r.typed(d.Guard, Bool, "the guard of a reward"), Value: r.typed(d.Value, Double, "a reward")}
			if d.Action != nil {
				item.Action = r.knownAction(d.Action)
			}
			structure.Items = append(structure.Items, item)
		}
		r.model.Rewards = append(r.model.Rewards, structure)
	}
}

func (r *modelResolver) knownAction(id *Ident) int {
	index, ok := r.actions[id.Name]
	if !ok {
		suggest(r.resolver, diag.Errorf(id.Span, "no command has the action '%s'", id.Name).
			WithHint("name the action of a command"), id.Name, r.actions)
		return r.action(id.Name)
	}
	return index
}
