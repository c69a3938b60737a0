package main

import (
	"fmt"
	"math"
	"path/filepath"
)

// slowdown is how much longer than an earlier build a check may take, which allows for noise.
const slowdown = 1.05

// compareBuilds times the set with an earlier build of Surety and with this one, in turns.
func (b *bench) compareBuilds(earlier, set, only string) error {
	cases, err := readSet(set, only)
	if err != nil {
		return err
	}
	fmt.Println("\n| Model | Earlier build | This build | Share |\n| --- | --- | --- | --- |")
	logSum := 0.0
	for _, c := range cases {
		args, err := b.filesOf(filepath.Dir(set), c)
		if err != nil {
			return err
		}
		const turns = 3
		least := [2]float64{math.Inf(1), math.Inf(1)}
		for turn := range 2 * turns {
			r, _, err := b.check([]string{earlier, b.surety}[turn%2], args, c)
			if err != nil {
				return err
			}
			least[turn%2] = min(least[turn%2], r.cpu.Seconds())
		}
		logSum += math.Log(least[1] / least[0])
		fmt.Printf("| %s | %.2f s | %.2f s | %.2f |\n", filepath.Base(c.Model), least[0], least[1], least[1]/least[0])
	}
	share := math.Exp(logSum / float64(len(cases)))
	fmt.Println()
	b.target(share <= slowdown, "Share of the earlier build's processor time, geometric mean: %.2f; target %.2f", share, slowdown)
	return nil
}
