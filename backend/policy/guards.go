package policy

import (
	"cmp"
	"slices"

	"surety/backend/prism"
)

// guards holds each command's guard as conditions that must all hold, those with the
// fewest variables first. Generated models have hundreds of commands that share long
// formulas, and a factor's phase alone rules most of them out.
type guards [][]*prism.Term

func splitGuards(model *prism.Model) guards {
	split, reads := make(guards, len(model.Commands)), map[*prism.Term]int{}
	for i, command := range model.Commands {
		var add func(t *prism.Term)
		add = func(t *prism.Term) {
			if t.Op == prism.OpAnd {
				add(t.Args[0])
				add(t.Args[1])
			} else if split[i] = append(split[i], t); reads[t] == 0 {
				reads[t] = len(t.Variables())
			}
		}
		add(command.Guard)
		slices.SortStableFunc(split[i], func(x, y *prism.Term) int { return cmp.Compare(reads[x], reads[y]) })
	}
	return split
}

func (g guards) hold(command int, values []int32) bool {
	for _, t := range g[command] {
		if t.Op == prism.OpEq && t.Args[0].Op == prism.OpVar && t.Args[1].Op == prism.OpConst {
			if float64(values[t.Args[0].Var]) != t.Args[1].Num {
				return false
			}
		} else if !isAboveZero(t, values) {
			return false
		}
	}
	return true
}

func isAboveZero(t *prism.Term, values []int32) bool {
	value, err := t.Eval(values, 0)
	return err == nil && value > 0
}
