// Command prism compares Surety with PRISM, whole process against whole process
// in one run: on a set of large models, on LTL and multi(...), and on the Pareto
// front of a project.
//
//	PRISM=/path/to/bin/prism go run ./bench/prism
//
// It prints Markdown, and exits with 1 if a target is missed.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// engines are those of PRISM that Surety is measured against; explicit comes first.
var engines = []string{"explicit", "sparse"}

type bench struct {
	prism, surety   string
	models, earlier string
	scratch         string
	repeats         int
	missed          bool
}

func main() {
	b := &bench{prism: os.Getenv("PRISM")}
	set := flag.String("set", "../shared/cases/prism/timing-set.jsonl", "the models, one JSON object a line; empty to skip")
	only := flag.String("only", "", "take only the models whose path contains this")
	project := flag.String("project", "../shared/cases/hrc2", "the project whose front is timed; empty to skip")
	flag.StringVar(&b.models, "temporal", "../shared/cases/prism", "the folder of the models for LTL and multi(...); empty to skip")
	flag.StringVar(&b.earlier, "earlier", "", "time the set against this earlier build of Surety, in place of PRISM")
	flag.StringVar(&b.surety, "surety", "", "the program to measure (default: build it from the current folder)")
	flag.IntVar(&b.repeats, "repeats", 1, "run each process so many times, and keep the fastest run")
	flag.Parse()
	if err := b.run(*set, *only, *project); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(2)
	}
	if b.missed {
		os.Exit(1)
	}
}

func (b *bench) run(set, only, project string) (err error) {
	if b.prism == "" {
		return errors.New("set PRISM to the path of PRISM's launcher, bin/prism")
	}
	if b.scratch, err = os.MkdirTemp("", "surety-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	if b.surety == "" {
		b.surety = filepath.Join(b.scratch, "surety.exe")
		build := exec.Command("go", "build", "-o", b.surety, ".")
		build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
		if err := build.Run(); err != nil {
			return fmt.Errorf("building Surety (run from the repository's root): %w", err)
		}
	}
	version, err := b.measure(b.prism, "-version")
	if err != nil {
		return err
	}
	if _, err := b.measure(b.surety, "--help"); err != nil { // fills the caches of a first start
		return err
	}
	fmt.Printf("%s\nA time alone is processor time. Otherwise it is wall time, with processor time in brackets. Memory is the peak resident set.\n", version.output)
	if set != "" && b.earlier != "" {
		err = b.compareBuilds(b.earlier, set, only)
	} else if set != "" {
		err = b.compareChecks(set, only)
	}
	for _, kind := range []string{"LTL", "multi"} {
		if err == nil && b.models != "" {
			err = b.compareTemporal(kind, b.models, only)
		}
	}
	if err == nil && project != "" {
		err = b.compareFront(project)
	}
	return err
}

// target prints a figure and whether it meets its target.
func (b *bench) target(met bool, format string, args ...any) {
	verdict := "met"
	if !met {
		verdict, b.missed = "MISSED", true
	}
	fmt.Printf("- %s: %s\n", fmt.Sprintf(format, args...), verdict)
}
