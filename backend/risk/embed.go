package risk

import (
	"strings"

	"surety/backend/diag"
	"surety/backend/prism"
	"surety/backend/risk/yap"
)

// embedding is a PRISM expression of the risk model as it was written out.
type embedding struct {
	text  string
	span  diag.Span
	names map[string]diag.Span
}

type embeddings struct {
	all    []embedding
	bySpan map[diag.Span]string
}

// expression returns the PRISM expression in a word, in parentheses unless it
// is a name or a number, and "" for an empty word. It is parsed and printed
// anew, so that nothing but an expression gets into the model.
func (g *generator) expression(word yap.Word) string {
	return g.embed(word.Text, word.Inside(), "")
}

// embed reads an expression; assigned names the variable that takes its value, if any.
func (g *generator) embed(text string, at diag.Span, assigned string) string {
	if strings.TrimSpace(text) == "" {
		return ""
	}
	if known, seen := g.embedded.bySpan[at]; seen {
		return known
	}
	parsed, err := prism.ParseExpr(text, at)
	if err != nil {
		g.problems = append(g.problems, diag.From(err)...)
		return "false"
	}
	g.numberFlag(assigned, parsed)
	names := map[string]diag.Span{}
	prism.Walk(parsed, func(e prism.Expr) bool {
		switch e := e.(type) {
		case *prism.Ident:
			if _, seen := names[e.Name]; !seen {
				names[e.Name] = e.Span
			}
		case *prism.BinaryExpr:
			if variable, isName := e.X.(*prism.Ident); isName {
				g.numberFlag(variable.Name, e.Y)
			}
		}
		return true
	})
	printed := prism.Format(parsed)
	g.embedded.all = append(g.embedded.all, embedding{printed, at, names})
	switch parsed.(type) {
	case *prism.Ident, *prism.Literal, *prism.CallExpr:
	default:
		printed = "(" + printed + ")"
	}
	if g.embedded.bySpan == nil {
		g.embedded.bySpan = map[diag.Span]string{}
	}
	g.embedded.bySpan[at] = printed
	return printed
}

// numberFlag turns true and false into 1 and 0 beside an integer variable:
// Yap's templates declare flags as [0..1], while its risk models say true.
func (g *generator) numberFlag(variable string, value prism.Expr) {
	kind, declared := g.template.variables[variable]
	if literal, isLiteral := value.(*prism.Literal); isLiteral && declared && kind == prism.Int && literal.Value.Type == prism.Bool {
		literal.Value.Type = prism.Int
	}
}

// assignment is (variable'=value).
type assignment struct{ variable, value string }

func (a assignment) String() string { return "(" + a.variable + "'=" + a.value + ")" }

// inPlace is the condition that the assignments would change nothing.
func inPlace(assignments []assignment) string {
	conditions := make([]string, len(assignments))
	for i, a := range assignments {
		conditions[i] = a.variable + "=" + a.value
	}
	return and(conditions...)
}

// update reads a mode's assignments.
func (g *generator) update(word yap.Word) []assignment {
	if text := strings.TrimSpace(word.Text); text == "" || text == "true" {
		return nil
	}
	var assignments []assignment
	at := word.Inside().Start
	for _, part := range splitConjunction(word.Text) {
		start := at
		at = yap.Advance(at, part+"&")
		before, value, _ := strings.Cut(part, "'")
		variable, opened := strings.CutPrefix(strings.TrimSpace(before), "(")
		variable = strings.TrimSpace(variable)
		value, assigns := strings.CutPrefix(strings.TrimLeft(value, " \t\n"), "=")
		valueStart := yap.Advance(start, part[:len(part)-len(value)])
		value, closed := strings.CutSuffix(strings.TrimRight(value, " \t\n"), ")")
		if !opened || !assigns || !closed || strings.TrimSpace(value) == "" {
			g.fail(word.Span, `write for example "(alarm'=1) & (brake'=true)"`, "this is not an update")
			return nil
		}
		if _, declared := g.template.variables[variable]; !declared {
			g.problems.Add(diag.Errorf(word.Span, "the template has no variable %q", variable).
				WithHint("declare it in the template; activities and the safety mode are set by target").
				Suggesting(variable, sortedKeys(g.template.variables)))
		}
		span := diag.Span{File: word.Span.File, Start: valueStart, End: yap.Advance(valueStart, value)}
		assignments = append(assignments, assignment{variable, g.embed(value, span, variable)})
	}
	return assignments
}

// splitConjunction cuts at each & outside parentheses.
func splitConjunction(text string) []string {
	var parts []string
	depth, start := 0, 0
	for i, r := range text {
		switch {
		case r == '(':
			depth++
		case r == ')':
			depth--
		case r == '&' && depth == 0:
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	return append(parts, text[start:])
}
