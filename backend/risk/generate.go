// Package risk generates a world model from a risk model and a template.
//
// The template is a PRISM model of the plant with hooks. Generate fills them
// with a controller: a turn-based one whose options are undefined constants, or
// a concurrent one whose options are choices. Expand does so for a project. The
// generated text remembers where each line came from, so that errors and
// commands lead back to the user's files.
package risk

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/prism"
	"surety/backend/project"
	"surety/backend/risk/hazards"
	"surety/backend/risk/yap"
)

// MaxFactors bounds a risk model. The text grows with the square of the
// factors, and state spaces are out of reach long before.
const MaxFactors = 100

// World is a generated world model.
type World struct {
	Model *Text
	// Design holds the decision points and the template's evolve lines.
	Design []project.Parameter
	// Trace has a link for each generated command, in the order of the lines.
	Trace    []Link
	Warnings diag.List

	generator *generator
	parsed    *prism.ModelFile
}

// Link leads from a generated command to the risk model.
type Link struct {
	Line   int    `json:"line"`
	Action string `json:"action"`
	Factor string `json:"factor,omitempty"`
	Mode   string `json:"mode,omitempty"`
	// Step is detection, mitigation, resumption, mishap, alleviation or scheduling.
	Step string    `json:"step"`
	Span diag.Span `json:"span"`
}

type generator struct {
	model    *yap.Model
	template *template
	strict   bool
	// finishes says that the strict controller does not interrupt the steps that it has begun.
	finishes bool
	// concurrent says that the controller is a module of its own, and takes no turns.
	concurrent bool
	problems   diag.List

	plant
	factors  []*factor
	embedded embeddings
	// formulas are those that the commands ask for.
	formulas yap.Named[line]
	// invariants are the parts of consistent, once it has been asked for.
	invariants []string
	// resumable lists for a factor the risk states in which it may resume, if they were explored.
	resumable map[string][]map[string]hazards.Phase
	commands  []command
	// agentCommands are the agents' halves of the concurrent controller's steps.
	agentCommands map[*dial][]command
	rewards       yap.Named[[]line]
}

// Generate fills the template's hooks. The result is called name in
// diagnostics. An error is a diag.List, which includes the warnings.
func Generate(model *yap.Model, templateName, templateText, name string) (*World, error) {
	return generate(model, templateName, templateText, name, currentEdition)
}

// edition says which release's controller is generated. An evidence pack is
// verified by generating its model again, so the first must stay as it was.
type edition int

const (
	firstEdition edition = iota + 1
	currentEdition
)

func generate(model *yap.Model, templateName, templateText, name string, e edition) (*World, error) {
	template, problems := readTemplate(templateName, templateText)
	if problems.HasErrors() {
		return nil, problems.Err()
	}
	g := &generator{model: model, template: template, strict: model.Enabled(yap.StrictSetting), concurrent: template.isConcurrent(), problems: problems}
	g.readPlant()
	g.readFactors()
	g.exploreResumptions()
	g.finishes = e > firstEdition && g.readFinishSetting()
	if g.problems.HasErrors() {
		return nil, g.problems.Err()
	}
	sections := g.sections()
	if g.problems.HasErrors() {
		return nil, g.problems.Err()
	}
	world := g.assemble(name, sections)
	if world != nil && g.concurrent {
		// Which formulas can be labels shows only in the assembled model.
		sections[labelsHook] = world.modelLabels()
		world = g.assemble(name, sections)
	}
	if world == nil {
		return nil, g.problems.Err()
	}
	return world, nil
}

// sections builds the controller, and gives the lines for each hook.
func (g *generator) sections() map[string][]line {
	if g.concurrent {
		g.buildConcurrentController()
	} else {
		g.buildController()
	}
	g.buildRewards()
	g.warnOfSurprises()
	sections := map[string][]line{typesHook: g.types(), predicatesHook: g.predicates(), initialHook: g.initialState(), rewardsHook: g.rewardStructures()}
	if !g.concurrent {
		sections[decisionsHook], sections[variablesHook], sections[controllerHook] = g.decisions(), g.variables(), g.controller()
		return sections
	}
	sections[controllerHook] = g.controllerModule()
	for _, actor := range g.actors {
		sections[hookOf(actor.owner.Text)] = g.actorSection(actor)
	}
	return sections
}

// assemble fills the template and checks the result. It returns nil after an error.
func (g *generator) assemble(name string, sections map[string][]line) *World {
	text := &Text{Name: name, lines: g.template.fill(maps.Clone(sections)), embedded: g.embedded.all}
	parsed, err := prism.ParseModel(name, text.String())
	checked := diag.From(err)
	if err == nil {
		checked = prism.Check(parsed, nil)
	}
	problems := slices.Concat(g.problems, relocate(checked, text.Source))
	if problems.HasErrors() {
		g.problems = problems
		return nil
	}
	return &World{Model: text, Design: g.design(), Trace: text.links(), Warnings: problems.Sorted(), generator: g, parsed: parsed}
}

func (g *generator) fail(span diag.Span, hint, format string, args ...any) {
	g.problems.Add(diag.Errorf(span, format, args...).WithHint("%s", hint))
}

func (g *generator) warn(span diag.Span, hint, format string, args ...any) {
	g.problems.Add(diag.Warningf(span, format, args...).WithHint("%s", hint))
}

// rootSpan stands for the risk model as a whole.
func (g *generator) rootSpan() diag.Span { return diag.At(g.model.Activities[0].File.Name, 0) }

var identifier = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)

// name returns a word that becomes part of a name in the generated model.
func (g *generator) name(word yap.Word) string {
	if !identifier.MatchString(word.Text) {
		g.fail(word.Span, "use the letters A to Z, digits and _, and start with a letter", "%q cannot be a name in a PRISM model", word.Text)
	}
	return word.Text
}

// and joins conditions, leaving out empty ones. Each must bind at least as tightly as &.
func and(conditions ...string) string { return join(conditions, " & ", "true") }

// or joins conditions, in parentheses if there are several.
func or(conditions ...string) string {
	joined := join(conditions, " | ", "false")
	if strings.Contains(joined, " | ") && len(conditions) > 1 {
		return "(" + joined + ")"
	}
	return joined
}

func join(conditions []string, operator, neutral string) string {
	var kept []string
	for _, condition := range conditions {
		if condition != "" && condition != neutral {
			kept = append(kept, condition)
		}
	}
	if kept == nil {
		return neutral
	}
	return strings.Join(kept, operator)
}

// each puts every name into the format.
func each(format string, names []string) []string {
	texts := make([]string, len(names))
	for i, name := range names {
		texts[i] = fmt.Sprintf(format, name)
	}
	return texts
}
