// Package pipeline knows the order of the work, from a project to a verdict.
// Each stage turns the artefacts before it into files that an assessor can
// open. The window, the browser and the command line all call Run.
package pipeline

import "surety/backend/project"

// StageID names a stage.
type StageID string

// The stages.
const (
	StageModel     StageID = "model"
	StagePolicies  StageID = "policies"
	StageReference StageID = "reference"
	StageRules     StageID = "rules"
	StageCode      StageID = "code"
	StageScenarios StageID = "scenarios"
	StageSuite     StageID = "suite"
	StageWhatIf    StageID = "what_if"
	StageTests     StageID = "tests"
	StageInLoop    StageID = "in_loop"
	StageAudits    StageID = "audits"
	StageMutation  StageID = "mutation"
)

// StageInfo describes a stage to people.
type StageInfo struct {
	ID    StageID `json:"id"`
	Title string  `json:"title"`
	About string  `json:"about"`
}

// Stages lists the stages of a new run, in the order in which they run.
var Stages = current.infos()

// State is how a stage stands.
type State string

// The states. A stage is Skipped if it does not apply or was not asked for.
const (
	NotRun       State = "not_run"
	Running      State = "running"
	Passed       State = "passed"
	Failed       State = "failed"
	Inconclusive State = "inconclusive"
	Skipped      State = "skipped"
)

// Options are the choices of one run. What is left empty comes from the
// project, or else from Surety's defaults.
type Options struct {
	// Constants give constants their values and pin design parameters.
	Constants map[string]string `json:"constants,omitempty"`
	// Policy is an id or a digest; empty takes the best on the first objective.
	Policy string `json:"policy,omitempty"`
	// Reason says why that policy was chosen.
	Reason       string   `json:"reason,omitempty"`
	Method       string   `json:"method,omitempty"`
	Extra        *int     `json:"extra,omitempty"`
	Targets      []string `json:"targets,omitempty"`
	NoMutation   bool     `json:"no_mutation,omitempty"`
	NoHypothesis bool     `json:"no_hypothesis,omitempty"`
	NoWhatIf     bool     `json:"no_what_if,omitempty"`
	// RunCommands says that the user agreed to the commands in the project file.
	RunCommands bool `json:"run_commands,omitempty"`
	// Until stops the run after that stage.
	Until StageID `json:"until,omitempty"`
	// Code replaces generated files, by their names under code/.
	Code map[string]string `json:"-"`
}

// Settled returns the options with the defaults filled in.
func (o Options) Settled(p *project.Project) Options {
	if o.Policy == "" {
		o.Policy = p.Policy.Digest
	}
	if o.Reason == "" && o.Policy == p.Policy.Digest {
		o.Reason = p.Policy.Reason
	}
	o.NoMutation, o.NoHypothesis = o.NoMutation || p.Test.NoMutation, o.NoHypothesis || p.Test.NoHypothesis
	o.NoWhatIf = o.NoWhatIf || p.WhatIf.Off
	if o.Method == "" {
		o.Method = p.Test.Method
	}
	if o.Method == "" {
		o.Method = "h"
	}
	if o.Extra == nil {
		o.Extra = new(p.Test.Extra)
	}
	if len(o.Targets) == 0 {
		o.Targets = p.Test.Targets
	}
	if p.Machine != "" {
		o.Targets = nil
	} else if len(o.Targets) == 0 {
		o.Targets = []string{cppTarget}
	}
	return o
}
