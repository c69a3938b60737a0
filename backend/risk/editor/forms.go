package editor

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/risk/yap"
)

// Edit is one change from a form. Exactly one of its parts is given.
type Edit struct {
	Factor *FactorEdit `json:"factor,omitempty"`
	Option *OptionEdit `json:"option,omitempty"`
	// Insist accepts a model that can be read but not generated, such as one
	// that names a variable which the template has yet to declare.
	Insist bool `json:"insist,omitempty"`
}

// Action says what an edit does.
type Action string

// The actions.
const (
	Add    Action = "add"
	Change Action = "change"
	Remove Action = "remove"
)

// FactorEdit adds, changes or removes a factor. A new one goes into File.
type FactorEdit struct {
	Action Action       `json:"action"`
	File   string       `json:"file,omitempty"`
	Fields FactorFields `json:"fields"`
}

// OptionEdit concerns a mitigation or resumption of a factor. Add declares the
// mode; Change also lists it in the factor; Remove only takes it off the list.
type OptionEdit struct {
	Action     Action     `json:"action"`
	Factor     string     `json:"factor"`
	Resumption bool       `json:"resumption"`
	Fields     ModeFields `json:"fields"`
}

// Summary says what the edit does, for a project's history.
func (e Edit) Summary() string {
	done := map[Action]string{Add: "Added", Change: "Changed", Remove: "Removed"}
	switch {
	case e.Factor != nil:
		return done[e.Factor.Action] + " the factor " + e.Factor.Fields.Name
	case e.Option != nil:
		return done[e.Option.Action] + " the option " + e.Option.Fields.Name + " of " + e.Option.Factor
	}
	return ""
}

// Apply returns the files that an edit changes. It refuses an edit that adds errors.
func (s Sources) Apply(edit Edit) (map[string]string, error) {
	d, err := newDraft(s)
	switch {
	case err != nil:
	case edit.Factor != nil:
		err = d.editFactor(*edit.Factor)
	case edit.Option != nil:
		err = d.editOption(*edit.Option)
	}
	if err == nil {
		err = s.checkQuantities(d.quantities, edit.Insist)
	}
	if err != nil {
		return nil, err
	}
	check := Sources.check
	if edit.Insist {
		check = Sources.load
	}
	_, before := check(s)
	_, after := check(d.Sources)
	added := slices.DeleteFunc(after, func(problem diag.Diagnostic) bool {
		return problem.Severity != diag.Error || slices.ContainsFunc(before, func(old diag.Diagnostic) bool { return old.Message == problem.Message })
	})
	for i := range added {
		// The places are in a text that will not be saved.
		added[i].Span = diag.Span{}
	}
	if len(added) > 0 {
		return nil, added
	}
	maps.DeleteFunc(d.Files, func(name, text string) bool { return s.Files[name] == text })
	return d.Files, nil
}

func refuse(hint, format string, args ...any) error {
	return diag.Errorf(diag.Span{}, format, args...).WithHint("%s", hint)
}

var namePattern = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)

// checkNames accepts empty names after the first.
func checkNames(names ...string) error {
	for i, name := range names {
		if !namePattern.MatchString(name) && (name != "" || i == 0) {
			return refuse("start with a letter, and use letters, digits and _", "%q cannot be a name", name)
		}
	}
	return nil
}

func checkTexts(texts ...string) error {
	for _, text := range texts {
		if strings.ContainsAny(text, "\"\x00") {
			return refuse("use single quotes", "a risk model cannot hold the double quotes in: %s", text)
		}
	}
	return nil
}

// checkAction compares an action with what the model has.
func checkAction(action Action, what, name string, exists bool) error {
	switch {
	case action == Add && exists:
		return refuse("choose another name", "there already is a %s %s", what, name)
	case action != Add && !exists:
		return refuse("close this form and look again", "there is no %s %s", what, name)
	}
	return nil
}

func (d *draft) editFactor(edit FactorEdit) error {
	f := edit.Fields
	err := cmp.Or(checkNames(f.Name), checkAction(edit.Action, "factor", f.Name, d.model.Factors.Has(f.Name)), checkDependencies(f.Dependencies),
		checkTexts(f.Description, f.Severity, f.Probability, f.Guard, f.Detection), checkTexts(slices.Collect(maps.Values(f.Scales))...))
	switch {
	case err != nil:
		return err
	case edit.Action == Remove:
		d.removeFactor(f.Name)
		return nil
	case edit.Action == Add && !slices.ContainsFunc(d.model.Files, func(file *yap.File) bool { return file.Name == edit.File }):
		return refuse("choose one of its files", "%s is no part of the risk model", edit.File)
	case edit.Action == Add:
		d.declare(edit.File, yap.FactorBlock, f.Name+";")
	}
	e := d.factor(f.Name)
	old := factorOf(d.model, e())
	if f.Description != old.Fields.Description {
		d.setString(e, "desc", f.Description)
	}
	d.setString(e, "guard", f.Guard)
	d.setDetection(old, f.Detection)
	d.setDependencies(e, f.Dependencies)
	d.setParameter(e, "prob", f.Probability)
	d.setParameter(e, "sev", f.Severity)
	d.setScales(old, f.Scales)
	d.noteQuantities(old.Fields, f)
	if edit.Action == Add || f.Severity != old.Fields.Severity {
		d.weigh(f.Name)
	}
	return nil
}

func checkDependencies(dependencies []Dependency) error {
	for _, dependency := range dependencies {
		switch {
		case !(&yap.Attribute{Key: dependency.Kind}).IsDependency():
			return refuse("choose one from the list", "%q is no kind of dependency", dependency.Kind)
		case len(dependency.Factors) == 0:
			return refuse("tick a factor, or remove the dependency", "%s names no factor", dependency.Kind)
		case dependency.Least < 0:
			return refuse("write 0 or more", "%s cannot ask for %d factors", dependency.Kind, dependency.Least)
		}
		for _, name := range dependency.Factors {
			if err := checkNames(name); err != nil && name != yap.Wildcard {
				return err
			}
		}
	}
	return nil
}

func (d *draft) setDetection(old Factor, guard string) {
	e, detector := d.factor(old.Fields.Name), old.Detector
	switch {
	case guard == old.Fields.Detection:
		return
	case guard == "":
		d.setModes(e, "detectedBy", nil)
		return
	case detector == "" || d.users(detector) > 1:
		for detector = old.Fields.Name + "det"; d.model.Modes.Has(detector); {
			detector += "2"
		}
		d.declare(old.Span.File, yap.LoopBlock, "mode "+detector+";")
		d.setModes(e, "detectedBy", []string{detector})
	}
	mode := d.mode(detector)
	d.setString(mode, conditionKey(mode(), "guard"), guard)
}

// users counts the factors that a mode detects.
func (d *draft) users(detector string) int {
	return len(slices.DeleteFunc(d.model.Factors.All(), func(f *yap.Element) bool { return !slices.Contains(texts(f.Names("detectedBy")), detector) }))
}

func (d *draft) setDependencies(e element, dependencies []Dependency) {
	for _, directive := range yap.Dependencies {
		written := func(all []Dependency) []string {
			var attributes []string
			for _, dependency := range all {
				if dependency.Kind == directive.Key {
					attributes = append(attributes, dependency.String())
				}
			}
			return attributes
		}
		if wanted := written(dependencies); !slices.Equal(wanted, written(dependenciesOf(e()))) {
			d.set(e, directive.Key, wanted...)
		}
	}
}

// String is the dependency in Yap script.
func (d Dependency) String() string {
	list := strings.Join(d.Factors, ", ")
	if d.Kind == "requiresNOf" {
		if list = fmt.Sprintf("%d|%s", d.Least, list); d.Most >= 0 {
			list = fmt.Sprintf("%s|%d", list, d.Most)
		}
	}
	return d.Kind + " (" + list + ")"
}

// setScales changes the cells that exist, and gives the others a table of their own.
func (d *draft) setScales(old Factor, scales map[string]string) {
	if !d.model.Weights.Has(yap.ScaleTable) || len(scales) == 0 || maps.Equal(scales, old.Fields.Scales) {
		return
	}
	rows, name := "", old.Fields.Name
	for _, mode := range d.model.Distances.Get(yap.ModeScale).Names() {
		// No figure must never mean no risk.
		value := cmp.Or(scales[mode], "1")
		switch cell := d.model.Weights.Get(yap.ScaleTable).Cell(mode, name); {
		case cell.Text == "":
			rows += fmt.Sprintf("  %s: \"%s\";\n", mode, value)
		case cell.Text != value:
			d.replace(cell.Place, `"`+value+`"`)
		}
	}
	if rows != "" {
		d.appendBlock(old.Span.File, fmt.Sprintf("%s %s {\n  %s;\n%s}", yap.WeightsBlock, yap.ScaleTable, name, rows))
	}
}

// riskColumn starts the name of the column that says where a factor's risk is earned.
const riskColumn = "risk_"

// weigh gives a factor the column of rewards that others have, as its risk would
// otherwise be 0. In each action it takes the greatest weight of theirs.
func (d *draft) weigh(name string) {
	table, factor := d.model.Weights.Get(yap.RewardTable), d.factor(name)()
	if table == nil || table.Columns.Has(riskColumn+name) || factor.Find("mishap") != nil {
		return
	}
	rows := ""
	for _, action := range table.Rows.Names() {
		var weights []string
		for _, other := range d.model.Factors.Names() {
			if weight := table.Cell(action, riskColumn+other).Text; weight != "" && weight != "0" && !slices.Contains(weights, weight) {
				weights = append(weights, weight)
			}
		}
		if len(weights) > 1 {
			weights = []string{"max(" + strings.Join(weights, ", ") + ")"}
		}
		if len(weights) > 0 {
			rows += fmt.Sprintf("  %s: \"%s\";\n", action, weights[0])
		}
	}
	if rows != "" {
		d.appendBlock(factor.Name.Span.File, fmt.Sprintf("%s %s {\n  %s;\n%s}", yap.WeightsBlock, yap.RewardTable, riskColumn+name, rows))
	}
}

// removeFactor leaves the factor's modes, which others may use.
func (d *draft) removeFactor(name string) {
	for _, other := range d.model.Factors.Names() {
		var kept []Dependency
		for _, dependency := range dependenciesOf(d.factor(other)()) {
			if dependency.Factors = slices.DeleteFunc(dependency.Factors, func(f string) bool { return f == name }); len(dependency.Factors) > 0 {
				kept = append(kept, dependency)
			}
		}
		d.setDependencies(d.factor(other), kept)
	}
	for range d.factor(name)().Entries {
		d.replace(d.factor(name)().Entries[0].Place, "")
	}
	d.removeColumn(yap.RewardTable, riskColumn+name)
	d.removeColumn(yap.ScaleTable, name)
}

func (d *draft) editOption(edit OptionEdit) error {
	m, key := edit.Fields, "mitigatedBy"
	if edit.Resumption {
		key = "resumedBy"
	}
	err := cmp.Or(checkNames(m.Name, m.Event, m.Activity, m.SafetyMode), checkTexts(m.Description, m.Cause, m.Update),
		checkAction(Change, "factor", edit.Factor, d.model.Factors.Has(edit.Factor)))
	if edit.Action != Remove {
		err = cmp.Or(err, checkAction(edit.Action, "mode", m.Name, d.model.Modes.Has(m.Name)))
	}
	for _, cost := range m.Costs {
		if _, isDirective := yap.FindDirective(yap.ModeEntry, cost.Name); isDirective {
			err = cmp.Or(err, refuse("choose another name", "a cost cannot be called %s", cost.Name))
		}
		err = cmp.Or(err, checkNames(cost.Name), checkTexts(cost.Value))
	}
	if err != nil {
		return err
	}
	factor := d.factor(edit.Factor)
	listed := texts(factor().Names(key))
	if edit.Action == Remove {
		d.setModes(factor, key, slices.DeleteFunc(listed, func(name string) bool { return name == m.Name }))
		return nil
	}
	if edit.Action == Add {
		d.declare(factor().Name.Span.File, yap.LoopBlock, "mode "+m.Name+";")
	}
	if !slices.Contains(listed, m.Name) {
		d.setModes(factor, key, append(listed, m.Name))
	}
	d.setMode(m)
	return nil
}

func (d *draft) setMode(m ModeFields) {
	e := d.mode(m.Name)
	old := modeFields(e())
	d.setString(e, "desc", m.Description)
	d.setValue(e, "event", "event ", m.Event, m.Event)
	d.setString(e, conditionKey(e(), "cause"), m.Cause)
	d.setString(e, "update", m.Update)
	if m.Activity != old.Activity || m.SafetyMode != old.SafetyMode {
		targets := []string{yap.ActivityScale + "=" + m.Activity, yap.ModeScale + "=" + m.SafetyMode}
		d.setList(e, "target", slices.DeleteFunc(targets, func(target string) bool { return strings.HasSuffix(target, "=") }))
	}
	for _, cost := range old.Costs {
		if !slices.ContainsFunc(m.Costs, func(kept Cost) bool { return kept.Name == cost.Name }) {
			d.set(e, cost.Name)
		}
	}
	for _, cost := range m.Costs {
		d.setParameter(e, cost.Name, cost.Value)
		if !slices.Contains(old.Costs, cost) {
			d.quantities = append(d.quantities, quantity{"the cost " + cost.Name, cost.Value, math.Inf(1)})
		}
	}
}
