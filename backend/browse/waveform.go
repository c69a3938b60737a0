package browse

import (
	"context"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/pipeline"
	"surety/backend/target"
	"surety/backend/words"
)

// CodeFiles reads a run's code, by the names under code/.
func CodeFiles(files fs.FS, result *pipeline.Result) (map[string]string, error) {
	code := map[string]string{}
	for _, path := range result.Files {
		if name, isCode := strings.CutPrefix(path, pipeline.CodeFolder+"/"); isCode && path != pipeline.CodeTraceFile {
			text, err := fs.ReadFile(files, path)
			if err != nil {
				return nil, err
			}
			code[name] = string(text)
		}
	}
	return code, nil
}

// Record builds a run's code for a hardware target and simulates one test. It
// returns the simulator's VCD file. The code runs with the user's rights, so the
// caller must trust the run.
func Record(ctx context.Context, files fs.FS, result *pipeline.Result, name string, test artefact.Test) (string, error) {
	language, err := target.Language(name)
	if err != nil {
		return "", err
	}
	if !target.HasWaveform(name) {
		hardware := slices.DeleteFunc(slices.Clone(target.Names), func(name string) bool { return !target.HasWaveform(name) })
		return "", fmt.Errorf("%s is not hardware; only %s have waveforms", name, words.List(hardware))
	}
	if !slices.Contains(pipeline.Languages(result.Options.Targets), language) {
		return "", fmt.Errorf("this run has no code for %s; run the project again with that target", name)
	}
	code, err := CodeFiles(files, result)
	if err != nil {
		return "", err
	}
	built, err := target.Build(ctx, name, code, target.Options{})
	if err != nil {
		return "", err
	}
	return target.Waveform(ctx, built, test)
}

// Waveform is a recording as it is drawn: the ports, in value names. Times are in nanoseconds.
type Waveform struct {
	End float64 `json:"end"`
	// Steps holds, for each step, the clock edge at which it is taken.
	Steps   []float64 `json:"steps"`
	Signals []Signal  `json:"signals"`
}

// Role says what a port is for.
type Role string

// The roles.
const (
	Control Role = "control"
	Input   Role = "input"
	Output  Role = "output"
	State   Role = "state"
)

// Signal is one port.
type Signal struct {
	Name string `json:"name"`
	Role Role   `json:"role"`
	// Wire says that it is drawn as a level and not as a bus.
	Wire    bool     `json:"wire"`
	Changes []Change `json:"changes"`
}

// Change is a port's value from some time on.
type Change struct {
	Time  float64 `json:"time"`
	Bits  string  `json:"bits"`
	Label string  `json:"label"`
}

const clockPort, resetPort, strobePort, statePort = "clk", "rst", "step", "risk_state"

// Draw picks the supervisor's ports from a recording, and names their values.
func Draw(vcd string, controller *artefact.Controller, targetName string) (Waveform, error) {
	language, err := target.Language(targetName)
	if err != nil {
		return Waveform{}, err
	}
	inputs, outputs, flags, err := codegen.Ports(language, controller)
	if err != nil {
		return Waveform{}, err
	}
	waves, err := target.ParseVCD(vcd)
	if err != nil {
		return Waveform{}, err
	}
	drawn, bit := Waveform{End: waves.End}, artefact.Variable{Max: 1}
	var missing []string
	add := func(port string, role Role, variable artefact.Variable) {
		// GHDL writes names in lower case.
		at := slices.IndexFunc(waves.Signals, func(s target.Signal) bool {
			return s.Name == port || language == codegen.VHDL && strings.EqualFold(s.Name, port)
		})
		if at < 0 {
			missing = append(missing, port)
			return
		}
		signal := Signal{Name: port, Role: role, Wire: waves.Signals[at].Width == 1 && isFlag(variable)}
		for _, change := range waves.Signals[at].Changes {
			signal.Changes = append(signal.Changes, Change{change.Time, change.Value, label(change.Value, variable)})
		}
		drawn.Signals = append(drawn.Signals, signal)
	}
	for _, port := range []string{clockPort, resetPort, strobePort} {
		add(port, Control, bit)
	}
	for i, port := range inputs {
		add(port, Input, controller.Inputs[i])
	}
	for i, port := range outputs {
		add(port, Output, controller.Outputs[i])
		add(flags[i], Output, bit)
	}
	states := artefact.Variable{Names: map[int64]string{}}
	for i, state := range controller.States {
		states.Names[int64(i)] = state.ID
	}
	if add(statePort, State, states); missing != nil {
		return Waveform{}, fmt.Errorf("the recording lacks %s", words.List(missing))
	}
	drawn.Steps = stepTimes(drawn.Signals[0], drawn.Signals[2])
	return drawn, nil
}

func isFlag(v artefact.Variable) bool {
	return v.Min == 0 && v.Max == 1 && (len(v.Names) == 0 || v.Names[1] == "true")
}

func label(bits string, variable artefact.Variable) string {
	value, err := strconv.ParseInt(bits, 2, 64)
	switch {
	case err != nil && strings.Trim(bits, "z") == "":
		return "Z"
	case err != nil:
		return "X"
	case variable.Min < 0 && bits[0] == '1':
		value -= 1 << len(bits)
	}
	return variable.Show(value)
}

// stepTimes finds the first rising clock edge after each rise of the strobe.
func stepTimes(clock, strobe Signal) []float64 {
	var times []float64
	edges := clock.Changes
	for _, rise := range strobe.Changes {
		if rise.Bits != "1" {
			continue
		}
		for len(edges) > 0 && (edges[0].Time <= rise.Time || edges[0].Bits != "1") {
			edges = edges[1:]
		}
		if len(edges) > 0 {
			times = append(times, edges[0].Time)
		}
	}
	return times
}
