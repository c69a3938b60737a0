package codegen

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"surety/backend/artefact"
)

var helperNames = map[artefact.Op]string{
	artefact.OpMin: "least", artefact.OpMax: "greatest", artefact.OpDiv: "floor_div", artefact.OpMod: "floor_mod",
}

// cLike is what C++, C# and Verilog have in common.
type cLike struct{}

func (cLike) logic() syntax                            { return syntax{and: "&&", or: "||", yes: "true", no: "false"} }
func (cLike) not(condition string) string              { return "!" + condition }
func (cLike) flag(variable string, value int64) string { return flagTest(variable, value) }
func (cLike) truth(condition string) string            { return condition }
func (cLike) choose(condition, x, y phrase) phrase     { return ternary(condition, x, y) }
func (cLike) helper(op artefact.Op) string             { return helperNames[op] }

func (cLike) relation(op artefact.Op) string {
	if op == artefact.OpEq {
		return "=="
	}
	return string(op)
}

func (cLike) compute(op artefact.Op, x, y phrase) phrase {
	return infix(x, strings.NewReplacer("div", "/", "mod", "%").Replace(string(op)), y)
}

func (cLike) number(value int64, name string) string {
	return annotated(strconv.FormatInt(value, 10), name)
}

// annotated puts the model's name for a number beside it.
func annotated(number, name string) string {
	if name == "" {
		return number
	}
	return number + " /* = " + readable(name) + " */"
}

func softwareLiteral(s software, d *domain, value int64, name string) string {
	if d.Flag() || d.Enumerated() {
		return s.literal(d, value)
	}
	if name == "" {
		name = d.Names[value]
	}
	return cLike{}.number(value, name)
}

type cppNotation struct{ cLike }

func (cppNotation) literal(d *domain, value int64, name string) string {
	return softwareLiteral(cpp, d, value, name)
}

func (cppNotation) widen(variable string, _ *domain) string { return "number(" + variable + ")" }

func (cppNotation) narrow(number string, d *domain) string {
	return "static_cast<" + d.Type + ">(" + number + ")"
}

func (n cppNotation) compute(op artefact.Op, x, y phrase) phrase {
	if x.untyped && y.untyped {
		x = atom("number(" + x.text + ")")
	}
	return n.cLike.compute(op, x, y)
}

type csharpNotation struct {
	cLike
	// numberType is int or long.
	numberType string
}

func (csharpNotation) literal(d *domain, value int64, name string) string {
	return softwareLiteral(csharp, d, value, name)
}

func (n csharpNotation) widen(variable string, d *domain) string {
	if d.Flag() {
		variable = "(" + variable + " ? 1 : 0)"
	}
	if !d.Enumerated() && n.numberType == "int" {
		return variable
	}
	return "(" + n.numberType + ")" + variable
}

func (n csharpNotation) narrow(number string, d *domain) string {
	if d.Type == n.numberType {
		return "(" + number + ")"
	}
	// A constant that does not fit can stand in an arm that the guard rules out.
	return "unchecked((" + d.Type + ")(" + number + "))"
}

func (n csharpNotation) compute(op artefact.Op, x, y phrase) phrase {
	if x.untyped && y.untyped && n.numberType != "int" {
		x = atom("(" + n.numberType + ")(" + x.text + ")")
	}
	return n.cLike.compute(op, x, y)
}

type verilogNotation struct {
	cLike
	width int
	// cuts holds the widths to which numbers are cut.
	cuts map[int]bool
}

func (verilogNotation) logic() syntax { return verilog.syntax }

func (verilogNotation) literal(d *domain, value int64, name string) string {
	if c := d.use(value); c != nil {
		return c.ID
	}
	if d.Flag() {
		name = ""
	}
	return annotated(verilogNumber(d, value), name)
}

func (n verilogNotation) number(value int64, name string) string {
	if value < 0 {
		return annotated(fmt.Sprintf("-%d'sd%d", n.width, -value), name)
	}
	return annotated(fmt.Sprintf("%d'sd%d", n.width, value), name)
}

func (verilogNotation) widen(variable string, _ *domain) string { return "num_" + variable }

func (n verilogNotation) narrow(number string, d *domain) string {
	n.cuts[d.Bits()] = true
	return fmt.Sprintf("low_%d(%s)", d.Bits(), number)
}

type vhdlNotation struct{ width int }

func (vhdlNotation) logic() syntax                { return vhdl.syntax }
func (vhdlNotation) not(condition string) string  { return "not " + condition }
func (vhdlNotation) helper(op artefact.Op) string { return helperNames[op] }

func (vhdlNotation) relation(op artefact.Op) string { return vhdlRelations.Replace(string(op)) }

func (vhdlNotation) flag(variable string, value int64) string {
	return fmt.Sprintf("%s = '%d'", variable, value)
}

func (vhdlNotation) literal(d *domain, value int64, _ string) string { return vhdl.literal(d, value) }

func (n vhdlNotation) number(value int64, _ string) string {
	if -math.MaxInt32 <= value && value <= math.MaxInt32 {
		return fmt.Sprintf("num(%d)", value)
	}
	wrapped := new(big.Int).Mod(big.NewInt(value), new(big.Int).Lsh(big.NewInt(1), uint(n.width)))
	return fmt.Sprintf(`number'("%0*b")`, n.width, wrapped)
}

func (vhdlNotation) widen(variable string, _ *domain) string { return "num(" + variable + ")" }

func (vhdlNotation) narrow(number string, d *domain) string {
	if d.Signed() {
		return fmt.Sprintf("resize(%s, %d)", number, d.Bits())
	}
	return fmt.Sprintf("low(%s, %d)", number, d.Bits())
}

func (vhdlNotation) truth(condition string) string { return "level(" + condition + ")" }

func (vhdlNotation) choose(condition, x, y phrase) phrase {
	separator := " "
	if len(condition.text)+len(x.text)+len(y.text) > conditionWidth {
		separator = "\n"
	}
	return atom("choose(" + condition.text + ", " + x.text + "," + separator + y.text + ")")
}

func (vhdlNotation) compute(op artefact.Op, x, y phrase) phrase {
	switch op {
	case artefact.OpMul:
		// A product is twice as wide as its factors.
		return atom("num(" + infix(x, "*", y).text + ")")
	case artefact.OpDiv:
		return infix(x, "/", y)
	}
	return infix(x, string(op), y)
}
