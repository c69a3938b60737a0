package solve

import "container/heap"

// MaxFill bounds the entries that elimination may create: about 1 GB.
const MaxFill = 1 << 25

// elimination solves the Markov chain of one policy by removing its states one
// by one, cheapest first. As in the method of Grassmann, Taksar and Heyman, a
// pivot is the sum of what leaves a state, not 1 minus what stays. Nothing is
// subtracted, so accuracy does not depend on how slowly the chain converges.
type elimination[T any] struct {
	f    field[T]
	rows []row[T]
	// place is 1 + the index of a target in the row being changed, or 0.
	place     []uint32
	queue     pivots
	fill      int
	roundings float64 // bounds the relative error, in operations
}

type row[T any] struct {
	entries        []entry[T]
	constant, leak T
	sources        []uint32 // the rows that lead here, removed ones among them
	liveSources    int
	removed        bool
}

type entry[T any] struct {
	target uint32
	prob   T
}

func (r *row[T]) cost() int { return r.liveSources * len(r.entries) }

// evaluate returns the values under a policy, and their relative error in
// operations. It fails if the field stops it or the policy never leaves the block.
func evaluate[T any](f field[T], b *block[T], policy []uint32) (values []T, roundings float64, ok bool) {
	n := b.states()
	if !f.spend(b.size() + 4*n) {
		return nil, 0, false
	}
	e := &elimination[T]{f: f, rows: make([]row[T], n), place: make([]uint32, n), queue: make(pivots, n)}
	var chosen []entry[T]
	for s, c := range policy {
		e.rows[s].constant, e.rows[s].leak = b.constant[c], b.leak[c]
		chosen = chosen[:0]
		for i := b.entryStart[c]; i < b.entryStart[c+1]; i++ {
			chosen = append(chosen, entry[T]{b.target[i], b.prob[i]})
		}
		e.rows[s].entries = make([]entry[T], 0, len(chosen))
		e.addTo(uint32(s), chosen, f.of(1))
	}
	for s := range e.rows {
		e.queue[s] = pivot{e.rows[s].cost(), uint32(s)}
	}
	heap.Init(&e.queue)
	order := make([]uint32, 0, n)
	for len(e.queue) > 0 {
		cheapest := &e.queue[0]
		if cost := e.rows[cheapest.state].cost(); cost > cheapest.cost {
			cheapest.cost = cost
			heap.Fix(&e.queue, 0)
			continue
		}
		state := heap.Pop(&e.queue).(pivot).state
		if !e.remove(state) {
			return nil, 0, false
		}
		order = append(order, state)
	}
	values = make([]T, n)
	for i := n - 1; i >= 0; i-- {
		r := &e.rows[order[i]]
		sum := r.constant
		for _, next := range r.entries {
			sum = f.add(sum, f.mul(next.prob, values[next.target]))
		}
		values[order[i]] = sum
	}
	return values, e.roundings, f.spend(e.fill)
}

// remove redirects every row that leads to the state to the state's successors.
func (e *elimination[T]) remove(state uint32) bool {
	f, r := e.f, &e.rows[state]
	total := r.leak
	for _, next := range r.entries {
		total = f.add(total, next.prob)
	}
	if !f.less(f.of(0), total) {
		return false
	}
	r.constant, r.leak, r.removed = f.div(r.constant, total), f.div(r.leak, total), true
	for i, next := range r.entries {
		r.entries[i].prob = f.div(next.prob, total)
		e.rows[next.target].liveSources--
	}
	// Each changed row is off by that many roundings, and moves the solution by at most twice as much.
	e.roundings += 2 * float64(r.liveSources+1) * float64(len(r.entries)+4)
	for _, from := range r.sources {
		source := &e.rows[from]
		if source.removed {
			continue
		}
		at, last := 0, len(source.entries)-1
		for source.entries[at].target != state {
			at++
		}
		weight := source.entries[at].prob
		source.entries[at] = source.entries[last]
		source.entries = source.entries[:last]
		source.constant = f.add(source.constant, f.mul(weight, r.constant))
		source.leak = f.add(source.leak, f.mul(weight, r.leak))
		e.addTo(from, r.entries, weight)
		if !f.spend(len(r.entries)+last/4+4) || e.fill > MaxFill {
			return false
		}
	}
	r.sources = nil
	return true
}

// addTo adds weighted entries to a row, and drops what would be a self-loop.
func (e *elimination[T]) addTo(state uint32, entries []entry[T], weight T) {
	r := &e.rows[state]
	for i, next := range r.entries {
		e.place[next.target] = uint32(i + 1)
	}
	for _, next := range entries {
		if next.target == state {
			continue
		}
		share := e.f.mul(weight, next.prob)
		if at := e.place[next.target]; at != 0 {
			r.entries[at-1].prob = e.f.add(r.entries[at-1].prob, share)
			continue
		}
		r.entries = append(r.entries, entry[T]{next.target, share})
		e.place[next.target] = uint32(len(r.entries))
		target := &e.rows[next.target]
		target.sources = append(target.sources, state)
		target.liveSources++
		e.fill++
	}
	for _, next := range r.entries {
		e.place[next.target] = 0
	}
}

type pivot struct {
	cost  int
	state uint32
}

type pivots []pivot

func (p pivots) Len() int           { return len(p) }
func (p pivots) Less(i, j int) bool { return p[i].cost < p[j].cost }
func (p pivots) Swap(i, j int)      { p[i], p[j] = p[j], p[i] }
func (p *pivots) Push(x any)        { *p = append(*p, x.(pivot)) }

func (p *pivots) Pop() any {
	last := (*p)[len(*p)-1]
	*p = (*p)[:len(*p)-1]
	return last
}
