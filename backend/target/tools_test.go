package target

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/testkit/tables"
)

// script writes a program into a new folder, and returns that.
func script(t *testing.T, name, text string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+text+"\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestADotnetThatFailsIsNamed(t *testing.T) {
	t.Setenv("PATH", script(t, "dotnet", "echo 'No .NET SDKs were found.'; exit 145"))
	_, err := Build(t.Context(), "csharp", generated(t, "csharp", tables.Cell(), ""), Options{})
	if err == nil || !strings.HasPrefix(err.Error(), "dotnet does not run") || !strings.Contains(err.Error(), "No .NET SDKs were found.") {
		t.Errorf("got %v", err)
	}
}

func TestVerilatorsStatisticsStayOutOfTheLog(t *testing.T) {
	verilator, err := exec.LookPath("verilator")
	if err != nil {
		t.Fatal(err)
	}
	// Newer versions print such lines after every build.
	const report = "- V e r i l a t i o n   R e p o r t: Verilator 5.052\n- Verilator: Built from 0.027 MB sources in 2 modules\n" +
		"- Verilator: Walltime 0.011 s (elab=0.001, cvt=0.004, bld=0.000); cpu 0.010 s on 1 threads; allocated 20.1 MB"
	dir := script(t, "verilator", fmt.Sprintf("'%s' \"$@\" || exit\n[ \"$1\" != --cc ] || echo '%s\nA remark.'", verilator, report))
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	built, err := Build(t.Context(), "verilator", generated(t, "verilator", tables.Cell(), ""), Options{})
	if err != nil || strings.Contains(built.Log, "MB") || !strings.Contains(built.Log, "\nA remark.\n") {
		t.Errorf("%+v, %v", built, err)
	}
}
