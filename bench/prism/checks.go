package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
)

// The targets on the set of models.
const (
	meanSpeedUp  = 8
	leastSpeedUp = 3
	memoryShare  = 0.25
	accuracy     = 1e-6
)

type timingCase struct {
	Model, Const, Props string
	Expect              float64
	States              int
}

func (b *bench) compareChecks(set, only string) error {
	text, err := os.ReadFile(set)
	if err != nil {
		return err
	}
	fmt.Println("\n| Model | States | Surety | PRISM explicit | PRISM sparse | Speed-up | Share of memory | Surety's error | PRISM's errors |")
	fmt.Println("| --- | --- | --- | --- | --- | --- | --- | --- | --- |")
	count, logSum, slowest, heaviest, worstError := 0.0, 0.0, math.Inf(1), 0.0, 0.0
	for decoder := json.NewDecoder(bytes.NewReader(text)); decoder.More(); {
		var c timingCase
		if err := decoder.Decode(&c); err != nil {
			return fmt.Errorf("%s: %w", set, err)
		}
		if !strings.Contains(c.Model, only) {
			continue
		}
		speedUp, share, relativeError, err := b.compareCheck(filepath.Join(filepath.Dir(set), c.Model), c)
		if err != nil {
			return err
		}
		count, logSum = count+1, logSum+math.Log(speedUp)
		slowest, heaviest, worstError = min(slowest, speedUp), max(heaviest, share), max(worstError, relativeError)
	}
	if count == 0 {
		return fmt.Errorf("no model of %s matches %q", set, only)
	}
	fmt.Println()
	mean := math.Exp(logSum / count)
	b.target(mean >= meanSpeedUp, "Speed-up over the faster engine, geometric mean: %.1f; target %d", mean, meanSpeedUp)
	b.target(slowest >= leastSpeedUp, "Least speed-up: %.1f; target %d", slowest, leastSpeedUp)
	b.target(heaviest <= memoryShare, "Largest share of the explicit engine's memory: %.2f; target %.2f", heaviest, memoryShare)
	b.target(worstError <= accuracy, "Largest relative error: %.1e; target %.0e", worstError, accuracy)
	return nil
}

func (b *bench) compareCheck(model string, c timingCase) (speedUp, share, relativeError float64, err error) {
	properties := filepath.Join(b.scratch, "check.props")
	if err := os.WriteFile(properties, []byte(c.Props), 0o600); err != nil {
		return 0, 0, 0, err
	}
	ours, err := b.measure(b.surety, "check", model, properties, "--json", "--const", c.Const)
	if err != nil {
		return 0, 0, 0, err
	}
	var report struct {
		States  int
		Results []struct{ Value float64 }
	}
	if err := json.Unmarshal(ours.output, &report); err != nil || report.States != c.States || len(report.Results) != 1 {
		return 0, 0, 0, fmt.Errorf("%s: expected %d states and one number, got:\n%s", c.Model, c.States, ours.output)
	}
	args := []string{model, properties}
	if c.Const != "" {
		args = append(args, "-const", c.Const)
	}
	theirs, faster, err := b.measurePrism(1, args...)
	if err != nil {
		return 0, 0, 0, err
	}
	errorOf := func(x float64) float64 { return math.Abs(x/c.Expect - 1) }
	speedUp, share = faster.wall.Seconds()/ours.wall.Seconds(), float64(ours.peakBytes)/float64(theirs[0].peakBytes)
	relativeError = errorOf(report.Results[0].Value)
	fmt.Printf("| %s | %d | %s | %s | %s | %.1f | %.2f | %.0e | %.0e, %.0e |\n", filepath.Base(c.Model), c.States, ours, theirs[0], theirs[1],
		speedUp, share, relativeError, errorOf(prismNumbers(theirs[0].output)[0]), errorOf(prismNumbers(theirs[1].output)[0]))
	return speedUp, share, relativeError, nil
}
