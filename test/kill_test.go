//go:build linux

package test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"surety/backend/ide"
	"surety/backend/pipeline"
	"surety/backend/store"
	"surety/backend/testkit/client"
)

// killsVariable sets the number of kills. A release wants 200.
const killsVariable = "SURETY_KILLS"

// pace is how long an undisturbed command takes to end each stage, and after
// the last. A moment is drawn by stage, so that the short ones are hit too.
type pace []time.Duration

func (d *desk) paceOf(args ...string) (p pace) {
	stdout, kill := d.start(args...)
	defer kill()
	lines := bufio.NewScanner(stdout)
	for range pipeline.Stages {
		start := time.Now()
		lines.Scan()
		p = append(p, time.Since(start))
	}
	start := time.Now()
	for lines.Scan() {
	}
	return append(p, time.Since(start))
}

// killDuring returns how many stages the command is known to have ended.
func (d *desk) killDuring(random *rand.Rand, p pace, args ...string) (stagesEnded int) {
	stdout, kill := d.start(args...)
	lines := bufio.NewReader(stdout)
	// All is stored and packed after the last stage, which so gets half the kills.
	stage := min(random.IntN(2*len(p)-2), len(p)-1)
	for range stage {
		_, err := lines.ReadString('\n')
		check(d.t, err)
	}
	time.Sleep(time.Duration(random.Float64() * float64(p[stage])))
	kill()
	rest, err := io.ReadAll(lines)
	check(d.t, err)
	return min(stage+strings.Count(string(rest), "\n"), len(pipeline.Stages))
}

func TestNothingIsLostToAKill(t *testing.T) {
	kills, err := strconv.Atoi(os.Getenv(killsVariable))
	if err != nil {
		kills = 10
	}
	d, folder := newDesk(t), t.TempDir()
	whole, out, pack := filepath.Join(folder, "whole"), filepath.Join(folder, "out"), filepath.Join(folder, "pack.zip")
	run := slices.Concat([]string{"run", smallProject}, quickly, []string{"--out"})
	export := slices.Concat([]string{"export", smallProject}, quickly, []string{"--out", pack})
	buildPace := d.paceOf(append(run, whole)...)
	runPace, exportPace := d.paceOf(append(run, out)...), d.paceOf(export...)
	if !checkResult(t, out, whole) || !d.checkPack(pack) {
		t.Fatal("undisturbed commands left no result")
	}

	seen := map[string]int{}
	for round := range kills {
		random := rand.New(rand.NewPCG(1, uint64(round)))
		stagesEnded, cache := 0, d.cache
		switch round % 5 {
		case 0, 1:
			seen["saves"] += d.killServer(random, round%5 == 1)
		case 2:
			// The folder may hold the pass of an earlier round.
			stagesEnded = d.killDuring(random, runPace, append(run, out)...)
		case 3:
			check(t, os.RemoveAll(pack))
			stagesEnded = d.killDuring(random, exportPace, export...)
			seen[fmt.Sprint("pack written: ", d.checkPack(pack))]++
		case 4:
			// Without a cached build, the compiler is at work.
			d.cache = t.TempDir()
			stagesEnded = d.killDuring(random, buildPace, append(run, out)...)
		}
		d.cache = cache
		d.awaitChildren()
		runs, hasVerdict := d.checkWorkspace(), checkResult(t, out, whole)
		if stagesEnded > 0 && stagesEnded < len(pipeline.Stages) && (runs[0].Status != store.Interrupted || hasVerdict && round%5 != 3) {
			t.Fatalf("round %d: killed after %d stages, the run shows as %s; result.json exists: %v", round, stagesEnded, runs[0].Status, hasVerdict)
		}
		clear(d.acknowledged)
	}

	d.pass(append(run, out)...)
	if !checkResult(t, out, whole) {
		t.Error("a run after the kills left no result")
	}
	for _, run := range d.checkWorkspace() {
		seen["runs "+string(run.Status)]++
	}
	t.Logf("%d kills: %v", kills, seen)
}

// killServer kills a server that is saving edits, and returns how many it had acknowledged.
func (d *desk) killServer(random *rand.Rand, whileRunning bool) int {
	e := d.serve()
	if whileRunning {
		check(d.t, e.Call("StartRun", ide.StartRequest{Project: e.project.ID}, new(ide.Started)))
	}
	prefix, padding := strconv.Itoa(random.Int()), strings.Repeat("A note.\n", random.IntN(20_000))
	check(d.t, e.save(prefix))
	stopped := make(chan error)
	go func() {
		var err error
		for i := 0; err == nil; i++ {
			err = e.save(fmt.Sprintln(prefix, i, padding))
		}
		stopped <- err
	}()
	time.Sleep(time.Duration(random.IntN(300_000)) * time.Microsecond)
	e.kill()
	if err := <-stopped; errors.Is(err, client.ErrRefused) {
		d.t.Fatal(err)
	}
	return len(d.acknowledged)
}
