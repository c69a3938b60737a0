package yap

import (
	"strings"

	"surety/backend/diag"
)

// maxErrors ends the reading of a file that is clearly not Yap script.
const maxErrors = 50

// Parse reads one file. It returns all that it could read beside the problems.
func Parse(name, text string) (*File, diag.List) {
	p := &parser{}
	p.lexer = lexer{file: name, text: text, at: diag.Pos{Line: 1, Column: 1}, report: p.problems.Add}
	p.token = p.lexer.next()
	p.ahead = p.lexer.next()
	file := &File{Name: name, Text: text}
	for p.more() {
		if block := p.block(); block != nil {
			file.Blocks = append(file.Blocks, block)
		}
	}
	return file, p.problems.Sorted()
}

type parser struct {
	lexer                  lexer
	previous, token, ahead token
	problems               diag.List
}

func (p *parser) more() bool { return p.token.kind != endOfFile && len(p.problems) < maxErrors }

func (p *parser) next() token {
	p.previous, p.token, p.ahead = p.token, p.ahead, p.lexer.next()
	return p.previous
}

func (p *parser) accept(sign string) bool {
	if p.token.is(sign) {
		p.next()
		return true
	}
	return false
}

func (p *parser) atKeyword(keyword string) bool {
	return p.token.kind == nameToken && strings.EqualFold(p.token.Text, keyword)
}

func (p *parser) startsLine() bool { return p.token.Span.Start.Line > p.previous.Span.End.Line }

// expected reports the current token and returns false.
func (p *parser) expected(what, hint string) bool {
	if strings.ContainsAny(p.token.Text, "“”„") && p.token.kind == signToken {
		hint = `use straight quotes: "`
	}
	p.problems.Add(diag.Errorf(p.token.Span, "expected %s, found %s", what, p.token.describe()).WithHint("%s", hint))
	return false
}

func (p *parser) expect(sign, hint string) bool {
	return p.accept(sign) || p.expected("'"+sign+"'", hint)
}

func (p *parser) name(into *Word, what string) bool {
	if p.token.kind != nameToken {
		return p.expected(what, "a name starts with a letter and holds letters, digits and _")
	}
	*into = p.next().Word
	return true
}

// value reads a string, an interval, or whatever stands together without blanks.
func (p *parser) value(into *Word, what string) bool {
	if p.token.kind == stringToken {
		*into = p.next().Word
		return true
	}
	atEnd := func() bool {
		return p.token.kind == endOfFile || p.token.kind == stringToken ||
			p.token.kind == signToken && strings.ContainsAny(p.token.Text, ";,(){}=“”„")
	}
	if atEnd() {
		return p.expected(what, "write a name, a number or a string in quotes")
	}
	first := p.next()
	for !atEnd() && (p.token.Start == p.previous.End || first.is("[") && !p.previous.is("]")) {
		p.next()
	}
	place := first.through(p.previous.Place)
	*into = Word{Place: place, Text: p.lexer.text[place.Start:place.End]}
	return true
}

// atBlock reports whether a block seems to start here, though none is expected.
func (p *parser) atBlock() bool {
	_, isBlock := FindBlock(p.token.Text)
	return isBlock && p.token.kind == nameToken && p.token.Span.Start.Column == 1 &&
		(p.ahead.is("{") || p.ahead.kind == nameToken && p.braceFollows())
}

func (p *parser) braceFollows() bool {
	probe := p.lexer
	probe.report = func(diag.Diagnostic) {}
	after := probe.next()
	return after.is("{") || strings.EqualFold(after.Text, "for") || strings.EqualFold(p.ahead.Text, "for")
}

func (p *parser) block() *Block {
	opening := p.token
	kind, known := FindBlock(opening.Text)
	if !known || opening.kind != nameToken {
		var names []string
		for _, kind := range BlockKinds {
			names = append(names, string(kind))
		}
		p.problems.Add(diag.Errorf(opening.Span, "expected a block, found %s", opening.describe()).
			WithHint("a block starts with one of %s", strings.Join(names, ", ")).Suggesting(opening.Text, names))
		p.skipBlock()
		return nil
	}
	p.next()
	block := &Block{Kind: kind}
	if p.token.kind == nameToken && !p.atKeyword("for") {
		block.Name = p.next().Word
	}
	if p.atKeyword("for") && p.ahead.kind == nameToken {
		p.next()
		p.next()
	}
	if !p.expect("{", "the body of a block stands in braces") {
		p.skipBlock()
		return nil
	}
	p.entries(block)
	if !p.accept("}") && len(p.problems) < maxErrors {
		p.problems.Add(diag.Errorf(opening.Span, "this block is never closed").WithHint("end it with }"))
	}
	block.Place = opening.through(p.previous.Place)
	p.accept(";")
	return block
}

func (p *parser) skipBlock() {
	for p.more() {
		if p.next().is("}") || p.atBlock() {
			return
		}
	}
}

func (p *parser) entries(block *Block) {
	for p.more() && !p.token.is("}") && !p.atBlock() {
		if p.accept(";") {
			continue
		}
		first, entry := p.token, &Entry{}
		if !p.entry(block, entry) {
			p.skipEntry()
		}
		entry.Place = first.through(p.previous.Place)
		if entry.Kind != "" {
			block.Entries = append(block.Entries, entry)
		}
	}
}

func (p *parser) skipEntry() {
	for p.more() && !p.token.is("}") && !p.atBlock() {
		if p.next().is(";") {
			return
		}
	}
}

// entry sets the entry's kind as soon as it is worth keeping.
func (p *parser) entry(block *Block, entry *Entry) bool {
	switch block.Kind {
	case SettingsBlock:
		return p.assignment(entry) && p.end()
	case EnumBlock:
		return p.member(entry)
	case DistancesBlock, WeightsBlock:
		return p.row(entry)
	case ActivityBlock:
		if !p.attribute(DirectiveEntry, entry) {
			return false
		}
		entry.Kind = DirectiveEntry
		return p.end()
	case FactorBlock:
		return p.element(FactorEntry, entry)
	}
	switch {
	case p.ahead.is("="):
		return p.assignment(entry) && p.end()
	case p.atKeyword("mode"):
		p.next()
		return p.element(ModeEntry, entry)
	case p.atKeyword("item"), p.atKeyword("asset"):
		p.next()
	}
	return p.element(ItemEntry, entry)
}

// end reads a semicolon. Reading goes on without one at a new line or a brace.
func (p *parser) end() bool {
	if p.accept(";") {
		return true
	}
	if !p.startsLine() && !p.token.is("}") {
		return p.expected("';'", "end each statement with a semicolon, and put text with blanks in quotes")
	}
	p.problems.Add(diag.Errorf(p.previous.Span, "a semicolon is missing after %s", p.previous.describe()).
		WithHint("end each statement with ;"))
	return true
}

func (p *parser) assignment(entry *Entry) bool {
	var value Word
	if !p.name(&entry.Name, "a name") || !p.expect("=", "write name = value;") || !p.value(&value, "a value") {
		return false
	}
	entry.Kind, entry.Values = ValueEntry, []Word{value}
	return true
}

func (p *parser) member(entry *Entry) bool {
	if p.ahead.is("=") {
		if !p.assignment(entry) {
			return false
		}
	} else if !p.name(&entry.Name, "the name of a value") {
		return false
	}
	entry.Kind = ValueEntry
	return p.token.is("}") || p.accept(";") || p.expect(",", "separate the values by commas")
}

func (p *parser) row(entry *Entry) bool {
	kind := HeaderEntry
	if p.ahead.is(":") {
		if !p.name(&entry.Name, "the name of a row") {
			return false
		}
		p.next()
		kind = RowEntry
	}
	for p.more() && !p.token.is(";") && !p.token.is("}") && !p.ahead.is(":") {
		var cell Word
		if !p.value(&cell, "a cell of the table") {
			return false
		}
		entry.Values = append(entry.Values, cell)
	}
	entry.Kind = kind
	return p.end()
}

func (p *parser) element(kind EntryKind, entry *Entry) bool {
	if !p.name(&entry.Name, "the name of the "+string(kind)) {
		return false
	}
	entry.Kind = kind
	for p.more() && !p.token.is(";") && !p.token.is("}") && !p.atNextEntry(kind) {
		if !p.attribute(kind, entry) {
			return false
		}
	}
	return p.end()
}

// atNextEntry spots a forgotten semicolon.
func (p *parser) atNextEntry(kind EntryKind) bool {
	if _, known := FindDirective(kind, p.token.Text); known || !p.startsLine() || p.token.kind != nameToken {
		return false
	}
	_, directiveFollows := FindDirective(kind, p.ahead.Text)
	return p.atKeyword("mode") || p.atKeyword("item") || p.atBlock() || directiveFollows && p.ahead.kind == nameToken
}
