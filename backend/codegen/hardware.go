package codegen

import (
	"fmt"
	"strconv"
	"strings"
)

var verilog = &dialect{
	source: VerilogSource, others: []string{VerilogHarness, VerilatorHarness},
	syntax: syntax{and: "&&", or: "||", yes: "1'b1", no: "1'b0"},
	declare: func(v *view) {
		declareHardware(v, verilogType, verilogNumber)
		for i, state := range v.States {
			state.Code = verilogNumber(v.StateDomain, int64(i))
		}
	},
	literal: verilogLiteral,
	comparison: func(input *variable, relation string, value int64) string {
		if input.Flag() {
			return flagTest(input.ID, value)
		}
		if relation != "==" && relation != "!=" && value < 0 && input.Bits() <= lutInputs {
			return verilogListed(input, relation, value)
		}
		return input.ID + " " + relation + " " + verilogLiteral(input.domain, value)
	},
}

// lutInputs is the width of an iCE40 look-up table. Yosys 0.23 drops the sign of
// the constant when it maps an order comparison onto one table.
const lutInputs = 4

// verilogListed writes an order comparison by naming the values below its cut.
func verilogListed(input *variable, relation string, value int64) string {
	test, operator, empty := "==", " ||", "1'b0"
	if relation[0] == '>' {
		test, operator, empty = "!=", " &&", "1'b1"
	}
	if relation == "<" || relation == ">=" {
		value--
	}
	var parts []string
	for below := input.Min; below <= value; below++ {
		parts = append(parts, input.ID+" "+test+" "+verilogLiteral(input.domain, below))
	}
	if len(parts) == 0 {
		return empty
	}
	return "(" + indent(1, fill(parts, operator)) + ")"
}

var vhdl = &dialect{
	source: VHDLSource, others: []string{VHDLHarness},
	syntax: syntax{and: "and", or: "or", yes: "true", no: "false"},
	declare: func(v *view) {
		declareHardware(v, vhdlType, vhdlNumber)
		v.StateDomain.Type = fmt.Sprintf("std_logic_vector(%d downto 0)", v.StateDomain.Bits()-1)
		for i, state := range v.States {
			state.Code = fmt.Sprintf(`"%0*b"`, v.StateDomain.Bits(), i)
		}
	},
	literal: func(d *domain, value int64) string {
		if c := d.use(value); c != nil {
			return c.ID
		}
		return vhdlNumber(d, value)
	},
	comparison: func(input *variable, relation string, value int64) string {
		operand := vhdlInteger(value)
		if c := input.use(value); c != nil {
			operand = c.ID
		} else if input.Flag() {
			operand = vhdlNumber(input.domain, value)
		}
		return input.ID + " " + vhdlRelations.Replace(relation) + " " + operand
	},
}

var vhdlRelations = strings.NewReplacer("==", "=", "!=", "/=")

// declareHardware gives Verilog and VHDL the same ports and constants.
func declareHardware(v *view, typeOf func(*domain) string, number func(*domain, int64) string) {
	names := newScope(reservedInHDL)
	for _, input := range v.Inputs {
		input.ID = names.take("in_" + identifier(input.Name))
	}
	for _, output := range v.Outputs {
		output.ID = names.take("out_" + identifier(output.Name))
	}
	for _, output := range v.Outputs {
		output.Valid = names.take(output.ID + "_valid")
	}
	for _, d := range v.Domains {
		d.Type = typeOf(d)
		if d.Flag() || d.Factor {
			continue
		}
		for _, value := range d.namedValues() {
			id := names.take(strings.ToUpper("C_" + identifier(d.Name) + "_" + identifier(d.Names[value])))
			d.Constants = append(d.Constants, &constant{ID: id, Number: number(d, value), value: value})
		}
	}
	v.StateDomain.Type = typeOf(v.StateDomain)
	for _, state := range v.States {
		state.ID = names.take(strings.ToUpper("ST_" + identifier(state.ID)))
	}
}

// verilogType is empty or ends in a blank, to stand before a name.
func verilogType(d *domain) string {
	switch {
	case d.Flag():
		return ""
	case d.Signed():
		return fmt.Sprintf("signed [%d:0] ", d.Bits()-1)
	}
	return fmt.Sprintf("[%d:0] ", d.Bits()-1)
}

func verilogNumber(d *domain, value int64) string {
	switch {
	case value < 0:
		return fmt.Sprintf("-%d'sd%d", d.Bits(), -value)
	case d.Signed():
		return fmt.Sprintf("%d'sd%d", d.Bits(), value)
	}
	return fmt.Sprintf("%d'd%d", d.Bits(), value)
}

func verilogLiteral(d *domain, value int64) string {
	if c := d.use(value); c != nil {
		return c.ID
	}
	return verilogNumber(d, value)
}

// Vector is the numeric_std type of the domain.
func (d *domain) Vector() string {
	if d.Signed() {
		return "signed"
	}
	return "unsigned"
}

func vhdlType(d *domain) string {
	if d.Flag() {
		return "std_logic"
	}
	return fmt.Sprintf("%s(%d downto 0)", d.Vector(), d.Bits()-1)
}

func vhdlNumber(d *domain, value int64) string {
	if d.Flag() {
		return fmt.Sprintf("'%d'", value)
	}
	return fmt.Sprintf("to_%s(%s, %d)", d.Vector(), vhdlInteger(value), d.Bits())
}

func vhdlInteger(value int64) string {
	if value == minValue {
		// The minus is an operator, and 2147483648 is no integer.
		return "(-2147483647 - 1)"
	}
	return strconv.FormatInt(value, 10)
}

// VHDLBounds are Low and High, as two arguments.
func (v *variable) VHDLBounds() string { return vhdlInteger(v.Low) + ", " + vhdlInteger(v.High) }
