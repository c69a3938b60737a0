package audit

import (
	goparser "go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"surety/backend/testkit"
)

const ownPrefix = "surety/backend/"

var (
	plainData = []string{"artefact", "diag", "progress", "audit/internal/diagram"}
	// checked are the packages whose results the audits check.
	checked = []string{"codegen", "fsm", "harness", "internal/bdd", "internal/symbolic", "markov", "pctl", "plan", "policy", "prism", "risk", "sfsm", "suite", "target"}
)

// importGraph reads the imports of the back end, whatever the build tags. Its own
// packages go by their folders' names.
func importGraph(t *testing.T) map[string][]string {
	graph := map[string][]string{}
	backend := filepath.Join(testkit.Root(t), "backend")
	err := filepath.WalkDir(backend, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := goparser.ParseFile(token.NewFileSet(), path, nil, goparser.ImportsOnly)
		if err != nil {
			return err
		}
		folder, err := filepath.Rel(backend, filepath.Dir(path))
		from := ownPrefix + filepath.ToSlash(folder)
		for _, spec := range file.Imports {
			graph[from] = append(graph[from], strings.Trim(spec.Path.Value, `"`))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return graph
}

func dependencies(graph map[string][]string, from string) []string {
	reached := []string{from}
	for i := 0; i < len(reached); i++ {
		for _, next := range graph[reached[i]] {
			if !slices.Contains(reached, next) {
				reached = append(reached, next)
			}
		}
	}
	return reached[1:]
}

func breaches(graph map[string][]string) (found []string) {
	for _, path := range dependencies(graph, ownPrefix+"audit") {
		first, _, _ := strings.Cut(path, "/")
		standard := first != "surety" && !strings.Contains(first, ".")
		if !standard && !slices.Contains(plainData, strings.TrimPrefix(path, ownPrefix)) {
			found = append(found, "audit depends on "+path)
		}
	}
	// The code and the reference each derive from the table, so that a fault in either shows in a test.
	for _, path := range dependencies(graph, ownPrefix+"codegen") {
		if slices.Contains([]string{"sfsm", "plan", "internal/bdd", "internal/symbolic"}, strings.TrimPrefix(path, ownPrefix)) {
			found = append(found, "codegen depends on "+path)
		}
	}
	for _, name := range checked {
		if slices.Contains(dependencies(graph, ownPrefix+name), ownPrefix+"audit") {
			found = append(found, name+" depends on audit")
		}
	}
	return found
}

// The package artefact can also evaluate and print expressions, which the audits must not rely on.
func TestAuditsDoNotUseTheTablesExpressions(t *testing.T) {
	sources, err := filepath.Glob("*.go")
	if err != nil || len(sources) == 0 {
		t.Fatal(sources, err)
	}
	for _, name := range sources {
		text, err := os.ReadFile(name)
		if used := regexp.MustCompile(`artefact\.(Expr|Controller|Rule|Apply|Read|Number)\b`).Find(text); err != nil || used != nil {
			t.Errorf("%s: %s, %v", name, used, err)
		}
	}
}

func TestAuditsShareOnlyPlainData(t *testing.T) {
	graph := importGraph(t)
	if found := breaches(graph); found != nil || !slices.Contains(graph[ownPrefix+"audit"], ownPrefix+"artefact") {
		t.Errorf("breaches: %v", found)
	}
	for from, to := range map[string]string{
		"audit": ownPrefix + "fsm", "artefact": "github.com/dalzilio/rudd", "process": ownPrefix + "audit",
		"codegen": ownPrefix + "sfsm", "audit/internal/diagram": ownPrefix + "internal/bdd",
	} {
		kept := graph[ownPrefix+from]
		graph[ownPrefix+from] = append(slices.Clone(kept), to)
		if breaches(graph) == nil {
			t.Errorf("an import of %s by %s goes unseen", to, from)
		}
		graph[ownPrefix+from] = kept
	}
}
