package project

import (
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"

	"surety/backend/diag"
	"surety/backend/target"
)

// maxProjectFile is a hundred times a real project file. The time to read TOML
// grows with the square of the number of keys.
const maxProjectFile = 256 << 10

var (
	topKeys       = append([]string{"name", "description", "default_constraints", "default_objectives"}, fileKeys...)
	tableKeys     = []string{"interface", "supervisor", "fault", "otherwise", "names", "constants", "design", "constraint", "rule", "objective", "search", "what_if", "function", "document", "policy", "test", "implementation"}
	worldKeys     = []string{"properties", "requirements", "function", "what_if", "interface", "fault", "otherwise", "names", "constants", "design", "constraint", "rule", "objective", "search", "policy"}
	interfaceKeys = []string{"monitored", "controlled", "factors", "memory", "controller_actions", "controller_modules", "otherwise"}
	directionKeys = []string{"maximise", "minimise", "maximize", "minimize"}
	methods       = []string{"w", "wp", "hsi", "h", "spyh"}
)

// parse reads files[FileName]. Unread says why a named file is absent.
func parse(files Files, unread map[string]error) (*Project, diag.List) {
	p := &Project{Files: files, Constants: map[string]string{}, Design: []Parameter{}, Constraints: []Constraint{}, Objectives: []Objective{}}
	text := files[FileName]
	if len(text) > maxProjectFile {
		return p, diag.List{diag.Errorf(diag.At(FileName, 0), "the project file is larger than the limit of %d KiB", maxProjectFile>>10).
			WithHint("write long lists of values as { from = 0, to = 1, steps = 100 }, and move formulas to the properties file")}
	}
	data := map[string]any{}
	if err := toml.Unmarshal([]byte(text), &data); err != nil {
		return p, diag.List{syntaxError(text, err)}
	}
	found := findPlaces(text)
	p.Spans = found.values
	r := &reader{project: p, keys: found.keys, misspelt: map[string]bool{}}
	root := value{r, "", data}
	root.allow(slices.Concat(topKeys, tableKeys)...)
	p.Name, p.Description = root.get("name").text(), root.get("description").text()
	p.readSources(root, unread)
	p.readInterface(root)
	p.readSupervisor(root.get("supervisor"))
	p.readFault(root.get("fault"))
	p.readNames(root.get("names"))
	p.readDesign(root.get("constants"), root.get("design"))
	p.readDocument(root.get("document"))
	p.readFunctions(root.get("function"))
	requirementLines := map[string]int{}
	p.readConstraints(root.get("constraint"), requirementLines)
	p.readRules(root.get("rule"), requirementLines)
	p.requireCycle(root)
	p.readObjectives(root.get("objective"))
	p.Without = Without{root.get("default_constraints").switchedOff(), root.get("default_objectives").switchedOff()}
	p.readSelection(root.get("policy"))
	p.readSettings(root)
	return p, r.problems
}

func syntaxError(text string, err error) diag.Diagnostic {
	span, found := diag.At(FileName, 0), ' '
	if decoding := (*toml.DecodeError)(nil); errors.As(err, &decoding) {
		row, column := decoding.Position()
		l := newLocator(text)
		offset := min(l.lineStarts[min(max(row, 1), len(l.lineStarts))-1]+max(column, 1)-1, len(text))
		span.Start, span.End = l.pos(offset), l.pos(offset)
		found, _ = utf8.DecodeRuneInString(text[offset:])
	}
	problem := diag.Errorf(span, "%s", strings.TrimPrefix(err.Error(), "toml: "))
	if found >= utf8.RuneSelf && found != utf8.RuneError {
		return diag.Errorf(span, "the character %#U stands here, as in text copied from a document", found).WithHint("type a plain space or a straight quote")
	}
	if strings.Contains(problem.Message, "already") {
		return problem.WithHint("give each key and table once")
	}
	return problem.WithHint(`write key = value; text goes in "quotes", or in 'single quotes' if it holds " or \`)
}

func (p *Project) readSources(root value, unread map[string]error) {
	file := func(key string) string {
		v := root.get(key)
		if !v.present() {
			return ""
		}
		name := v.required(`"a file name"`)
		if strings.TrimSpace(name) == "" {
			return ""
		}
		name = fileKey(name)
		if _, ok := p.Files[name]; !ok {
			problem := v.errorf("%s: the project has no such file", name).WithHint("name a file relative to the project file")
			if why := diag.From(unread[name]); why != nil {
				problem = v.errorf("%s: %s", name, why[0].Message).WithHint("%s", why[0].Hint)
			}
			v.problems.Add(problem.Suggesting(name, slices.Sorted(maps.Keys(p.Files))))
		}
		return name
	}
	p.World, p.Risk, p.Template = file("world"), file("risk"), file("template")
	p.Machine, p.Properties, p.Requirements = file("machine"), file("properties"), file("requirements")
	if p.Name == "" {
		p.Name = DefaultName
	}

	world, risk, template, machine := root.get("world"), root.get("risk"), root.get("template"), root.get("machine")
	const oneSource = "keep one of world, risk (with template) and machine"
	switch {
	case world.present() && risk.present():
		root.problems.Add(risk.errorf("the project names both a world model and a risk model").WithHint(oneSource))
	case machine.present() && (world.present() || risk.present()):
		root.problems.Add(machine.errorf("the project names both a model and a machine").WithHint(oneSource))
	case risk.present() && template.missing():
		root.problems.Add(risk.errorf("a risk model needs a process template").WithHint(`add template = "FILE"`))
	case template.present() && risk.missing():
		root.problems.Add(template.errorf("a template needs a risk model to fill it").WithHint(`add risk = "FILE.yap", or remove template`))
	case world.missing() && risk.missing() && machine.missing():
		root.problems.Add(diag.Errorf(diag.At(FileName, 1), "the project names no model").
			WithHint(`add world = "FILE.prism", or risk and template, or machine, above the first [table]`))
	case machine.present():
		refuseWorldKeys(root)
	}
}

// refuseWorldKeys keeps a machine's run from passing beside constraints that nothing checks.
func refuseWorldKeys(root value) {
	values := []value{root.get("supervisor").get("cycle_ms"), root.get("supervisor").get("guards")}
	for _, key := range worldKeys {
		values = append(values, root.get(key))
	}
	for _, v := range values {
		if v.present() {
			root.problems.Add(v.errorf("%s would have no effect, as the project starts from a machine", v.name()).
				WithHint("remove it, or start from a world model or a risk model"))
		}
	}
}

func (p *Project) readInterface(root value) {
	table := root.get("interface")
	table.allow(interfaceKeys...)
	face := &p.Interface
	face.Monitored, face.Controlled = table.get("monitored").names(), table.get("controlled").names()
	face.Factors = table.get("factors").names()
	if memory := table.get("memory").names(); len(memory) > 0 {
		face.Memory = memory
	}
	face.ControllerActions, face.ControllerModules = table.get("controller_actions").names(), table.get("controller_modules").names()

	root.problems = append(root.problems, p.CheckFactors()...)
	if p.World != "" && !root.misspelt["interface"] {
		requireInterface(table)
	}

	otherwise := table.get("otherwise")
	if top := root.get("otherwise"); top.present() && otherwise.present() {
		root.problems.Add(top.errorf("the fail-safe command is given twice").WithHint("keep either [otherwise] or interface.otherwise"))
	} else if top.present() {
		otherwise = top
	}
	for _, name := range otherwise.entries() {
		if face.Otherwise == nil {
			face.Otherwise = map[string]string{}
		}
		face.Otherwise[name] = otherwise.get(name).literal()
		p.Spans["interface.otherwise."+name] = p.Span(otherwise.get(name).path)
	}
}

// CheckFactors reports each factor or memory variable that has a second role in the interface.
func (p *Project) CheckFactors() diag.List {
	problems := p.checkMemory()
	for _, factor := range p.Interface.Factors {
		for _, other := range []struct {
			role  string
			names []string
		}{{"monitored", p.Interface.Monitored}, {"controlled", p.Interface.Controlled}} {
			if at := slices.Index(other.names, factor); at >= 0 && factor != "" {
				problems.Add(diag.Errorf(p.Span("interface."+other.role+"."+strconv.Itoa(at)), "%s is both %s and a risk factor", factor, other.role).
					WithHint("factors are the supervisor's own memory: remove %s from %s or from factors", factor, other.role))
			}
		}
	}
	return problems
}

func requireInterface(table value) {
	if !table.present() {
		table.problems.Add(diag.Errorf(diag.At(FileName, 1), "the project has no [interface]").
			WithHint("add one, with monitored, controlled, factors and controller_actions"))
		return
	}
	empty := func(key string) bool {
		list, isList := table.get(key).data.([]any)
		return table.get(key).missing() || isList && len(list) == 0
	}
	for _, key := range []string{"monitored", "controlled"} {
		if empty(key) {
			table.problems.Add(table.get(key).errorf("the interface has no %s variables", key).WithHint(`write %s = ["a", "b"]`, key))
		}
	}
	if empty("controller_actions") && empty("controller_modules") {
		table.problems.Add(table.errorf("the interface does not say which commands are the controller's").
			WithHint(`write controller_actions = ["prefix_*"] or controller_modules = ["module"]`))
	}
}

// readNames takes both 0 = "far" and far = 0.
func (p *Project) readNames(table value) {
	for _, variable := range table.entries() {
		names, taken := map[int64]string{}, map[string]bool{}
		for _, key := range table.get(variable).entries() {
			v := table.get(variable).get(key)
			name := key
			number, err := strconv.ParseInt(key, 10, 64)
			if err == nil {
				name = v.required(`"a_name"`)
			} else {
				number = v.integer(math.MinInt64, math.MaxInt64)
			}
			if _, twice := names[number]; twice || taken[name] {
				v.problems.Add(v.errorf("%s=%d or its name %q occurs twice", variable, number, name).WithHint("give each value a name of its own"))
			}
			names[number], taken[name] = name, true
		}
		if p.Names == nil {
			p.Names = map[string]map[int64]string{}
		}
		p.Names[variable] = names
	}
}

// unique reads the name of a table in a list, which no other may have.
func unique(v value, example string, lines map[string]int) string {
	name := v.required(example)
	if line, twice := lines[name]; twice && name != "" {
		v.problems.Add(v.errorf("%s %q is already used on line %d", v.name(), name, line).WithHint("rename one of them"))
	} else {
		lines[name] = v.project.Span(v.path).Start.Line
	}
	return name
}

func (p *Project) readConstraints(list value, lines map[string]int) {
	for _, table := range list.tables() {
		table.allow(append([]string{"id", "text", "property", "factors"}, provenanceKeys...)...)
		constraint := Constraint{
			ID:       unique(table.get("id"), `"SR-1"`, lines),
			Text:     table.get("text").text(),
			Property: table.get("property").required(`'P<0.01 [ F "mishap" ]'`),

			Provenance: p.readProvenance(table),
		}
		if factors := table.get("factors"); factors.present() {
			constraint.Factors = factors.names()
		}
		p.Constraints = append(p.Constraints, constraint)
	}
}

func (p *Project) readObjectives(list value) {
	const example = `'R{"risk"}=? [ C<=100 ]'`
	lines := map[string]int{}
	for _, table := range list.tables() {
		table.allow(append([]string{"name"}, directionKeys...)...)
		objective := Objective{Name: unique(table.get("name"), `"risk"`, lines)}
		given := 0
		for _, key := range directionKeys {
			v := table.get(key)
			if v.missing() {
				continue
			}
			if given++; given > 1 {
				v.problems.Add(v.errorf("objective %q has two directions", objective.Name).WithHint("keep either maximise or minimise"))
			}
			objective.Maximise, objective.Property = strings.HasPrefix(key, "max"), v.required(example)
			p.Spans[table.path+".property"] = p.Span(v.path)
		}
		if given == 0 {
			table.problems.Add(table.errorf("objective %q has nothing to measure", objective.Name).WithHint("add minimise = %s, or maximise", example))
		}
		p.Objectives = append(p.Objectives, objective)
	}
}

func (p *Project) readSettings(root value) {
	search := root.get("search")
	search.allow("budget", "seed", "max_states")
	p.Search = Search{
		Budget:    int(search.get("budget").integer(1, math.MaxInt32)),
		Seed:      search.get("seed").integer(0, math.MaxInt64),
		MaxStates: int(search.get("max_states").integer(1, math.MaxInt32)),
	}

	whatIf := root.get("what_if")
	whatIf.allow("enabled", "budget")
	p.WhatIf = WhatIf{Off: whatIf.get("enabled").switchedOff(), Budget: int(whatIf.get("budget").integer(1, math.MaxInt32))}

	lines := map[string]int{}
	for _, table := range root.get("implementation").tables() {
		table.allow("name", "command")
		name := table.get("name")
		p.Implementations = append(p.Implementations, Implementation{
			Name:    unique(name, `"firmware"`, lines),
			Command: table.get("command").required(`"./supervisor"`),
		})
		if text, _ := name.data.(string); slices.Contains(target.Names, text) {
			name.problems.Add(name.errorf("%q is the name of one of Surety's own targets", text).WithHint("give the implementation another name"))
		}
	}

	test := root.get("test")
	test.allow("method", "extra", "targets", "mutation", "hypothesis")
	p.Test.NoMutation, p.Test.NoHypothesis = test.get("mutation").switchedOff(), test.get("hypothesis").switchedOff()
	method := test.get("method")
	if p.Test.Method = strings.ToLower(method.text()); p.Test.Method != "" {
		method.data = p.Test.Method
		method.oneOf("method", methods)
	}
	p.Test.Extra = int(test.get("extra").integer(0, math.MaxInt32))
	if list := test.get("targets"); list.present() {
		p.Test.Targets = list.names()
		for i, name := range p.Test.Targets {
			value{root.reader, join(list.path, strconv.Itoa(i)), name}.oneOf("target", target.Names)
		}
	}
}
