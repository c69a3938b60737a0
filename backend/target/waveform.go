package target

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/process"
)

// waveformTimeLimit is for simulating one test, which takes under a second.
const waveformTimeLimit = 2 * time.Minute

// HasWaveform says whether the target is simulated hardware.
func HasWaveform(name string) bool {
	language := kinds[name].language
	return language == codegen.Verilog || language == codegen.VHDL
}

// Hardware names the targets that have a waveform.
func Hardware() []string {
	return slices.DeleteFunc(slices.Clone(Names), func(name string) bool { return !HasWaveform(name) })
}

var vcdDate = regexp.MustCompile(`(?s)\$date\b.*?\$end\s*`)

// Waveform simulates one test, whether it passes or not, and returns the
// simulator's own VCD file without its date.
func Waveform(ctx context.Context, built *Built, test artefact.Test) (string, error) {
	if !HasWaveform(built.Target) {
		return "", fmt.Errorf("%s is not hardware and has no waveform; choose one of %s", built.Target, strings.Join(Hardware(), ", "))
	}
	traced, err := build(ctx, built.Target, built.files, built.options, true)
	if err != nil {
		return "", err
	}
	// The simulators write where they run, and GHDL must run beside its sources.
	dir, err := os.MkdirTemp("", "surety-waves-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(dir)
	if err := os.CopyFS(dir, os.DirFS(traced.Dir)); err != nil {
		return "", err
	}
	if built.Target == "verilator" && isProbes(test) {
		traced.Command = append(traced.Command, "probes")
	}
	if err := simulate(ctx, process.Command{Args: traced.Command, Dir: dir}, test); err != nil {
		return "", fmt.Errorf("cannot record test %s: %w", test.ID, err)
	}
	text, err := os.ReadFile(filepath.Join(dir, wavesFile))
	if err != nil {
		return "", fmt.Errorf("the harness for %s wrote no %s", built.Target, wavesFile)
	}
	return vcdDate.ReplaceAllString(string(text), ""), nil
}

func isProbes(test artefact.Test) bool {
	return len(test.Inputs) > 0 && test.Inputs[0].Values[artefact.ProbeName] == 1
}

// simulate sends the test's inputs. The harnesses begin with a reset of their own.
func simulate(ctx context.Context, command process.Command, test artefact.Test) error {
	ctx, cancel := context.WithTimeout(ctx, waveformTimeLimit)
	defer cancel()
	simulator, err := process.Start(command, io.Discard)
	if err != nil {
		return err
	}
	defer simulator.Close()
	defer context.AfterFunc(ctx, simulator.Kill)()
	go func() {
		defer simulator.Stdin.Close()
		for _, input := range test.Inputs {
			// A simulator that stops reading shows in its exit status.
			_, _ = fmt.Fprintln(simulator.Stdin, "step", input)
		}
	}()
	answers, _ := io.ReadAll(io.LimitReader(simulator.Stdout, maxVCDBytes))
	exit := simulator.Wait()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case !exit.OK():
		return fmt.Errorf("the simulator ended with %v", exit)
	case strings.Contains("\n"+string(answers), "\nerror: expected "):
		return errors.New("each of its steps must give every input of the supervisor a value within its range")
	}
	return nil
}
