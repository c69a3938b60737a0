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
	return parsed(ctx, name, text, reference)
}

// ParseFirstEdition reads a reference as release 0.1.0 did. That knew only format 1,
// and ignored the keys that have been added since, whatever their values.
func ParseFirstEdition(ctx context.Context, name, text string) (*Machine, error) {
	type ignored = json.RawMessage
	var file struct {
		artefact.Reference
		Memory    ignored `json:"memory"`
		Start     ignored `json:"start"`
		Fault     ignored `json:"fault"`
		Cycle     ignored `json:"cycle"`
		Uncovered ignored `json:"uncovered"`
		ByState   ignored `json:"classes_by_state"`
		States    []struct {
			artefact.RiskState
			Beyond ignored `json:"beyond"`
		} `json:"states"`
		Transitions []struct {
			artefact.Transition
			Text        ignored `json:"text"`
			Updates     ignored `json:"updates"`
			UpdateTexts ignored `json:"update_texts"`
			EndsScan    ignored `json:"ends_scan"`
			Beyond      ignored `json:"beyond"`
			Kind        ignored `json:"kind"`
		} `json:"transitions"`
	}
	if err := textfile.DecodeJSON(name, text, &file); err != nil {
		return nil, err
	}
	reference := file.Reference
	if reference.Format == artefact.ReferenceFormat2 {
		return nil, diag.Errorf(diag.At(name, 0), "edition 1 knows no reference of the format %q", reference.Format)
	}
	for _, state := range file.States {
		reference.States = append(reference.States, state.RiskState)
	}
	if file.Transitions != nil {
		reference.Transitions = []artefact.Transition{}
	}
	for _, transition := range file.Transitions {
		reference.Transitions = append(reference.Transitions, transition.Transition)
	}
	return parsed(ctx, name, text, reference)
}

func parsed(ctx context.Context, name, text string, reference artefact.Reference) (*Machine, error) {
	where, err := locate(ctx, name, text)
	if err != nil {
		return nil, err
	}
	warnings, err := where.checkKeys(reference.Format)
	if err != nil {
		return nil, err
	}
	if reference.Format == artefact.ReferenceFormat {
		dropFormat2(&reference)
	}
	m, err := compile(ctx, &reference, where)
	if err != nil {
		return nil, err
	}
	m.Warnings = append(warnings, m.Warnings...)
	return m, nil
}

// format2Keys mean nothing in format 1, whose readers have always ignored them.
var format2Keys = []string{"fault", "cycle", "memory", "updates", "update_texts", "ends_scan"}

// optionalKeys came after format 1 and change no answer. In that format a key
// that resembles one is no misspelling, as it was none before.
var optionalKeys = []string{"text", "kind", "beyond", "start", "uncovered", "classes_by_state"}

func dropFormat2(r *artefact.Reference) {
	r.Fault, r.Cycle, r.Memory = nil, nil, nil
	for i := range r.Transitions {
		t := &r.Transitions[i]
		t.Updates, t.UpdateTexts, t.EndsScan = nil, nil, false
	}
}

// locator knows the line of each value of a JSON text.
type locator struct {
	file  string
	lines map[path]int
	// keys are those of the top object and of the objects in its lists.
	keys []key
}

// path leads to a value by keys and indices. Deeper values are not noted.
type path [3]any

func pathOf(steps []any) (p path) {
	copy(p[:], steps)
	return p
}

type key struct {
	list, name string
	line       int
}

// of returns the line of the value at the path, or of what holds it.
func (l locator) of(path ...any) diag.Span {
	for ; len(path) > 0; path = path[:len(path)-1] {
		if line, known := l.lines[pathOf(path)]; known {
			return diag.At(l.file, line)
		}
	}
	return diag.At(l.file, min(1, len(l.lines)))
}

// locate takes a text that is valid JSON.
func locate(ctx context.Context, file, text string) (locator, error) {
	l := locator{file: file, lines: map[path]int{}}
	decoder := json.NewDecoder(strings.NewReader(text))
	line, counted := 1, 0
	next := func() json.Token {
		token, _ := decoder.Token() // A valid text has no errors.
		line += strings.Count(text[counted:decoder.InputOffset()], "\n")
		counted = int(decoder.InputOffset())
		return token
	}
	var walk func(steps []any)
	walk = func(steps []any) {
		if len(steps) == len(path{}) {
			// The value starts on the line of its key, unless the text is laid out oddly.
			l.lines[pathOf(steps)] = line
			_ = decoder.Decode(new(json.RawMessage)) // A valid text has no errors.
			return
		}
		opening := next()
		l.lines[pathOf(steps)] = line
		if opening != json.Delim('{') && opening != json.Delim('[') {
			return
		}
		for i := 0; decoder.More() && ctx.Err() == nil; i++ {
			var step any = i
			if opening == json.Delim('{') {
				step = next()
				l.noteKey(steps, fmt.Sprint(step), line)
			}
			walk(append(steps, step))
		}
		next()
	}
	walk(nil)
	return l, ctx.Err()
}

func (l *locator) noteKey(path []any, name string, line int) {
	found := key{name: name, line: line}
	if len(path) == 2 {
		found.list = fmt.Sprint(path[0])
	} else if len(path) == 1 {
		found.list = fmt.Sprint(path[0], " object")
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

	"memory":       keysOf[artefact.Variable](),
	"fault object": keysOf[artefact.Fault](),
	"cycle object": keysOf[artefact.Cycle](),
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
func (l locator) checkKeys(format string) (warnings diag.List, err error) {
	var problems diag.List
	warned, first := map[string]bool{}, format == artefact.ReferenceFormat
	for _, k := range l.keys {
		known, checked := knownKeys[k.list]
		at := diag.At(l.file, k.line)
		switch {
		case !checked || first && slices.Contains(format2Keys, strings.TrimSuffix(k.list, " object")):
		case first && slices.Contains(known, k.name) && slices.Contains(format2Keys, k.name):
			if !warned[k.name] {
				warned[k.name] = true
				warnings.Add(diag.Warningf(at, "the key %q is ignored", k.name).WithHint(`write "format": %q to give it its meaning`, artefact.ReferenceFormat2))
			}
		case slices.Contains(known, k.name):
		case misspelt(k.name, known, first):
			problems.Add(diag.Errorf(at, "unknown key %q", k.name).Suggesting(k.name, known))
		case !warned[k.name]:
			warned[k.name] = true
			warnings.Add(diag.Warningf(at, "the key %q is ignored", k.name).WithHint("the keys here are %s", strings.Join(known, ", ")))
		}
	}
	return warnings, problems.Err()
}

func misspelt(name string, known []string, firstFormat bool) bool {
	if firstFormat {
		known = slices.DeleteFunc(slices.Clone(known), func(k string) bool { return slices.Contains(format2Keys, k) || slices.Contains(optionalKeys, k) })
	}
	return name != "name" && diag.Closest(name, known) != ""
}
