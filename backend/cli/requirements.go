package cli

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"surety/backend/diag"
	"surety/backend/project"
	"surety/backend/requirements"
	"surety/backend/runfiles"
	"surety/backend/textfile"
	"surety/backend/wholefile"
)

func init() {
	register(importRequirementsCommand)
	register(exportRequirementsCommand)
}

func importRequirementsCommand(host *Host) *cobra.Command {
	var columns requirements.Columns
	var accepted []string
	command := &cobra.Command{
		Use:   "import-requirements PROJECT [FILE]",
		Short: "Bring requirements from ReqIF, CSV or xlsx into a project",
		Long: `Writes them to the project's requirements file, and names that in the project file.
A text that differs from the last import is a concern of every run until you accept it.`,
		Example: `  surety import-requirements cell safety.reqif
  surety import-requirements cell --accept REQ-12`,
		Args: cobra.RangeArgs(1, 2),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 1 && accepted == nil {
				return diag.Errorf(diag.Span{}, "there is nothing to import").WithHint("name a file, or a changed requirement with --accept")
			}
			var changes requirements.Changes
			err := updateRequirements(args[0], func(list []requirements.Imported) (_ []requirements.Imported, err error) {
				if len(args) == 2 {
					list, changes, err = mergeFile(list, args[1], columns)
				}
				for i := 0; i < len(accepted) && err == nil; i++ {
					list, err = requirements.Accept(list, accepted[i])
				}
				return list, err
			})
			if err == nil && len(args) == 2 {
				_, err = fmt.Fprintf(host.Stdout, "Added: %s\nChanged: %s\nWithdrawn: %s\n", orNone(changes.Added), orNone(changes.Changed), orNone(changes.Withdrawn))
			}
			return err
		},
	}
	command.Flags().StringVar(&columns.ID, "id", "", "the `NAME` of the column or attribute that holds the ids")
	command.Flags().StringVar(&columns.Text, "text", "", "the `NAME` of the column or attribute that holds the texts")
	command.Flags().StringSliceVar(&accepted, "accept", nil, "accept the new text of the requirement with this `ID`")
	return command
}

func orNone(ids []string) string { return cmp.Or(strings.Join(ids, ", "), "none") }

func mergeFile(before []requirements.Imported, path string, columns requirements.Columns) (merged []requirements.Imported, changes requirements.Changes, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, changes, textfile.Unreadable(path, err)
	}
	imported, err := requirements.Read(path, data, columns)
	merged, changes = requirements.Merge(before, imported)
	return merged, changes, err
}

func updateRequirements(name string, change func([]requirements.Imported) ([]requirements.Imported, error)) error {
	p, err := project.Load(name)
	if err != nil {
		return err
	}
	if p.Path == "" {
		return diag.Errorf(diag.Span{}, "an example cannot be changed").WithHint("name a project on disk")
	}
	own := filepath.Join(filepath.Dir(p.Path), requirements.FileName)
	if _, err := os.Stat(own); err == nil && p.Requirements == "" {
		return diag.Errorf(diag.At(own, 0), "this file is there already, but the project does not name it").WithHint("move it away, or add requirements = %q to the project file", requirements.FileName)
	}
	written, err := requirements.Update(p, change)
	if err != nil {
		return p.Locate(err)
	}
	for _, file := range slices.Sorted(maps.Keys(written)) {
		path := filepath.Join(filepath.Dir(p.Path), file)
		if file == project.FileName {
			path = p.Path
		}
		if err := wholefile.WriteBytes(path, []byte(written[file])); err != nil {
			return err
		}
	}
	return nil
}

func exportRequirementsCommand(host *Host) *cobra.Command {
	var out string
	command := &cobra.Command{
		Use:     "export-requirements RUN --out FILE",
		Short:   "Write a run's requirements with their verdicts as ReqIF, or the matrix as xlsx",
		Long:    "RUN is a folder that surety run --out wrote. FILE ends in .reqif or .xlsx.",
		Example: "  surety export-requirements results --out verdicts.reqif",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			run, err := runfiles.Open(os.DirFS(args[0]))
			if err != nil {
				return diag.Errorf(diag.At(args[0], 0), "cannot read this run: %v", err).WithHint("name the folder that surety run --out wrote")
			}
			traced, err := run.Traced(command.Context())
			if err != nil {
				return err
			}
			data, err := requirements.Export(filepath.Ext(out), run.Result.Project, traced, time.Now())
			if err != nil {
				return err
			}
			return writeWhole(host, out, func(w io.Writer) error {
				_, err := w.Write(data)
				return err
			})
		},
	}
	command.Flags().StringVar(&out, "out", "", "write to `FILE`")
	_ = command.MarkFlagRequired("out") // The flag exists.
	return command
}
