package pipeline

import (
	"cmp"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/plan"
	"surety/backend/project"
)

// The files of a run.
const (
	ResultFile = "result.json"
	// SourcesFolder holds the project's files; SourceIndexFile maps the names
	// that the project uses to files there, as some may lead out of a folder.
	SourcesFolder   = "sources"
	SourceIndexFile = "sources.json"
	// GeneratedFolder holds the world model made from a risk model.
	GeneratedFolder  = "generated"
	PoliciesFile     = "policies.json"
	PolicyFile       = "policy.json"
	ControllerFile   = "controller.json"
	ClosedLoopFolder = "closed-loop"
	ReferenceFile    = "reference.json"
	// MealyFile takes the place of ReferenceFile for a plain machine.
	MealyFile   = "machine.json"
	DOTFile     = "reference.dot"
	SVGFile     = "reference.svg"
	ClassesFile = "classes.json"
	SuiteFile   = "suite.jsonl"
	MarksFile   = "suite-marks.csv"
	// ScenariosFolder also holds a trace of each scenario; see ScenarioTrace.
	ScenariosFolder = "scenarios"
	ScenariosFile   = ScenariosFolder + "/scenarios.json"
	ChecklistFile   = ScenariosFolder + "/checklist.csv"
	CodeFolder      = "code"
	CodeTraceFile   = "code/trace.json"
	// MutationSchemaFile is the C++ mutants in the mutation-testing-report-schema.
	MutationSchemaFile = mutationFolder + "/mutation-report.json"

	logsFolder     = "logs"
	verdictsFolder = "verdicts"
	mutationFolder = "mutation"
)

// LogFile names a target's raw log.
func LogFile(target string) string { return logsFolder + "/" + safeName(target) + ".log" }

// BuildLogFile names what a target's tools printed.
func BuildLogFile(target string) string { return logsFolder + "/build/" + safeName(target) + ".log" }

// VerdictsFile names a target's harness.Result.
func VerdictsFile(target string) string { return verdictsFolder + "/" + safeName(target) + ".json" }

// JUnitFile names a target's verdicts as JUnit XML.
func JUnitFile(target string) string { return "junit/" + safeName(target) + ".xml" }

// MutationFile names the mutation.Report of cpp, or another target's target.FaultReport.
func MutationFile(target string) string { return mutationFolder + "/" + safeName(target) + ".json" }

var unsafeInName = regexp.MustCompile(`[^\pL\pN_.-]|^\.|\.$`)

// safeName makes one element of a path that every system and archive accepts.
// Different names stay different.
func safeName(name string) string {
	if safe := unsafeInName.ReplaceAllString(name, "_"); safe != name || name == "" {
		return digest(name)[:6] + "-" + safe
	}
	return name
}

func safePath(name string) string {
	elements := strings.Split(name, "/")
	for i, element := range elements {
		elements[i] = safeName(element)
	}
	return path.Join(elements...)
}

// ReadJSON reads one of a run's files.
func ReadJSON[T any](run fs.FS, name string) (T, error) {
	var value T
	data, err := fs.ReadFile(run, name)
	if err != nil {
		return value, err
	}
	if err := json.Unmarshal(data, &value); err != nil {
		return value, fmt.Errorf("%s: %w", name, err)
	}
	return value, nil
}

// CopyFile streams one of a run's files.
func CopyFile(w io.Writer, run fs.FS, name string) error {
	file, err := run.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = io.Copy(w, file)
	return err
}

// ReadSuite streams a run's suite.
func ReadSuite(run fs.FS) artefact.Tests {
	return readSuiteFile(run, SuiteFile)
}

// ReadMachine returns what a run tested against, or nil if it did not get that far.
func ReadMachine(ctx context.Context, run fs.FS, result *Result) (*plan.Machine, error) {
	switch {
	case slices.Contains(result.Files, ReferenceFile):
		text, err := fs.ReadFile(run, ReferenceFile)
		if err != nil {
			return nil, err
		}
		return plan.Parse(ctx, ReferenceFile, string(text))
	case slices.Contains(result.Files, MealyFile):
		mealy, err := ReadJSON[artefact.Mealy](run, MealyFile)
		if err != nil {
			return nil, err
		}
		states, inputs := len(mealy.States), len(mealy.Inputs)
		if mealy.Initial < 0 || mealy.Initial >= states || !isTable(mealy.Next, states, inputs, states) || !isTable(mealy.Output, states, inputs, len(mealy.Outputs)) {
			return nil, fmt.Errorf("%s is not a complete Mealy machine", MealyFile)
		}
		return plan.FromMealy(&mealy, nil), nil
	}
	return nil, nil
}

func isTable(table [][]int, rows, columns, bound int) bool {
	return len(table) == rows && !slices.ContainsFunc(table, func(row []int) bool {
		return len(row) != columns || slices.ContainsFunc(row, func(index int) bool { return index < 0 || index >= bound })
	})
}

// ReadSources returns the files of the project that was run.
func ReadSources(run fs.FS) (project.Files, error) {
	index, err := ReadJSON[map[string]string](run, SourceIndexFile)
	if err != nil {
		return nil, err
	}
	files := project.Files{}
	for name, stored := range index {
		text, err := fs.ReadFile(run, stored)
		if err != nil {
			return nil, err
		}
		files[name] = string(text)
	}
	return files, nil
}

const possibleMark, robustnessMark = "possible", "robustness"

// ReadMarks tells for each test, in order, whether it is possible in the world.
// The others are robustness tests.
func ReadMarks(run fs.FS) ([]bool, error) {
	file, err := run.Open(MarksFile)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) == 0 {
		return nil, fmt.Errorf("%s is not a table of marks: %w", MarksFile, cmp.Or(err, io.ErrUnexpectedEOF))
	}
	marks := make([]bool, len(rows)-1)
	for i, row := range rows[1:] {
		marks[i] = row[len(row)-1] == possibleMark
	}
	return marks, nil
}
