package main

import (
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"time"
)

// The targets for LTL and multi(...), in processor time.
const (
	temporalSpeedUp = 5
	// agreement is how far PRISM's value may lie from Surety's. PRISM gives no bound on its error.
	agreement = 1e-3
)

//go:embed temporal.jsonl
var temporalCases string

// contest is how PRISM is run on one kind of case.
type contest struct {
	engines []string
	// limit stops an engine. Once one has answered, the others get only its time.
	// If none answers, the speed-up is at least what this time gives.
	limit time.Duration
}

// Only the sparse engine has multi(...). The limits keep the benchmark under five minutes.
var contests = map[string]contest{
	"LTL":   {[]string{"explicit", "sparse", "hybrid"}, 12 * time.Second},
	"multi": {[]string{"sparse"}, 18 * time.Second},
}

// compareTemporal times the cases of one kind. Their models lie under the folder.
func (b *bench) compareTemporal(kind, folder, only string) error {
	cases, err := readCases(temporalCases, only)
	if err != nil {
		return err
	}
	fmt.Printf("\n| %s | States | Surety | PRISM's fastest engine | Speed-up | Difference |\n| --- | --- | --- | --- | --- | --- |\n", kind)
	count, logSum, worst := 0.0, 0.0, 0.0
	for _, c := range cases {
		if c.Kind != kind {
			continue
		}
		args, err := b.filesOf(folder, c)
		if err != nil {
			return err
		}
		ours, report, err := b.check(b.surety, args, c)
		if err != nil {
			return err
		}
		theirs, engine, err := b.fastestEngine(contests[kind], args, c)
		if err != nil {
			return err
		}
		speedUp, shown := theirs.cpu.Seconds()/ours.cpu.Seconds(), "not compared"
		if theirs.output != nil {
			difference := differenceOf(report.Results[0].Value, theirs.output)
			worst, shown = max(worst, difference), fmt.Sprintf("%.0e", difference)
		}
		count, logSum = count+1, logSum+math.Log(speedUp)
		fmt.Printf("| %s | %d | %.2f s | %.1f s, %s | %.1f | %s |\n", filepath.Base(c.Model), report.States, ours.cpu.Seconds(), theirs.cpu.Seconds(), engine, speedUp, shown)
	}
	if fmt.Println(); count > 0 {
		mean := math.Exp(logSum / count)
		b.target(mean >= temporalSpeedUp, "Speed-up in processor time, geometric mean: %.1f; target %d", mean, temporalSpeedUp)
		b.target(worst <= agreement, "Largest relative difference from PRISM: %.1e; target %.0e", worst, agreement)
	}
	return nil
}

func (b *bench) fastestEngine(against contest, files []string, c timingCase) (fastest run, name string, err error) {
	fastest.cpu, name = against.limit, "none finished"
	for _, engine := range against.engines {
		args := append([]string{b.prism}, files...)
		if c.Const != "" {
			args = append(args, "-const", c.Const)
		}
		// PRISM's fronts are coarser by default. This is the tolerance of Surety's.
		args = limited(fastest.cpu, append(args, "-"+engine, "-javamaxmem", "4g", "-paretoepsilon", "1e-4"))
		r, err := b.measure(args[0], args[1:]...)
		if stopped, ok := errors.AsType[*exec.ExitError](err); ok && !stopped.Exited() && stopped.UserTime()+stopped.SystemTime() > fastest.cpu/2 {
			continue
		} else if err != nil {
			return run{}, "", err
		}
		if !prismResult.Match(r.output) {
			return run{}, "", fmt.Errorf("%s: PRISM's %s engine gave no result:\n%s", c.Model, engine, r.output)
		}
		if r.cpu < fastest.cpu || fastest.output == nil {
			fastest, name = r, engine
		}
	}
	return fastest, name, nil
}

// limited makes a command end after so much processor time, where there is a shell to see to that.
func limited(limit time.Duration, command []string) []string {
	if _, err := os.Stat("/bin/sh"); err != nil {
		return command
	}
	return append([]string{"/bin/sh", "-c", `ulimit -t "$0" && exec "$@"`, strconv.Itoa(int(limit.Seconds()) + 1)}, command...)
}

var (
	prismResultLine = regexp.MustCompile(`(?m)^Result: .*`)
	prismCorner     = regexp.MustCompile(`\(([-\d.E]+), ?([-\d.E]+)\)`)
)

// differenceOf compares numbers relatively, and fronts by how far they reach in a fan of directions.
func differenceOf(ours json.RawMessage, output []byte) float64 {
	var number float64
	if theirs := prismNumbers(output); json.Unmarshal(ours, &number) == nil && len(theirs) == 1 {
		return math.Abs(theirs[0]-number) / max(number, math.SmallestNonzeroFloat64)
	}
	var fronts [2][][2]float64
	for _, match := range prismCorner.FindAllSubmatch(prismResultLine.Find(output), -1) {
		x, _ := strconv.ParseFloat(string(match[1]), 64)
		y, _ := strconv.ParseFloat(string(match[2]), 64)
		fronts[1] = append(fronts[1], [2]float64{x, y})
	}
	if json.Unmarshal(ours, &fronts[0]) != nil || fronts[1] == nil {
		return math.Inf(1)
	}
	worst := 0.0
	for angle := 0.0; angle <= math.Pi/2; angle += math.Pi / 2000 { // the set's fronts maximise both objectives
		var reach [2]float64
		for i, front := range fronts {
			for _, corner := range front {
				reach[i] = max(reach[i], corner[0]*math.Cos(angle)+corner[1]*math.Sin(angle))
			}
		}
		worst = max(worst, math.Abs(reach[1]/reach[0]-1))
	}
	return worst
}
