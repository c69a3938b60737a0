package codegen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// software holds the little in which C++ and C# differ.
type software struct {
	reserved func(string) bool
	// parameter names the inputs of a step, and member reaches into an enumeration.
	parameter, member string
	integer           func(signed bool, bits int) string
}

var cpp = software{
	reserved: reservedInCPP, parameter: "in", member: "::",
	integer: func(signed bool, bits int) string {
		width := 8
		for width < bits {
			width *= 2
		}
		if signed {
			return fmt.Sprintf("std::int%d_t", width)
		}
		return fmt.Sprintf("std::uint%d_t", width)
	},
}

var csharp = software{
	reserved: reservedInCSharp, parameter: "input", member: ".",
	integer: func(bool, int) string { return "int" },
}

func (s software) dialect(source string, others ...string) *dialect {
	return &dialect{
		source: source, others: others,
		syntax:  syntax{and: "&&", or: "||", yes: "true", no: "false"},
		declare: s.declare, literal: s.literal, comparison: s.comparison,
	}
}

func (s software) declare(v *view) {
	fields := map[string]bool{}
	for _, variables := range [][]*variable{v.Inputs, v.Outputs, v.Factors} {
		members := newScope(s.reserved)
		for _, field := range variables {
			field.ID = members.take(field.Name)
			fields[field.ID] = true
		}
		for _, field := range variables {
			field.Valid = members.take(field.Name + "_valid")
			fields[field.Valid] = true
		}
	}
	// A field must not hide a type, not even the type of its neighbour.
	types := newScope(func(name string) bool { return s.reserved(name) || fields[name] })
	for _, d := range v.Domains {
		d.Storage = s.integer(d.Signed(), d.Bits())
		name := typeName(d.Name)
		switch {
		case d.Flag():
			d.Type = "bool"
			continue
		case !d.Enumerated():
			d.Type = d.Storage
			continue
		case d.Factor:
			name += "Phase"
		case types.reserved(name):
			name += "Value"
		}
		for fields[name] || fields[name+"_"] {
			name = "T" + name
		}
		d.Type = types.take(name)
		s.enumerate(d)
	}
	v.StateDomain.Storage = s.integer(false, v.StateDomain.Bits())
	states := newScope(s.reserved)
	for i, state := range v.States {
		state.ID, state.Code = states.take(state.ID), strconv.Itoa(i)
	}
}

// enumerate names every value, those that the model names first.
func (s software) enumerate(d *domain) {
	values := newScope(func(name string) bool { return s.reserved(name) || name == d.Type })
	for value := d.Min; value <= d.Max; value++ {
		d.Constants = append(d.Constants, &constant{value: value, Number: strconv.FormatInt(value, 10)})
	}
	named := d.namedValues()
	for _, value := range named {
		d.Constants[value-d.Min].ID = values.take(d.Names[value])
	}
	for _, c := range d.Constants {
		if !slices.Contains(named, c.value) {
			c.ID = values.take("value_" + strings.Replace(c.Number, "-", "minus_", 1))
		}
	}
}

func (s software) literal(d *domain, value int64) string {
	if d.Flag() {
		return strconv.FormatBool(value == 1)
	}
	if c := d.use(value); c != nil {
		return d.Type + s.member + c.ID
	}
	if name, named := d.Names[value]; named {
		return fmt.Sprintf("%d /* = %s */", value, identifier(name))
	}
	return strconv.FormatInt(value, 10)
}

func (s software) comparison(input *variable, relation string, value int64) string {
	field := s.parameter + "." + input.ID
	if input.Flag() {
		return flagTest(field, value)
	}
	return field + " " + relation + " " + s.literal(input.domain, value)
}

// flagTest spells flag == value, the only comparison that two values give rise to.
func flagTest(flag string, value int64) string {
	if value == 0 {
		return "!" + flag
	}
	return flag
}
