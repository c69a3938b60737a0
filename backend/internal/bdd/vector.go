package bdd

import "errors"

// maxVectorBits bounds intermediate results, which never overflow but grow.
const maxVectorBits = 256

var ErrTooWide = errors.New("number too wide")

// Vector is an integer that depends on the inputs, in two's complement with the
// lowest bit first. The last bit is the sign.
type Vector []Set

func Constant(value int64) Vector {
	v := make(Vector, 64)
	for i := range v {
		v[i] = Set(value >> i & 1)
	}
	return v.trimmed()
}

func (v Vector) bit(i int) Set { return v[min(i, len(v)-1)] }

func (v Vector) sign() Set { return v[len(v)-1] }

func (v Vector) trimmed() Vector {
	for len(v) > 1 && v[len(v)-1] == v[len(v)-2] {
		v = v[:len(v)-1]
	}
	if len(v) > maxVectorBits {
		panic(stopped{ErrTooWide})
	}
	return v
}

// Fixed returns the value, if it is the same for all inputs and fits.
func (v Vector) Fixed() (int64, bool) {
	var value int64
	for i := range 64 {
		if v.bit(i) > All {
			return 0, false
		}
		value |= int64(v.bit(i)) << i
	}
	return value, len(v) < 64
}

func (d *Diagrams) Add(a, b Vector) Vector      { return d.addWithCarry(a, b, None) }
func (d *Diagrams) Subtract(a, b Vector) Vector { return d.addWithCarry(a, d.invert(b), All) }

func (d *Diagrams) invert(a Vector) Vector {
	inverse := make(Vector, len(a))
	for i, bit := range a {
		inverse[i] = d.Not(bit)
	}
	return inverse
}

func (d *Diagrams) addWithCarry(a, b Vector, carry Set) Vector {
	sum := make(Vector, max(len(a), len(b))+1)
	for i := range sum {
		differ := d.Xor(a.bit(i), b.bit(i))
		sum[i] = d.Xor(differ, carry)
		carry = d.Choose(differ, carry, a.bit(i))
	}
	return sum.trimmed()
}

func (d *Diagrams) Pick(condition Set, then, otherwise Vector) Vector {
	picked := make(Vector, max(len(then), len(otherwise)))
	for i := range picked {
		picked[i] = d.Choose(condition, then.bit(i), otherwise.bit(i))
	}
	return picked.trimmed()
}

func (v Vector) shifted(by int) Vector { return append(make(Vector, by, by+len(v)), v...) }

func (d *Diagrams) Multiply(a, b Vector) Vector {
	if _, fixed := a.Fixed(); fixed {
		a, b = b, a
	}
	product := Constant(0)
	for i, bit := range b {
		switch term := d.Pick(bit, a.shifted(i), Constant(0)); {
		case bit == None:
		case i == len(b)-1:
			product = d.Subtract(product, term)
		default:
			product = d.Add(product, term)
		}
	}
	return product
}

// Divide returns the quotient, rounded down, and the remainder, which is never
// negative. The divisor must be positive.
func (d *Diagrams) Divide(a, divisor Vector) (quotient, remainder Vector) {
	quotient = make(Vector, len(a))
	quotient[len(a)-1] = a.sign()
	remainder = d.Pick(a.sign(), d.Subtract(divisor, Constant(1)), Constant(0))
	for i := len(a) - 2; i >= 0; i-- {
		remainder = append(Vector{a[i]}, remainder...)
		quotient[i] = d.Not(d.Less(remainder, divisor))
		remainder = d.Pick(quotient[i], d.Subtract(remainder, divisor), remainder)
	}
	return quotient.trimmed(), remainder
}

func (d *Diagrams) Less(a, b Vector) Set {
	top := max(len(a), len(b)) - 1
	below := None
	for i := range top {
		below = d.Choose(d.Xor(a.bit(i), b.bit(i)), b.bit(i), below)
	}
	return d.Choose(d.Xor(a.sign(), b.sign()), a.sign(), below)
}

func (d *Diagrams) Equal(a, b Vector) Set {
	same := All
	for i := range max(len(a), len(b)) {
		same = d.Without(same, d.Xor(a.bit(i), b.bit(i)))
	}
	return same
}

// Least narrows a set to the members where v, which is not negative there, is least.
func (d *Diagrams) Least(members Set, v Vector) Set {
	for i := len(v) - 1; i >= 0; i-- {
		if narrowed := d.Without(members, v[i]); narrowed != None {
			members = narrowed
		}
	}
	return members
}
