package tomledit

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// document is a valid TOML text that ends in a newline, and where its parts stand.
type document struct {
	text  string
	lines []line
}

// line is a table's header or a pair of key and value, by byte offsets.
type line struct {
	header bool
	// table is the header that the line stands under, or is.
	table, path       []string
	start, value, end int
	// items are those of a list of strings.
	items []item
}

type item struct {
	start, end int
	spelling   string
}

func scan(text string) document {
	d := document{text: text}
	var parser unstable.Parser
	parser.Reset([]byte(text))
	var table []string
	counts := map[string]int{}
	for parser.NextExpression() {
		node := parser.Expression()
		var key []string
		var keyEnd int
		for parts := node.Key(); parts.Next(); {
			key, keyEnd = append(key, string(parts.Node().Data)), end(parts.Node().Raw)
		}
		if node.Kind == unstable.KeyValue {
			d.lines = append(d.lines, line{
				table: table, path: slices.Concat(table, key), items: stringItems(node.Value()),
				start: int(node.Raw.Offset), value: len(text) - len(strings.TrimLeft(text[keyEnd:], " \t=")), end: end(node.Raw),
			})
			continue
		}
		if table = key; node.Kind == unstable.ArrayTable {
			table = append(key, strconv.Itoa(counts[renderKey(key)]))
			counts[renderKey(key)]++
		}
		d.lines = append(d.lines, line{header: true, table: table, path: table, start: keyEnd, end: keyEnd})
	}
	return d
}

func stringItems(value *unstable.Node) []item {
	if value.Kind != unstable.Array {
		return nil
	}
	items := []item{}
	for children := value.Children(); children.Next(); {
		child := children.Node()
		if child.Kind != unstable.String {
			return nil
		}
		items = append(items, item{int(child.Raw.Offset), end(child.Raw), render(string(child.Data))})
	}
	return items
}

func end(r unstable.Range) int { return int(r.Offset + r.Length) }

func (d document) lineStart(offset int) int { return strings.LastIndexByte(d.text[:offset], '\n') + 1 }

// lineEnd is the offset after the line's newline.
func (d document) lineEnd(offset int) int {
	return offset + strings.IndexByte(d.text[offset:], '\n') + 1
}
