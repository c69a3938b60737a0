package diag

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestSlipsInJSONAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"{\"min\": 1,\n}":            "a.json:2: this is not JSON: a comma stands before the closing }",
		"// saved in May\n{}":        "a.json:1: this is not JSON: it holds a comment",
		"```json\n{}\n```":           "a Markdown fence",
		"{'min': 1}":                 "a single quote",
		"{\n“min”: 1}":               "a.json:2: this is not JSON: the character U+201C",
		"{\"min\":\u00a01}":          "U+00A0",
		"{\"min\": 1,\n\"max\": [1,": "a.json:2: this is not JSON: it ends too early",
		"":                           "a.json:1: this is not JSON: it ends too early",
		"{\"min\": NaN}":             "invalid character 'N'",
		"{\n\"min\": 1.0}":           "a.json:2: \"min\" cannot be a JSON number 1.0\n  hint: write an integer, without quotes or a point",
		"[{\"min\": 1}]":             "cannot be a JSON array\n  hint: write an object",
	} {
		err := json.Unmarshal([]byte(text), new(struct{ Min int }))
		if got := ExplainJSON("a.json", 1, text, err).Error(); !strings.Contains(got, want) {
			t.Errorf("%q: got %s", text, got)
		}
	}
}
