package ide

import (
	"fmt"
	"strings"
	"testing"

	"surety/backend/ide/rpc"
	"surety/backend/store"
)

// BenchmarkEdit is what one pause in typing costs: a save, and every answer
// that the Model page then asks for again. A thousand commands are about the
// size of the published work cell.
func BenchmarkEdit(b *testing.B) {
	for _, commands := range []int{1_000, 10_000} {
		b.Run(fmt.Sprint(commands, " commands"), func(b *testing.B) {
			s := newService(b)
			id := fromTemplate(b, s)
			sources := must(s.Sources(b.Context(), ProjectRequest{id}))
			var model strings.Builder
			model.WriteString(sources.Files["world.prism"] + "module large\n  n : [0..100000];\n")
			for i := range commands {
				fmt.Fprintf(&model, "  [a%d] n=%d & !hand & !injured & press=running & crush=inactive -> 0.5 : (n'=%d) + 0.5 : (n'=0); // step %d\n", i%50, i, i+1, i)
			}
			caller, request := rpc.NewCaller(s), fmt.Appendf(nil, `{"project": %d}`, id)
			for revision := sources.Revision; b.Loop(); {
				write := map[string]string{"world.prism": fmt.Sprintf("%sendmodule // %d\n", &model, revision)}
				revision = must(s.Save(b.Context(), SaveRequest{id, store.Edit{Base: revision, Write: write}})).Revision
				for _, method := range []string{"Status", "Sources", "Analyse"} {
					caller.Call(b.Context(), method, request)
				}
			}
		})
	}
}
