package runfiles

import (
	"maps"
	"regexp"
	"slices"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/prism"
	"surety/backend/project"
)

// Requirement is a constraint or a rule, with its links.
type Requirement struct {
	ID   string
	Rule bool
	// Factors are those that it lists, or else those that it reads.
	Factors []string
	// Edges concern its factors, or set a variable that it reads. Listed factors alone count where there are any.
	Edges []string

	variables []string
}

func (q *Requirement) sharesFactor(edge *Edge) bool {
	return slices.ContainsFunc(q.Factors, func(factor string) bool { return slices.Contains(edge.Factors, factor) })
}

func (q *Requirement) readsWhatIsSetBy(edge *Edge) bool {
	return slices.ContainsFunc(q.variables, func(name string) bool {
		_, sent := edge.Output[name]
		return sent || edge.Updates[name] != ""
	})
}

// requirements passes over sources that cannot be read: the run has reported
// that, and here it shows as a requirement without links.
func (r *Run) requirements(reference *artefact.Reference) (all []Requirement) {
	var known definitions
	var rules []project.Rule
	if world, err := r.World(); err == nil {
		known, rules = definitionsOf(world.Project), world.Project.Rules
	}
	reading := func(id string, read map[string]bool) Requirement {
		// Every edge holds the fault output, which would link the requirement to them all.
		delete(read, artefact.FaultOutputName)
		return Requirement{ID: id, Factors: among(reference.Factors, read), variables: among(slices.Concat(reference.Outputs, reference.Memory), read)}
	}
	for _, constraint := range r.Result.Constraints {
		if len(constraint.Factors) > 0 {
			all = append(all, Requirement{ID: constraint.ID, Factors: constraint.Factors})
		} else {
			all = append(all, reading(constraint.ID, known.readBy(constraint.Property)))
		}
	}
	for _, rule := range rules {
		read := known.readByRule(rule.When)
		maps.Copy(read, known.readByRule(rule.Then))
		requirement := reading(rule.ID, read)
		requirement.Rule = true
		all = append(all, requirement)
	}
	return all
}

func among(variables []artefact.Variable, read map[string]bool) (names []string) {
	for _, variable := range variables {
		if read[variable.Name] {
			names = append(names, variable.Name)
		}
	}
	return names
}

// definitions holds a project's formulas by name, and its labels and named
// properties by their names in quotes.
type definitions map[string]prism.Expr

func definitionsOf(p *project.Project) definitions {
	known := definitions{}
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

// readBy returns the names that a property reads, also through labels and formulas.
func (d definitions) readBy(text string) map[string]bool {
	read := map[string]bool{}
	if property, err := prism.ParseProperty(text, diag.Span{}); err == nil {
		d.collect(property.Expr, read)
	}
	return read
}

var earlierValue = regexp.MustCompile(`\bwas\s*\(`)

// readByRule is readBy for a rule's condition, in which was(x) reads x.
func (d definitions) readByRule(text string) map[string]bool {
	return d.readBy(earlierValue.ReplaceAllString(text, "("))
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
