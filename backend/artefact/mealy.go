package artefact

// Mealy is a complete, deterministic Mealy machine. Next and Output are indexed
// by state and then by input, and hold indices of States and Outputs.
type Mealy struct {
	States  []string `json:"states"`
	Inputs  []string `json:"inputs"`
	Outputs []string `json:"outputs"`
	Initial int      `json:"initial"`
	Next    [][]int  `json:"next"`
	Output  [][]int  `json:"output"`
}

// InputClass is a set of inputs that no guard of the reference tells apart.
type InputClass struct {
	// ID is c1, c2 and so on.
	ID string `json:"id"`
	// Guard is the class as a PRISM expression over the inputs.
	Guard string `json:"guard"`
	// Description is the same for people, with value names.
	Description    string    `json:"description"`
	Representative Valuation `json:"representative"`
	// Size counts the inputs, in decimal: it can exceed 64 bits.
	Size string `json:"size"`
	// States lists the states that have the class, where each has classes of its own.
	States []string `json:"states,omitempty"`
	// Output names the computed value of whose formula the class is one branch.
	// Such a class is part of an edge's class.
	Output string `json:"output,omitempty"`
	// Outside marks the class of all inputs with a value outside its range. It has no Size.
	Outside bool `json:"outside,omitempty"`
}
