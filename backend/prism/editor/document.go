// Package editor answers what an editor asks about a text in the PRISM
// language: its problems, its outline, and what a name means. It works on
// texts with errors, and needs no values for undefined constants.
package editor

import (
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/prism"
)

// Source is a text and the name of its file.
type Source struct{ File, Text string }

// Document is one version of a model or of a file of properties. It is safe for concurrent use.
type Document struct {
	file  string
	lines []string
	// properties is nil for a model.
	properties  *prism.PropertyFile
	diagnostics diag.List
	index       *index
	outline     []Symbol
}

// OpenModel analyses a model.
func OpenModel(model Source) *Document {
	file, err := prism.ParseModel(model.File, model.Text)
	d := &Document{file: model.File, lines: strings.Split(model.Text, "\n"), index: &index{}}
	d.diagnostics = slices.Concat(diag.From(err), prism.Check(file, nil)).Sorted()
	d.outline = d.index.addModel(file, d.lines)
	return d
}

// OpenProperties analyses a file of properties, which may use the names of the model.
func OpenProperties(props, model Source) *Document {
	// The errors of the model belong to its own document.
	file, _ := prism.ParseModel(model.File, model.Text)
	properties, err := prism.ParseProperties(props.File, props.Text)
	d := &Document{file: props.File, lines: strings.Split(props.Text, "\n"), properties: properties, index: &index{}}
	d.diagnostics = slices.Concat(diag.From(err), prism.Check(file, properties)).Sorted()
	d.diagnostics = slices.DeleteFunc(d.diagnostics, func(problem diag.Diagnostic) bool { return problem.Span.File != props.File })
	d.index.addModel(file, strings.Split(model.Text, "\n"))
	d.outline = d.index.addProperties(properties, d.lines)
	return d
}

// Diagnostics lists the problems of the text, in its order.
func (d *Document) Diagnostics() diag.List { return append(diag.List{}, d.diagnostics...) }

// Symbol is an entry of the outline.
type Symbol struct {
	Name string `json:"name"`
	// Kind is constant, formula, label, variable, module, command, rewards or property.
	Kind     string    `json:"kind"`
	Detail   string    `json:"detail"`
	Span     diag.Span `json:"span"`
	Children []Symbol  `json:"children,omitempty"`
}

// Outline lists the declarations of the text, in its order.
func (d *Document) Outline() []Symbol { return append([]Symbol{}, d.outline...) }

// Hover explains the name at Span.
type Hover struct {
	Span diag.Span `json:"span"`
	// Title is the declaration, as code. Text is prose, and may be empty.
	Title string `json:"title"`
	Text  string `json:"text"`
}

// Hover explains the name at a place, or returns nil.
func (d *Document) Hover(at diag.Pos) *Hover {
	w := d.wordAt(at)
	if e := d.lookUp(w); e != nil {
		return &Hover{w.span, e.title, e.explain()}
	}
	return nil
}

// Definition returns where the name at a place is declared, or nil. For a file
// of properties that may be in the model.
func (d *Document) Definition(at diag.Pos) *diag.Span {
	if e := d.lookUp(d.wordAt(at)); e != nil && e.span != (diag.Span{}) {
		return new(e.span)
	}
	return nil
}

// Completion is a name that could be typed. A quoted name comes without its quotes.
type Completion struct {
	Label string `json:"label"`
	// Kind is that of a Symbol, or action, function or keyword.
	Kind   string `json:"kind"`
	Detail string `json:"detail"`
}

// Complete lists all names that fit a place, whatever has been typed of one.
// After a comparison or an update, the names of the variable's values come first.
func (d *Document) Complete(at diag.Pos) []Completion {
	w := d.wordAt(at)
	var values []string
	for _, e := range d.index.entries {
		if e.kind == kindVariable && e.name == w.comparedWith {
			values = e.valueNames()
		}
	}
	first, rest := []Completion{}, []Completion{}
	for _, e := range d.entries() {
		if c := (Completion{e.name, e.kind, e.title}); !slices.Contains(w.kinds, e.kind) {
			continue
		} else if slices.Contains(values, e.name) {
			first = append(first, c)
		} else {
			rest = append(rest, c)
		}
	}
	return append(first, rest...)
}

func (d *Document) entries() []*entry {
	if d.properties == nil {
		return slices.Concat(d.index.entries, sharedWords, modelWords)
	}
	return slices.Concat(d.index.entries, sharedWords, propertyWords)
}

// lookUp finds what a word means: the declaration that it is part of, else the
// first that fits its place, else any with its name.
func (d *Document) lookUp(w word) *entry {
	if w.text == "" {
		return nil
	}
	var fitting, other *entry
	for _, e := range d.entries() {
		switch {
		case e.name != w.text || isQuoted(e.kind) != w.quoted:
		case e.span.File == d.file && e.span.Start.Line == w.span.Start.Line &&
			e.span.Start.Column <= w.span.Start.Column && w.span.Start.Column < e.span.End.Column:
			return e
		case fitting == nil && slices.Contains(w.kinds, e.kind):
			fitting = e
		case other == nil:
			other = e
		}
	}
	if fitting == nil {
		return other
	}
	return fitting
}
