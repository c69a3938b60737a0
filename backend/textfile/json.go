package textfile

import (
	"encoding/json"
	"strings"

	"surety/backend/diag"
)

// maxJSONCommas bounds the values of a JSON file, each of which takes far more
// memory than its text. A transition has about five.
const maxJSONCommas = 2_000_000

// DecodeJSON fills value from the text, as far as it fits. The name is for error messages.
func DecodeJSON(name, text string, value any) error {
	if strings.Count(text, ",") > maxJSONCommas {
		return diag.Errorf(diag.At(name, 0), "the file has more than the limit of %d commas", maxJSONCommas).
			WithHint("merge transitions that act alike, or split the machine")
	}
	if err := json.Unmarshal([]byte(text), value); err != nil {
		return diag.ExplainJSON(name, 1, text, err)
	}
	return refuseRepeatedKeys(name, text)
}

// refuseRepeatedKeys takes valid JSON. The decoder would silently keep the last value.
func refuseRepeatedKeys(name, text string) error {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	next := func() json.Token {
		token, _ := decoder.Token() // A valid text has no errors.
		return token
	}
	var walk func() error
	walk = func() error {
		opening, nested := next().(json.Delim)
		if !nested {
			return nil
		}
		for seen := map[json.Token]bool{}; decoder.More(); {
			if opening == '{' {
				key := next()
				if seen[key] {
					line := 1 + strings.Count(text[:decoder.InputOffset()], "\n")
					return diag.Errorf(diag.At(name, line), "the key %q stands twice in one object", key).WithHint("remove one")
				}
				seen[key] = true
			}
			if err := walk(); err != nil {
				return err
			}
		}
		next()
		return nil
	}
	return walk()
}
