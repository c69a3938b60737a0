package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/evidence/contents"
	"surety/backend/evidence/doc"
	"surety/backend/evidence/selftest"
	"surety/backend/pipeline"
	"surety/backend/words"
)

// function is an operational requirement on the tool, with its failure analysis.
type function struct {
	name, requirement, errs, detection string
	// develops says that its output becomes part of the product.
	develops bool
	checks   []selftest.Check
}

var functions = []function{
	{"Generate the world model", "Turn a risk model into the controller commands that it describes.", "A command is wrong or missing.",
		"The constraints are checked on the generated model. No audit compares it with the risk model: review it.", true, nil},
	{"Check the model", "Compute each property within the stated error bound.", "A broken constraint is reported to hold.",
		"No audit: surety verify uses the same checker. The closed loop is exported, so that another checker can repeat the work.", false, []selftest.Check{selftest.ModelChecker}},
	{"Synthesise the policy", "Offer only policies that meet every constraint.", "A policy breaks a constraint, or needs more than it can observe.",
		"The constraints are computed anew on the closed loop, apart from the search; reference audit.", true, []selftest.Check{selftest.ModelChecker, selftest.ReferenceAudit}},
	{"Abstract the reference", "Give a machine that answers as the policy does.", "A guard, command or target is wrong.",
		"The reference audit runs it inside the world model.", false, []selftest.Check{selftest.ReferenceAudit}},
	{"Generate code", "Give code that answers as the policy does.", "The code differs from the policy, or hides a state.",
		"The complete suite, which derives from the reference and not from the code; source audit for C++.", true, []selftest.Check{selftest.Harness, selftest.HypothesisAudit}},
	{"Generate the suite", "Give a suite that is complete for the stated bound.", "A test is missing, or expects a wrong output.",
		"The suite audit proves completeness by its own means; mutation.", false, []selftest.Check{selftest.SuiteAudit, selftest.Mutation}},
	{"Run the tests", "Report a pass only if every test ran and agreed.", "A test is skipped, or a wrong answer is accepted.",
		"The log audit replays the raw log against the reference; mutation.", false, []selftest.Check{selftest.LogAudit, selftest.Mutation}},
	{"Make the pack", "Report the results as they are.", "A file or a figure is wrong or missing.",
		"surety verify redoes the work and reads the figures back from both reports.", false, nil},
}

var provingRules = function{"Prove the rules", "Report a rule as holding only if it holds for every sequence of inputs.", "A broken rule is reported to hold.",
	"No audit: surety verify repeats the proof with the same prover. surety replay runs any sequence on the compiled code.", false, []selftest.Check{selftest.RuleProver}}

func (b *builder) qualification() {
	b.heading("qualification", "Material for tool qualification")
	b.say("Surety is meant to be qualifiable under DO-330, ISO 26262-8 and IEC 61508-3. Qualification holds for one project and is the user's to obtain; this section is input to it and claims none. ",
		"The classes are proposals, to be checked against licensed copies of the standards.")
	b.subheading("Proposed classification")
	b.table([][]doc.Text{
		row(strong("DO-330"), "Criterion 1 if their output goes unchecked. Here the complete suite and the audits check it.", "Criterion 3, or 2 if credit is taken beyond the artefact that they check."),
		row(strong("ISO 26262-8"), "TI2. The confidence of detection, and so the confidence level, is for the user to argue from the next table.", "TI2, as they could miss an error. The same goes for detection."),
		row(strong("IEC 61508-3"), "T3, as they contribute to the executable code.", "T2, as they could fail to reveal a defect."),
	}, "Standard", "Functions that develop", "Functions that verify")
	b.subheading("Functions, possible errors and their detection")
	var rows [][]doc.Text
	listed := functions
	if b.Result.Cycle != nil {
		listed = slices.Insert(slices.Clone(functions), 3, provingRules)
	}
	for _, f := range listed {
		role := map[bool]string{true: "develops", false: "verifies"}[f.develops]
		rows = append(rows, row(join(strong(f.name), below(muted(role))), f.requirement, f.errs, f.detection, b.casesOf(f.checks)))
	}
	b.table(rows, "Function", "It shall", "How it could err", "What would detect that", "Self-test")
	b.selfTest()
}

// casesOf gives the ranges of the self-test's cases that try the checks.
func (b *builder) casesOf(checks []selftest.Check) string {
	var ranges []string
	for _, check := range checks {
		var numbers []int
		for i := 0; b.SelfTest != nil && i < len(b.SelfTest.Cases); i++ {
			if b.SelfTest.Cases[i].Check == check {
				numbers = append(numbers, i+1)
			}
		}
		if numbers != nil {
			ranges = append(ranges, fmt.Sprintf("%d–%d", numbers[0], numbers[len(numbers)-1]))
		}
	}
	return strings.Join(ranges, "\n")
}

func (b *builder) selfTest() {
	b.subheading("Self-test")
	if b.SelfTest == nil {
		b.say("This is a preview. The self-test runs when the pack is exported.")
		return
	}
	b.say("When this pack was made, each check was fed a sound input and deliberate faults, on the machine that ", b.file(contents.Environment),
		" describes. The verdict of this self-test is ", judged(b.SelfTest.Verdict), "; see ", b.file(contents.SelfTest), ".")
	var rows [][]doc.Text
	said := map[artefact.Verdict]string{artefact.Pass: "accepted", artefact.Fail: "rejected", artefact.Inconclusive: "undecided", "": "not run"}
	for i, c := range b.SelfTest.Cases {
		rows = append(rows, row(i+1, c.Check, c.Input, map[bool]string{true: "rejected", false: "accepted"}[c.Faulty], join(said[c.Observed], below(muted(c.Note))), judged(c.Verdict)))
	}
	b.table(rows, "#No.", "Check", "Input", "Must be", "Was", "Result")
}

func (b *builder) configuration() {
	index := b.Configuration
	b.heading("configuration", "Configuration index")
	b.subheading("Tools and options")
	facts := []fact{{"Surety", index.RunBy.Version + ", built with " + index.RunBy.Toolchain}}
	if index.PackedBy != index.RunBy {
		facts = append(facts, fact{"Packed by Surety", index.PackedBy.Version + ", built with " + index.PackedBy.Toolchain})
	}
	for _, tool := range index.Tools {
		facts = append(facts, fact{tool.Name, join(tool.Version, muted(", for "+tool.UsedFor))})
	}
	b.facts(append(facts, optionFacts(index.Options)...)...)
	b.subheading("Digests")
	var rows [][]doc.Text
	for _, name := range b.RunFiles() {
		if top, _, _ := strings.Cut(name, "/"); top != pipeline.ClosedLoopFolder {
			rows = append(rows, row(b.file(name), code(index.Digests[name])))
		}
	}
	b.say(b.file(contents.ConfigurationFile), " holds this index, with any files of the closed loop too. The pack's manifest covers every file.")
	b.longTable(contents.ConfigurationFile, rows, "File", "SHA-256")
}

func optionFacts(options pipeline.Options) []fact {
	var constants, leftOut []string
	for _, name := range slices.Sorted(maps.Keys(options.Constants)) {
		constants = append(constants, name+"="+options.Constants[name])
	}
	if options.NoMutation {
		leftOut = append(leftOut, "mutation")
	}
	if options.NoHypothesis {
		leftOut = append(leftOut, "the source audit")
	}
	if options.Until != "" {
		leftOut = append(leftOut, "all after the stage "+string(options.Until))
	}
	method := options.Method
	if options.Extra != nil {
		method += ", with " + words.Count(*options.Extra, "extra state")
	}
	return []fact{
		{"Constants given", cmp.Or(strings.Join(constants, ", "), "none")}, {"Policy asked for", cmp.Or(options.Policy, "the default")}, {"Test method", method},
		{"Targets", strings.Join(options.Targets, ", ")}, {"Left out", cmp.Or(words.List(leftOut), "nothing")},
	}
}
