package yap

import (
	"cmp"
	"slices"
	"strings"
)

// Model is all that a root file and the files that it reaches say together.
// Lists are in the order of reading, in which a file follows its includes.
type Model struct {
	Files []*File
	// Activities are the root and all that can follow it. The root is first.
	Activities []*Activity

	Factors, Modes, Items Named[*Element]
	Formulas, Settings    Named[*Entry]
	Distances             Named[*Distances]
	Weights               Named[*Table]
	Enums                 Named[*Enum]
}

// Named is a collection that keeps the order of its names.
type Named[T any] struct {
	names  []string
	byName map[string]T
}

// Get returns the zero value for an unknown name.
func (n *Named[T]) Get(name string) T { return n.byName[name] }

// Has reports whether the name is in the collection.
func (n *Named[T]) Has(name string) bool {
	_, has := n.byName[name]
	return has
}

// Names lists the names in order.
func (n *Named[T]) Names() []string { return slices.Clip(n.names) }

// All lists the values in order.
func (n *Named[T]) All() []T {
	all := make([]T, len(n.names))
	for i, name := range n.names {
		all[i] = n.byName[name]
	}
	return all
}

// Put adds a value, or replaces it in its place.
func (n *Named[T]) Put(name string, value T) {
	if n.byName == nil {
		n.byName = map[string]T{}
	}
	if !n.Has(name) {
		n.names = append(n.names, name)
	}
	n.byName[name] = value
}

// Activity is a file that is the root or a successor, with all that it includes.
type Activity struct {
	Name        string
	File        *File
	Description string
	// Includes are the files that it includes, directly or not.
	Includes   []*File
	Successors []*Activity
	// Factors are those that can occur in it.
	Factors map[string]bool
}

// Element is a factor, a mode or an item. Several entries may add to one.
type Element struct {
	// Name is the name in the first entry.
	Name    Word
	Entries []*Entry
	// Attributes are those of all entries, in order.
	Attributes []*Attribute
}

// Find returns the last attribute with the key, or nil.
func (e *Element) Find(key string) *Attribute {
	for _, attribute := range slices.Backward(e.Attributes) {
		if attribute.Key == key {
			return attribute
		}
	}
	return nil
}

// Value is the value of a directive or parameter; its text is empty if there is none.
func (e *Element) Value(key string) Word {
	if attribute := e.Find(key); attribute != nil {
		return attribute.Value
	}
	return Word{}
}

// Is reports whether an item is of the type.
func (e *Element) Is(class string) bool { return strings.EqualFold(e.Value("type").Text, class) }

// ActivityVariable names the variable that holds an actor's activity: its
// actVar, or else its first letter and "act". It is "" for other items.
func (e *Element) ActivityVariable() string {
	if !e.Is("AGENT") && !e.Is("HUMAN_OPERATOR") {
		return ""
	}
	return cmp.Or(e.Value("actVar").Text, string([]rune(e.Name.Text)[0])+"act")
}

// Names lists the names in all lists of a directive, each once.
func (e *Element) Names(key string) []Word {
	var names Named[Word]
	for _, attribute := range e.Attributes {
		if attribute.Key != key {
			continue
		}
		for _, argument := range attribute.Arguments {
			if name := argument.Name; name.Text != "" && !names.Has(name.Text) {
				names.Put(name.Text, name)
			}
		}
	}
	return names.All()
}

// Target is a mode's target of a kind, act or safmod; its text is empty if there is none.
func (e *Element) Target(kind string) Word {
	var target Word
	for _, attribute := range e.Attributes {
		for _, argument := range attribute.Arguments {
			if attribute.Key == "target" && argument.Name.Text == kind {
				target = argument.Value
			}
		}
	}
	return target
}

// The two things that a mode can switch. Each names a target and a distance matrix.
const (
	ActivityScale = "act"
	ModeScale     = "safmod"
)

// Distances says how much riskier each activity or safety mode is than each other.
type Distances struct {
	Name Word
	// Rows gives each name its position.
	Rows  Named[Row]
	lower [][]float64
}

// Row is a row of a distance matrix.
type Row struct {
	Name  Word
	Index int
}

// Names lists the rows. A nil matrix has none.
func (d *Distances) Names() []string {
	if d == nil {
		return nil
	}
	return d.Rows.Names()
}

// Has reports whether the matrix, which may be nil, has the row.
func (d *Distances) Has(name string) bool { return d != nil && d.Rows.Has(name) }

// Riskier is positive if a is riskier than b, and negative if it is safer.
func (d *Distances) Riskier(a, b string) float64 {
	i, j := d.Rows.Get(a).Index, d.Rows.Get(b).Index
	if i < j {
		return -d.lower[j][i]
	}
	return d.lower[i][j]
}

// The two weight tables: what actions earn, and what share of it each safety mode leaves.
const (
	RewardTable = "rewards"
	ScaleTable  = "mitFact"
)

// Table holds all weight tables of one name.
type Table struct {
	Rows    Named[Word]
	Columns Named[Word]
	cells   map[[2]string]Word
}

// Cell is empty where no table gives it.
func (t *Table) Cell(row, column string) Word { return t.cells[[2]string{row, column}] }

// Enum names the values of a variable.
type Enum struct {
	Name    Word
	Members []Member
}

// Member is a value of an enumeration.
type Member struct {
	Name  Word
	Value int64
}

// Enabled reports whether a setting is true.
func (m *Model) Enabled(setting string) bool {
	entry := m.Settings.Get(setting)
	return entry != nil && strings.EqualFold(entry.Values[0].Text, "true")
}

// Related lists the factors that an attribute of a factor names, with the
// wildcard expanded and unknown names left out.
func (m *Model) Related(factor *Element, attribute *Attribute) []string {
	var names Named[bool]
	for _, argument := range attribute.Arguments {
		listed := []string{argument.Name.Text}
		if argument.Name.Text == Wildcard {
			listed = m.Factors.Names()
		}
		for _, name := range listed {
			if name != factor.Name.Text && m.Factors.Has(name) {
				names.Put(name, true)
			}
		}
	}
	return names.Names()
}

// Options lists the known modes that a directive of a factor names.
func (m *Model) Options(factor *Element, key string) []*Element {
	var modes []*Element
	for _, name := range factor.Names(key) {
		if mode := m.Modes.Get(name.Text); mode != nil {
			modes = append(modes, mode)
		}
	}
	return modes
}
