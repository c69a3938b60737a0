package sfsm

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// Beyond these counts a set is not worth showing or probing as boxes.
const (
	maxRanges = 256
	maxBoxes  = 2048
)

// span is the values from low to high, both included.
type span struct{ low, high int64 }

// values is a set of one input's values: sorted spans that do not touch.
type values []span

// box is a set of inputs: for each input, the values that it may take.
type box []values

func (v values) with(next span) values {
	if last := len(v) - 1; last >= 0 && next.low <= v[last].high+1 {
		v[last].high = max(v[last].high, next.high)
		return v
	}
	return append(v, next)
}

func (v values) normalised() values {
	slices.SortFunc(v, func(a, b span) int { return cmp.Compare(a.low, b.low) })
	var joined values
	for _, next := range v {
		joined = joined.with(next)
	}
	return joined
}

func (v values) size() int64 {
	var size int64
	for _, s := range v {
		size += s.high - s.low + 1
	}
	return size
}

func (v values) complement(within span) values {
	var rest values
	for _, s := range v {
		if s.low > within.low {
			rest = append(rest, span{within.low, s.low - 1})
		}
		within.low = s.high + 1
	}
	if within.low <= within.high {
		rest = append(rest, within)
	}
	return rest
}

func (v values) appendKey(key []byte) []byte {
	key = binary.AppendUvarint(key, uint64(len(v)))
	for _, s := range v {
		key = binary.AppendVarint(binary.AppendVarint(key, s.low), s.high)
	}
	return key
}

// merge joins boxes that differ in one input only, until none do. Their union
// stays exactly what it was.
func merge(boxes []box) []box {
	for before := len(boxes) + 1; len(boxes) > 1 && len(boxes) < before; {
		before = len(boxes)
		for input := len(boxes[0]) - 1; input >= 0; input-- {
			boxes = mergeAlong(boxes, input)
		}
	}
	return boxes
}

func mergeAlong(boxes []box, input int) []box {
	var merged []box
	var key []byte
	byOthers := map[string]box{}
	for _, b := range boxes {
		key = key[:0]
		for i, v := range b {
			if i != input {
				key = v.appendKey(key)
			}
		}
		joined, known := byOthers[string(key)]
		if !known {
			joined = slices.Clone(b)
			joined[input] = nil
			byOthers[string(key)] = joined
			merged = append(merged, joined)
		}
		joined[input] = append(joined[input], b[input]...)
	}
	for _, b := range merged {
		b[input] = b[input].normalised()
	}
	return merged
}

// boxes splits a set within the domain into disjoint boxes. It fails where the
// set relates wide inputs or is too ragged.
func (s *space) boxes(members inputSet, limit int) ([]box, bool) {
	if s.interleaved {
		return nil, false
	}
	var found []box
	var descend func(members inputSet, level int32, prefix box) bool
	descend = func(members inputSet, level int32, prefix box) bool {
		input := len(prefix)
		if input == len(s.inputs) {
			found = append(found, slices.Clone(prefix))
			return len(found) <= limit
		}
		parts, ok := s.splitOn(members, input, level)
		for i := 0; ok && i < len(parts); i++ {
			ok = descend(parts[i].rest, level+int32(width(s.inputs[input])), append(prefix, parts[i].values))
		}
		return ok
	}
	if members != none && !descend(members, 0, nil) {
		return nil, false
	}
	return merge(found), true
}

// part says what remains of a set once an input has one of these values.
type part struct {
	values values
	rest   inputSet
}

// splitOn follows the bits of the input, which start at the level.
func (s *space) splitOn(members inputSet, input int, level int32) ([]part, bool) {
	end := level + int32(width(s.inputs[input]))
	var parts []part
	budget := maxRanges * (end - level + 1)
	var follow func(members inputSet, level int32, low int64)
	follow = func(members inputSet, level int32, low int64) {
		if members == none || budget < 0 {
			return
		}
		if first, _, _ := s.Node(members); first < end {
			zero, one := s.Branches(members, level)
			follow(zero, level+1, low)
			follow(one, level+1, low+1<<(end-level-1))
			return
		}
		budget--
		at := slices.IndexFunc(parts, func(p part) bool { return p.rest == members })
		if at < 0 {
			at, parts = len(parts), append(parts, part{rest: members})
		}
		parts[at].values = parts[at].values.with(span{low, low + 1<<(end-level) - 1})
	}
	follow(members, level, s.inputs[input].Min)
	return parts, budget >= 0
}
