package diag

import (
	"strings"
	"unicode"
)

// maxSuggestLength keeps the quadratic distance cheap on absurd names.
const maxSuggestLength = 100

// Closest returns the candidate that name most likely misspells, or "".
func Closest(name string, candidates []string) string {
	want := []rune(strings.ToLower(name))
	if len(want) > maxSuggestLength {
		return ""
	}
	best, bestDistance := "", max(1, len(want)/3)+1
	for _, candidate := range candidates {
		have := []rune(strings.ToLower(candidate))
		if candidate == name || len(have) > maxSuggestLength {
			continue
		}
		d := distance(want, have)
		if d < bestDistance || d == bestDistance && best != "" && candidate < best {
			best, bestDistance = candidate, d
		}
	}
	return best
}

// Suggesting hints at the candidate closest to name. Where none is close, the
// diagnostic keeps the hint that it has.
func (d Diagnostic) Suggesting(name string, candidates []string) Diagnostic {
	switch closest := Closest(name, candidates); {
	case closest == "":
		return d
	case strings.ContainsFunc(name+closest, isHardToSee):
		return d.WithHint("did you mean %q? It is spelt %+q here and %+q there", closest, name, closest)
	default:
		return d.WithHint("did you mean %q?", closest)
	}
}

// isHardToSee holds for an accent that follows its letter, and for unusual blanks.
func isHardToSee(r rune) bool { return r != ' ' && unicode.In(r, unicode.Mn, unicode.Zs, unicode.Cf) }

// distance counts insertions, deletions, replacements and swaps of neighbours.
func distance(a, b []rune) int {
	rows := make([][]int, len(a)+1)
	for i := range rows {
		rows[i] = make([]int, len(b)+1)
		rows[i][0] = i
	}
	for j := range rows[0] {
		rows[0][j] = j
	}
	for i := 1; i <= len(a); i++ {
		for j := 1; j <= len(b); j++ {
			replace := rows[i-1][j-1]
			if a[i-1] != b[j-1] {
				replace++
			}
			rows[i][j] = min(replace, rows[i-1][j]+1, rows[i][j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				rows[i][j] = min(rows[i][j], rows[i-2][j-2]+1)
			}
		}
	}
	return rows[len(a)][len(b)]
}
