package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"time"
)

// run is what one process cost and printed.
type run struct {
	wall, cpu time.Duration
	peakBytes int64 // 0 where the system does not tell
	output    []byte
}

func (r run) String() string {
	return fmt.Sprintf("%.2f s (%.2f), %d MB", r.wall.Seconds(), r.cpu.Seconds(), r.peakBytes>>20)
}

func (b *bench) measure(program string, args ...string) (fastest run, err error) {
	for i := range max(b.repeats, 1) {
		// A new workspace each time, so that nothing comes from a cache.
		folder, err := os.MkdirTemp(b.scratch, "workspace")
		if err != nil {
			return run{}, err
		}
		var stdout, stderr bytes.Buffer
		command := exec.Command(program, args...)
		command.Env = append(os.Environ(), "SURETY_WORKSPACE="+filepath.Join(folder, "workspace.db"))
		command.Stdout, command.Stderr = &stdout, &stderr
		start := time.Now()
		if err := command.Run(); err != nil {
			return run{}, fmt.Errorf("%s: %w\n%s%s", command, err, &stdout, &stderr)
		}
		state := command.ProcessState
		if r := (run{time.Since(start), state.UserTime() + state.SystemTime(), peakBytes(state), stdout.Bytes()}); i == 0 || r.wall < fastest.wall {
			fastest = r
		}
	}
	return fastest, nil
}

var prismResult = regexp.MustCompile(`(?m)^Result: (\S+)`)

// measurePrism runs each engine, and makes sure that it gave as many numbers as it was asked for.
func (b *bench) measurePrism(results int, args ...string) (runs []run, faster run, err error) {
	for _, engine := range engines {
		r, err := b.measure(b.prism, append(args, "-"+engine, "-javamaxmem", "4g")...)
		if err != nil {
			return nil, run{}, err
		}
		if got := len(prismNumbers(r.output)); got != results {
			return nil, run{}, fmt.Errorf("PRISM's %s engine gave %d results, not %d:\n%s", engine, got, results, r.output)
		}
		if runs = append(runs, r); len(runs) == 1 || r.wall < faster.wall {
			faster = r
		}
	}
	return runs, faster, nil
}

func prismNumbers(output []byte) (numbers []float64) {
	for _, match := range prismResult.FindAllSubmatch(output, -1) {
		if x, err := strconv.ParseFloat(string(match[1]), 64); err == nil {
			numbers = append(numbers, x)
		}
	}
	return numbers
}
