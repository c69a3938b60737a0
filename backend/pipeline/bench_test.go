package pipeline

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/mutation"
)

// BenchmarkMutation compares a whole run, from an empty cache, with compiling
// each of its mutants alone. That time is estimated from a sample, compiled
// without optimising or linking, which favours it.
func BenchmarkMutation(b *testing.B) {
	const sample = 20
	job := hrc2(b, "1111")
	for b.Loop() {
		b.Setenv("SURETY_CACHE", b.TempDir())
		job.Dir = b.TempDir()
		start := time.Now()
		result, err := Run(b.Context(), job)
		whole := time.Since(start)
		if err != nil || result.Verdict != artefact.Pass {
			b.Fatalf("%+v, %v", result, err)
		}
		report, err := ReadJSON[mutation.Report](os.DirFS(job.Dir), MutationFile(cppTarget))
		must(b, err)
		file := filepath.Join(job.Dir, CodeFolder, codegen.CPPSource)
		source, err := os.ReadFile(file)
		must(b, err)
		start = time.Now()
		for i := range sample {
			must(b, os.WriteFile(file, []byte(applied(string(source), report.Mutants[i*len(report.Mutants)/sample])), 0o644))
			must(b, exec.Command("g++", "-O0", "-c", "-o", file+".o", file).Run())
		}
		alone := time.Since(start).Seconds() / sample * float64(len(report.Mutants))
		b.ReportMetric(float64(len(report.Mutants)), "mutants")
		b.ReportMetric(whole.Seconds(), "s/run")
		b.ReportMetric(alone, "s/alone")
		b.ReportMetric(whole.Seconds()/alone, "run/alone")
	}
}
