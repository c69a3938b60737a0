//go:build unix

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"

	"surety/backend/artefact"
	"surety/backend/cli"
	"surety/backend/ide"
	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/store"
	"surety/backend/testkit/client"
)

// meter notes the CPU time between its readings.
type meter struct {
	rows []row
	last time.Duration
}

func usage(who int) (cpu time.Duration, peakMB float64) {
	var used syscall.Rusage
	_ = syscall.Getrusage(who, &used) // It fails only for an unknown who.
	peakMB = float64(used.Maxrss) / 1024
	if runtime.GOOS == "darwin" {
		peakMB /= 1024
	}
	return time.Duration(used.Utime.Nano() + used.Stime.Nano()), peakMB
}

// lap counts compilers and other children too.
func (m *meter) lap(name string) {
	own, _ := usage(syscall.RUSAGE_SELF)
	children, _ := usage(syscall.RUSAGE_CHILDREN)
	m.note(name+", CPU ms", (own+children-m.last).Seconds()*1000)
	m.last = own + children
}

func (m *meter) note(name string, value float64) { m.rows = append(m.rows, row{name, value}) }

func (m *meter) peak(name string, who int) {
	_, peakMB := usage(who)
	m.note(name+", MB", peakMB)
}

func measure(scratch, dimensions string) error {
	if err := write(filepath.Join(scratch, "project"), dimensions); err != nil {
		return err
	}
	var m meter
	workspace := filepath.Join(scratch, "workspace.db")
	if err := m.runPipeline(scratch, workspace); err != nil {
		return err
	}
	if err := m.callIDE(workspace); err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(m.rows)
}

func (m *meter) runPipeline(scratch, workspacePath string) error {
	p, err := project.Load(filepath.Join(scratch, "project"))
	if err != nil {
		return err
	}
	workspace, err := store.Open(workspacePath)
	if err != nil {
		return err
	}
	defer workspace.Close()
	revision, err := workspace.Import(p.Path, p.Name, p.Files)
	if err != nil {
		return err
	}
	recorder, err := workspace.StartRun(revision, store.CommandLine, pipeline.Options{})
	if err != nil {
		return err
	}
	m.lap("start")
	var peaks meter
	job := pipeline.Job{Project: p, Dir: filepath.Join(scratch, "out"), Watch: func(event pipeline.Event) {
		if event.State != pipeline.Running {
			m.lap("stage " + string(event.Stage))
			peaks.peak("peak up to "+string(event.Stage), syscall.RUSAGE_SELF)
		}
	}}
	result, err := pipeline.RunRecorded(context.Background(), job, recorder)
	if err != nil {
		return err
	}
	if result.Verdict != artefact.Pass {
		return fmt.Errorf("the run did not pass: %v %v", result.Reasons, result.Diagnostics)
	}
	m.lap("storing the run")
	m.note("whole run, CPU ms", m.last.Seconds()*1000)
	m.rows = append(m.rows, peaks.rows...)
	m.peak("peak of any one process, compilers included", syscall.RUSAGE_CHILDREN)
	m.note("world states", float64(result.World.States))
	m.note("risk states", float64(result.Reference.States))
	m.note("input classes", float64(result.Reference.Classes))
	m.note("tests", float64(result.Suite.Tests))
	m.note("input symbols", float64(result.Suite.Symbols))
	return nil
}

// calls are what the IDE's pages ask when they open, on the workspace's only project and run.
var calls = []struct{ method, request string }{
	{"Workspace", `{}`},
	{"Status", `{"project": 1}`},
	{"Form", `{"project": 1}`},
	{"Analyse", `{"project": 1}`},
	{"Front", `{"run": 1}`},
	{"Graph", `{"run": 1}`},
	{"GraphCoverage", `{"run": 1}`},
	{"EdgeLinks", `{"run": 1, "edge": "e1"}`},
	{"Trace", `{"run": 1, "test": "t10"}`},
	{"WalkLoop", `{"run": 1, "state": 0}`},
	{"Evaluate", `{"project": 1, "run": 1, "property": "Pmax=? [ F<=20 \"danger\" ]"}`},
	{"ListTests", `{"run": 1, "filter": {"edge": "e1"}}`},
	{"TestDetail", `{"run": 1, "test": "t10", "target": "cpp"}`},
	{"CodeTrace", `{"run": 1}`},
	{"Mutants", `{"run": 1, "target": "cpp"}`},
	{"Review", `{"project": 1}`},
	{"PreviewReport", `{"project": 1}`},
}

// callIDE serves the workspace from this process, so the times include the client's reading.
func (m *meter) callIDE(workspace string) error {
	ctx, stop := context.WithCancel(context.Background())
	printed, stdout := io.Pipe()
	go func() {
		cli.Main(ctx, append([]string{"--workspace", workspace}, client.Args...), cli.Host{Stdout: stdout, Stderr: io.Discard})
		stdout.Close()
	}()
	defer func() {
		stop()
		_, _ = io.Copy(io.Discard, printed) // It ends with the server.
	}()
	server, err := client.Await(printed)
	if err != nil {
		return err
	}
	m.lap("starting the server")
	for _, call := range calls {
		if err := server.Call(call.method, json.RawMessage(call.request), new(json.RawMessage)); err != nil {
			return err
		}
		m.lap("call " + call.method)
	}
	var exported ide.Exported
	if err := server.Call("ExportPack", json.RawMessage(`{"project": 1}`), &exported); err != nil {
		return err
	}
	m.lap("call ExportPack")
	if err := server.Call("OpenPack", ide.PackRequest{Pack: ide.Upload{Name: "pack.zip", Data: exported.Pack.Data}}, new(store.Project)); err != nil {
		return err
	}
	m.lap("call OpenPack")
	m.peak("peak up to the last call", syscall.RUSAGE_SELF)
	return nil
}
