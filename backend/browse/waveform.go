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

// Draw picks the supervisor's ports from a recording, and names their values. For
// a test that probes single steps, it picks those of the step's own module.
func Draw(vcd string, controller *artefact.Controller, targetName string) (Waveform, error) {
	language, err := target.Language(targetName)
	if err != nil {
		return Waveform{}, err
	}
	names, err := codegen.NamesIn(language, controller)
	if err != nil {
		return Waveform{}, err
	}
	waves, err := target.ParseVCD(vcd)
	if err != nil {
		return Waveform{}, err
	}
	d := &drawing{Waveform: Waveform{End: waves.End}, waves: waves, language: language, controller: controller, names: names}
	d.addPorts()
	if controller.Cycle != nil && len(d.Steps) == 0 {
		d.Signals, d.missing = nil, nil
		d.addProbes()
	}
	if d.missing != nil {
		return Waveform{}, fmt.Errorf("the recording lacks %s", words.List(d.missing))
	}
	return d.Waveform, nil
}

type drawing struct {
	Waveform
	waves      *target.Waves
	language   codegen.Language
	controller *artefact.Controller
	names      *codegen.Names
	missing    []string
}

var bit = artefact.Variable{Max: 1}

func (d *drawing) find(port string) int {
	// GHDL writes names in lower case.
	return slices.IndexFunc(d.waves.Signals, func(s target.Signal) bool {
		return s.Name == port || d.language == codegen.VHDL && strings.EqualFold(s.Name, port)
	})
}

// add draws a port, which the recording may have under a prefix of the bench.
func (d *drawing) add(prefix, port string, role Role, variable artefact.Variable) Signal {
	at := d.find(prefix + port)
	if at < 0 {
		at = d.find(port)
	}
	if at < 0 {
		d.missing = append(d.missing, port)
		return Signal{}
	}
	signal := Signal{Name: port, Role: role, Wire: d.waves.Signals[at].Width == 1 && isFlag(variable)}
	for _, change := range d.waves.Signals[at].Changes {
		signal.Changes = append(signal.Changes, Change{change.Time, change.Value, label(change.Value, variable)})
	}
	d.Signals = append(d.Signals, signal)
	return signal
}

// states names the codes of the risk states.
func (d *drawing) states(code func(number int) int64) artefact.Variable {
	states := artefact.Variable{Names: map[int64]string{}}
	for i, state := range d.controller.States {
		states.Names[code(i)] = state.ID
	}
	return states
}

func (d *drawing) addPorts() {
	c, strobe := d.controller, "step"
	if c.Cycle != nil {
		strobe = "scan"
	}
	clock := d.add("", "clk", Control, bit)
	d.add("", "rst", Control, bit)
	d.Steps = stepTimes(clock, d.add("", strobe, Control, bit))
	for i, port := range d.names.Inputs {
		d.add("", port, Input, c.Inputs[i])
	}
	for i, port := range d.names.Outputs {
		if d.add("", port, Output, c.Outputs[i]); c.Cycle == nil {
			d.add("", d.names.Flags[i], Output, bit)
		}
	}
	if c.Fault != nil || c.Cycle != nil {
		d.add("", artefact.FaultOutputName, Output, bit)
	}
	if c.Cycle != nil {
		d.add("", "done", Output, bit)
	}
	d.add("", artefact.StateOutputName, State, d.states(func(number int) int64 { return int64(number) }))
}

// probeTime is how long the benches take for the reset, and for each probe.
const probeTime = 10

func (d *drawing) addProbes() {
	c := d.controller
	variables, ports := slices.Concat(c.Outputs, c.Memory), slices.Concat(d.names.Outputs, d.names.Memory)
	states := d.states(func(number int) int64 { return codegen.HardwareCode(number, len(c.States)) })
	d.add("probed_", "state", State, states)
	for i, port := range d.names.Inputs {
		d.add("probed_", port, Input, c.Inputs[i])
	}
	for i, port := range ports {
		d.add("", "now_"+strings.TrimPrefix(port, "out_"), Input, variables[i])
	}
	for i, port := range ports {
		d.add("", "next_"+strings.TrimPrefix(port, "out_"), Output, variables[i])
	}
	d.add("", artefact.EndsScanName, Output, bit)
	d.add("", "state_after", State, states)
	for time := 1.5 * probeTime; time < d.End; time += probeTime {
		d.Steps = append(d.Steps, time)
	}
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
