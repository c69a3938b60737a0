package audit

import "math/big"

// maxIntegerBits is the width of a product of four 64-bit numbers.
const maxIntegerBits = 256

// integer is a number that depends on the inputs, in two's complement from the
// lowest bit up. It is as wide as its values need, so nothing overflows.
type integer []set

func (n integer) bit(i int) set { return n[min(i, len(n)-1)] }

func (n integer) sign() set { return n[len(n)-1] }

func (n integer) trimmed() integer {
	for len(n) > 1 && n.sign() == n[len(n)-2] {
		n = n[:len(n)-1]
	}
	return n
}

func constant(value int64) integer { return wideConstant(big.NewInt(value)) }

func wideConstant(value *big.Int) integer {
	n := make(integer, value.BitLen()+1)
	for i := range n {
		n[i] = set(value.Bit(i))
	}
	return n.trimmed()
}

// sum is a+b, plus one where carry holds.
func (d *diagrams) sum(a, b integer, carry set) integer {
	result := make(integer, max(len(a), len(b))+1)
	if len(result) > maxIntegerBits {
		d.fail(errDiagramSize)
		return constant(0)
	}
	for i := range result {
		differ := d.xor(a.bit(i), b.bit(i))
		result[i], carry = d.xor(differ, carry), d.choose(differ, carry, a.bit(i))
	}
	return result.trimmed()
}

func (d *diagrams) difference(a, b integer) integer {
	inverted := make(integer, len(b))
	for i, bit := range b {
		inverted[i] = d.not(bit)
	}
	return d.sum(a, inverted, all)
}

func (d *diagrams) pick(condition set, then, otherwise integer) integer {
	result := make(integer, max(len(then), len(otherwise)))
	for i := range result {
		result[i] = d.choose(condition, then.bit(i), otherwise.bit(i))
	}
	return result.trimmed()
}

func (d *diagrams) product(a, b integer) integer {
	if len(a) < len(b) {
		a, b = b, a
	}
	zero := constant(0)
	result := d.difference(zero, d.pick(b.sign(), a, zero))
	for i := len(b) - 2; i >= 0; i-- {
		result = d.sum(append(integer{none}, result...), d.pick(b[i], a, zero), none)
	}
	return result
}

// divide is long division by a positive number. It rounds down, so the rest is
// never negative.
func (d *diagrams) divide(a, divisor integer) (quotient, rest integer) {
	quotient = make(integer, len(a))
	quotient[len(a)-1] = a.sign()
	rest = d.pick(a.sign(), d.difference(divisor, constant(1)), constant(0))
	for i := len(a) - 2; i >= 0; i-- {
		rest = append(integer{a[i]}, rest...)
		quotient[i] = d.not(d.less(rest, divisor))
		rest = d.pick(quotient[i], d.difference(rest, divisor), rest)
	}
	return quotient.trimmed(), rest
}

func (d *diagrams) less(a, b integer) set {
	result, top := none, max(len(a), len(b))-1
	for i := range top {
		result = d.choose(d.xor(a.bit(i), b.bit(i)), b.bit(i), result)
	}
	return d.choose(d.xor(a.sign(), b.sign()), a.sign(), result)
}

func (d *diagrams) equal(a, b integer) set {
	result := all
	for i := range max(len(a), len(b)) {
		result = d.without(result, d.xor(a.bit(i), b.bit(i)))
	}
	return result
}

func (d *diagrams) compare(op string, a, b integer) set {
	switch op {
	case "=":
		return d.equal(a, b)
	case "!=":
		return d.not(d.equal(a, b))
	case "<":
		return d.less(a, b)
	case ">":
		return d.less(b, a)
	case "<=":
		return d.not(d.less(b, a))
	}
	return d.not(d.less(a, b))
}
