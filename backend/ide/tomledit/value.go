package tomledit

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// at returns the value at path, or nil.
func at(data any, path []string) any {
	for _, key := range path {
		switch held := data.(type) {
		case map[string]any:
			data = held[key]
		case []any:
			index, err := strconv.Atoi(key)
			if err != nil || index < 0 || index >= len(held) {
				return nil
			}
			data = held[index]
		default:
			return nil
		}
	}
	return data
}

// with returns data with value at path, and leaves data as it is.
func with(data any, path []string, value any) (any, error) {
	if len(path) == 0 {
		return value, nil
	}
	key := path[0]
	child, err := with(at(data, path[:1]), path[1:], value)
	if err != nil {
		return nil, err
	}
	if data == nil && child == nil {
		return nil, nil
	}
	if data == nil {
		if data = map[string]any{}; key == "0" {
			data = []any{}
		}
	}
	switch held := data.(type) {
	case map[string]any:
		changed := maps.Clone(held)
		if changed[key] = child; child == nil {
			delete(changed, key)
		}
		return changed, nil
	case []any:
		index, err := strconv.Atoi(key)
		if err != nil || index < 0 || index > len(held) {
			return nil, fmt.Errorf("the list has no item %s", key)
		}
		after := held[min(index+1, len(held)):]
		if child == nil {
			return slices.Concat(held[:index], after), nil
		}
		return slices.Concat(held[:index], []any{child}, after), nil
	}
	return nil, errLayout
}

// fingerprint is the same for documents that mean the same. An empty table or
// list at the top means as much as none.
func fingerprint(document any) string {
	table := maps.Clone(document.(map[string]any))
	maps.DeleteFunc(table, func(_ string, value any) bool { return render(value) == "[]" || render(value) == "{}" })
	return render(table)
}

func render(value any) string {
	switch value := value.(type) {
	case string:
		return quote(value)
	case float64:
		if value == math.Trunc(value) && math.Abs(value) < 1<<53 {
			return strconv.FormatInt(int64(value), 10)
		}
	case []any:
		items := make([]string, len(value))
		for i, item := range value {
			items[i] = render(item)
		}
		return "[" + strings.Join(items, ", ") + "]"
	case map[string]any:
		if len(value) == 0 {
			return "{}"
		}
		return "{ " + strings.Join(renderPairs(value), ", ") + " }"
	}
	return fmt.Sprint(value)
}

// leadingKeys come first, in this order, as a person would write them.
var leadingKeys = []string{"id", "name", "text", "when", "from", "to"}

func renderPairs(table map[string]any) []string {
	rank := func(key string) uint { return uint(slices.Index(leadingKeys, key)) }
	keys := slices.SortedFunc(maps.Keys(table), func(a, b string) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a, b))
	})
	for i, key := range keys {
		keys[i] = renderKey([]string{key}) + " = " + render(table[key])
	}
	return keys
}

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

func renderKey(path []string) string {
	parts := slices.Clone(path)
	for i, part := range parts {
		if !bareKey.MatchString(part) {
			parts[i] = quote(part)
		}
	}
	return strings.Join(parts, ".")
}

// quote prefers single quotes where they save escapes, as in most properties.
func quote(text string) string {
	if strings.ContainsAny(text, `"\`) && !strings.ContainsFunc(text, func(r rune) bool { return r == '\'' || unicode.IsControl(r) }) {
		return "'" + text + "'"
	}
	var b strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			b.WriteString(`\` + string(r))
		case r == '\n':
			b.WriteString(`\n`)
		case unicode.IsControl(r):
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}
