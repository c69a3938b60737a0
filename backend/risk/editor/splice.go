package editor

import (
	"maps"
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/risk/yap"
)

// draft is a risk model being edited. Each edit reads the text anew, so that
// the places in the model are always those of the text.
type draft struct {
	Sources
	model *yap.Model
	// quantities are those that the edit has changed.
	quantities []quantity
}

func newDraft(s Sources) (*draft, error) {
	s.Files = maps.Clone(s.Files)
	d := &draft{Sources: s}
	var problems diag.List
	d.model, problems = s.load()
	for _, file := range d.model.Files {
		if _, syntax := yap.Parse(file.Name, file.Text); syntax.HasErrors() {
			return nil, syntax
		}
	}
	if d.model.Files == nil {
		return nil, problems
	}
	return d, nil
}

func (d *draft) write(file, text string) {
	d.Files[file] = text
	d.model, _ = d.load()
}

// replace puts text in a place, and behind it the comments that stood there.
// A line that is left blank goes.
func (d *draft) replace(at yap.Place, replacement string) {
	text := d.Files[at.Span.File]
	before, after := text[:at.Start], text[at.End:]
	for _, comment := range yap.Comments(text[at.Start:at.End]) {
		replacement = strings.TrimLeft(replacement+" "+comment, " ")
		if strings.Contains(comment, "//") || strings.Contains(comment, "#") {
			replacement += "\n" + indentAt(text, at.Start)
		}
	}
	if replacement == "" {
		rest, following, _ := strings.Cut(after, "\n")
		trimmed := strings.TrimRight(before, " \t")
		startsLine := trimmed == "" || strings.HasSuffix(trimmed, "\n")
		switch {
		case !startsLine:
			before = trimmed
		case strings.TrimSpace(rest) == "":
			before, after = trimmed, following
		default:
			after = strings.TrimLeft(after, " \t")
		}
	}
	d.write(at.Span.File, before+replacement+after)
}

func indentAt(text string, offset int) string {
	line := text[strings.LastIndexByte(text[:offset], '\n')+1:]
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

// element finds a factor or mode in the text as it is now.
type element func() *yap.Element

func (d *draft) factor(name string) element {
	return func() *yap.Element { return d.model.Factors.Get(name) }
}

func (d *draft) mode(name string) element {
	return func() *yap.Element { return d.model.Modes.Get(name) }
}

// add appends an attribute to an element's first entry, on a line of its own
// unless other code follows on the line.
func (d *draft) add(e element, attribute string) {
	entry := e().Entries[0]
	file := entry.Span.File
	text, semicolon := d.Files[file], entry.End-1
	rest, _, _ := strings.Cut(text[entry.End:], "\n")
	trimmed := strings.TrimSpace(rest)
	if trimmed != "" && !strings.HasPrefix(trimmed, "//") && !strings.HasPrefix(trimmed, "#") {
		d.write(file, text[:semicolon]+" "+attribute+text[semicolon:])
		return
	}
	indent := indentAt(text, entry.Start) + "  "
	if entry.Span.End.Line > entry.Span.Start.Line {
		indent = indentAt(text, semicolon)
	}
	d.write(file, text[:semicolon]+rest+"\n"+indent+attribute+";"+text[entry.End+len(rest):])
}

// remove takes an attribute out. A semicolon behind it moves up to the one before.
func (d *draft) remove(e element, attribute *yap.Attribute) {
	at := attribute.Place
	for _, entry := range e().Entries {
		if last := len(entry.Attributes) - 1; last >= 0 && entry.Attributes[last] == attribute {
			previous := entry.Name.End
			if last > 0 {
				previous = entry.Attributes[last-1].End
			}
			text := d.Files[at.Span.File]
			d.Files[at.Span.File] = text[:previous] + ";" + text[previous:entry.End-1] + text[entry.End:]
			at.Start, at.End = at.Start+1, at.End+1
		}
	}
	d.replace(at, "")
}

// set makes the attributes with a key exactly those given as texts.
func (d *draft) set(e element, key string, attributes ...string) {
	existing := func() []*yap.Attribute {
		return slices.DeleteFunc(slices.Clone(e().Attributes), func(a *yap.Attribute) bool { return a.Key != key })
	}
	count := len(existing())
	for i := count - 1; i >= len(attributes); i-- {
		d.remove(e, existing()[i])
	}
	for i, attribute := range attributes {
		if i < count {
			d.replace(existing()[i].Place, attribute)
		} else {
			d.add(e, attribute)
		}
	}
}

// setValue changes a directive or parameter, unless it has that value already.
// The prefix stands before the value in the text.
func (d *draft) setValue(e element, key, prefix, value, written string) {
	switch existing := e().Find(key); {
	case e().Value(key).Text == value:
	case value == "":
		d.set(e, key)
	case existing != nil:
		d.replace(existing.Value.Place, written)
	default:
		d.add(e, prefix+written)
	}
}

func (d *draft) setString(e element, key, value string) {
	d.setValue(e, key, key+" ", value, `"`+value+`"`)
}

func (d *draft) setParameter(e element, key, value string) {
	written := `"` + value + `"`
	if _, isNumber := yap.Number(value); isNumber {
		written = value
	}
	d.setValue(e, key, key+"=", value, written)
}

// setModes changes a list of modes. Those that stay keep their class.
func (d *draft) setModes(e element, key string, modes []string) {
	var arguments []string
	listed := map[string]bool{}
	for _, attribute := range e().Attributes {
		for _, argument := range attribute.Arguments {
			switch name := argument.Name.Text; {
			case attribute.Key != key:
			case name == "":
				arguments = append(arguments, argument.Class.Text)
			case slices.Contains(modes, name) && !listed[name]:
				arguments, listed[name] = append(arguments, argument.Class.Text+"."+name), true
			}
		}
	}
	for _, name := range modes {
		if !listed[name] {
			arguments = append(arguments, "."+name)
		}
	}
	d.setList(e, key, arguments)
}

func (d *draft) setList(e element, key string, arguments []string) {
	if len(arguments) == 0 {
		d.set(e, key)
		return
	}
	d.set(e, key, key+" ("+strings.Join(arguments, ", ")+")")
}

// declare appends an entry to the file's last block of a kind, or to a new block.
func (d *draft) declare(file string, kind yap.BlockKind, entry string) {
	text := d.Files[file]
	parsed, _ := yap.Parse(file, text)
	for _, block := range slices.Backward(parsed.Blocks) {
		if block.Kind == kind {
			before := strings.TrimRight(text[:block.End-1], " \t\n") + "\n"
			if len(block.Entries) > 0 {
				before += "\n"
			}
			d.write(file, before+"  "+entry+"\n"+text[block.End-1:])
			return
		}
	}
	d.appendBlock(file, string(kind)+" {\n  "+entry+"\n}")
}

func (d *draft) appendBlock(file, block string) {
	d.write(file, strings.TrimRight(d.Files[file], "\n")+"\n\n"+block+"\n")
}

// removeColumn takes a column out of the weight tables of a name, and a table that has no other with it.
func (d *draft) removeColumn(table, column string) {
	for _, file := range d.model.Files {
		// From the end, so that the places still to come stay right.
		for _, block := range slices.Backward(file.Blocks) {
			if block.Kind != yap.WeightsBlock || block.Name.Text != table || len(block.Entries) == 0 {
				continue
			}
			header := texts(block.Entries[0].Values)
			at := slices.Index(header, column)
			if at == 0 && len(header) == 1 {
				d.replace(block.Place, "")
				continue
			}
			for _, entry := range slices.Backward(block.Entries) {
				if at >= 0 && at < len(entry.Values) {
					d.replace(entry.Values[at].Place, "")
				}
			}
		}
	}
}
