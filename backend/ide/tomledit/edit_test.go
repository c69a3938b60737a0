package tomledit

import (
	"encoding/json"
	"strings"
	"testing"
)

func set(text, path, value string) (string, error) {
	var decoded any
	if err := json.Unmarshal([]byte(value), &decoded); err != nil {
		return "", err
	}
	return Set(text, strings.Split(path, "."), decoded)
}

func TestSetChangesOnlyWhatIsAsked(t *testing.T) {
	const list = "[i]\nm = [\n  \"a\", # first\n  'b' # second\n]\n"
	const tables = "[[c]]\nid = \"1\"\n\n# about two\n[[c]]\nid = \"2\"\n\n[t]\nx = 1\n"
	for _, c := range []struct{ text, path, value, want string }{
		{"a = 1 # why\n", "a", `0.5`, "a = 0.5 # why\n"},
		{"a = 1", "b", `"P<1 [ F \"x\" ]"`, "a = 1\nb = 'P<1 [ F \"x\" ]'\n"},
		{"# top\n[t]\nx = 1\n", "a", `"it's \"so\"\n"`, "a = \"it's \\\"so\\\"\\n\"\n# top\n[t]\nx = 1\n"},
		{"[t] # table\n\n# next\n[u]\n", "t.é", `[1, 2]`, "[t] # table\n\"é\" = [1, 2]\n\n# next\n[u]\n"},
		{"a = 1\n", "t.x", `{"steps": 3, "to": 1, "from": 0}`, "a = 1\n\n[t]\nx = { from = 0, to = 1, steps = 3 }\n"},
		{"t.x = 1\n[u]\n", "t.y", `true`, "t.x = 1\nt.y = true\n[u]\n"},
		{"t = { x = 1 } # inline\n", "t.y", `2`, "t = { x = 1, y = 2 } # inline\n"},
		{"[t]\n# kept\nx = 1\ny = 2\n", "t.x", `null`, "[t]\n# kept\ny = 2\n"},
		{"a = 1\n", "t.x", `null`, "a = 1\n"},
		{list, "i.m", `["a", "b", "c"]`, "[i]\nm = [\n  \"a\", # first\n  'b', # second\n  \"c\",\n]\n"},
		{list, "i.m", `["b"]`, "[i]\nm = [\n  # first\n  'b' # second\n]\n"},
		{tables, "c.1.id", `"two"`, strings.Replace(tables, `"2"`, `"two"`, 1)},
		{tables, "c.2", `{"p": "x", "id": "3"}`, strings.Replace(tables, "\n[t]", "\n[[c]]\nid = \"3\"\np = \"x\"\n\n[t]", 1)},
		{tables, "c.1", `null`, "[[c]]\nid = \"1\"\n\n# about two\n\n[t]\nx = 1\n"},
		{tables, "c.0", `null`, "\n# about two\n[[c]]\nid = \"2\"\n\n[t]\nx = 1\n"},
		{"[[c]]\nid = 1\n\n[[c]]\nid = 2\n\n[[c]]\nid = 3\n", "c.1", `null`, "[[c]]\nid = 1\n\n[[c]]\nid = 3\n"},
		{"c = [{ id = 1 }, { id = 2 }]\n", "c.0", `null`, "c = [{ id = 2 }]\n"},
		{"a = 1\n\n[[c]]\nid = 1\n", "c.0", `null`, "a = 1\n"},
		{"a = 1\n", "c.0", `{"id": 1}`, "a = 1\n\n[[c]]\nid = 1\n"},
	} {
		if got, err := set(c.text, c.path, c.value); got != c.want || err != nil {
			t.Errorf("%s = %s in %q\n got %q, %v\nwant %q", c.path, c.value, c.text, got, err, c.want)
		}
	}
}

func TestSetRefusesWhatItCannotDoFaithfully(t *testing.T) {
	for _, c := range [][3]string{{"a = ", "a", "1"}, {"a = 1\n", "a.b", "1"}, {"a = [1]\n", "a.5", "1"}, {"[t]\nx = 1\n", "t", "1"}} {
		if got, err := set(c[0], c[1], c[2]); err == nil {
			t.Errorf("%q gave %q", c, got)
		}
	}
}

func FuzzSet(f *testing.F) {
	f.Add("[i]\nm = [\n\"a\", # c\n]\n[[c]]\nid = 1\n", "i.m", `["b"]`)
	f.Add("t = { x = [1] }", "c.0", `{"id": "x"}`)
	f.Fuzz(func(t *testing.T, text, path, value string) {
		once, err := set(text, path, value)
		if err != nil || strings.TrimSpace(value) == "null" {
			return
		}
		if twice, err := set(once, path, value); twice != once || err != nil {
			t.Errorf("setting again made %q of %q, %v", twice, once, err)
		}
	})
}
