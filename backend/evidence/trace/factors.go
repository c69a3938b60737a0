package trace

import (
	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/evidence/contents"
	"surety/backend/pipeline"
	"surety/backend/prism"
	"surety/backend/project"
)

// definitions holds a project's formulas by name, and its labels and named
// properties by their names in quotes.
type definitions map[string]prism.Expr

// definitionsOf leaves out what cannot be read: the run has reported that, and
// here it shows as a gap.
func definitionsOf(c *contents.Contents) definitions {
	sources, _ := pipeline.ReadSources(c.Run)
	p, err := project.FromFiles(sources)
	if err != nil {
		return nil
	}
	world, err := c.Result.Table().Expand(p)
	if err != nil {
		return nil
	}
	p, known := world.Project, definitions{}
	if model, _ := prism.ParseModel(p.World, p.Files[p.World]); model != nil {
		known.add(model.Definitions)
	}
	if file, _ := prism.ParseProperties(p.Properties, p.Files[p.Properties]); file != nil {
		known.add(file.Definitions)
		for _, property := range file.Properties {
			known[quoted(property.Name)] = property.Expr
		}
	}
	return known
}

func quoted(name string) string { return `"` + name + `"` }

func (d definitions) add(file prism.Definitions) {
	for _, formula := range file.Formulas {
		d[formula.Name] = formula.Value
	}
	for _, label := range file.Labels {
		d[quoted(label.Name)] = label.Value
	}
}

// factorsOf gives the factors that a requirement lists, or else those that its
// property reads, also through labels and formulas.
func (d definitions) factorsOf(constraint project.Constraint, all []artefact.Variable) (factors []string) {
	if len(constraint.Factors) > 0 {
		return constraint.Factors
	}
	read := map[string]bool{}
	if property, err := prism.ParseProperty(constraint.Property, diag.Span{}); err == nil {
		d.collect(property.Expr, read)
	}
	for _, factor := range all {
		if read[factor.Name] {
			factors = append(factors, factor.Name)
		}
	}
	return factors
}

func (d definitions) collect(e prism.Expr, read map[string]bool) {
	prism.Walk(e, func(e prism.Expr) bool {
		var name string
		switch e := e.(type) {
		case *prism.Ident:
			name = e.Name
		case *prism.LabelRef:
			name = quoted(e.Name)
		}
		if name != "" && !read[name] {
			read[name] = true
			d.collect(d[name], read)
		}
		return true
	})
}
