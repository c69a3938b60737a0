package prism

func (p *parser) system() *SystemDecl {
	opening := p.advance()
	s := &SystemDecl{Decl: Decl{NameSpan: p.spanOf(opening)}}
	// A quoted name is the block's own unless it is the first operand.
	if next := p.ahead[0]; p.tok.kind == tokenQuoted &&
		(next.kind == tokenQuoted || next.text == "(" || next.kind == tokenWord && next.text != "endsystem") {
		s.Decl = p.quotedName("the name of the system")
	}
	s.Body = p.parallel()
	s.Span = p.since(opening.start)
	return s
}

// parallel reads operands joined by || and |||. As in PRISM, all that follows
// ||| is its right operand.
func (p *parser) parallel() *Composition {
	p.enter()
	start := p.tok.start
	c := p.restrictedParallel()
	for p.at("|") && p.ahead[0].text == "|" {
		p.countOperator()
		p.advance()
		p.advance()
		kind, operand := ComposeFull, p.restrictedParallel
		if p.accept("|") {
			kind, operand = ComposeInterleave, p.parallel
		}
		c = &Composition{Kind: kind, Operands: []*Composition{c, operand()}}
		c.Span = p.since(start)
	}
	p.nesting--
	return c
}

func (p *parser) restrictedParallel() *Composition {
	start := p.tok.start
	left := p.relabelled()
	if !p.at("|") || p.ahead[0].text != "[" {
		return left
	}
	p.advance()
	c := &Composition{Kind: ComposeOn, Actions: p.actionList("[", "]")}
	p.expect("|")
	c.Operands = []*Composition{left, p.relabelled()}
	c.Span = p.since(start)
	return c
}

func (p *parser) actionList(opening, closing string) (actions []*Ident) {
	p.expect(opening)
	p.list(",", func() { actions = append(actions, p.name("an action")) })
	p.expect(closing)
	return actions
}

// relabelled reads an operand with the hidings and renamings that follow it.
func (p *parser) relabelled() *Composition {
	start := p.tok.start
	c := p.systemOperand()
	for p.at("/") || p.at("{") {
		p.countOperator()
		c = &Composition{Operands: []*Composition{c}}
		if p.advance().text == "/" {
			c.Kind, c.Actions = ComposeHide, p.actionList("{", "}")
		} else {
			c.Kind = ComposeRename
			p.list(",", func() {
				from := p.name("an action")
				p.expect("<")
				p.expect("-")
				c.Renamings = append(c.Renamings, Renaming{from, p.name("the new action")})
			})
			p.expect("}")
		}
		c.Span = p.since(start)
	}
	return c
}

func (p *parser) systemOperand() *Composition {
	if p.accept("(") {
		c := p.parallel()
		p.expect(")")
		return c
	}
	if p.tok.kind == tokenQuoted {
		name := p.quotedName("a system")
		return &Composition{Span: name.NameSpan, Kind: ComposeReference, Name: name.Name}
	}
	name := p.name("a module")
	return &Composition{Span: name.Span, Kind: ComposeModule, Name: name.Name}
}
