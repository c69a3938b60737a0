package ide

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/prism"
)

// condition is the part of a search that is read by its meaning. Inputs, memory
// and factors stand for their values before a step; outputs, and any name with a
// prime, for what the step sets.
type condition struct {
	machine *drawnMachine
	// texts are its terms for people. Terms are the same with numbers for value names.
	texts []string
	terms []prism.Expr
	// readsMore says that it reads something other than the factors.
	readsMore bool
	// admitted keeps the transitions that can fire under each text in numbers.
	admitted map[string]map[int]bool
}

// primed stands for the prime, which an expression cannot hold.
const primed = "__next"

func (c *condition) variables() []artefact.Variable {
	g := &c.machine.graph
	return slices.Concat(g.Inputs, g.Factors, g.Memory, g.Outputs)
}

func hasVariable(variables []artefact.Variable, name string) bool {
	return slices.ContainsFunc(variables, func(v artefact.Variable) bool { return v.Name == name })
}

// variable prefers the exact name to one in another case.
func (c *condition) variable(name string) (artefact.Variable, bool) {
	all := c.variables()
	at := slices.IndexFunc(all, func(v artefact.Variable) bool { return v.Name == name })
	if at < 0 {
		at = slices.IndexFunc(all, func(v artefact.Variable) bool { return strings.EqualFold(v.Name, name) })
	}
	if at < 0 {
		return artefact.Variable{}, false
	}
	return all[at], true
}

func valueNamed(variable artefact.Variable, name string) (int64, bool) {
	for _, value := range slices.Sorted(maps.Keys(variable.Names)) {
		if strings.EqualFold(variable.Names[value], name) {
			return value, true
		}
	}
	return 0, false
}

// add takes a term of the query, or says why it is no condition.
func (c *condition) add(ctx context.Context, term string) error {
	if c.machine.graph.Plain {
		return errors.New("a plain machine has no variables")
	}
	text := c.spelledOut(term)
	parsed, err := prism.ParseExpr(strings.ReplaceAll(text, "'", primed), diag.Span{})
	if err != nil {
		return fmt.Errorf("%s is not a whole condition", term)
	}
	trial := condition{machine: c.machine}
	resolved, err := trial.resolve(parsed)
	if err != nil {
		return err
	}
	trial.terms = []prism.Expr{resolved}
	if _, err := trial.transitionsUnder(ctx, trial.inNumbers(func(string, bool) (string, bool) { return "0", true })); err != nil {
		return fmt.Errorf("%s is not a condition on the supervisor's variables", term)
	}
	if strings.Contains(text, "|") {
		text = "(" + text + ")"
	}
	c.texts, c.terms, c.readsMore = append(c.texts, text), append(c.terms, resolved), c.readsMore || trial.readsMore
	return nil
}

// spelledOut turns the bare name of a value into a condition on each variable that has it.
func (c *condition) spelledOut(term string) string {
	if _, isVariable := c.variable(term); isVariable {
		return term
	}
	var ways []string
	for _, variable := range c.variables() {
		if value, has := valueNamed(variable, term); has && !variable.IsBoolean() {
			way := variable.Name + "=" + variable.Show(value)
			if slices.Contains(ways, way) {
				way = variable.Name + "'=" + variable.Show(value)
			}
			ways = append(ways, way)
		}
	}
	if ways == nil {
		return term
	}
	return strings.Join(ways, " | ")
}

// resolve gives a condition in which every name is a variable, and is compared with numbers.
func (c *condition) resolve(e prism.Expr) (prism.Expr, error) {
	switch e := e.(type) {
	case *prism.UnaryExpr:
		x, err := c.resolve(e.X)
		return &prism.UnaryExpr{Op: e.Op, X: x}, err
	case *prism.BinaryExpr:
		if e.Op == prism.OpAnd || e.Op == prism.OpOr || e.Op == prism.OpImplies {
			x, errX := c.resolve(e.X)
			y, errY := c.resolve(e.Y)
			return &prism.BinaryExpr{Op: e.Op, X: x, Y: y}, errors.Join(errX, errY)
		}
		return c.resolveComparison(prism.Format(e))
	case *prism.Ident:
		if variable, _ := c.variable(strings.TrimSuffix(e.Name, primed)); variable.IsBoolean() {
			return c.resolveComparison(e.Name + "=1")
		}
	}
	return nil, fmt.Errorf("%s is not a condition", prism.Format(e))
}

func (c *condition) resolveComparison(text string) (prism.Expr, error) {
	var compared []artefact.Variable
	for _, name := range identifier.FindAllString(text, -1) {
		if variable, known := c.variable(strings.TrimSuffix(name, primed)); known {
			compared = append(compared, variable)
			c.readsMore = c.readsMore || strings.HasSuffix(name, primed) || !hasVariable(c.machine.graph.Factors, variable.Name)
		}
	}
	var problem error
	text = identifier.ReplaceAllStringFunc(text, func(name string) string {
		bare := strings.TrimSuffix(name, primed)
		variable, known := c.variable(bare)
		for _, other := range compared {
			if value, has := valueNamed(other, name); has && variable.Name != bare {
				return "(" + strconv.FormatInt(value, 10) + ")"
			}
		}
		switch {
		case known:
			return variable.Name + name[len(bare):]
		case slices.Contains([]string{"min", "max", "mod", "floor", "ceil"}, name):
		case len(compared) > 0:
			problem = fmt.Errorf("%s has no value %s", compared[0].Name, bare)
		case problem == nil:
			problem = fmt.Errorf("the supervisor has no variable %s", bare)
		}
		return name
	})
	if problem != nil {
		return nil, problem
	}
	return prism.ParseExpr(text, diag.Span{})
}

// substitute gives the text for a variable before or after a step. A comparison
// with a variable that has none is false.
type substitute func(name string, after bool) (string, bool)

func (c *condition) inNumbers(value substitute) string {
	parts := []string{"true"}
	for _, term := range c.terms {
		parts = append(parts, c.write(term, value))
	}
	return strings.Join(parts, " & ")
}

func (c *condition) write(e prism.Expr, value substitute) string {
	if not, is := e.(*prism.UnaryExpr); is && not.Op == prism.OpNot {
		return "!" + c.write(not.X, value)
	}
	if binary, is := e.(*prism.BinaryExpr); is {
		if sign := map[prism.Op]string{prism.OpAnd: "&", prism.OpOr: "|", prism.OpImplies: "=>"}[binary.Op]; sign != "" {
			return "(" + c.write(binary.X, value) + sign + c.write(binary.Y, value) + ")"
		}
	}
	defined := true
	text := identifier.ReplaceAllStringFunc(prism.Format(e), func(name string) string {
		bare, after := strings.CutSuffix(name, primed)
		if !hasVariable(c.variables(), bare) {
			return name
		}
		given, has := value(bare, after)
		defined = defined && has
		return "(" + given + ")"
	})
	if !defined {
		return "false"
	}
	return "(" + text + ")"
}

func (c *condition) transitionsUnder(ctx context.Context, text string) (map[int]bool, error) {
	if known, asked := c.admitted[text]; asked {
		return known, nil
	}
	transitions, err := c.machine.machine.Symbolic.EdgesUnder(ctx, text)
	if err != nil {
		return nil, err
	}
	if c.admitted == nil {
		c.admitted = map[string]map[int]bool{}
	}
	c.admitted[text] = map[int]bool{}
	for _, transition := range transitions {
		c.admitted[text][transition] = true
	}
	return c.admitted[text], nil
}

func phaseIn(phases []GraphPhase, factor string) (string, bool) {
	at := slices.IndexFunc(phases, func(phase GraphPhase) bool { return phase.Factor == factor })
	if at < 0 {
		return "", false
	}
	return strconv.FormatInt(phases[at].Value, 10), true
}

// holdsIn is true of a state only for a condition on the factors alone, or for none.
func (c *condition) holdsIn(ctx context.Context, state GraphState) (bool, error) {
	if c.terms == nil || c.readsMore {
		return c.terms == nil, nil
	}
	admitted, err := c.transitionsUnder(ctx, c.inNumbers(func(name string, _ bool) (string, bool) { return phaseIn(state.Phases, name) }))
	return len(admitted) > 0, err
}

// admits reports whether the edge, which draws the transition with that index, can fire under the condition.
func (c *condition) admits(ctx context.Context, index int, edge *GraphEdge) (bool, error) {
	if c.terms == nil {
		return true, nil
	}
	g, transition := &c.machine.graph, &c.machine.machine.Reference.Transitions[index]
	admitted, err := c.transitionsUnder(ctx, c.inNumbers(func(name string, after bool) (string, bool) {
		constant, commanded := transition.Output[name]
		switch {
		case hasVariable(g.Factors, name) && after:
			return phaseIn(c.machine.changedPhases(edge.From, edge.To), name)
		case hasVariable(g.Factors, name):
			return phaseIn(c.machine.phasesOf(edge.From), name)
		case !after && (hasVariable(g.Inputs, name) || hasVariable(g.Memory, name)):
			return name, true
		case commanded:
			return strconv.FormatInt(constant, 10), true
		case transition.Updates[name] != "":
			return transition.Updates[name], true
		}
		// A held output keeps its value.
		return name, g.Cycle != nil && !after && name != artefact.FaultOutputName
	}))
	return admitted[index], err
}
