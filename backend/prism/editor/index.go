package editor

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/prism"
	"surety/backend/words"
)

const (
	kindConstant = "constant"
	kindFormula  = "formula"
	kindLabel    = "label"
	kindVariable = "variable"
	kindModule   = "module"
	kindCommand  = "command"
	kindAction   = "action"
	kindRewards  = "rewards"
	kindProperty = "property"
	kindFunction = "function"
	kindKeyword  = "keyword"

	// maxDetail is the number of characters of code that a line of a list or a tooltip shows.
	maxDetail = 200
	// maxCommentLines is how much of the comment above a declaration is shown.
	maxCommentLines = 8
)

func isQuoted(kind string) bool {
	return kind == kindLabel || kind == kindRewards || kind == kindProperty
}

// entry is a name with what there is to say about it.
type entry struct {
	name, kind string
	// title is the declaration, and notes are sentences about it.
	title string
	notes []string
	// span is the name in its declaration. It is empty for a built-in name.
	span diag.Span
	// values names the values of a variable.
	values map[int]string
}

func (e *entry) valueNames() []string { return slices.Collect(maps.Values(e.values)) }

func (e *entry) explain() string {
	var values []string
	for _, value := range slices.Sorted(maps.Keys(e.values)) {
		values = append(values, fmt.Sprint(value, " ", e.values[value]))
	}
	notes := slices.Clone(e.notes)
	if values != nil {
		notes = append(notes, "Values: "+strings.Join(values, ", ")+".")
	}
	return strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), "\n")
}

// index gathers the names of a model and its properties.
type index struct {
	entries []*entry
	// lines are those of the file that is being added.
	lines []string
	draft *prism.Draft
}

func shorten(code string) string {
	if end := offsetOf(code, maxDetail); end < len(code) {
		return code[:end] + "…"
	}
	return code
}

// comment returns the comment after a declaration or else the one above it,
// unless the declaration shares its line with another.
func (x *index) comment(decl diag.Span) string {
	line := decl.Start.Line - 1
	if line < 0 || line >= len(x.lines) || strings.TrimSpace(x.lines[line][:offsetOf(x.lines[line], min(decl.Start.Column, maxDetail))]) != "" {
		return ""
	}
	if code, after, found := strings.Cut(x.lines[line], "//"); found && strings.Count(code, ";") <= 1 {
		return strings.TrimSpace(after)
	}
	var above []string
	for line--; line >= 0 && len(above) < maxCommentLines; line-- {
		text, isComment := strings.CutPrefix(strings.TrimSpace(x.lines[line]), "//")
		if !isComment {
			break
		}
		above = append(above, strings.TrimSpace(strings.TrimLeft(text, "/")))
	}
	slices.Reverse(above)
	return strings.TrimSpace(strings.Join(above, " "))
}

// add indexes a declaration and returns its entry in the outline.
func (x *index) add(kind string, decl prism.Decl, title, detail string, notes ...string) Symbol {
	if decl.Name != "" {
		e := &entry{name: decl.Name, kind: kind, title: shorten(title), span: decl.NameSpan, notes: append(notes, x.comment(decl.Span))}
		if kind == kindVariable {
			e.values = x.draft.ValueNames(decl.Name)
		}
		x.entries = append(x.entries, e)
	}
	return Symbol{Name: decl.Name, Kind: kind, Detail: shorten(detail), Span: decl.Span}
}

func inTextOrder(symbols []Symbol) []Symbol {
	slices.SortStableFunc(symbols, func(a, b Symbol) int {
		return cmp.Or(a.Span.Start.Line-b.Span.Start.Line, a.Span.Start.Column-b.Span.Start.Column)
	})
	return symbols
}

func (x *index) addDefinitions(d *prism.Definitions) (outline []Symbol) {
	for _, c := range d.Constants {
		title := fmt.Sprintf("const %s %s", c.Type, c.Name)
		detail, note := c.Type.String()+", undefined", "Undefined: the project or the command line gives its value."
		if c.Value != nil {
			detail, note = prism.Format(c.Value), ""
			title += " = " + detail
			if value, known := x.draft.Constant(c.Name); known && value.String() != detail {
				note = "Its value is " + value.String() + "."
			}
		}
		outline = append(outline, x.add(kindConstant, c.Decl, title, detail, note))
	}
	for _, f := range d.Formulas {
		code := prism.Format(f.Value)
		outline = append(outline, x.add(kindFormula, f.Decl, "formula "+f.Name+" = "+code, code))
	}
	for _, l := range d.Labels {
		code := prism.Format(l.Value)
		outline = append(outline, x.add(kindLabel, l.Decl, `label "`+l.Name+`" = `+code, code))
	}
	return outline
}

func (x *index) addProperties(f *prism.PropertyFile, lines []string) []Symbol {
	x.lines = lines
	outline := x.addDefinitions(&f.Definitions)
	for _, p := range f.Properties {
		s := x.add(kindProperty, p.Decl, `"`+p.Name+`": `+p.Text, p.Text)
		if s.Name == "" {
			s.Name, s.Detail = s.Detail, shorten(p.Comment)
		}
		outline = append(outline, s)
	}
	return inTextOrder(outline)
}

func (x *index) addModel(f *prism.ModelFile, lines []string) []Symbol {
	x.lines, x.draft = lines, prism.NewDraft(f)
	outline := x.addDefinitions(&f.Definitions)
	for _, v := range f.Globals {
		outline = append(outline, x.addVariable(v, "A global variable."))
	}
	for _, m := range f.Modules {
		outline = append(outline, x.addModule(m))
	}
	x.addCopies(f)
	x.addActions(f)
	for i, r := range f.Rewards {
		s := x.add(kindRewards, r.Decl, `rewards "`+r.Name+`"`, words.Count(len(r.Items), "item"))
		s.Name = cmp.Or(s.Name, fmt.Sprint("rewards ", i+1))
		outline = append(outline, s)
	}
	return inTextOrder(outline)
}

func (x *index) addVariable(v *prism.VarDecl, note string) Symbol {
	detail := v.Type.String()
	if v.Min != nil {
		detail = "[" + prism.Format(v.Min) + ".." + prism.Format(v.Max) + "]"
	}
	if v.Init != nil {
		detail += " init " + prism.Format(v.Init)
	}
	return x.add(kindVariable, v.Decl, v.Name+" : "+detail, detail, note)
}

func (x *index) addModule(m *prism.ModuleDecl) Symbol {
	if m.Base != nil {
		return x.add(kindModule, m.Decl, "module "+m.Name+" = "+m.Base.Name, "copy of "+m.Base.Name)
	}
	detail := words.Count(len(m.Variables), "variable") + ", " + words.Count(len(m.Commands), "command")
	s := x.add(kindModule, m.Decl, "module "+m.Name, detail, detail+".")
	for _, v := range m.Variables {
		s.Children = append(s.Children, x.addVariable(v, "A variable of the module "+m.Name+"."))
	}
	for _, c := range m.Commands {
		name := "[]"
		if c.Action != nil {
			name = "[" + c.Action.Name + "]"
		}
		s.Children = append(s.Children, Symbol{Name: name, Kind: kindCommand, Detail: shorten(prism.Format(c.Guard)), Span: c.Span})
	}
	inTextOrder(s.Children)
	return s
}

// addCopies indexes the variables that renamings declare.
func (x *index) addCopies(f *prism.ModelFile) {
	variables := map[string]map[string]*prism.VarDecl{}
	for _, m := range f.Modules {
		own := map[string]*prism.VarDecl{}
		for _, v := range m.Variables {
			own[v.Name] = v
		}
		variables[m.Name] = own
	}
	for _, m := range f.Modules {
		for _, pair := range m.Renamings {
			if original := variables[m.Base.Name][pair.From.Name]; original != nil {
				v := *original
				v.Decl = prism.Decl{Name: pair.To.Name, NameSpan: pair.To.Span}
				variables[m.Name][v.Name] = &v
				x.addVariable(&v, "A variable of the module "+m.Name+", copied from "+original.Name+".")
			}
		}
	}
}

// firstMentions finds where each name is first an action or, failing that, the new name in a renaming.
func firstMentions(f *prism.ModelFile) map[string]diag.Span {
	spans := map[string]diag.Span{}
	for _, m := range f.Modules {
		for _, c := range m.Commands {
			if c.Action != nil {
				spans[c.Action.Name] = cmp.Or(spans[c.Action.Name], c.Action.Span)
			}
		}
	}
	for _, m := range f.Modules {
		for _, pair := range m.Renamings {
			spans[pair.To.Name] = cmp.Or(spans[pair.To.Name], pair.To.Span)
		}
	}
	return spans
}

func (x *index) addActions(f *prism.ModelFile) {
	spans, users := firstMentions(f), x.draft.ActionModules()
	for _, action := range slices.Sorted(maps.Keys(users)) {
		note := "An action of " + shorten(strings.Join(users[action], ", ")) + "."
		x.add(kindAction, prism.Decl{Name: action, NameSpan: spans[action]}, "["+action+"]", "", note)
	}
}
