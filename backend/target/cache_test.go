package target

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/diag"
	"surety/backend/progress"
	"surety/backend/testkit/tables"
)

func TestOnlyChangedOrDamagedBuildsAreMadeAnew(t *testing.T) {
	t.Setenv("SURETY_CACHE", t.TempDir())
	c := tables.Cell()
	files := generated(t, "cpp", c, "")
	first := mustBuild(t, "cpp", files)
	files["vhdl/other.vhd"] = "another language"
	again := mustBuild(t, "cpp", files)
	if first.Cached || !again.Cached || first.Log != again.Log || !slices.Equal(first.Command, again.Command) {
		t.Errorf("first %+v, again %+v", first, again)
	}
	if err := os.Truncate(first.Command[0], 100); err != nil {
		t.Fatal(err)
	}
	if mended := mustBuild(t, "cpp", files); mended.Cached || runSuite(t, mended, tables.Suite(c, "", 1)).Verdict != artefact.Pass {
		t.Error("the damaged build was not replaced")
	}
	files[codegen.CPPHeader] += "\n"
	if mustBuild(t, "cpp", files).Cached {
		t.Error("a changed header was not compiled")
	}
	t.Setenv("CXX", "clang++ -DUNUSED")
	if built := mustBuild(t, "cpp", files); built.Cached || !strings.Contains(built.Tools[0].Version, "clang") || !strings.HasPrefix(built.Log, "$ clang++ -DUNUSED ") {
		t.Errorf("with CXX: %+v", built)
	}
}

func TestCachedBuildsOfEveryTargetStillRun(t *testing.T) {
	c := tables.Cell()
	forTargets(t, Names, func(t *testing.T, name string) {
		files := generated(t, name, c, "")
		for round := range 2 {
			built := mustBuild(t, name, files)
			if result := runSuite(t, built, tables.Suite(c, "", 1)); result.Verdict != artefact.Pass || round > 0 && !built.Cached {
				t.Errorf("round %d: cached %v, %s", round, built.Cached, result.Message)
			}
		}
	})
}

func testKey(n int) string { return fmt.Sprintf("%032x", n) }

func fillKilobyte(dir string) (string, error) {
	return "log", writeFile(filepath.Join(dir, "product"), strings.Repeat("x", 1000))
}

func TestConcurrentRunsShareOneBuild(t *testing.T) {
	c := &cache{dir: t.TempDir(), maxBytes: maxCacheBytes}
	var builds atomic.Int32
	var runs sync.WaitGroup
	for range 8 {
		runs.Go(func() {
			got, err := c.obtain(t.Context(), testKey(1), func(dir string) (string, error) {
				builds.Add(1)
				return fillKilobyte(dir)
			})
			if err != nil || got.Log != "log" {
				t.Errorf("%+v, %v", got, err)
			}
		})
	}
	runs.Wait()
	if builds.Load() != 1 {
		t.Errorf("built %d times", builds.Load())
	}
}

func TestCacheDropsTheLongestUnusedAndNothingForeign(t *testing.T) {
	c := &cache{dir: t.TempDir(), maxBytes: 2500}
	for n := range 4 {
		made, err := c.obtain(t.Context(), testKey(n), fillKilobyte)
		if err != nil {
			t.Fatal(err)
		}
		used := time.Now().Add(time.Duration(n-4) * time.Minute)
		if err := os.Chtimes(made.dir, used, used); err != nil {
			t.Fatal(err)
		}
	}
	if reuse(filepath.Join(c.dir, testKey(0))) == nil {
		t.Fatal("a build that may be running was dropped")
	}
	for _, name := range []string{"notes.txt", testKey(9) + ".new123/half"} {
		if err := writeFile(filepath.Join(c.dir, name), "text"); err != nil {
			t.Fatal(err)
		}
	}
	c.trim(time.Now().Add(2 * abandoned))
	var left []string
	listing, _ := os.ReadDir(c.dir)
	for _, item := range listing {
		left = append(left, item.Name())
	}
	if want := []string{testKey(0), testKey(3), "notes.txt"}; !slices.Equal(left, want) {
		t.Errorf("left: %v", left)
	}
}

func TestBuildsStopOnCancelAndTimeOut(t *testing.T) {
	cache := t.TempDir()
	t.Setenv("SURETY_CACHE", cache)
	files := generated(t, "verilator", tables.Cell(), "")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Build(progress.With(ctx, func(progress.Update) { cancel() }), "verilator", files, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("on cancel: %v", err)
	}
	if _, err := Build(t.Context(), "verilator", files, Options{TimeLimit: 200 * time.Millisecond}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("on time-out: %v", err)
	}
	if left, _ := filepath.Glob(filepath.Join(cache, "builds", "*", "*")); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestMissingToolsSayWhatToInstall(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	packages := map[string]string{"cpp": "g++", "csharp": "mono-mcs", "verilator": "verilator", "icarus": "iverilog", "ghdl": "ghdl", "netlist": "yosys"}
	forTargets(t, Names, func(t *testing.T, name string) {
		_, err := Build(t.Context(), name, generated(t, name, tables.Cell(), ""), Options{})
		if missing, is := errors.AsType[*MissingToolError](err); !is || missing.Install != "sudo apt-get install "+packages[name] {
			t.Errorf("got %v", err)
		}
	})
}

func TestAWrongCXXIsNotPassedOver(t *testing.T) {
	for _, compiler := range []string{"no-such-compiler", "false"} {
		t.Setenv("CXX", compiler)
		_, err := Build(t.Context(), "cpp", generated(t, "cpp", tables.Cell(), ""), Options{})
		if _, is := errors.AsType[*MissingToolError](err); !is || !strings.Contains(err.Error(), "CXX") {
			t.Errorf("%s: %v", compiler, err)
		}
	}
}

func TestBadRequestsAreRefused(t *testing.T) {
	if _, err := Language("verilater"); diag.From(err) == nil || !strings.Contains(err.Error(), "did you mean verilator") {
		t.Errorf("got %v", err)
	}
	if _, err := Build(t.Context(), "ghdl", nil, Options{}); err == nil || !strings.Contains(err.Error(), codegen.VHDLSource) {
		t.Errorf("got %v", err)
	}
	files := generated(t, "cpp", tables.Cell(), "")
	files["cpp/../elsewhere"] = ""
	if _, err := Build(t.Context(), "cpp", files, Options{}); err == nil {
		t.Error("a file outside the folder was accepted")
	}
}
