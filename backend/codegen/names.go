package codegen

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

const (
	// maxIdentifier keeps names, with our prefixes, below the 127 characters
	// past which Verilator renames ports.
	maxIdentifier = 100
	// maxComment keeps a comment within the line buffers of HDL tools.
	maxComment = 400
)

var (
	accents       = regexp.MustCompile(`\p{Mn}`)
	nonIdentifier = regexp.MustCompile(`[^A-Za-z0-9]+`)
	codePoint     = regexp.MustCompile(`<U\+[0-9A-F]+>`)
)

// identifier makes any text a name that all the languages allow: ASCII, with
// a letter first and only single underscores inside.
func identifier(text string) string {
	name := accents.ReplaceAllString(norm.NFD.String(text), "")
	name = strings.TrimLeft(nonIdentifier.ReplaceAllString(name, "_"), "_")
	name = strings.TrimRight(name[:min(len(name), maxIdentifier)], "_")
	if name == "" || name[0] <= '9' {
		return "v" + name
	}
	return name
}

// typeName turns safety_mode into SafetyMode.
func typeName(text string) string {
	var name strings.Builder
	for word := range strings.SplitSeq(identifier(text), "_") {
		name.WriteString(strings.ToUpper(word[:1]) + word[1:])
	}
	return name.String()
}

// scope hands out identifiers that differ from each other and from the
// language's own. Names that differ only in case count as equal: VHDL and
// some synthesis tools confuse them, and so do readers.
type scope struct {
	reserved func(string) bool
	uses     map[string]int
}

func newScope(reserved func(string) bool) *scope {
	return &scope{reserved: reserved, uses: map[string]int{}}
}

func (s *scope) take(wanted string) string {
	base := identifier(wanted)
	name := base
	if s.reserved(name) {
		name += "_"
	}
	for key := strings.ToLower(name); s.uses[strings.ToLower(name)] > 0; {
		s.uses[key]++
		name = base + "_" + strconv.Itoa(s.uses[key])
		if s.reserved(name) {
			name += "_"
		}
	}
	s.uses[strings.ToLower(name)]++
	return name
}

// comment makes users' text harmless inside a line comment of any of the
// languages. It must follow text of ours, or it could be taken for a pragma.
func comment(text string) string {
	var safe strings.Builder
	previous := ' '
	for _, r := range strings.Join(strings.Fields(text), " ") {
		if safe.Len() >= maxComment {
			return safe.String() + "..."
		}
		switch string([]rune{previous, r}) {
		case "*/", "/*", "//", "??", "--":
			safe.WriteByte(' ')
		}
		if r < ' ' || r > '~' || r == '\\' || r == '`' {
			fmt.Fprintf(&safe, "<U+%04X>", r)
		} else {
			safe.WriteRune(r)
		}
		previous = r
	}
	return safe.String()
}
