package multi

import "math/big"

// exactly is a finite machine number as a fraction.
func exactly(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

func nearest(x *big.Rat) float64 {
	f, _ := x.Float64()
	return f
}

func negated(x *big.Rat) *big.Rat { return new(big.Rat).Neg(x) }

func sum(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }

func difference(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }

func addProduct(to, a, b *big.Rat) {
	if a.Sign() != 0 && b.Sign() != 0 {
		to.Add(to, new(big.Rat).Mul(a, b))
	}
}

func dot(a, b []*big.Rat) *big.Rat {
	total := new(big.Rat)
	for i := range a {
		addProduct(total, a[i], b[i])
	}
	return total
}

func zeros(n int) []*big.Rat {
	list := make([]*big.Rat, n)
	for i := range list {
		list[i] = new(big.Rat)
	}
	return list
}

// signed negates the value of an objective that is to be low.
func (o objective) signed(x *big.Rat) *big.Rat {
	if o.Maximise {
		return x
	}
	return negated(x)
}
