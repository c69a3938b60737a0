package audit

import (
	"math/big"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// expr is a formula or a part of one. Truth is 1 and falsehood 0.
type expr struct {
	// op is an operator, a function's name, or one of the constants below.
	op       string
	args     []*expr
	value    *big.Rat
	variable int
	// reads lists the variables in the formula, ascending.
	reads []int
	// isSum marks integers, variables, and their sums, differences, extremes and choices.
	isSum bool
	// mayBeInexact is false where fractions surely give the value. Nearest is a number as a double.
	mayBeInexact bool
	nearest      float64
}

const (
	opNumber   = "number"
	opVariable = "variable"
	opChoose   = "?"
)

// vocabulary makes formulas over named variables. Equal formulas are one
// object, so that what is worked out for one holds wherever it recurs.
type vocabulary struct {
	names map[string]int
	known map[shape]*expr
}

// shape identifies a formula. A number's op is its text.
type shape struct {
	op       string
	args     [3]*expr
	variable int
}

func newVocabulary(names map[string]int) *vocabulary {
	return &vocabulary{names: names, known: map[shape]*expr{}}
}

func (v *vocabulary) shared(key shape, build func() *expr) *expr {
	e := v.known[key]
	if e == nil {
		e = build()
		v.known[key] = e
	}
	return e
}

func (v *vocabulary) variable(index int) *expr {
	return v.shared(shape{op: opVariable, variable: index + 1}, func() *expr { return &expr{op: opVariable, variable: index, reads: []int{index}, isSum: true} })
}

func (v *vocabulary) number(value *big.Rat) *expr {
	return v.shared(shape{op: value.RatString()}, func() *expr {
		e := &expr{op: opNumber, value: value, isSum: value.IsInt() && value.Num().IsInt64(), mayBeInexact: value.Denom().Cmp(big.NewInt(maxDenominator)) > 0}
		e.nearest, _ = value.Float64()
		return e
	})
}

func (v *vocabulary) literal(above, below int64) *expr { return v.number(big.NewRat(above, below)) }

func (v *vocabulary) apply(op string, args ...*expr) *expr {
	key := shape{op: op}
	copy(key.args[:], args)
	return v.shared(key, func() *expr {
		e := &expr{op: op, args: slices.Clone(args)}
		for _, arg := range args {
			e.reads = append(e.reads, arg.reads...)
		}
		e.mayBeInexact = slices.ContainsFunc(args, func(arg *expr) bool { return arg.mayBeInexact })
		switch op {
		case "/", "mod":
			e.mayBeInexact = e.mayBeInexact || args[1].op != opNumber || args[1].value.Sign() <= 0
		case "pow", "log":
			e.mayBeInexact = true
		case "+", "-", "min", "max", opChoose:
			e.isSum = args[len(args)-2].isSum && args[len(args)-1].isSum
		}
		slices.Sort(e.reads)
		e.reads = slices.Compact(e.reads)
		return e
	})
}

// chain joins by halves, which keeps a long chain shallow.
func (v *vocabulary) chain(op string, parts []*expr) *expr {
	if len(parts) == 1 {
		return parts[0]
	}
	return v.apply(op, v.chain(op, parts[:len(parts)/2]), v.chain(op, parts[len(parts)/2:]))
}

func (v *vocabulary) negated(e *expr) *expr {
	if e.op == opNumber {
		return v.number(new(big.Rat).Neg(e.value))
	}
	return v.apply("-", v.literal(0, 1), e)
}

// tokensOf splits a formula into names, numbers and signs, and drops its comments.
func tokensOf(text string) (tokens []string) {
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimSpace(text) {
		if strings.HasPrefix(text, "//") {
			_, text, _ = strings.Cut(text, "\n")
			continue
		}
		length := tokenLength(text)
		tokens, text = append(tokens, text[:length]), text[length:]
	}
	return tokens
}

func tokenLength(text string) int {
	first, size := utf8.DecodeRuneInString(text)
	if unicode.IsLetter(first) || first == '_' {
		return len(text) - len(strings.TrimLeftFunc(text, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) || r == '_' }))
	}
	if length := numberLength(text); length > 0 {
		return length
	}
	for _, sign := range []string{"<=>", "=>", "<=", ">=", "!="} {
		if strings.HasPrefix(text, sign) {
			return len(sign)
		}
	}
	return size
}

// maxExponentDigits keeps 1e999999999 from filling the memory.
const maxExponentDigits = 3

func numberLength(text string) int {
	digits := func(from int) int {
		end := from
		for end < len(text) && text[end] >= '0' && text[end] <= '9' {
			end++
		}
		return end - from
	}
	is := func(at int, options string) bool { return at < len(text) && strings.IndexByte(options, text[at]) >= 0 }
	end := digits(0)
	if is(end, ".") && digits(end+1) > 0 {
		end += 1 + digits(end+1)
	}
	if end > 0 && is(end, "eE") {
		if start := end + 1 + int(truth(is(end+1, "+-"))); digits(start) > 0 {
			end = start + min(digits(start), maxExponentDigits)
		}
	}
	return end
}
