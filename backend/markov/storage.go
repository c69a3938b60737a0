package markov

import "slices"

// stateSet numbers keys in the order in which they are first added.
type stateSet struct {
	valuations
	count int
	// slots is an open-addressing table of hash<<32 | number+1. The top bits of
	// the hash give the place, so that growing reads and writes in order.
	slots []uint64
	shift uint8
	// touched keeps the loads of prefetch from being optimised away.
	touched uint64
}

func newStateSet(l layout) *stateSet {
	const firstBits = 10
	return &stateSet{valuations: valuations{layout: l}, slots: make([]uint64, 1<<firstBits), shift: 32 - firstBits}
}

// prefetch loads the slots of several hashes, so that their cache misses overlap.
func (s *stateSet) prefetch(hashes []uint32) {
	slots, shift, sum := s.slots, s.shift&31, uint64(0)
	for _, hash := range hashes {
		sum += slots[hash>>shift]
	}
	s.touched += sum
}

func (s *stateSet) add(key []uint64, hash uint32) uint32 {
	last := uint32(len(s.slots) - 1)
	i := hash >> (s.shift & 31)
	for ; s.slots[i] != 0; i = (i + 1) & last {
		if slot := s.slots[i]; uint32(slot>>32) == hash && slices.Equal(key, s.key(int(uint32(slot)-1))) {
			return uint32(slot) - 1
		}
	}
	if s.count%pageStates == 0 {
		s.pages = append(s.pages, make([]uint64, pageStates*s.words))
	}
	copy(s.key(s.count), key)
	s.count++
	s.slots[i] = uint64(hash)<<32 | uint64(s.count)
	if s.count > len(s.slots)/4*3 {
		s.grow()
	}
	return uint32(s.count - 1)
}

func (s *stateSet) grow() {
	slots := allocate[uint64](2 * len(s.slots))
	clear(slots) // a fresh page that is read before it is written costs two faults
	s.shift--
	last := uint32(len(slots) - 1)
	for _, slot := range s.slots {
		if slot == 0 {
			continue
		}
		i := uint32(slot>>32) >> s.shift
		for slots[i] != 0 {
			i = (i + 1) & last
		}
		slots[i] = slot
	}
	s.slots = slots
}

// pile is a list that grows without copying itself over and over.
type pile[T any] struct {
	full [][]T
	last []T
}

func (p *pile[T]) add(items []T) {
	const smallest, largest = 1 << 10, 1 << 20
	for len(items) > 0 {
		if len(p.last) == cap(p.last) {
			p.full = append(p.full, p.last)
			p.last = allocate[T](min(max(2*cap(p.last), smallest), largest))[:0]
		}
		n := min(len(items), cap(p.last)-len(p.last))
		p.last, items = append(p.last, items[:n]...), items[n:]
	}
}

// take empties the pile into one slice.
func (p *pile[T]) take() []T {
	length := len(p.last)
	for _, part := range p.full {
		length += len(part)
	}
	all := allocate[T](length)[:0]
	for _, part := range append(p.full, p.last) {
		all = append(all, part...)
	}
	*p = pile[T]{}
	return all
}

// rowMerger adds up the probabilities of a target that a row has several times.
type rowMerger struct {
	// place guesses where a target stands in the row. A wrong guess is harmless.
	place []uint32
	// totals serves long rows, where plain sums would drift.
	totals []total
}

// merge works in place, keeps the order, and returns the new length.
func (r *rowMerger) merge(targets []uint32, probs []float64) int {
	const short = 12 // up to here searching beats a table that misses the cache
	if len(targets) > short {
		return r.mergeLong(targets, probs)
	}
	n := 0
	for i, target := range targets {
		if at := slices.Index(targets[:n], target); at >= 0 {
			probs[at] = min(probs[at]+probs[i], 1)
			continue
		}
		targets[n], probs[n] = target, probs[i]
		n++
	}
	return n
}

func (r *rowMerger) mergeLong(targets []uint32, probs []float64) int {
	r.totals = r.totals[:0]
	for i, target := range targets {
		if int(target) >= len(r.place) {
			r.place = append(r.place, make([]uint32, 2*int(target)+1-len(r.place))...)
		}
		n := len(r.totals)
		if at := int(r.place[target]); at < n && targets[at] == target {
			r.totals[at].add(probs[i])
			continue
		}
		r.place[target], targets[n], r.totals = uint32(n), target, append(r.totals, total{sum: probs[i]})
	}
	for i := range r.totals {
		probs[i] = min(r.totals[i].value(), 1)
	}
	return len(r.totals)
}
