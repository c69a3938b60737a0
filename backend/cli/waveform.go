package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"surety/backend/artefact"
	"surety/backend/browse"
	"surety/backend/pipeline"
	"surety/backend/target"
)

func init() { register(waveformCommand) }

func waveformCommand(host *Host) *cobra.Command {
	var name, out string
	command := &cobra.Command{
		Use:   "waveform DIR TEST --out FILE",
		Short: "Record one test of a run as a VCD waveform",
		Long: `Simulates a test of the folder that surety run wrote, whether it passes or not,
and writes the simulator's VCD file. This builds and runs the code in the folder,
so use it only on folders that you trust.

Exit status: 0 if the waveform is written, 2 for bad input, 3 if a tool is missing.`,
		Example: `  surety waveform results t7 --out t7.vcd
  surety waveform results t7 --target ghdl --out t7.vcd`,
		Args: cobra.ExactArgs(2),
		RunE: func(command *cobra.Command, args []string) error {
			if err := refuseOverwriting(pathsOfRun(args[0]), out); err != nil {
				return err
			}
			files := os.DirFS(args[0])
			result, err := pipeline.ReadJSON[pipeline.Result](files, pipeline.ResultFile)
			if errors.Is(err, fs.ErrNotExist) {
				return fmt.Errorf("%s holds no %s; name the folder that surety run --out wrote", args[0], pipeline.ResultFile)
			} else if err != nil {
				return err
			}
			if name == "" {
				first := slices.IndexFunc(result.Options.Targets, target.HasWaveform)
				if first < 0 {
					return errors.New("this run has no hardware target; run the project again, with --target icarus for example")
				}
				name = result.Options.Targets[first]
			}
			test, err := findTest(artefact.UntilDone(command.Context(), pipeline.ReadSuite(files)), args[1])
			if err != nil {
				return err
			}
			vcd, err := browse.Record(command.Context(), files, &result, name, test)
			if _, missing := errors.AsType[*target.MissingToolError](err); missing {
				fmt.Fprintln(host.Stderr, err)
				return exitFor(artefact.Inconclusive)
			} else if err != nil {
				return err
			}
			return writeWhole(host, out, func(w io.Writer) error {
				_, err := io.WriteString(w, vcd)
				return err
			})
		},
	}
	command.Flags().StringVar(&name, "target", "", "one of "+strings.Join(target.Hardware(), ", ")+" (default: the run's first hardware target)")
	command.Flags().StringVar(&out, "out", "", "the VCD file to write, or - for standard output")
	cobra.CheckErr(command.MarkFlagRequired("out"))
	return command
}

func findTest(tests artefact.Tests, id string) (artefact.Test, error) {
	count := 0
	for test, err := range tests {
		if count++; err != nil || test.ID == id {
			return test, err
		}
	}
	return artefact.Test{}, fmt.Errorf("this run has no test %q; its tests are t1 to t%d", id, count)
}
