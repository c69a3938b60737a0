package editor

import (
	"maps"
	"math"
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/prism"
	"surety/backend/risk"
)

// quantity is a field of a form that must stand for a number from 0 to most.
// The generator leaves out those that nothing uses yet, so it cannot check them.
type quantity struct {
	label, text string
	most        float64
}

func (d *draft) noteQuantities(old, now FactorFields) {
	note := func(label, before, after string, most float64) {
		if after != before {
			d.quantities = append(d.quantities, quantity{label, after, most})
		}
	}
	if low, high, isInterval := strings.Cut(now.Severity, ".."); isInterval && now.Severity != old.Severity && strings.HasPrefix(low, "[") {
		note("the severity", "", low[1:], math.Inf(1))
		note("the severity", "", strings.TrimSuffix(high, "]"), math.Inf(1))
	} else {
		note("the severity", old.Severity, now.Severity, math.Inf(1))
	}
	note("the mishap probability", old.Probability, now.Probability, 1)
	for _, mode := range slices.Sorted(maps.Keys(now.Scales)) {
		note("the share left in "+mode, old.Scales[mode], now.Scales[mode], 1)
	}
}

// checkQuantities lets names pass that the model lacks, if the user insists.
func (s Sources) checkQuantities(quantities []quantity, insist bool) error {
	if len(quantities) == 0 {
		return nil
	}
	model := ""
	if hazards, problems := s.load(); !problems.HasErrors() {
		if world, err := risk.Generate(hazards, s.Template, s.Files[s.Template], risk.WorldFile); err == nil {
			model = world.Model.String()
		}
	}
	for _, q := range quantities {
		if err := q.check(model, insist || model == ""); err != nil {
			return err
		}
	}
	return nil
}

// check evaluates the quantity as one more constant of the model. One that
// depends on the state or on the design has no value to check.
func (q quantity) check(model string, anyNames bool) error {
	if strings.TrimSpace(q.text) == "" {
		return nil
	}
	hint := "write a number from 0 to 1, such as 0.5 for a half"
	if q.most > 1 {
		hint = "write a number of 0 or more, such as 10"
	}
	const constant = "surety_quantity"
	expression, syntax := prism.ParseExpr(q.text, diag.Span{})
	file, _ := prism.ParseModel(risk.WorldFile, model+"\nconst double "+constant+" = "+q.text+";") // The rest has been generated.
	var names []string
	prism.Walk(expression, func(e prism.Expr) bool {
		if name, isName := e.(*prism.Ident); isName {
			names = append(names, name.Name)
		}
		return true
	})
	if at := slices.IndexFunc(names, func(name string) bool { return !declares(file, name) }); at >= 0 && !anyNames {
		return refuse(hint, "%s must be a number, and the model has no constant %s", q.label, names[at])
	}
	value, known := prism.NewDraft(file).Constant(constant)
	if syntax != nil || !known && len(names) == 0 || known && (value.Type == prism.Bool || !(value.Num >= 0 && value.Num <= q.most)) {
		return refuse(hint, "%s cannot be %s", q.label, q.text)
	}
	return nil
}

func declares(file *prism.ModelFile, name string) bool {
	variables := slices.Clone(file.Globals)
	for _, module := range file.Modules {
		variables = append(variables, module.Variables...)
	}
	return slices.ContainsFunc(variables, func(v *prism.VarDecl) bool { return v.Name == name }) ||
		slices.ContainsFunc(file.Constants, func(c *prism.ConstDecl) bool { return c.Name == name }) ||
		slices.ContainsFunc(file.Formulas, func(f *prism.Definition) bool { return f.Name == name })
}
