// Package editor serves the IDE with risk models: an overview of the hazards,
// edits that keep the text's comments, and what a text editor asks.
package editor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/graph"
	"surety/backend/risk"
	"surety/backend/risk/yap"
)

// Sources are a project's texts, with the names of its risk model and template.
type Sources struct {
	Files          map[string]string
	Risk, Template string
}

func (s Sources) load() (*yap.Model, diag.List) { return yap.Load(s.Risk, yap.Texts(s.Files)) }

// check also generates the world model, if the risk model can be read.
func (s Sources) check() (*yap.Model, diag.List) {
	model, problems := s.load()
	template, present := s.Files[s.Template]
	if problems.HasErrors() || !present {
		return model, problems
	}
	world, err := risk.Generate(model, s.Template, template, risk.WorldFile)
	if err != nil {
		return model, append(problems, diag.From(err)...).Sorted()
	}
	return model, append(problems, world.Warnings...).Sorted()
}

// Overview is a risk model as the hazards page shows it.
type Overview struct {
	Factors    []Factor   `json:"factors"`
	Modes      []Mode     `json:"modes"`
	Activities []Activity `json:"activities"`
	// Homes are the files that a new factor can go into, the likeliest first.
	Homes []Home `json:"homes"`
	// TargetActivities and SafetyModes are the rows of the distance matrices.
	TargetActivities []string `json:"target_activities"`
	SafetyModes      []string `json:"safety_modes"`
	// Scaled says that a table gives each factor's share of risk in each safety mode.
	Scaled          bool      `json:"scaled"`
	Strict          bool      `json:"strict"`
	DependencyKinds []Kind    `json:"dependency_kinds"`
	Problems        diag.List `json:"problems"`
}

// Kind is a kind of dependency.
type Kind struct {
	Key  string `json:"key"`
	Help string `json:"help"`
}

// FactorFields are what a form can change of a factor. Empty means absent.
type FactorFields struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	Severity    string `json:"severity"`
	Probability string `json:"probability"`
	// Guard says when the hazard is present, Detection what the sensors show.
	Guard        string       `json:"guard"`
	Detection    string       `json:"detection"`
	Dependencies []Dependency `json:"dependencies"`
	// Scales holds the share of the probability by safety mode.
	Scales map[string]string `json:"scales"`
}

// Factor is a row of the table of hazards.
type Factor struct {
	Fields      FactorFields `json:"fields"`
	Span        diag.Span    `json:"span"`
	Detector    string       `json:"detector"`
	Mitigations []string     `json:"mitigations"`
	Resumptions []string     `json:"resumptions"`
	Activities  []string     `json:"activities"`
}

// Dependency relates a factor to others. Least and Most belong to
// requiresNOf; Most is -1 where there is no upper bound.
type Dependency struct {
	Kind    string   `json:"kind"`
	Factors []string `json:"factors"`
	Least   int      `json:"least"`
	Most    int      `json:"most"`
}

// ModeFields are what a form can change of a mode. Empty means absent.
type ModeFields struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	Event       string `json:"event"`
	Cause       string `json:"cause"`
	Update      string `json:"update"`
	Activity    string `json:"activity"`
	SafetyMode  string `json:"safety_mode"`
	Costs       []Cost `json:"costs"`
}

// Cost is what a mode adds to a reward structure.
type Cost struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Mode is a detection, a mitigation or a resumption.
type Mode struct {
	Fields ModeFields `json:"fields"`
	Span   diag.Span  `json:"span"`
}

// Activity is a node of the activity graph.
type Activity struct {
	Name        string   `json:"name"`
	Description string   `json:"description"`
	File        string   `json:"file"`
	Successors  []string `json:"successors"`
	Factors     []string `json:"factors"`
}

// Home is a file, and the activities in which a factor in it can occur.
type Home struct {
	File       string   `json:"file"`
	Activities []string `json:"activities"`
}

// Overview describes as much of the risk model as can be read.
func (s Sources) Overview() Overview {
	model, problems := s.check()
	o := Overview{
		Activities:       activitiesOf(model),
		Homes:            homesOf(model),
		TargetActivities: model.Distances.Get(yap.ActivityScale).Names(),
		SafetyModes:      model.Distances.Get(yap.ModeScale).Names(),
		Scaled:           model.Weights.Has(yap.ScaleTable),
		Strict:           model.Enabled(yap.StrictSetting),
		Problems:         problems,
	}
	for _, directive := range yap.Dependencies {
		o.DependencyKinds = append(o.DependencyKinds, Kind{directive.Key, directive.Help})
	}
	for _, element := range model.Factors.All() {
		o.Factors = append(o.Factors, factorOf(model, element))
	}
	for _, mode := range model.Modes.All() {
		o.Modes = append(o.Modes, Mode{modeFields(mode), mode.Name.Span})
	}
	return o
}

func texts(words []yap.Word) []string {
	var all []string
	for _, word := range words {
		all = append(all, word.Text)
	}
	return all
}

// conditionKey is the directive that holds a mode's condition, or else the usual one.
func conditionKey(mode *yap.Element, usual string) string {
	for _, key := range []string{"guard", "cause"} {
		if mode.Find(key) != nil {
			return key
		}
	}
	return usual
}

func factorOf(model *yap.Model, element *yap.Element) Factor {
	name := element.Name.Text
	f := Factor{
		Fields: FactorFields{
			Name: name, Description: cmp.Or(element.Value("desc").Text, element.Value("alias").Text),
			Severity: element.Value("sev").Text, Probability: element.Value("prob").Text, Guard: element.Value("guard").Text,
			Dependencies: dependenciesOf(element), Scales: map[string]string{},
		},
		Span: element.Name.Span, Mitigations: texts(element.Names("mitigatedBy")), Resumptions: texts(element.Names("resumedBy")),
	}
	if detectors := model.Options(element, "detectedBy"); len(detectors) > 0 {
		f.Detector, f.Fields.Detection = detectors[0].Name.Text, detectors[0].Value(conditionKey(detectors[0], "guard")).Text
	}
	if table := model.Weights.Get(yap.ScaleTable); table != nil && table.Columns.Has(name) {
		for _, mode := range table.Rows.Names() {
			f.Fields.Scales[mode] = table.Cell(mode, name).Text
		}
	}
	for _, activity := range model.Activities {
		if activity.Factors[name] {
			f.Activities = append(f.Activities, activity.Name)
		}
	}
	return f
}

func dependenciesOf(factor *yap.Element) []Dependency {
	var dependencies []Dependency
	for _, attribute := range factor.Attributes {
		if attribute.IsDependency() {
			d := Dependency{Kind: attribute.Key, Least: attribute.Least, Most: attribute.Most}
			for _, argument := range attribute.Arguments {
				d.Factors = append(d.Factors, argument.Name.Text)
			}
			dependencies = append(dependencies, d)
		}
	}
	return dependencies
}

func modeFields(mode *yap.Element) ModeFields {
	fields := ModeFields{
		Name: mode.Name.Text, Description: mode.Value("desc").Text, Event: mode.Value("event").Text,
		Cause: mode.Value(conditionKey(mode, "cause")).Text, Update: mode.Value("update").Text,
		Activity: mode.Target(yap.ActivityScale).Text, SafetyMode: mode.Target(yap.ModeScale).Text,
	}
	for _, cost := range risk.Costs(mode) {
		fields.Costs = append(fields.Costs, Cost{cost.Key, cost.Value.Text})
	}
	return fields
}

func activitiesOf(model *yap.Model) []Activity {
	var activities []Activity
	for _, activity := range model.Activities {
		a := Activity{Name: activity.Name, Description: activity.Description, File: activity.File.Name}
		for _, successor := range activity.Successors {
			a.Successors = append(a.Successors, successor.Name)
		}
		a.Factors = slices.DeleteFunc(slices.Clone(model.Factors.Names()), func(name string) bool { return !activity.Factors[name] })
		activities = append(activities, a)
	}
	return activities
}

func homesOf(model *yap.Model) []Home {
	factors := map[string]int{}
	for _, factor := range model.Factors.All() {
		factors[factor.Name.Span.File]++
	}
	var homes []Home
	for _, file := range model.Files {
		home := Home{File: file.Name}
		for _, activity := range model.Activities {
			if activity.File == file || slices.Contains(activity.Includes, file) {
				home.Activities = append(home.Activities, activity.Name)
			}
		}
		homes = append(homes, home)
	}
	slices.SortStableFunc(homes, func(a, b Home) int { return factors[b.File] - factors[a.File] })
	return homes
}

// factorsPerLine keeps the boxes of the activity graph narrow.
const factorsPerLine = 4

// ActivityDOT draws the activities, each with its factors. The root has the class initial.
func (s Sources) ActivityDOT() string {
	model, _ := s.load()
	var dot strings.Builder
	dot.WriteString("digraph activities {\n  graph [rankdir=LR, bgcolor=transparent, pad=0.1, nodesep=0.35, ranksep=0.6];\n")
	dot.WriteString(`  node [shape=box, style="rounded,filled", fontname=Helvetica, fontsize=10, margin="0.2,0.1"];` + "\n  edge [arrowsize=0.7];\n")
	for i, activity := range activitiesOf(model) {
		lines, class := []string{activity.Name}, "calm"
		for names := range slices.Chunk(activity.Factors, factorsPerLine) {
			lines, class = append(lines, strings.Join(names, ", ")), "hazardous"
		}
		if i == 0 {
			class += " initial"
		}
		fmt.Fprintf(&dot, "  n%d [label=%s, class=%q];\n", i, graph.Quote(strings.Join(lines, "\n")), class)
		for _, successor := range model.Activities[i].Successors {
			fmt.Fprintf(&dot, "  n%d -> n%d;\n", i, slices.Index(model.Activities, successor))
		}
	}
	return dot.String() + "}\n"
}
