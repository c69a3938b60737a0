package cpp

import "slices"

// body reads a function's statements, once all declarations are known.
func (p *parser) body(f *Function) {
	p.function, p.scopes = f, []map[string]*Expr{{}}
	for _, declared := range f.parameters {
		place := &Expr{Kind: Place, Type: declared.Type, offset: f.frame}
		if declared.reference {
			place.storage, place.slot, place.offset = behindReference, f.frame, 0
		}
		p.scopes[0][declared.name] = place
		f.frame += declared.slots()
	}
	f.Body = p.statement()
}

func (p parameter) slots() int {
	if p.reference {
		return 1
	}
	return p.cells()
}

// variable finds a local variable, a parameter or a member.
func (p *parser) variable(name string) *Expr {
	for _, scope := range slices.Backward(p.scopes) {
		if place := scope[name]; place != nil {
			return place
		}
	}
	for _, m := range p.members {
		if m.name == name && p.function != nil && p.function.Member {
			return &Expr{Kind: Place, Type: m.Type, storage: inObject, offset: m.offset}
		}
	}
	return nil
}

func (p *parser) scoped(read func()) {
	p.scopes = append(p.scopes, nil)
	read()
	p.scopes = p.scopes[:len(p.scopes)-1]
}

func (p *parser) statement() *Stmt {
	defer p.nest()()
	first, s := p.next, &Stmt{}
	switch {
	case p.accept("{"):
		p.scoped(func() {
			for !p.accept("}") {
				s.Body = append(s.Body, p.statement())
			}
		})
	case p.accept(";"):
	case p.accept("if", "("):
		s.Kind, s.Expr = If, p.scalar(p.expression())
		p.expect(")")
		p.scoped(func() { s.Body = append(s.Body, p.statement()) })
		if p.accept("else") {
			p.scoped(func() { s.Body = append(s.Body, p.statement()) })
		}
	case p.accept("switch", "("):
		p.scoped(func() { p.cases(s) })
	case p.accept("for", "("):
		p.scoped(func() { p.loop(s) })
	default:
		s = p.simpleStatement()
		p.expect(";")
		return s
	}
	s.At = p.since(first)
	return s
}

func (p *parser) cases(s *Stmt) {
	s.Kind, s.Expr, s.cases, s.fallback = Switch, p.scalar(p.expression()), map[int64]int{}, -1
	p.expect(")")
	p.expect("{")
	for label := ""; !p.accept("}"); {
		switch {
		case p.accept("case"):
			value := p.expression()
			if value.Type != s.Expr.Type && (value.Type.IsEnum || s.Expr.Type.IsEnum) {
				p.refuseAt(value.At, "a label of another type")
			}
			p.expect(":")
			s.cases[p.constantValue(value)], label = len(s.Body), value.At.Text()
		case p.accept("default", ":"):
			s.fallback, label = len(s.Body), "default"
		default:
			inner := p.statement()
			if inner.Kind == Declare {
				p.refuseAt(inner.At, "a declaration that a label can jump over")
			}
			inner.Label, s.Body = label, append(s.Body, inner)
		}
	}
	if s.fallback < 0 {
		s.fallback = len(s.Body)
	}
}

func (p *parser) loop(s *Stmt) {
	start := p.simpleStatement()
	p.expect(";")
	s.Kind, s.Expr = For, p.scalar(p.expression())
	p.expect(";")
	next := p.simpleStatement()
	p.expect(")")
	s.Body = []*Stmt{start, next, p.statement()}
}

func (p *parser) simpleStatement() *Stmt {
	first, s := p.next, &Stmt{}
	declared, tokens := p.typeAhead()
	switch {
	case p.accept("break"):
		s.Kind = Break
	case p.accept("return"):
		if s.Kind = Return; p.peek() != ";" {
			s.Expr = p.initialiser(p.function.result)
		}
	case p.accept("const"), declared != nil && p.ahead(tokens).isWord():
		p.local(s)
	case p.peek() == "++" || p.peek() == "--":
		p.next++
		p.increase(s, p.postfix(), p.file.tokens[first].text, &Expr{Kind: Constant, Type: intType, Value: 1})
	case slices.Contains([]string{"while", "do", "goto", "continue", "try", "throw", "auto", "asm"}, p.peek()):
		p.refuse("this statement")
	default:
		p.assignmentOrCall(s)
	}
	s.At = p.since(first)
	return s
}

func (p *parser) local(s *Stmt) {
	of := p.typeName()
	name := p.word()
	s.Kind, s.Target = Declare, &Expr{Kind: Place, Type: of, offset: p.function.frame}
	p.function.frame += of.cells()
	// The name is in scope within its own initialiser, where it would have no value yet.
	for at := p.next; p.file.tokens[at].text != ";" && p.file.tokens[at].text != ""; at++ {
		if before := p.file.tokens[at-1].text; p.file.tokens[at].text == name && before != "." && before != "::" {
			p.refuse("a variable that is read before it has a value")
		}
	}
	if !p.accept("=") && p.peek() != "{" {
		p.refuseAt(p.since(p.next-1), "a variable without an initial value")
	}
	s.Expr = p.initialiser(of)
	if last := len(p.scopes) - 1; p.scopes[last] == nil {
		p.scopes[last] = map[string]*Expr{}
	}
	p.scopes[len(p.scopes)-1][name] = s.Target
}

func (p *parser) assignmentOrCall(s *Stmt) {
	target := p.postfix()
	switch sign := p.peek(); {
	case target.Kind == Call:
		s.Kind, s.Expr = Evaluate, target
	case target.Kind != Place:
		p.refuseAt(target.At, "this statement")
	case p.accept("++") || p.accept("--"):
		p.increase(s, target, sign, &Expr{Kind: Constant, Type: intType, Value: 1})
	case p.accept("+=") || p.accept("-="):
		p.increase(s, target, sign, p.expression())
	default:
		p.expect("=")
		s.Kind, s.Target, s.Expr = Assign, target, p.initialiser(target.Type)
	}
}

// increase has no text of its own for the sum, so that no mutant changes it.
func (p *parser) increase(s *Stmt, target *Expr, sign string, by *Expr) {
	if target.Kind != Place || by.calls {
		p.refuseAt(target.At, "this statement")
	}
	sum := p.binary(sign[:1], target, by)
	sum.At = Range{}
	s.Kind, s.Target, s.Expr = Assign, target, sum
}
