package review

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io/fs"
	"iter"

	"surety/backend/diag"
	"surety/backend/pipeline"
	"surety/backend/runfiles"
)

// Kind is a kind of thing that can be reviewed.
type Kind string

// The kinds.
const (
	KindState      Kind = "state"
	KindEdge       Kind = "edge"
	KindConstraint Kind = "constraint"
	KindAssumption Kind = "assumption"
	KindTest       Kind = "test"
	KindMutant     Kind = "mutant"
	KindStage      Kind = "stage"
)

// Subject names a thing by its id in one run.
type Subject struct {
	Kind Kind   `json:"kind"`
	ID   string `json:"id"`
	// Target is that of a mutant.
	Target string `json:"target,omitempty"`
}

// Item is a subject as one run has it. Neither Key nor Digest depends on how
// the run numbers its states, edges and tests.
type Item struct {
	Subject
	// Key finds the subject again after it has changed.
	Key string `json:"key"`
	// Digest covers all that a reviewer judges.
	Digest string `json:"digest"`
	Label  string `json:"label"`
	Edge   *Edge  `json:"edge,omitempty"`
}

// Snapshot is the reviewable content of one run. It is safe for concurrent use.
// A nil Snapshot holds nothing.
type Snapshot struct {
	States, Edges []Item

	run    *runfiles.Run
	result *pipeline.Result
	// stateOutput names the output that numbers the states; stateKeys says
	// which state each number means.
	stateOutput string
	stateKeys   []string
	stages      stageDigests
}

// Take reads a run's reference. Tests, mutants and the files of stages are
// read when they are asked for.
func Take(ctx context.Context, run fs.FS) (*Snapshot, error) {
	result, err := pipeline.ReadJSON[pipeline.Result](run, pipeline.ResultFile)
	if err != nil {
		return nil, err
	}
	return Of(ctx, runfiles.New(run, &result))
}

// Of is Take for a run that is open already. If the reference cannot be read, the
// snapshot that comes with the error still has the stages.
func Of(ctx context.Context, run *runfiles.Run) (*Snapshot, error) {
	s := &Snapshot{run: run, result: run.Result}
	machine, err := run.Machine(ctx)
	if machine != nil {
		s.describe(machine)
	}
	return s, err
}

// HasReference is false for a run that ended before it, and so says nothing about any state or edge.
func (s *Snapshot) HasReference() bool { return s != nil && len(s.States) > 0 }

// Find returns the subject as the run has it.
func (s *Snapshot) Find(subject Subject) (Item, error) {
	if subject.Kind != KindMutant {
		subject.Target = ""
	}
	for item, err := range s.items(subject.Kind, func(id string) bool { return id == subject.ID }) {
		if err != nil || item.Subject == subject {
			return item, err
		}
	}
	return Item{}, diag.Errorf(diag.Span{}, "this run has no %s %q to review", subject.Kind, subject.ID)
}

// items streams the subjects of a kind. It may leave out those whose ids are not wanted.
func (s *Snapshot) items(kind Kind, wanted func(id string) bool) iter.Seq2[Item, error] {
	var list []Item
	var err error
	switch {
	case s == nil:
	case kind == KindState:
		list = s.States
	case kind == KindEdge:
		list = s.Edges
	case kind == KindConstraint:
		list = s.constraints()
	case kind == KindAssumption:
		list = s.assumptions()
	case kind == KindTest && s.result.Suite != nil:
		return s.tests(wanted)
	case kind == KindMutant:
		list, err = s.mutants()
	case kind == KindStage:
		list, err = s.stageItems(wanted)
	}
	return func(yield func(Item, error) bool) {
		if err != nil {
			yield(Item{}, err)
			return
		}
		for _, item := range list {
			if !yield(item, nil) {
				return
			}
		}
	}
}

// follow finds what has become of items of another run: nil if one is gone.
func (s *Snapshot) follow(earlier []Item, m matching) ([]*Item, error) {
	found := make([]*Item, len(earlier))
	byKind := map[Kind][]int{}
	for i, item := range earlier {
		byKind[item.Kind] = append(byKind[item.Kind], i)
	}
	for kind, places := range byKind {
		keys := map[string]bool{}
		for _, i := range places {
			keys[earlier[i].Key] = true
		}
		// A stage's key is its id, and its digest is costly.
		wanted := func(id string) bool { return kind != KindStage || keys[id] }
		var candidates []Item
		for item, err := range s.items(kind, wanted) {
			if err != nil {
				return nil, err
			}
			if keys[item.Key] || kind == KindEdge {
				candidates = append(candidates, item)
			}
		}
		index := m.index(candidates)
		for _, i := range places {
			found[i] = index.successor(earlier[i], nil)
		}
	}
	return found, nil
}

func digest(parts ...any) string {
	text, _ := json.Marshal(parts) // Plain data always encodes.
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:])
}
