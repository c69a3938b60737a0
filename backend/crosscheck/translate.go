package crosscheck

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"surety/backend/pctl"
	"surety/backend/policy"
	"surety/backend/prism"
	"surety/backend/project"
)

// translator writes properties so that they need nothing of the world model's
// text. Beside an imported model PRISM reads no formulas, and fails on constants,
// so both are written out.
type translator struct {
	loop    *policy.Loop
	project *project.Project
	// plain and quoted are the definitions that an imported model lacks.
	plain, quoted map[string]*definition
	// labels are those of the project's properties.
	labels        []prism.Expr
	deadlockLabel string
	// taken holds the names in quotes that are in use.
	taken map[string]bool
}

type definitionKind int

const (
	constantKind definitionKind = iota
	formulaKind
	labelKind
	propertyKind
)

type definition struct {
	kind definitionKind
	name string
	body prism.Expr
	// value is that of a constant, or "" if it has none.
	value string
}

func newTranslator(ctx context.Context, loop *policy.Loop, p *project.Project) *translator {
	t := &translator{loop: loop, project: p, plain: map[string]*definition{}, quoted: map[string]*definition{}, taken: map[string]bool{}}
	source := loop.Closed.Source
	// What is wrong in this file is not used, or the loop could not have been closed.
	file, _ := prism.ParseProperties(p.Properties, p.Files[p.Properties])
	for _, constant := range source.Constants {
		t.plain[constant.Name] = &definition{name: constant.Name, value: literal(constant.Value)}
	}
	for _, constant := range file.Constants {
		t.plain[constant.Name] = &definition{name: constant.Name, value: valueOf(ctx, loop, constant)}
	}
	for _, formula := range slices.Concat(source.File.Formulas, file.Formulas) {
		t.plain[formula.Name] = &definition{kind: formulaKind, name: formula.Name, body: formula.Value}
	}
	for _, label := range file.Labels {
		t.quoted[label.Name] = &definition{kind: labelKind, name: label.Name, body: label.Value}
		t.labels = append(t.labels, &prism.LabelRef{Name: label.Name})
	}
	for _, property := range file.Properties {
		t.quoted[property.Name] = &definition{kind: propertyKind, name: property.Name, body: property.Expr}
	}
	for name := range t.quoted {
		t.taken[name] = true
	}
	for _, label := range source.Labels {
		t.taken[label.Name] = true
	}
	t.deadlockLabel = t.freeName("stuck")
	return t
}

// valueOf asks the loop for a constant of the properties, as the project or the command line may have given it.
func valueOf(ctx context.Context, loop *policy.Loop, constant *prism.ConstDecl) string {
	value, err := loop.Check(ctx, constant.Name)
	number, isNumber := value.Float()
	switch {
	case err == nil && value.Kind == pctl.KindBool:
		return value.String()
	case err == nil && value.Kind == pctl.KindRange: // with several initial states
		number, isNumber = value.Low, true
	}
	if err != nil || !isNumber {
		return ""
	}
	return literal(prism.Value{Type: constant.Type, Num: number})
}

// literal writes a value so that PRISM reads it back with its type, wherever it stands.
func literal(value prism.Value) string {
	text := strings.Replace(value.String(), "Infinity", "1/0", 1)
	if value.Type == prism.Double && !strings.ContainsAny(text, ".e/") {
		text += ".0"
	}
	if value.Num < 0 || strings.Contains(text, "/") {
		return "(" + text + ")"
	}
	return text
}

var notInName = regexp.MustCompile(`[^A-Za-z0-9_]+`)

func (t *translator) freeName(wanted string) string {
	name := notInName.ReplaceAllString(wanted, "_")
	for t.taken[name] {
		name += "_"
	}
	t.taken[name] = true
	return name
}

// walk visits the expressions and all that they name. It returns the definitions, each after those that it uses.
func (t *translator) walk(expressions []prism.Expr, visit func(prism.Expr)) (used []*definition) {
	seen := map[*definition]bool{nil: true}
	var step func(prism.Expr) bool
	step = func(e prism.Expr) bool {
		visit(e)
		var named *definition
		switch e := e.(type) {
		case *prism.Ident:
			named = t.plain[e.Name]
		case *prism.LabelRef:
			named = t.quoted[e.Name]
		case *prism.RewardExpr:
			if _, isName := e.Structure.(*prism.LabelRef); isName {
				// The name of a reward structure is no label.
				for _, part := range []prism.Expr{e.Threshold, e.Steps, e.Path} {
					prism.Walk(part, step)
				}
				return false
			}
		}
		if !seen[named] {
			seen[named] = true
			prism.Walk(named.body, step)
			used = append(used, named)
		}
		return true
	}
	for _, e := range expressions {
		prism.Walk(e, step)
	}
	return used
}

func (t *translator) uses(expressions ...prism.Expr) []*definition {
	return t.walk(expressions, func(prism.Expr) {})
}

// word matches a reward structure's name, a label, a number or a name.
var word = regexp.MustCompile(`\{"[^"]*"\}|"[^"]*"|\d[\w.]*|\w+`)

// format writes an expression out. It keeps only the labels that are declared.
func (t *translator) format(e prism.Expr, declared map[string]bool) string {
	return word.ReplaceAllStringFunc(prism.Format(e), func(found string) string {
		d := t.plain[found]
		if strings.HasPrefix(found, `"`) {
			d = t.quoted[strings.Trim(found, `"`)]
		}
		switch {
		case found == `"deadlock"`:
			return strconv.Quote(t.deadlockLabel)
		case d == nil, d.kind == propertyKind, d.kind == labelKind && declared[d.name]:
			return found
		case d.kind == constantKind:
			return d.value
		}
		return "(" + t.format(d.body, declared) + ")"
	})
}

func (t *translator) writeProperties(w io.Writer, queries []Query) error {
	var text strings.Builder
	fmt.Fprintf(&text, "// Written by Surety. %s says how to check this file with PRISM.\n\n", ReadmeFile)
	// The labels that no query uses are there for the reader's own questions.
	lacksValue := func(d *definition) bool { return d.kind == constantKind && d.value == "" }
	expressions := slices.DeleteFunc(slices.Clone(t.labels), func(label prism.Expr) bool { return slices.ContainsFunc(t.uses(label), lacksValue) })
	for _, query := range queries {
		expressions = append(expressions, query.expr)
	}
	used := t.uses(expressions...)
	slices.SortStableFunc(used, func(a, b *definition) int { return int(a.kind - b.kind) })
	declared := map[string]bool{}
	for _, d := range used {
		switch d.kind {
		case constantKind:
			fmt.Fprintf(&text, "// %s = %s\n", d.name, d.value)
		case labelKind:
			// PRISM's labels cannot name other labels.
			if body := t.format(d.body, nil); !strings.Contains(body, `"`) {
				declared[d.name] = true
				fmt.Fprintf(&text, "label %q = %s;\n", d.name, body)
			}
		case propertyKind:
			fmt.Fprintf(&text, "%q: %s;\n", d.name, t.format(d.body, declared))
		}
	}
	for _, query := range queries {
		fmt.Fprintf(&text, "\n// Surety's result for %s: %s\n%q: %s;\n", oneLine(query.Subject), query.ours(), query.Name, t.format(query.expr, declared))
	}
	_, err := io.WriteString(w, text.String())
	return err
}
