package main

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
)

// The targets on the set of models.
const (
	meanSpeedUp  = 8
	leastSpeedUp = 3
	memoryShare  = 0.25
	accuracy     = 1e-6
)

func (b *bench) compareChecks(set, only string) error {
	cases, err := readSet(set, only)
	if err != nil {
		return err
	}
	fmt.Println("\n| Model | States | Surety | PRISM explicit | PRISM sparse | Speed-up | Share of memory | Surety's error | PRISM's errors |")
	fmt.Println("| --- | --- | --- | --- | --- | --- | --- | --- | --- |")
	count, logSum, slowest, heaviest, worstError := 0.0, 0.0, math.Inf(1), 0.0, 0.0
	for _, c := range cases {
		speedUp, share, relativeError, err := b.compareCheck(filepath.Dir(set), c)
		if err != nil {
			return err
		}
		count, logSum = count+1, logSum+math.Log(speedUp)
		slowest, heaviest, worstError = min(slowest, speedUp), max(heaviest, share), max(worstError, relativeError)
	}
	fmt.Println()
	mean := math.Exp(logSum / count)
	b.target(mean >= meanSpeedUp, "Speed-up over the faster engine, geometric mean: %.1f; target %d", mean, meanSpeedUp)
	b.target(slowest >= leastSpeedUp, "Least speed-up: %.1f; target %d", slowest, leastSpeedUp)
	b.target(heaviest <= memoryShare, "Largest share of the explicit engine's memory: %.2f; target %.2f", heaviest, memoryShare)
	b.target(worstError <= accuracy, "Largest relative error: %.1e; target %.0e", worstError, accuracy)
	return nil
}

func (b *bench) compareCheck(folder string, c timingCase) (speedUp, share, relativeError float64, err error) {
	args, err := b.filesOf(folder, c)
	if err != nil {
		return 0, 0, 0, err
	}
	ours, report, err := b.check(b.surety, args, c)
	var value float64
	if err == nil {
		err = json.Unmarshal(report.Results[0].Value, &value)
	}
	if err != nil {
		return 0, 0, 0, err
	}
	if c.Const != "" {
		args = append(args, "-const", c.Const)
	}
	theirs, faster, err := b.measurePrism(1, args...)
	if err != nil {
		return 0, 0, 0, err
	}
	errorOf := func(x float64) float64 { return math.Abs(x/c.Expect - 1) }
	speedUp, share = faster.wall.Seconds()/ours.wall.Seconds(), float64(ours.peakBytes)/float64(theirs[0].peakBytes)
	relativeError = errorOf(value)
	fmt.Printf("| %s | %d | %s | %s | %s | %.1f | %.2f | %.0e | %.0e, %.0e |\n", filepath.Base(c.Model), c.States, ours, theirs[0], theirs[1],
		speedUp, share, relativeError, errorOf(prismNumbers(theirs[0].output)[0]), errorOf(prismNumbers(theirs[1].output)[0]))
	return speedUp, share, relativeError, nil
}
