package codegen

import (
	"slices"
	"strings"

	"surety/backend/artefact"
)

// field is a name that a request of the line protocol gives a value.
type field struct {
	Name  string
	Index int
	// Low and High bound what the supervisor's type for it can hold.
	Low, High int64
}

// Fields lists the inputs, which a step or scan gives, and then what a probe gives besides.
func (d *design) Fields() []field {
	var fields []field
	for _, v := range slices.Concat(d.Inputs, d.Variables()) {
		if !slices.ContainsFunc(fields, func(f field) bool { return f.Name == v.Name }) {
			low, high := Holds(d.language, v.Variable)
			fields = append(fields, field{v.Name, len(fields), low, high})
		}
	}
	if d.Cycle != nil {
		fields = append(fields, field{artefact.ProbeName, len(fields), 1, 1})
	}
	return fields
}

// FieldOf is the index in Fields of the variable's value.
func (d *design) FieldOf(v *variable) int {
	return slices.IndexFunc(d.Fields(), func(f field) bool { return f.Name == v.Name })
}

// Requests lists the fields of a step and those of a probe, each in the order of Surety's own requests.
func (d *design) Requests() [][]field {
	requests := [][]field{d.Fields()[:len(d.Inputs)]}
	if d.Cycle != nil {
		requests = append(requests, d.Fields())
	}
	for _, fields := range requests {
		slices.SortFunc(fields, func(a, b field) int { return strings.Compare(a.Name, b.Name) })
	}
	return requests
}

// LineLength is room for any request, with blanks to spare.
func (d *design) LineLength() int {
	length := 32
	for _, f := range d.Fields() {
		length += len(f.Name) + len(" =-2147483648")
	}
	return length
}

// StateName is what an answer calls the risk state.
func (d *design) StateName() string { return StateName(Options{StateOutput: d.StateOutput}) }

// WatchRequest resets the supervisor of a total table, and makes every later
// answer of its harness show the risk state, under StateName.
const WatchRequest = "watch"

// StateName is the output under which a harness shows the risk state. Without a
// state output, it is a name that no variable can have.
func StateName(options Options) string {
	if options.StateOutput == "" {
		return "(state)"
	}
	return options.StateOutput
}

// ScanClocks is the number of rising clock edges that a scan takes in hardware:
// one to read the inputs, one for each step, and one to show the outputs.
func ScanClocks(cycle *artefact.Cycle) int { return cycle.MaxSteps + 2 }

// ScanClocks is that number for the design.
func (d *design) ScanClocks() int { return ScanClocks(d.Cycle) }

// Phase is the domain of the counter of those edges.
func (d *design) Phase() *domain {
	return &domain{Variable: artefact.Variable{Max: int64(d.ScanClocks() - 1)}}
}

// expectation is an output, and the number that the fail-safe command gives it.
type expectation struct {
	*variable
	Commanded bool
	Number    int64
}

// Expected says what each output is after the fail-safe command. One that is
// not commanded has its initial value, or 0 if the supervisor is not cyclic.
func (d *design) Expected() []expectation {
	var list []expectation
	for _, output := range d.Outputs {
		value, commanded := d.failSafeValues[output.Name]
		if !commanded && d.Cycle != nil {
			value = d.startValues[output.Name]
		}
		list = append(list, expectation{output, commanded, value})
	}
	return list
}

// StartOf is the variable's initial value.
func (d *design) StartOf(v *variable) int64 { return d.startValues[v.Name] }

// Outside lists the values just outside the variable's range that its type can hold.
func (d *design) Outside(v *variable) []int64 {
	low, high := Holds(d.language, v.Variable)
	return slices.DeleteFunc([]int64{v.Min - 1, v.Max + 1}, func(value int64) bool { return value < low || value > high })
}

// PhaseNumbers lists the state's phases in the order of the factors.
func (d *design) PhaseNumbers(s *riskState) []int64 {
	var numbers []int64
	for _, factor := range d.Factors {
		numbers = append(numbers, s.phaseValues[factor.Name])
	}
	return numbers
}

// StatusBits is the width of the ports fault and risk_state together, and PortBits
// that of all outputs but done.
func (d *design) StatusBits() int {
	if d.ShowsFault() {
		return d.StateDomain.Bits() + 1
	}
	return d.StateDomain.Bits()
}

func (d *design) PortBits() int {
	width := d.StatusBits()
	for _, output := range d.Outputs {
		if width += output.Bits(); d.Cycle == nil {
			width++
		}
	}
	return width
}
