package yap

import (
	"slices"
	"strings"

	"surety/backend/diag"
)

// factorParameters are the parameters that mean something in a factor.
var factorParameters = []string{"sev", "prob", "mis"}

func (l *loader) checkSettings() {
	for _, name := range l.model.Settings.Names() {
		entry := l.model.Settings.Get(name)
		value := entry.Values[0]
		switch {
		case !slices.Contains(Settings, name):
			problem := diag.Warningf(entry.Name.Span, "unknown setting %q", name).WithHint("remove it").Suggesting(name, Settings)
			if diag.Closest(name, []string{StrictSetting}) != "" {
				problem.Severity = diag.Error
			}
			l.problems.Add(problem)
		case name == StrictSetting && !strings.EqualFold(value.Text, "true") && !strings.EqualFold(value.Text, "false"):
			l.problems.Add(diag.Errorf(value.Span, "%s cannot be %q", name, value.Text).WithHint("write true or false"))
		}
	}
}

// maxSuggestions bounds the searches for suggestions, each of which reads all names.
const maxSuggestions = 200

func (l *loader) checkElements() {
	for _, factor := range l.model.Factors.All() {
		for _, attribute := range factor.Attributes {
			l.checkFactorAttribute(factor, attribute)
		}
	}
	for _, mode := range l.model.Modes.All() {
		if guard := mode.Find("guard"); guard != nil && mode.Find("cause") != nil {
			l.problems.Add(diag.Errorf(guard.Span, "the mode %s has both a guard and a cause", mode.Name.Text).WithHint("keep one of the two"))
		}
	}
}

func (l *loader) unknown(what string, name Word, known []string, hint string) {
	problem := diag.Errorf(name.Span, "unknown %s %q", what, name.Text).WithHint("%s", hint)
	if len(l.problems) < maxSuggestions {
		problem = problem.Suggesting(name.Text, known)
	}
	l.problems.Add(problem)
}

func (l *loader) checkFactorAttribute(factor *Element, attribute *Attribute) {
	if attribute.Parameter {
		l.checkFactorParameter(factor, attribute)
		return
	}
	directive, _ := FindDirective(FactorEntry, attribute.Key)
	for _, argument := range attribute.Arguments {
		name := argument.Name
		switch {
		case directive.shape == takesPairs:
		case directive.shape == takesModes && name.Text == "":
			if l.model.Modes.Has(argument.Class.Text) {
				l.problems.Add(diag.Errorf(argument.Span, "without a dot, %s is read as a class of actions and not as the mode", argument.Class.Text).
					WithHint("write .%s", argument.Class.Text))
			}
		case directive.shape == takesModes:
			if !l.model.Modes.Has(name.Text) {
				l.unknown("mode", name, l.model.Modes.Names(), "declare it in an Application block: mode "+name.Text+" ...;")
			}
		case name.Text == factor.Name.Text && directive.Key != "offRepair":
			l.problems.Add(diag.Errorf(name.Span, "%s cannot depend on itself", name.Text).WithHint("name another factor"))
		case name.Text == Wildcard || l.model.Factors.Has(name.Text) || l.undeclared[name.Text]:
		case l.undeclared == nil:
			l.unknown("factor", name, l.model.Factors.Names(), "declare it in a FactorModel block, or remove it here")
		default:
			l.undeclared[name.Text] = true
			l.problems.Add(diag.Warningf(name.Span, "%s is not declared, so it counts as a factor that can occur at any time", name.Text).
				WithHint("if the name is right, add the line %s; to a FactorModel block", name.Text))
		}
	}
	if directive.shape == takesCount {
		count := max(len(attribute.Arguments), len(l.model.Related(factor, attribute)))
		if attribute.Least > count || attribute.Most >= 0 && attribute.Most < attribute.Least {
			l.problems.Add(diag.Errorf(attribute.Span, "no number of these %d factors lies within the bounds", count).
				WithHint("write (least|factors|most) with a lower bound that is above neither %d nor the upper one", count))
		}
	}
}

func (l *loader) checkFactorParameter(factor *Element, attribute *Attribute) {
	number, isNumber := Number(attribute.Value.Text)
	switch {
	case !slices.Contains(factorParameters, attribute.Key):
		problem := diag.Warningf(attribute.Keyword.Span, "the parameter %s has no effect on a factor", attribute.Key).
			WithHint("a factor takes sev, prob and mis").Suggesting(attribute.Key, factorParameters)
		// Skipping a misspelt prob or sev would make the hazard look harmless.
		if meant := diag.Closest(attribute.Key, []string{"prob", "sev"}); meant != "" && factor.Find(meant) == nil {
			problem.Severity = diag.Error
		}
		l.problems.Add(problem)
	case attribute.Key == "prob" && isNumber && (number < 0 || number > 1):
		l.problems.Add(diag.Errorf(attribute.Value.Span, "%s is not a probability", attribute.Value.Text).WithHint("write a number from 0 to 1"))
	case attribute.Key == "sev" && number < 0:
		l.problems.Add(diag.Errorf(attribute.Value.Span, "a severity cannot be negative").WithHint("write 0 or more"))
	}
}
