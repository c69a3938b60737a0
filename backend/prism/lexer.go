package prism

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"surety/backend/diag"
)

type tokenKind uint8

const (
	tokenEnd tokenKind = iota
	tokenWord
	tokenNumber
	tokenQuoted // its text includes the quotes
	tokenSign   // an operator, punctuation or any stray character
)

type token struct {
	kind       tokenKind
	text       string
	offset     int
	start, end diag.Pos
}

func (t token) endOffset() int { return t.offset + len(t.text) }

// longSigns are the signs of several characters, longest first. "<-" and "||"
// are left to the parser, so that x<-1 is a comparison.
var longSigns = []string{"<=>", "<=", ">=", "=>", "!=", "->", ".."}

type lexer struct {
	text   string
	offset int
	pos    diag.Pos
}

func (l *lexer) next() token {
	l.skipBlanks()
	rest := l.text[l.offset:]
	kind, size := scan(rest)
	t := token{kind: kind, text: rest[:size], offset: l.offset, start: l.pos}
	l.offset += size
	l.pos.Column += utf8.RuneCountInString(t.text)
	t.end = l.pos
	return t
}

func (l *lexer) skipBlanks() {
	inComment := false
	for l.offset < len(l.text) {
		r, size := utf8.DecodeRuneInString(l.text[l.offset:])
		switch {
		case r == '\n':
			l.pos = diag.Pos{Line: l.pos.Line + 1}
			inComment = false
		case inComment || unicode.IsSpace(r) || r == '\uFEFF':
		case strings.HasPrefix(l.text[l.offset:], "//"):
			inComment = true
		default:
			return
		}
		l.offset += size
		l.pos.Column++
	}
}

// scan finds the kind and length of the token that text starts with.
func scan(text string) (tokenKind, int) {
	switch {
	case text == "":
		return tokenEnd, 0
	case isLetter(text[0]):
		n := 1
		for n < len(text) && (isLetter(text[n]) || digitAt(text, n)) {
			n++
		}
		return tokenWord, n
	case digitAt(text, 0) || text[0] == '.' && digitAt(text, 1):
		return tokenNumber, numberLength(text)
	case text[0] == '"':
		if n := strings.IndexAny(text[1:], "\"\n"); n >= 0 && text[n+1] == '"' {
			return tokenQuoted, n + 2
		}
	}
	for _, sign := range longSigns {
		if strings.HasPrefix(text, sign) {
			return tokenSign, len(sign)
		}
	}
	_, size := utf8.DecodeRuneInString(text)
	return tokenSign, size
}

func numberLength(text string) int {
	n := skipDigits(text, 0)
	if n < len(text) && text[n] == '.' && digitAt(text, n+1) {
		n = skipDigits(text, n+1)
	}
	if n+1 < len(text) && (text[n] == 'e' || text[n] == 'E') {
		exponent := n + 1
		if text[exponent] == '+' || text[exponent] == '-' {
			exponent++
		}
		if digitAt(text, exponent) {
			n = skipDigits(text, exponent)
		}
	}
	return n
}

func skipDigits(text string, n int) int {
	for digitAt(text, n) {
		n++
	}
	return n
}

func digitAt(text string, n int) bool { return n < len(text) && '0' <= text[n] && text[n] <= '9' }

func isLetter(c byte) bool { return c == '_' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// The reserved words are some of PRISM's own, and no others.
var (
	// structureWords begin or end a declaration, so parsing resumes at them.
	structureWords = wordSet(`const formula label global module endmodule rewards endrewards
		system endsystem endinit dtmc mdp probabilistic nondeterministic`)
	otherKeywords = wordSet(`init bool int double true false min max func filter`)
	// operatorWords would be misread in a property if they named a value.
	operatorWords = wordSet(`P Pmin Pmax R Rmin Rmax S X F G U W`)
)

func isKeyword(name string) bool { return structureWords[name] || otherKeywords[name] }
