package suite

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"surety/backend/fsm"
)

func BenchmarkGenerate(b *testing.B) {
	for _, c := range []struct {
		states, inputs int
		silent         float64
	}{{1000, 10, 0}, {30, 200, 0}, {160, 500, 0.99}} {
		m := fsm.Minimise(randomMachine(rand.New(rand.NewPCG(1, 1)), c.states, c.inputs, 20, c.silent))
		for _, method := range []Method{H, SPYH} {
			b.Run(fmt.Sprintf("%s/%dx%d", method, c.states, c.inputs), func(b *testing.B) {
				for b.Loop() {
					b.ReportMetric(float64(symbols(generate(b, m, Options{Method: method}))), "symbols")
				}
			})
		}
	}
}
