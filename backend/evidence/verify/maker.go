package verify

import (
	"bytes"
	"math"
	"regexp"
	"strconv"

	"surety/backend/pipeline"
)

// meaningOfDifference says what it means if something in the pack is not what
// this Surety makes. The maker's name is only the pack's word, so naming another
// build makes the check inconclusive and never a pass. An earlier edition is
// known to differ; the report then says what was not compared.
func (v *verifier) meaningOfDifference(maker pipeline.Maker) State {
	switch {
	case maker == v.self:
		return Failed
	case v.isEarlier(maker) && v.isEarlier(v.result.Surety):
		return excused
	}
	return Inconclusive
}

func (v *verifier) isEarlier(maker pipeline.Maker) bool {
	return maker.Edition >= 1 && maker.Edition < v.self.Edition
}

// runDiffers is the meaning of a difference in the run's files.
func (v *verifier) runDiffers() State { return v.meaningOfDifference(v.result.Surety) }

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
