package prism

import (
	"maps"

	"surety/backend/diag"
)

// instance is a module as the model has it: a body, seen through a renaming.
type instance struct {
	decl, body *ModuleDecl
	// renaming is nil if decl is its own body.
	renaming map[string]string
}

func (r *modelResolver) instantiate(f *ModelFile) []instance {
	if len(f.Modules) == 0 {
		r.fail(diag.Errorf(diag.At(f.Name, 0), "the model has no module").WithHint("add one: module NAME ... endmodule"))
	}
	decls, bases := map[string]*ModuleDecl{}, map[string]instance{}
	for _, m := range f.Modules {
		if first := decls[m.Name]; first != nil {
			r.twice("the module", &m.Decl, &first.Decl)
			continue
		}
		decls[m.Name] = m
		if m.Base == nil {
			bases[m.Name] = instance{decl: m, body: m}
		}
	}
	var instances []instance
	size := 0
	for _, m := range f.Modules {
		in := instance{decl: m, body: m}
		if m.Base != nil {
			base, ok := bases[m.Base.Name]
			if !ok {
				suggest(r.resolver, diag.Errorf(m.Base.Span, "there is no module '%s' to copy", m.Base.Name).
					WithHint("name a module that has a body, or a copy that stands above this one"), m.Base.Name, bases)
				continue
			}
			in = instance{m, base.body, r.renamingOf(m, base.renaming)}
			bases[m.Name] = in
		}
		if size += len(in.body.Commands) + len(in.body.Variables) + len(in.renaming); size > maxCommands {
			r.fail(diag.Errorf(m.NameSpan, "the modules have more than %d commands and variables", maxCommands).WithHint("use fewer copies"))
			break
		}
		instances = append(instances, in)
	}
	return instances
}

// renamingOf returns what a module's renamings do after those of its base.
func (r *modelResolver) renamingOf(m *ModuleDecl, earlier map[string]string) map[string]string {
	own := map[string]string{}
	for _, pair := range m.Renamings {
		from := pair.From.Name
		if _, again := own[from]; again {
			r.fail(diag.Errorf(pair.From.Span, "'%s' is renamed twice", from).WithHint("keep one of the two"))
		}
		if s := r.plain[from]; s != nil && s.body != nil {
			r.warnings.Add(diag.Warningf(pair.From.Span, "renaming the formula '%s' has no effect", from).
				WithHint("formulas are written out first: rename the variables in it instead"))
		}
		own[from] = pair.To.Name
	}
	all := maps.Clone(own)
	for from, via := range earlier {
		all[from] = via
		if to, ok := own[via]; ok {
			all[from] = to
		}
	}
	return all
}
