package pipeline

import (
	"maps"

	"surety/backend/policy"
	"surety/backend/project"
)

// current is the table that new runs follow.
var current = &Table{
	Edition:      currentEdition,
	FirstWording: 2,
	Stages:       []Stage{modelStage, policiesStage, referenceStage, rulesStage, codeStage, scenariosStage, suiteStage, whatIfStage, testsStage, inLoopStage, auditsStage, mutationStage},
	Audits:       []AuditKind{referenceAudit, suiteAudit, logAudits, hypothesisAudit},
	derivation: derivation{
		expand:    Expand,
		prepare:   policy.Prepare,
		supervise: (*policy.Loop).Supervisor,
	},
}

var modelStage = Stage{
	StageInfo: StageInfo{StageModel, "Model", "Reads the world model and checks it against the interface."},
	Files:     []string{GeneratedFolder},
	Reviewed:  requirementsAndGoals,
	reads: func(p *project.Project, o Options) []any {
		return append(modelSettings(p, o), p.Supervisor.Cyclic())
	},
	prints: func(p *project.Project, _ Options) []any {
		return append(requirementWords(p.Constraints), documentWords(p)...)
	},
	work:    (*run).readModel,
	inspect: []inspection{(*run).recordRequirements, (*run).findNoRequirement, (*run).repeatWarnings, (*run).findVacuity},
}

var policiesStage = Stage{
	StageInfo: StageInfo{StagePolicies, "Policies", "Searches for policies that meet every constraint."},
	After:     []StageID{StageModel},
	Files:     []string{PoliciesFile},
	Reviewed:  requirementsAndGoals,
	reads:     searchSettings,
	work:      (*run).searchPolicies,
	inspect:   []inspection{(*run).repeatStalls, (*run).findVacuity},
}

var referenceStage = Stage{
	StageInfo: StageInfo{StageReference, "Reference", "Closes the loop with the chosen policy and abstracts its graph of risk states."},
	After:     []StageID{StagePolicies},
	Files:     []string{PolicyFile, ControllerFile, ReferenceFile, MealyFile},
	Extras:    []string{ClosedLoopFolder, ClassesFile, DOTFile, SVGFile},
	// The test options decide only whether the state is an output. That changes
	// no edge, so they outdate the suite and not the reference.
	reads: func(p *project.Project, o Options) []any {
		return []any{o.Policy, p.Names, p.Supervisor, p.Fault, ruleConditions(p.Rules)}
	},
	prints:  func(_ *project.Project, o Options) []any { return []any{o.Reason} },
	work:    (*run).abstractReference,
	inspect: []inspection{(*run).repeatSupervisorConcerns, (*run).findSilentTurns, (*run).findUnhandledHazards, (*run).findVacuity},
}

var rulesStage = Stage{
	StageInfo: StageInfo{StageRules, "Rules", "Proves, for every sequence of inputs, that each scan ends and that the rules hold."},
	After:     []StageID{StageReference},
	Reviewed:  func(r *Result) []any { return []any{r.Rules, r.Cycle} },
	// The code is still wanted, to replay the sequence that breaks a rule.
	GoesOn: true,
	reads:  func(p *project.Project, _ Options) []any { return []any{p.Rules, p.Functions} },
	work:   (*run).proveRules,
}

var codeStage = Stage{
	StageInfo: StageInfo{StageCode, "Code", "Generates the supervisor's code from the policy."},
	After:     []StageID{StageReference},
	Files:     []string{CodeFolder},
	reads:     func(p *project.Project, o Options) []any { return []any{p.Name, o.Targets, o.Code} },
	work:      (*run).generateCode,
	inspect:   []inspection{(*run).findEditedCode},
}

var scenariosStage = Stage{
	StageInfo: StageInfo{StageScenarios, "Scenarios", "Finds runs of the world that take every edge, and simulates others at random."},
	After:     []StageID{StageReference},
	Files:     []string{ScenariosFolder},
	Reviewed:  func(r *Result) []any { return []any{r.Simulation} },
	reads:     func(*project.Project, Options) []any { return nil },
	prints:    func(p *project.Project, _ Options) []any { return requirementWords(p.Constraints) },
	work:      (*run).makeScenarios,
}

var suiteStage = Stage{
	StageInfo: StageInfo{StageSuite, "Suite", "Derives a complete test suite from the reference."},
	After:     []StageID{StageReference, StageScenarios},
	Files:     []string{SuiteFile, ScanSuiteFile},
	reads:     func(p *project.Project, o Options) []any { return []any{o.Method, o.Extra, len(p.Implementations) > 0} },
	work:      (*run).generateSuite,
	inspect:   []inspection{(*run).findUntried},
}

var whatIfStage = Stage{
	StageInfo: StageInfo{StageWhatIf, "What if", "Checks the constraints again with each sensor stuck, and with each probability moved."},
	After:     []StageID{StageReference},
	Reviewed:  func(r *Result) []any { return []any{r.SensorFaults, r.Margins, r.WhatIf} },
	reads:     func(p *project.Project, o Options) []any { return []any{o.NoWhatIf, p.WhatIf.Budget} },
	work:      (*run).askWhatIf,
}

var testsStage = Stage{
	StageInfo: StageInfo{StageTests, "Tests", "Builds each target and runs every test on it."},
	After:     []StageID{StageCode, StageSuite},
	Files:     []string{verdictsFolder},
	Extras:    []string{logsFolder},
	Reviewed:  func(r *Result) []any { return []any{r.Targets} },
	// What the tests and the audits leave is worth checking whatever their verdicts.
	GoesOn:   true,
	Observed: []string{"targets"},
	reads:    func(p *project.Project, _ Options) []any { return []any{p.Implementations} },
	work:     (*run).runTests,
}

var inLoopStage = Stage{
	StageInfo: StageInfo{StageInLoop, "In the loop", "Runs the compiled code against the simulated world."},
	After:     []StageID{StageCode, StageScenarios},
	Reviewed:  func(r *Result) []any { return []any{r.InLoop} },
	GoesOn:    true,
	Observed:  []string{"in_loop"},
	reads:     func(*project.Project, Options) []any { return nil },
	work:      (*run).runInLoop,
}

var auditsStage = Stage{
	StageInfo: StageInfo{StageAudits, "Audits", "Checks the reference, the suite, the logs and the hypotheses independently."},
	After:     []StageID{StageTests},
	Extras:    []string{MarksFile},
	Reviewed:  func(r *Result) []any { return []any{r.Audits} },
	GoesOn:    true,
	Observed:  []string{"audits", "analyser"},
	reads:     func(_ *project.Project, o Options) []any { return []any{o.NoHypothesis} },
	work:      (*run).runAudits,
}

var mutationStage = Stage{
	StageInfo: StageInfo{StageMutation, "Mutation", "Puts faults into the code to show that the tests would notice them."},
	After:     []StageID{StageTests},
	Files:     []string{mutationFolder},
	Observed:  []string{"mutation", "analyser"},
	reads:     func(_ *project.Project, o Options) []any { return []any{o.NoMutation} },
	work:      (*run).mutate,
}

func requirementsAndGoals(r *Result) []any { return []any{r.Constraints, r.Objectives} }

func modelSettings(p *project.Project, o Options) []any {
	sources := maps.Clone(p.Files)
	delete(sources, project.FileName)
	return []any{sources, p.World, p.Risk, p.Template, p.Machine, p.Properties, p.Interface, p.Constants, p.Design, o.Constants}
}

func searchSettings(p *project.Project, _ Options) []any {
	var constraints [][2]string
	for _, constraint := range p.Constraints {
		constraints = append(constraints, [2]string{constraint.ID, constraint.Property})
	}
	settings := []any{constraints, p.Objectives, p.Search}
	// The keys of projects that keep their defaults stay those of edition 1.
	if p.Without != (project.Without{}) {
		settings = append(settings, p.Without)
	}
	return settings
}

// requirementWords leaves out the ids and properties, which the search reads.
func requirementWords(constraints []project.Constraint) (parts []any) {
	for _, constraint := range constraints {
		if constraint.Text != "" || len(constraint.Factors) > 0 {
			parts = append(parts, constraint.ID, constraint.Text, constraint.Factors)
		}
		if constraint.Provenance != (project.Provenance{}) {
			parts = append(parts, constraint.ID, constraint.Provenance)
		}
	}
	return parts
}

// documentWords is empty for a project that has none of them, whose key thus stays that of edition 1.
func documentWords(p *project.Project) (parts []any) {
	if p.Document != (project.Document{}) || p.Functions != nil || p.Requirements != "" {
		parts = []any{p.Document, p.Functions, p.Requirements, p.Rules}
	}
	return parts
}

func ruleConditions(rules []project.Rule) (conditions []project.Rule) {
	for _, rule := range rules {
		rule.Text, rule.Provenance = "", project.Provenance{}
		conditions = append(conditions, rule)
	}
	return conditions
}
