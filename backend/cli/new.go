package cli

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"surety/backend/ide"
	"surety/backend/wholefile"
)

func init() { register(newStarterCommand) }

func newStarterCommand(host *Host) *cobra.Command {
	return &cobra.Command{
		Use:   "new FOLDER",
		Short: "Write a small, commented project to start from",
		Long: `Writes the project that New project gives in the IDE: a press with a cyclic
supervisor, a fault state and a rule. It overwrites no file.`,
		Example: "  surety new press",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			folder, files := args[0], ide.Starter()
			if folder == "" {
				return errors.New("FOLDER is empty; give it a path")
			}
			names := slices.Sorted(maps.Keys(files))
			for _, name := range names {
				if _, err := os.Lstat(filepath.Join(folder, name)); err == nil {
					return fmt.Errorf("%s exists already; name another folder", filepath.Join(folder, name))
				}
			}
			for _, name := range names {
				if err := wholefile.WriteBytes(filepath.Join(folder, name), []byte(files[name])); err != nil {
					return err
				}
				fmt.Fprintln(host.Stdout, "Wrote", filepath.Join(folder, name))
			}
			return nil
		},
	}
}
