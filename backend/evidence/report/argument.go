package report

import (
	"fmt"
	"math"
	"slices"

	"surety/backend/artefact"
	"surety/backend/evidence/doc"
	"surety/backend/pipeline"
)

// goal is a part of the claim, with the solution that is to support it.
type goal struct {
	text, solution string
	// verdict is empty if there is no evidence either way.
	verdict artefact.Verdict
	files   []string
}

func (b *builder) argument() {
	b.heading("argument", "The argument")
	b.add(b.drawArgument())
}

func (b *builder) stageVerdict(id pipeline.StageID) artefact.Verdict {
	stage := b.Result.Stage(id)
	if stage == nil {
		return ""
	}
	return map[pipeline.State]artefact.Verdict{pipeline.Passed: artefact.Pass, pipeline.Failed: artefact.Fail, pipeline.Inconclusive: artefact.Inconclusive}[stage.State]
}

func (b *builder) goals() []goal {
	r := b.Result
	var logs, records, mutants []string
	var replays []artefact.Verdict
	for _, name := range b.Targets() {
		logs, records, mutants = append(logs, pipeline.LogFile(name)), append(records, pipeline.JUnitFile(name)), append(mutants, pipeline.MutationFile(name))
		replays = append(replays, r.Audit(pipeline.LogAuditPrefix+name).Verdict)
	}
	constraints := b.stageVerdict(pipeline.StagePolicies)
	if constraints == artefact.Pass {
		constraints = b.stageVerdict(pipeline.StageReference)
	}
	if len(r.Constraints) == 0 {
		constraints = ""
	}
	var replayed artefact.Verdict
	if slices.ContainsFunc(replays, func(v artefact.Verdict) bool { return v != "" }) {
		replayed = artefact.Worst(replays...)
	}
	hypotheses := "The code has no more states and conditions than the suite allows for"
	if len(r.Targets) > 1 {
		hypotheses = "The C++ has no more states and conditions than the suite allows for; for other targets this is assumed"
	}
	goals := []goal{
		{"The policy meets every constraint in the world model", "Model checking", constraints, []string{pipeline.PolicyFile, pipeline.PoliciesFile}},
		{"The reference is that policy", "Reference audit", r.Audit(pipeline.ReferenceAudit).Verdict, []string{pipeline.ReferenceFile, pipeline.ControllerFile}},
		{"The suite is complete for the reference", "Suite audit", r.Audit(pipeline.SuiteAudit).Verdict, []string{pipeline.SuiteFile, b.referenceFile()}},
		{hypotheses, "Source audit", r.Audit(pipeline.HypothesisAudit).Verdict, []string{"code/cpp/supervisor.cpp", pipeline.ClassesFile}},
		{"Every test passes on every target", "Test results", b.stageVerdict(pipeline.StageTests), records},
		{"The test results are true to the raw logs", "Log audit", replayed, logs},
		{"The tests notice faults put into the code", "Mutation", b.stageVerdict(pipeline.StageMutation), mutants},
	}
	if !b.synthesised() {
		return goals[2:]
	}
	if r.Cycle != nil {
		goals = slices.Insert(goals, 1, goal{"Every scan ends and every rule holds, whatever the inputs", "Proof of the rules", b.stageVerdict(pipeline.StageRules), []string{pipeline.ControllerFile}})
	}
	return goals
}

const (
	argumentSize  = 7.5
	argumentWidth = 483.0
)

// node writes a GSN element's name above its wrapped text.
func node(d *doc.Drawing, at doc.Point, width float64, name doc.Span, text string) {
	lines := []doc.Span{name}
	for _, line := range doc.Regular.Wrap(text, argumentSize, width) {
		lines = append(lines, doc.Span{Text: line})
	}
	d.Write(at, argumentSize, doc.Middle, lines...)
}

// link draws a relation: "supported by" has a solid head, "in context of" a hollow one.
func link(d *doc.Drawing, head doc.Colour, from, to doc.Point) {
	length := math.Hypot(to.X-from.X, to.Y-from.Y)
	dx, dy := (to.X-from.X)/length, (to.Y-from.Y)/length
	base := doc.Point{X: to.X - 6*dx, Y: to.Y - 6*dy}
	d.Line(doc.Muted.Colour(), from, base)
	d.Polygon(doc.Muted.Colour(), head, to, doc.Point{X: base.X + 2.5*dy, Y: base.Y - 2.5*dx}, doc.Point{X: base.X - 2.5*dy, Y: base.Y + 2.5*dx})
}

func standingOf(name string, verdict artefact.Verdict) doc.Span {
	word := map[artefact.Verdict]string{artefact.Pass: "supported", artefact.Fail: "refuted", artefact.Inconclusive: "undecided", "": "no evidence"}[verdict]
	return toned(toneOf(string(verdict)), name+": "+word)
}

// drawArgument draws the claim and its strategy at the top, and below them a row for each goal.
func (b *builder) drawArgument() doc.Drawing {
	const middle, claimY, strategyY, busX, firstRow, rowHeight = argumentWidth / 2, 34, 108, 10, 176, 58
	goals := b.goals()
	d := doc.Drawing{
		Width: argumentWidth, Height: firstRow + rowHeight*float64(len(goals)-1) + 30,
		Caption: "The argument in Goal Structuring Notation: goals (G), context (C), assumptions (A), strategy (S) and solutions (Sn), which link to files of the pack. A diamond marks a goal without evidence in this pack.",
	}
	ink, at := doc.Muted.Colour(), func(x, y float64) doc.Point { return doc.Point{X: x, Y: y} }
	claim, context, strategy := "The code behaves exactly like a policy that meets its constraints in the world model", "The model and the constraints in the pack's sources", "Argue over each step from the model to the code, and check each step by other means"
	if !b.synthesised() {
		claim, context, strategy = "Each implementation behaves exactly like the given machine", "The machine in the pack's sources", "Argue by a complete test suite, and check each step by other means"
	}
	if r := b.Result; b.synthesised() && !b.FirstWording() {
		claim = map[[2]bool]string{
			{true, false}: claim, {true, true}: "The code behaves exactly like a policy that meets its constraints in the world model and keeps its rules",
			{false, true}: "The code behaves exactly like a policy that keeps its rules", {false, false}: "The code behaves exactly like a policy, of which nothing is required",
		}[[2]bool{len(r.Constraints) > 0, len(r.Rules) > 0}]
	}
	assumptions := "A1"
	if n := len(b.Result.Assumptions); n > 1 {
		assumptions = fmt.Sprintf("A1–A%d", n)
	}
	top := standingOf("G1", b.Result.Verdict)
	if b.Result.Verdict == artefact.Fail {
		top.Text = "G1: not established"
	}
	if len(b.Configuration.Outdated) > 0 {
		top = toned(doc.Unsure, "G1: out of date")
	}
	d.Box(top.Tone.Colour(), top.Tone.Tint(), at(middle, claimY), 170, 52, 0, 0)
	node(&d, at(middle, claimY), 154, top, claim)
	d.Box(ink, doc.White, at(63, claimY), 124, 52, 18, 26)
	node(&d, at(63, claimY), 100, strong("C1"), context)
	link(&d, doc.White, at(middle-85, claimY), at(125, claimY))
	d.Box(ink, doc.White, at(argumentWidth-63, claimY), 124, 60, 62, 30)
	node(&d, at(argumentWidth-63, claimY), 92, strong(assumptions), "The assumptions on the report's first page hold")
	d.Write(at(argumentWidth-10, claimY+26), argumentSize, doc.Middle, strong("A"))
	link(&d, doc.White, at(middle+85, claimY), at(argumentWidth-125, claimY))
	link(&d, ink, at(middle, claimY+26), at(middle, strategyY-20))
	d.Polygon(ink, doc.White, at(middle-98, strategyY-20), at(middle+112, strategyY-20), at(middle+98, strategyY+20), at(middle-112, strategyY+20))
	node(&d, at(middle, strategyY), 180, strong("S1"), strategy)
	d.Line(ink, at(middle, strategyY+20), at(middle, strategyY+33), at(busX, strategyY+33), at(busX, firstRow+rowHeight*float64(len(goals)-1)))
	for i, g := range goals {
		b.drawGoal(&d, g, i+1, at(busX, firstRow+rowHeight*float64(i)))
	}
	return d
}

func (b *builder) drawGoal(d *doc.Drawing, g goal, number int, start doc.Point) {
	const goalLeft, goalWidth, solutionX, radius, maxFiles = 34, 214, 304, 26, 4
	ink, at := doc.Muted.Colour(), func(x float64) doc.Point { return doc.Point{X: x, Y: start.Y} }
	name := standingOf(fmt.Sprintf("G%d", number+1), g.verdict)
	link(d, ink, start, at(goalLeft))
	d.Box(name.Tone.Colour(), name.Tone.Tint(), at(goalLeft+goalWidth/2), goalWidth, 38, 0, 0)
	node(d, at(goalLeft+goalWidth/2), goalWidth-12, name, g.text)
	if g.verdict == "" {
		x, y := float64(goalLeft+goalWidth/2), start.Y+19
		d.Polygon(name.Tone.Colour(), doc.White, doc.Point{X: x, Y: y}, doc.Point{X: x + 6, Y: y + 6}, doc.Point{X: x, Y: y + 12}, doc.Point{X: x - 6, Y: y + 6})
		return
	}
	link(d, ink, at(goalLeft+goalWidth), at(solutionX-radius))
	d.Circle(ink, doc.White, at(solutionX), radius)
	node(d, at(solutionX), 38, strong(fmt.Sprintf("Sn%d", number)), g.solution)
	files := slices.DeleteFunc(slices.Clone(g.files), func(name string) bool { return !b.Has(name) })
	var links []doc.Span
	for _, name := range append(files[:min(len(files), maxFiles)], pipeline.ResultFile) {
		span := b.file(name)
		span.Text = shorten(name, 34)
		links = append(links, span)
	}
	if len(files) > maxFiles {
		links = slices.Insert(links, maxFiles, muted(fmt.Sprintf("and %d more", len(files)-maxFiles)))
	}
	d.Write(at(solutionX+radius+8), argumentSize, doc.Start, links...)
}
