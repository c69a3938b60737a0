package browse

import (
	"surety/backend/artefact"
	"surety/backend/plan"
)

// Class is an input class, with its representative in value names.
type Class struct {
	artefact.InputClass
	Example []Setting `json:"example"`
}

// Classes lists a machine's input classes; a plain machine has none.
func Classes(machine *plan.Machine) []Class {
	var classes []Class
	w := newWalker(machine)
	for _, class := range machine.Classes() {
		classes = append(classes, Class{class, w.input(artefact.Valued(class.Representative))})
	}
	return classes
}
