package textfile

import "testing"

func TestAnEditedTextIsEncodedLikeItsFile(t *testing.T) {
	for _, c := range []struct{ earlier, text, want string }{
		{"", "é\n", "é\n"},
		{"a\r\nb\r\n", "é\nb\n", "é\r\nb\r\n"},
		{"a\r\nb\nc\n", "a\nb\nc\n", "a\r\nb\nc\n"},
		{"a\rb\r", "b\n", "b\r"},
		{"\ufeffa\n", "b\n", "\ufeffb\n"},
		{"\xff\xfea\x00\r\x00\n\x00", "b\n", "\xff\xfeb\x00\r\x00\n\x00"},
		{"caf\xe9\r\n", "thé\n", "th\xe9\r\n"},
		{"caf\xe9\r\n", "чай\n", "чай\r\n"},
	} {
		if got := string(EncodeLike(c.text, []byte(c.earlier))); got != c.want {
			t.Errorf("%q like %q gave %q, want %q", c.text, c.earlier, got, c.want)
		}
	}
}
