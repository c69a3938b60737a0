package sfsm

import (
	"fmt"
	"math/bits"
	"slices"

	"surety/backend/artefact"
)

// PortRange returns the values that a variable's hardware port can hold: the
// fewest bits for its range, in two's complement if that has negative values.
// Every target's type for the variable holds at least these.
func PortRange(v artefact.Variable) (low, high int64) {
	if v.Min >= 0 {
		return 0, 1<<max(1, bits.Len64(uint64(v.Max))) - 1
	}
	magnitude := max(bits.Len64(uint64(^v.Min)), bits.Len64(uint64(max(v.Max, 0))))
	return -1 << magnitude, 1<<magnitude - 1
}

// outsideValues lists the values next to the range and at the ends of the port.
func outsideValues(v artefact.Variable) (values []int64) {
	low, high := PortRange(v)
	for _, value := range []int64{v.Max + 1, v.Min - 1, high, low} {
		if value >= low && value <= high && (value < v.Min || value > v.Max) && !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

// outsidePoints moves one input of a point at a time out of its range. Only a
// machine with a fault state is tested on such points, and a probe keeps the variables in range.
func (m *Machine) outsidePoints(from point, probing bool) (points []point) {
	if m.fault == noState {
		return nil
	}
	for i, input := range m.Reference.Inputs {
		if probing && slices.Contains(m.variables, i) {
			continue
		}
		for _, value := range outsideValues(input) {
			p := slices.Clone(from)
			p[i] = value
			points = append(points, p)
		}
	}
	return points
}

// addOutsideClass makes one class of all inputs outside the ranges, if a test can send any.
func (m *Machine) addOutsideClass() (added bool) {
	points := m.outsidePoints(m.space.extreme(m.space.domain, false), true)
	if len(points) == 0 {
		return false
	}
	var limits []phrase
	for _, input := range m.Reference.Inputs {
		limits = append(limits, phrase{text: fmt.Sprintf("%s<%d | %[1]s>%[3]d", input.Name, input.Min, input.Max)})
	}
	m.representatives = append(m.representatives, points[0])
	m.classes = append(m.classes, artefact.InputClass{
		ID: fmt.Sprintf("c%d", len(m.classes)+1), Guard: anyOf(limits).text, Description: "an input outside its range",
		Representative: m.space.valuation(points[0]), Outside: true,
	})
	return true
}
