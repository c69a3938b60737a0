// Package yap reads risk models in Yap script.
//
// Parse gives the syntax of one file, with the place of every word. Load
// follows a file's includes and successors and merges what they say into a
// Model. Neither looks into the PRISM expressions that a model embeds.
package yap

import (
	"strings"

	"surety/backend/diag"
)

// Extension ends the name of every risk model file.
const Extension = ".yap"

// Place locates text for people and, in bytes, for edits.
type Place struct {
	Span       diag.Span
	Start, End int
}

func (p Place) through(last Place) Place {
	p.Span.End, p.End = last.Span.End, last.End
	return p
}

// Word is a name, a number or a string. The Text of a string is without its
// quotes, its Place with them.
type Word struct {
	Place
	Text   string
	Quoted bool
}

// Inside is the span of the text without its quotes.
func (w Word) Inside() diag.Span {
	span := w.Span
	if w.Quoted {
		span.Start.Column++
		span.End.Column = max(1, span.End.Column-1)
	}
	return span
}

// Split cuts a list such as "a|b" into its words.
func (w Word) Split() []Word {
	var words []Word
	at := w.Inside().Start
	for part := range strings.SplitSeq(w.Text, "|") {
		text := strings.TrimSpace(part)
		if text != "" {
			word := Word{Place: w.Place, Text: text}
			word.Span.Start = Advance(at, part[:strings.Index(part, text)])
			word.Span.End = Advance(word.Span.Start, text)
			words = append(words, word)
		}
		at = Advance(at, part+"|")
	}
	return words
}

// Advance returns the position behind text that starts at a position.
func Advance(at diag.Pos, text string) diag.Pos {
	for _, r := range text {
		if r == '\n' {
			at = diag.Pos{Line: at.Line + 1}
		}
		at.Column++
	}
	return at
}

// File is one parsed file.
type File struct {
	Name, Text string
	Blocks     []*Block
}

// BlockKind is the usual spelling of the keyword that opens a block.
type BlockKind string

// The kinds of block.
const (
	SettingsBlock  BlockKind = "Settings"
	ActivityBlock  BlockKind = "Activity"
	LoopBlock      BlockKind = "Application"
	FactorBlock    BlockKind = "FactorModel"
	DistancesBlock BlockKind = "Distances"
	WeightsBlock   BlockKind = "Weights"
	EnumBlock      BlockKind = "Enum"
)

// Block is a keyword, perhaps a name, and entries in braces.
type Block struct {
	Place
	Kind    BlockKind
	Name    Word
	Entries []*Entry
}

// EntryKind says what an entry of a block declares.
type EntryKind string

// The kinds of entry.
const (
	FactorEntry EntryKind = "factor"
	ModeEntry   EntryKind = "mode"
	ItemEntry   EntryKind = "item"
	// ValueEntry is name = value: a setting, a formula or a member of an enumeration.
	ValueEntry EntryKind = "value"
	// DirectiveEntry is a line of an activity. It has one attribute.
	DirectiveEntry EntryKind = "directive"
	HeaderEntry    EntryKind = "header"
	RowEntry       EntryKind = "row"
)

// Entry is one statement, up to and with its semicolon.
type Entry struct {
	Place
	Kind EntryKind
	Name Word
	// Values are the cells of a row or header, or the one value of a ValueEntry.
	Values     []Word
	Attributes []*Attribute
}

// Attribute is a directive with what follows it, or a parameter, name=value.
type Attribute struct {
	Place
	// Key is the usual spelling of the directive, or the parameter's name.
	Key       string
	Keyword   Word
	Parameter bool
	Value     Word
	// Arguments are those in parentheses. In requiresNOf they exclude the bounds.
	Arguments []Argument
	// Least and Most are the bounds of requiresNOf. Most is -1 if it is not given.
	Least, Most int
}

// Argument is one of name, Class.name, name=Value, name:Value and name [Value].
// The name is empty where only a class is given.
type Argument struct {
	Place
	Class, Name, Value Word
}

// Wildcard stands for all other factors.
const Wildcard = "*"
