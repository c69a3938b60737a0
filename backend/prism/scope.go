package prism

import (
	"maps"
	"slices"

	"surety/backend/diag"
)

// Hook supplies the value of what the variables of one state do not decide:
// P, R, S, A, E, filters, multi, temporal operators, and the labels "init" and
// "deadlock". It is called while compiling, for the outermost of them.
type Hook func(e Expr) (External, error)

// External is a value that a Hook supplies for each state.
type External struct {
	Type Type
	// At is called only at evaluation. A truth value is 0 or 1.
	At func(state int) float64
}

// Scope holds the names that properties may use: those of a model and of a
// file of properties. It is safe for concurrent use.
type Scope struct {
	model *Model
	names names
}

// Scope adds the definitions of a file of properties, which may be nil, to
// those of the model. A constant of that file may lack a value, and a property
// may be wrong, as long as they are not used.
func (m *Model) Scope(props *PropertyFile, constants map[string]string) (*Scope, error) {
	s, diags := m.scope(props, constants)
	if err := diags.Err(); err != nil {
		return nil, err
	}
	return s, nil
}

func (m *Model) scope(props *PropertyFile, constants map[string]string) (*Scope, diag.List) {
	s := &Scope{model: m, names: m.names}
	if props == nil {
		return s, nil
	}
	s.names = names{maps.Clone(m.names.plain), maps.Clone(m.names.quoted), m.names.rounds}
	c := newChecker(s, constants)
	all := c.declareAll(&props.Definitions)
	var named []*symbol
	for _, p := range props.Properties {
		if p.Name != "" {
			named = append(named, c.declareQuoted(&symbol{decl: &p.Decl, body: p.Expr, err: p.Err}))
		}
	}
	sizes := measurer{names: s.names, sizes: map[*symbol]int{}}
	for _, sym := range slices.Concat(named, all.formulas, all.labels) {
		sizes.measure(sym)
	}
	c.resolveAll(all)
	return s, c.diags
}

// measurer marks the definitions that cannot be written out because they are
// cyclic or huge. Compile alone cannot tell: a Hook starts it afresh.
type measurer struct {
	names
	sizes map[*symbol]int
	open  []*symbol
}

func (m *measurer) measure(s *symbol) int {
	if s == nil || s.term != nil || s.body == nil {
		return 1
	}
	if size, seen := m.sizes[s]; seen {
		if size == 0 && s.err == nil {
			s.err = cycle(m.open[slices.Index(m.open, s):])
		}
		return max(size, 1)
	}
	size := 0
	if len(m.open) < maxNesting {
		m.sizes[s], m.open = 0, append(m.open, s)
		for _, used := range m.uses(s.body, nil) {
			size = min(size+m.measure(used), maxTermSize+1)
		}
		m.open = m.open[:len(m.open)-1]
	}
	if size == 0 || size > maxTermSize {
		s.err, size = tooLarge(s.decl.NameSpan), 1
	}
	m.sizes[s] = size
	return size
}

// uses adds an entry for each node of e: the symbol that it names, or nil.
func (m *measurer) uses(e Expr, used []*symbol) []*symbol {
	Walk(e, func(e Expr) bool {
		var s *symbol
		switch e := e.(type) {
		case *Ident:
			s = m.plain[e.Name]
		case *LabelRef:
			s = m.quoted[e.Name]
		case *RewardExpr:
			if _, byName := e.Structure.(*LabelRef); byName {
				// The name of a reward structure is no label.
				used = m.uses(e.Path, m.uses(e.Steps, m.uses(e.Threshold, append(used, nil))))
				return false
			}
		}
		used = append(used, s)
		return true
	})
	return used
}

// Compile resolves and checks an expression. Formulas, labels and named
// properties are written out. Without a hook it refuses what would need one.
func (s *Scope) Compile(e Expr, hook Hook) (*Term, error) {
	r := newResolver(s.names, nil)
	r.hook = hook
	return r.finish(r.term(e))
}

// Fixed compiles an expression that must not depend on the state, to an OpConst.
func (s *Scope) Fixed(e Expr) (*Term, error) {
	r := newResolver(s.names, nil)
	return r.finish(r.settle(e, r.term(e), "this value"))
}

// Constant evaluates such an expression.
func (s *Scope) Constant(e Expr) (Value, error) {
	t, err := s.Fixed(e)
	if err != nil {
		return Value{}, err
	}
	return Value{t.Type, t.Num}, nil
}

func (r *resolver) finish(t *Term) (*Term, error) {
	if err := r.diags.Err(); err != nil {
		return nil, err
	}
	if r.hookErr != nil {
		return nil, r.hookErr
	}
	if t.traits&readsUnknown == 0 {
		return t, nil
	}
	for t.Op != opUnknown {
		t = t.Args[slices.IndexFunc(t.Args, func(arg *Term) bool { return arg.traits&readsUnknown != 0 })]
	}
	if name, ok := t.source.(*Ident); ok {
		return nil, missingValue(name.Name, name.Span)
	}
	return nil, diag.Errorf(diag.Span{}, "a part of the expression has no type")
}

// RewardIndex finds in Model.Rewards the structure that an R operator means.
func (s *Scope) RewardIndex(e *RewardExpr) (int, error) {
	all := s.model.Rewards
	if len(all) == 0 {
		return 0, diag.Errorf(e.Span, "the model has no rewards").WithHint("add a block: rewards \"name\" ... endrewards")
	}
	switch which := e.Structure.(type) {
	case nil:
		return 0, nil
	case *LabelRef:
		var known []string
		for i, structure := range all {
			if structure.Name == which.Name {
				return i, nil
			}
			known = append(known, structure.Name)
		}
		return 0, diag.Errorf(which.Span, "the model has no rewards named \"%s\"", which.Name).
			WithHint("its rewards are %.200q", known).Suggesting(which.Name, known)
	}
	position, err := s.Constant(e.Structure)
	if err != nil {
		return 0, err
	}
	if position.Type != Int || position.Num < 1 || int(position.Num) > len(all) {
		return 0, diag.Errorf(e.Structure.Where(), "the model has no reward structure number %s", position).
			WithHint("give a number from 1 to %d, or a name in quotes", len(all))
	}
	return int(position.Num) - 1, nil
}
