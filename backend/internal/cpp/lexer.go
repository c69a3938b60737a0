package cpp

import (
	"regexp"
	"strings"

	"surety/backend/cppsource"
)

// token is a word, a number, a string or a sign. The last one of a file is empty.
type token struct {
	text  string
	begin int
}

func (t token) isWord() bool { return t.text != "" && isWordByte(t.text[0]) && !isDigit(t.text[0]) }

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

func isWordByte(b byte) bool { return b == '_' || isDigit(b) || b|0x20 >= 'a' && b|0x20 <= 'z' }

var (
	// Any other directive could give the compiler other code than we read.
	allowedDirective = regexp.MustCompile(`^#\s*(pragma once|include <cstdint>|include "supervisor\.hpp"|undef \w+|pragma (push|pop)_macro\("\w+"\))\s*(//.*)?$`)
	// A backslash or its trigraph joins two lines, even within a comment.
	lineSplice  = regexp.MustCompile(`(\\|\?\?/)[ \t\f\v]*[\r\n]`)
	plainString = regexp.MustCompile(`^"[^"\\\r\n]*"`)
)

var longSigns = []string{"::", "&&", "||", "==", "!=", "<=", ">=", "++", "--", "+=", "-=", "->", "<<", ">>", "*=", "/=", "%=", "<:", "<%", "%>"}

// tokenise refuses what it cannot be sure to read as the compiler does.
func (p *parser) tokenise(file *cppsource.File) (tokens []token) {
	text, depth := file.Text, 0
	lineEnd := func(from int) int {
		if length := strings.IndexAny(text[from:], "\r\n"); length >= 0 {
			return from + length
		}
		return len(text)
	}
	refuse := func(begin int, what string) {
		at := cppsource.Range{File: file, Begin: begin, End: lineEnd(begin)}
		p.problems = append(p.problems, cppsource.Problem{At: at, Message: what + " cannot be analysed: " + at.Short()})
	}
	if strings.Contains(text, `\`) || strings.Contains(text, "??/") {
		if splice := lineSplice.FindStringIndex(text); splice != nil {
			refuse(splice[0], "a line that is joined to the next")
		}
	}
	for at := len(text) - len(strings.TrimPrefix(text, "\ufeff")); at < len(text); {
		rest, end := text[at:], at+1
		switch first := rest[0]; {
		case first == ' ' || first >= '\t' && first <= '\r':
			at++
			continue
		case strings.HasPrefix(rest, "//"):
			at = lineEnd(at)
			continue
		case strings.HasPrefix(rest, "/*") && strings.Contains(rest[2:], "*/"):
			at += strings.Index(rest[2:], "*/") + len("/**/")
			continue
		case first == '#' || strings.HasPrefix(rest, "%:"):
			if depth > 0 || !allowedDirective.MatchString(text[at:lineEnd(at)]) {
				refuse(at, "this use of the preprocessor")
			}
			at = lineEnd(at)
			continue
		case isWordByte(first):
			for end < len(text) && (isWordByte(text[end]) || isDigit(first) && text[end] == '.') {
				end++
			}
		case first == '"':
			end = at + max(1, len(plainString.FindString(rest)))
		case first == '{':
			depth++
		case first == '}':
			depth--
		default:
			for _, sign := range longSigns {
				if strings.HasPrefix(rest, sign) {
					end = at + len(sign)
				}
			}
		}
		tokens, at = append(tokens, token{text[at:end], at}), end
	}
	return append(tokens, token{begin: len(text)})
}
