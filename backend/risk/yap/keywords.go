package yap

import (
	"slices"
	"strings"
)

// shape says what follows a directive.
type shape uint8

const (
	takesNothing shape = iota
	takesValue
	takesNames
	takesOptionalNames
	takesModes
	takesPairs
	takesCount
)

// Directive is a keyword inside an entry.
type Directive struct {
	Key string
	// Help says in one line what it means.
	Help     string
	shape    shape
	synonyms []string
}

var (
	alias       = Directive{"alias", "A longer name for people.", takesValue, nil}
	description = Directive{"desc", "A description in quotes.", takesValue, []string{"description"}}
	role        = Directive{"type", "The class, such as AGENT, DOMAIN, CONTROLLER or SENSOR.", takesValue, []string{"role"}}
)

// Dependencies are the directives that relate a factor to others.
var Dependencies = []Directive{
	{"requires", "Occurs only while all of these factors are active.", takesNames, nil},
	{"requiresOcc", "Occurs only after all of these factors have occurred and before they are over.", takesNames, nil},
	{"requiresMit", "Occurs only while all of these factors are mitigated.", takesNames, nil},
	{"requiresNot", "Occurs only while none of these factors is active.", takesNames, nil},
	{"requiresNOf", "Occurs only while so many of these factors are active: (least|A,B,C|most).", takesCount, nil},
	{"causes", "Activates these factors.", takesNames, nil},
	{"prevents", "Keeps these factors from occurring.", takesNames, nil},
	{"excludes", "Supersedes these factors.", takesNames, nil},
	{"permits", "Lets these factors occur even if another prevents them.", takesNames, nil},
	{"preventsMit", "While it is active, these factors are not mitigated.", takesNames, nil},
	{"mitPreventsMit", "While it is mitigated, these factors are not.", takesNames, nil},
}

var directives = map[EntryKind][]Directive{
	FactorEntry: slices.Concat([]Directive{
		alias, description,
		{"guard", "When the hazard is really present, seen or not.", takesValue, nil},
		{"detectedBy", "The mode whose guard is what the sensors show: (.mode).", takesModes, []string{"activatedBy"}},
		{"mitigatedBy", "The options for mitigating it: (.first, .second).", takesModes, nil},
		{"resumedBy", "The options for returning to normal work: (.first, .second).", takesModes, nil},
		{"alleviatedBy", "The options for softening its mishap.", takesModes, nil},
		{"impacts", "The assets that it harms, each with an interval.", takesPairs, nil},
		{"direct", "Is mitigated in one step.", takesNothing, nil},
		{"offRepair", "Is mended only while the machine is out of order.", takesOptionalNames, nil},
		{"final", "Is never mitigated.", takesNothing, nil},
		{"mishap", "Is itself a mishap.", takesNothing, []string{"accident", "incident"}},
	}, Dependencies),
	ModeEntry: {
		alias, description, role,
		{"event", "Names the step that changes the activities.", takesValue, nil},
		{"guard", "In a detection: what the sensors show.", takesValue, nil},
		{"cause", "What must have gone before the factor counts as mitigated.", takesValue, nil},
		{"update", "The assignments that switch a safety function on or off.", takesValue, nil},
		{"target", "The activity and safety mode to switch to: (act=a, safmod=m).", takesPairs, nil},
		{"embodiedBy", "The item that carries it out.", takesValue, []string{"partOf"}},
	},
	ItemEntry: {
		alias, description, role,
		{"partOf", "The item or domain that it belongs to.", takesValue, nil},
		{"hasFunction", "The modes that it carries out.", takesNames, nil},
		{"poweredBy", "The items that supply it.", takesNames, nil},
	},
	DirectiveEntry: {
		description,
		{"include", "Takes over all that another file says.", takesValue, nil},
		{"successor", "An activity that may follow this one.", takesValue, nil},
		{"initialState", "The phases in which the factors start.", takesPairs, nil},
	},
}

// IsDependency reports whether the attribute is one of the Dependencies.
func (a *Attribute) IsDependency() bool {
	return !a.Parameter && slices.ContainsFunc(Dependencies, func(d Directive) bool { return d.Key == a.Key })
}

// renamed holds directives of early versions of Yap, which 0.7.1 skips.
var renamed = map[string]string{"denies": "prevents", "deniesMit": "preventsMit", "mitDeniesMit": "mitPreventsMit"}

// Directives lists the keywords of a kind of entry.
func Directives(kind EntryKind) []Directive { return directives[kind] }

// FindDirective looks a keyword up in any spelling.
func FindDirective(kind EntryKind, word string) (Directive, bool) {
	for _, d := range directives[kind] {
		same := func(spelling string) bool { return strings.EqualFold(spelling, word) }
		if same(d.Key) || slices.ContainsFunc(d.synonyms, same) {
			return d, true
		}
	}
	return Directive{}, false
}

func directiveKeys(kind EntryKind) []string {
	var keys []string
	for _, d := range directives[kind] {
		keys = append(append(keys, d.Key), d.synonyms...)
	}
	return keys
}

// BlockKinds lists the blocks that a file may hold.
var BlockKinds = []BlockKind{SettingsBlock, ActivityBlock, LoopBlock, FactorBlock, DistancesBlock, WeightsBlock, EnumBlock}

var blockSynonyms = map[string]BlockKind{
	"opsit": ActivityBlock, "operationalsituation": ActivityBlock,
	"controlloop": LoopBlock, "controller": LoopBlock,
	"hazmod": FactorBlock, "hazardmodel": FactorBlock,
}

// FindBlock looks the keyword of a block up in any spelling.
func FindBlock(word string) (BlockKind, bool) {
	for _, kind := range BlockKinds {
		if strings.EqualFold(string(kind), word) {
			return kind, true
		}
	}
	kind, found := blockSynonyms[strings.ToLower(word)]
	return kind, found
}

// StrictSetting asks for the controller that docs/risk-models.md calls strict.
const StrictSetting = "strictController"

// FinishSetting makes the strict controller finish the steps that it has begun
// for one factor before it turns to another.
const FinishSetting = "finishHandling"

// Settings lists the known settings. Most shape only Yap's pictures.
var Settings = []string{
	StrictSetting, FinishSetting, "extFile", "title", "note", "author", "requiredVersion", "allFactorsDirect",
	"outputDepth", "endangermentDepth", "mitigationDepth", "simulationLength", "riskDiscount",
	"suppressMishaps", "suppressEndangerments", "suppressMitigations", "suppressResumptions", "suppressLoops",
	"suppressStateLabel", "suppressMishapLabel", "suppressEndangermentsLabel", "suppressMitigationsLabel",
	"graphDirection", "grayscale",
}
