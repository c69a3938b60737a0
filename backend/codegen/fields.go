package codegen

import "surety/backend/artefact"

// Ports returns the names by which a harness sets each input and reads each output
// and its flag, in the controller's order. In hardware, these are the module's ports.
func Ports(language Language, controller *artefact.Controller) (inputs, outputs, flags []string, err error) {
	view, err := newView(language, controller, Options{}, nil)
	if err != nil {
		return nil, nil, nil, err
	}
	for _, input := range view.Inputs {
		inputs = append(inputs, input.ID)
	}
	for _, output := range view.Outputs {
		outputs, flags = append(outputs, output.ID), append(flags, output.Valid)
	}
	return inputs, outputs, flags, nil
}
