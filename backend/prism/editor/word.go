package editor

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"surety/backend/diag"
)

// word is the name at a place, with what its line says about it. The line is
// read as text, since it rarely parses while it is being typed.
type word struct {
	text   string
	span   diag.Span
	quoted bool
	// kinds are the kinds of name that fit here.
	kinds []string
	// comparedWith is x after "x=", "x!=" or "x'=".
	comparedWith string
}

// These match the text before a word.
var (
	beforeRewards = regexp.MustCompile(`(\{|\brewards)\s*"$`)
	beforeAction  = regexp.MustCompile(`(^|;)\s*\[\s*$`)
	beforeModule  = regexp.MustCompile(`\bmodule\s+(\w+\s*=\s*)?$`)
	beforeValue   = regexp.MustCompile(`(\w+)\s*['!]?=\s*$`)
)

func isWordByte(c byte) bool {
	return c == '_' || '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}

// offsetOf returns the byte offset of a column, or of the end of the line.
func offsetOf(line string, column int) int {
	for offset := range line {
		if column--; column <= 0 {
			return offset
		}
	}
	return len(line)
}

func (d *Document) wordAt(at diag.Pos) word {
	if at.Line < 1 || at.Line > len(d.lines) {
		return word{}
	}
	line := d.lines[at.Line-1]
	start := offsetOf(line, at.Column)
	if strings.Contains(line[:start], "//") {
		return word{}
	}
	w, end := word{quoted: strings.Count(line[:start], `"`)%2 == 1}, start
	// A closed name in quotes may hold any character.
	if length := strings.IndexByte(line[start:], '"'); w.quoted && length >= 0 {
		start, end = strings.LastIndexByte(line[:start], '"')+1, start+length
	}
	for start > 0 && isWordByte(line[start-1]) {
		start--
	}
	for end < len(line) && isWordByte(line[end]) {
		end++
	}
	pos := func(offset int) diag.Pos {
		return diag.Pos{Line: at.Line, Column: utf8.RuneCountInString(line[:offset]) + 1}
	}
	w.text, w.span = line[start:end], diag.Span{File: d.file, Start: pos(start), End: pos(end)}
	switch before := line[:start]; {
	case w.quoted && beforeRewards.MatchString(before):
		w.kinds = []string{kindRewards}
	case w.quoted:
		w.kinds = []string{kindLabel, kindProperty}
	case d.properties == nil && beforeAction.MatchString(before):
		w.kinds = []string{kindAction}
	case d.properties == nil && beforeModule.MatchString(before):
		w.kinds = []string{kindModule}
	default:
		w.kinds = []string{kindVariable, kindConstant, kindFormula, kindFunction, kindKeyword}
		if match := beforeValue.FindStringSubmatch(before); match != nil {
			w.comparedWith = match[1]
		}
	}
	return w
}
