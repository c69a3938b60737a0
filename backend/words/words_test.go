package words

import "testing"

func TestWords(t *testing.T) {
	for got, want := range map[string]string{
		Count(1, "policy"):            "1 policy",
		Count(2, "policy"):            "2 policies",
		Count(0, "input class"):       "0 input classes",
		List([]string{"a", "b", "c"}): "a, b and c",
		Sentence("no such file"):      "No such file.",
		Sentence("lgtBar is unknown"): "lgtBar is unknown.",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
