package target

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"surety/backend/process"
)

// versionTimeLimit is for a tool to say its version, even on a busy machine.
const versionTimeLimit = time.Minute

// Tool is a program with the version that it reports.
type Tool struct {
	Name    string `json:"name"`
	Version string `json:"version"`
}

// Found is a tool on this machine.
type Found struct {
	Tool
	// Command starts with the program's absolute path.
	Command []string
	// identity changes whenever the program does.
	identity string
}

// MissingToolError says that a tool is absent or does not work.
type MissingToolError struct {
	Tool string
	// Problem completes a sentence that begins with the tool.
	Problem string
	// Install is the command that installs it on Debian and Ubuntu.
	Install string

	// broken says that the tool is there.
	broken bool
}

func (e *MissingToolError) Error() string {
	return fmt.Sprintf("%s %s; install it with: %s", e.Tool, e.Problem, e.Install)
}

type toolInfo struct {
	title, debianPackage string
	// variable may name the program; else the first of programs that exists is taken.
	variable    string
	programs    []string
	versionFlag string
}

var knownTools = map[string]toolInfo{
	"c++":       {"the C++ compiler", "g++", "CXX", []string{"c++", "g++", "clang++"}, "--version"},
	"clang++":   {"clang++", "clang", "", clangPrograms(), "--version"},
	"mcs":       {"the C# compiler mcs", "mono-mcs", "", []string{"mcs"}, "--version"},
	"mono":      {"mono", "mono-runtime", "", []string{"mono"}, "--version"},
	"dotnet":    {"dotnet", "mono-mcs", "", []string{"dotnet"}, "--version"},
	"verilator": {"verilator", "verilator", "", []string{"verilator"}, "--version"},
	"iverilog":  {"iverilog", "iverilog", "", []string{"iverilog"}, "-V"},
	"vvp":       {"vvp", "iverilog", "", []string{"vvp"}, "-V"},
	"ghdl":      {"ghdl", "ghdl", "", []string{"ghdl"}, "--version"},
	"yosys":     {"yosys", "yosys", "", []string{"yosys"}, "-V"},
}

// clangPrograms includes the numbered names under which Debian installs clang.
func clangPrograms() []string {
	programs := []string{"clang++"}
	for major := 30; major >= 14; major-- {
		programs = append(programs, fmt.Sprintf("clang++-%d", major))
	}
	return programs
}

func installCommand(packages ...string) string {
	return "sudo apt-get install " + strings.Join(packages, " ")
}

var (
	// versions remembers what each program said, by its identity.
	versions      sync.Map
	versionNumber = regexp.MustCompile(`\d+\.\d+`)
)

// FindTool looks for c++ (which CXX overrides), clang++, mcs, mono, dotnet,
// verilator, iverilog, vvp, ghdl or yosys.
func FindTool(ctx context.Context, name string) (Found, error) {
	info, known := knownTools[name]
	if !known {
		return Found{}, fmt.Errorf("%s is not a tool that Surety uses", name)
	}
	missing := &MissingToolError{Tool: info.title, Problem: "was not found", Install: installCommand(info.debianPackage)}
	chosen := strings.TrimSpace(os.Getenv(info.variable))
	command := info.locate(chosen)
	if chosen != "" {
		missing.Tool = fmt.Sprintf("%s %q, which %s names,", info.title, chosen, info.variable)
		missing.Problem += " (correct or unset " + info.variable + ")"
	}
	if command == nil {
		return Found{}, missing
	}
	found := Found{Tool: Tool{Name: filepath.Base(command[0])}, Command: command, identity: fmt.Sprintf("%q", command)}
	if file, err := os.Stat(command[0]); err == nil {
		found.identity += fmt.Sprint(file.Size(), file.ModTime().UnixNano())
	}
	if version, asked := versions.Load(found.identity); asked {
		found.Version = version.(string)
		return found, nil
	}
	outcome, err := process.Run(ctx, process.Command{Args: found.with(info.versionFlag), Env: toolEnvironment},
		process.Limits{Time: versionTimeLimit})
	if ctx.Err() != nil {
		return Found{}, context.Cause(ctx)
	}
	lines := strings.Split(outcome.Output, "\n")
	line := slices.IndexFunc(lines, versionNumber.MatchString)
	if err != nil || !outcome.OK() || line < 0 {
		missing.Problem, missing.broken = "does not run, or does not say its version", true
		if said := strings.TrimSpace(lines[0]); said != "" {
			missing.Problem += fmt.Sprintf(" (%s says %.200q)", command[0], said)
		}
		return Found{}, missing
	}
	found.Version = strings.TrimSuffix(strings.TrimSpace(lines[line]), " ()")
	versions.Store(found.identity, found.Version)
	return found, nil
}

// locate returns nil if there is no such program. As in make, the chosen one
// may come with arguments: "ccache g++".
func (info toolInfo) locate(chosen string) []string {
	var candidates [][]string
	if chosen != "" {
		candidates = [][]string{{chosen}, strings.Fields(chosen)}
	} else {
		for _, program := range info.programs {
			candidates = append(candidates, []string{program})
		}
	}
	for _, command := range candidates {
		path, err := exec.LookPath(command[0])
		if err != nil {
			continue
		}
		if command[0], err = filepath.Abs(path); err == nil {
			return command
		}
	}
	return nil
}

// findAny takes the first tool that works. If none does, it reports one that is
// there but fails, or else the first.
func findAny(ctx context.Context, names []string) (Found, error) {
	var first *MissingToolError
	for _, name := range names {
		found, err := FindTool(ctx, name)
		var missing *MissingToolError
		if !errors.As(err, &missing) {
			return found, err
		}
		if first == nil || missing.broken && !first.broken {
			first = missing
		}
	}
	return Found{}, first
}

func (f Found) with(arguments ...string) []string { return slices.Concat(f.Command, arguments) }
