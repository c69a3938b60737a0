package report

import (
	"errors"
	"fmt"
	"strings"

	"surety/backend/evidence/doc"
	"surety/backend/pipeline"
	"surety/backend/scenario"
	"surety/backend/words"
)

// maxStories and maxStoryLines keep the chapter to a few pages; the checklist has all.
const (
	maxStories    = 10
	maxStoryLines = 14
)

func (b *builder) systemTests() {
	r := b.Result
	if r.Scenarios == nil {
		return
	}
	b.heading("system-tests", "System tests")
	set, err := b.Files().Scenarios()
	b.err = errors.Join(b.err, err)
	inSuite := "They are not part of the suite. "
	if r.Suite != nil && r.Suite.SystemTests > 0 {
		inSuite = "The suite holds each of them, as a test or as the start of one. "
	}
	b.say("A scenario is a run that the world model allows from first step to last. ", words.Count(set.Count, "scenario"), " together take ", set.Taken, " of the ",
		words.Count(set.Edges, "edge"), " that the closed loop meets. ", inSuite, b.file(pipeline.ChecklistFile),
		" lists their steps for commissioning, and each has a trace for ", code("surety replay"), ". None has been run on the real machine.")
	if len(set.Undemanded) > 0 {
		b.say(toned(doc.Unsure, "No scenario shows a demand on "+words.List(set.Undemanded)+"."), " None was found in the world model.")
	}
	var rows [][]doc.Text
	for _, s := range set.Scenarios {
		rows = append(rows, row(strong(s.ID), s.Title, strings.Join(s.Requirements, ", "), len(s.Edges), b.file(pipeline.ScenarioTrace(s.ID))))
	}
	b.longTable(pipeline.ScenariosFile, rows, "Id", "Scenario", "Bears on", "#Edges", "Trace")
	b.stories(set.Scenarios)
	b.inTheLoop()
}

func (b *builder) stories(scenarios []scenario.Scenario) {
	told := 0
	for _, s := range scenarios {
		if len(s.Hazards)+len(s.Requirements) == 0 || told == maxStories {
			continue
		}
		if told++; told == 1 {
			b.subheading("Demands and answers")
		}
		b.say(strong(s.ID + ": " + s.Title))
		var rows [][]doc.Text
		for i, line := range s.Story {
			if skipped := len(s.Story) - maxStoryLines; skipped > 1 && i > 0 && i <= skipped {
				if i == 1 {
					rows = append(rows, row("", muted(words.Count(skipped, "more line")+" in the checklist"), "", ""))
				}
				continue
			}
			rows = append(rows, row(line.Calls(), line.World, line.Sees, line.Answer()))
		}
		b.table(rows, map[bool]string{true: "Scan", false: "Step"}[b.Result.Cycle != nil], "The world does", "The supervisor sees", "It must answer")
	}
}

func (b *builder) inTheLoop() {
	r, simulation := b.Result, b.Result.Simulation
	if simulation == nil {
		return
	}
	b.subheading("The code in the simulated world")
	b.say("The world was simulated ", simulation.Runs, " times for ", simulation.Horizon, " steps, with the seed ", simulation.Seed, " and each of its choices equally likely. ",
		"The code got what the world showed in each run, and its first answer other than the reference's would have failed the run.")
	if r.InLoop == nil {
		b.say(toned(doc.Unsure, "The code was not run in the loop."))
	} else {
		b.say(judged(r.InLoop.Verdict), " ", r.InLoopTally())
	}
	if simulation.Interrupted {
		b.say(toned(doc.Unsure, "No frequency was compared:"), " the model lets the world move within a scan, which the code cannot show.")
	}
	var rows [][]doc.Text
	for _, f := range simulation.Frequencies {
		result := toned(doc.Good, "agrees")
		if !f.Agrees {
			result = toned(doc.Bad, "disagrees")
		}
		rows = append(rows, row(code(f.Event), fmt.Sprintf("%.4g", f.Computed), fmt.Sprintf("%d of %d", f.Observed, simulation.Runs), fmt.Sprintf("%.4f to %.4f", f.Interval[0], f.Interval[1]), result))
	}
	if b.table(rows, "Event within the steps", "#Computed", "#Observed", "#Interval", "Result"); rows != nil {
		b.note("A right model falls outside one of these intervals less than once in a million times. They are too wide to confirm a small probability; the model checker does that.")
	}
}
