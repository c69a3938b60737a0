//go:build linux

package test

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"surety/backend/pipeline"
	"surety/backend/store"
	"surety/backend/testkit/client"
)

const kills = 200

// pace is how long an undisturbed command takes to end each stage, and after
// the last. A moment is drawn by stage, so that the short ones are hit too.
type pace []time.Duration

func (d *desk) paceOf(args ...string) (p pace) {
	stdout, kill := d.start(d.command(args...))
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

// killDuring returns how many stages the command has ended, and whether it has printed its verdict.
func (d *desk) killDuring(random *rand.Rand, p pace, args ...string) (stagesEnded int, concluded bool) {
	stdout, kill := d.start(d.command(args...))
	lines := bufio.NewReader(stdout)
	// All is stored and packed after the last stage, which so gets half the kills.
	stage := min(random.IntN(2*len(p)-2), len(p)-1)
	for range stage {
		_, err := lines.ReadString('\n')
		check(d.t, err)
	}
	time.Sleep(time.Duration(1.2 * random.Float64() * float64(p[stage])))
	kill()
	rest, err := io.ReadAll(lines)
	check(d.t, err)
	return min(stage+bytes.Count(rest, []byte("\n")), len(pipeline.Stages)), bytes.Contains(rest, []byte("Verdict: "))
}

// killer kills commands of one desk, and checks what each has left.
type killer struct {
	*desk
	random           *rand.Rand
	whole, out, pack string
	// seen counts what the kills have met.
	seen                           map[string]int
	buildPace, runPace, exportPace pace
}

func TestNothingIsLostToAKill(t *testing.T) {
	folder := t.TempDir()
	k := &killer{
		desk: newDesk(t), random: rand.New(rand.NewPCG(1, 1)), seen: map[string]int{},
		whole: filepath.Join(folder, "whole"), out: filepath.Join(folder, "out"), pack: filepath.Join(folder, "pack.zip"),
	}
	k.buildPace = k.paceOf(pipelineArgs("run", k.whole)...)
	k.runPace = k.paceOf(pipelineArgs("run", k.out)...)
	k.pass(pipelineArgs("export", k.pack)...)
	k.exportPace = k.paceOf(pipelineArgs("export", k.pack)...)
	if !checkResult(t, k.out, k.whole) || !k.checkPack(k.pack) {
		t.Fatal("undisturbed commands left no result")
	}

	rounds := []func(){k.duringSaves, k.duringRun, k.duringExport, k.duringSavesAndRun, k.duringRun, k.duringSaves, k.duringExport, k.duringRun, k.duringSavesAndRun, k.duringBuild}
	everAcknowledged := map[int64][sha256.Size]byte{}
	for round := range kills {
		rounds[round%len(rounds)]()
		// Reading every edit after every kill would take most of the time.
		maps.Copy(everAcknowledged, k.acknowledged)
		clear(k.acknowledged)
	}

	k.acknowledged = everAcknowledged
	k.runUndisturbed()
	for _, run := range k.checkWorkspace() {
		k.seen["runs "+string(run.Status)]++
	}
	t.Logf("%d kills, %d edits and %d comments acknowledged: %v", kills, len(k.acknowledged), len(k.comments), k.seen)
	if k.seen["runs interrupted"] == 0 || k.seen["runs cancelled"] > 0 {
		t.Error("the killed runs do not show as interrupted")
	}
}

func (k *killer) runUndisturbed() {
	k.pass(pipelineArgs("run", k.out)...)
	if !checkResult(k.t, k.out, k.whole) {
		k.t.Fatal("a run after a kill left no result")
	}
}

// killPipeline reports whether the kill fell between the first stage and the last.
func (k *killer) killPipeline(p pace, command, out string) (midway bool) {
	stagesEnded, concluded := k.killDuring(k.random, p, pipelineArgs(command, out)...)
	k.awaitChildren()
	midway = stagesEnded > 0 && stagesEnded < len(pipeline.Stages)
	if status := k.checkWorkspace()[0].Status; midway && status != store.Interrupted || concluded && status != store.Finished {
		k.t.Fatalf("killed after %d stages, the run shows as %s; its verdict was printed: %v", stagesEnded, status, concluded)
	}
	return midway
}

func (k *killer) duringRun() { k.killRun(k.runPace) }

func (k *killer) killRun(p pace) {
	// The folder may hold the pass of an earlier round.
	if midway := k.killPipeline(p, "run", k.out); checkResult(k.t, k.out, k.whole) && midway {
		k.t.Fatal("an interrupted run left a verdict")
	}
}

// duringBuild kills with the compiler at work, and then uses what that has left in the cache.
func (k *killer) duringBuild() {
	warm := k.cache
	k.cache = k.t.TempDir()
	k.killRun(k.buildPace)
	k.runUndisturbed()
	k.cache = warm
}

func (k *killer) duringExport() {
	check(k.t, os.RemoveAll(k.pack))
	k.killPipeline(k.exportPace, "export", k.pack)
	if k.checkPack(k.pack) {
		k.seen["whole packs"]++
	}
	parts, _ := filepath.Glob(k.pack + "?*") // The pattern is valid.
	k.seen["half packs under another name"] = len(parts)
}

func (k *killer) duringSaves() { k.killServer(k.serve()) }

func (k *killer) duringSavesAndRun() {
	e := k.serve()
	e.startRun()
	k.killServer(e)
}

// killServer kills a server that is saving edits and comments.
func (k *killer) killServer(e *editor) {
	prefix, padding := strconv.Itoa(k.random.Int()), strings.Repeat("A note.\n", k.random.IntN(20_000))
	check(k.t, e.save(prefix))
	stopped := make(chan error)
	go func() {
		var err error
		for i := 0; err == nil; i++ {
			if err = e.save(fmt.Sprintln(prefix, i, padding)); err == nil && i%4 == 0 {
				err = e.comment(fmt.Sprint(prefix, " ", i))
			}
		}
		stopped <- err
	}()
	time.Sleep(time.Duration(k.random.IntN(150_000)) * time.Microsecond)
	e.kill()
	if err := <-stopped; errors.Is(err, client.ErrRefused) {
		k.t.Fatal(err)
	}
	k.awaitChildren()
	k.checkWorkspace()
}
