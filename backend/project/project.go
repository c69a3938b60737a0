// Package project reads a project: surety.toml and the files that it names.
package project

import "surety/backend/diag"

// FileName is the name of the project file.
const FileName = "surety.toml"

// DefaultName is the name of a project whose file gives none.
const DefaultName = "Supervisor"

// Files holds a project's decoded texts by slash-separated name, relative to
// the project file. Folders, the workspace and evidence packs all give these.
type Files map[string]string

// Project is a checked project file with the texts that it names.
type Project struct {
	Files Files `json:"-"`

	// Path is the project file on disk, if the project came from there.
	Path string `json:"-"`

	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	// A project starts from World, from Risk with Template, or from Machine (a
	// reference or a Mealy machine). These and Properties are keys of Files.
	World      string `json:"world,omitempty"`
	Risk       string `json:"risk,omitempty"`
	Template   string `json:"template,omitempty"`
	Machine    string `json:"machine,omitempty"`
	Properties string `json:"properties,omitempty"`
	// Requirements is the key of the file with the imported requirements.
	Requirements string `json:"requirements,omitempty"`

	Interface  Interface  `json:"interface"`
	Supervisor Supervisor `json:"supervisor,omitzero"`
	// Fault is nil if the project has no fault state.
	Fault     *Fault     `json:"fault,omitempty"`
	Rules     []Rule     `json:"rules,omitempty"`
	Functions []Function `json:"functions,omitempty"`
	Document  Document   `json:"document,omitzero"`
	// Constants are PRISM literals by name.
	Constants map[string]string `json:"constants"`
	// Design is sorted by name.
	Design      []Parameter  `json:"design"`
	Constraints []Constraint `json:"constraints"`
	Objectives  []Objective  `json:"objectives"`
	Without     Without      `json:"without,omitzero"`
	// Names overrides value names, by variable and value.
	Names           map[string]map[int64]string `json:"names,omitempty"`
	Search          Search                      `json:"search"`
	WhatIf          WhatIf                      `json:"what_if,omitzero"`
	Policy          Selection                   `json:"policy,omitzero"`
	Test            Test                        `json:"test"`
	Implementations []Implementation            `json:"implementations,omitempty"`

	// Spans says where each key and list item stands in the project file, by
	// dotted path, such as "interface.monitored.2" or "constraint.0.property".
	Spans map[string]diag.Span `json:"-"`
}

// Interface says what the supervisor sees, commands and remembers.
type Interface struct {
	Monitored         []string `json:"monitored"`
	Controlled        []string `json:"controlled"`
	Factors           []string `json:"factors"`
	ControllerActions []string `json:"controller_actions"`
	ControllerModules []string `json:"controller_modules"`
	// Memory lists the variables that only the controller writes and that are
	// no risk factors, such as timers. Only a cyclic supervisor has any.
	Memory []string `json:"memory,omitempty"`
	// Otherwise is the fail-safe command: a number or a constant's name for
	// each commanded variable.
	Otherwise map[string]string `json:"otherwise,omitempty"`
}

// WhatIf holds the settings for sensor faults and margins. A Budget of 0 is the default.
type WhatIf struct {
	Off    bool `json:"off,omitempty"`
	Budget int  `json:"budget,omitempty"`
}

// Parameter is a design parameter with the values to search, as PRISM literals.
type Parameter struct {
	Name   string   `json:"name"`
	Values []string `json:"values"`
	// Labels names the values for people, where a risk model gives names.
	Labels []string `json:"labels,omitempty"`
}

// Constraint is a requirement that every policy must meet.
type Constraint struct {
	ID       string `json:"id"`
	Text     string `json:"text"`
	Property string `json:"property"`
	// Factors are those that the requirement concerns, for the trace matrix.
	Factors []string `json:"factors,omitempty"`
	Provenance
}

// Objective is a quantity to maximise or minimise.
type Objective struct {
	Name     string `json:"name"`
	Maximise bool   `json:"maximise"`
	Property string `json:"property"`
}

// Without says which defaults a risk model must not add to a project that has none of its own.
type Without struct {
	Constraints bool `json:"constraints,omitempty"`
	Objectives  bool `json:"objectives,omitempty"`
}

// Search bounds the search for policies. Zero takes the default.
type Search struct {
	Budget    int   `json:"budget,omitempty"`
	Seed      int64 `json:"seed,omitempty"`
	MaxStates int   `json:"max_states,omitempty"`
}

// Test holds the project's defaults for testing. Zero takes Surety's.
type Test struct {
	Method  string   `json:"method,omitempty"`
	Extra   int      `json:"extra,omitempty"`
	Targets []string `json:"targets,omitempty"`
	// NoMutation and NoHypothesis are set by mutation = false and hypothesis = false.
	NoMutation   bool `json:"no_mutation,omitempty"`
	NoHypothesis bool `json:"no_hypothesis,omitempty"`
}

// Implementation is somebody's own program, driven over the line protocol.
type Implementation struct {
	Name    string `json:"name"`
	Command string `json:"command"`
}
