// Package pipeline knows the order of the work, from a project to a verdict.
// Each stage turns the artefacts before it into files that an assessor can
// open. The window, the browser and the command line all call Run.
package pipeline

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"

	"surety/backend/project"
)

// StageID names a stage.
type StageID string

// The stages.
const (
	StageModel     StageID = "model"
	StagePolicies  StageID = "policies"
	StageReference StageID = "reference"
	StageCode      StageID = "code"
	StageSuite     StageID = "suite"
	StageTests     StageID = "tests"
	StageAudits    StageID = "audits"
	StageMutation  StageID = "mutation"
)

// StageInfo describes a stage to people.
type StageInfo struct {
	ID    StageID `json:"id"`
	Title string  `json:"title"`
	About string  `json:"about"`
}

// Stages lists the stages in the order in which they run.
var Stages = []StageInfo{
	{StageModel, "Model", "Reads the world model and checks it against the interface."},
	{StagePolicies, "Policies", "Searches for policies that meet every constraint."},
	{StageReference, "Reference", "Closes the loop with the chosen policy and abstracts its graph of risk states."},
	{StageCode, "Code", "Generates the supervisor's code from the policy."},
	{StageSuite, "Suite", "Derives a complete test suite from the reference."},
	{StageTests, "Tests", "Builds each target and runs every test on it."},
	{StageAudits, "Audits", "Checks the reference, the suite, the logs and the hypotheses independently."},
	{StageMutation, "Mutation", "Puts faults into the code to show that the tests would notice them."},
}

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
	// RunCommands says that the user agreed to the commands in the project file.
	RunCommands bool `json:"run_commands,omitempty"`
	// Until stops the run after that stage.
	Until StageID `json:"until,omitempty"`
	// Code replaces generated files, by their names under code/.
	Code map[string]string `json:"-"`
}

// Settled returns the options with the defaults filled in.
func (o Options) Settled(p *project.Project) Options {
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

// Keys returns for each stage a digest of all that its result depends on. A
// stage is out of date exactly if the key in its result differs.
func Keys(p *project.Project, o Options) map[StageID]string {
	o = o.Settled(p)
	sources := maps.Clone(p.Files)
	delete(sources, project.FileName)
	var constraints [][2]string
	for _, constraint := range p.Constraints {
		constraints = append(constraints, [2]string{constraint.ID, constraint.Property})
	}
	keys := map[StageID]string{}
	keys[StageModel] = digest(sources, p.World, p.Risk, p.Template, p.Machine, p.Properties, p.Interface, p.Constants, p.Design, o.Constants)
	keys[StagePolicies] = digest(keys[StageModel], constraints, p.Objectives, p.Search)
	keys[StageReference] = digest(keys[StagePolicies], o.Policy, p.Names)
	keys[StageCode] = digest(keys[StageReference], p.Name, o.Targets, o.Code)
	keys[StageSuite] = digest(keys[StageReference], o.Method, o.Extra, len(p.Implementations) > 0)
	keys[StageTests] = digest(keys[StageCode], keys[StageSuite], p.Implementations)
	keys[StageAudits] = digest(keys[StageTests], o.NoHypothesis)
	keys[StageMutation] = digest(keys[StageTests], o.NoMutation)
	return keys
}

func digest(parts ...any) string {
	hash := sha256.New()
	for _, part := range parts {
		text, _ := json.Marshal(part) // Plain data always encodes.
		if s := string(text); s != "null" && s != "{}" && s != "[]" {
			hash.Write(text)
		}
		hash.Write([]byte{0})
	}
	return hex.EncodeToString(hash.Sum(nil)[:16])
}
