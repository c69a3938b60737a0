package prism

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"surety/backend/diag"
)

const (
	// maxNesting bounds brackets and other nested expressions, which cost
	// stack. A generated table of ?: may nest some thousands deep.
	maxNesting = 10_000
	// maxOperators bounds one expression, since a long chain is a deep tree.
	maxOperators = 200_000
	// maxProperties bounds a file of properties, each of which is a job of its own.
	maxProperties = 100_000
	// maxDiagnostics ends the report on a file that is something else altogether.
	maxDiagnostics = 100
)

// parser is what the grammars of models, properties and expressions share.
type parser struct {
	file  string
	lexer lexer
	// last has been consumed; tok and ahead have not.
	last, tok token
	ahead     [2]token
	diags     diag.List

	mode               mode
	nesting, operators int
}

// abandon unwinds the parser to the nearest attempt after a syntax error.
type abandon struct{}

func newParser(text string, at diag.Span) *parser {
	start := diag.Pos{Line: max(at.Start.Line, 1), Column: max(at.Start.Column, 1)}
	p := &parser{file: at.File, lexer: lexer{text: text, pos: start}}
	p.last = token{start: start, end: start}
	p.tok = p.lexer.next()
	for i := range p.ahead {
		p.ahead[i] = p.lexer.next()
	}
	return p
}

func (p *parser) advance() token {
	p.last, p.tok, p.ahead[0], p.ahead[1] = p.tok, p.ahead[0], p.ahead[1], p.lexer.next()
	return p.last
}

func (p *parser) at(text string) bool { return p.tok.text == text }

// done reports whether there is nothing more worth reading.
func (p *parser) done() bool { return p.tok.kind == tokenEnd || len(p.diags) >= maxDiagnostics }

func (p *parser) accept(text string) bool {
	if !p.at(text) {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.fail(p.unexpected("'" + text + "'"))
	}
}

// semicolon ends a declaration. One that is missing at the end of a line is
// reported there, and the declaration is kept.
func (p *parser) semicolon() {
	if p.accept(";") {
		return
	}
	if !p.startsLine() && p.tok.kind != tokenEnd && !structureWords[p.tok.text] {
		p.fail(p.unexpected("';'"))
	}
	p.diags.Add(diag.Errorf(p.spanOf(p.last), "expected ';' after '%s'", p.last.text).
		WithHint("end the line with ';'"))
}

func (p *parser) startsLine() bool { return p.tok.start.Line > p.last.end.Line }

func (p *parser) spanOf(t token) diag.Span {
	return diag.Span{File: p.file, Start: t.start, End: t.end}
}

// since is the span from start to the last token consumed.
func (p *parser) since(start diag.Pos) diag.Span {
	return diag.Span{File: p.file, Start: start, End: p.last.end}
}

func (p *parser) fail(d diag.Diagnostic) {
	p.diags.Add(d)
	panic(abandon{})
}

// attempt runs parse and reports whether it got to its end.
func (p *parser) attempt(parse func()) (ok bool) {
	defer func() {
		if r := recover(); r != nil && r != (abandon{}) {
			panic(r)
		}
	}()
	p.nesting, p.operators = 0, 0
	parse()
	return true
}

// statement runs parse, and after an error skips to the end of the statement
// or to where resume says that another begins.
func (p *parser) statement(parse func(), resume func() bool) bool {
	offset := p.tok.offset
	if p.attempt(parse) {
		return true
	}
	if p.tok.offset == offset && p.advance().text == ";" {
		return false
	}
	for p.tok.kind != tokenEnd && !structureWords[p.tok.text] && !resume() {
		if p.advance().text == ";" {
			break
		}
	}
	return false
}

// slips are hints for habits from other languages, by the two tokens around the error.
var slips = map[string]string{
	"==": "equality is written '='",
	"&&": "'and' is written '&'",
	"||": "'or' is written '|'",
	"<>": "inequality is written '!='",
	"/*": "comments start with '//' and end with the line",
	"**": "a power is written x^y or pow(x, y)",
	":=": "an update is written (x'=value)",
}

// strays are hints by the unexpected token alone.
var strays = map[string]string{
	"%":   "a remainder is written mod(x, y)",
	"#":   "comments start with '//'",
	"\"":  "close the name with '\"' on the same line",
	"'":   "a primed variable stands only in an update, as in -> (x'=1) & (y'=2)",
	"and": "'and' is written '&'",
	"or":  "'or' is written '|'",
}

// slip returns the hint for a well-known mistake at the current token, or "".
func (p *parser) slip() string {
	if p.tok.text[0] >= utf8.RuneSelf {
		return "outside comments use ASCII letters, signs and straight quotes"
	}
	return cmp.Or(slips[p.last.text+p.tok.text], slips[p.tok.text+p.ahead[0].text], strays[p.tok.text])
}

func (p *parser) unexpected(wanted string) diag.Diagnostic {
	if p.tok.kind == tokenEnd {
		return diag.Errorf(p.spanOf(p.last), "expected %s, but the text ends here", wanted).
			WithHint("add what is missing")
	}
	d := diag.Errorf(p.spanOf(p.tok), "expected %s, found '%.40s'", wanted, p.tok.text)
	if hint := p.slip(); hint != "" {
		return d.WithHint("%s", hint)
	}
	if p.last.text == "" {
		return d
	}
	return d.WithHint("put %s after '%.40s', or mend what comes before", wanted, p.last.text)
}

// name reads a word that is no keyword.
func (p *parser) name(what string) *Ident {
	if p.tok.kind != tokenWord || isKeyword(p.tok.text) {
		d := p.unexpected(what)
		if p.tok.kind == tokenWord && !strings.HasPrefix(p.tok.text, "end") {
			d = d.WithHint("'%s' is a reserved word and cannot be a name", p.tok.text)
		}
		p.fail(d)
	}
	t := p.advance()
	return &Ident{Node{p.spanOf(t)}, t.text}
}

// valueName reads the name that a variable, constant or formula is given.
func (p *parser) valueName(what string) Decl {
	id := p.name(what)
	if operatorWords[id.Name] {
		p.diags.Add(diag.Errorf(id.Span, "'%s' is reserved for an operator of properties", id.Name).
			WithHint("choose another name"))
	}
	return Decl{Name: id.Name, NameSpan: id.Span}
}

func (p *parser) quotedName(what string) Decl {
	if p.tok.kind != tokenQuoted || len(p.tok.text) == len(`""`) {
		p.fail(p.unexpected(what + " in double quotes"))
	}
	t := p.advance()
	return Decl{Name: t.text[1 : len(t.text)-1], NameSpan: p.spanOf(t)}
}

// list reads one or more items with a separator between them.
func (p *parser) list(separator string, item func()) {
	for item(); p.accept(separator); {
		item()
	}
}

// atDefinition reports whether a constant, formula or label begins here.
func (p *parser) atDefinition() bool {
	return p.at("const") || p.at("formula") || p.at("label") ||
		(p.at("rate") || p.at("prob")) && p.ahead[0].kind == tokenWord
}

// definition reads a constant, formula or label. The last two are read in mode m.
func (p *parser) definition(into *Definitions, m mode) {
	start := p.tok.start
	var d Definition
	list := &into.Formulas
	switch {
	case p.accept("formula"):
		d.Decl = p.valueName("the formula's name")
	case p.accept("label"):
		d.Decl, list = p.quotedName("the label's name"), &into.Labels
	default:
		into.Constants = append(into.Constants, p.constant())
		return
	}
	p.expect("=")
	d.Value = p.expr(m)
	p.semicolon()
	d.Span = p.since(start)
	*list = append(*list, &d)
}

var constantTypes = map[string]Type{"int": Int, "bool": Bool, "double": Double, "rate": Double, "prob": Double}

func (p *parser) constant() *ConstDecl {
	start := p.tok.start
	p.accept("const")
	c := &ConstDecl{Type: Int}
	if t, ok := constantTypes[p.tok.text]; ok && (isKeyword(p.tok.text) || p.ahead[0].kind == tokenWord) {
		c.Type = t
		p.advance()
	} else if p.tok.kind == tokenWord && p.ahead[0].kind == tokenWord && p.ahead[0].start.Line == p.tok.start.Line {
		p.fail(diag.Errorf(p.spanOf(p.tok), "unknown type '%s'", p.tok.text).WithHint("the types are int, double and bool"))
	}
	c.Decl = p.valueName("the constant's name")
	if p.accept("=") {
		c.Value = p.expr(plain)
	}
	p.semicolon()
	c.Span = p.since(start)
	return c
}
