package yap

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"surety/backend/diag"
)

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	nameToken
	numberToken
	stringToken
	signToken
)

type token struct {
	Word
	kind tokenKind
}

func (t token) is(sign string) bool { return t.kind == signToken && t.Text == sign }

func (t token) describe() string {
	switch t.kind {
	case endOfFile:
		return "the end of the file"
	case stringToken:
		return "a string"
	}
	return "'" + t.Text + "'"
}

type lexer struct {
	file, text string
	offset     int
	at         diag.Pos
	report     func(diag.Diagnostic)
}

func (l *lexer) take(length int) Word {
	text := l.text[l.offset : l.offset+length]
	end := Advance(l.at, text)
	word := Word{Text: text, Place: Place{diag.Span{File: l.file, Start: l.at, End: end}, l.offset, l.offset + length}}
	l.offset, l.at = word.End, end
	return word
}

func (l *lexer) next() token {
	l.skipBlanks()
	rest := l.text[l.offset:]
	first, size := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		return token{l.take(0), endOfFile}
	case first == '"':
		return l.quoted(rest)
	case first == '_' || unicode.IsLetter(first):
		return token{l.take(lengthOf(rest, isNamePart)), nameToken}
	case unicode.IsDigit(first):
		return token{l.take(lengthOf(rest, isNamePart)), numberToken}
	}
	return token{l.take(size), signToken}
}

func isNamePart(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

func isInLine(r rune) bool { return r != '\n' }

func lengthOf(text string, belongs func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, belongs))
}

func (l *lexer) skipBlanks() {
	for {
		l.take(lengthOf(l.text[l.offset:], unicode.IsSpace))
		rest := l.text[l.offset:]
		switch {
		case strings.HasPrefix(rest, "//"), strings.HasPrefix(rest, "#"):
			l.take(lengthOf(rest, isInLine))
		case strings.HasPrefix(rest, "/*"):
			opening := l.take(len("/*"))
			inside, _, closed := strings.Cut(rest[len("/*"):], "*/")
			l.take(len(inside))
			if !closed {
				l.report(diag.Errorf(opening.Span, "this comment is never closed").WithHint("end it with */"))
				return
			}
			l.take(len("*/"))
		default:
			return
		}
	}
}

// quoted reads a string. It may span lines, unless the quote that would close
// it looks like the start of the next string.
func (l *lexer) quoted(rest string) token {
	inside, after, closed := strings.Cut(rest[1:], `"`)
	following, _ := utf8.DecodeRuneInString(after)
	opensAnother := isNamePart(following) || strings.ContainsRune(`(!"`, following)
	if !closed || opensAnother && strings.Contains(inside, "\n") {
		word := l.take(lengthOf(rest, isInLine))
		l.report(diag.Errorf(word.Span, "this string is never closed").WithHint(`end it with "`))
		word.Text, word.Quoted = word.Text[1:], true
		return token{word, stringToken}
	}
	word := l.take(len(inside) + len(`""`))
	word.Text, word.Quoted = inside, true
	return token{word, stringToken}
}

// Comments lists the comments in a piece of text, which must start between tokens.
func Comments(text string) []string {
	l := lexer{text: text, report: func(diag.Diagnostic) {}}
	var comments []string
	for end := 0; ; {
		next := l.next()
		if between := strings.TrimSpace(text[end:next.Start]); between != "" {
			comments = append(comments, between)
		}
		if end = next.End; next.kind == endOfFile {
			return comments
		}
	}
}
