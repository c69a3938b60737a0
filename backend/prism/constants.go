package prism

import (
	"maps"
	"math"
	"slices"
	"strings"

	"surety/backend/diag"
)

// ParseConstants reads values for constants from a list such as "N=3,p=0.5".
func ParseConstants(list string) (map[string]string, error) {
	given := map[string]string{}
	for item := range strings.SplitSeq(list, ",") {
		if strings.TrimSpace(item) == "" {
			continue
		}
		name, value, _ := strings.Cut(item, "=")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		if name == "" || value == "" {
			return nil, diag.Errorf(diag.Span{}, "'%s' does not give a constant a value", item).WithHint("write NAME=VALUE, as in N=3,p=0.5")
		}
		if earlier, again := given[name]; again && earlier != value {
			return nil, diag.Errorf(diag.Span{}, "the constant '%s' is given twice, as %s and as %s", name, earlier, value).WithHint("keep one value")
		}
		given[name] = value
	}
	return given, nil
}

// CheckConstants refuses values for names that are no undefined constants of
// the model or of the properties, which may be nil.
func CheckConstants(given map[string]string, model *ModelFile, props *PropertyFile) error {
	all := model.Definitions
	if props != nil {
		all.Constants = slices.Concat(all.Constants, props.Constants)
	}
	hint := "there are no undefined constants"
	if undefined := all.Undefined(); undefined != nil {
		hint = "the undefined constants are " + strings.Join(undefined, ", ")
	}
	var diags diag.List
	for _, name := range slices.Sorted(maps.Keys(given)) {
		i := slices.IndexFunc(all.Constants, func(c *ConstDecl) bool { return c.Name == name })
		if i < 0 {
			diags.Add(diag.Errorf(diag.At(model.Name, 0), "a value is given for '%s', but there is no such constant", name).
				WithHint("%s", hint).Suggesting(name, all.Undefined()))
		} else if all.Constants[i].Value != nil {
			diags.Add(alreadyDefined(all.Constants[i]))
		}
	}
	return diags.Err()
}

func alreadyDefined(c *ConstDecl) diag.Diagnostic {
	return diag.Errorf(c.NameSpan, "a value is given for the constant '%s', but it has one already", c.Name).
		WithHint("to set it from outside, declare it as: const %s %s;", c.Type, c.Name)
}

func missingValue(name string, span diag.Span) diag.Diagnostic {
	return diag.Errorf(span, "the constant '%s' has no value", name).
		WithHint("give it one with --const %s=VALUE, or under [constants] or [design] in the project", name)
}

// constant finds the value of a constant, which no renaming affects.
func (r *resolver) constant(c *ConstDecl) *Term {
	text, isGiven := r.given[c.Name]
	switch {
	case isGiven && c.Value != nil:
		return r.fail(alreadyDefined(c))
	case isGiven:
		value, ok := givenValue(text, c.Type)
		if !ok {
			return r.fail(diag.Errorf(c.NameSpan, "'%.40s' is no value for the %s constant '%s'", text, c.Type, c.Name).
				WithHint("give one value, such as %s", [...]string{Bool: "true", Int: "3", Double: "0.5"}[c.Type]))
		}
		return value
	case c.Value == nil:
		return unknown(c.Type, &Ident{Node{c.NameSpan}, c.Name})
	}
	return r.widen(c.Value, r.fixed(c.Value, c.Type, "the value of the "+c.Type.String()+" constant '"+c.Name+"'"), c.Type)
}

// givenValue reads a literal, or arithmetic on literals such as 1/3.
func givenValue(text string, want Type) (*Term, bool) {
	e, err := ParseExpr(text, diag.Span{})
	if err != nil {
		return nil, false
	}
	t := newResolver(names{quoted: map[string]*symbol{}}, nil).term(e)
	v, ok := t.Constant()
	ok = ok && !math.IsNaN(v.Num)
	tail := t.tail
	if want == Int {
		tail = 0
		ok = ok && v.Num == math.Trunc(v.Num) && v.Num >= math.MinInt32 && v.Num <= math.MaxInt32
	}
	return constantTerm(Value{want, v.Num}, tail), ok && (v.Type == Bool) == (want == Bool)
}
