package prism

import (
	"strings"

	"surety/backend/diag"
)

var (
	modelTypes = map[string]ModelType{"dtmc": DTMC, "probabilistic": DTMC, "mdp": MDP, "nondeterministic": MDP}
	// otherModelTypes are those of PRISM and its extensions that are refused.
	otherModelTypes = wordSet("ctmc stochastic ctmdp pta pomdp popta lts smg csg tsg tptg ma idtmc imdp ipomdp")
	topLevelWords   = strings.Fields("dtmc mdp const formula label global module rewards init system")
)

// ParseModel reads a model. Beside an error it returns all that it could read.
func ParseModel(file, text string) (*ModelFile, error) {
	p := newParser(text, diag.Span{File: file})
	f := &ModelFile{Name: file}
	for !p.done() {
		if otherModelTypes[p.tok.text] || p.at("observables") || p.at("observable") {
			// The rest follows another grammar: further errors would mislead.
			p.diags = diag.List{diag.Errorf(p.spanOf(p.tok), "models with '%s' are not supported", p.tok.text).
				WithHint("the supported model types are dtmc and mdp")}
			break
		}
		p.statement(func() { p.declaration(f) }, p.atInitBlock)
	}
	if f.Type == "" {
		f.Type = MDP
	}
	f.syntaxErrors = p.diags
	return f, p.diags.Err()
}

func (p *parser) atInitBlock() bool { return p.at("init") && p.startsLine() }

func (p *parser) declaration(f *ModelFile) {
	first := p.tok
	switch {
	case modelTypes[first.text] != "":
		p.advance()
		if f.Type != "" {
			p.diags.Add(diag.Errorf(p.spanOf(first), "the model type is given twice").WithHint("keep one"))
		}
		f.Type = modelTypes[first.text]
	case p.atDefinition():
		p.definition(&f.Definitions, plain)
	case p.accept("global"):
		f.Globals = append(f.Globals, p.variable())
	case p.at("module"):
		p.module(f)
	case p.at("rewards"):
		f.Rewards = append(f.Rewards, p.rewards())
	case p.accept("init"):
		p.closedBy("endinit", func() {
			if f.Init != nil {
				p.diags.Add(diag.Errorf(p.spanOf(first), "there is a second init block").WithHint("join the two with '&' or '|'"))
			}
			f.Init = p.expr(plain)
		})
	case p.at("system"):
		p.closedBy("endsystem", func() { f.Systems = append(f.Systems, p.system()) })
	case p.accept(";"):
	default:
		d := p.unexpected("a declaration")
		if p.slip() == "" {
			d = d.WithHint("a declaration starts with one of: %s", strings.Join(topLevelWords, ", "))
		}
		if !isKeyword(first.text) {
			d = d.Suggesting(first.text, topLevelWords)
		}
		p.diags.Add(d)
		p.skipBlock()
	}
}

// skipBlock passes over text that is no declaration, such as the body of a misspelt module.
func (p *parser) skipBlock() {
	for p.advance(); p.tok.kind != tokenEnd && !structureWords[p.tok.text]; {
		p.advance()
	}
	if strings.HasPrefix(p.tok.text, "end") {
		p.advance()
	}
}

// closedBy reads a block that is one statement, and its closing word.
func (p *parser) closedBy(end string, body func()) {
	if !p.statement(func() { body(); p.expect(end) }, p.atInitBlock) {
		p.accept(end)
	}
}

// items reads the statements of a block, and its closing word.
func (p *parser) items(opening token, end string, item func()) {
	resume := func() bool { return p.at("[") && p.startsLine() }
	for !p.done() && !structureWords[p.tok.text] && !p.atInitBlock() {
		p.statement(item, resume)
	}
	if !p.accept(end) && len(p.diags) < maxDiagnostics {
		p.diags.Add(diag.Errorf(p.spanOf(opening), "this '%s' has no '%s'", opening.text, end).
			WithHint("add '%s' after line %d", end, p.last.end.Line))
	}
}

func (p *parser) variable() *VarDecl {
	start := p.tok.start
	v := &VarDecl{Decl: p.valueName("a variable or a command"), Type: Int}
	p.expect(":")
	switch {
	case p.accept("bool"):
		v.Type = Bool
	case p.accept("int"):
	case p.at("clock"):
		p.unsupported("a clock")
	case p.accept("["):
		v.Min = p.expr(plain)
		p.expect("..")
		v.Max = p.expr(plain)
		p.expect("]")
	default:
		p.fail(p.unexpected("a range").WithHint("declare a variable as x : [0..9] init 0; or b : bool init false;"))
	}
	if p.accept("init") {
		v.Init = p.expr(plain)
	}
	p.semicolon()
	v.Span = p.since(start)
	return v
}

func (p *parser) module(f *ModelFile) {
	opening := p.advance()
	m := &ModuleDecl{}
	if !p.attempt(func() { p.moduleHead(m) }) {
		if !p.accept("endmodule") {
			p.skipBlock()
		}
		return
	}
	p.items(opening, "endmodule", func() {
		switch {
		case m.Base != nil:
			p.fail(p.unexpected("'endmodule'").WithHint("a renamed module has no variables or commands of its own"))
		case p.at("["):
			m.Commands = append(m.Commands, p.command())
		case p.at("invariant") && p.ahead[0].text != ":":
			p.unsupported("an invariant")
		case p.tok.kind == tokenWord && p.ahead[0].text != ":":
			p.fail(p.unexpected("a variable or a command").
				WithHint("a variable is declared as x : [0..9]; a command starts with [] or [action]").
				Suggesting(p.tok.text, []string{"endmodule"}))
		default:
			m.Variables = append(m.Variables, p.variable())
		}
	})
	m.Span = p.since(opening.start)
	f.Modules = append(f.Modules, m)
}

func (p *parser) moduleHead(m *ModuleDecl) {
	name := p.name("the module's name")
	m.Name, m.NameSpan = name.Name, name.Span
	if !p.accept("=") {
		return
	}
	m.Base = p.name("the module to copy")
	p.expect("[")
	p.list(",", func() {
		from := p.name("a name to replace")
		p.expect("=")
		m.Renamings = append(m.Renamings, Renaming{from, p.name("the new name")})
	})
	p.expect("]")
}

// action reads [name] or [].
func (p *parser) action() *Ident {
	p.expect("[")
	if p.accept("]") {
		return nil
	}
	name := p.name("an action or ']'")
	p.expect("]")
	return name
}

func (p *parser) command() *CommandDecl {
	start := p.tok.start
	c := &CommandDecl{Action: p.action(), Guard: p.expr(plain)}
	p.expect("->")
	if p.atAssignments() {
		c.Updates = []UpdateDecl{{Assignments: p.assignments()}}
		if p.at("+") {
			p.fail(diag.Errorf(p.spanOf(p.tok), "each of several updates needs a probability").
				WithHint("write them as 0.5:(x'=1) + 0.5:(x'=2)"))
		}
	} else {
		p.list("+", func() { c.Updates = append(c.Updates, p.update()) })
	}
	p.semicolon()
	c.Span = p.since(start)
	return c
}

func (p *parser) atAssignments() bool {
	return p.at("(") && (p.ahead[1].text == "'" || curlyPrimes[p.ahead[1].text]) || p.at("true") && p.ahead[0].text != "?"
}

// curlyPrimes are what word processors and typeset papers make of a prime.
var curlyPrimes = wordSet("’ ‘ ′ ´")

const updateHint = "an update is written (x'=1) & (y'=2), or with its probability as 0.5:(x'=1)"

func (p *parser) update() UpdateDecl {
	if p.at("[") && !p.startsLine() {
		p.unsupported("an interval of probabilities")
	}
	prob := p.expr(plain)
	if !p.accept(":") {
		p.fail(p.unexpected("':' after a probability").WithHint(updateHint))
	}
	return UpdateDecl{Prob: prob, Assignments: p.assignments()}
}

func (p *parser) assignments() (all []AssignmentDecl) {
	if p.accept("true") {
		return nil
	}
	p.list("&", func() {
		if prime := p.ahead[1]; p.at("(") && curlyPrimes[prime.text] {
			p.fail(diag.Errorf(p.spanOf(prime), "a curly %s stands for the prime, as in text copied from a document", prime.text).
				WithHint("type the straight ' in its place"))
		}
		if !p.at("(") || p.ahead[1].text != "'" {
			p.fail(p.unexpected("an update").WithHint(updateHint))
		}
		start := p.advance().start
		a := AssignmentDecl{Variable: p.name("a variable")}
		p.advance()
		p.expect("=")
		a.Value = p.expr(plain)
		p.expect(")")
		a.Span = p.since(start)
		all = append(all, a)
	})
	return all
}

func (p *parser) rewards() *RewardsDecl {
	opening := p.advance()
	r := &RewardsDecl{Decl: Decl{NameSpan: p.spanOf(opening)}}
	if p.tok.kind == tokenQuoted {
		if !p.attempt(func() { r.Decl = p.quotedName("the name of the rewards") }) {
			p.advance()
		}
	}
	p.items(opening, "endrewards", func() {
		start := p.tok.start
		item := RewardItemDecl{Transition: p.at("[")}
		if item.Transition {
			item.Action = p.action()
		}
		item.Guard = p.expr(plain)
		p.expect(":")
		item.Value = p.expr(plain)
		p.semicolon()
		item.Span = p.since(start)
		r.Items = append(r.Items, item)
	})
	r.Span = p.since(opening.start)
	return r
}
