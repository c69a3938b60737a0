package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

type timingCase struct {
	Kind, Model, Const, Props string
	Expect                    float64
	States                    int
}

// readCases reads one JSON object a line, and keeps the models whose path contains only.
func readCases(text, only string) (cases []timingCase, err error) {
	for decoder := json.NewDecoder(strings.NewReader(text)); decoder.More(); {
		var c timingCase
		if err := decoder.Decode(&c); err != nil {
			return nil, err
		}
		if strings.Contains(c.Model, only) {
			cases = append(cases, c)
		}
	}
	return cases, nil
}

func readSet(set, only string) ([]timingCase, error) {
	text, err := os.ReadFile(set)
	if err != nil {
		return nil, err
	}
	cases, err := readCases(string(text), only)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", set, err)
	}
	if len(cases) == 0 {
		return nil, fmt.Errorf("no model of %s matches %q", set, only)
	}
	return cases, nil
}

// filesOf gives the paths of a case's model and of its properties, which it writes.
func (b *bench) filesOf(folder string, c timingCase) ([]string, error) {
	properties := filepath.Join(b.scratch, "check.props")
	return []string{filepath.Join(folder, c.Model), properties}, os.WriteFile(properties, []byte(c.Props), 0o600)
}

type checkReport struct {
	States  int
	Results []struct{ Value json.RawMessage }
}

// check runs a build of Surety on a case.
func (b *bench) check(surety string, files []string, c timingCase) (r run, report checkReport, err error) {
	if r, err = b.measure(surety, "check", files[0], files[1], "--json", "--const", c.Const); err != nil {
		return r, report, err
	}
	if json.Unmarshal(r.output, &report) != nil || len(report.Results) != 1 || c.States != 0 && report.States != c.States {
		err = fmt.Errorf("%s: expected %d states and one result, got:\n%s", c.Model, c.States, r.output)
	}
	return r, report, err
}
