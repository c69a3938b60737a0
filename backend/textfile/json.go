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
	return nil
}
