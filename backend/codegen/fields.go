package codegen

import (
	"math"

	"surety/backend/artefact"
)

// Names are the identifiers that the code gives the controller's variables, in
// the controller's order. In hardware, inputs, outputs and flags are ports.
type Names struct {
	// Unit is the namespace, module or entity.
	Unit string
	// Flags holds each output's valid flag, which is empty in a cyclic supervisor.
	Inputs, Outputs, Flags, Memory []string
}

// NamesIn returns the names that Generate uses.
func NamesIn(language Language, controller *artefact.Controller) (*Names, error) {
	var d *design
	var err error
	if controller.Total {
		d, err = newDesign(language, controller, Options{})
	} else {
		d = &design{Unit: defaultUnit(language)}
		d.view, err = newView(language, controller, Options{}, nil)
	}
	if err != nil {
		return nil, err
	}
	names := &Names{Unit: d.Unit}
	for _, input := range d.Inputs {
		names.Inputs = append(names.Inputs, input.ID)
	}
	for _, output := range d.Outputs {
		if d.Cycle != nil {
			output.Valid = ""
		}
		names.Outputs, names.Flags = append(names.Outputs, output.ID), append(names.Flags, output.Valid)
	}
	for _, variable := range d.Memory {
		names.Memory = append(names.Memory, variable.ID)
	}
	return names, nil
}

// Ports returns the inputs, outputs and flags of NamesIn.
func Ports(language Language, controller *artefact.Controller) (inputs, outputs, flags []string, err error) {
	names, err := NamesIn(language, controller)
	if err != nil {
		return nil, nil, nil, err
	}
	return names.Inputs, names.Outputs, names.Flags, nil
}

// Holds returns the least and the greatest value of the type that the language
// gives the variable. They may lie outside its range.
func Holds(language Language, variable artefact.Variable) (low, high int64) {
	d := &domain{Variable: variable}
	width := d.Bits()
	switch {
	case d.Flag():
		return 0, 1
	case language == CSharp:
		return math.MinInt32, math.MaxInt32
	case language == CPP:
		for width = 8; width < d.Bits(); {
			width *= 2
		}
	}
	if d.Signed() {
		return -1 << (width - 1), 1<<(width-1) - 1
	}
	return 0, 1<<width - 1
}
