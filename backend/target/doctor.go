package target

import (
	"context"
	"errors"
	"slices"
)

// Analysis names, beside the targets, the hypothesis check and mutation testing.
const Analysis = "analysis"

// Report says what this machine can run.
type Report struct {
	// Ready says that nothing is missing.
	Ready bool `json:"ready"`
	// Targets are the targets in order, then Analysis.
	Targets []Readiness `json:"targets"`
	// Install is the command that installs what is missing, on Debian and Ubuntu.
	Install string `json:"install,omitempty"`
}

// Readiness lists the tools of one target.
type Readiness struct {
	Name  string       `json:"name"`
	Ready bool         `json:"ready"`
	Tools []ToolStatus `json:"tools"`
}

// ToolStatus is a tool with its version and path, or with its problem.
type ToolStatus struct {
	Tool
	Found   bool   `json:"found"`
	Path    string `json:"path,omitempty"`
	Problem string `json:"problem,omitempty"`
}

// Doctor looks for every tool that Surety uses.
func Doctor(ctx context.Context) Report {
	report := Report{Ready: true}
	var packages []string
	for _, name := range append(slices.Clone(Names), Analysis) {
		needs := kinds[name].tools
		if name == Analysis {
			needs = [][]string{{"clang++"}}
		}
		target := Readiness{Name: name, Ready: true}
		for _, alternatives := range needs {
			status := examine(ctx, alternatives)
			if !slices.Contains(target.Tools, status) {
				target.Tools = append(target.Tools, status)
			}
			if !status.Found {
				target.Ready, report.Ready = false, false
				packages = append(packages, knownTools[alternatives[0]].debianPackage)
			}
		}
		report.Targets = append(report.Targets, target)
	}
	if !report.Ready {
		slices.Sort(packages)
		report.Install = installCommand(slices.Compact(packages)...)
	}
	return report
}

func examine(ctx context.Context, alternatives []string) ToolStatus {
	found, err := findAny(ctx, alternatives)
	if err == nil {
		return ToolStatus{Tool: found.Tool, Found: true, Path: found.Command[0]}
	}
	status := ToolStatus{Tool: Tool{Name: alternatives[0]}, Problem: err.Error()}
	if missing, is := errors.AsType[*MissingToolError](err); is {
		status.Problem = missing.Tool + " " + missing.Problem
	}
	return status
}
