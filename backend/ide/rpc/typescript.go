package rpc

import (
	"fmt"
	"maps"
	"path"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// Description says what reflection cannot.
type Description struct {
	// Spelt gives the TypeScript of types that write their own JSON.
	Spelt map[reflect.Type]string
	// Values lists the constants of a named string type, if it has any.
	Values func(reflect.Type) []string
}

// TypeScript declares the calls of a service type as the interface Calls, and
// each Go package's types in a namespace of its name.
func TypeScript(service reflect.Type, description Description) string {
	w := &typeWriter{Description: description, declared: map[string]map[string]string{}}
	var b strings.Builder
	b.WriteString("// Generated from the Go types by `npm run generate`. Do not edit.\n\nexport interface Calls {\n")
	for _, method := range offered(service) {
		fmt.Fprintf(&b, "  %s: { request: %s; response: %s }\n", method.Name, w.name(method.Type.In(2)), w.name(method.Type.Out(0)))
	}
	b.WriteString("}\n")
	w.name(reflect.TypeFor[Reply]())
	for _, namespace := range slices.Sorted(maps.Keys(w.declared)) {
		fmt.Fprintf(&b, "\nexport declare namespace %s {\n", namespace)
		for _, name := range slices.Sorted(maps.Keys(w.declared[namespace])) {
			fmt.Fprintf(&b, "  type %s = %s\n", name, w.declared[namespace][name])
		}
		b.WriteString("}\n")
	}
	return b.String()
}

type typeWriter struct {
	Description
	declared map[string]map[string]string
}

// name returns how to refer to t, declaring it first if it has a name.
func (w *typeWriter) name(t reflect.Type) string {
	if t.PkgPath() == "" || strings.Contains(t.Name(), "[") {
		return w.shape(t)
	}
	namespace := path.Base(t.PkgPath())
	if w.declared[namespace] == nil {
		w.declared[namespace] = map[string]string{}
	}
	if _, begun := w.declared[namespace][t.Name()]; !begun {
		w.declared[namespace][t.Name()] = ""
		w.declared[namespace][t.Name()] = w.shape(t)
	}
	return namespace + "." + t.Name()
}

func (w *typeWriter) shape(t reflect.Type) string {
	if spelt, ok := w.Spelt[t]; ok {
		return spelt
	}
	if marshalsItself(t) {
		return "unknown"
	}
	switch t.Kind() {
	case reflect.Bool:
		return "boolean"
	case reflect.String:
		return w.enumeration(t)
	case reflect.Pointer:
		return w.name(t.Elem()) + " | null"
	case reflect.Slice, reflect.Array:
		if t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Uint8 {
			return "string" // base64
		}
		return "Array<" + w.name(t.Elem()) + ">"
	case reflect.Map:
		return "{ [key: string]: " + w.name(t.Elem()) + " }"
	case reflect.Struct:
		fields := w.fields(t)
		if fields == nil {
			return "Record<string, never>"
		}
		return "{\n    " + strings.Join(fields, "\n    ") + "\n  }"
	}
	if isScalar(t) {
		return "number"
	}
	return "unknown"
}

func (w *typeWriter) enumeration(t reflect.Type) string {
	var quoted []string
	if t.PkgPath() != "" && w.Values != nil {
		for _, value := range w.Values(t) {
			quoted = append(quoted, strconv.Quote(value))
		}
	}
	if quoted == nil {
		return "string"
	}
	return strings.Join(quoted, " | ")
}

func (w *typeWriter) fields(t reflect.Type) []string {
	var fields []string
	for field := range t.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		held := field.Type
		if held.Kind() == reflect.Pointer {
			held = held.Elem()
		}
		if field.Anonymous && name == "" && held.Kind() == reflect.Struct {
			fields = append(fields, w.fields(held)...)
			continue
		}
		if !field.IsExported() || name == "-" {
			continue
		}
		if name == "" {
			name = field.Name
		}
		switch {
		case strings.Contains(options, "string"):
			fields = append(fields, strconv.Quote(name)+": string")
		case strings.Contains(options, "omit"):
			fields = append(fields, strconv.Quote(name)+"?: "+w.name(held))
		default:
			fields = append(fields, strconv.Quote(name)+": "+w.name(field.Type))
		}
	}
	return fields
}
