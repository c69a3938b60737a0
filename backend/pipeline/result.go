package pipeline

import (
	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/harness"
	"surety/backend/plan"
	"surety/backend/policy"
	"surety/backend/progress"
	"surety/backend/project"
	"surety/backend/requirements"
	"surety/backend/rules"
	"surety/backend/scenario"
	"surety/backend/target"
	"surety/backend/whatif"
)

// ResultFormat names the current format of result.json.
const ResultFormat = "surety-result/1"

// Result is result.json. The parts of stages that did not run are absent.
type Result struct {
	Format  string           `json:"format"`
	Verdict artefact.Verdict `json:"verdict"`
	// Summary is the verdict in one sentence; Reasons say why it is no pass.
	Summary string   `json:"summary"`
	Reasons []string `json:"reasons,omitempty"`
	// Concerns is always an array, except in a result of edition 1, which has none.
	Concerns []Concern `json:"concerns,omitzero"`
	// Diagnostics hold warnings, and the errors of bad input.
	Diagnostics diag.List `json:"diagnostics,omitempty"`

	Surety  Maker         `json:"surety"`
	Project string        `json:"project"`
	Options Options       `json:"options"`
	Stages  []StageResult `json:"stages"`

	// Constraints and Objectives are the project's, with those of its risk model.
	Constraints []project.Constraint `json:"constraints,omitempty"`
	Objectives  []project.Objective  `json:"objectives,omitempty"`
	// Document, Functions and Imported are as the project gives them.
	Document  project.Document        `json:"document,omitzero"`
	Functions []project.Function      `json:"functions,omitempty"`
	Imported  []requirements.Imported `json:"imported,omitempty"`
	Search    *SearchSummary          `json:"search,omitempty"`
	// Policy has its values computed anew. Its decisions are in policy.json.
	Policy     *policy.Policy    `json:"policy,omitempty"`
	World      *policy.Size      `json:"world,omitempty"`
	ClosedLoop *policy.Size      `json:"closed_loop,omitempty"`
	Analyses   []policy.Analysis `json:"analyses,omitempty"`
	Reference  *ReferenceSummary `json:"reference,omitempty"`
	// Cycle and Rules, by id, are what was proved of a cyclic supervisor.
	Cycle *CycleSummary            `json:"cycle,omitempty"`
	Rules map[string]rules.Outcome `json:"rules,omitempty"`
	// Scenarios and Simulation are runs of the world model; InLoop is how the code did in the simulated ones.
	Scenarios  *scenario.Summary    `json:"scenarios,omitempty"`
	Simulation *scenario.Simulation `json:"simulation,omitempty"`
	InLoop     *InLoopResult        `json:"in_loop,omitempty"`
	// SensorFaults and Margins say what happens if the model is wrong, and WhatIf what they leave out.
	SensorFaults []whatif.SensorFault `json:"sensor_faults,omitzero"`
	Margins      []whatif.Margin      `json:"margins,omitzero"`
	WhatIf       *whatif.Effort       `json:"what_if,omitempty"`
	// EditedCode lists the files that were tested in place of generated ones.
	EditedCode []string      `json:"edited_code,omitempty"`
	Suite      *SuiteSummary `json:"suite,omitempty"`
	// ScanSuite is what the project's own implementations of a cyclic supervisor run instead.
	ScanSuite *plan.Summary            `json:"scan_suite,omitempty"`
	Targets   map[string]*TargetResult `json:"targets,omitempty"`
	// Analyser is the clang that read the C++ source.
	Analyser *target.Tool                `json:"analyser,omitempty"`
	Audits   []artefact.Audit            `json:"audits,omitempty"`
	Mutation map[string]*MutationSummary `json:"mutation,omitempty"`

	// Shown and NotShown say in plain words what this run establishes.
	Shown       []string     `json:"shown"`
	NotShown    []string     `json:"not_shown"`
	Assumptions []Assumption `json:"assumptions"`
	// Files names every file of the run but result.json.
	Files []string `json:"files"`
}

// StageResult is how one stage ended.
type StageResult struct {
	ID      StageID  `json:"id"`
	Title   string   `json:"title"`
	State   State    `json:"state"`
	Key     string   `json:"key"`
	Summary string   `json:"summary"`
	Log     []string `json:"log,omitempty"`
}

// SearchSummary sums up policies.json.
type SearchSummary struct {
	Policies int  `json:"policies"`
	Rejected int  `json:"rejected"`
	Proved   bool `json:"proved"`
}

// ReferenceSummary counts the reference as the world sees it.
type ReferenceSummary struct {
	States        int `json:"states"`
	MinimalStates int `json:"minimal_states"`
	Classes       int `json:"classes"`
	Edges         int `json:"edges"`
	// StateObserved says that the tests see the risk state as one more output.
	StateObserved bool `json:"state_observed"`
	// Unforeseen counts, in decimal, the (risk state, input) pairs that the
	// closed loop never shows.
	Unforeseen string `json:"unforeseen,omitempty"`
	// Total says that the generated supervisor answers every input as the model's
	// commands do, and ChecksRanges that its code tests the inputs' ranges.
	Total        bool `json:"total,omitempty"`
	ChecksRanges bool `json:"checks_ranges,omitempty"`
	// StatesBeyond and EdgesBeyond count those that the closed loop never meets.
	StatesBeyond int `json:"states_beyond,omitempty"`
	EdgesBeyond  int `json:"edges_beyond,omitempty"`
	// Fault says that one of the states is the fault state.
	Fault  bool `json:"fault,omitempty"`
	Cyclic bool `json:"cyclic,omitempty"`
}

// CycleSummary is what was proved of the scans.
type CycleSummary struct {
	artefact.Cycle
	// Endless, if set, holds the inputs of a shortest sequence of scans whose last does not end.
	Endless []artefact.Valuation `json:"endless,omitempty"`
}

// SuiteSummary counts the suite.
type SuiteSummary struct {
	plan.Summary
	// Complete is true only once the audit has proved it.
	Complete bool `json:"complete"`
	// PossibleInWorld counts the tests that are no robustness tests.
	PossibleInWorld *int `json:"possible_in_world,omitempty"`
	// ScenarioTests is the same count: the tests that are possible in the world
	// from first step to last. Edition 1 does not have it.
	ScenarioTests *int `json:"scenario_tests,omitempty"`
}

// TargetResult is how the suite ran on one target or implementation. Passed,
// Failed and NotRun add up Method and Boundary.
type TargetResult struct {
	Verdict  artefact.Verdict `json:"verdict"`
	Passed   int              `json:"passed"`
	Failed   int              `json:"failed"`
	NotRun   int              `json:"not_run"`
	Method   harness.Counts   `json:"method"`
	Boundary harness.Counts   `json:"boundary"`
	Outcome  harness.Outcome  `json:"outcome"`
	Message  string           `json:"message"`
	// Command is that of an implementation from the project file.
	Command        string                  `json:"command,omitempty"`
	Tools          []target.Tool           `json:"tools,omitempty"`
	Resources      *target.Resources       `json:"resources,omitempty"`
	Counterexample *harness.Counterexample `json:"counterexample,omitempty"`
}

// MutationSummary counts the mutants of one target: every mutant of the C++
// source, and the seeded faults of the others.
type MutationSummary struct {
	Verdict    artefact.Verdict `json:"verdict"`
	Total      int              `json:"total"`
	Killed     int              `json:"killed"`
	Equivalent int              `json:"equivalent"`
	Survived   int              `json:"survived"`
	// KilledByBoundary is the part of Killed that only boundary tests catch.
	KilledByBoundary int    `json:"killed_by_boundary"`
	Summary          string `json:"summary"`
}

// Assumption is something that the verdict rests on.
type Assumption struct {
	ID   string `json:"id"`
	Text string `json:"text"`
	// CheckedBy is the id of the audit that established it, if one did.
	CheckedBy string `json:"checked_by,omitempty"`
}

// Event tells a watcher of a change in a stage. Beside Stage and State, at
// most one field is set.
type Event struct {
	Stage    StageID          `json:"stage"`
	State    State            `json:"state"`
	Summary  string           `json:"summary,omitempty"`
	Log      string           `json:"log,omitempty"`
	Progress *progress.Update `json:"progress,omitempty"`
	Test     *TestEvent       `json:"test,omitempty"`
}

// TestEvent counts a target's verdicts so far.
type TestEvent struct {
	Target string `json:"target"`
	Passed int    `json:"passed"`
	Failed int    `json:"failed"`
	Total  int    `json:"total"`
}

// Stage returns the result of the stage with that id, or nil.
func (r *Result) Stage(id StageID) *StageResult {
	for i := range r.Stages {
		if r.Stages[i].ID == id {
			return &r.Stages[i]
		}
	}
	return nil
}

// Audit returns the audit with that id. One that did not run has no verdict.
func (r *Result) Audit(id string) artefact.Audit {
	for _, audit := range r.Audits {
		if audit.ID == id {
			return audit
		}
	}
	return artefact.Audit{ID: id}
}
