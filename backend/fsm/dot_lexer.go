package fsm

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind int

const (
	endToken tokenKind = iota
	punctuationToken
	wordToken
	quotedToken
	htmlToken
	// brokenToken's text says what is wrong.
	brokenToken
)

type token struct {
	kind tokenKind
	text string
	line int
}

func (t token) is(punctuation string) bool {
	return t.kind == punctuationToken && t.text == punctuation
}

func (t token) isKeyword(keyword string) bool {
	return t.kind == wordToken && strings.EqualFold(t.text, keyword)
}

func (t token) isID() bool {
	return t.kind == wordToken || t.kind == quotedToken || t.kind == htmlToken
}

const dotPunctuation = "{}[];,=:"

// lexer splits DOT into tokens. Bare words may hold more than Graphviz allows,
// since some learning tools leave labels such as a/b unquoted.
type lexer struct {
	rest string
	line int
}

func (l *lexer) take(n int) string {
	taken := l.rest[:n]
	l.rest = l.rest[n:]
	l.line += strings.Count(taken, "\n")
	return taken
}

// skipBlanks stops before a comment that is never closed.
func (l *lexer) skipBlanks() {
	for {
		l.take(len(l.rest) - len(strings.TrimLeftFunc(l.rest, unicode.IsSpace)))
		switch {
		case strings.HasPrefix(l.rest, "//"), strings.HasPrefix(l.rest, "#"):
			comment, _, _ := strings.Cut(l.rest, "\n")
			l.take(len(comment))
		case strings.HasPrefix(l.rest, "/*"):
			comment, _, closed := strings.Cut(l.rest[2:], "*/")
			if !closed {
				return
			}
			l.take(len(comment) + 4)
		default:
			return
		}
	}
}

func (l *lexer) next() token {
	l.skipBlanks()
	line := l.line
	switch {
	case l.rest == "":
		return token{endToken, "", line}
	case strings.HasPrefix(l.rest, "/*"):
		return token{brokenToken, "this comment is never closed", line}
	case startsWithArrow(l.rest):
		return token{punctuationToken, l.take(2), line}
	case strings.IndexByte(dotPunctuation, l.rest[0]) >= 0:
		return token{punctuationToken, l.take(1), line}
	case l.rest[0] == '"':
		return l.quoted()
	case l.rest[0] == '<':
		return l.html()
	}
	end := 0
	for end < len(l.rest) && !endsWord(l.rest[end:]) {
		_, size := utf8.DecodeRuneInString(l.rest[end:])
		end += size
	}
	if strings.ContainsAny(l.rest[:end], "“”„") {
		return token{brokenToken, `a curly quote stands here, as in text copied from a document; DOT needs the straight "`, line}
	}
	return token{wordToken, l.take(end), line}
}

func startsWithArrow(text string) bool {
	return strings.HasPrefix(text, "->") || strings.HasPrefix(text, "--")
}

func endsWord(text string) bool {
	r, _ := utf8.DecodeRuneInString(text)
	return unicode.IsSpace(r) || strings.ContainsRune(dotPunctuation+`"<`, r) ||
		startsWithArrow(text) || strings.HasPrefix(text, "//") || strings.HasPrefix(text, "/*")
}

var dotEscapes = strings.NewReplacer(`\"`, `"`, `\\`, `\`, "\\\n", "", `\n`, "\n", `\l`, "\n", `\r`, "\n")

// quoted reads "text", or several of them joined by +.
func (l *lexer) quoted() token {
	line := l.line
	var text strings.Builder
	for {
		end := 1
		for ; end < len(l.rest) && l.rest[end] != '"'; end++ {
			if l.rest[end] == '\\' {
				end++
			}
		}
		if end >= len(l.rest) {
			return token{brokenToken, "this quote is never closed", l.line}
		}
		text.WriteString(dotEscapes.Replace(l.take(end + 1)[1:end]))
		l.skipBlanks()
		if !strings.HasPrefix(l.rest, "+") {
			return token{quotedToken, text.String(), line}
		}
		l.take(1)
		l.skipBlanks()
		if !strings.HasPrefix(l.rest, `"`) {
			return token{brokenToken, "a quoted text must follow the +", l.line}
		}
	}
}

func (l *lexer) html() token {
	line, depth := l.line, 0
	for i := range len(l.rest) {
		switch l.rest[i] {
		case '<':
			depth++
		case '>':
			if depth--; depth == 0 {
				return token{htmlToken, l.take(i + 1)[1:i], line}
			}
		}
	}
	return token{brokenToken, "this < is never closed", line}
}
