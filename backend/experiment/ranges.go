package experiment

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"surety/backend/diag"
	"surety/backend/prism"
)

// MaxPoints keeps a slip such as 0:0.0001:1000 from running for days.
const MaxPoints = 100_000

// IsSweep reports whether any of the constants is given a range.
func IsSweep(constants map[string]string) bool {
	for _, text := range constants {
		if isRange(text) {
			return true
		}
	}
	return false
}

// isRange tells 1:5 from the conditional expression c?1:5.
func isRange(text string) bool { return strings.Contains(text, ":") && !strings.Contains(text, "?") }

// axesOf expands the ranges given for the declared constants, in the order of their declaration.
func axesOf(declared []*prism.ConstDecl, constants map[string]string) ([]Axis, error) {
	var axes []Axis
	for _, constant := range declared {
		if text := constants[constant.Name]; isRange(text) {
			values, err := expand(constant, text)
			if err != nil {
				return nil, err
			}
			axes = append(axes, Axis{Name: constant.Name, Values: values})
		}
	}
	return axes, nil
}

// expand lists the values of FROM:TO or FROM:STEP:TO. It counts in fractions,
// so that 0.1:0.1:0.5 holds 0.3 and not 0.30000000000000004.
func expand(constant *prism.ConstDecl, text string) ([]string, error) {
	refuse := func(why, hint string) ([]string, error) {
		return nil, diag.Errorf(constant.NameSpan, "the range %.60s for '%s' %s", text, constant.Name, why).WithHint("%s", hint)
	}
	const form = "write FROM:TO or FROM:STEP:TO, as in N=1:5 or p=0.1:0.1:0.5"
	if constant.Type == prism.Bool {
		return refuse("is for a bool constant", "give it true or false")
	}
	parts := strings.Split(text, ":")
	if len(parts) == 2 {
		parts = slices.Insert(parts, 1, "1")
	}
	if len(parts) != 3 {
		return refuse("has too many parts", form)
	}
	var numbers [3]*big.Rat
	for i, part := range parts {
		if numbers[i] = fraction(strings.TrimSpace(part)); numbers[i] == nil {
			return refuse("has a part that is no number", form)
		}
		if constant.Type == prism.Int && !numbers[i].IsInt() {
			return refuse("has a part that is not whole", "use whole numbers, or declare the constant as a double")
		}
	}
	from, step, to := numbers[0], numbers[1], numbers[2]
	switch {
	case step.Sign() <= 0:
		return refuse("has a step that is not above 0", form)
	case to.Cmp(from) < 0:
		return refuse("ends below its start", form)
	}
	steps := new(big.Rat).Sub(to, from)
	steps.Quo(steps, step)
	if constant.Type == prism.Double {
		// As in PRISM, an end that was rounded down, such as 0.6666 for 2/3, is still reached.
		steps.Add(steps, big.NewRat(1, 1000))
	}
	last := new(big.Int).Quo(steps.Num(), steps.Denom())
	switch {
	case !last.IsInt64() || last.Int64() >= MaxPoints:
		return refuse("has more than "+strconv.Itoa(MaxPoints)+" values", "take a larger step")
	case last.Sign() == 0 && to.Cmp(from) > 0:
		return refuse("is shorter than its step, so it would hold its start alone", form)
	}
	values := make([]string, last.Int64()+1)
	for i := range values {
		values[i] = format(from)
		from.Add(from, step)
	}
	return values, nil
}

// fraction reads a decimal number or a quotient of two, and gives nil for anything else.
func fraction(text string) *big.Rat {
	above, below, isQuotient := strings.Cut(text, "/")
	number := decimal(above)
	if !isQuotient || number == nil {
		return number
	}
	divisor := decimal(below)
	if divisor == nil || divisor.Sign() == 0 {
		return nil
	}
	return number.Quo(number, divisor)
}

func decimal(text string) *big.Rat {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsInf(x, 0) || math.IsNaN(x) || strings.ContainsAny(text, "xX_") {
		return nil
	}
	// The shortest digits of x are those that were written, without a huge exponent.
	number, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return number
}

func format(number *big.Rat) string {
	if digits, isExact := number.FloatPrec(); isExact {
		return number.FloatString(digits)
	}
	x, _ := number.Float64()
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// combinations lists every choice of one value from each axis; the last axis varies fastest.
func combinations(axes []Axis) [][]string {
	all := [][]string{{}}
	for _, axis := range axes {
		var longer [][]string
		for _, start := range all {
			for _, value := range axis.Values {
				longer = append(longer, append(slices.Clip(start), value))
			}
		}
		all = longer
	}
	return all
}
