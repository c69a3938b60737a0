package sfsm

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/textfile"
)

// These match keys, as a machine may well have an input named "guard".
var (
	referenceKey = regexp.MustCompile(`"format"\s*:\s*"surety-reference|"guard"\s*:`)
	mealyKey     = regexp.MustCompile(`"source"\s*:`)
)

// IsReference tells a reference from a Mealy machine, which may be JSON too.
func IsReference(name, text string) bool {
	if !strings.HasPrefix(strings.TrimSpace(text), "{") {
		return false
	}
	return referenceKey.MatchString(text) || strings.HasSuffix(strings.ToLower(name), ".json") && !mealyKey.MatchString(text)
}

// Parse reads and compiles the text of a reference.json.
func Parse(ctx context.Context, name, text string) (*Machine, error) {
	var reference artefact.Reference
	if err := textfile.DecodeJSON(name, text, &reference); err != nil {
		return nil, err
	}
	where := locate(name, text)
	warnings, err := where.checkKeys()
	if err != nil {
		return nil, err
	}
	m, err := compile(ctx, &reference, where)
	if err != nil {
		return nil, err
	}
	m.Warnings = append(warnings, m.Warnings...)
	return m, nil
}

// locator knows the line of each value of a JSON text.
type locator struct {
	file  string
	lines map[string]int
	// keys are those of the top object and of the objects in its lists.
	keys []key
}

type key struct {
	list, name string
	line       int
}

// of returns the line of the value at the path, or of what holds it.
func (l locator) of(path ...any) diag.Span {
	for ; len(path) > 0; path = path[:len(path)-1] {
		if line, known := l.lines[fmt.Sprintln(path...)]; known {
			return diag.At(l.file, line)
		}
	}
	return diag.At(l.file, min(1, len(l.lines)))
}

// locate takes a text that is valid JSON.
func locate(file, text string) locator {
	l := locator{file: file, lines: map[string]int{}}
	decoder := json.NewDecoder(strings.NewReader(text))
	line, counted := 1, 0
	next := func() json.Token {
		token, _ := decoder.Token() // A valid text has no errors.
		line += strings.Count(text[counted:decoder.InputOffset()], "\n")
		counted = int(decoder.InputOffset())
		return token
	}
	const deepestNoted = 3
	var walk func(path []any)
	walk = func(path []any) {
		opening := next()
		if len(path) <= deepestNoted {
			l.lines[fmt.Sprintln(path...)] = line
		}
		if opening != json.Delim('{') && opening != json.Delim('[') {
			return
		}
		for i := 0; decoder.More(); i++ {
			var step any = i
			if opening == json.Delim('{') {
				step = next()
				l.noteKey(path, fmt.Sprint(step), line)
			}
			walk(append(path, step))
		}
		next()
	}
	walk(nil)
	return l
}

func (l *locator) noteKey(path []any, name string, line int) {
	found := key{name: name, line: line}
	if len(path) == 2 {
		found.list = fmt.Sprint(path[0])
	} else if len(path) != 0 {
		return
	}
	l.keys = append(l.keys, found)
}

var knownKeys = map[string][]string{
	"":            keysOf[artefact.Reference](),
	"inputs":      keysOf[artefact.Variable](),
	"outputs":     keysOf[artefact.Variable](),
	"factors":     keysOf[artefact.Variable](),
	"states":      keysOf[artefact.RiskState](),
	"transitions": keysOf[artefact.Transition](),
}

func keysOf[T any]() []string {
	var keys []string
	for field := range reflect.TypeFor[T]().Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		keys = append(keys, name)
	}
	return keys
}

// checkKeys refuses misspelt keys, which would silently change the
// machine. Other unknown keys, such as comments, only get a warning.
func (l locator) checkKeys() (warnings diag.List, err error) {
	var problems diag.List
	warned := map[string]bool{}
	for _, k := range l.keys {
		known, checked := knownKeys[k.list]
		at := diag.At(l.file, k.line)
		switch {
		case !checked || slices.Contains(known, k.name):
		case diag.Closest(k.name, known) != "" && k.name != "name":
			problems.Add(diag.Errorf(at, "unknown key %q", k.name).Suggesting(k.name, known))
		case !warned[k.name]:
			warned[k.name] = true
			warnings.Add(diag.Warningf(at, "the key %q is ignored", k.name).WithHint("the keys here are %s", strings.Join(known, ", ")))
		}
	}
	return warnings, problems.Err()
}
