// Package target turns generated code into programs that speak the line
// protocol, with the machine's compilers, simulators and synthesis tools. It
// caches the builds, records waveforms and seeds faults.
package target

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// DefaultTimeLimit is many times what the slowest build takes on a busy machine.
const DefaultTimeLimit = 15 * time.Minute

// Options bound a build.
type Options struct {
	// TimeLimit is for the whole build; 0 means DefaultTimeLimit.
	TimeLimit time.Duration
}

// Resources are the iCE40 cells of a netlist.
type Resources struct {
	LUTs      int `json:"luts"`
	FlipFlops int `json:"flip_flops"`
}

// Built is a program that speaks the line protocol.
type Built struct {
	Target string `json:"target"`
	// Command is to be run in Dir, which belongs to the cache: write nothing there.
	Command []string `json:"-"`
	Dir     string   `json:"-"`
	Tools   []Tool   `json:"tools"`
	// Log holds the build's commands and what they printed.
	Log string `json:"log"`
	// Cached says that nothing was built anew.
	Cached bool `json:"cached"`
	// Resources is set for the netlist.
	Resources *Resources `json:"resources,omitempty"`

	files   map[string]string
	options Options
}

// BuildError says that a tool refused the code.
type BuildError struct {
	Target string
	Log    string
}

func (e *BuildError) Error() string {
	return fmt.Sprintf("the code for %s does not build:\n%s", e.Target, strings.TrimSpace(e.Log))
}

// Build compiles the files, named as in codegen.Code, for a target. Files of
// other languages are ignored. A tool that is absent gives a *MissingToolError,
// and code that a tool refuses a *BuildError.
func Build(ctx context.Context, name string, files map[string]string, options Options) (*Built, error) {
	return build(ctx, name, files, options, false)
}

func build(ctx context.Context, name string, files map[string]string, options Options, traced bool) (*Built, error) {
	kind, err := kindOf(name)
	if err != nil {
		return nil, err
	}
	built := &Built{Target: name, options: options}
	if built.files, err = kind.selectFiles(files); err != nil {
		return nil, err
	}
	limit := cmp.Or(options.TimeLimit, DefaultTimeLimit)
	ctx, cancel := context.WithTimeoutCause(ctx, limit,
		fmt.Errorf("the build for %s was stopped after %v: %w", name, limit, context.DeadlineExceeded))
	defer cancel()

	tools := make([]Found, len(kind.tools))
	for i, alternatives := range kind.tools {
		if tools[i], err = findAny(ctx, alternatives); err != nil {
			return nil, err
		}
		if !slices.Contains(built.Tools, tools[i].Tool) {
			built.Tools = append(built.Tools, tools[i].Tool)
		}
	}
	plan, err := kind.plan(ctx, order{tools, built.files, traced})
	if err != nil {
		return nil, err
	}
	plan.target, plan.tools = name, tools
	plan.files = maps.Collect(maps.All(plan.files))
	maps.Copy(plan.files, built.files)
	entry, err := plan.obtain(ctx)
	if err != nil {
		return nil, err
	}
	built.Command, built.Dir = plan.command(entry.dir), entry.dir
	built.Log, built.Cached = entry.Log, entry.cached
	if name == "netlist" {
		built.Resources, err = countCells(filepath.Join(entry.dir, netlistFile))
	}
	return built, err
}

// selectFiles keeps the files of the target's language, which may include more
// than the generated ones.
func (k kind) selectFiles(files map[string]string) (map[string]string, error) {
	selected := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		rest, ours := strings.CutPrefix(name, string(k.language)+"/")
		if ours && !filepath.IsLocal(rest) {
			return nil, fmt.Errorf("the file name %q leads out of its folder", name)
		}
		if ours {
			selected[name] = files[name]
		}
	}
	for _, name := range k.files {
		if _, given := selected[name]; !given {
			return nil, fmt.Errorf("the file %s is missing from the code to build", name)
		}
	}
	return selected, nil
}
