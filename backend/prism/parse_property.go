package prism

import (
	"slices"
	"strings"

	"surety/backend/diag"
)

// ParseProperties reads a file of properties. Beside an error it returns all
// that it could read; a property with a syntax error is kept with Err set.
func ParseProperties(file, text string) (*PropertyFile, error) {
	p := newParser(text, diag.Span{File: file})
	f := &PropertyFile{Name: file}
	for !p.done() {
		switch {
		case p.accept(";"):
		case p.atDefinition():
			p.statement(func() { p.definition(&f.Definitions, query) }, p.atPropertyLine)
		case len(f.Properties) == maxProperties:
			// With no property left, the ones read so far cannot be taken for all.
			return &PropertyFile{Name: file}, diag.List{diag.Errorf(p.spanOf(p.tok), "the file has more than %d properties", maxProperties).WithHint("split it into several")}
		default:
			f.Properties = append(f.Properties, p.property())
		}
	}
	if p.tok.kind != tokenEnd {
		// This error belongs to no property, so the ones read so far cannot be taken for all.
		p.diags.Add(diag.Errorf(diag.At(file, p.tok.start.Line), "the file is not read from here on, after %d errors", len(p.diags)).
			WithHint("mend those first"))
	}
	return f, p.diags.Err()
}

// OutsideProperties picks from the error of ParseProperties what belongs to no
// single property, and so concerns them all.
func (f *PropertyFile) OutsideProperties(err error) diag.List {
	inside := map[diag.Span]bool{}
	for _, property := range f.Properties {
		for _, d := range diag.From(property.Err) {
			inside[d.Span] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(diag.From(err)), func(d diag.Diagnostic) bool { return inside[d.Span] })
}

// ParseProperty reads one property, with or without a name. The text begins at at.Start.
func ParseProperty(text string, at diag.Span) (*Property, error) {
	p := newParser(text, at)
	property := p.property()
	if property.Err == nil {
		p.accept(";")
		if !p.attempt(p.end) {
			property.Expr, property.Err = nil, p.diags.Err()
		}
	}
	return property, property.Err
}

// atPropertyLine guesses whether a new property begins, since ';' is optional.
func (p *parser) atPropertyLine() bool { return p.startsLine() && p.atProperty() }

func (p *parser) atProperty() bool {
	return p.atPropertyName() || p.atQueryOperator() || p.at("filter")
}

func (p *parser) atPropertyName() bool { return p.tok.kind == tokenQuoted && p.ahead[0].text == ":" }

func (p *parser) property() *Property {
	property := &Property{Comment: p.commentAbove()}
	start, body, known := p.tok.start, p.tok.offset, len(p.diags)
	ok := p.statement(func() {
		if p.atPropertyName() {
			property.Decl = p.quotedName("the property's name")
			p.advance()
			body = p.tok.offset
		}
		property.Expr = p.expr(query)
		// What follows on the same line is more likely a slip than a second property.
		if !p.at(";") && !p.startsLine() && p.tok.kind != tokenEnd && !p.atProperty() && !p.atDefinition() {
			p.fail(p.unexpected("an operator or ';'"))
		}
	}, p.atPropertyLine)
	if !ok {
		property.Expr, property.Err = nil, slices.Clone(p.diags[known:])
	}
	property.Span = p.since(start)
	property.Text = strings.TrimSuffix(oneLine(p.lexer.text[body:max(body, p.last.endOffset())]), ";")
	return property
}

// oneLine replaces each run of blanks and comments by one space.
func oneLine(text string) string {
	var b strings.Builder
	l, end := lexer{text: text}, 0
	for t := l.next(); t.kind != tokenEnd; t = l.next() {
		if t.offset > end {
			b.WriteByte(' ')
		}
		b.WriteString(t.text)
		end = t.endOffset()
	}
	return b.String()
}

// commentAbove returns the unbroken comment lines that end right above the current token.
func (p *parser) commentAbove() string {
	lines := strings.Split(p.lexer.text[p.last.endOffset():p.tok.offset], "\n")
	lines = lines[:len(lines)-1]
	if p.last.text != "" && len(lines) > 0 {
		lines = lines[1:] // the rest of the line before
	}
	first := len(lines)
	for first > 0 && strings.TrimSpace(lines[first-1]) != "" {
		first--
		lines[first] = strings.TrimSpace(strings.TrimLeft(strings.TrimSpace(lines[first]), "/"))
	}
	return strings.TrimSpace(strings.Join(lines[first:], "\n"))
}

// until reads the loosest level of expressions: U, W and R.
func (p *parser) until() Expr {
	start := p.tok.start
	left := p.eventually()
	if p.mode != path || !p.at("U") && !p.at("W") && !p.at("R") {
		return left
	}
	e := p.temporalOperator()
	e.Left, e.Right = left, p.nested(p.until)
	e.Span = p.since(start)
	return e
}

func (p *parser) atUnaryTemporal() bool {
	return p.mode == path && (p.at("X") || p.at("F") || p.at("G"))
}

func (p *parser) eventually() Expr {
	if !p.atUnaryTemporal() {
		return p.conditional()
	}
	start := p.tok.start
	e := p.temporalOperator()
	e.Right = p.nested(p.eventually)
	e.Span = p.since(start)
	return e
}

// temporalOperator reads the letter and its bounds.
func (p *parser) temporalOperator() *TemporalExpr {
	e := &TemporalExpr{Op: p.advance().text[0]}
	switch {
	case p.at("<") || p.at("<="):
		e.UpperStrict = p.advance().text == "<"
		e.Upper = p.expr(stepBound)
	case p.at(">") || p.at(">="):
		e.LowerStrict = p.advance().text == ">"
		e.Lower = p.expr(stepBound)
	case p.accept("="):
		e.Lower = p.expr(stepBound)
		e.Upper = e.Lower
	case p.accept("["):
		e.Lower = p.expr(plain)
		p.expect(",")
		e.Upper = p.expr(plain)
		p.expect("]")
	case p.at("^") || p.at("{"):
		p.unsupported("a reward bound on a path")
	}
	return e
}

func (p *parser) unsupported(what string) {
	p.fail(diag.Errorf(p.spanOf(p.tok), "%s is not supported", what))
}

func (p *parser) atQueryOperator() bool {
	switch p.tok.text {
	case "P", "Pmin", "Pmax", "R", "Rmin", "Rmax", "S", "Smin", "Smax":
		// Smin and Smax are no reserved words.
		return operatorWords[p.tok.text] || p.ahead[0].text == "=" && p.ahead[1].text == "?" || p.atBoundAndBracket()
	}
	return false
}

// atBoundAndBracket tells "Smax>=0.5 [" from a comparison of a variable called Smax.
func (p *parser) atBoundAndBracket() bool {
	if op, ok := binaryOps[p.ahead[0].text]; !ok || levels[op] != levelRelation {
		return false
	}
	trial := *p
	trial.diags = nil
	trial.advance()
	trial.advance()
	return trial.attempt(func() { trial.mode = plain; trial.binary(levelSum) }) && trial.at("[") && !trial.startsLine()
}

// propertyOperand reads what only properties may hold, or returns nil.
func (p *parser) propertyOperand() Expr {
	start := p.tok.start
	switch {
	case p.tok.kind == tokenQuoted:
		name := p.quotedName("a label")
		return &LabelRef{Node{name.NameSpan}, name.Name}
	case p.atUnaryTemporal():
		return p.eventually()
	case p.atQueryOperator():
		return p.queryOperator()
	case (p.at("A") || p.at("E")) && p.ahead[0].text == "[":
		e := &QuantExpr{ForAll: p.advance().text == "A"}
		p.advance()
		e.Path = p.expr(path)
		p.expect("]")
		e.Span = p.since(start)
		return e
	case p.at("filter"):
		return p.filter()
	case p.at("<") && p.ahead[0].text == "<" || p.at("[") && p.ahead[0].text == "[":
		p.unsupported("a coalition operator")
	case operatorWords[p.tok.text] && p.mode != path:
		p.fail(diag.Errorf(p.spanOf(p.tok), "the temporal operator %s stands outside P, R, A or E", p.tok.text).
			WithHint("write it as in P=? [ F \"goal\" ]"))
	}
	return nil
}

// queryOperator reads P, R or S up to its closing bracket.
func (p *parser) queryOperator() Expr {
	word := p.advance()
	var structure Expr
	if word.text[0] == 'R' && p.accept("{") {
		structure = p.expr(query)
		p.expect("}")
		if p.at("/") {
			p.unsupported("a ratio of rewards")
		}
	}
	q := p.query(word.text[1:])
	p.expect("[")
	var e Expr
	var node *Node
	switch word.text[0] {
	case 'P':
		prob := &ProbExpr{Query: q, Path: p.expr(path)}
		e, node = prob, &prob.Node
	case 'S':
		steady := &SteadyExpr{Query: q, X: p.expr(path)}
		e, node = steady, &steady.Node
	default:
		reward := &RewardExpr{Query: q, Structure: structure}
		p.rewardBody(reward)
		e, node = reward, &reward.Node
	}
	filter := p.oldFilter(q)
	p.expect("]")
	node.Span = p.since(word.start)
	if filter == nil {
		return e
	}
	filter.Node, filter.X = *node, e
	return filter
}

var optima = map[string]Optimum{"min": Minimum, "max": Maximum}

// query reads "=?" or a bound. The suffix is what followed the operator's letter.
func (p *parser) query(suffix string) Query {
	if suffix == "" && (p.at("min") || p.at("max")) {
		suffix = p.advance().text
	}
	q := Query{Optimum: optima[suffix]}
	if op, ok := binaryOps[p.tok.text]; ok && levels[op] == levelRelation {
		p.advance()
		q.Relation, q.Threshold = op, p.expr(plain)
		return q
	}
	if !p.accept("=") || !p.accept("?") {
		p.fail(p.unexpected("'=?' or a bound").WithHint("ask for a value with =?, or compare with <, <=, > or >="))
	}
	return q
}

func (p *parser) rewardBody(e *RewardExpr) {
	next := p.ahead[0].text
	alone := next == "]" || next == "{"
	switch {
	case p.at("S") && alone:
		e.Kind = RewardSteady
	case p.at("C") && alone:
		e.Kind = RewardTotal
	case p.at("C"):
		e.Kind = RewardCumulative
		p.advance()
		p.expect("<=")
	case p.at("I"):
		e.Kind = RewardInstant
		p.advance()
		p.expect("=")
	default:
		e.Kind, e.Path = RewardReach, p.expr(path)
		return
	}
	if alone {
		p.advance()
	} else {
		e.Steps = p.expr(plain)
	}
}

// oldFilter reads {states}{min}{max}, or returns nil.
func (p *parser) oldFilter(q Query) *FilterExpr {
	if !p.accept("{") {
		return nil
	}
	f := &FilterExpr{Op: "state", States: p.expr(query)}
	p.expect("}")
	for p.accept("{") {
		if !p.at("min") && !p.at("max") {
			p.fail(p.unexpected("'min' or 'max'"))
		}
		if op := p.advance().text; f.Op == "state" || f.Op == op {
			f.Op = op
		} else {
			f.Op = "range"
		}
		p.expect("}")
	}
	if q.Threshold != nil {
		f.Op = "forall"
	}
	return f
}

var (
	filterOps   = strings.Fields("min max argmin argmax count sum avg first range forall exists state print printall")
	filterSigns = map[string]string{"+": "sum", "&": "forall", "|": "exists"}
)

func (p *parser) filter() Expr {
	start := p.advance().start
	p.expect("(")
	f := &FilterExpr{Op: p.tok.text}
	if op, ok := filterSigns[f.Op]; ok {
		f.Op = op
	}
	if !slices.Contains(filterOps, f.Op) {
		p.fail(p.unexpected("the kind of filter").
			WithHint("the kinds are %s", strings.Join(filterOps, ", ")).Suggesting(f.Op, filterOps))
	}
	p.advance()
	p.expect(",")
	f.X = p.expr(query)
	if p.accept(",") {
		f.States = p.expr(query)
	}
	p.expect(")")
	f.Span = p.since(start)
	return f
}
