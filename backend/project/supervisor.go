package project

import (
	"math"
	"regexp"
	"slices"
	"strconv"

	"surety/backend/diag"
)

// The values of Supervisor.Guards.
const (
	// GuardsWritten answers every input as the model's commands do. It is the default.
	GuardsWritten = "written"
	// GuardsSeen answers only the inputs that the closed loop shows.
	GuardsSeen = "seen"
)

// Supervisor holds the [supervisor] table. A key that is absent is zero.
type Supervisor struct {
	// Name is the namespace, module or prefix of the generated code.
	Name string `json:"name,omitempty"`
	// CycleMS is the time from one scan to the next, in milliseconds.
	CycleMS int    `json:"cycle_ms,omitempty"`
	Guards  string `json:"guards,omitempty"`
}

// Cyclic says whether the supervisor works in scans.
func (s Supervisor) Cyclic() bool { return s.CycleMS > 0 }

// Fault describes the state that an uncovered or illegal input leads to.
type Fault struct {
	// Command is sent while the fault lasts: a number or a constant's name for
	// each commanded variable.
	Command map[string]string `json:"command"`
	// Recover is the condition that ends the fault. Without it only a reset does.
	Recover string `json:"recover,omitempty"`
}

// Rule is a requirement on a cyclic supervisor alone, for every sequence of
// inputs: once When has held in Within scans in a row, Then holds in the last.
type Rule struct {
	ID   string `json:"id"`
	Text string `json:"text"`
	When string `json:"when"`
	Then string `json:"then"`
	// Within is at least 1.
	Within int `json:"within"`
	Provenance
}

var supervisorKeys = []string{"name", "cycle_ms", "guards"}

// codeName is the form of identifier that all targets accept. VHDL is the strictest.
var codeName = regexp.MustCompile(`^[A-Za-z](_?[A-Za-z0-9])*$`)

func (p *Project) readSupervisor(table value) {
	table.allow(supervisorKeys...)
	name, guards := table.get("name"), table.get("guards")
	p.Supervisor = Supervisor{Name: name.text(), CycleMS: int(table.get("cycle_ms").integer(1, math.MaxInt32)), Guards: guards.text()}
	guards.oneOf("kind of guards", []string{GuardsWritten, GuardsSeen})
	if text, isText := name.data.(string); isText && !codeName.MatchString(text) {
		name.problems.Add(name.errorf("%q cannot be a name in the generated code", text).
			WithHint(`start with a letter, and use only letters, digits and single underscores between them, as in "cell_guard"`))
	}
}

func (p *Project) readFault(table value) {
	table.allow("command", "recover")
	if _, isTable := table.data.(map[string]any); !isTable {
		return
	}
	p.Fault = &Fault{Command: map[string]string{}}
	command := table.get("command")
	given, isTable := command.data.(map[string]any)
	switch {
	case command.missing() || isTable && len(given) == 0:
		table.problems.Add(command.errorf("the fault state has no command").
			WithHint(`say what makes the machine safe, for example command = { drive = "off" }`))
	case command.present() && !isTable:
		command.wrongType("a table", `{ drive = "off" }`)
	default:
		for _, name := range command.entries() {
			p.Fault.Command[name] = command.get(name).literal()
		}
	}
	if recovery := table.get("recover"); recovery.present() {
		p.Fault.Recover = recovery.required(`"reset & !stop"`)
	}
}

// readRules shares lines with the constraints, as one id must name one requirement.
func (p *Project) readRules(list value, lines map[string]int) {
	for _, table := range list.tables() {
		table.allow(append([]string{"id", "text", "when", "then", "within"}, provenanceKeys...)...)
		p.Rules = append(p.Rules, Rule{
			ID:     unique(table.get("id"), `"R-1"`, lines),
			Text:   table.get("text").text(),
			When:   table.get("when").required(`"!door_closed"`),
			Then:   table.get("then").required(`"drive=off"`),
			Within: max(1, int(table.get("within").integer(1, math.MaxInt32))),

			Provenance: p.readProvenance(table),
		})
	}
}

// requireCycle reports what only a cyclic supervisor can have.
func (p *Project) requireCycle(root value) {
	if !root.get("supervisor").get("cycle_ms").missing() || root.misspelt["supervisor"] || p.Machine != "" {
		return
	}
	const hint = "add [supervisor] with the time from one scan to the next, for example cycle_ms = 100"
	if len(p.Interface.Memory) > 0 {
		root.problems.Add(diag.Errorf(p.Span("interface.memory"), "only a cyclic supervisor has memory").WithHint(hint))
	}
	if len(p.Rules) > 0 {
		root.problems.Add(diag.Errorf(p.Span("rule.0"), "only a cyclic supervisor has rules").WithHint(hint))
	}
}

func (p *Project) checkMemory() (problems diag.List) {
	face := p.Interface
	for i, name := range face.Memory {
		for _, other := range []struct {
			key, role string
			names     []string
		}{{"monitored", "monitored", face.Monitored}, {"controlled", "controlled", face.Controlled}, {"factors", "a risk factor", face.Factors}} {
			if name != "" && slices.Contains(other.names, name) {
				problems.Add(diag.Errorf(p.Span("interface.memory."+strconv.Itoa(i)), "%s is both memory and %s", name, other.role).
					WithHint("remove %s from memory or from %s", name, other.key))
			}
		}
	}
	return problems
}
