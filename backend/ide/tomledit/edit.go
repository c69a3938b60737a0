// Package tomledit changes one value of a TOML text and leaves the rest,
// comments and layout included, as its author wrote it.
package tomledit

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
)

var errLayout = errors.New("the way this part of the file is laid out cannot be changed by a form; edit its text instead")

// Set gives the key at path a value, or removes it if value is nil. An item of
// a list is named by its index; the index after the last adds one. Values are
// as encoding/json decodes them.
func Set(text string, path []string, value any) (string, error) {
	before := map[string]any{}
	if err := toml.Unmarshal([]byte(text), &before); err != nil {
		return "", fmt.Errorf("mend the file's syntax first: %w", err)
	}
	if len(path) == 0 || !utf8.ValidString(strings.Join(path, ".")) {
		return "", errors.New("no key is named")
	}
	want, err := with(before, path, value)
	if err != nil {
		return "", err
	}
	if fingerprint(want) == fingerprint(before) {
		return text, nil
	}
	if text != "" && !strings.HasSuffix(text, "\n") {
		text += "\n"
	}
	edited := scan(text).apply(path, value, want)
	// Whatever the layout, the edit is kept only if it means just what was asked.
	after := map[string]any{}
	if toml.Unmarshal([]byte(edited), &after) != nil || fingerprint(after) != fingerprint(want) {
		return "", errLayout
	}
	return edited, nil
}

func (d document) apply(path []string, value, want any) string {
	for _, line := range d.lines {
		if !line.header && hasPrefix(path, line.path) {
			return d.change(line, path, want)
		}
	}
	if value != nil {
		return d.insert(path, value)
	}
	text := d.text
	for _, line := range slices.Backward(d.lines) {
		if hasPrefix(line.path, path) {
			text = text[:d.lineStart(line.start)] + text[d.lineEnd(line.end):]
			if line.header {
				text = dropBlankLineBefore(text, d.lineStart(line.start))
			}
		}
	}
	return text
}

func dropBlankLineBefore(text string, offset int) string {
	if strings.HasSuffix(text[:offset], "\n\n") && (offset == len(text) || text[offset] == '\n') {
		return text[:offset-1] + text[offset:]
	}
	return text
}

// change rewrites the pair that holds the key at path.
func (d document) change(pair line, path []string, want any) string {
	value := at(want, pair.path)
	if value == nil && len(path) == len(pair.path) {
		return d.text[:d.lineStart(pair.start)] + d.text[d.lineEnd(pair.end):]
	}
	written := render(value)
	if items, isList := value.([]any); isList && pair.items != nil && strings.Contains(d.text[pair.value:pair.end], "\n") {
		written = d.changeItems(pair, items)
	}
	return d.text[:pair.value] + written + d.text[pair.end:]
}

// changeItems keeps a list of several lines, and the comments among its items.
func (d document) changeItems(pair line, items []any) string {
	var b strings.Builder
	from, needsComma := pair.value, -1
	for _, old := range pair.items {
		b.WriteString(d.text[from:old.start])
		from = old.end
		rest := strings.TrimLeft(d.text[from:], " \t")
		hasComma := strings.HasPrefix(rest, ",")
		if len(items) > 0 && render(items[0]) == old.spelling {
			b.WriteString(d.text[old.start:old.end])
			if items = items[1:]; !hasComma {
				needsComma = b.Len()
			}
		} else if hasComma {
			from = len(d.text) - len(strings.TrimLeft(rest[1:], " \t"))
		}
	}
	b.WriteString(d.text[from : pair.end-1])
	kept := b.String()
	if len(items) > 0 {
		if needsComma >= 0 {
			kept = kept[:needsComma] + "," + kept[needsComma:]
		}
		kept = strings.TrimRight(kept, " \t\n") + "\n"
		for _, item := range items {
			kept += "  " + render(item) + ",\n"
		}
	}
	lines := slices.DeleteFunc(strings.SplitAfter(kept, "\n"), func(line string) bool {
		return len(line) > 1 && strings.TrimSpace(line) == ""
	})
	return strings.Join(lines, "") + "]"
}

// insert adds a key that the text does not have yet.
func (d document) insert(path []string, value any) string {
	parent := path[:len(path)-1]
	if table, isTable := value.(map[string]any); isTable && len(path) == 2 && isIndex(path[1]) {
		end := len(d.text)
		for _, line := range d.lines {
			if hasPrefix(line.path, parent) {
				end = d.lineEnd(line.end)
			}
		}
		return d.text[:end] + "\n[[" + renderKey(parent) + "]]\n" + strings.Join(renderPairs(table), "\n") + "\n" + d.text[end:]
	}
	for _, line := range slices.Backward(d.lines) {
		if hasPrefix(line.path, parent) && hasPrefix(parent, line.table) {
			end := d.lineEnd(line.end)
			return d.text[:end] + renderKey(path[len(line.table):]) + " = " + render(value) + "\n" + d.text[end:]
		}
	}
	pair := renderKey(path[len(parent):]) + " = " + render(value) + "\n"
	if len(parent) == 0 {
		return pair + d.text
	}
	return d.text + "\n[" + renderKey(parent) + "]\n" + pair
}

func hasPrefix(path, prefix []string) bool {
	return len(prefix) <= len(path) && slices.Equal(path[:len(prefix)], prefix)
}

func isIndex(key string) bool {
	index, err := strconv.Atoi(key)
	return err == nil && index >= 0
}
