package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"surety/backend/diag"
)

// writeWhole gives the file its name only once it is complete. "-" is standard output.
func writeWhole(host *Host, path string, content func(io.Writer) error) error {
	if path == "-" {
		return content(host.Stdout)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	// A device or a pipe must be written to, not replaced.
	unfinished := fmt.Sprintf("%s.%d.part", path, os.Getpid())
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		unfinished = path
	}
	file, err := os.Create(unfinished)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	if unfinished == path {
		return errors.Join(content(file), file.Close())
	}
	// Without Sync a power cut could leave the name on an empty file.
	if err = errors.Join(content(file), file.Sync(), file.Close()); err == nil {
		err = os.Rename(unfinished, path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(unfinished))
	}
	return nil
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

func isSameFile(a, b string) bool {
	first, firstError := os.Stat(a)
	second, secondError := os.Stat(b)
	return firstError == nil && secondError == nil && os.SameFile(first, second)
}
