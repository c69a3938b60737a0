package sfsm

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/artefact"
)

// maxListed is the most values that a description lists one by one.
const maxListed = 6

// maxFactoring bounds how deeply common conditions are pulled out.
const maxFactoring = 8

// phrase is a condition; loose ones need parentheses beside an &.
type phrase struct {
	text  string
	loose bool
}

// wording words a set of one input's values that is neither empty nor all.
type wording func(input artefact.Variable, v values) phrase

func allOf(parts []phrase) phrase {
	switch len(parts) {
	case 0:
		return phrase{text: "true"}
	case 1:
		return parts[0]
	}
	texts := make([]string, len(parts))
	for i, part := range parts {
		if texts[i] = part.text; part.loose {
			texts[i] = "(" + part.text + ")"
		}
	}
	return phrase{text: strings.Join(texts, " & ")}
}

// maxChain keeps a long disjunction shallow for the parsers that read it.
const maxChain = 64

func anyOf(parts []phrase) phrase {
	switch {
	case len(parts) == 0:
		return phrase{text: "false"}
	case len(parts) == 1:
		return parts[0]
	case len(parts) > maxChain:
		var groups []phrase
		for group := range slices.Chunk(parts, maxChain) {
			groups = append(groups, phrase{text: "(" + anyOf(group).text + ")"})
		}
		return anyOf(groups)
	}
	texts := make([]string, len(parts))
	for i, part := range parts {
		texts[i] = part.text
	}
	return phrase{text: strings.Join(texts, " | "), loose: true}
}

// word writes a union of boxes with what they have in common pulled out.
func word(inputs []artefact.Variable, boxes []box, words wording) string {
	return wordOpen(inputs, boxes, words, make([]bool, len(inputs)), 0).text
}

func wordOpen(inputs []artefact.Variable, boxes []box, words wording, said []bool, depth int) phrase {
	if len(boxes) == 0 {
		return anyOf(nil)
	}
	said = slices.Clone(said)
	var common []phrase
	var fewest [][]box
	for i, input := range inputs {
		if said[i] {
			continue
		}
		switch groups := groupOn(boxes, i); {
		case len(groups) == 1:
			if said[i] = true; boxes[0][i].size() <= input.Max-input.Min {
				common = append(common, words(input, boxes[0][i]))
			}
		case fewest == nil || len(groups) < len(fewest):
			fewest = groups
		}
	}
	if fewest == nil {
		return allOf(common)
	}
	if depth >= maxFactoring {
		fewest = slices.Collect(slices.Chunk(boxes, 1))
	}
	alternatives := make([]phrase, len(fewest))
	for i, group := range fewest {
		alternatives[i] = wordOpen(inputs, group, words, said, depth+1)
	}
	return allOf(append(common, anyOf(alternatives)))
}

// groupOn groups boxes by the values of one input, in order of appearance.
func groupOn(boxes []box, input int) [][]box {
	var groups [][]box
	var key []byte
	index := map[string]int{}
	for _, b := range boxes {
		key = b[input].appendKey(key[:0])
		at, known := index[string(key)]
		if !known {
			at, groups = len(groups), append(groups, nil)
			index[string(key)] = at
		}
		groups[at] = append(groups[at], b)
	}
	return groups
}

// inNumbers is the wording of guards: PRISM with integer literals.
func inNumbers(input artefact.Variable, v values) phrase {
	if rest := v.complement(span{input.Min, input.Max}); rest.size() == 1 && len(v) > 1 {
		return phrase{text: fmt.Sprintf("%s!=%d", input.Name, rest[0].low)}
	}
	parts := make([]phrase, len(v))
	for i, s := range v {
		switch {
		case s.low == s.high:
			parts[i].text = fmt.Sprintf("%s=%d", input.Name, s.low)
		case s.low == input.Min:
			parts[i].text = fmt.Sprintf("%s<=%d", input.Name, s.high)
		case s.high == input.Max:
			parts[i].text = fmt.Sprintf("%s>=%d", input.Name, s.low)
		default:
			parts[i].text = fmt.Sprintf("%s>=%d & %[1]s<=%[3]d", input.Name, s.low, s.high)
		}
	}
	return anyOf(parts)
}

// inNames is the wording for people.
func inNames(input artefact.Variable, v values) phrase {
	rest := v.complement(span{input.Min, input.Max})
	switch named := len(input.Names) > 0; {
	case v.size() == 1:
		return phrase{text: input.Name + "=" + input.Show(v[0].low)}
	case named && rest.size() == 1:
		return phrase{text: input.Name + "!=" + input.Show(rest[0].low)}
	case named && v.size() <= maxListed:
		return phrase{text: input.Name + " in " + listed(input, v)}
	case named && rest.size() <= maxListed:
		return phrase{text: input.Name + " not in " + listed(input, rest)}
	case len(v) == 1 && len(rest) == 2:
		return phrase{text: fmt.Sprintf("%s in %d..%d", input.Name, v[0].low, v[0].high)}
	}
	return inNumbers(input, v)
}

func listed(input artefact.Variable, v values) string {
	var names []string
	for _, s := range v {
		for value := s.low; value <= s.high; value++ {
			names = append(names, input.Show(value))
		}
	}
	return "{" + strings.Join(names, ", ") + "}"
}
