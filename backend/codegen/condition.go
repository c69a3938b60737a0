package codegen

import (
	"slices"
	"strings"
)

// condition is a comparison of one input with a value or, where relation is
// empty, a conjunction or disjunction. With no terms those are true and false.
type condition struct {
	input    int
	relation string
	value    int64

	disjunction bool
	terms       []condition
}

func compare(input int, relation string, value int64) condition {
	return condition{input: input, relation: relation, value: value}
}

func allOf(terms ...condition) condition { return combine(false, terms) }
func anyOf(terms ...condition) condition { return combine(true, terms) }

func combine(disjunction bool, terms []condition) condition {
	combined := condition{disjunction: disjunction}
	for _, term := range terms {
		switch {
		case term.relation == "" && term.disjunction == disjunction:
			combined.terms = append(combined.terms, term.terms...)
		case term.relation == "" && len(term.terms) == 0:
			return term
		default:
			combined.terms = append(combined.terms, term)
		}
	}
	if len(combined.terms) == 1 {
		return combined.terms[0]
	}
	return combined
}

// comparisons is the measure that the simplifier keeps small.
func (c condition) comparisons() int {
	if c.relation != "" {
		return 1
	}
	count := 0
	for _, term := range c.terms {
		count += term.comparisons()
	}
	return count
}

const (
	// maxChain bounds a run of one operator. Compilers recurse once for each
	// operator of a run, so longer ones are bracketed into a shallow tree.
	maxChain = 16
	// conditionWidth is the length past which a condition takes several lines.
	conditionWidth = 76
)

// syntax says how a language spells conditions.
type syntax struct {
	and, or, yes, no string
	comparison       func(condition) string
}

func (s syntax) spell(c condition) string {
	operator, empty := s.and, s.yes
	if c.disjunction {
		operator, empty = s.or, s.no
	}
	switch {
	case c.relation != "":
		return s.comparison(c)
	case len(c.terms) == 0:
		return empty
	}
	terms := c.terms
	for len(terms) > maxChain {
		var groups []condition
		for group := range slices.Chunk(terms, maxChain) {
			if len(group) == 1 {
				groups = append(groups, group[0])
			} else {
				groups = append(groups, condition{disjunction: c.disjunction, terms: group})
			}
		}
		terms = groups
	}
	parts := make([]string, len(terms))
	for i, term := range terms {
		parts[i] = s.spell(term)
		if term.relation == "" {
			parts[i] = "(" + indent(1, parts[i]) + ")"
		}
	}
	return fill(parts, " "+operator)
}

// fill joins the parts, with as many on each line as fit.
func fill(parts []string, separator string) string {
	var text strings.Builder
	column := 0
	for i, part := range parts {
		if i > 0 {
			text.WriteString(separator)
			column += len(separator) + 1
			if column+len(part) > conditionWidth {
				text.WriteByte('\n')
				column = 0
			} else {
				text.WriteByte(' ')
			}
		}
		text.WriteString(part)
		column += len(part)
	}
	return text.String()
}
