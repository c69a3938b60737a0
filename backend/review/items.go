package review

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"maps"
	"slices"
	"sync"

	"surety/backend/artefact"
	"surety/backend/pipeline"
	"surety/backend/words"
)

// constraints includes the rules, whose ids differ from the constraints'.
func (s *Snapshot) constraints() (items []Item) {
	for _, constraint := range s.result.Constraints {
		// The value is reviewed too, to the digits that are shown.
		outcome := ""
		if chosen := s.result.Policy; chosen != nil {
			check := chosen.Constraints[constraint.ID]
			outcome = fmt.Sprint(check.Holds, check.Value)
		}
		label := constraint.Text
		if label == "" {
			label = constraint.Property
		}
		sum := digest(constraint.ID, constraint.Text, constraint.Property, constraint.Factors, outcome)
		items = append(items, Item{Subject: Subject{Kind: KindConstraint, ID: constraint.ID}, Key: constraint.ID, Digest: sum, Label: label})
	}
	for _, id := range slices.Sorted(maps.Keys(s.result.Rules)) {
		rule := s.result.Rules[id]
		rule.Sequence = nil
		label := cmp.Or(rule.Text, "when "+rule.When+", then "+rule.Then)
		items = append(items, Item{Subject: Subject{Kind: KindConstraint, ID: id}, Key: id, Digest: digest(rule), Label: label})
	}
	return items
}

func (s *Snapshot) assumptions() (items []Item) {
	for _, a := range s.result.Assumptions {
		items = append(items, Item{Subject: Subject{Kind: KindAssumption, ID: a.ID}, Key: a.ID, Digest: digest(a.ID, a.Text, a.CheckedBy), Label: a.Text})
	}
	return items
}

func (s *Snapshot) tests(wanted func(id string) bool) iter.Seq2[Item, error] {
	return func(yield func(Item, error) bool) {
		for test, err := range pipeline.ReadSuite(s.run.Files) {
			if err == nil && !wanted(test.ID) {
				continue
			}
			key := digest(test.Inputs)
			outputs := make([]string, len(test.Outputs))
			for i, output := range test.Outputs {
				outputs[i] = s.withoutNumbering(output)
			}
			label := "A test of " + words.Count(len(test.Inputs), "step")
			if !yield(Item{Subject: Subject{Kind: KindTest, ID: test.ID}, Key: key, Digest: digest(key, outputs), Label: label}, err) {
				return
			}
		}
	}
}

// withoutNumbering spells an output with the state's phases in place of its number.
func (s *Snapshot) withoutNumbering(output artefact.Symbol) string {
	number, numbered := output.Values[s.stateOutput]
	if !numbered || number < 0 || number >= int64(len(s.stateKeys)) {
		return output.String()
	}
	command := maps.Clone(output.Values)
	delete(command, s.stateOutput)
	return command.String() + " in " + s.stateKeys[number]
}

func (s *Snapshot) mutants() (items []Item, err error) {
	edges := map[string]string{}
	for _, edge := range s.Edges {
		edges[edge.ID] = edge.Digest
	}
	for _, name := range s.run.Mutated() {
		report, err := s.run.Mutants(name)
		if err != nil {
			return nil, err
		}
		add := func(id, key, label string, judged ...any) {
			items = append(items, Item{Subject: Subject{KindMutant, id, name}, Key: key, Digest: digest(key, judged), Label: label})
		}
		for _, m := range report.Mutants {
			add(m.ID, digest(name, m.ID), fmt.Sprintf("%q in place of %q, %s", m.Replacement, m.Original, m.Outcome), m.Original, m.Replacement, m.Outcome, edges[m.Edge])
		}
		for _, fault := range report.Faults {
			add(fault.ID, digest(name, edges[fault.Edge], fault.Kind), fault.Description, fault.CaughtBy != "")
		}
	}
	return items, nil
}

// stageDigests keeps the digests that have been computed.
type stageDigests struct {
	mutex sync.Mutex
	known map[pipeline.StageID]string
}

// stageItems leaves out the stages that have no result to sign off.
func (s *Snapshot) stageItems(wanted func(id string) bool) (items []Item, err error) {
	s.stages.mutex.Lock()
	defer s.stages.mutex.Unlock()
	if s.stages.known == nil {
		s.stages.known = map[pipeline.StageID]string{}
	}
	for _, stage := range s.result.Stages {
		id := string(stage.ID)
		if !wanted(id) || stage.State == pipeline.NotRun {
			continue
		}
		if s.stages.known[stage.ID] == "" {
			if s.stages.known[stage.ID], err = s.digestStage(stage); err != nil {
				return nil, err
			}
		}
		items = append(items, Item{Subject: Subject{Kind: KindStage, ID: id}, Key: id, Digest: s.stages.known[stage.ID], Label: stage.Title + ": " + stage.Summary})
	}
	return items, nil
}

// digestStage covers what went into a stage, through its key, and what came out.
func (s *Snapshot) digestStage(stage pipeline.StageResult) (string, error) {
	parts := []any{stage.Key, stage.State}
	declared := s.result.Table().Stage(stage.ID)
	if declared == nil {
		return digest(parts...), nil
	}
	if declared.Reviewed != nil {
		parts = append(parts, declared.Reviewed(s.result)...)
	}
	for _, name := range s.result.Files {
		if !declared.HasResultIn(name) {
			continue
		}
		hash := sha256.New()
		// A damaged pack may lack a file, and its stages must still be there to be rejected.
		if err := pipeline.CopyFile(hash, s.run.Files, name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return "", err
		}
		parts = append(parts, name, hash.Sum(nil))
	}
	return digest(parts...), nil
}
