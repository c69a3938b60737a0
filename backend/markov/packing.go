package markov

import (
	"math/bits"

	"surety/backend/prism"
)

// field is the place of a variable in a key, the packed form of a state.
type field struct {
	word  int32
	min   int32
	mask  uint32
	shift uint8
	width uint8
}

func (f field) raw(key []uint64) uint32 { return uint32(key[f.word]>>(f.shift&63)) & f.mask }

func (f field) value(key []uint64) int32 { return int32(f.raw(key)) + f.min }

// bits are the field's own bits within its word.
func (f field) bits() uint64 { return uint64(f.mask) << f.shift }

func (f field) pack(value int32) uint64 { return uint64(uint32(value-f.min)) << f.shift }

// layout says how states are packed. No field spans two words.
type layout struct {
	fields []field
	words  int
}

func newLayout(variables []prism.Variable) layout {
	l := layout{words: 1}
	used := 0
	for _, v := range variables {
		width := bits.Len32(uint32(v.Max - v.Min))
		if used+width > 64 {
			l.words, used = l.words+1, 0
		}
		l.fields = append(l.fields, field{
			word: int32(l.words - 1), min: v.Min, mask: uint32(uint64(1)<<width - 1), shift: uint8(used), width: uint8(width)})
		used += width
	}
	return l
}

func (l *layout) pack(values []int32, key []uint64) {
	clear(key)
	for i, f := range l.fields {
		key[f.word] |= f.pack(values[i])
	}
}

// unpack fills in the values of some variables.
func (l *layout) unpack(key []uint64, variables []int, values []int32) {
	for _, v := range variables {
		values[v] = l.fields[v].value(key)
	}
}

// pageStates is the number of keys on a page.
const pageStates = 1 << 10

// valuations are the keys of all states. They stand on pages that never move,
// so that adding one copies nothing, and a copy of valuations stays readable.
type valuations struct {
	layout
	pages [][]uint64
}

func (v *valuations) key(row int) []uint64 {
	start := int(uint(row)%pageStates) * v.words
	return v.pages[uint(row)/pageStates][start : start+v.words]
}

// mix folds one more word into a hash, whose high bits are the good ones.
func mix(hash, word uint64) uint64 {
	high, low := bits.Mul64(hash^word^0xA0761D6478BD642F, 0x9E3779B97F4A7C15)
	return (high ^ low) * 0xD6E8FEB86659FD93
}

func hashKey(key []uint64) uint32 {
	var hash uint64
	for _, word := range key {
		hash = mix(hash, word)
	}
	return uint32(hash >> 32)
}
