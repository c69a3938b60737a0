package cli

import (
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"

	"surety/backend/codegen"
	"surety/backend/pipeline"
	"surety/backend/textfile"
)

var sourceExtensions = []string{".c", ".cc", ".cpp", ".h", ".hpp", ".cs", ".v", ".sv", ".vhd", ".vhdl"}

// readCode returns the source files of a folder that is laid out like a run's code folder.
func readCode(dir string) (map[string]string, error) {
	if _, err := os.Stat(dir); err != nil {
		return nil, textfile.Unreadable(dir, err)
	}
	code := map[string]string{}
	for _, language := range codegen.Languages {
		names, _ := fs.Glob(os.DirFS(dir), path.Join(string(language), "*")) // The pattern is valid.
		for _, name := range names {
			if !slices.Contains(sourceExtensions, path.Ext(name)) {
				continue
			}
			text, err := textfile.Read(filepath.Join(dir, name))
			if err != nil {
				return nil, err
			}
			code[name] = text
		}
	}
	return code, nil
}

// warnOfUnreadCode names the given files that were not tested although their
// language was: an edited harness, or a file that no target builds.
func warnOfUnreadCode(w io.Writer, code map[string]string, run fs.FS, result *pipeline.Result) {
	if stage := result.Stage(pipeline.StageCode); stage.State != pipeline.Passed {
		return
	}
	languages := pipeline.Languages(result.Options.Targets)
	for _, name := range slices.Sorted(maps.Keys(code)) {
		tested, err := fs.ReadFile(run, path.Join(pipeline.CodeFolder, name))
		switch {
		case string(tested) == code[name] && err == nil, !slices.Contains(languages, codegen.Language(path.Dir(name))):
		case err == nil:
			fmt.Fprintf(w, "warning: your %s was not used: the harnesses are always Surety's own\n", name)
		default:
			fmt.Fprintf(w, "warning: your %s was not used: no target builds a file of that name\n", name)
		}
	}
}
