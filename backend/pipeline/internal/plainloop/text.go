package plainloop

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"surety/backend/prism"
)

// text writes a term with every bracket, so that no rule of precedence matters.
func (c *copier) text(t *prism.Term) string {
	switch t.Op {
	case prism.OpVar:
		c.used[t.Var] = true
		return c.model.Variables[t.Var].Name
	case prism.OpConst:
		return number(t.Num)
	}
	operands := make([]string, len(t.Args))
	for i, arg := range t.Args {
		operands[i] = c.text(arg)
	}
	switch t.Op {
	case prism.OpNot, prism.OpNeg:
		return "(" + t.Op.String() + operands[0] + ")"
	case prism.OpCond:
		return "(" + operands[0] + " ? " + operands[1] + " : " + operands[2] + ")"
	case prism.OpMin, prism.OpMax, prism.OpFloor, prism.OpCeil, prism.OpRound, prism.OpMod, prism.OpLog:
		return t.Op.String() + "(" + strings.Join(operands, ", ") + ")"
	}
	return "(" + strings.Join(operands, " "+t.Op.String()+" ") + ")"
}

// number writes the first convergent of x's continued fraction that rounds to
// x. A constant that the model wrote as 1/3 or as 0.1 thus gets its exact value back.
func number(x float64) string {
	rest := new(big.Rat).SetFloat64(math.Abs(x))
	if rest == nil {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	above, below, lastAbove, lastBelow := big.NewInt(1), big.NewInt(0), big.NewInt(0), big.NewInt(1)
	for {
		whole := new(big.Int).Quo(rest.Num(), rest.Denom())
		above, lastAbove = lastAbove.Add(lastAbove, new(big.Int).Mul(whole, above)), above
		below, lastBelow = lastBelow.Add(lastBelow, new(big.Int).Mul(whole, below)), below
		convergent := new(big.Rat).SetFrac(above, below)
		if rounded, _ := convergent.Float64(); rounded == math.Abs(x) {
			if x < 0 {
				convergent.Neg(convergent)
			}
			return "(" + convergent.RatString() + ")"
		}
		rest.Inv(rest.Sub(rest, new(big.Rat).SetInt(whole)))
	}
}
