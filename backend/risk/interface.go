package risk

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"surety/backend/diag"
	"surety/backend/prism"
	"surety/backend/project"
	"surety/backend/risk/yap"
)

// port is an entry of monVars or ctrVars: a variable, and perhaps its type after a colon.
type port struct {
	yap.Word
	kind string
}

func (g *generator) ports(key string) []port {
	if g.controllerItem == nil {
		return nil
	}
	var ports []port
	for _, word := range g.controllerItem.Value(key).Split() {
		name, kind, _ := strings.Cut(word.Text, ":")
		word.Text = strings.TrimSpace(name)
		ports = append(ports, port{word, strings.TrimSpace(kind)})
	}
	return ports
}

// fillInterface takes what the project file leaves out from the controller's
// item, or else from what the generated commands read and write.
func (w *World) fillInterface(p *project.Project) diag.List {
	g, face := w.generator, &p.Interface
	var problems diag.List
	var variables []string
	for _, variable := range variablesOf(w.parsed) {
		variables = append(variables, variable.Name)
	}
	read, written := w.accessed(slices.DeleteFunc(slices.Clone(variables), func(name string) bool { return slices.Contains(face.Memory, name) }))
	fill := func(list *[]string, path, key string, fallback []string) {
		if len(*list) > 0 {
			return
		}
		*list = nil
		for _, port := range g.ports(key) {
			if !slices.Contains(variables, port.Text) {
				problems.Add(diag.Errorf(port.Span, "the model has no variable %q", port.Text).
					WithHint("declare it in the template").Suggesting(port.Text, variables))
			}
			if !slices.Contains(*list, port.Text) && !slices.Contains(face.Memory, port.Text) {
				p.Spans["interface."+path+"."+strconv.Itoa(len(*list))] = port.Span
				*list = append(*list, port.Text)
			}
		}
		if *list == nil {
			*list = fallback
		}
	}
	fill(&face.Monitored, "monitored", "monVars", read)
	fill(&face.Controlled, "controlled", "ctrVars", written)
	if len(face.Factors) == 0 {
		for _, f := range g.factors {
			face.Factors = append(slices.Clip(face.Factors), f.phase)
		}
	}
	if len(face.ControllerActions)+len(face.ControllerModules) == 0 {
		face.ControllerActions = g.actionPatterns()
	}
	return slices.Concat(problems, g.uncommanded(p, written), p.CheckFactors())
}

// uncommanded reports what the controller sets and the generated code would silently not.
func (g *generator) uncommanded(p *project.Project, written []string) (problems diag.List) {
	require := func(variable, list, role string) {
		if !slices.Contains(p.Interface.Controlled, variable) && !slices.Contains(p.Interface.Factors, variable) {
			problems.Add(diag.Errorf(p.Span("interface."+list+".0"), "the controller sets %s, which is not among the %s", variable, role).
				WithHint("add it to this list"))
		}
	}
	for _, variable := range written {
		require(variable, "controlled", "controlled variables")
	}
	for _, f := range g.factors {
		if len(f.mitigation.options) > 0 {
			require(f.phase, "factors", "factors")
		}
	}
	return problems
}

// actionPatterns is short unless the template has actions that look like the controller's.
func (g *generator) actionPatterns() []string {
	ours := g.actions()
	var patterns []string
	for _, prefix := range []string{"si_", "s_"} {
		matches := func(action string) bool { return strings.HasPrefix(action, prefix) }
		for _, action := range g.template.actions.Names() {
			if matches(action) && !slices.Contains(ours, action) {
				return ours
			}
		}
		if slices.ContainsFunc(ours, matches) {
			patterns = append(patterns, prefix+"*")
		}
	}
	return patterns
}

// accessed lists the variables of the plant that the controller reads and
// writes. It reads all that it writes, as a command holds only what changes.
func (w *World) accessed(variables []string) (read, written []string) {
	g := w.generator
	formulas := map[string]prism.Expr{}
	for _, formula := range w.parsed.Formulas {
		formulas[formula.Name] = formula.Value
	}
	// Scheduling and the risk state are not inputs.
	seen := map[string]bool{"OK_S": true}
	internal := map[string]bool{"turn": !g.concurrent, "token": !g.concurrent}
	for _, f := range g.factors {
		internal[f.phase] = true
	}
	var visit func(prism.Expr) bool
	visit = func(e prism.Expr) bool {
		if name, isName := e.(*prism.Ident); isName && !seen[name.Name] {
			seen[name.Name] = true
			prism.Walk(formulas[name.Name], visit)
		}
		return true
	}
	isWritten := map[string]bool{}
	commands := slices.Clone(g.commands)
	for _, agent := range g.agents {
		commands = append(commands, g.agentCommands[agent]...)
	}
	for _, c := range commands {
		texts := []string{and(c.guard...)}
		for _, effect := range c.effects {
			texts, isWritten[effect.variable] = append(texts, effect.variable, effect.value), true
		}
		for _, text := range texts {
			// The whole model has been parsed, so its parts parse.
			parsed, _ := prism.ParseExpr(text, diag.Span{})
			prism.Walk(parsed, visit)
		}
	}
	for _, variable := range variables {
		if seen[variable] && !internal[variable] {
			read = append(read, variable)
		}
		if isWritten[variable] && !internal[variable] {
			written = append(written, variable)
		}
	}
	return read, written
}

// fillNames names the values of the variables whose type the risk model knows.
func (w *World) fillNames(p *project.Project) {
	g := w.generator
	names := map[string]map[int64]string{}
	numbered := func(variable string, values []string) {
		names[variable] = map[int64]string{}
		for value, name := range values {
			names[variable][int64(value)] = name
		}
	}
	kinds := map[string]string{}
	for _, port := range slices.Concat(g.ports("monVars"), g.ports("ctrVars")) {
		kinds[port.Text] = cmp.Or(port.kind, kinds[port.Text])
	}
	for _, variable := range slices.Concat(p.Interface.Monitored, p.Interface.Controlled) {
		for _, enum := range g.model.Enums.All() {
			if strings.EqualFold(enum.Name.Text, cmp.Or(kinds[variable], variable)) {
				names[variable] = w.valueNames(enum)
			}
		}
	}
	for _, d := range append(slices.Clone(g.actors), &g.mode) {
		if slices.Contains(p.Interface.Monitored, d.variable) || slices.Contains(p.Interface.Controlled, d.variable) {
			numbered(d.variable, d.scale.Names())
		}
	}
	for _, f := range g.factors {
		numbered(f.phase, Phases)
	}
	for variable, given := range p.Names {
		if names[variable] == nil {
			names[variable] = map[int64]string{}
		}
		taken := slices.Collect(maps.Values(given))
		maps.DeleteFunc(names[variable], func(_ int64, name string) bool { return slices.Contains(taken, name) })
		maps.Copy(names[variable], given)
	}
	p.Names = names
}

// valueNames gives a member that the template declares the template's number,
// as that is what it means in the model.
func (w *World) valueNames(enum *yap.Enum) map[int64]string {
	numbers := map[string]int64{}
	for _, constant := range w.parsed.Constants {
		if literal, ok := constant.Value.(*prism.Literal); ok && literal.Value.Type == prism.Int {
			numbers[constant.Name] = int64(literal.Value.Num)
		}
	}
	names := map[int64]string{}
	for _, member := range enum.Members {
		name := member.Name.Text
		if !w.generator.template.declared[name] {
			names[member.Value] = name
		} else if number, known := numbers[name]; known {
			names[number] = name
		}
	}
	return names
}
