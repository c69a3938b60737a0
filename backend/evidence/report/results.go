package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"surety/backend/evidence/contents"
	"surety/backend/evidence/doc"
	"surety/backend/evidence/trace"
	"surety/backend/mutation"
	"surety/backend/pipeline"
	"surety/backend/words"
)

func (b *builder) hypotheses() {
	r := b.Result
	b.heading("hypotheses", "The suite and its hypotheses")
	if suite := r.Suite; suite == nil {
		b.say("The run ended before there was a suite.")
	} else {
		b.say("A complete suite fails every implementation that differs from the reference, provided that the hypotheses hold. The tests are in ", b.file(pipeline.SuiteFile), ".")
		facts := []fact{
			{"Tests", join(b.figure("suite/tests"), " in all: ", strings.TrimSuffix(suite.String(), "."))},
			{"Steps", b.figure("suite/symbols")},
			{"Complete for", join("implementations with at most ", b.figure("suite/max_states"), " states")},
			{"Completeness", b.verdict("suite/complete")},
		}
		if suite.PossibleInWorld != nil {
			facts = append(facts, fact{"Possible in the world", join(*suite.PossibleInWorld, " of the tests, from first step to last. A test that leaves what the world can show tries robustness; see ", b.file(pipeline.MarksFile), ".")})
		}
		if suite.ScanTests > 0 {
			facts = append(facts, fact{"Steps and scans", join("The complete suite sets the variables and makes single steps. A further ", words.Count(suite.ScanTests, "test"),
				" go through the scan that the integrator calls, and take ", words.Count(suite.ScanEdges, "edge"), ".")})
		}
		if r.ScanSuite != nil {
			facts = append(facts, fact{"Your own implementations", join("They run ", b.file(pipeline.ScanSuiteFile), " instead: ", r.ScanSuite.String())})
		}
		if r.Reference != nil && r.Reference.StateObserved {
			facts = append(facts, fact{"What the tests observe", "The commands, and after each step the risk state."})
		}
		if suite.BoundaryThinned {
			facts = append(facts, fact{"Boundary tests", "An even sample, as the guards have too many edges to try all."})
		}
		b.facts(facts...)
	}
	var rows [][]doc.Text
	for i, assumption := range r.Assumptions {
		how := join(toned(doc.Unsure, "assumed"))
		if assumption.CheckedBy != "" {
			how = join(toned(doc.Good, "checked"), " by the audit ", sectionLink(assumption.CheckedBy, "audits"))
		}
		rows = append(rows, row(strong(fmt.Sprintf("A%d", i+1)), assumption.Text, how))
	}
	b.table(rows, "No.", "Assumption or hypothesis", "How it was checked")
}

func (b *builder) targets() {
	b.heading("targets", "Results per target")
	if len(b.Result.Targets) == 0 {
		b.say("No test has run.")
		return
	}
	var rows [][]doc.Text
	for _, name := range b.Targets() {
		files := join(b.file(pipeline.JUnitFile(name)))
		if b.Has(pipeline.LogFile(name)) {
			files = join(b.file(pipeline.LogFile(name)), ", ", files)
		}
		rows = append(rows, row(strong(name), b.verdict("target", name, "verdict"),
			b.figure("target", name, "passed"), b.figure("target", name, "failed"), b.figure("target", name, "not_run"),
			join(remarksOn(b.Result.Targets[name]), "\n", files)))
	}
	b.table(rows, "Target", "Verdict", "#Passed", "#Failed", "#Not run", "Outcome and records")
}

func remarksOn(result *pipeline.TargetResult) doc.Text {
	text := join(words.Sentence(result.Message), below(code(result.Command)))
	if used := result.Resources; used != nil {
		text = join(text, fmt.Sprintf(" It takes %s and %s.", words.Count(used.LUTs, "LUT"), words.Count(used.FlipFlops, "flip-flop")))
	}
	return text
}

const whatAuditsShare = "The audits have their own parser, evaluator, minimisation and log reader, and compute with edge-valued decision diagrams, " +
	"where the generators use vectors of Boolean diagrams. With what they check they share the plain data types and the reader of the suite's file. " +
	"The reference audit also takes the world model as Surety parsed it and the closed loop as Surety built it, so it cannot find a fault in the reader of the PRISM language, " +
	"in the building of the state space or in the expansion of a risk model. No audit repeats the proof of the rules or of the steps in a scan."

func (b *builder) audits() {
	b.heading("audits", "Audits")
	if len(b.Result.Audits) == 0 {
		b.say("No audit has run.")
		return
	}
	b.say("Each audit checks a step of the tool chain by other means than those that made it.", b.worded("", " "+whatAuditsShare))
	var rows [][]doc.Text
	for _, audit := range b.Result.Audits {
		what := join(strong(audit.Title), "\n", audit.Summary)
		for _, finding := range audit.Findings {
			what = join(what, "\n• ", finding)
		}
		rows = append(rows, row(audit.ID, b.verdict("audit", audit.ID), what))
	}
	b.table(rows, "Audit", "Verdict", "What it set out to show, and what it found")
}

func (b *builder) mutants() {
	b.heading("mutants", "Mutants")
	names := slices.Sorted(maps.Keys(b.Result.Mutation))
	if len(names) == 0 {
		b.say("No mutation testing was done, so nothing shows that the tests would notice a fault in the code.")
		return
	}
	b.say("Small faults were put into the code, one at a time, to show that the tests notice them. A mutant is killed when a test has failed on it, ",
		"and equivalent when it is proved to behave like the original. Each target's file lists every mutant with its killing test.")
	var rows, survivors [][]doc.Text
	for _, name := range names {
		of := func(what string) doc.Span { return b.figure("mutation", name, what) }
		summary, _, _ := strings.Cut(b.Result.Mutation[name].Summary, "\n")
		outcome := join(words.Sentence(summary))
		if b.Has(pipeline.MutationFile(name)) {
			outcome = join(outcome, "\n", b.file(pipeline.MutationFile(name)))
		}
		rows = append(rows, row(strong(name), b.verdict("mutation", name, "verdict"), of("total"), of("killed"), of("equivalent"), of("survived"), outcome))
		for _, fault := range b.mutantsOf(name).Faults {
			if fault.CaughtBy == "" {
				survivors = append(survivors, row(name, fault.ID, fault.Line, fault.Description))
			}
		}
	}
	b.table(rows, "Target", "Verdict", "#Mutants", "#Killed", "#Equivalent", "#Survived", "Outcome and record")
	const cpp = "cpp"
	mutants := b.mutantsOf(cpp).Mutants
	b.mutantsByOperator(mutants)
	for _, m := range mutants {
		if m.Outcome == mutation.Survived {
			survivors = append(survivors, row(cpp, m.ID, m.Start.Line, join(code(m.Replacement), " in place of ", code(m.Original))))
		}
	}
	if survivors != nil {
		b.subheading("Survivors")
		b.longTable(pipeline.MutationFile(cpp), survivors, "Target", "Mutant", "#Line", "Fault")
	}
}

func (b *builder) mutantsByOperator(mutants []mutation.Mutant) {
	type tally struct{ all, bySuite, byBoundary, equivalent, survived int }
	tallies := map[mutation.Operator]tally{}
	for _, m := range mutants {
		t := tallies[m.Operator]
		switch t.all++; {
		case m.Outcome == mutation.Killed && m.Boundary:
			t.byBoundary++
		case m.Outcome == mutation.Killed:
			t.bySuite++
		case m.Outcome == mutation.Equivalent:
			t.equivalent++
		default:
			t.survived++
		}
		tallies[m.Operator] = t
	}
	var rows [][]doc.Text
	for _, operator := range slices.Sorted(maps.Keys(tallies)) {
		t := tallies[operator]
		rows = append(rows, row(strings.NewReplacer("_", " ", "-", " ").Replace(string(operator)), t.all, t.bySuite, t.byBoundary, t.equivalent, t.survived))
	}
	b.table(rows, "Kind of fault in the C++", "#Mutants", "#Killed by the suite", "#By boundary tests", "#Equivalent", "#Survived")
}

func (b *builder) traceMatrix() {
	rank := map[bool]int{true: 1}
	b.heading("trace", "Trace matrix")
	var rows [][]doc.Text
	gaps := 0
	// What the world model reaches comes first.
	matrix := slices.Clone(b.matrix)
	slices.SortStableFunc(matrix, func(x, y trace.Row) int { return cmp.Compare(rank[x.Beyond], rank[y.Beyond]) })
	for _, r := range matrix {
		if len(r.Gaps) > 0 {
			gaps++
		}
		tests := ""
		if r.TestCount > 0 {
			tests = fmt.Sprint(r.TestCount)
		}
		edge := any(r.Edge)
		if r.Beyond {
			edge = join(r.Edge, markedIf(true))
		}
		rows = append(rows, row(strings.Join(r.Factors, ", "), strings.Join(r.Requirements, ", "), commandsOf(r), edge, places(r.Code), tests, judged(r.Verdict), gapsOf(r)))
	}
	if rows == nil {
		b.say("The run has no requirement and no edge to trace.")
		return
	}
	b.say(b.worded("An edge belongs to the factors whose phase it changes, or else to those that have left their initial phase. ",
		"An edge belongs to the factors whose phase it changes or that it was generated for, or else to the hazards that are present when it is taken. "),
		"A requirement belongs to the factors that it lists, or else to those that its property reads. ",
		b.worded("", "One that lists no factor, and every rule, also belongs to the edges that set a variable which it reads. "),
		"An edge passes when every test that takes it passed on every target. ",
		strong(fmt.Sprintf("Rows with a gap: %d of %d.", gaps, len(rows))), " ", b.file(contents.TraceMatrix), " also names the tests.")
	if b.large() {
		b.matrixByCommand()
		return
	}
	b.longTable(contents.TraceMatrix, rows, "Factor", "Requirement", "Model command", "Edge", "Code lines", "#Tests", "Verdict", "Gap")
}

func gapsOf(r trace.Row) doc.Span {
	if len(r.Gaps) == 0 {
		return none
	}
	return doc.Span{Text: strings.Join(r.Gaps, "; "), Tone: doc.Unsure}
}

// commandsOf names below a row's commands the risk model's modes that they come from.
func commandsOf(r trace.Row) doc.Text {
	if len(r.Commands) == 0 {
		return join(none)
	}
	return join(places(r.Commands), below(muted(strings.Join(r.Modes, ", "))))
}

// places lists FILE:LINES by the files' own names, each once.
func places(list []string) string {
	const maxPlaces = 8
	var text strings.Builder
	last := ""
	for _, place := range list[:min(len(list), maxPlaces)] {
		colon := strings.LastIndex(place, ":")
		if file := place[strings.LastIndex(place[:colon], "/")+1 : colon]; file != last {
			last = file
			text.WriteString("\n" + file + ":")
		} else {
			text.WriteString(", ")
		}
		text.WriteString(strings.Replace(place[colon+1:], "-", "–", 1))
	}
	if len(list) > maxPlaces {
		text.WriteString(", …")
	}
	return strings.TrimSpace(text.String())
}
