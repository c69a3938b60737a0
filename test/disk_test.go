//go:build linux

package test

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"surety/backend/testkit/client"
)

// smallDisk mounts a disk. Each call of leave fills it up to so many free bytes.
func smallDisk(t *testing.T) (folder string, leave func(free int64)) {
	folder = t.TempDir()
	if err := syscall.Mount("tmpfs", folder, "tmpfs", 0, "size=16m"); err != nil {
		t.Skipf("skipped: this account may not mount a small disk (%v)", err)
	}
	t.Cleanup(func() { check(t, syscall.Unmount(folder, syscall.MNT_DETACH)) })
	return folder, func(free int64) {
		filler := filepath.Join(folder, "filler")
		check(t, os.RemoveAll(filler))
		var disk syscall.Statfs_t
		check(t, syscall.Statfs(folder, &disk))
		check(t, os.WriteFile(filler, make([]byte, max(0, int64(disk.Bavail)*disk.Bsize-free)), 0o600))
	}
}

const plenty = 1 << 30

func TestAFullDiskRefusesAnEditAndKeepsTheOthers(t *testing.T) {
	folder, leave := smallDisk(t)
	d := newDesk(t)
	d.workspace = filepath.Join(folder, "workspace.db")
	e := d.serve()
	leave(300 << 10)
	var err error
	for err == nil {
		err = e.save(rand.Text())
	}
	if !errors.Is(err, client.ErrRefused) || !strings.Contains(err.Error(), "disk") || len(d.acknowledged) == 0 {
		t.Fatalf("after %d edits: %v", len(d.acknowledged), err)
	}
	leave(plenty)
	check(t, e.save("There is room again."))
	e.kill()
	d.checkWorkspace()
}

func TestAFullDiskLeavesNoFalseResult(t *testing.T) {
	for _, full := range []string{"workspace", "results", "temporary files", "builds", "pack"} {
		t.Run(full, func(t *testing.T) {
			folder, leave := smallDisk(t)
			d, whole := newDesk(t), t.TempDir()
			out, command := t.TempDir(), "run"
			switch full {
			case "workspace":
				d.workspace = filepath.Join(folder, "workspace.db")
			case "results":
				out = filepath.Join(folder, "out")
			case "temporary files":
				d.temp, out, command = folder, filepath.Join(out, "pack.zip"), "export"
			case "pack":
				out, command = filepath.Join(folder, "pack.zip"), "export"
			}
			d.pass(pipelineArgs("run", whole)...)
			if full == "builds" {
				d.cache = folder
			}
			// The room grows until the command passes.
			for free, status := int64(0), -1; status != 0; free = 3*free + 8<<10 {
				leave(free)
				var output string
				status, output = finish(t, d.command(pipelineArgs(command, out)...))
				leave(plenty)
				d.checkWorkspace()
				// A run that could not build has a result of its own: inconclusive.
				undecided := status == 3 && strings.Contains(output, "Verdict: inconclusive")
				done := !undecided && (command == "run" && checkResult(t, out, whole) || command == "export" && d.checkPack(out))
				explained := strings.Contains(output, "disk") || strings.Contains(strings.ToLower(output), "no space left")
				if status == 0 && (!done || free == 0) || status != 0 && (status == 1 || !explained) || free > plenty {
					t.Fatalf("with %d bytes free: status %d\n%s", free, status, output)
				}
			}
		})
	}
}
