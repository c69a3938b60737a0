package policy

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"surety/backend/prism"
	"surety/backend/project"
)

// space is the design parameters. Their Labels are as many as their Values.
type space []project.Parameter

// point is a design: for each parameter, the position of its value.
type point []int32

func newSpace(parameters []project.Parameter, pinned map[string]string, model *prism.ModelFile) space {
	s := slices.Clone(parameters)
	for i, parameter := range s {
		labels := OptionNames(model, parameter.Name)
		for at, label := range parameter.Labels[:min(len(parameter.Labels), len(parameter.Values))] {
			labels[plainValue(parameter.Values[at])] = label
		}
		if value, isPinned := pinned[parameter.Name]; isPinned {
			s[i].Values = []string{value}
		}
		s[i].Labels = nil
		for _, value := range s[i].Values {
			s[i].Labels = append(s[i].Labels, labels[plainValue(value)])
		}
	}
	return s
}

// OptionNames finds, by value, the constants that the model compares a
// parameter with, as in onHS=byStopping.
func OptionNames(model *prism.ModelFile, parameter string) map[any]string {
	values := map[string]float64{}
	for _, constant := range model.Constants {
		if literal, ok := constant.Value.(*prism.Literal); ok && literal.Value.Type == prism.Int {
			values[constant.Name] = literal.Value.Num
		}
	}
	names := map[any]string{}
	visit := func(e prism.Expr) bool {
		if comparison, ok := e.(*prism.BinaryExpr); ok && comparison.Op == prism.OpEq {
			left, isLeft := comparison.X.(*prism.Ident)
			right, isRight := comparison.Y.(*prism.Ident)
			if isLeft && isRight && left.Name == parameter {
				if value, known := values[right.Name]; known && names[value] == "" {
					names[value] = right.Name
				}
			}
		}
		return true
	}
	for _, formula := range model.Formulas {
		prism.Walk(formula.Value, visit)
	}
	for _, module := range model.Modules {
		for _, command := range module.Commands {
			prism.Walk(command.Guard, visit)
		}
	}
	return names
}

// plainValue gives a literal as JSON would hold it.
func plainValue(literal string) any {
	if literal == "true" || literal == "false" {
		return literal == "true"
	}
	if number, err := strconv.ParseFloat(literal, 64); err == nil && !math.IsInf(number, 0) && !math.IsNaN(number) {
		return number
	}
	return literal
}

// literalOf undoes plainValue.
func literalOf(value any) string {
	if number, ok := value.(float64); ok && number == float64(int32(number)) {
		return strconv.Itoa(int(number))
	}
	return fmt.Sprint(value)
}

func (s space) size() *big.Int {
	size := big.NewInt(1)
	for _, parameter := range s {
		size.Mul(size, big.NewInt(int64(len(parameter.Values))))
	}
	return size
}

func (s space) first() point { return make(point, len(s)) }

// points yields every design in order.
func (s space) points() iter.Seq[point] {
	return func(yield func(point) bool) {
		for at := s.first(); yield(slices.Clone(at)); {
			i := len(s) - 1
			for ; i >= 0 && int(at[i]) == len(s[i].Values)-1; i-- {
				at[i] = 0
			}
			if i < 0 {
				return
			}
			at[i]++
		}
	}
}

func (s space) design(at point) Design {
	d := Design{Parameters: map[string]any{}}
	for i, parameter := range s {
		d.Parameters[parameter.Name] = plainValue(parameter.Values[at[i]])
		if label := parameter.Labels[at[i]]; label != "" {
			if d.Labels == nil {
				d.Labels = map[string]string{}
			}
			d.Labels[parameter.Name] = label
		}
	}
	return d
}

func (d Design) literals() map[string]string {
	literals := map[string]string{}
	for name, value := range d.Parameters {
		literals[name] = literalOf(value)
	}
	return literals
}

// Constants gives the design as --const takes it: "a=1,b=0.5".
func (d Design) Constants() string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(d.Parameters)) {
		pairs = append(pairs, name+"="+literalOf(d.Parameters[name]))
	}
	return strings.Join(pairs, ",")
}
