package solve

import "slices"

// optimise runs policy iteration, and leaves its last policy in policy. It
// switches to a choice that is better by more than the factor gain.
func optimise[T any](f field[T], b *block[T], direction Direction, policy []uint32, gain T) (values []T, roundings float64, ok bool) {
	for {
		if values, roundings, ok = evaluate(f, b, policy); !ok || len(b.constant) == len(policy) {
			return values, roundings, ok
		}
		// Sweeping in place, both ways, carries an improvement along a whole path in one round.
		improved, changed := slices.Clone(values), false
		for i := range 2 * len(policy) {
			s := min(i, 2*len(policy)-1-i)
			if i == len(policy) && !changed {
				return values, roundings, f.spend(b.size())
			}
			best := b.worth(f, policy[s], improved)
			for c := b.choiceStart[s]; c < b.choiceStart[s+1]; c++ {
				if c == policy[s] {
					continue
				}
				worth := b.worth(f, c, improved)
				if direction == Max && f.less(f.mul(best, gain), worth) || direction == Min && f.less(f.mul(worth, gain), best) {
					best, policy[s], changed = worth, c, true
				}
			}
			if changed {
				improved[s] = best
			}
		}
		if !f.spend(2 * b.size()) {
			return nil, 0, false
		}
	}
}

// certified solves a block and proves the relative error. The value of a policy
// bounds the optimum from one side. The solution of a slightly more favourable
// block bounds it from the other, once a sweep has shown that no choice of the
// true block improves on it. rounding is the error of a sum over a choice in
// machine numbers; preferred may be nil.
func certified[T any](f field[T], b *block[T], direction Direction, preferred []uint32, rounding float64) (solution []float64, relative float64, ok bool) {
	one, operations := f.of(1), rounding/unit
	margin := f.add(one, f.units(operations))
	policy := leavingPolicy(f, b, preferred)
	values, roundings, ok := optimise(f, b, direction, policy, margin)
	if !ok {
		return nil, 0, false
	}
	relative = compound(accumulated(1, f.float(f.units(roundings))), unit)
	solution = make([]float64, len(values))
	for s, value := range values {
		solution[s] = f.float(value)
	}
	if len(b.constant) == len(policy) {
		return solution, relative, true
	}
	bound, _, ok := optimise(f, favoured(f, b, direction, values, f.units(16*operations)), direction, policy, margin)
	if !ok {
		return nil, 0, false
	}
	gap := 0.0
	for s := range bound {
		for c := b.choiceStart[s]; c < b.choiceStart[s+1]; c++ {
			worth := b.worth(f, c, bound)
			if direction == Max && f.less(bound[s], f.mul(worth, margin)) || direction == Min && f.less(worth, f.mul(bound[s], margin)) {
				return nil, 0, false
			}
		}
		if f.less(f.of(0), values[s]) {
			ratio := f.float(f.div(bound[s], values[s]))
			gap = max(gap, ratio-1, 1-ratio)
		}
	}
	return solution, compound(relative, gap+4*unit), f.spend(b.size())
}

// favoured is a block in which every step earns the given share of its state's
// value on top, or, to minimise, loses that share.
func favoured[T any](f field[T], b *block[T], direction Direction, values []T, share T) *block[T] {
	changed := *b
	changed.constant = slices.Clone(b.constant)
	if direction == Max {
		for s, value := range values {
			for c := b.choiceStart[s]; c < b.choiceStart[s+1]; c++ {
				changed.constant[c] = f.add(b.constant[c], f.mul(share, value))
			}
		}
		return &changed
	}
	total := f.add(f.of(1), share)
	changed.prob, changed.leak = slices.Clone(b.prob), slices.Clone(b.leak)
	for c := range b.constant {
		changed.constant[c], changed.leak[c] = f.div(b.constant[c], total), f.div(f.add(b.leak[c], share), total)
	}
	for e, p := range b.prob {
		changed.prob[e] = f.div(p, total)
	}
	return &changed
}

// leavingPolicy picks choices under which every run leaves the block, and among
// them the preferred ones where it can.
func leavingPolicy[T any](f field[T], b *block[T], preferred []uint32) []uint32 {
	n := b.states()
	if len(b.constant) == n {
		return slices.Clone(b.choiceStart[:n])
	}
	type move struct{ state, choice uint32 }
	var liked, others []move
	offer := func(m move) {
		if preferred != nil && preferred[m.state] == m.choice {
			liked = append(liked, m)
		} else {
			others = append(others, m)
		}
	}
	into, zero := make([][]move, n), f.of(0)
	for s := range uint32(n) {
		for c := b.choiceStart[s]; c < b.choiceStart[s+1]; c++ {
			if f.less(zero, b.leak[c]) {
				offer(move{s, c})
			}
			for _, t := range b.target[b.entryStart[c]:b.entryStart[c+1]] {
				into[t] = append(into[t], move{s, c})
			}
		}
	}
	policy := slices.Repeat([]uint32{none}, n)
	for len(liked)+len(others) > 0 {
		var next move
		if len(liked) > 0 {
			next, liked = liked[0], liked[1:]
		} else {
			next, others = others[0], others[1:]
		}
		if policy[next.state] == none {
			policy[next.state] = next.choice
			for _, m := range into[next.state] {
				offer(m)
			}
		}
	}
	return policy
}
