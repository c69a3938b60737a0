// Package browse reads a finished run for people: its tests a page at a time,
// each with what a target answered, its waveforms and its mutants. It judges
// nothing; every verdict comes from the run's files.
package browse

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"sync"

	"surety/backend/artefact"
	"surety/backend/harness"
	"surety/backend/pipeline"
	"surety/backend/plan"
)

// maxLine bounds a line of a suite, and so also the shorter ones of a log.
const maxLine = artefact.MaxTestLine

// Suite is an index into a run's suite.jsonl. It keeps a few dozen bytes a test,
// and reads the tests themselves on demand. It is safe for concurrent use.
type Suite struct {
	files   fs.FS
	result  *pipeline.Result
	machine *walker
	entries []entry
	// possible is nil if no audit has marked the tests.
	possible []bool
	targets  []string
	verdicts map[string]verdicts

	// These take a whole pass over a file, so they wait until somebody asks.
	mutex     sync.Mutex
	byEdge    map[string][]int32
	logStarts map[string][]int64
}

type entry struct {
	id       string
	boundary bool
	offset   int64
	length   int
}

// verdicts are one target's. The tests that ran are the first ones.
type verdicts struct {
	ran int
	// failedAt holds the failing step by the test's index.
	failedAt map[int]int
}

func (v verdicts) of(index int) Standing {
	if _, failed := v.failedAt[index]; failed {
		return Failed
	}
	if index < v.ran {
		return Passed
	}
	return NotRun
}

// OpenSuite indexes the tests of a run, whose files must be io.ReaderAt.
func OpenSuite(ctx context.Context, files fs.FS, result *pipeline.Result, machine *plan.Machine) (*Suite, error) {
	s := &Suite{
		files: files, result: result, machine: newWalker(machine), targets: slices.DeleteFunc(Subjects(result), result.OnScansOnly),
		verdicts: map[string]verdicts{}, logStarts: map[string][]int64{},
	}
	err := eachLine(ctx, files, pipeline.SuiteFile, func(offset int64, line []byte) error {
		if len(bytes.TrimSpace(line)) == 0 {
			return nil
		}
		test, err := decodeHead(line)
		s.entries = append(s.entries, entry{test.ID, test.Kind == artefact.BoundaryKind, offset, len(line)})
		return err
	})
	if err != nil {
		return nil, err
	}
	if s.possible, err = pipeline.ReadMarks(files); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if s.possible != nil && len(s.possible) != len(s.entries) {
		return nil, fmt.Errorf("%s marks %d tests, but the suite has %d", pipeline.MarksFile, len(s.possible), len(s.entries))
	}
	for _, name := range s.targets {
		if s.verdicts[name], err = readVerdicts(files, name); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// Subjects names what a run was to test: its targets, then the project's own
// implementations.
func Subjects(result *pipeline.Result) []string {
	names := slices.Clone(result.Options.Targets)
	for _, name := range slices.Sorted(maps.Keys(result.Targets)) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func readVerdicts(files fs.FS, target string) (verdicts, error) {
	ran, err := pipeline.ReadJSON[harness.Result](files, pipeline.VerdictsFile(target))
	if errors.Is(err, fs.ErrNotExist) {
		return verdicts{}, nil
	} else if err != nil {
		return verdicts{}, err
	}
	total := ran.Total()
	v := verdicts{ran: total.Passed + total.Failed, failedAt: map[int]int{}}
	for _, failed := range ran.FailedTests {
		v.failedAt[failed.Index] = failed.Step
	}
	if len(v.failedAt) != total.Failed {
		return verdicts{}, fmt.Errorf("%s counts %d failed tests, but names %d", pipeline.VerdictsFile(target), total.Failed, len(v.failedAt))
	}
	return v, nil
}

// decodeHead reads a test's id and kind, and spares its steps if they come last.
func decodeHead(line []byte) (head struct{ ID, Kind string }, err error) {
	if before, _, found := bytes.Cut(line, []byte(`,"inputs":`)); found {
		line = append(slices.Clip(before), '}')
	}
	err = json.Unmarshal(line, &head)
	return head, err
}

func eachLine(ctx context.Context, files fs.FS, name string, visit func(offset int64, line []byte) error) error {
	file, err := files.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	var offset, next int64
	lines := bufio.NewScanner(file)
	lines.Buffer(make([]byte, 1<<16), maxLine)
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		advance, line, err := bufio.ScanLines(data, atEOF)
		offset, next = next, next+int64(advance)
		return advance, line, err
	})
	for number := 1; lines.Scan(); number++ {
		if err := visit(offset, lines.Bytes()); err != nil {
			return fmt.Errorf("%s:%d: %w", name, number, err)
		}
		if number%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return lines.Err()
}

// readAt lends a file that can be read from the middle.
func readAt(files fs.FS, name string, use func(io.ReaderAt) error) error {
	file, err := files.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	reader, ok := file.(io.ReaderAt)
	if !ok {
		return fmt.Errorf("%s cannot be read from the middle", name)
	}
	return use(reader)
}

func (s *Suite) read(indices ...int) ([]artefact.Test, error) {
	tests := make([]artefact.Test, len(indices))
	return tests, readAt(s.files, pipeline.SuiteFile, func(file io.ReaderAt) error {
		for i, index := range indices {
			at := s.entries[index]
			if err := json.NewDecoder(io.NewSectionReader(file, at.offset, int64(at.length))).Decode(&tests[i]); err != nil {
				return fmt.Errorf("test %s cannot be read: %w", at.id, err)
			}
			if len(tests[i].Inputs) != len(tests[i].Outputs) {
				return fmt.Errorf("test %s does not have one output for each input", at.id)
			}
		}
		return nil
	})
}

func (s *Suite) find(id string) (int, error) {
	index := slices.IndexFunc(s.entries, func(e entry) bool { return e.id == id })
	if index < 0 {
		return 0, fmt.Errorf("this run has no test %q", id)
	}
	return index, nil
}
