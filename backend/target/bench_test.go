package target

import (
	"fmt"
	"testing"

	"surety/backend/codegen"
	"surety/backend/testkit/tables"
)

// BenchmarkBuild compares building changed code with finding it in the cache.
func BenchmarkBuild(b *testing.B) {
	for _, name := range Names {
		c := tables.Cell()
		rebuild := func(b *testing.B) {
			code, err := codegen.Generate(kinds[name].language, c, codegen.Options{})
			if err == nil {
				_, err = Build(b.Context(), name, code.Files, Options{})
			}
			if err != nil {
				b.Fatal(err)
			}
		}
		rebuild(b)
		b.Run(name+"/changed", func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				c.Name += fmt.Sprint(i % 10)
				rebuild(b)
			}
		})
		b.Run(name+"/cached", func(b *testing.B) {
			for b.Loop() {
				rebuild(b)
			}
		})
	}
}
