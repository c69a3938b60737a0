package prism

import (
	"strconv"
	"strings"
	"sync"

	"surety/backend/diag"
)

// Model is a model file with values for its constants: renamed modules are
// written out, and every expression is a Term. It must not be changed.
type Model struct {
	File *ModelFile
	Type ModelType
	// Variables has the global ones first, then those of each module.
	Variables []Variable
	Constants []Constant
	Modules   []string
	// Actions names the actions. The first is "", for commands without one.
	Actions  []string
	Commands []Command
	// Moves says how commands combine, by the system block or by default.
	Moves   []Move
	Labels  []Label
	Rewards []RewardStructure
	// Init is the condition of the init block, or nil if Variable.Init holds.
	Init *Term
	// Warnings point at what is allowed but probably not meant.
	Warnings diag.List

	given      map[string]string
	names      names
	instances  []instance
	valueNames func() []map[int]string
}

// Variable is a state variable. A bool has the range 0..1.
type Variable struct {
	Name           string
	Bool           bool
	Min, Max, Init int32
	// Module is empty for a global variable.
	Module string
	Span   diag.Span
}

// Constant is a constant with its value.
type Constant struct {
	Name  string
	Value Value
	Span  diag.Span
}

// Command is a guarded command of one module.
type Command struct {
	Action, Module string
	Span           diag.Span
	// Dead marks a command whose guard the constants make false. It has no Updates.
	Dead    bool
	Guard   *Term
	Updates []Update
}

// Update is one outcome of a command.
type Update struct {
	Prob        *Term
	Assignments []Assignment
}

// Assignment gives a variable, by its index, a new value.
type Assignment struct {
	Variable int
	Value    *Term
	Span     diag.Span
}

// Move is a way for the modules to take a step: one enabled command from each
// part, together. Parts hold indices of commands that are not dead.
type Move struct {
	// Action is an index into Model.Actions.
	Action int
	Parts  [][]int
}

// Label is a named set of states.
type Label struct {
	Name string
	Term *Term
	Span diag.Span
}

// RewardStructure is a sum of rewards. Its name may be empty.
type RewardStructure struct {
	Name  string
	Items []RewardItem
	Span  diag.Span
}

// RewardItem rewards the states where Guard holds or, if Transition is set,
// the choices that they have with an action.
type RewardItem struct {
	Transition bool
	// Action is an index into Model.Actions.
	Action       int
	Guard, Value *Term
	Span         diag.Span
}

func newModel(f *ModelFile) *Model {
	m := &Model{File: f, Type: f.Type, Actions: []string{""}}
	size := len(f.Constants) + len(f.Formulas)
	m.names = names{plain: make(map[string]*symbol, size), quoted: map[string]*symbol{}, rounds: f.edition1}
	m.valueNames = sync.OnceValue(m.inferValueNames)
	return m
}

// VariableIndex finds a variable in Variables.
func (m *Model) VariableIndex(name string) (int, bool) {
	if s := m.names.plain[name]; s != nil && s.body == nil && s.term != nil && s.term.Op == OpVar {
		return s.term.Var, true
	}
	return 0, false
}

// FormatValue writes a value of a variable, by its name if it has one.
func (m *Model) FormatValue(variable int, value int32) string {
	if m.Variables[variable].Bool {
		return strconv.FormatBool(value != 0)
	}
	if name, ok := m.valueNames()[variable][int(value)]; ok {
		return name
	}
	return strconv.Itoa(int(value))
}

// FormatState writes the values of all variables, as in "x=1, mode=stopped".
func (m *Model) FormatState(values []int32) string {
	parts := make([]string, len(m.Variables))
	for i, v := range m.Variables {
		parts[i] = v.Name + "=" + m.FormatValue(i, values[i])
	}
	return strings.Join(parts, ", ")
}
