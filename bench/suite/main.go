// Command suite measures the size of test suites and the CPU time to build them.
//
//	go run ./bench/suite             seeded random machines, H and SPYH
//	go run ./bench/suite FILE...     the symbols of every method on these machines
//
// If SURETY_PEER_H holds a command, it is timed too, except on supervisors. It
// gets the path of a numeric machine file as its last argument, builds an H
// suite without extra states, and prints the number of input symbols first.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"text/tabwriter"
	"time"

	"surety/backend/fsm"
	"surety/backend/suite"
)

// shape describes a random machine. A supervisor ignores most inputs: silent
// is the share of transitions that stay and output 0.
type shape struct {
	states, inputs, outputs int
	silent                  float64
}

var shapes = []shape{
	{1000, 10, 2, 0}, {1000, 10, 5, 0}, {1000, 10, 20, 0},
	{30, 200, 2, 0}, {30, 200, 5, 0}, {30, 200, 20, 0},
	{12, 12, 6, 0.7}, {40, 100, 10, 0.95}, {160, 500, 20, 0.99},
}

func main() {
	method := flag.String("method", "", "only print the symbols of this method's suite for one file")
	extra := flag.Int("extra", 0, "extra states for the given files")
	flag.Parse()
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	var err error
	switch {
	case *method != "":
		var total int
		if total, err = symbols(flag.Arg(0), suite.Method(*method), *extra); err == nil {
			fmt.Println(total)
		}
	case flag.NArg() > 0:
		err = compareMethods(table, flag.Args(), *extra)
	default:
		err = compareTimes(table)
	}
	table.Flush()
	if err != nil {
		log.Fatal(err)
	}
}

func symbols(path string, method suite.Method, extra int) (int, error) {
	m, _, err := fsm.Read(path)
	if err != nil {
		return 0, err
	}
	generated, err := suite.Generate(context.Background(), m, suite.Options{Method: method, MaxStates: len(m.States) + extra})
	if err != nil {
		return 0, err
	}
	total := 0
	for test := range generated.Tests {
		total += len(test)
	}
	return total, nil
}

func compareMethods(table *tabwriter.Writer, paths []string, extra int) error {
	totals := map[suite.Method]int{}
	printRow := func(name string, cell func(suite.Method) any) {
		fmt.Fprint(table, name)
		for _, method := range suite.Methods() {
			fmt.Fprint(table, "\t", cell(method))
		}
		fmt.Fprintln(table)
	}
	printRow("machine", func(method suite.Method) any { return method })
	for _, path := range paths {
		sizes := map[suite.Method]int{}
		for _, method := range suite.Methods() {
			size, err := symbols(path, method, extra)
			if err != nil {
				return err
			}
			sizes[method], totals[method] = size, totals[method]+size
		}
		printRow(filepath.Base(path), func(method suite.Method) any { return sizes[method] })
	}
	printRow("total", func(method suite.Method) any { return totals[method] })
	return nil
}

func compareTimes(table *tabwriter.Writer) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "surety-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "machine.fsm")
	peer := strings.Fields(os.Getenv("SURETY_PEER_H"))
	fmt.Fprintln(table, "states x inputs\toutputs\tsilent\tH symbols\tCPU\tSPYH symbols\tCPU\tpeer symbols\tCPU\tpeer CPU / H CPU")
	for _, s := range shapes {
		if err := os.WriteFile(path, s.machine(), 0o644); err != nil {
			return err
		}
		fmt.Fprintf(table, "%d x %d\t%d\t%g", s.states, s.inputs, s.outputs, s.silent)
		commands := [][]string{{self, "-method", "h"}, {self, "-method", "spyh"}}
		if len(peer) > 0 && s.silent == 0 {
			commands = append(commands, peer)
		}
		var times []time.Duration
		for _, command := range commands {
			size, cpu, err := measure(append(command, path))
			if err != nil {
				return err
			}
			times = append(times, cpu)
			fmt.Fprintf(table, "\t%d\t%v", size, cpu.Round(time.Millisecond))
		}
		if len(times) > 2 {
			fmt.Fprintf(table, "\t%.1f", times[2].Seconds()/times[0].Seconds())
		}
		fmt.Fprintln(table)
	}
	return nil
}

// measure takes the CPU time of a whole process, reading the file included.
func measure(args []string) (size int, cpu time.Duration, err error) {
	command := exec.Command(args[0], args[1:]...)
	command.Stderr = os.Stderr
	output, err := command.Output()
	if err == nil {
		_, err = fmt.Sscan(string(output), &size)
	}
	if err != nil {
		return 0, 0, fmt.Errorf("%s: %w", strings.Join(args, " "), err)
	}
	return size, command.ProcessState.UserTime() + command.ProcessState.SystemTime(), nil
}

// machine is a numeric file. One input of each state leads to the next state,
// so that all are reachable.
func (s shape) machine() []byte {
	random := rand.New(rand.NewPCG(uint64(s.states), uint64(s.outputs)))
	var text []byte
	for state := range s.states {
		onward := random.IntN(s.inputs)
		for input := range s.inputs {
			output, target := random.IntN(s.outputs), random.IntN(s.states)
			if input == onward {
				target = (state + 1) % s.states
			} else if random.Float64() < s.silent {
				output, target = 0, state
			}
			text = fmt.Appendf(text, "%d %d %d %d\n", state, input, output, target)
		}
	}
	return text
}
