package risk

import (
	"maps"
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/project"
	"surety/backend/risk/yap"
)

// The names of the generated files in an expanded project.
const (
	WorldFile      = "generated/world.prism"
	PropertiesFile = "generated/world.props"
)

// productivity is the reward structure that is a gain and not a cost.
const productivity = "prod"

// Expansion is a project whose world model has been generated.
type Expansion struct {
	// Project is a copy with the generated files, and with all filled in that
	// the risk model can give and the project file does not.
	Project  *project.Project
	Warnings diag.List
	// Trace has a link for each generated command, in the order of the lines.
	Trace []Link

	model, properties *Text
}

// Expand generates the world model of a project that names a risk model and a
// template. An error is a diag.List.
func Expand(p *project.Project) (*Expansion, error) { return expandIn(currentEdition, p) }

// ExpandInEdition1 is Expand as the first release had it, for verifying its packs.
func ExpandInEdition1(p *project.Project) (*Expansion, error) { return expandIn(firstEdition, p) }

func expandIn(of edition, p *project.Project) (*Expansion, error) {
	model, problems := yap.Load(p.Risk, yap.Texts(p.Files))
	if problems.HasErrors() {
		return nil, problems.Err()
	}
	world, err := generate(model, p.Template, p.Files[p.Template], WorldFile, of)
	if err != nil {
		return nil, slices.Concat(problems, diag.From(err)).Err()
	}
	e := &Expansion{Trace: world.Trace, model: world.Model, properties: world.Properties(PropertiesFile, p.Properties, p.Files[p.Properties])}
	expanded := *p
	expanded.Files, expanded.Spans = maps.Clone(p.Files), map[string]diag.Span{}
	maps.Copy(expanded.Spans, p.Spans)
	expanded.World, expanded.Properties = WorldFile, PropertiesFile
	expanded.Files[WorldFile], expanded.Files[PropertiesFile] = e.model.String(), e.properties.String()
	problems = slices.Concat(problems, world.Warnings, world.fillInterface(&expanded), world.fillDesign(&expanded))
	if problems.HasErrors() {
		return nil, problems.Err()
	}
	world.fillNames(&expanded)
	world.fillGoals(&expanded)
	e.Project, e.Warnings = &expanded, problems.Sorted()
	return e, nil
}

// At returns the link of the generated command on a line of the world model.
func (e *Expansion) At(line int) (Link, bool) {
	at, found := slices.BinarySearchFunc(e.Trace, line, func(link Link, line int) int { return link.Line - line })
	if !found {
		return Link{}, false
	}
	return e.Trace[at], true
}

// Source returns the place in the user's files that a span of a generated
// file comes from. Any other span is returned as it is.
func (e *Expansion) Source(span diag.Span) diag.Span {
	return e.properties.Source(e.model.Source(span))
}

// Explain moves the diagnostics in err to their Source. Any other error is
// returned as it is.
func (e *Expansion) Explain(err error) error {
	problems := diag.From(err)
	if moved := relocate(problems, e.Source); !slices.EqualFunc(problems, moved, func(a, b diag.Diagnostic) bool { return a.Span == b.Span }) {
		return moved
	}
	return err
}

// fillDesign adds the parameters that the project neither lists nor pins, and
// names the options of those that it lists.
func (w *World) fillDesign(p *project.Project) diag.List {
	var problems diag.List
	p.Design, p.Constants = slices.Clone(p.Design), maps.Clone(p.Constants)
	for _, derived := range w.Design {
		// The project file gives an option by its name or by its number.
		option := func(given, key string) (value, name string) {
			at := max(slices.Index(derived.Values, given), slices.Index(derived.Labels, given))
			if at < 0 {
				problems.Add(diag.Errorf(p.Span(key), "%s has no option %s", derived.Name, given).
					WithHint("its options are numbered from 0: %s", strings.Join(derived.Labels, ", ")))
				return given, ""
			}
			return derived.Values[at], derived.Labels[at]
		}
		pinned, isPinned := p.Constants[derived.Name]
		at := slices.IndexFunc(p.Design, func(given project.Parameter) bool { return given.Name == derived.Name })
		switch {
		case at < 0 && !isPinned:
			p.Design = append(p.Design, derived)
		case derived.Labels == nil:
		case isPinned:
			p.Constants[derived.Name], _ = option(pinned, "constants."+derived.Name)
		default:
			listed := project.Parameter{Name: derived.Name}
			for _, given := range p.Design[at].Values {
				if value, name := option(given, "design."+derived.Name); !slices.Contains(listed.Values, value) {
					listed.Values, listed.Labels = append(listed.Values, value), append(listed.Labels, name)
				}
			}
			p.Design[at] = listed
		}
	}
	slices.SortFunc(p.Design, func(a, b project.Parameter) int { return strings.Compare(a.Name, b.Name) })
	return problems
}

// fillGoals gives a project the standard constraints and objectives where it has none.
func (w *World) fillGoals(p *project.Project) {
	g := w.generator
	if len(p.Constraints) == 0 && !p.Without.Constraints {
		p.Constraints = []project.Constraint{{ID: "no-lock-up", Text: "The system never comes to a standstill before its cycle has ended.",
			Property: `P<=0 [ F "deadlock" & !CYCLEEND ]`}}
		if !g.concurrent {
			p.Constraints = append(p.Constraints, project.Constraint{ID: "no-livelock", Text: "The controller always hands the turn back to the plant.", Property: "P<=0 [ F " + livelock + " ]"})
		}
	}
	if len(p.Objectives) > 0 || p.Without.Objectives {
		return
	}
	add := func(name string, maximise bool, structures ...string) {
		earned := slices.DeleteFunc(slices.Clone(structures), func(structure string) bool { return g.rewards.Get(structure) == nil })
		if len(earned) > 0 {
			p.Objectives = append(p.Objectives, project.Objective{Name: name, Maximise: maximise, Property: strings.Join(each(`R{"%s"}=? [ C<=T ]`, earned), " + ")})
		}
	}
	add("risk", false, each(riskPrefix+"%s", g.model.Factors.Names())...)
	if len(p.Objectives) == 0 {
		p.Objectives = []project.Objective{{Name: "risk", Property: `P=? [ F<=T MISHAP ]`}}
	}
	add("productivity", true, productivity)
	add("cost", false, standardCosts...)
}
