// Package artefact holds the plain data that passes between the stages, and
// its file formats. It holds no logic that could make a verdict, so the audits
// may share it with what they check.
package artefact

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// The formats of reference.json. The second is written only where the first
// would be misread: with a fault state, a cycle or updates.
const (
	ReferenceFormat  = "surety-reference/1"
	ReferenceFormat2 = "surety-reference/2"
)

// StateOutputName is the usual name of the output that shows the risk state.
const StateOutputName = "risk_state"

// Variable is a finite integer variable. A Boolean of the world model is a
// variable from 0 to 1 whose values are named false and true.
type Variable struct {
	Name  string           `json:"name"`
	Min   int64            `json:"min"`
	Max   int64            `json:"max"`
	Names map[int64]string `json:"names,omitempty"`
}

// Show returns the value's name, or its number if it has none.
func (v Variable) Show(value int64) string {
	if name, ok := v.Names[value]; ok {
		return name
	}
	return strconv.FormatInt(value, 10)
}

// Valuation gives variables their values. As a command it holds only the
// controlled variables that are commanded.
type Valuation map[string]int64

// String gives "a=1 b=0" in name order, or "-" for no values, as on the line
// protocol.
func (v Valuation) String() string {
	if len(v) == 0 {
		return "-"
	}
	parts := make([]string, 0, len(v))
	for _, name := range slices.Sorted(maps.Keys(v)) {
		parts = append(parts, name+"="+strconv.FormatInt(v[name], 10))
	}
	return strings.Join(parts, " ")
}

// Show is like String, but in the order of vars and with value names.
func (v Valuation) Show(vars []Variable) string {
	var parts []string
	for _, variable := range vars {
		if value, ok := v[variable.Name]; ok {
			parts = append(parts, variable.Name+"="+variable.Show(value))
		}
	}
	if len(parts) != len(v) || len(v) == 0 {
		return v.String()
	}
	return strings.Join(parts, " ")
}

// RiskState is a state of the supervisor: one phase for each factor.
type RiskState struct {
	ID     string    `json:"id"`
	Phases Valuation `json:"phases,omitempty"`
	// Beyond says that the closed loop never reaches the state, so that no
	// probability speaks of it.
	Beyond bool `json:"beyond,omitempty"`
}

// Origin names a command of the world model, and the part of the risk model
// that it was generated from, if any.
type Origin struct {
	Action string `json:"action"`
	File   string `json:"file"`
	Line   int    `json:"line"`
	Factor string `json:"factor,omitempty"`
	Mode   string `json:"mode,omitempty"`
}

// Transition is an edge of the reference.
type Transition struct {
	ID     string `json:"id,omitempty"`
	From   string `json:"from"`
	To     string `json:"to"`
	Action string `json:"action"`
	// Guard is a PRISM expression over the inputs and integer literals.
	Guard   string    `json:"guard"`
	Output  Valuation `json:"output"`
	Origins []Origin  `json:"origins,omitempty"`
	// Otherwise marks a self-loop that only spells out the otherwise command
	// together with the state output.
	Otherwise bool `json:"otherwise,omitempty"`

	// Text is Guard for people: with the model's names for values and constants.
	Text string `json:"text,omitempty"`
	// Updates holds, in the language of Guard, what the step computes: the memory,
	// and outputs that are not in Output. UpdateTexts is the same for people.
	Updates     map[string]string `json:"updates,omitempty"`
	UpdateTexts map[string]string `json:"update_texts,omitempty"`
	// EndsScan says that the scan of a cyclic supervisor ends with this step.
	EndsScan bool `json:"ends_scan,omitempty"`
	// Beyond says that the closed loop never takes the edge.
	Beyond bool     `json:"beyond,omitempty"`
	Kind   EdgeKind `json:"kind,omitempty"`
}

// Reference is the test reference R, a deterministic symbolic Mealy machine.
// On an input that no guard of its state admits, it stays and sends Otherwise.
type Reference struct {
	Format      string       `json:"format"`
	Inputs      []Variable   `json:"inputs"`
	Outputs     []Variable   `json:"outputs"`
	Factors     []Variable   `json:"factors,omitempty"`
	States      []RiskState  `json:"states"`
	Initial     string       `json:"initial"`
	Otherwise   Valuation    `json:"otherwise"`
	Transitions []Transition `json:"transitions"`
	// StateOutput, if set, names the output that every step sends with the
	// index in States of the state that it ends in. The world does not see it.
	StateOutput string `json:"state_output,omitempty"`
	// ClassesByState says that each state has input classes of its own. A suite
	// can use them only together with StateOutput.
	ClassesByState bool `json:"classes_by_state,omitempty"`

	// Memory holds the variables that a cyclic supervisor keeps beside its outputs.
	Memory []Variable `json:"memory,omitempty"`
	// Start gives the inputs, the outputs and the memory their initial values.
	Start Valuation `json:"start,omitempty"`
	// With a Fault or a Cycle, Outputs has FaultOutputName, and every command holds it.
	Fault     *Fault      `json:"fault,omitempty"`
	Cycle     *Cycle      `json:"cycle,omitempty"`
	Uncovered []Uncovered `json:"uncovered,omitempty"`
}
