package prism

// Draft is what can be told about a model that may have errors and has no
// values for its undefined constants. It is for editors.
type Draft struct{ model *Model }

// NewDraft resolves as much of a file as it can.
func NewDraft(f *ModelFile) *Draft {
	m, _ := resolve(f, nil) // Check reports the errors
	return &Draft{m}
}

// Constant returns the value of a constant of the model, if it is known.
func (d *Draft) Constant(name string) (Value, bool) {
	if s := d.model.names.plain[name]; s != nil && s.constant != nil {
		return s.term.Constant()
	}
	return Value{}, false
}

// ValueNames is as for a Model.
func (d *Draft) ValueNames(variable string) map[int]string { return d.model.ValueNames(variable) }

// ActionModules lists for each action the modules that have it.
func (d *Draft) ActionModules() map[string][]string {
	all := map[string][]string{}
	for _, c := range d.model.Commands {
		if modules := all[c.Action]; c.Action != "" && (modules == nil || modules[len(modules)-1] != c.Module) {
			all[c.Action] = append(modules, c.Module)
		}
	}
	return all
}
