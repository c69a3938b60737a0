package project

import (
	"math"
	"strconv"
)

// MaxValues bounds the values of one design parameter. Each design is a model
// to build, so real searches use a few dozen.
const MaxValues = 10_000

// rangeDigits drops the rounding noise that would turn 0.3 into 0.30000000000000004.
const rangeDigits = 12

func (p *Project) readDesign(constants, design value) {
	for _, name := range constants.entries() {
		v := constants.get(name)
		if _, isList := v.data.([]any); isList {
			v.problems.Add(v.errorf("constant %s has a list of values", name).WithHint("move it to [design] to search them"))
			continue
		}
		p.Constants[name] = v.literal()
	}
	for _, name := range design.entries() {
		v := design.get(name)
		if constants.get(name).present() {
			v.problems.Add(v.errorf("%s is both a constant and a design parameter", name).WithHint("remove it from [constants] or from [design]"))
		}
		p.Design = append(p.Design, Parameter{Name: name, Values: parameterValues(v)})
	}
}

// ValuesOf lists the values that an entry of [design] stands for, given as TOML
// decodes it. A wrong range has none.
func ValuesOf(entry any) []string {
	return parameterValues(value{&reader{project: &Project{}, misspelt: map[string]bool{}}, "design", entry})
}

func parameterValues(v value) []string {
	switch data := v.data.(type) {
	case map[string]any:
		return rangeValues(v)
	case []any:
		if len(data) == 0 || len(data) > MaxValues {
			v.problems.Add(v.errorf("%s has %d values", v.name(), len(data)).WithHint("list from 1 to %d values", MaxValues))
			return nil
		}
		var values []string
		seen := map[string]bool{}
		for _, item := range v.items("", "") {
			literal := item.literal()
			if seen[literal] && literal != "" {
				v.problems.Add(item.errorf("%s lists %s twice", v.name(), literal).WithHint("remove one"))
			}
			seen[literal] = true
			values = append(values, literal)
		}
		return values
	}
	return []string{v.literal()}
}

// rangeValues spreads steps values evenly, both ends among them. Whole ends
// without steps give every whole number between them.
func rangeValues(v value) []string {
	const example = "{ from = 0.1, to = 0.9, steps = 5 }"
	before := len(v.problems)
	v.allow("from", "to", "steps")
	whole := true
	end := func(key string) float64 {
		switch number := v.get(key).data.(type) {
		case int64:
			return float64(number)
		case float64:
			if whole = false; !math.IsNaN(number) && !math.IsInf(number, 0) {
				return number
			}
		}
		if !v.misspelt[join(v.path, key)] {
			v.problems.Add(v.get(key).errorf("%s needs a finite number for %s", v.name(), key).WithHint("write for example %s", example))
		}
		return 0
	}
	from, to := end("from"), end("to")
	count := float64(v.get("steps").integer(1, MaxValues))
	if len(v.problems) > before {
		return nil
	}
	if count == 0 && whole {
		count = math.Abs(to-from) + 1
	}
	if count == 0 || count > MaxValues || (count == 1) != (from == to) {
		v.problems.Add(v.errorf("%s needs steps, the number of values from one end to the other", v.name()).
			WithHint("give two different ends and from 2 to %d steps, for example %s", MaxValues, example))
		return nil
	}
	var values []string
	for i := range int(count) {
		number := from
		if i > 0 {
			ofFrom, ofTo := from*(count-1-float64(i)), to*float64(i)
			number = (ofFrom + ofTo) / (count - 1)
			// Where the two cancel, all that is left is noise.
			if math.Abs(ofFrom+ofTo) < math.Abs(ofFrom)*math.Pow10(-rangeDigits) {
				number = 0
			}
		}
		literal := strconv.FormatFloat(number, 'g', rangeDigits, 64)
		if i == 0 || literal != values[len(values)-1] {
			values = append(values, literal)
		}
	}
	return values
}
