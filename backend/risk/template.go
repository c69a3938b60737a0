package risk

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"surety/backend/diag"
	"surety/backend/prism"
	"surety/backend/project"
	"surety/backend/risk/yap"
)

const (
	typesHook      = "TYPES"
	decisionsHook  = "EVOLVABLES"
	predicatesHook = "PREDICATES"
	variablesHook  = "MAINMODULEHOOK"
	initialHook    = "INISTATE"
	controllerHook = "CONTROLLER"
	rewardsHook    = "REWARDS"
	// Yap writes fixed decisions here; both hooks mean the same to us.
	fixedDecisionsHook = "EVOLVABLES_FIX"
	// Only the concurrent design fills this hook; the other has its labels in the properties.
	labelsHook = "LABELS"
	// moduleHook names an actor, and makes the template one for the concurrent design.
	moduleHook = "MODULEHOOK"
)

var (
	hooks = []string{typesHook, decisionsHook, fixedDecisionsHook, predicatesHook, labelsHook, variablesHook, moduleHook, initialHook, controllerHook, rewardsHook}
	// requiredHooks says where each hook that we cannot place ourselves belongs.
	requiredHooks = [][2]string{
		{typesHook, "above the module"},
		{variablesHook, "at the start of the module"},
		{controllerHook, "at the end of the module"},
	}
	requiredConcurrentHooks = [][2]string{{typesHook, "above the modules"}, {controllerHook, "between two modules"}}

	hookPattern   = regexp.MustCompile(`^(?://\s*)?<%\s*YAP#(\w*)(?:\s*\(\s*(\w+)\s*\))?[^%]*%>`)
	headerPattern = regexp.MustCompile(`^\s*(dtmc|probabilistic|mdp|nondeterministic|ctmc|stochastic)\b`)
	evolvePattern = regexp.MustCompile(`(?:^|;)\s*(evolve\b[^;]*)`)
	rangePattern  = regexp.MustCompile(`^evolve\s+(?:const\s+|param\s+)?(int|double|bool)\s+(\w+)\s*(?:\[(.*?)\.\.(.*)\])?\s*$`)
)

const (
	// gridSize is how many values of an evolve line are searched if it has many.
	// The designs multiply, and a project can ask for more under [design].
	gridSize = 3
	// maxWholeRange is the most values of an evolve int that are all searched.
	maxWholeRange = 16
)

// template is a model of the plant, cut at its hooks.
type template struct {
	name  string
	lines []line
	// hasHeader says that the template names a type of model.
	hasHeader bool
	// hookAfter names the hook that follows a line.
	hookAfter map[int]string
	present   map[string]diag.Span
	evolved   []project.Parameter
	// hookedActors are those that a module hook names. With any, the design is the concurrent one.
	hookedActors []string

	declared  map[string]bool
	variables map[string]prism.Type
	actions   yap.Named[bool]
	problems  diag.List
}

func readTemplate(name, text string) (*template, diag.List) {
	t := &template{name: name, hookAfter: map[int]string{}, present: map[string]diag.Span{}}
	for _, l := range copiedLines(name, text) {
		if at := headerPattern.FindStringSubmatchIndex(l.text); at != nil && !t.hasHeader {
			t.hasHeader = true
			l.text = l.text[:at[2]] + string(prism.MDP) + l.text[at[3]:]
		}
		t.add(t.withoutEvolve(l))
	}
	wanted := requiredHooks
	if t.isConcurrent() {
		wanted = requiredConcurrentHooks
	}
	if span, present := t.present[variablesHook]; present && t.isConcurrent() {
		t.problems.Add(diag.Errorf(span, "YAP#%s belongs to the turn-based design, and YAP#%s to the concurrent one", variablesHook, moduleHook).WithHint("keep one kind"))
	}
	for _, required := range wanted {
		if _, present := t.present[required[0]]; !present && !t.problems.HasErrors() {
			t.problems.Add(diag.Errorf(diag.At(name, 0), "the template has no hook YAP#%s", required[0]).
				WithHint("add the line //<%%YAP#%s%%> %s", required[0], required[1]))
		}
	}
	if !t.problems.HasErrors() {
		t.readDeclarations()
	}
	return t, t.problems
}

func (t *template) isConcurrent() bool { return len(t.hookedActors) > 0 }

// hookOf is the name of an actor's module hook.
func hookOf(actor string) string { return moduleHook + "(" + actor + ")" }

// add appends a line, cut behind each of its hooks.
func (t *template) add(l line) {
	for {
		start := strings.Index(l.text, "<%")
		if comment := strings.Index(l.text, "//"); comment >= 0 && (start < 0 || comment < start) {
			start = comment
		}
		match := hookPattern.FindStringSubmatch(l.text[max(0, start):])
		if match == nil {
			t.lines = append(t.lines, l)
			return
		}
		span := l.origin
		span.Start = yap.Advance(diag.Pos{Line: span.Start.Line, Column: 1}, l.text[:start])
		span.End = yap.Advance(span.Start, match[0])
		t.lines = append(t.lines, line{text: strings.TrimRight(l.text[:start], " \t"), origin: l.origin, copied: l.copied})
		t.addHook(match[1], match[2], span)
		l.text, l.copied = strings.TrimSpace(l.text[start+len(match[0]):]), false
		if l.text == "" {
			return
		}
		// What follows a hook in a comment is comment.
		if strings.HasPrefix(match[0], "//") && !strings.HasPrefix(l.text, "//") {
			l.text = "// " + l.text
		}
	}
}

func (t *template) addHook(hook, actor string, span diag.Span) {
	isKnown := slices.Contains(hooks, hook)
	if hook == moduleHook && actor != "" {
		hook, t.hookedActors = hookOf(actor), append(t.hookedActors, actor)
	}
	earlier, repeated := t.present[hook]
	switch {
	case hook == moduleHook:
		t.problems.Add(diag.Errorf(span, "YAP#%s names no actor", moduleHook).WithHint("write //<%%YAP#%s%%> in the module of the item robot", hookOf("robot")))
	case !isKnown:
		t.problems.Add(diag.Errorf(span, "unknown hook YAP#%s", hook).
			WithHint("the hooks are %s", strings.Join(hooks, ", ")).Suggesting(hook, hooks))
	case repeated && hook != initialHook:
		t.problems.Add(diag.Errorf(span, "the hook YAP#%s is already on line %d", hook, earlier.Start.Line).WithHint("keep one of the two"))
	}
	t.present[hook] = span
	t.hookAfter[len(t.lines)-1] = hook
}

// withoutEvolve turns each evolve declaration of a line into an undefined constant.
func (t *template) withoutEvolve(l line) line {
	code, _, _ := strings.Cut(l.text, "//")
	var rewritten strings.Builder
	done := 0
	for _, at := range evolvePattern.FindAllStringSubmatchIndex(code, -1) {
		match := rangePattern.FindStringSubmatch(code[at[2]:at[3]])
		var values []string
		if match != nil {
			values = grid(match[1], match[3], match[4])
		}
		if values == nil {
			t.problems.Add(diag.Errorf(l.origin, "this evolve line is not a number with a range").
				WithHint("write evolve int NAME [0..3]; or evolve double NAME [0.1..0.9]; distributions and modules cannot evolve"))
			return l
		}
		t.evolved = append(t.evolved, project.Parameter{Name: match[2], Values: values})
		rewritten.WriteString(code[done:at[2]] + "const " + match[1] + " " + match[2])
		done, l.copied = at[3], false
	}
	l.text = rewritten.String() + l.text[done:]
	return l
}

// grid lists the values to search, or nil if the range is none.
func grid(kind, from, to string) []string {
	if kind == "bool" {
		return []string{"false", "true"}
	}
	low, hasLow := yap.Number(from)
	high, hasHigh := yap.Number(to)
	isWhole := func(x float64) bool { return x == float64(int32(x)) }
	if !hasLow || !hasHigh || low > high || kind == "int" && (!isWhole(low) || !isWhole(high)) {
		return nil
	}
	count := gridSize
	if kind == "int" && high-low < maxWholeRange {
		count = int(high-low) + 1
	}
	values := make([]string, count)
	for i := range values {
		value := low + (high-low)*float64(i)/float64(max(1, count-1))
		// Twelve digits hide the rounding of the sum.
		values[i] = strconv.FormatFloat(value, 'g', 12, 64)
		if kind == "int" {
			values[i] = strconv.Itoa(int(value))
		}
	}
	return slices.Compact(values)
}

// readDeclarations parses the template with its hooks empty.
func (t *template) readDeclarations() {
	text := &Text{Name: t.name, lines: t.lines}
	file, err := prism.ParseModel(t.name, text.String())
	t.problems = append(t.problems, relocate(diag.From(err), text.Source)...)
	t.declared, t.variables = map[string]bool{}, map[string]prism.Type{}
	for _, constant := range file.Constants {
		t.declared[constant.Name] = true
	}
	for _, formula := range file.Formulas {
		t.declared[formula.Name] = true
	}
	for _, variable := range variablesOf(file) {
		t.declared[variable.Name], t.variables[variable.Name] = true, variable.Type
	}
	for _, module := range file.Modules {
		for _, command := range module.Commands {
			if command.Action != nil {
				t.actions.Put(command.Action.Name, true)
			}
		}
		for _, renaming := range module.Renamings {
			t.actions.Put(renaming.To.Name, true)
		}
	}
}

func variablesOf(file *prism.ModelFile) []*prism.VarDecl {
	variables := slices.Clone(file.Globals)
	for _, module := range file.Modules {
		variables = append(variables, module.Variables...)
	}
	return variables
}

// fill puts each section at its hook. One without a hook follows the types,
// and the rewards the end.
func (t *template) fill(sections map[string][]line) []line {
	has := func(hook string) bool { return t.present[hook].File != "" }
	if has(fixedDecisionsHook) && !has(decisionsHook) {
		sections[fixedDecisionsHook] = sections[decisionsHook]
	} else if !has(decisionsHook) {
		sections[typesHook] = slices.Concat(sections[typesHook], sections[decisionsHook])
	}
	if !has(predicatesHook) {
		sections[typesHook] = slices.Concat(sections[typesHook], sections[predicatesHook])
	}
	var lines []line
	if !t.hasHeader {
		lines = append(lines, line{text: string(prism.MDP)})
	}
	for i, l := range t.lines {
		hook := t.hookAfter[i]
		if hook == "" || l.text != "" {
			lines = append(lines, l)
		}
		for _, generated := range sections[hook] {
			if generated.origin.File == "" {
				generated.origin = t.present[hook]
			}
			lines = append(lines, generated)
		}
	}
	if !has(rewardsHook) {
		lines = append(lines, sections[rewardsHook]...)
	}
	return lines
}
