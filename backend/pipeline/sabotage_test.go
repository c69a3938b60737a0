package pipeline

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/harness"
	"surety/backend/plan"
	"surety/backend/testkit"
)

// sabotagedSurety builds the product with a harness that, by the variable
// SABOTAGE, takes every answer to be right or leaves out all tests but five.
func sabotagedSurety(t *testing.T) string {
	root, overlay := testkit.Root(t), map[string]string{}
	for name, edit := range map[string][2]string{
		"protocol.go": {"case string(line) == s.expected(step):", `case string(line) == s.expected(step) || sabotage == "skip":`},
		"harness.go":  {"test, err, more := r.pull()", `test, err, more := r.pull(); more = more && (sabotage != "stop" || test.ID != "t6" && cut != r); if !more { cut = r }`},
	} {
		path := filepath.Join(root, "backend", "harness", name)
		overlay[path] = testkit.WriteFile(t, name, replaced(t, readText(t, filepath.Dir(path), name), edit[0], edit[1]))
	}
	overlay[filepath.Join(root, "backend", "harness", "sabotage.go")] = testkit.WriteFile(t, "sabotage.go",
		`package harness; import "os"; var sabotage = os.Getenv("SABOTAGE"); var cut any`)
	listing, err := json.Marshal(map[string]any{"Replace": overlay})
	must(t, err)
	binary := filepath.Join(t.TempDir(), "surety.exe")
	build := exec.CommandContext(t.Context(), "go", "build", "-overlay", testkit.WriteFile(t, "overlay.json", string(listing)), "-ldflags=-s -w", "-o", binary)
	build.Dir, build.Env = root, append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return binary
}

func TestASabotagedComparisonIsExposed(t *testing.T) {
	binary, folder := sabotagedSurety(t), t.TempDir()
	faulty := withCode(t, Options{}, codegen.CPPSource, "Drive::halted;", "Drive::slow;").Code
	must(t, os.MkdirAll(filepath.Join(folder, "faulty", "cpp"), 0o755))
	must(t, os.WriteFile(filepath.Join(folder, "faulty", codegen.CPPSource), []byte(faulty[codegen.CPPSource]), 0o600))
	for name, text := range gate {
		must(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	}
	for _, c := range []struct{ sabotage, flags, exposedBy string }{
		{"skip", "--code faulty --no-mutation", "Audit " + LogAuditPrefix + "cpp"},
		{"skip", "", "Mutation of cpp"},
		{"stop", "--no-mutation", "Audit " + LogAuditPrefix + "cpp"},
	} {
		run := exec.CommandContext(t.Context(), binary, strings.Fields("run . --no-hypothesis --workspace w.db --out out "+c.flags)...)
		run.Dir, run.Env = folder, append(os.Environ(), "SABOTAGE="+c.sabotage)
		output, err := run.CombinedOutput()
		if exit := new(exec.ExitError); !errors.As(err, &exit) || exit.ExitCode() != 1 {
			t.Fatalf("%v: %v\n%s", c, err, output)
		}
		result, err := ReadJSON[*Result](os.DirFS(filepath.Join(folder, "out")), ResultFile)
		must(t, err)
		if result.Targets["cpp"].Verdict != artefact.Pass {
			t.Errorf("%v: the sabotage did not fool the harness itself:\n%s", c, output)
		}
		mustContain(t, result.Reasons, c.exposedBy)
	}
}

func TestASabotagedGeneratedHarnessIsExposed(t *testing.T) {
	code := newGateCode(t)
	tests, original := code.suite(t, plan.Options{}), code.files[codegen.CPPSource]

	early := code.with(t, codegen.CPPHarness, "    answer(request);", "    answer(request);\n    static int served;\n    if (++served == 20) break;")
	command, err := early.build(t.Context(), original)
	must(t, err)
	if ran, err := harness.Run(t.Context(), harness.Config{Command: command}, tests); err != nil || ran.Outcome != harness.MissingAnswers || ran.Verdict != artefact.Fail {
		t.Errorf("a harness that stops early: %+v, %v", ran, err)
	}

	// This one answers from a copy of its own, and so passes whatever the code is.
	own := "#define Supervisor Copy\n#define supervisor copy\n" + strings.ReplaceAll(code.files[codegen.CPPHeader], "#pragma once", "") +
		replaced(t, original, `#include "supervisor.hpp"`, "")
	report, err := code.with(t, codegen.CPPHarness, `#include "supervisor.hpp"`, own).mutate(t, tests)
	if err != nil || report.Killed != 0 || report.Verdict != artefact.Fail {
		t.Errorf("a harness that never asks the code: %+v, %v", report, err)
	}
}
