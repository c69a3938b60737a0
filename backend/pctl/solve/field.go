package solve

import (
	"context"
	"math"
	"math/big"
)

// field is the arithmetic on numbers that are not negative in which elimination
// and policy iteration run. Operations do not change their operands.
type field[T any] interface {
	of(x float64) T
	float(x T) float64
	add(a, b T) T
	mul(a, b T) T
	div(a, b T) T
	less(a, b T) bool
	// units is count times the relative error of one operation.
	units(count float64) T
	// spend counts operations, and reports whether the work may go on.
	spend(operations int) bool
}

// meter ends a computation that has used its budget or is cancelled.
type meter struct {
	ctx      context.Context
	left     int64
	unpolled int64
}

func (m *meter) charge(work int64) bool {
	m.left -= work
	if m.unpolled += work; m.unpolled > pollWork {
		if m.unpolled = 0; m.ctx.Err() != nil {
			m.left = -1
		}
	}
	return m.left >= 0
}

// floats are machine numbers. They stop at the first underflow or overflow.
type floats struct {
	meter
	outOfRange bool
}

func (*floats) of(x float64) float64        { return x }
func (*floats) float(x float64) float64     { return x }
func (*floats) add(a, b float64) float64    { return a + b }
func (*floats) less(a, b float64) bool      { return a < b }
func (*floats) units(count float64) float64 { return count * unit }
func (f *floats) spend(operations int) bool { return f.charge(int64(operations)) && !f.outOfRange }

func (f *floats) mul(a, b float64) float64 {
	product := a * b
	if product < floor && a != 0 && b != 0 || product > 1/floor {
		f.outOfRange = true
	}
	return product
}

func (f *floats) div(a, b float64) float64 {
	quotient := a / b
	if quotient < floor && a != 0 || quotient > 1/floor {
		f.outOfRange = true
	}
	return quotient
}

const (
	firstPrecision = 128
	// MaxPrecision bounds the bits of a long number. It serves a decision
	// process whose runs take about 10^9000 steps.
	MaxPrecision = 32768
)

// longFloats have any precision, and an exponent that does not run out.
type longFloats struct {
	meter
	bits uint
}

func newLongFloats(ctx context.Context, bits uint, budget int64) *longFloats {
	return &longFloats{meter: meter{ctx: ctx, left: budget}, bits: bits}
}

func (f *longFloats) fresh() *big.Float              { return new(big.Float).SetPrec(f.bits) }
func (f *longFloats) of(x float64) *big.Float        { return f.fresh().SetFloat64(x) }
func (f *longFloats) add(a, b *big.Float) *big.Float { return f.fresh().Add(a, b) }
func (f *longFloats) mul(a, b *big.Float) *big.Float { return f.fresh().Mul(a, b) }
func (f *longFloats) div(a, b *big.Float) *big.Float { return f.fresh().Quo(a, b) }
func (*longFloats) less(a, b *big.Float) bool        { return a.Cmp(b) < 0 }

func (*longFloats) float(x *big.Float) float64 {
	nearest, _ := x.Float64()
	return nearest
}

func (f *longFloats) units(count float64) *big.Float {
	return f.fresh().SetMantExp(f.of(count), -int(f.bits))
}

func (f *longFloats) spend(operations int) bool {
	return f.charge(int64(operations) * int64(4+f.bits/32))
}

// fractions are exact. Each operation is charged by the length of its result.
type fractions struct{ meter }

func (f *fractions) counted(x *big.Rat) *big.Rat {
	words := int64(len(x.Num().Bits()) + len(x.Denom().Bits()))
	f.charge(16 + 4*words + words*words/8)
	return x
}

func (*fractions) of(x float64) *big.Rat        { return new(big.Rat).SetFloat64(x) }
func (f *fractions) add(a, b *big.Rat) *big.Rat { return f.counted(new(big.Rat).Add(a, b)) }
func (f *fractions) mul(a, b *big.Rat) *big.Rat { return f.counted(new(big.Rat).Mul(a, b)) }
func (f *fractions) div(a, b *big.Rat) *big.Rat { return f.counted(new(big.Rat).Quo(a, b)) }
func (*fractions) less(a, b *big.Rat) bool      { return a.Cmp(b) < 0 }
func (*fractions) units(float64) *big.Rat       { return new(big.Rat) }
func (f *fractions) spend(int) bool             { return f.left >= 0 }

func (*fractions) float(x *big.Rat) float64 {
	nearest, _ := x.Float64()
	return min(nearest, math.MaxFloat64)
}
