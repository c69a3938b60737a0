package fsm

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// checkLookAlikes refuses two names that no reader could tell apart, as text
// pasted from elsewhere gives: they would silently make another machine.
func (b *builder) checkLookAlikes() error {
	for _, kind := range []struct {
		plural string
		names  []string
		uses   func(e edge, name int) bool
	}{
		{"states", b.states.names, func(e edge, name int) bool { return e.from == name || e.to == name }},
		{"inputs", b.inputs.names, func(e edge, name int) bool { return e.input == name }},
		{"outputs", b.outputs.names, func(e edge, name int) bool { return e.output == name }},
	} {
		seen := make(map[string]string, len(kind.names))
		for i, name := range kind.names {
			look := lookOf(name)
			if earlier, taken := seen[look]; taken {
				line := 0
				if first := slices.IndexFunc(b.edges, func(e edge) bool { return kind.uses(e, i) }); first >= 0 {
					line = b.edges[first].line
				}
				return b.errorf(line, "two %s look alike but are spelt %+q and %+q", kind.plural, earlier, name).
					WithHint("copy one over the other, or give them names that differ visibly")
			}
			seen[look] = name
		}
	}
	return nil
}

func lookOf(name string) string {
	return norm.NFC.String(strings.Map(func(r rune) rune {
		switch {
		case r <= unicode.MaxASCII:
			return r
		case unicode.Is(unicode.Zs, r):
			return ' '
		case unicode.Is(unicode.Cf, r):
			return -1
		}
		return r
	}, name))
}
