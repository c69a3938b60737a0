package yap

import (
	"strconv"
	"strings"

	"surety/backend/diag"
)

// attribute reads one directive or parameter into the entry.
func (p *parser) attribute(kind EntryKind, entry *Entry) bool {
	attribute := &Attribute{}
	if !p.name(&attribute.Keyword, "a directive") {
		return false
	}
	word := attribute.Keyword
	directive, known := FindDirective(kind, word.Text)
	var read bool
	switch {
	case known && p.token.is("="):
		return p.expected("what "+directive.Key+" takes", "leave out the = after "+word.Text)
	case known:
		attribute.Key = directive.Key
		read = p.operands(directive, attribute)
	case p.accept("="):
		attribute.Key, attribute.Parameter = word.Text, true
		read = p.value(&attribute.Value, "the value of "+word.Text)
	case renamed[word.Text] != "":
		p.problems.Add(diag.Errorf(word.Span, "the directive %s has been renamed", word.Text).WithHint("write %s", renamed[word.Text]))
	default:
		keys := directiveKeys(kind)
		p.problems.Add(diag.Errorf(word.Span, "unknown directive %q", word.Text).
			WithHint("here you may write name=value or one of %s", strings.Join(keys, ", ")).Suggesting(word.Text, keys))
	}
	if read {
		attribute.Place = word.through(p.previous.Place)
		entry.Attributes = append(entry.Attributes, attribute)
	}
	return read
}

func (p *parser) operands(directive Directive, attribute *Attribute) bool {
	switch directive.shape {
	case takesNothing:
		return true
	case takesValue:
		return p.value(&attribute.Value, "a value after "+directive.Key)
	case takesOptionalNames:
		if !p.token.is("(") {
			return true
		}
	}
	if directive.Key == "hasFunction" && p.token.kind == nameToken {
		name := p.next().Word
		attribute.Arguments = []Argument{{Place: name.Place, Name: name}}
		return true
	}
	if !p.expect("(", "write "+directive.Key+" (...)") {
		return false
	}
	const countHint = "write requiresNOf (1|A,B) or requiresNOf (1|A,B|2)"
	counts := directive.shape == takesCount
	if counts && (!p.bound(&attribute.Least, countHint) || !p.expect("|", countHint)) {
		return false
	}
	for more := !p.token.is(")"); more; more = p.accept(",") {
		first, argument := p.token, Argument{}
		if !p.argument(directive.shape, &argument) {
			return false
		}
		argument.Place = first.through(p.previous.Place)
		attribute.Arguments = append(attribute.Arguments, argument)
	}
	attribute.Most = -1
	if counts && p.accept("|") && !p.bound(&attribute.Most, countHint) {
		return false
	}
	return p.expect(")", "separate the entries by commas and close the list")
}

func (p *parser) bound(into *int, hint string) bool {
	number, err := strconv.Atoi(p.token.Text)
	if p.token.kind != numberToken || err != nil {
		return p.expected("a whole number", hint)
	}
	p.next()
	*into = number
	return true
}

func (p *parser) argument(shape shape, argument *Argument) bool {
	switch shape {
	case takesModes:
		if p.token.kind == nameToken {
			argument.Class = p.next().Word
			if !p.token.is(".") {
				return true
			}
		}
		return p.expect(".", "write .mode or CLASS.mode") && p.name(&argument.Name, "the name of a mode")
	case takesPairs:
		if !p.name(&argument.Name, "a name") {
			return false
		}
		if p.accept("=") || p.accept(":") || p.token.is("[") {
			return p.value(&argument.Value, "a value")
		}
		return true
	}
	if p.token.is(Wildcard) {
		argument.Name = p.next().Word
		return true
	}
	return p.name(&argument.Name, "a name")
}
