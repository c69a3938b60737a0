package project

import (
	"slices"
	"sort"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"

	"surety/backend/diag"
)

// Span finds a key or list item by dotted path. For one that is absent, it
// finds the nearest table around it, or else the project file as a whole.
func (p *Project) Span(path string) diag.Span {
	for {
		if span, ok := p.Spans[path]; ok {
			return span
		}
		dot := strings.LastIndexByte(path, '.')
		if dot < 0 {
			return diag.At(FileName, 0)
		}
		path = path[:dot]
	}
}

// TextSpan is like Span for a string with the given value, but starts where the
// text does, behind the quotes, unless escapes hide it.
func (p *Project) TextSpan(path, value string) diag.Span {
	span, l := p.Span(path), newLocator(p.Files[FileName])
	if span.Start.Column == 0 || span.End.Line > len(l.lineStarts) {
		return span
	}
	from := l.lineStarts[span.Start.Line-1]
	for range span.Start.Column - 1 {
		_, size := utf8.DecodeRuneInString(l.text[from:])
		from += size
	}
	if at := strings.Index(l.text[from:], value); at >= 0 && l.pos(from+at).Line <= span.End.Line {
		span.Start = l.pos(from + at)
	}
	return span
}

// ProblemsByKey sorts the problems that lie in a project file, however wrong it
// is, by the dotted path of the value, or else the table, at which they start.
func ProblemsByKey(text string, problems diag.List) map[string]diag.List {
	byKey := map[string]diag.List{}
	if len(problems) == 0 || len(text) > maxProjectFile {
		return byKey
	}
	before := func(a, b diag.Pos) bool { return a.Line < b.Line || a.Line == b.Line && a.Column < b.Column }
	values := findPlaces(text).values
	for _, problem := range problems {
		key, at := "", problem.Span.Start
		for path, span := range values {
			if problem.Span.File == FileName && !before(at, span.Start) && before(at, span.End) && len(path) > len(key) {
				key = path
			}
		}
		if key != "" {
			byKey[key] = append(byKey[key], problem)
		}
	}
	return byKey
}

// Locate makes the diagnostics in err name the project's files by their paths
// on disk, for a terminal. Any other error is returned as it is.
func (p *Project) Locate(err error) error {
	list := slices.Clone(diag.From(err))
	if list == nil || p.Path == "" {
		return err
	}
	for i, d := range list {
		if _, ours := p.Files[d.Span.File]; ours {
			list[i].Span.File = OnDisk(p.Path, d.Span.File)
		}
	}
	return list
}

// locator turns byte offsets into lines and columns.
type locator struct {
	text       string
	lineStarts []int
	// The last answer, so that a long line is not counted again for each item.
	lastOffset int
	last       diag.Pos
}

func newLocator(text string) *locator {
	l := &locator{text: text, lineStarts: []int{0}}
	for i := range len(text) {
		if text[i] == '\n' {
			l.lineStarts = append(l.lineStarts, i+1)
		}
	}
	return l
}

func (l *locator) pos(offset int) diag.Pos {
	offset = min(offset, len(l.text))
	line := sort.SearchInts(l.lineStarts, offset+1)
	from, column := l.lineStarts[line-1], 1
	if l.last.Line == line && l.lastOffset <= offset {
		from, column = l.lastOffset, l.last.Column
	}
	l.lastOffset, l.last = offset, diag.Pos{Line: line, Column: column + utf8.RuneCountInString(l.text[from:offset])}
	return l.last
}

func (l *locator) span(r unstable.Range) diag.Span {
	return diag.Span{File: FileName, Start: l.pos(int(r.Offset)), End: l.pos(int(r.Offset + r.Length))}
}

// maxNotedPath is the length of a dotted path below which places are not noted:
// a message then names the table around. It keeps deep nesting from filling memory.
const maxNotedPath = 1000

// places holds where each key and each value of a valid TOML text stands. The
// place of a table or a list is that of its key.
type places struct {
	*locator
	keys, values map[string]diag.Span
}

func findPlaces(text string) places {
	p := places{newLocator(text), map[string]diag.Span{}, map[string]diag.Span{}}
	var parser unstable.Parser
	parser.Reset([]byte(text))
	table, items := "", map[string]int{}
	for parser.NextExpression() {
		switch node := parser.Expression(); node.Kind {
		case unstable.Table:
			table, _ = p.key("", node)
		case unstable.ArrayTable:
			list, span := p.key("", node)
			table = join(list, strconv.Itoa(items[list]))
			items[list]++
			p.keys[table], p.values[table] = span, span
		case unstable.KeyValue:
			p.pair(table, node)
		}
	}
	return p
}

func (p places) key(path string, node *unstable.Node) (string, diag.Span) {
	var span diag.Span
	for parts := node.Key(); parts.Next() && len(path) <= maxNotedPath; {
		path, span = join(path, string(parts.Node().Data)), p.span(parts.Node().Raw)
		if _, seen := p.keys[path]; !seen {
			p.keys[path], p.values[path] = span, span
		}
	}
	return path, span
}

func (p places) pair(table string, node *unstable.Node) {
	path, _ := p.key(table, node)
	p.value(path, node.Value())
}

func (p places) value(path string, node *unstable.Node) {
	if len(path) > maxNotedPath {
		return
	}
	if _, named := p.keys[path]; node.Raw.Length > 0 && (!named || node.Child() == nil) {
		p.values[path] = p.span(node.Raw)
	}
	children := node.Children()
	for i := 0; children.Next(); i++ {
		if node.Kind == unstable.Array {
			p.value(join(path, strconv.Itoa(i)), children.Node())
		} else if children.Node().Kind == unstable.KeyValue {
			p.pair(path, children.Node())
		}
	}
}

func join(path, key string) string {
	if path == "" {
		return key
	}
	return path + "." + key
}
