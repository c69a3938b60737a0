package diag

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"unicode/utf8"
)

// ExplainJSON says why text, which begins on firstLine of the file, could not be decoded.
func ExplainJSON(file string, firstLine int, text string, err error) Diagnostic {
	at := func(offset int64) (line Span, before, rest string) {
		cut := max(0, min(int(offset)-1, len(text)))
		return At(file, firstLine+strings.Count(text[:cut], "\n")), text[:cut], text[cut:]
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line, before, rest := at(syntax.Offset)
		problem, hint := jsonSlip(strings.TrimSpace(before), rest, err)
		return Errorf(line, "this is not JSON: %s", problem).WithHint("%s", hint)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		line, _, _ := at(mismatch.Offset)
		place := "the value here"
		if mismatch.Field != "" {
			place = fmt.Sprintf("%q", strings.ToLower(mismatch.Field))
		}
		return Errorf(line, "%s cannot be a JSON %s", place, mismatch.Value).WithHint("write %s", jsonSpelling(mismatch.Type.Kind()))
	}
	return Errorf(At(file, firstLine), "%v", err)
}

// jsonSlip names what people and other tools write that JSON does not allow.
func jsonSlip(before, rest string, err error) (problem, hint string) {
	switch found, _ := utf8.DecodeRuneInString(rest); {
	case strings.Contains(err.Error(), "unexpected end"):
		return "it ends too early", "close each quote and bracket, or check that the file was copied whole"
	case (found == '}' || found == ']') && strings.HasSuffix(before, ","):
		return fmt.Sprintf("a comma stands before the closing %c", found), "remove the comma"
	case found == '#' || strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "/*"):
		return "it holds a comment", "remove the comment"
	case strings.HasPrefix(rest, "```"):
		return "it holds a Markdown fence", "remove the lines with ```"
	case found == '\'':
		return "it holds a single quote", `put names and texts in "double quotes"`
	case found >= utf8.RuneSelf:
		return fmt.Sprintf("the character %#U stands outside quotes", found), "type a plain space or a straight quote"
	}
	return err.Error(), "look for a missing or extra comma, quote or bracket"
}

func jsonSpelling(kind reflect.Kind) string {
	switch kind {
	case reflect.String:
		return "a string in quotes"
	case reflect.Bool:
		return "true or false"
	case reflect.Slice:
		return "a list in [ ]"
	case reflect.Map, reflect.Struct:
		return "an object in { }"
	}
	return "an integer, without quotes or a point"
}
