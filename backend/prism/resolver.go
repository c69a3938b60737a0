package prism

import (
	"maps"
	"slices"
	"strings"

	"surety/backend/diag"
)

// maxDepth bounds the stack while names lead to further names. It leaves room
// for the longest chain of operators that the parser accepts.
const maxDepth = maxOperators + 5*maxNesting

// maxComparisons bounds the search for misspelt names in a file with very many of both.
const maxComparisons = 200_000

// symbol is what a name stands for: a variable, a constant, or a formula,
// label or property, which are written out where they are used.
type symbol struct {
	decl     *Decl
	constant *ConstDecl
	body     Expr
	// term is set once it is the same wherever the name is used.
	term *Term
	// err refuses each use of a definition that cannot be written out.
	err error
}

// names maps the plain and the quoted names that are in scope.
type names struct {
	plain, quoted map[string]*symbol
	// rounds is that of the terms that are made in this scope.
	rounds bool
}

// resolver turns expressions into terms and gathers the errors.
type resolver struct {
	names
	given map[string]string
	hook  Hook
	// hookErr is the first error of the hook, which is returned as it is.
	hookErr error
	diags   diag.List

	// renaming applies inside a renamed module, and to the formulas that it uses.
	renaming map[string]string
	// expanded holds the symbols written out under the current renaming.
	expanded map[*symbol]*Term
	// unrenamed holds them under no renaming, while modules are resolved.
	unrenamed map[*symbol]*Term
	// open holds the symbols being written out, outermost first.
	open  []*symbol
	depth int
}

func newResolver(n names, given map[string]string) *resolver {
	return &resolver{names: n, given: given, expanded: map[*symbol]*Term{}}
}

// full reports whether further errors are dropped, and so not worth wording.
func (r *resolver) full() bool { return len(r.diags) >= maxDiagnostics }

func (r *resolver) fail(d diag.Diagnostic) *Term {
	if !r.full() {
		r.diags.Add(d)
	}
	return invalid
}

// suggest adds the closest candidate as a hint.
func suggest[V any](r *resolver, d diag.Diagnostic, name string, candidates map[string]V) *Term {
	if r.full() || len(r.diags)*len(candidates) > maxComparisons {
		return r.fail(d)
	}
	return r.fail(d.Suggesting(name, slices.Collect(maps.Keys(candidates))))
}

func (r *resolver) twice(what string, again, first *Decl) {
	r.fail(diag.Errorf(again.NameSpan, "%s '%s' is declared twice", what, again.Name).
		WithNotes("the other declaration is at " + first.NameSpan.String()).WithHint("rename or remove one of the two"))
}

func (r *resolver) declare(table map[string]*symbol, s *symbol) *symbol {
	if first := table[s.decl.Name]; first != nil {
		r.twice("the name", s.decl, first.decl)
	} else {
		table[s.decl.Name] = s
	}
	return s
}

func isBuiltinLabel(name string) bool { return name == "init" || name == "deadlock" }

func (r *resolver) declareQuoted(s *symbol) *symbol {
	if isBuiltinLabel(s.decl.Name) {
		r.fail(diag.Errorf(s.decl.NameSpan, "the label \"%s\" is built in", s.decl.Name).WithHint("choose another name"))
		return s
	}
	return r.declare(r.quoted, s)
}

// declared are the symbols of one file's definitions, in the order of the text.
type declared struct{ constants, formulas, labels []*symbol }

func (r *resolver) declareAll(d *Definitions) (all declared) {
	for _, c := range d.Constants {
		all.constants = append(all.constants, r.declare(r.plain, &symbol{decl: &c.Decl, constant: c}))
	}
	for _, f := range d.Formulas {
		all.formulas = append(all.formulas, r.declare(r.plain, &symbol{decl: &f.Decl, body: f.Value}))
	}
	for _, l := range d.Labels {
		all.labels = append(all.labels, r.declareQuoted(&symbol{decl: &l.Decl, body: l.Value}))
	}
	return all
}

// resolveAll checks each definition, used or not.
func (r *resolver) resolveAll(all declared) {
	for _, s := range slices.Concat(all.constants, all.formulas) {
		r.expand(s)
	}
	for _, s := range all.labels {
		r.convert(s.body, r.expand(s), Bool, "a label")
	}
}

func (r *resolver) term(e Expr) *Term {
	if r.depth >= maxDepth {
		return r.fail(tooDeep(e.Where(), maxDepth))
	}
	r.depth++
	var t *Term
	switch e := e.(type) {
	case *Literal:
		t = constantTerm(e.Value, e.tail)
	case *Ident:
		t = r.ident(e)
	case *UnaryExpr:
		t = r.operate(e, e.Op, r.term(e.X))
	case *BinaryExpr:
		t = r.operate(e, e.Op, r.term(e.X), r.term(e.Y))
	case *CondExpr:
		t = r.operate(e, OpCond, r.term(e.If), r.term(e.Then), r.term(e.Else))
	case *CallExpr:
		t = r.call(e)
	case *LabelRef:
		t = r.label(e)
	default:
		t = r.external(e)
	}
	r.depth--
	return t
}

func (r *resolver) renamed(name string) string {
	if to, ok := r.renaming[name]; ok {
		return to
	}
	return name
}

func (r *resolver) ident(e *Ident) *Term {
	name, s := e.Name, r.plain[e.Name]
	// As in PRISM, a formula is written out before names are replaced.
	if r.renaming != nil && (s == nil || s.body == nil) {
		name = r.renamed(name)
		if s = r.plain[name]; r.unrenamed[s] != nil {
			return r.unrenamed[s] // a formula that is a new name is not renamed in turn
		}
	}
	if s != nil {
		return r.expand(s)
	}
	d := diag.Errorf(e.Span, "unknown name '%s'", name)
	if r.quoted[name] != nil {
		return r.fail(d.WithHint("the label is written \"%s\", and only properties can use it", name))
	}
	return suggest(r, d.WithHint("declare it as a variable, a constant or a formula"), name, r.plain)
}

func (r *resolver) label(e *LabelRef) *Term {
	s := r.quoted[e.Name]
	switch {
	case isBuiltinLabel(e.Name):
		return r.external(e)
	case s != nil:
		return r.expand(s)
	case r.full():
		return invalid
	}
	d := diag.Errorf(e.Span, "unknown label \"%s\"", e.Name)
	if r.plain[e.Name] != nil {
		return r.fail(d.WithHint("%s is no label: write it without quotes", e.Name))
	}
	candidates := maps.Clone(r.quoted)
	candidates["init"], candidates["deadlock"] = nil, nil
	return suggest(r, d.WithHint("define it: label \"%s\" = ...;", e.Name), e.Name, candidates)
}

func (r *resolver) external(e Expr) *Term {
	if r.hook == nil {
		return r.fail(diag.Errorf(e.Where(), "%.80s cannot be used here", Format(e)).
			WithHint("use an expression over variables and constants"))
	}
	if r.hookErr != nil {
		return invalid
	}
	x, err := r.hook(e)
	if err != nil {
		r.hookErr = err
		return invalid
	}
	return &Term{Op: opExternal, Type: x.Type, traits: readsExternal, size: 1, source: e, external: x.At}
}

// expand returns the term that a symbol stands for.
func (r *resolver) expand(s *symbol) *Term {
	if s.term != nil {
		return s.term
	}
	if s.err != nil {
		return r.fail(diag.From(s.err)[0])
	}
	t, seen := r.expanded[s]
	switch {
	case t != nil:
		return t
	case seen && r.full():
		return invalid
	case seen:
		return r.fail(cycle(r.open[slices.Index(r.open, s):]))
	}
	if len(r.open) >= maxNesting {
		return r.fail(tooDeep(s.decl.NameSpan, maxNesting))
	}
	r.expanded[s], r.open = nil, append(r.open, s)
	if s.constant != nil {
		t = r.constant(s.constant)
		s.term = t
	} else {
		t = r.term(s.body)
	}
	r.expanded[s], r.open = t, r.open[:len(r.open)-1]
	return t
}

func tooDeep(span diag.Span, limit int) diag.Diagnostic {
	return diag.Errorf(span, "definitions are nested more than %d deep", limit).
		WithHint("shorten the chain of formulas or constants that leads here")
}

func cycle(symbols []*symbol) diag.Diagnostic {
	var chain []string
	for _, s := range symbols {
		chain = append(chain, s.decl.Name)
	}
	return diag.Errorf(symbols[0].decl.NameSpan, "'%s' is defined in terms of itself: %.200s -> %[1]s", chain[0], strings.Join(chain, " -> ")).
		WithHint("break the cycle")
}

// typed resolves an expression that must have a type; an int passes as a double.
func (r *resolver) typed(e Expr, want Type, what string) *Term {
	return r.convert(e, r.term(e), want, what)
}

func (r *resolver) convert(e Expr, t *Term, want Type, what string) *Term {
	if t.Type == want || t.Type == 0 || t.Type == Int && want == Double {
		return t
	}
	hint := "turn a condition into a number with (b ? 1 : 0)"
	if want == Bool {
		hint = "write a condition, such as x=1"
	} else if t.Type == Double {
		hint = "round it with floor, ceil or round; '/' always gives a double"
	}
	wanted := [...]string{Bool: "true or false", Int: "an integer", Double: "a number"}[want]
	return r.fail(diag.Errorf(e.Where(), "%s must be %s, but %.80s has type %s", what, wanted, Format(e), t.Type).WithHint("%s", hint))
}

// fixed resolves an expression that must not depend on the state. The result
// is a constant, unless a value is missing or an error was reported.
func (r *resolver) fixed(e Expr, want Type, what string) *Term {
	return r.settle(e, r.typed(e, want, what), what)
}

func (r *resolver) settle(e Expr, t *Term, what string) *Term {
	switch {
	case t.traits&(readsVariable|readsExternal) != 0:
		return r.fail(diag.Errorf(e.Where(), "%s must be constant, but %.80s depends on the state", what, Format(e)).
			WithHint("use only numbers and constants here"))
	case t.Op == OpConst || t.traits&readsUnknown != 0:
		return t
	}
	// Only a failing operation is left unfolded, though it may be cut short.
	value, err := t.Eval(nil, 0)
	if err != nil {
		return r.fail(diag.From(err)[0])
	}
	return constantTerm(Value{t.Type, value}, 0)
}
