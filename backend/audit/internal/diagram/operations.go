package diagram

type operation int32

const (
	sum operation = iota
	product
	quotient
	negative
	isZero
	lesser
	greater
)

// request is an operation on two functions. Callers move what they can of the
// bases out of it, so that more requests are equal.
type request struct {
	operation operation
	f, g      Function
}

// expand answers a request by the first bit that its functions depend on.
func (p *Pool) expand(r request) Function {
	if result, known := p.results[r]; known || p.err != nil {
		return result
	}
	if p.made++; p.made%pollInterval == 0 {
		p.Fail(p.ctx.Err())
	}
	level := min(p.nodes[r.f.node].level, p.nodes[r.g.node].level)
	f0, f1 := p.halves(r.f, level)
	g0, g1 := p.halves(r.g, level)
	result := p.Branch(level, p.perform(r.operation, f0, g0), p.perform(r.operation, f1, g1))
	if len(p.results) >= maxResults {
		clear(p.results)
	}
	p.results[r] = result
	return result
}

func (p *Pool) perform(o operation, f, g Function) Function {
	switch o {
	case sum:
		return p.Sum(f, g)
	case product:
		return p.Product(f, g)
	case quotient:
		return p.Quotient(f, g.base)
	case negative:
		return p.Negative(f)
	case isZero:
		return p.Zero(f)
	}
	return p.extreme(o, f, g)
}

func (p *Pool) shifted(f Function, by int64) Function { return Function{p.add(f.base, by), f.node} }

// Sum is f+g.
func (p *Pool) Sum(f, g Function) Function {
	if f.node > g.node {
		f, g = g, f
	}
	if f.node == leaf {
		return p.shifted(g, f.base)
	}
	return p.shifted(p.expand(request{sum, Function{node: f.node}, Function{node: g.node}}), p.add(f.base, g.base))
}

// Difference is f-g.
func (p *Pool) Difference(f, g Function) Function {
	if f.node == g.node {
		return Constant(p.add(f.base, -g.base))
	}
	return p.Sum(f, p.Product(g, Constant(-1)))
}

// Product is f*g.
func (p *Pool) Product(f, g Function) Function {
	if f.node > g.node {
		f, g = g, f
	}
	switch {
	case f == None:
		return None
	case f == All:
		return g
	case g.node == leaf:
		return Constant(p.Times(f.base, g.base))
	case f.node == leaf:
		return p.shifted(p.expand(request{product, f, Function{node: g.node}}), p.Times(f.base, g.base))
	}
	// With f = a+F and g = b+G, the product is a*g + b*F + F*G.
	bare := Function{node: f.node}
	linear := p.Sum(p.Product(Constant(f.base), g), p.Product(Constant(g.base), bare))
	return p.Sum(linear, p.expand(request{product, bare, Function{node: g.node}}))
}

// Quotient divides by a positive number, and rounds down.
func (p *Pool) Quotient(f Function, divisor int64) Function {
	if divisor <= 1 {
		return f
	}
	floor := func(n int64) int64 {
		if n%divisor < 0 {
			return n/divisor - 1
		}
		return n / divisor
	}
	if least, most := p.Bounds(f); floor(least) == floor(most) {
		return Constant(floor(least))
	}
	whole := floor(f.base)
	return p.shifted(p.expand(request{quotient, Function{f.base - whole*divisor, f.node}, Constant(divisor)}), whole)
}

// Negative is the set where f is below 0.
func (p *Pool) Negative(f Function) Function {
	switch least, most := p.Bounds(f); {
	case most < 0:
		return All
	case least >= 0:
		return None
	}
	return p.expand(request{negative, f, None})
}

// Zero is the set where f is 0.
func (p *Pool) Zero(f Function) Function {
	switch least, most := p.Bounds(f); {
	case least > 0 || most < 0:
		return None
	case least == most:
		return All
	}
	return p.expand(request{isZero, f, None})
}

// extreme is the lesser or the greater of two sets at each point.
func (p *Pool) extreme(o operation, f, g Function) Function {
	if f.node > g.node {
		f, g = g, f
	}
	switch {
	case f.node == g.node && (f.base < g.base) == (o == lesser):
		return f
	case f.node == g.node:
		return g
	case f.node == leaf && (f == None) == (o == lesser):
		return f
	case f.node == leaf:
		return g
	}
	return p.expand(request{o, f, g})
}

// And is the intersection of two sets.
func (p *Pool) And(f, g Function) Function { return p.extreme(lesser, f, g) }

// Or is the union of two sets.
func (p *Pool) Or(f, g Function) Function { return p.extreme(greater, f, g) }

// Not is the complement of a set.
func (p *Pool) Not(f Function) Function { return p.Zero(f) }

// Without is the members of f that are not in g.
func (p *Pool) Without(f, g Function) Function {
	if f == None || f == g {
		return None
	}
	return p.And(f, p.Not(g))
}
