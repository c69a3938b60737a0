package codegen

import (
	"cmp"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strings"

	"surety/backend/artefact"
)

// maxEnumeration is the largest range that becomes an enumeration, in which
// each value has a name. Wider variables are measurements, and stay numbers.
const maxEnumeration = 64

// view is a controller spelt for one language: what the templates of edition 1
// read. A design builds on its names.
type view struct {
	Name, StateOutput        string
	Inputs, Outputs, Factors []*variable
	// Domains are the distinct types of the variables.
	Domains []*domain
	// StateDomain is the type of the state's code.
	StateDomain *domain
	States      []*state
	Otherwise   []assignment
}

// domain is a range with its value names. An input and an output that are the
// same variable of the model share one.
type domain struct {
	artefact.Variable
	Factor bool
	// Type is the domain's type; Storage is the integer type that holds it.
	Type, Storage string
	// Constants are the values that have an identifier, in order.
	Constants []*constant
	// Aliases are further identifiers for those values, in a total table's software.
	Aliases []*constant
}

type constant struct {
	ID, Number string
	Used       bool
	value      int64
}

type variable struct {
	*domain
	// ID is its field or port, and Valid an output's flag.
	ID, Valid string
	// Read says whether any condition depends on this input.
	Read bool
	// Low and High bound the values that the harness passes on to this input.
	Low, High int64
}

type state struct {
	ID, Code, Description string
	Phases                []assignment
	Rules                 []rule
}

type assignment struct {
	*variable
	Value string
}

type rule struct {
	Edge, Action, Condition string
	Commands                []assignment
	To                      *state
	// Faults override the commands or the target, each on its own condition.
	Faults []rule
}

// Flag says whether the domain is a Boolean of the model.
func (d *domain) Flag() bool {
	return d.Min == 0 && d.Max == 1 && d.Names[0] == "false" && d.Names[1] == "true"
}

// Enumerated says whether software declares an enumeration for the domain.
func (d *domain) Enumerated() bool {
	return !d.Flag() && len(d.namedValues()) > 0 && d.Max-d.Min < maxEnumeration
}

// Signed says whether the domain has negative values.
func (d *domain) Signed() bool { return d.Min < 0 }

// Bits is the width of the domain, in two's complement if it is signed.
func (d *domain) Bits() int {
	if d.Signed() {
		return 1 + bits.Len64(uint64(max(d.Max, -d.Min-1)))
	}
	return max(1, bits.Len64(uint64(d.Max)))
}

// Legend describes the domain for a comment.
func (d *domain) Legend() string {
	parts := []string{fmt.Sprintf("%d..%d", d.Min, d.Max)}
	for _, value := range d.namedValues() {
		parts = append(parts, fmt.Sprintf("%d=%s", value, d.Names[value]))
	}
	return comment(strings.Join(parts, ", "))
}

func (d *domain) namedValues() []int64 {
	outside := func(value int64) bool { return value < d.Min || value > d.Max }
	return slices.DeleteFunc(slices.Sorted(maps.Keys(d.Names)), outside)
}

// use returns the value's constant, or nil if it has none.
func (d *domain) use(value int64) *constant {
	index, found := slices.BinarySearchFunc(d.Constants, value, func(c *constant, value int64) int { return cmp.Compare(c.value, value) })
	if !found {
		return nil
	}
	d.Constants[index].Used = true
	return d.Constants[index]
}

// Initial is the state after a reset.
func (v *view) Initial() *state { return v.States[0] }

// Unread lists the inputs on which no condition depends.
func (v *view) Unread() []*variable {
	return slices.DeleteFunc(slices.Clone(v.Inputs), func(input *variable) bool { return input.Read })
}

// SortedInputs are in the order in which Surety's own requests list them.
func (v *view) SortedInputs() []*variable {
	return slices.SortedFunc(slices.Values(v.Inputs), func(a, b *variable) int { return strings.Compare(a.Name, b.Name) })
}

// LineLength is room for any request, with blanks to spare.
func (v *view) LineLength() int {
	length := 32
	for _, input := range v.Inputs {
		length += len(input.Name) + len(" =-2147483648")
	}
	return length
}

func newView(language Language, c *artefact.Controller, options Options, faults []Fault) (*view, error) {
	d, known := dialects[language]
	if !known {
		return nil, unknownLanguage(language)
	}
	if err := checkController(c, options); err != nil {
		return nil, fmt.Errorf("cannot generate code: %w", err)
	}
	v := &view{Name: c.Name, StateOutput: options.StateOutput}
	v.Inputs = v.addVariables(c.Inputs, false)
	if len(faults) > 0 {
		selector := artefact.Variable{Name: FaultSelector(c), Max: int64(len(faults))}
		v.Inputs = append(v.Inputs, v.addVariables([]artefact.Variable{selector}, false)...)
	}
	for _, input := range v.Inputs {
		input.Low, input.High = input.Min, input.Max
		if options.AnyValue {
			input.Low, input.High = Holds(language, input.Variable)
		}
	}
	v.Outputs = v.addVariables(c.Outputs, false)
	v.Factors = v.addVariables(c.Factors, true)
	v.StateDomain = &domain{Variable: artefact.Variable{Max: int64(len(c.States) - 1)}}
	states := map[string]*state{}
	for _, s := range c.States {
		states[s.ID] = &state{ID: s.ID}
		if len(s.Phases) > 0 {
			states[s.ID].Description = comment(s.ID + ": " + s.Phases.Show(c.Factors))
		}
		v.States = append(v.States, states[s.ID])
	}
	d.declare(v)

	for _, s := range c.States {
		states[s.ID].Phases = assignments(d, v.Factors, s.Phases)
	}
	v.Otherwise = assignments(d, v.Outputs, c.Otherwise)
	spelling := d.syntax
	spelling.comparison = func(c condition) string {
		v.Inputs[c.input].Read = true
		return d.comparison(v.Inputs[c.input], c.relation, c.value)
	}
	for _, r := range c.Rules {
		guard := simplify(c.Inputs, r.Inputs)
		branch := rule{Edge: r.ID, Action: r.Action, Commands: assignments(d, v.Outputs, r.Output), To: states[r.To]}
		for i, fault := range faults {
			if fault.Edge != r.ID {
				continue
			}
			if fault.Kind == DroppedEdge {
				guard = allOf(guard, compare(len(c.Inputs), "!=", int64(i+1)))
				continue
			}
			if err := checkValuation(fault.Output, c.Outputs); err != nil {
				return nil, fmt.Errorf("fault in %s: %w", r.ID, err)
			}
			branch.Faults = append(branch.Faults, rule{
				Condition: spelling.spell(compare(len(c.Inputs), "==", int64(i+1))),
				Commands:  assignments(d, v.Outputs, fault.Output),
				To:        states[fault.To],
			})
		}
		branch.Condition = spelling.spell(guard)
		states[r.From].Rules = append(states[r.From].Rules, branch)
	}
	return v, nil
}

func (v *view) addVariables(declared []artefact.Variable, factors bool) []*variable {
	variables := make([]*variable, len(declared))
	for i, d := range declared {
		index := slices.IndexFunc(v.Domains, func(other *domain) bool {
			return other.Name == d.Name && other.Min == d.Min && other.Max == d.Max && maps.Equal(other.Names, d.Names)
		})
		if index < 0 {
			index = len(v.Domains)
			v.Domains = append(v.Domains, &domain{Variable: d, Factor: factors})
		}
		variables[i] = &variable{domain: v.Domains[index]}
	}
	return variables
}

func assignments(d *dialect, variables []*variable, values artefact.Valuation) []assignment {
	var list []assignment
	for _, v := range variables {
		if value, given := values[v.Name]; given {
			list = append(list, assignment{v, d.literal(v.domain, value)})
		}
	}
	return list
}
