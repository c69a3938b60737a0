package project

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"surety/backend/diag"
)

// reader gathers the problems of one project file.
type reader struct {
	project  *Project
	keys     map[string]diag.Span
	problems diag.List
	// misspelt holds the paths that an unknown key probably meant, so that one
	// slip is not also reported as a missing key.
	misspelt map[string]bool
}

// value is a TOML value with its dotted path. Its data is nil if it is absent.
// Asked for a type that it does not have, it reports that and gives a zero.
type value struct {
	*reader
	path string
	data any
}

func (v value) present() bool { return v.data != nil }

// missing is true of an absent value that has not been reported as misspelt.
func (v value) missing() bool { return !v.present() && !v.misspelt[v.path] }

func (v value) errorf(format string, args ...any) diag.Diagnostic {
	return diag.Errorf(v.project.Span(v.path), format, args...)
}

// name is the path without list positions, as the manual writes it.
func (v value) name() string {
	parts := strings.Split(v.path, ".")
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool {
		_, err := strconv.Atoi(part)
		return err == nil
	}), ".")
}

func (v value) wrongType(want, example string) {
	v.problems.Add(v.errorf("%s must be %s, not %s", v.name(), want, describe(v.data)).WithHint("write for example %s", example))
}

func describe(data any) string {
	switch data := data.(type) {
	case string:
		return fmt.Sprintf("the string %q", data)
	case int64, float64:
		return fmt.Sprintf("the number %v", data)
	case bool:
		return strconv.FormatBool(data)
	case []any:
		return "a list"
	case map[string]any:
		return "a table"
	}
	return "a date or time"
}

func (v value) get(key string) value {
	table, _ := v.data.(map[string]any)
	return value{v.reader, join(v.path, key), table[key]}
}

// entries lists a table's keys in order.
func (v value) entries() []string {
	table, ok := v.data.(map[string]any)
	if !ok && v.present() {
		v.wrongType("a table", "["+v.name()+"] on a line of its own, with its keys below")
	}
	return slices.Sorted(maps.Keys(table))
}

// allow reports every key of a table other than the known ones.
func (v value) allow(known ...string) {
	for _, key := range v.entries() {
		if slices.Contains(known, key) {
			continue
		}
		where := ""
		if v.path != "" {
			where = " in [" + v.name() + "]"
		}
		problem := diag.Errorf(v.keys[join(v.path, key)], "unknown key %q%s", key, where).
			WithHint("the keys here are: %s", strings.Join(known, ", ")).Suggesting(key, known)
		switch {
		case v.path != "" && slices.Contains(topKeys, key):
			problem = problem.WithHint("move %s to the top of the file, above the first [table]", key)
		case v.path != "interface" && slices.Contains(interfaceKeys, key):
			problem = problem.WithHint("move %s below the line [interface]", key)
		case v.path != "supervisor" && slices.Contains(supervisorKeys, key):
			problem = problem.WithHint("move %s below the line [supervisor]", key)
		}
		problem.Span.File = FileName
		v.problems.Add(problem)
		v.misspelt[join(v.path, diag.Closest(key, known))] = true
	}
}

func (v value) items(want, example string) []value {
	list, ok := v.data.([]any)
	if !ok && v.present() {
		v.wrongType(want, example)
	}
	items := make([]value, len(list))
	for i, data := range list {
		items[i] = value{v.reader, join(v.path, strconv.Itoa(i)), data}
	}
	return items
}

func (v value) tables() []value {
	return v.items("a list of tables", "[["+v.name()+"]], with two brackets, above each one")
}

func (v value) text() string {
	text, ok := v.data.(string)
	if !ok && v.present() {
		v.wrongType("a string", `"text", in quotes`)
	}
	return text
}

// required is text that may be neither absent nor blank.
func (v value) required(example string) string {
	text := v.text()
	if _, isText := v.data.(string); v.missing() || isText && strings.TrimSpace(text) == "" {
		key := v.path[strings.LastIndexByte(v.path, '.')+1:]
		v.problems.Add(v.errorf("%s is missing or empty", v.name()).WithHint("write for example %s = %s", key, example))
	}
	return text
}

// names is a list of strings, none of them twice.
func (v value) names() []string {
	names, seen := []string{}, map[string]bool{}
	for _, item := range v.items("a list of strings", `["a", "b"]`) {
		name := item.text()
		if seen[name] && name != "" {
			v.problems.Add(item.errorf("%s lists %q twice", v.name(), name).WithHint("remove one"))
		}
		seen[name] = true
		names = append(names, name)
	}
	return names
}

func (v value) integer(least, most int64) int64 {
	number, ok := v.data.(int64)
	if !ok && v.present() {
		v.wrongType("a whole number", strconv.FormatInt(max(least, 1), 10))
	}
	if ok && (number < least || number > most) {
		v.problems.Add(v.errorf("%s is out of range", v.name()).WithHint("give a number from %d to %d", least, most))
		return 0
	}
	return number
}

// switchedOff is true only of the value false.
func (v value) switchedOff() bool {
	on, ok := v.data.(bool)
	if !ok && v.present() {
		v.wrongType("true or false", "false, without quotes")
	}
	return ok && !on
}

// literal gives a number, a Boolean or an expression in quotes as PRISM text.
func (v value) literal() string {
	switch data := v.data.(type) {
	case int64:
		return strconv.FormatInt(data, 10)
	case bool:
		return strconv.FormatBool(data)
	case float64:
		if !math.IsNaN(data) && !math.IsInf(data, 0) {
			return strconv.FormatFloat(data, 'g', -1, 64)
		}
	case string:
		if strings.TrimSpace(data) != "" {
			return strings.TrimSpace(data)
		}
	}
	v.wrongType("a finite number, true or false", "0.5")
	return ""
}

func (v value) oneOf(what string, known []string) {
	if name, isText := v.data.(string); isText && !slices.Contains(known, name) {
		v.problems.Add(v.errorf("unknown %s %q", what, name).
			WithHint("choose from: %s", strings.Join(known, ", ")).Suggesting(name, known))
	}
}
