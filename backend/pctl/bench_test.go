package pctl

import (
	"path/filepath"
	"testing"

	"surety/backend/testkit"
)

// BenchmarkTimingSet times the checking alone, on state spaces that are built beforehand.
func BenchmarkTimingSet(b *testing.B) {
	runner := &sharedRunner{folder: testkit.SharedCase(b, "prism")}
	for _, c := range readSharedCases(b, "timing-set.jsonl") {
		b.Run(filepath.Base(c.Model), func(b *testing.B) {
			if got, err := runner.run(b, c); err != nil || !agrees(got, c.Expect) {
				b.Fatal(got, err)
			}
			b.ReportAllocs()
			for b.Loop() {
				_, _ = runner.run(b, c)
			}
		})
	}
}
