package audit

import (
	"slices"
	"strings"
	"testing"
)

// The code and the reference each derive from the policy's table. If either
// generator used the other, one mistake could sit in both and pass every test.
func TestTheCodeGeneratorAndTheReferenceShareOnlyPlainData(t *testing.T) {
	shared := func(graph map[string][]string) (found []string) {
		reference := append(dependencies(graph, ownPrefix+"sfsm"), ownPrefix+"sfsm")
		for _, path := range append(dependencies(graph, ownPrefix+"codegen"), ownPrefix+"codegen") {
			name, own := strings.CutPrefix(path, ownPrefix)
			if own && slices.Contains(reference, path) && !slices.Contains(plainData, name) && name != "words" {
				found = append(found, name)
			}
		}
		return found
	}
	graph := importGraph(t)
	if found := shared(graph); found != nil {
		t.Errorf("codegen and sfsm both depend on %v", found)
	}
	for _, edge := range [][2]string{{"codegen", "sfsm"}, {"sfsm", "codegen"}, {"codegen", "internal/bdd"}} {
		from := ownPrefix + edge[0]
		kept := graph[from]
		if graph[from] = append(slices.Clone(kept), ownPrefix+edge[1]); shared(graph) == nil {
			t.Errorf("an import of %s by %s goes unseen", edge[1], edge[0])
		}
		graph[from] = kept
	}
}
