package ide

import (
	"path"
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/prism/editor"
	"surety/backend/project"
	"surety/backend/risk"
	"surety/backend/risk/yap"
)

// openRiskDocument is openDocument for a project with a risk model.
func openRiskDocument(files project.Files, file string) document {
	sources := riskSources(files)
	if file == sources.Risk || file == sources.Template || strings.EqualFold(path.Ext(file), yap.Extension) {
		return sources.Open(file)
	}
	p, err := project.FromFiles(files)
	if err != nil || file != p.Properties {
		return nil
	}
	expansion, err := risk.Expand(p)
	if err != nil {
		return nil
	}
	generated := func(name string) editor.Source { return editor.Source{File: name, Text: expansion.Project.Files[name]} }
	return ownProperties{editor.OpenProperties(generated(risk.PropertiesFile), generated(risk.WorldFile)), expansion, file}
}

// ownProperties is the user's properties, with the standard ones below them out of sight.
type ownProperties struct {
	document
	expansion *risk.Expansion
	file      string
}

func (o ownProperties) Diagnostics() diag.List {
	return diag.From(o.expansion.Explain(o.document.Diagnostics()))
}

func (o ownProperties) Outline() []editor.Symbol {
	symbols := o.document.Outline()
	for i := range symbols {
		symbols[i].Span = o.expansion.Source(symbols[i].Span)
	}
	return slices.DeleteFunc(symbols, func(symbol editor.Symbol) bool { return symbol.Span.File != o.file })
}

func (o ownProperties) Definition(at diag.Pos) *diag.Span {
	if span := o.document.Definition(at); span != nil {
		if source := o.expansion.Source(*span); source != *span {
			return &source
		}
	}
	return nil
}
