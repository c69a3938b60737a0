//go:build unix

// Supervisors measures what total and cyclic supervisors cost, against a real work
// cell and against an earlier release. Each figure is the CPU time of a whole process
// with its compilers, from an empty cache. It prints a Markdown table, and exits
// with 1 if a bound is missed.
//
//	go run ./bench/supervisors -surety BINARY -released BINARY -cell PROJECT -large PROJECT -cyclic PROJECT
package main

import (
	"archive/zip"
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"time"

	"surety/backend/policy"
	"surety/backend/project"
)

// cost is what one process took.
type cost struct {
	cpu time.Duration
	// peakMB is that of the largest process, which may be a compiler. filesMB is a pack's size when unpacked.
	peakMB, filesMB float64
}

func main() {
	log.SetFlags(0)
	surety := flag.String("surety", "", "the build to measure")
	released := flag.String("released", "", "a build of release 0.1.0")
	cell := flag.String("cell", "", "the project of a work cell, which the others are compared with")
	large := flag.String("large", "", "a project with thousands of risk states")
	cyclic := flag.String("cyclic", "", "a cyclic project with rules")
	if flag.Parse(); *surety == "" || *released == "" || *cell == "" || *large == "" || *cyclic == "" {
		flag.Usage()
		os.Exit(2)
	}
	before, after := must(measure(*released, "export", *cell)), must(measure(*surety, "export", *cell))
	cellRun, cyclicRun := must(measure(*surety, "run", *cell)), must(measure(*surety, "run", *cyclic))
	rules, largeExport := must(timeOfRules(*cyclic)), must(measure(*surety, "export", *large))

	met := true
	row := func(what, figure string, value, bound float64) {
		fmt.Printf("| %s | %s | %.3g | %g |\n", what, figure, value, bound)
		met = met && value < bound
	}
	ratio := func(what string, a, b time.Duration, bound float64) {
		row(what, fmt.Sprintf("%.2f s / %.2f s", a.Seconds(), b.Seconds()), a.Seconds()/b.Seconds(), bound)
	}
	fmt.Println("| Measure | From | Value | Bound |\n| --- | --- | --- | --- |")
	ratio("Exporting the cell, over the release", after.cpu, before.cpu, 3)
	ratio("Exporting the large project, over the cell", largeExport.cpu, after.cpu, 30)
	row("Its largest process, in MB", "", largeExport.peakMB, 1000)
	row("Its files, unpacked, in MB", "", largeExport.filesMB, 500)
	ratio("Running the cyclic project, over the cell", cyclicRun.cpu, cellRun.cpu, 5)
	ratio("Its table and rules, over its run", rules, cyclicRun.cpu, 0.1)
	if !met {
		os.Exit(1)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// measure fails unless the run passes.
func measure(binary, verb, projectPath string) (cost, error) {
	scratch, err := os.MkdirTemp("", "surety-bench-")
	if err != nil {
		return cost{}, err
	}
	defer os.RemoveAll(scratch)
	out := filepath.Join(scratch, map[string]string{"run": "out", "export": "pack.zip"}[verb])
	command := exec.Command(binary, verb, projectPath, "--workspace", filepath.Join(scratch, "workspace.db"), "--out", out)
	command.Env = append(os.Environ(), "SURETY_CACHE="+filepath.Join(scratch, "cache"))
	if output, err := command.CombinedOutput(); err != nil {
		return cost{}, fmt.Errorf("%s %s: %w\n%s", verb, projectPath, err, output)
	}
	taken := cost{cpu: command.ProcessState.UserTime() + command.ProcessState.SystemTime()}
	if taken.peakMB = float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024; runtime.GOOS == "darwin" {
		taken.peakMB /= 1024
	}
	if verb != "export" {
		return taken, nil
	}
	pack, err := zip.OpenReader(out)
	if err != nil {
		return cost{}, err
	}
	defer pack.Close()
	for _, file := range pack.File {
		taken.filesMB += float64(file.UncompressedSize64) / 1e6
	}
	return taken, nil
}

// timeOfRules includes deriving the table, as one call does both.
func timeOfRules(projectPath string) (time.Duration, error) {
	ctx := context.Background()
	problem := must(policy.Prepare(must(project.Load(projectPath)), nil))
	loop := must(problem.Evaluate(ctx, must(must(problem.Search(ctx)).Find(""))))
	runtime.GC()
	start := cpuTime()
	supervisor, err := loop.Supervisor(ctx)
	if err == nil && supervisor.Proof == nil {
		err = errors.New(projectPath + " is not cyclic")
	}
	return cpuTime() - start, err
}

func cpuTime() time.Duration {
	var used syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &used) // It fails only for an unknown who.
	return time.Duration(used.Utime.Nano() + used.Stime.Nano())
}
