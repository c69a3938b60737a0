package vacuity

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"surety/backend/prism"
	"surety/backend/project"
)

// maxDesigns is how many designs are all looked at. Of more, only those are that
// differ from the chosen one in one parameter.
const maxDesigns = 256

// design is the model with one value for each design parameter.
type design struct {
	constants map[string]string
	// model and scope are nil until they are needed, and if the design has an error.
	model *prism.Model
	scope *prism.Scope
}

func (f *finder) readDesigns() error {
	constants := map[string]string{}
	maps.Copy(constants, f.Project.Constants)
	for _, parameter := range f.Project.Design {
		constants[parameter.Name] = parameter.Values[0]
	}
	maps.Copy(constants, f.Constants)
	if f.Loop != nil {
		for pair := range strings.SplitSeq(f.Loop.Policy.Constants(), ",") {
			if name, value, isPair := strings.Cut(pair, "="); isPair {
				constants[name] = value
			}
		}
	}
	f.chosen = &design{constants: constants}
	f.listOthers(f.Project.Design)
	return f.resolve(f.chosen)
}

// listOthers also varies what the run pins, since a command may belong to a design that it leaves out.
func (f *finder) listOthers(open []project.Parameter) {
	count := 1
	for _, parameter := range open {
		count = min(count*len(parameter.Values), maxDesigns+1)
	}
	f.moreDesigns = count > maxDesigns
	listed := []*design{f.chosen}
	for _, parameter := range open {
		bases := slices.Clone(listed)
		if f.moreDesigns {
			bases = bases[:1]
		}
		for _, base := range bases {
			for _, value := range parameter.Values[:min(len(parameter.Values), maxDesigns)] {
				if value != base.constants[parameter.Name] {
					varied := &design{constants: maps.Clone(base.constants)}
					varied.constants[parameter.Name], listed = value, append(listed, varied)
				}
			}
		}
	}
	// Designs that differ in most are the likeliest to enable other commands.
	f.others = listed[1:]
	slices.Reverse(f.others)
}

func (f *finder) resolve(d *design) error {
	model, err := prism.Resolve(f.file, d.constants)
	if err != nil {
		return err
	}
	if d.scope, err = model.Scope(f.properties, d.constants); err == nil {
		d.model = model
	}
	return err
}

// designs yields the chosen design and then the others.
func (f *finder) designs() iter.Seq[*design] {
	return func(yield func(*design) bool) {
		if !yield(f.chosen) {
			return
		}
		for _, d := range f.others {
			if f.ctx.Err() != nil || (d.model != nil || f.resolve(d) == nil) && !yield(d) {
				return
			}
		}
	}
}

// inAllDesigns reports whether something is so in every design that is looked at.
func (f *finder) inAllDesigns(holds func(*design) bool) bool {
	for d := range f.designs() {
		if !holds(d) {
			return false
		}
	}
	return true
}

// plain compiles an expression that the variables of one state decide, and gives nil for any other.
func (d *design) plain(e prism.Expr) *prism.Term {
	term, err := d.scope.Compile(e, nil)
	if err != nil {
		return nil
	}
	return term
}

// mayHold errs only towards true.
func (d *design) mayHold(condition *prism.Term) bool {
	low, high := make([]int32, len(d.model.Variables)), make([]int32, len(d.model.Variables))
	for i, variable := range d.model.Variables {
		low[i], high[i] = variable.Min, variable.Max
	}
	return condition.MayHold(low, high)
}
