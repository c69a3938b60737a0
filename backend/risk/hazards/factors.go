package hazards

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"surety/backend/diag"
	"surety/backend/risk/yap"
)

// factor is what one activity says about a risk factor. Other factors are
// given by their position in the alphabet.
type factor struct {
	name, description                  string
	direct, offRepair, final, isMishap bool
	// lists holds the factors that each of its dependencies names, and
	// listedBy the factors whose dependency names this one.
	lists, listedBy map[string][]int
	// least and most are the bounds of requiresNOf.
	least, most int
	// caused is the factor and all that it causes, directly or not.
	caused []int
	modes  map[Kind][]string
}

// modeDirectives say which modes take each kind of step.
var modeDirectives = map[string]Kind{"detectedBy": Endangerment, "mitigatedBy": Mitigation, "resumedBy": Resumption}

// filesOf lists an activity's file and its includes, each after those that it includes.
func filesOf(model *yap.Model, activity *yap.Activity) []*yap.File {
	return slices.DeleteFunc(slices.Clone(model.Files), func(file *yap.File) bool {
		return file != activity.File && !slices.Contains(activity.Includes, file)
	})
}

func entriesOf(files []*yap.File, kind yap.BlockKind) (entries []*yap.Entry) {
	for _, file := range files {
		for _, block := range file.Blocks {
			if block.Kind == kind {
				entries = append(entries, block.Entries...)
			}
		}
	}
	return entries
}

func namesFactors(attribute *yap.Attribute) bool {
	return attribute.IsDependency() || attribute.Key == "offRepair"
}

// factorNames lists the factors that the entries declare or depend on.
func factorNames(entries []*yap.Entry) []string {
	names := map[string]bool{}
	for _, entry := range entries {
		names[entry.Name.Text] = true
		for _, attribute := range entry.Attributes {
			for _, argument := range attribute.Arguments {
				if namesFactors(attribute) && argument.Name.Text != yap.Wildcard {
					names[argument.Name.Text] = true
				}
			}
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// readFactors takes only the entries of one activity: another activity may say more of the same factor.
func readFactors(entries []*yap.Entry, names []string, allDirect bool) []*factor {
	factors := make([]*factor, len(names))
	for i, name := range names {
		factors[i] = &factor{name: name, direct: allDirect, most: len(names), lists: map[string][]int{}, listedBy: map[string][]int{}, modes: map[Kind][]string{}}
	}
	for _, entry := range entries {
		self := slices.Index(names, entry.Name.Text)
		for _, attribute := range entry.Attributes {
			if attribute.Parameter {
				continue
			}
			factors[self].read(attribute)
			for other, name := range names {
				isListed := slices.ContainsFunc(attribute.Arguments, func(a yap.Argument) bool { return a.Name.Text == name || a.Name.Text == yap.Wildcard })
				if key := attribute.Key; isListed && namesFactors(attribute) && other != self && !slices.Contains(factors[self].lists[key], other) {
					factors[self].lists[key] = append(factors[self].lists[key], other)
					factors[other].listedBy[key] = append(factors[other].listedBy[key], self)
				}
			}
		}
	}
	for self, f := range factors {
		f.caused = []int{self}
		for i := 0; i < len(f.caused); i++ {
			for _, next := range factors[f.caused[i]].lists["causes"] {
				if !slices.Contains(f.caused, next) {
					f.caused = append(f.caused, next)
				}
			}
		}
	}
	return factors
}

func (f *factor) read(attribute *yap.Attribute) {
	switch attribute.Key {
	case "desc":
		f.description = attribute.Value.Text
	case "alias":
		if f.description == "" {
			f.description = attribute.Value.Text
		}
	case "direct":
		f.direct = true
	case "offRepair":
		f.offRepair = true
	case "final":
		f.final = true
	case "mishap":
		f.isMishap = true
	case "requiresNOf":
		if f.least = attribute.Least; attribute.Most >= 0 {
			f.most = attribute.Most
		}
	}
	for _, argument := range attribute.Arguments {
		kind, namesModes := modeDirectives[attribute.Key]
		if mode := argument.Name.Text; namesModes && mode != "" && !slices.Contains(f.modes[kind], mode) {
			f.modes[kind] = append(f.modes[kind], mode)
		}
	}
}

// settings are those that shape the analysis. A depth of 0 is no limit.
type settings struct {
	allDirect, withMishaps                          bool
	suppressed                                      map[Kind]bool
	outputDepth, endangermentDepth, mitigationDepth int
	// limits names the settings that leave steps out, each with its place.
	limits []string
}

// readSettings collects the settings of the whole model, as Yap does. Those of the activity's own files win.
func readSettings(model *yap.Model, own []*yap.File, complete bool) (settings, error) {
	given := map[string]*yap.Entry{}
	for _, entry := range entriesOf(slices.Concat(model.Files, own), yap.SettingsBlock) {
		given[strings.ToLower(entry.Name.Text)] = entry
	}
	s := settings{suppressed: map[Kind]bool{}, limits: []string{}}
	var problems diag.List
	read := func(name, hint string, parse func(text string) bool) {
		if entry := given[strings.ToLower(name)]; entry != nil && !parse(strings.ToLower(entry.Values[0].Text)) {
			problems.Add(diag.Errorf(entry.Values[0].Span, "%s cannot be %q", name, entry.Values[0].Text).WithHint("%s", hint))
		}
	}
	flag := func(name string, value bool) bool {
		read(name, "write true or false", func(text string) bool {
			value = text == "true"
			return value || text == "false"
		})
		return value
	}
	limit := func(name string) {
		entry := given[strings.ToLower(name)]
		s.limits = append(s.limits, name+" = "+entry.Values[0].Text+" ("+diag.At(entry.Span.File, entry.Span.Start.Line).String()+")")
	}
	suppress := func(name string, kind Kind) {
		if s.suppressed[kind] = flag(name, false); s.suppressed[kind] {
			limit(name)
		}
	}
	depth := func(name string) (value int) {
		read(name, "write a whole number, or 0 for no limit", func(text string) bool {
			var err error
			value, err = strconv.Atoi(text)
			return err == nil && value >= 0
		})
		if value > 0 {
			limit(name)
		}
		return value
	}
	s.allDirect, s.withMishaps = flag("allFactorsDirect", false), !flag("suppressMishaps", true)
	if !complete {
		suppress("suppressEndangerments", Endangerment)
		suppress("suppressMitigations", Mitigation)
		suppress("suppressResumptions", Resumption)
		s.outputDepth, s.endangermentDepth, s.mitigationDepth = depth("outputDepth"), depth("endangermentDepth"), depth("mitigationDepth")
	}
	return s, problems.Err()
}

// writtenPhases are the phases as initialState spells them.
var writtenPhases = map[string]phase{"0": inactive, "a": active, "m": mitigated, "_": mishap}

// InitialPhases reads the initialState of an activity and its includes. It leaves out the inactive factors.
func InitialPhases(model *yap.Model, activity *yap.Activity) (map[string]Phase, error) {
	files := filesOf(model, activity)
	names := factorNames(entriesOf(files, yap.FactorBlock))
	phases := map[string]Phase{}
	var problems diag.List
	for _, entry := range entriesOf(files, yap.ActivityBlock) {
		if entry.Attributes[0].Key != "initialState" {
			continue
		}
		for _, argument := range entry.Attributes[0].Arguments {
			name := argument.Name.Text
			switch start, known := writtenPhases[argument.Value.Text]; {
			case !known:
				problems.Add(diag.Errorf(argument.Span, "%s needs a phase to start in", name).
					WithHint("write %[1]s:0 for inactive, %[1]s:a for active, %[1]s:m for mitigated or %[1]s:_ for its mishap", name))
			case start == inactive:
				delete(phases, name)
			case !slices.Contains(names, name):
				problems.Add(diag.Errorf(argument.Name.Span, "the activity %s has no factor %q", activity.Name, name).
					WithHint("declare it in a FactorModel block of this file or its includes").Suggesting(name, names))
			default:
				phases[name] = phaseNames[start]
			}
		}
	}
	return phases, problems.Err()
}
