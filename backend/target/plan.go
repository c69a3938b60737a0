package target

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"surety/backend/process"
	"surety/backend/progress"
)

// toolEnvironment keeps messages the same in every locale, and dotnet quiet.
var toolEnvironment = []string{"LC_ALL=C", "DOTNET_NOLOGO=1", "DOTNET_CLI_TELEMETRY_OPTOUT=1"}

// plan is a build as data, so that all that decides its result is in its key.
// Steps run in the folder of the files and name them by relative paths: no
// tool ever sees the cache's own path, whatever characters that holds.
type plan struct {
	target string
	tools  []Found
	files  map[string]string
	// needs are builds that the steps find in neededFolder, as 1, 2 and so on.
	needs []*plan
	steps []step
	// scratch are folders to remove after the last step.
	scratch []string
	// command runs the result from the given folder.
	command func(dir string) []string
}

type step struct {
	tool      Found
	arguments []string
	// sources is a pattern of C++ files that an earlier step wrote, all of which
	// unityFile is to include.
	sources string
}

// unityFile makes one translation unit of many, which reads their headers once.
const unityFile = "unity.cpp"

func run(tool Found, arguments ...string) step { return step{tool: tool, arguments: arguments} }

func (p *plan) key() string {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q\n", p.target)
	for _, tool := range p.tools {
		fmt.Fprintf(hash, "%q %q\n", tool.identity, tool.Version)
	}
	for _, name := range slices.Sorted(maps.Keys(p.files)) {
		fmt.Fprintf(hash, "%q %d %s\n", name, len(p.files[name]), p.files[name])
	}
	for _, step := range p.steps {
		fmt.Fprintf(hash, "%q %q %q\n", step.tool.Name, step.arguments, step.sources)
	}
	for _, need := range p.needs {
		fmt.Fprintln(hash, need.key())
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:keyBytes])
}

// obtain returns the finished build, from the cache if it is there.
func (p *plan) obtain(ctx context.Context) (*entry, error) {
	cache, err := openCache()
	if err != nil {
		return nil, err
	}
	return cache.obtain(ctx, p.key(), func(dir string) (string, error) { return p.execute(ctx, dir) })
}

func (p *plan) execute(ctx context.Context, dir string) (string, error) {
	var log strings.Builder
	for i, need := range p.needs {
		needed, err := need.obtain(ctx)
		if refused, is := errors.AsType[*BuildError](err); is {
			// The tools are at fault here, not the supervisor's code.
			return "", fmt.Errorf("%s cannot be compiled on this machine:\n%s", refused.Target, refused.Log)
		}
		if err != nil {
			return "", err
		}
		if err := os.CopyFS(filepath.Join(dir, neededFolder, strconv.Itoa(i+1)), os.DirFS(needed.dir)); err != nil {
			return "", err
		}
		log.WriteString(needed.Log)
	}
	for name, text := range p.files {
		if err := writeFile(filepath.Join(dir, filepath.FromSlash(name)), text); err != nil {
			return "", err
		}
	}
	if err := os.Mkdir(filepath.Join(dir, temporaryFolder), 0o755); err != nil {
		return "", err
	}
	for i, step := range p.steps {
		progress.Report(ctx, fmt.Sprintf("building %s with %s", p.target, step.tool.Name), int64(i), int64(len(p.steps)))
		outcome, err := step.execute(ctx, dir, &log)
		switch {
		case ctx.Err() != nil:
			return "", context.Cause(ctx)
		case err != nil:
			return "", err
		case outcome.Exit.Signal != "" || machineTrouble.MatchString(outcome.Output):
			// This says nothing about the code, so it is no BuildError.
			return "", fmt.Errorf("%s could not finish the build for %s (%v):\n%s", step.tool.Name, p.target, outcome.Exit, log.String())
		case !outcome.OK():
			return "", &BuildError{Target: p.target, Log: log.String()}
		}
	}
	for _, folder := range append([]string{neededFolder, temporaryFolder}, p.scratch...) {
		if err := os.RemoveAll(filepath.Join(dir, folder)); err != nil {
			return "", err
		}
	}
	return log.String(), nil
}

const (
	neededFolder = "runtime"
	// temporaryFolder takes the tools' own files, so that a killed tool leaves none behind.
	temporaryFolder = "tmp"
)

var (
	machineTrouble = regexp.MustCompile(`No space left on device|Cannot allocate memory|memory exhausted|Killed signal terminated program`)
	// temporaryFile matches the random names of compilers' intermediate files.
	temporaryFile = regexp.MustCompile(`\b` + temporaryFolder + `/[\w.-]+`)
	// verilatorStatistics are the times and sizes that newer versions print, which differ in every run.
	verilatorStatistics = regexp.MustCompile(`(?m)^- (Verilator: (Walltime|Built from|cpu) |V e r i l a t i o n ).*\n?`)
)

func (s step) execute(ctx context.Context, dir string, log *strings.Builder) (process.Outcome, error) {
	if s.sources != "" {
		if err := writeUnity(dir, s.sources); err != nil {
			return process.Outcome{}, err
		}
	}
	words := slices.Concat([]string{"$", s.tool.Name}, s.tool.Command[1:], s.arguments)
	for i, word := range words {
		if strings.Contains(word, " ") {
			words[i] = "'" + word + "'"
		}
	}
	fmt.Fprintln(log, strings.Join(words, " "))
	environment := append([]string{"TMPDIR=" + temporaryFolder, "TMP=" + temporaryFolder}, toolEnvironment...)
	outcome, err := process.Run(ctx, process.Command{Args: s.tool.with(s.arguments...), Dir: dir, Env: environment}, process.Limits{})
	output := temporaryFile.ReplaceAllString(strings.ReplaceAll(outcome.Output, dir, "."), "(temporary file)")
	if output = strings.TrimSpace(verilatorStatistics.ReplaceAllString(output, "")); output != "" {
		fmt.Fprintln(log, strings.ToValidUTF8(output, "?"))
	}
	return outcome, err
}

func writeUnity(dir, pattern string) error {
	sources, err := fs.Glob(os.DirFS(dir), pattern)
	if err != nil {
		return err
	}
	var text strings.Builder
	for i, source := range sources {
		// Verilator expects one model in a unit: each has a static function of this
		// name, and newer versions refuse a second model's header.
		fmt.Fprintf(&text, "#define trace_init trace_init_%d\n#include \"%s\"\n#undef trace_init\n#undef VL_PCH_INCLUDED\n", i, source)
	}
	return writeFile(filepath.Join(dir, unityFile), text.String())
}

func writeFile(path, text string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(text), 0o644)
}
