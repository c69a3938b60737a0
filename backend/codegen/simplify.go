package codegen

import (
	"encoding/binary"
	"maps"
	"slices"
	"strings"

	"surety/backend/artefact"
)

// maxAbsorbedCases bounds the search for cases that cover others, which
// compares every pair. Past it conditions are longer, and just as exact.
const maxAbsorbedCases = 16

// simplify returns a short condition that holds on the rows, which are
// distinct, and on no other input within the variables' ranges.
func simplify(inputs []artefact.Variable, rows [][]int64) condition {
	if len(rows) == 0 {
		return anyOf()
	}
	return factor(inputs, allColumns(len(inputs)), rows)
}

// factor takes out each column whose values combine freely with the others',
// then splits the rest into cases on the column that gives the fewest.
func factor(inputs []artefact.Variable, columns []int, rows [][]int64) condition {
	var factors []condition
	for _, column := range columns {
		if cases := split(column, columns, rows); len(cases) == 1 {
			factors = append(factors, member(column, inputs[column], cases[0].values))
			columns, rows = without(columns, column), cases[0].rows
		}
	}
	if len(columns) == 0 {
		return allOf(factors...)
	}
	var best int
	var cases []valueCase
	for _, column := range columns {
		if candidate := split(column, columns, rows); cases == nil || len(candidate) < len(cases) {
			best, cases = column, candidate
		}
	}
	alternatives := make([]condition, len(cases))
	for i, c := range cases {
		selected := member(best, inputs[best], c.values)
		if len(cases) <= maxAbsorbedCases {
			// a || (!a && b) is a || b.
			if wider := member(best, inputs[best], c.coveringValues(cases)); wider.comparisons() < selected.comparisons() {
				selected = wider
			}
		}
		alternatives[i] = allOf(selected, factor(inputs, without(columns, best), c.rows))
	}
	return allOf(append(factors, anyOf(alternatives...))...)
}

// valueCase gathers the values of one column that allow the same in the others.
type valueCase struct {
	values []int64
	// rows are those of the first value, and rests their sorted keys without the column.
	rows  [][]int64
	rests []string
}

func split(column int, columns []int, rows [][]int64) []valueCase {
	others := without(columns, column)
	byValue := map[int64][][]int64{}
	for _, row := range rows {
		byValue[row[column]] = append(byValue[row[column]], row)
	}
	var cases []valueCase
	indices := map[string]int{}
	for _, value := range slices.Sorted(maps.Keys(byValue)) {
		rests := make([]string, len(byValue[value]))
		for i, row := range byValue[value] {
			rests[i] = rowKey(row, others)
		}
		slices.Sort(rests)
		key := strings.Join(rests, "")
		index, known := indices[key]
		if !known {
			index = len(cases)
			indices[key] = index
			cases = append(cases, valueCase{rows: byValue[value], rests: rests})
		}
		cases[index].values = append(cases[index].values, value)
	}
	return cases
}

// coveringValues are the values that allow at least what those of c allow.
func (c valueCase) coveringValues(cases []valueCase) []int64 {
	var values []int64
	for _, other := range cases {
		lacks := func(rest string) bool {
			_, found := slices.BinarySearch(other.rests, rest)
			return !found
		}
		if !slices.ContainsFunc(c.rests, lacks) {
			values = append(values, other.values...)
		}
	}
	slices.Sort(values)
	return values
}

type interval struct{ low, high int64 }

// member says that an input has one of the sorted values, by listing either
// them or the gaps between them.
func member(input int, v artefact.Variable, values []int64) condition {
	var runs []interval
	for _, value := range values {
		if last := len(runs) - 1; last >= 0 && runs[last].high == value-1 {
			runs[last].high = value
		} else {
			runs = append(runs, interval{value, value})
		}
	}
	var inside, outside []condition
	next := v.Min
	for _, run := range runs {
		inside = append(inside, within(input, v, run))
		if run.low > next {
			outside = append(outside, negate(within(input, v, interval{next, run.low - 1})))
		}
		next = run.high + 1
	}
	if next <= v.Max {
		outside = append(outside, negate(within(input, v, interval{next, v.Max})))
	}
	listed, excluded := anyOf(inside...), allOf(outside...)
	// The order of named values seldom means anything, so != reads better than <.
	if excluded.comparisons() < listed.comparisons() || (len(v.Names) > 0 && excluded.relation == "!=" && listed.relation != "==") {
		return excluded
	}
	return listed
}

func within(input int, v artefact.Variable, run interval) condition {
	switch {
	case run.low == v.Min && run.high == v.Max:
		return allOf()
	case run.low == run.high:
		return compare(input, "==", run.low)
	case run.low == v.Min:
		return compare(input, "<=", run.high)
	case run.high == v.Max:
		return compare(input, ">=", run.low)
	case run.high == run.low+1:
		return anyOf(compare(input, "==", run.low), compare(input, "==", run.high))
	}
	return allOf(compare(input, ">=", run.low), compare(input, "<=", run.high))
}

var opposites = map[string]string{"==": "!=", "<=": ">", ">=": "<"}

// negate turns what within returns into its opposite.
func negate(c condition) condition {
	if c.relation != "" {
		return compare(c.input, opposites[c.relation], c.value)
	}
	terms := make([]condition, len(c.terms))
	for i, term := range c.terms {
		terms[i] = negate(term)
	}
	return combine(!c.disjunction, terms)
}

func allColumns(count int) []int {
	columns := make([]int, count)
	for i := range columns {
		columns[i] = i
	}
	return columns
}

func without(columns []int, column int) []int {
	return slices.DeleteFunc(slices.Clone(columns), func(c int) bool { return c == column })
}

func rowKey(row []int64, columns []int) string {
	key := make([]byte, 0, 2*len(columns))
	for _, column := range columns {
		key = binary.AppendVarint(key, row[column])
	}
	return string(key)
}
