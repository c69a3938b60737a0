package editor

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"surety/backend/diag"
	prismeditor "surety/backend/prism/editor"
	"surety/backend/risk/yap"
)

// Document is one version of a file of the risk model, or of the template. It
// answers as the editor of the PRISM language does.
type Document struct {
	file string
	text string
	// check finds the problems of all files; it is the costly part.
	check func() (*yap.Model, diag.List)
	// syntax is nil for the template.
	syntax   *yap.File
	template *prismeditor.Document
	names    []name
}

// Open analyses a file in the light of the others.
func (s Sources) Open(file string) *Document {
	model, _ := s.load()
	d := &Document{file: file, text: s.Files[file], check: s.check, template: prismeditor.OpenModel(prismeditor.Source{File: s.Template, Text: withoutEvolve(s.Files[s.Template])})}
	if file != s.Template {
		d.syntax, _ = yap.Parse(file, d.text)
		if !slices.ContainsFunc(model.Files, func(reached *yap.File) bool { return reached.Name == file }) {
			d.check = Sources{Files: s.Files, Risk: file}.load
			model, _ = d.check()
		}
	}
	d.names = slices.Concat(namesOfModel(model), namesOfFiles(s.Files, file), namesOfTemplate(d.template.Outline()))
	return d
}

var evolveLine = regexp.MustCompile(`(?m)^(\s*)evolve(\s+\w+\s+\w+)\s*\[.*\]`)

// withoutEvolve keeps the names of evolve lines in their columns.
func withoutEvolve(template string) string {
	return evolveLine.ReplaceAllString(template, "${1}const $2")
}

// Diagnostics lists the problems of the file, in its order.
func (d *Document) Diagnostics() diag.List {
	_, problems := d.check()
	return slices.DeleteFunc(problems, func(problem diag.Diagnostic) bool { return problem.Span.File != d.file })
}

// Outline lists the blocks of the file and what they declare.
func (d *Document) Outline() []prismeditor.Symbol {
	if d.syntax == nil {
		return d.template.Outline()
	}
	symbols := []prismeditor.Symbol{}
	for _, block := range d.syntax.Blocks {
		symbol := prismeditor.Symbol{Name: strings.TrimSpace(string(block.Kind) + " " + block.Name.Text), Kind: "block", Span: block.Span}
		for _, entry := range block.Entries {
			kind := string(entry.Kind)
			if entry.Kind == yap.ValueEntry {
				kind = "formula"
			}
			if block.Kind == yap.LoopBlock || block.Kind == yap.FactorBlock {
				detail := (&yap.Element{Attributes: entry.Attributes}).Value("desc").Text
				symbol.Children = append(symbol.Children, prismeditor.Symbol{Name: entry.Name.Text, Kind: kind, Detail: detail, Span: entry.Span})
			}
		}
		symbols = append(symbols, symbol)
	}
	return symbols
}

// Complete lists all that fits a place, whatever has been typed of it.
func (d *Document) Complete(at diag.Pos) []prismeditor.Completion {
	c := d.contextAt(at)
	completions := []prismeditor.Completion{}
	if d.syntax == nil {
		completions = d.template.Complete(at)
	}
	for _, n := range slices.Concat(c.keywords, d.names) {
		isNew := d.syntax != nil || n.span.File != d.file
		if (n.role == keywordRole || slices.Contains(c.roles, n.role)) && isNew {
			completions = append(completions, prismeditor.Completion{Label: n.text, Kind: n.kind(), Detail: cmp.Or(n.about, n.title)})
		}
	}
	return completions
}

// Hover explains the word at a place, or returns nil.
func (d *Document) Hover(at diag.Pos) *prismeditor.Hover {
	c := d.contextAt(at)
	if n := d.lookUp(c); n != nil && (d.syntax != nil || n.span.File != d.file) {
		return &prismeditor.Hover{Span: c.span, Title: n.title, Text: n.about}
	}
	if d.syntax == nil {
		return d.template.Hover(at)
	}
	return nil
}

// Definition returns where the name at a place is declared, in any file, or nil.
func (d *Document) Definition(at diag.Pos) *diag.Span {
	if n := d.lookUp(d.contextAt(at)); n != nil && n.span.File != "" {
		return new(n.span)
	}
	return nil
}

func (d *Document) lookUp(c context) *name {
	for _, n := range slices.Concat(c.keywords, d.names) {
		if n.role == keywordRole && strings.EqualFold(n.text, c.word) || n.text == c.word && slices.Contains(c.roles, n.role) {
			return &n
		}
	}
	return nil
}
