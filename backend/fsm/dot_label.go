package fsm

import (
	"html"
	"regexp"
	"slices"
	"strings"

	"surety/backend/diag"
)

// listSeparators part the transitions of a label, or the inputs of a transition.
const listSeparators = ",;|"

var (
	htmlBreak = regexp.MustCompile(`(?i)<br\b[^>]*>`)
	htmlTag   = regexp.MustCompile(`<[^>]*>`)
	entity    = regexp.MustCompile(`&(#\d+|#[xX][0-9a-fA-F]+|\w+);`)
)

// slash is what parts input from output in plain labels. A file that always
// puts blanks round it may use a bare slash within names.
func (g *dotGraph) slash(markers []bool) string {
	for _, e := range g.edges {
		if !markers[e.from] && e.label.kind != htmlToken && !strings.Contains(e.label.text, " / ") {
			return "/"
		}
	}
	return " / "
}

func htmlText(markup string) string {
	return strings.TrimSpace(html.UnescapeString(htmlTag.ReplaceAllString(markup, "")))
}

// plainText is the text of a plain label as Graphviz shows it, with & for &amp;.
func (b *builder) plainText(text string) string {
	if b.edition1 {
		return strings.TrimSpace(text)
	}
	return strings.TrimSpace(entity.ReplaceAllStringFunc(text, func(found string) string {
		// UnescapeString would also take the &not out of &notch;.
		if shown := html.UnescapeString(found); shown == ";" || !strings.HasSuffix(shown, ";") {
			return shown
		}
		return found
	}))
}

// splitOutsideBrackets cuts at the separators, but not inside a name such as ACK(V,V,0) or an entity.
func splitOutsideBrackets(text, separators string) (pieces []string) {
	entityEnds := map[int]bool{}
	for _, found := range entity.FindAllStringIndex(text, -1) {
		entityEnds[found[1]-1] = true
	}
	depth, start := 0, 0
	for i, r := range text {
		switch {
		case strings.ContainsRune("([{", r):
			depth++
		case strings.ContainsRune(")]}", r):
			depth = max(0, depth-1)
		case depth == 0 && strings.ContainsRune(separators, r) && !entityEnds[i]:
			pieces, start = append(pieces, strings.TrimSpace(text[start:i])), i+1
		}
	}
	return append(pieces, strings.TrimSpace(text[start:]))
}

// labelled is a transition as its label has it.
type labelled struct {
	dotEdge
	input, output string
	// listed are the inputs that input stands for, if it is a list.
	listed []string
}

// labelReader turns labels into transitions. Whether "a,b" is one input or two
// depends on the other labels, so it adds them only when it has seen all.
type labelReader struct {
	*builder
	names       []string
	slash       string
	transitions []labelled
	isWarned    bool
}

func (r *labelReader) read(e dotEdge) error {
	text, slash := e.label.text, r.slash
	if e.label.kind == htmlToken {
		parts := htmlBreak.Split(text, -1)
		hasSlash := func(markup string) bool { return strings.Contains(htmlTag.ReplaceAllString(markup, ""), "/") }
		mayBeTwo := len(parts) == 2 && hasSlash(parts[0]) && hasSlash(parts[1]) && !r.edition1
		// Learning tools part an input from its output by this spelling, and so did Surety for an input with a slash.
		if len(parts) == 2 && (!mayBeTwo || strings.Contains(text, "<br />")) {
			if mayBeTwo && !r.isWarned {
				r.isWarned = true
				r.warnings.Add(diag.Warningf(diag.At(r.file, e.line), "labels such as <%.60s> are read as one input and its output", text).
					WithHint("for two transitions, write <br/> without the blank; for one, write the input's slash as &#47;"))
			}
			for input := range strings.SplitSeq(parts[0], "|") {
				r.transitions = append(r.transitions, labelled{dotEdge: e, input: htmlText(input), output: htmlText(parts[1])})
			}
			return nil
		}
		if text, slash = strings.TrimSpace(htmlTag.ReplaceAllString(htmlBreak.ReplaceAllString(text, "\n"), "")), "/"; r.edition1 {
			text = htmlText(text)
		}
	}
	for line := range strings.SplitSeq(strings.Trim(text, "\n"), "\n") {
		written, err := r.splitLine(e, line, slash)
		if err != nil {
			return err
		}
		for _, transition := range written {
			input, output, _ := strings.Cut(transition, slash)
			t := labelled{dotEdge: e, input: r.plainText(input), output: r.plainText(output)}
			if listed := splitOutsideBrackets(input, listSeparators); len(listed) > 1 && !slices.Contains(listed, "") && !r.edition1 {
				for _, name := range listed {
					t.listed = append(t.listed, r.plainText(name))
				}
			}
			r.transitions = append(r.transitions, t)
		}
	}
	return nil
}

const spellItOut = `write a transition a line, as "a/x\nb/y"; or, if it is one transition, write label=<input<br/>output>`

// splitLine finds the transitions in one line of a label.
func (r *labelReader) splitLine(e dotEdge, line, slash string) ([]string, error) {
	from, to := r.names[e.from], r.names[e.to]
	switch {
	case strings.TrimSpace(e.label.text) == "":
		return nil, r.errorf(e.line, "the edge from %q to %q has no label, so it is not an input and an output", from, to).
			WithHint(`write label="input / output"; if it marks the initial state, rename %q to __start0`, from)
	case !strings.Contains(line, slash):
		return nil, r.errorf(e.line, "the label %.60q of the edge from %q to %q is not an input and an output", line, from, to).
			WithHint(`write label="input / output"; Moore machines and acceptors are not read`)
	case r.edition1:
		return []string{line}, nil
	}
	// A list may end in its comma, above all where it goes on in the next line.
	pieces := splitOutsideBrackets(line, listSeparators)
	if last := len(pieces) - 1; last > 0 && pieces[last] == "" && strings.Count(e.label.text, slash) > 1 {
		line, pieces = line[:strings.LastIndexAny(line, listSeparators)], pieces[:last]
	}
	withSlash := slices.DeleteFunc(slices.Clone(pieces), func(piece string) bool { return !strings.Contains(piece, "/") })
	isTransition := func(piece string) bool { return strings.Count(piece+" ", slash) == 1 }
	switch {
	case len(withSlash) > 1 && !slices.ContainsFunc(pieces, func(piece string) bool { return !isTransition(piece) }):
		for i := range pieces {
			pieces[i] += " " // keeps the blank of "a / "
		}
		return pieces, nil
	case len(withSlash) > 1, len(pieces) == 1 && sideBySide(line):
		return nil, r.errorf(e.line, "the label %.60q of the edge from %q to %q may hold one transition or several", line, from, to).WithHint(spellItOut)
	}
	return []string{line}, nil
}

// sideBySide spots transitions that only blanks part, as in "a/x b/y" and "a / x b / y".
// The output of "a / Alert Fatal (Unexpected message) / Closed" is not like that.
func sideBySide(line string) bool {
	parts := strings.Split(line, "/")
	if len(parts) < 3 || len(strings.Fields(parts[0])) != 1 {
		return false
	}
	return !slices.ContainsFunc(parts[1:len(parts)-1], func(between string) bool { return len(strings.Fields(between)) != 2 }) &&
		len(strings.Fields(parts[len(parts)-1])) == 1
}

// addEdges adds what the labels stand for.
func (r *labelReader) addEdges() error {
	areLists, err := r.inputsAreLists()
	if err != nil {
		return err
	}
	for _, t := range r.transitions {
		inputs := []string{t.input}
		if areLists && t.listed != nil {
			inputs = t.listed
		}
		for _, input := range inputs {
			if err := r.addEdge(t.line, r.names[t.from], input, t.output, r.names[t.to]); err != nil {
				return err
			}
		}
	}
	return nil
}

// inputsAreLists decides for the whole file whether "a,b / x" has two inputs.
// It has if one of them also stands alone. It has not if a state would then
// have an input twice, as with the vectors "0,0" and "0,1".
func (r *labelReader) inputsAreLists() (bool, error) {
	first := slices.IndexFunc(r.transitions, func(t labelled) bool { return t.listed != nil })
	if first < 0 {
		return false, nil
	}
	type use struct {
		state int
		input string
	}
	alone, usedBy := map[string]bool{}, map[use]string{}
	for _, t := range r.transitions {
		alone[t.input] = true
	}
	areVectors := false
	for _, t := range r.transitions {
		for i, input := range t.listed {
			if alone[input] {
				return true, nil
			}
			other, isUsed := usedBy[use{t.from, input}]
			areVectors = areVectors || isUsed && other != t.input || slices.Contains(t.listed[:i], input)
			usedBy[use{t.from, input}] = t.input
		}
	}
	if t := r.transitions[first]; !areVectors {
		return false, r.errorf(t.line, "%.60q on the edge from %q to %q may be one input or several", t.input, r.names[t.from], r.names[t.to]).WithHint(spellItOut)
	}
	return false, nil
}
