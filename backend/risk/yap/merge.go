package yap

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"surety/backend/diag"
)

// merge adds what a file says to the model.
func (l *loader) merge(u *unit) {
	l.model.Files = append(l.model.Files, u.file)
	for _, block := range u.file.Blocks {
		switch block.Kind {
		case DistancesBlock:
			l.mergeDistances(block)
		case WeightsBlock:
			l.mergeWeights(block)
		case EnumBlock:
			l.mergeEnum(block)
		case SettingsBlock:
			for _, entry := range block.Entries {
				l.mergeSetting(entry)
			}
		default:
			for _, entry := range block.Entries {
				l.mergeEntry(u, entry)
			}
		}
	}
}

func (l *loader) mergeSetting(entry *Entry) {
	name := entry.Name.Text
	if known := slices.IndexFunc(Settings, func(s string) bool { return strings.EqualFold(s, name) }); known >= 0 {
		name = Settings[known]
	}
	if earlier := l.model.Settings.Get(name); earlier != nil && name == StrictSetting {
		l.replaced(name, earlier.Values[0], entry.Values[0])
	}
	l.model.Settings.Put(name, entry)
}

func (l *loader) mergeEntry(u *unit, entry *Entry) {
	switch name := entry.Name.Text; entry.Kind {
	case FactorEntry:
		u.factors = append(u.factors, name)
		l.mergeElement(&l.model.Factors, entry)
	case ModeEntry:
		l.mergeElement(&l.model.Modes, entry)
	case ItemEntry:
		l.mergeElement(&l.model.Items, entry)
	case ValueEntry:
		if earlier := l.model.Formulas.Get(name); earlier != nil {
			l.replaced(name, earlier.Values[0], entry.Values[0])
		}
		l.model.Formulas.Put(name, entry)
	}
}

// maxAttributes bounds the search for repeats. Real elements have about ten.
const maxAttributes = 500

func (l *loader) mergeElement(into *Named[*Element], entry *Entry) {
	element := into.Get(entry.Name.Text)
	if element == nil {
		element = &Element{Name: entry.Name}
		into.Put(entry.Name.Text, element)
	}
	element.Entries = append(element.Entries, entry)
	if len(element.Attributes)+len(entry.Attributes) > maxAttributes {
		l.problems.Add(diag.Errorf(entry.Name.Span, "%s has more than the limit of %d directives and parameters", entry.Name.Text, maxAttributes).
			WithHint("leave out those that repeat"))
		return
	}
	for _, attribute := range entry.Attributes {
		if earlier := element.Find(attribute.Key); earlier != nil && attribute.Key != "desc" && attribute.Key != "alias" {
			l.replaced(attribute.Key+" of "+entry.Name.Text, earlier.Value, attribute.Value)
		}
		element.Attributes = append(element.Attributes, attribute)
	}
}

func (l *loader) replaced(what string, earlier, later Word) {
	if earlier.Text != later.Text {
		l.problems.Add(diag.Warningf(later.Span, "%s is also given at %s; this value replaces that one", what, earlier.Span).
			WithHint("give it in one place"))
	}
}

// named reports whether a table has a name that no earlier table has taken.
func (l *loader) named(block *Block, earlier *Word) bool {
	switch {
	case block.Name.Text == "":
		l.problems.Add(diag.Errorf(diag.At(block.Span.File, block.Span.Start.Line), "this block has no name").
			WithHint("write %s NAME { ... }", block.Kind))
	case earlier != nil:
		l.problems.Add(diag.Errorf(block.Name.Span, "%s %s is already given at %s", block.Kind, block.Name.Text, earlier.Span).
			WithHint("keep one of the two"))
	}
	return block.Name.Text != "" && earlier == nil
}

func (l *loader) mergeDistances(block *Block) {
	var earlier *Word
	if known := l.model.Distances.Get(block.Name.Text); known != nil {
		earlier = &known.Name
	}
	if !l.named(block, earlier) {
		return
	}
	matrix := &Distances{Name: block.Name}
	for _, row := range block.Entries {
		index := len(matrix.lower)
		if row.Kind != RowEntry || len(row.Values) != index+1 || matrix.Rows.Has(row.Name.Text) {
			l.problems.Add(diag.Errorf(row.Span, "row %d of a distance matrix needs a new name, a colon and %d numbers", index+1, index+1).
				WithHint("give the distance to each row above, then 0"))
			break
		}
		numbers := make([]float64, len(row.Values))
		for i, cell := range row.Values {
			number, isNumber := Number(cell.Text)
			if !isNumber || i == index && number != 0 {
				l.problems.Add(diag.Errorf(cell.Span, "%q is not a distance", cell.Text).WithHint("write a number; the last of each row is 0"))
			}
			numbers[i] = number
		}
		matrix.Rows.Put(row.Name.Text, Row{row.Name, index})
		matrix.lower = append(matrix.lower, numbers)
	}
	l.model.Distances.Put(block.Name.Text, matrix)
}

// Number reads a finite decimal number.
func Number(text string) (float64, bool) {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) || strings.ContainsAny(text, "xX_") {
		return 0, false
	}
	return number, true
}

func (l *loader) mergeWeights(block *Block) {
	if !l.named(block, nil) || len(block.Entries) == 0 {
		return
	}
	header := block.Entries[0]
	if header.Kind != HeaderEntry {
		l.problems.Add(diag.Errorf(header.Span, "the table has no header").WithHint("start with the names of the columns and a semicolon"))
		return
	}
	table := l.model.Weights.Get(block.Name.Text)
	if table == nil {
		table = &Table{cells: map[[2]string]Word{}}
		l.model.Weights.Put(block.Name.Text, table)
	}
	for _, column := range header.Values {
		table.Columns.Put(column.Text, column)
	}
	for _, row := range block.Entries[1:] {
		if row.Kind != RowEntry || len(row.Values) != len(header.Values) {
			l.problems.Add(diag.Errorf(row.Span, "this row needs a name, a colon and %d cells, as the header has", len(header.Values)).
				WithHint(`write "" for an empty cell`))
			continue
		}
		table.Rows.Put(row.Name.Text, row.Name)
		for i, cell := range row.Values {
			key := [2]string{row.Name.Text, header.Values[i].Text}
			if strings.TrimSpace(cell.Text) == "" {
				continue
			}
			if earlier, given := table.cells[key]; given {
				l.replaced(key[1]+" of "+key[0], earlier, cell)
			}
			table.cells[key] = cell
		}
	}
}

func (l *loader) mergeEnum(block *Block) {
	var earlier *Word
	if known := l.model.Enums.Get(block.Name.Text); known != nil {
		earlier = &known.Name
	}
	if !l.named(block, earlier) {
		return
	}
	enum, value := &Enum{Name: block.Name}, int64(0)
	for _, entry := range block.Entries {
		for _, given := range entry.Values {
			var err error
			if value, err = strconv.ParseInt(given.Text, 10, 32); err != nil {
				l.problems.Add(diag.Errorf(given.Span, "%q is not a whole number of 32 bits", given.Text).WithHint("write for example %s = 0", entry.Name.Text))
			}
		}
		enum.Members = append(enum.Members, Member{entry.Name, value})
		value++
	}
	l.model.Enums.Put(block.Name.Text, enum)
}
