package browse

import (
	"context"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/pipeline"
)

// PageSize is how many rows List gives at once: a few screens.
const PageSize = 200

// shownStates bounds a row's path, of which no list shows more.
const shownStates = 24

// Standing is how a test stands on one target, or on all together.
type Standing string

// The standings. Partly is for a test that passed wherever it ran, but did not run everywhere.
const (
	Passed Standing = "passed"
	Failed Standing = "failed"
	NotRun Standing = "not_run"
	Partly Standing = "partly"
)

// Kind says why a test is in the suite, or whether the world can make it happen.
type Kind string

// The kinds.
const (
	Method     Kind = "method"
	Boundary   Kind = "boundary"
	Possible   Kind = "possible"
	Robustness Kind = "robustness"
)

// Filter chooses tests. What is left empty admits all.
type Filter struct {
	// Target limits the standings to that target's.
	Target string `json:"target,omitempty"`
	// Verdict NotRun also admits Partly.
	Verdict Standing `json:"verdict,omitempty"`
	Kind    Kind     `json:"kind,omitempty"`
	Edge    string   `json:"edge,omitempty"`
}

// Row is a test in a list.
type Row struct {
	ID       string   `json:"id"`
	Standing Standing `json:"standing"`
	Kinds    []Kind   `json:"kinds"`
	// Path holds the states that it moves through, or the first of them.
	Path []string `json:"path"`
}

// Page is a part of the tests that a filter admits.
type Page struct {
	// Count is how many it admits in all.
	Count int   `json:"count"`
	Rows  []Row `json:"rows"`
}

// List gives the admitted tests from number page × PageSize on.
func (s *Suite) List(ctx context.Context, filter Filter, page int) (Page, error) {
	var listed Page
	var indices []int
	err := s.each(ctx, filter, func(index int) {
		if listed.Count/PageSize == page {
			indices = append(indices, index)
		}
		listed.Count++
	})
	if err != nil {
		return Page{}, err
	}
	tests, err := s.read(indices...)
	for i, test := range tests {
		path := []string{s.machine.graph.Initial}
		for _, step := range s.machine.walk(test.Inputs) {
			if step.to != step.from && len(path) < shownStates {
				path = append(path, step.to)
			}
		}
		listed.Rows = append(listed.Rows, Row{test.ID, s.standing(indices[i], filter.Target), s.kinds(indices[i]), path})
	}
	return listed, err
}

// Position tells where a test is among those admitted, from 0, or -1.
func (s *Suite) Position(ctx context.Context, filter Filter, id string) (int, error) {
	position, count := -1, 0
	err := s.each(ctx, filter, func(index int) {
		if s.entries[index].id == id {
			position = count
		}
		count++
	})
	return position, err
}

func (s *Suite) each(ctx context.Context, filter Filter, visit func(index int)) error {
	if err := s.checkTarget(filter.Target); err != nil {
		return err
	}
	try := func(index int) {
		if s.isOfKind(index, filter.Kind) && s.hasVerdict(index, filter) {
			visit(index)
		}
	}
	if filter.Edge == "" {
		for index := range s.entries {
			try(index)
		}
		return nil
	}
	taking, err := s.taking(ctx, filter.Edge)
	for _, index := range taking {
		try(int(index))
	}
	return err
}

func (s *Suite) checkTarget(name string) error {
	if name != "" && !slices.Contains(s.targets, name) {
		return fmt.Errorf("this run has no target %q", name)
	}
	return nil
}

func (s *Suite) hasVerdict(index int, filter Filter) bool {
	if filter.Verdict == "" {
		return true
	}
	standing := s.standing(index, filter.Target)
	return standing == filter.Verdict || standing == Partly && filter.Verdict == NotRun
}

func (s *Suite) standing(index int, target string) Standing {
	if target != "" {
		return s.verdicts[target].of(index)
	}
	passes := 0
	for _, name := range s.targets {
		switch s.verdicts[name].of(index) {
		case Failed:
			return Failed
		case Passed:
			passes++
		}
	}
	switch passes {
	case 0:
		return NotRun
	case len(s.targets):
		return Passed
	}
	return Partly
}

func (s *Suite) isOfKind(index int, kind Kind) bool {
	switch kind {
	case Method, Boundary:
		return s.entries[index].boundary == (kind == Boundary)
	case Possible, Robustness:
		return s.possible != nil && s.possible[index] == (kind == Possible)
	}
	return kind == ""
}

func (s *Suite) kinds(index int) []Kind {
	return slices.DeleteFunc([]Kind{Method, Boundary, Possible, Robustness}, func(kind Kind) bool { return !s.isOfKind(index, kind) })
}

// taking gives the indices of the tests that take an edge.
func (s *Suite) taking(ctx context.Context, edge string) ([]int32, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.byEdge != nil {
		return s.byEdge[edge], nil
	}
	byEdge, index := map[string][]int32{}, int32(0)
	for test, err := range artefact.UntilDone(ctx, pipeline.ReadSuite(s.files)) {
		if err != nil {
			return nil, err
		}
		for _, step := range s.machine.walk(test.Inputs) {
			for _, edge := range step.edges {
				if list := byEdge[edge]; len(list) == 0 || list[len(list)-1] != index {
					byEdge[edge] = append(list, index)
				}
			}
		}
		index++
	}
	s.byEdge = byEdge
	return byEdge[edge], nil
}
