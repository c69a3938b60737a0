package sfsm

import "errors"

// maxVectorBits bounds intermediate results, which never overflow but grow.
const maxVectorBits = 256

var errTooWide = errors.New("number too wide")

// vector is an integer that depends on the inputs, in two's complement with the
// lowest bit first. The last bit is the sign.
type vector []set

func constant(value int64) vector {
	v := make(vector, 64)
	for i := range v {
		v[i] = set(value >> i & 1)
	}
	return v.trimmed()
}

func (v vector) bit(i int) set { return v[min(i, len(v)-1)] }

func (v vector) sign() set { return v[len(v)-1] }

func (v vector) trimmed() vector {
	for len(v) > 1 && v[len(v)-1] == v[len(v)-2] {
		v = v[:len(v)-1]
	}
	if len(v) > maxVectorBits {
		panic(stopped{errTooWide})
	}
	return v
}

// fixed returns the value, if it is the same for all inputs and fits.
func (v vector) fixed() (int64, bool) {
	var value int64
	for i := range 64 {
		if v.bit(i) > all {
			return 0, false
		}
		value |= int64(v.bit(i)) << i
	}
	return value, len(v) < 64
}

func (d *diagrams) add(a, b vector) vector      { return d.addWithCarry(a, b, none) }
func (d *diagrams) subtract(a, b vector) vector { return d.addWithCarry(a, d.invert(b), all) }

func (d *diagrams) invert(a vector) vector {
	inverse := make(vector, len(a))
	for i, bit := range a {
		inverse[i] = d.not(bit)
	}
	return inverse
}

func (d *diagrams) addWithCarry(a, b vector, carry set) vector {
	sum := make(vector, max(len(a), len(b))+1)
	for i := range sum {
		differ := d.xor(a.bit(i), b.bit(i))
		sum[i] = d.xor(differ, carry)
		carry = d.choose(differ, carry, a.bit(i))
	}
	return sum.trimmed()
}

func (d *diagrams) pick(condition set, then, otherwise vector) vector {
	picked := make(vector, max(len(then), len(otherwise)))
	for i := range picked {
		picked[i] = d.choose(condition, then.bit(i), otherwise.bit(i))
	}
	return picked.trimmed()
}

func (v vector) shifted(by int) vector { return append(make(vector, by, by+len(v)), v...) }

func (d *diagrams) multiply(a, b vector) vector {
	if _, fixed := a.fixed(); fixed {
		a, b = b, a
	}
	product := constant(0)
	for i, bit := range b {
		switch term := d.pick(bit, a.shifted(i), constant(0)); {
		case bit == none:
		case i == len(b)-1:
			product = d.subtract(product, term)
		default:
			product = d.add(product, term)
		}
	}
	return product
}

// divide returns the quotient, rounded down, and the remainder, which is never
// negative. The divisor must be positive.
func (d *diagrams) divide(a, divisor vector) (quotient, remainder vector) {
	quotient = make(vector, len(a))
	quotient[len(a)-1] = a.sign()
	remainder = d.pick(a.sign(), d.subtract(divisor, constant(1)), constant(0))
	for i := len(a) - 2; i >= 0; i-- {
		remainder = append(vector{a[i]}, remainder...)
		quotient[i] = d.not(d.less(remainder, divisor))
		remainder = d.pick(quotient[i], d.subtract(remainder, divisor), remainder)
	}
	return quotient.trimmed(), remainder
}

func (d *diagrams) less(a, b vector) set {
	top := max(len(a), len(b)) - 1
	below := none
	for i := range top {
		below = d.choose(d.xor(a.bit(i), b.bit(i)), b.bit(i), below)
	}
	return d.choose(d.xor(a.sign(), b.sign()), a.sign(), below)
}

func (d *diagrams) equal(a, b vector) set {
	same := all
	for i := range max(len(a), len(b)) {
		same = d.without(same, d.xor(a.bit(i), b.bit(i)))
	}
	return same
}

// least narrows a set to the members where v, which is not negative there, is least.
func (d *diagrams) least(members set, v vector) set {
	for i := len(v) - 1; i >= 0; i-- {
		if narrowed := d.without(members, v[i]); narrowed != none {
			members = narrowed
		}
	}
	return members
}
