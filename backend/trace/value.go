package trace

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"surety/backend/artefact"
	"surety/backend/diag"
)

// column is where a variable's values are.
type column struct {
	artefact.Variable
	index int
	// values holds the value of each name, and of its lower case where that is unique.
	values map[string]int64
}

func newColumn(v artefact.Variable, index int) column {
	c := column{Variable: v, index: index, values: map[string]int64{}}
	if v.Min == 0 && v.Max == 1 {
		c.values = map[string]int64{"false": 0, "true": 1, "no": 0, "yes": 1}
	}
	uses := map[string]int{}
	for _, name := range v.Names {
		uses[strings.ToLower(name)]++
	}
	for _, value := range slices.Sorted(maps.Keys(v.Names)) {
		name := norm.NFKC.String(v.Names[value])
		if c.values[name] = value; uses[strings.ToLower(name)] == 1 {
			c.values[strings.ToLower(name)] = value
		}
	}
	return c
}

// problem is why a cell holds no value.
type problem struct{ what, hint string }

var (
	// grouped has separators of thousands that cannot be a decimal mark.
	grouped = regexp.MustCompile(`^[-+]?\d{1,3}(([ '’_]\d{3})+|(,\d{3}){2,}|(\.\d{3}){2,})$`)
	// ambiguous has one mark before three digits.
	ambiguous = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	decimal   = regexp.MustCompile(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?$`)
	marks     = strings.NewReplacer(" ", "", "'", "", "’", "", "_", "", ",", "", ".", "")
)

// maxExact is the greatest number that a decimal is read as exactly.
const maxExact = 1 << 53

func (c column) read(cell string) (int64, *problem) {
	if value, err := strconv.ParseInt(cell, 10, 64); err == nil {
		return value, nil
	}
	for _, name := range []string{cell, strings.ToLower(cell)} {
		if value, named := c.values[name]; named && cell != "" {
			return value, nil
		}
	}
	quoted := fmt.Sprintf("%.60q", cell)
	number := strings.Replace(cell, ",", ".", 1)
	switch {
	case cell == "":
		return 0, &problem{"the cell is empty", "every row must give every input a value"}
	case ambiguous.MatchString(cell):
		return 0, &problem{quoted + " may have a decimal mark or a separator of thousands", "write whole numbers without either"}
	case grouped.MatchString(cell):
		number = marks.Replace(cell)
	case !decimal.MatchString(cell):
		return 0, &problem{quoted + " is neither a number nor the name of a value", c.choices(cell)}
	}
	switch value, _ := strconv.ParseFloat(number, 64); {
	case math.Abs(value) > maxExact:
		return 0, &problem{quoted + " is too large", c.choices("")}
	case value != math.Trunc(value):
		return 0, &problem{quoted + " is not a whole number", "round it as the machine does before the supervisor sees it"}
	default:
		return int64(value), nil
	}
}

// maxChoices keeps the hint for a large enumeration short.
const maxChoices = 12

func (c column) choices(cell string) string {
	var names []string
	for _, value := range slices.Sorted(maps.Keys(c.Names)) {
		names = append(names, c.Names[value])
	}
	if closest := diag.Closest(cell, names); closest != "" && cell != "" {
		return "did you mean " + closest + "?"
	}
	hint := fmt.Sprintf("%s takes whole numbers from %d to %d", c.Name, c.Min, c.Max)
	if len(names) > 0 && len(names) <= maxChoices {
		hint += ", or " + strings.Join(names, ", ")
	}
	return hint
}

var unit = regexp.MustCompile(`(?i)^(\(\D*\)|\[\D*\]|[-%]|([kcmμ]?(m|s|g|N|V|A|W|Pa|Hz)|°C?|deg|rad|bar|rpm|bool|boolean|int|enum|count|units?)(/(s|s2|h|min))?)$`)

// isUnit says whether a cell under the heading gives a unit, and no value.
func (c column) isUnit(cell string) bool {
	_, problem := c.read(cell)
	return problem != nil && unit.MatchString(cell)
}
