package editor

import (
	"maps"
	"path"
	"slices"
	"strings"

	"surety/backend/diag"
	prismeditor "surety/backend/prism/editor"
	"surety/backend/risk"
	"surety/backend/risk/yap"
)

// role says where a name may stand.
type role uint8

const (
	keywordRole role = iota
	factorRole
	modeRole
	itemRole
	fileRole
	activityRole
	safetyModeRole
	actionRole
	// The rest stand in PRISM expressions, as do activities and safety modes.
	variableRole
	formulaRole
	constantRole
)

var expressionRoles = []role{variableRole, formulaRole, constantRole, activityRole, safetyModeRole}

// name is something that can be completed, explained and gone to.
type name struct {
	text         string
	role         role
	title, about string
	span         diag.Span
}

// kind picks the closest of the kinds that the PRISM editor knows.
func (n name) kind() string {
	return [...]string{"keyword", "variable", "command", "label", "module", "constant", "constant", "action", "variable", "formula", "constant"}[n.role]
}

func keyword(text, about string) name { return name{text: text, title: text, about: about} }

func namesOfModel(model *yap.Model) []name {
	var names []name
	add := func(text string, role role, title, about string, span diag.Span) {
		names = append(names, name{text, role, title, about, span})
	}
	for _, factor := range model.Factors.All() {
		text, span := factor.Name.Text, factor.Name.Span
		add(text, factorRole, "factor "+text, factor.Value("desc").Text, span)
		add(text+"p", variableRole, text+"p : [inact..mis]", "The phase of "+text+".", span)
		for _, f := range [][2]string{{"RCE_", " is really present."}, {"CE_", " is detected."}, {"ACTIVE_", " is being mitigated."}, {"prMis", "'s probability of a mishap."}} {
			add(f[0]+text, formulaRole, "formula "+f[0]+text, text+f[1], span)
		}
	}
	for _, mode := range model.Modes.All() {
		add(mode.Name.Text, modeRole, "mode "+mode.Name.Text, mode.Value("desc").Text, mode.Name.Span)
	}
	for _, item := range model.Items.All() {
		text, span := item.Name.Text, item.Name.Span
		add(text, itemRole, strings.TrimSpace("item "+text+" "+item.Value("type").Text), item.Value("desc").Text, span)
		if item.Is("DOMAIN") {
			add("OK_"+text, formulaRole, "formula OK_"+text, "It is the turn of "+text+", and the cycle has not ended.", span)
		}
		if variable := item.ActivityVariable(); variable != "" {
			add(variable, variableRole, variable, "The activity of "+text+".", span)
		}
	}
	for _, formula := range model.Formulas.All() {
		add(formula.Name.Text, formulaRole, "formula "+formula.Name.Text+" = "+formula.Values[0].Text, "", formula.Name.Span)
	}
	if activities := model.Distances.Get(yap.ActivityScale); activities != nil {
		for _, row := range activities.Rows.All() {
			add(row.Name.Text, activityRole, "activity "+row.Name.Text, "", row.Name.Span)
		}
	}
	if modes := model.Distances.Get(yap.ModeScale); modes != nil {
		add(yap.ModeScale, variableRole, yap.ModeScale, "The safety mode.", modes.Name.Span)
		for _, row := range modes.Rows.All() {
			add(row.Name.Text, safetyModeRole, "safety mode "+row.Name.Text, "", row.Name.Span)
		}
	}
	for _, enum := range model.Enums.All() {
		for _, member := range enum.Members {
			add(member.Name.Text, constantRole, member.Name.Text, "A value of "+enum.Name.Text+".", member.Name.Span)
		}
	}
	for _, phase := range risk.Phases {
		add(phase, constantRole, phase, "A phase of a factor.", diag.Span{})
	}
	add("CE", formulaRole, "formula CE", "Some hazard is present or detected.", diag.Span{})
	add("MISHAP", formulaRole, "formula MISHAP", "A mishap has happened.", diag.Span{})
	add("CYCLEEND", formulaRole, "formula CYCLEEND", "The task is done, or a mishap has happened.", diag.Span{})
	add("turn", variableRole, "turn", "Whose turn it is. A command of the plant ends with (turn'=sc).", diag.Span{})
	add("sc", constantRole, "sc", "The controller's turn.", diag.Span{})
	return names
}

func namesOfFiles(files yap.Texts, file string) []name {
	var names []name
	for _, other := range files.Beside(file) {
		if stem, isRisk := strings.CutSuffix(path.Base(other), yap.Extension); isRisk && other != file {
			names = append(names, name{text: stem, role: fileRole, title: other, span: diag.At(other, 1)})
		}
	}
	return names
}

func namesOfTemplate(symbols []prismeditor.Symbol) []name {
	roles := map[string]role{"constant": constantRole, "formula": formulaRole, "variable": variableRole, "command": actionRole}
	var names []name
	seen := map[string]bool{}
	for _, symbol := range symbols {
		for _, s := range append([]prismeditor.Symbol{symbol}, symbol.Children...) {
			text := strings.Trim(s.Name, "[]")
			if role, known := roles[s.Kind]; known && text != "" && !seen[s.Name] {
				seen[s.Name] = true
				names = append(names, name{text: text, role: role, title: s.Kind + " " + s.Name, about: s.Detail, span: s.Span})
			}
		}
	}
	return names
}

var parameters = map[yap.EntryKind]map[string]string{
	yap.FactorEntry: {
		"sev": "How severe its mishap is.", "prob": "The probability of its mishap in one turn.", "mis": "The actions in which its mishap can happen.",
	},
	yap.ModeEntry: {
		"disruption": "What it costs the work.", "effort": "What it costs the machine.", "nuisance": "What it costs people, each turn that it lasts.",
	},
	yap.ItemEntry: {
		"validActs": "The activities of an agent, as in \"off|work\".", "actVar": "The variable for an actor's activity.",
		"monVars": "The variables that the controller sees.", "ctrVars": "The variables that the controller sets.",
	},
}

func keywordsOf(kind yap.EntryKind) []name {
	var keywords []name
	for _, directive := range yap.Directives(kind) {
		keywords = append(keywords, keyword(directive.Key, directive.Help))
	}
	for _, parameter := range slices.Sorted(maps.Keys(parameters[kind])) {
		keywords = append(keywords, keyword(parameter, parameters[kind][parameter]))
	}
	return keywords
}
