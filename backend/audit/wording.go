package audit

import (
	"strconv"
	"strings"

	"surety/backend/artefact"
)

// wording reads the guards and updates as they are shown to people, with the
// names of values and constants. Reviewers sign those, and not the ones in numbers.
type wording struct {
	*program
	// values gives the values that each variable has names for.
	values map[string]map[string]int64
	// checked holds the texts that are known to say what their formulas do.
	checked map[wordedFormula]bool
}

type wordedFormula struct {
	text, target string
	formula      *expr
}

func newWording(p *program) *wording {
	w := &wording{program: p, values: map[string]map[string]int64{}, checked: map[wordedFormula]bool{}}
	for _, variables := range [][]artefact.Variable{p.reference.variables, p.reference.written} {
		for _, variable := range variables {
			w.values[variable.Name] = map[string]int64{}
			for value, name := range variable.Names {
				w.values[variable.Name][name] = value
			}
		}
	}
	return w
}

// read gives nil for a text that is no formula, or that has a name which it does not know.
func (w *wording) read(text, target string) *expr {
	tokens := tokensOf(text)
	inNumbers := make([]string, len(tokens))
	for i, token := range tokens {
		inNumbers[i] = token
		if _, isVariable := w.reference.names[token]; isVariable {
			continue
		}
		value, known := w.values[comparedWith(tokens, i)][token]
		if !known {
			value, known = w.values[target][token]
		}
		if !known {
			value, known = w.Constants[token]
		}
		if known {
			inNumbers[i] = "(" + strconv.FormatInt(value, 10) + ")"
		}
	}
	formula, err := w.reference.parse(strings.Join(inNumbers, " "))
	if err != nil {
		return nil
	}
	return formula
}

// comparedWith gives the token on the other side of a comparison's sign, if one is next to the token.
func comparedWith(tokens []string, i int) string {
	isSign := func(at int) bool { return at > 0 && at < len(tokens)-1 && (&expr{op: tokens[at]}).isComparison() }
	switch {
	case isSign(i - 1):
		return tokens[i-2]
	case isSign(i + 1):
		return tokens[i+2]
	}
	return ""
}

// checkWording holds an edge's texts for people against its guard and its updates.
func (a *answerAudit) checkWording(e int) {
	r, t := a.reference, a.t
	transition := &r.Transitions[e]
	compare := func(text, target string, formula *expr) {
		key := wordedFormula{text, target, formula}
		if text == "" || a.wording.checked[key] {
			return
		}
		a.wording.checked[key] = true
		worded := a.wording.read(text, target)
		if worded == nil {
			a.unread++
			return
		}
		if differ := t.Without(t.domain, t.equal(t.quantity(worded), t.quantity(formula))); differ != none {
			a.note("The text %q of %s does not say what the edge does on the input %s.", text, r.name(e), r.show(t.sample(differ)))
		}
	}
	if !transition.Otherwise {
		compare(transition.Text, "", r.guards[r.edges[e].guard])
	}
	for _, u := range r.edges[e].updates {
		compare(transition.UpdateTexts[u.name], u.name, u.value)
	}
}
