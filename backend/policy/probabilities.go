package policy

import (
	"slices"

	"surety/backend/prism"
)

// Probability is a constant that the probabilities of the world model are computed from.
type Probability struct {
	Name  string
	Value float64
}

// Probabilities lists, in the order of the model, the constants from 0 to 1 that
// some probability depends on and that depend on no other constant.
func (l *Loop) Probabilities() (found []Probability) {
	file := l.instance.problem.model
	bodies := map[string][]prism.Expr{}
	for _, constant := range file.Constants {
		bodies[constant.Name] = []prism.Expr{constant.Value}
	}
	for _, formula := range file.Formulas {
		bodies[formula.Name] = []prism.Expr{formula.Value}
	}
	var probabilities []prism.Expr
	for _, module := range file.Modules {
		for _, renaming := range module.Renamings {
			bodies[renaming.From.Name] = append(bodies[renaming.From.Name], renaming.To)
		}
		for _, command := range module.Commands {
			for _, update := range command.Updates {
				probabilities = append(probabilities, update.Prob)
			}
		}
	}
	used := map[string]bool{}
	for i := 0; i < len(probabilities); i++ {
		for _, name := range namesIn(probabilities[i]) {
			if !used[name] {
				used[name], probabilities = true, append(probabilities, bodies[name]...)
			}
		}
	}
	for _, constant := range l.instance.model.Constants {
		declared := slices.IndexFunc(file.Constants, func(c *prism.ConstDecl) bool { return c.Name == constant.Name })
		if value := constant.Value; used[constant.Name] && value.Type == prism.Double && value.Num >= 0 && value.Num <= 1 && len(namesIn(file.Constants[declared].Value)) == 0 {
			found = append(found, Probability{constant.Name, value.Num})
		}
	}
	return found
}

func namesIn(e prism.Expr) (names []string) {
	prism.Walk(e, func(e prism.Expr) bool {
		if name, isName := e.(*prism.Ident); isName {
			names = append(names, name.Name)
		}
		return true
	})
	return names
}
