package cli

import (
	"io"
	"os"
	"path/filepath"
	"slices"

	"surety/backend/diag"
	"surety/backend/pipeline"
	"surety/backend/wholefile"
)

// writeWhole takes "-" for standard output.
func writeWhole(host *Host, path string, content func(io.Writer) error) error {
	if path == "-" {
		return content(host.Stdout)
	}
	return wholefile.Write(path, content)
}

// refuseOverwriting fails if one of the outputs is one of the inputs.
func refuseOverwriting(inputs []string, outputs ...string) error {
	for _, output := range outputs {
		info, err := os.Stat(output)
		if err == nil && info.Mode().IsRegular() && slices.ContainsFunc(inputs, func(input string) bool { return isSameFile(input, output) }) {
			return diag.Errorf(diag.At(output, 0), "this file is an input and would be overwritten").WithHint("give the output another name")
		}
	}
	return nil
}

// pathsOfRun lists what a run has written into dir, if there was one.
func pathsOfRun(dir string) (paths []string) {
	for _, name := range pipeline.FilesOfRun(dir) {
		paths = append(paths, filepath.Join(dir, filepath.FromSlash(name)))
	}
	return paths
}

func isSameFile(a, b string) bool {
	first, firstError := os.Stat(a)
	second, secondError := os.Stat(b)
	return firstError == nil && secondError == nil && os.SameFile(first, second)
}
