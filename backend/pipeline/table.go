package pipeline

import (
	"context"
	"slices"
	"strings"

	"surety/backend/policy"
	"surety/backend/project"
)

// Table declares the stages and audits of one edition. The run, the keys, the
// review and the verifier all read it, and none has a list of its own.
type Table struct {
	Edition int
	// FirstWording is the wording of the first release of this edition; see Maker.
	FirstWording int
	// Stages are in the order in which they run.
	Stages []Stage
	Audits []AuditKind

	derivation derivation
}

// Stage declares one stage.
type Stage struct {
	StageInfo
	// After names the stages whose results it uses.
	After []StageID
	// Files are the files and folders that hold its results. A sign-off covers them.
	Files []string
	// Extras are the others that it may write, such as pictures and raw logs.
	Extras []string
	// Reviewed returns the parts of result.json that a sign-off covers. It may be nil.
	Reviewed func(*Result) []any
	// GoesOn says that the run continues even if this stage does not pass.
	GoesOn bool
	// Observed lists the keys of result.json in which a stage records what
	// compilers and programs did. A stage without any is derived: see Derived.
	Observed []string

	// reads returns the settings that its result, and so every later one, depends on.
	reads func(*project.Project, Options) []any
	// prints returns the user's words that it only records. Editing them outdates this stage alone.
	prints func(*project.Project, Options) []any
	work   func(*run, context.Context) (outcome, error)
	// inspect raises the concerns of a derived stage, once its work has passed.
	inspect []inspection
	// concerns gives those of any other stage, from its records, so that the
	// verifier can compute them too.
	concerns func(*Result) []Concern
	// rewrites lets it replace the files of earlier stages. Only edition 1 does.
	rewrites bool
}

// inspection raises the concerns of one kind.
type inspection = func(*run, context.Context) error

// Derived says that the stage follows from the sources alone, without any tool.
// The verifier runs such a stage again, and compares all that it gives.
func (s *Stage) Derived() bool { return len(s.Observed) == 0 }

// Writes reports whether the stage may write the file.
func (s *Stage) Writes(name string) bool { return s.HasResultIn(name) || isUnder(name, s.Extras) }

// HasResultIn reports whether the file is one of the stage's Files.
func (s *Stage) HasResultIn(name string) bool { return isUnder(name, s.Files) }

func isUnder(name string, places []string) bool {
	top, _, _ := strings.Cut(name, "/")
	return slices.Contains(places, top)
}

// derivation holds the steps from a project to the supervisor's table that
// differ between editions. The reference and the code both follow from that table.
type derivation struct {
	expand    func(*project.Project) (*World, error)
	prepare   func(p *project.Project, constants map[string]string) (*policy.Problem, error)
	supervise func(*policy.Loop, context.Context) (*policy.Supervisor, error)
}

// TableOf returns the table of an edition, or the current one if this Surety
// does not know the edition.
func TableOf(edition int) *Table {
	if edition == firstEdition {
		return edition1
	}
	return current
}

// Table returns the table that the run followed.
func (r *Result) Table() *Table { return TableOf(r.Surety.Edition) }

// Stage returns the stage with that id, or nil.
func (t *Table) Stage(id StageID) *Stage {
	for i := range t.Stages {
		if t.Stages[i].ID == id {
			return &t.Stages[i]
		}
	}
	return nil
}

// Expand generates the world model from a risk model as this edition does.
func (t *Table) Expand(p *project.Project) (*World, error) { return t.derivation.expand(p) }

// Prepare binds a world model to its project as this edition does.
func (t *Table) Prepare(w *World, constants map[string]string) (*policy.Problem, error) {
	return t.derivation.prepare(w.Project, constants)
}

func (t *Table) infos() (infos []StageInfo) {
	for _, stage := range t.Stages {
		infos = append(infos, stage.StageInfo)
	}
	return infos
}
