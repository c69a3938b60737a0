package verify

import (
	"bytes"
	"math"
	"regexp"
	"strconv"

	"surety/backend/pipeline"
)

// meaningOfDifference says what it means if something in the pack is not what
// this Surety makes for the edition and wording that the pack names. Earlier
// editions are frozen, so any build can tell. Another build of this edition may
// truly differ, but its name is only the pack's word: that is never a pass.
func (v *verifier) meaningOfDifference(maker pipeline.Maker) State {
	if maker == v.self || v.isEarlier(maker) {
		return Failed
	}
	return Inconclusive
}

func (v *verifier) isEarlier(maker pipeline.Maker) bool {
	return maker.Edition >= 1 && maker.Edition < v.self.Edition
}

// runDiffers is the meaning of a difference in what a run derives or claims.
func (v *verifier) runDiffers() State { return v.meaningOfDifference(v.result.Surety) }

// wordingDiffers is the meaning of a difference in a message, a picture or a
// figure that only informs. No verdict rests on these, and earlier releases are
// known to have made them differently.
func (v *verifier) wordingDiffers() State {
	if maker := v.result.Surety; maker.Edition == v.table.Edition && maker.Wording >= v.table.FirstWording && maker.Wording < v.self.Wording {
		return excused
	}
	return v.runDiffers()
}

var number = regexp.MustCompile(`\d+(\.\d+)?(e[-+]\d+)?`)

// alike compares texts up to the rounding in which processors differ. That lies
// far below the seven digits that are ever shown.
func alike(a, b []byte) bool {
	for !bytes.Equal(a, b) {
		common := 0
		for common < min(len(a), len(b)) && a[common] == b[common] {
			common++
		}
		start := len(bytes.TrimRight(a[:common], "0123456789.e+-"))
		a, b = a[start:], b[start:]
		x, y := number.FindIndex(a), number.FindIndex(b)
		if x == nil || y == nil || !bytes.Equal(a[:x[0]], b[:y[0]]) || !roundedAlike(a[x[0]:x[1]], b[y[0]:y[1]]) {
			return false
		}
		a, b = a[x[1]:], b[y[1]:]
	}
	return true
}

func roundedAlike(a, b []byte) bool {
	const tolerance, longest = 1e-9, 32
	if bytes.Equal(a, b) {
		return true
	}
	x, _ := strconv.ParseFloat(string(a), 64) // Out of range, it is infinite.
	y, _ := strconv.ParseFloat(string(b), 64)
	areCounts := !bytes.ContainsAny(a, ".e") && !bytes.ContainsAny(b, ".e")
	return !areCounts && max(len(a), len(b)) <= longest && math.Abs(x-y) <= tolerance*min(x, y)
}
