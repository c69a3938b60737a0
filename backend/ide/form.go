package ide

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"surety/backend/policy"
	"surety/backend/prism"
	"surety/backend/prism/editor"
	"surety/backend/project"
	"surety/backend/store"
)

// Form is the project file as the forms show it, with what the model offers to
// choose from. It is there however wrong the file's values are.
type Form struct {
	Revision int64 `json:"revision"`
	// Readable is false while the project file has a syntax error.
	Readable bool `json:"readable"`
	// Interface holds the lists of [interface] by key. Where the project file
	// has none, a risk model's stands in.
	Interface       map[string][]string      `json:"interface"`
	Variables       []ModelVariable          `json:"variables"`
	Modules         []string                 `json:"modules"`
	Actions         []string                 `json:"actions"`
	Constants       []OpenConstant           `json:"constants"`
	Constraints     []FormConstraint         `json:"constraints"`
	Objectives      []FormObjective          `json:"objectives"`
	Implementations []project.Implementation `json:"implementations"`
	// ConstraintFactors holds the factors of each of Constraints.
	ConstraintFactors [][]string `json:"constraint_factors"`
	// HasDefaults says that a risk model offers constraints and objectives.
	HasDefaults bool           `json:"has_defaults"`
	Supervisor  FormSupervisor `json:"supervisor"`
	// Fault is nil without a fault state. Otherwise is the command that is then sent instead.
	Fault     *FormFault        `json:"fault"`
	Otherwise map[string]string `json:"otherwise"`
	Rules     []FormRule        `json:"rules"`
	// ValueNames lists the named values of each controlled variable.
	ValueNames map[string][]NamedValue `json:"value_names"`
}

// ModelVariable is a variable of the world model.
type ModelVariable struct {
	Name string `json:"name"`
	// Module is empty for a global variable.
	Module string `json:"module"`
	// Range is empty for a name in the interface that the model lacks.
	Range string `json:"range"`
	// About is the comment on it, and the names of its values.
	About string `json:"about"`
	// Meaning is what it stands for, if the model says so.
	Meaning string `json:"meaning"`
}

// OpenConstant is a constant that the model leaves to the project file.
type OpenConstant struct {
	Name string `json:"name"`
	// Type is empty for a name that the model lacks.
	Type string `json:"type"`
	// About is the comment on it; Names are those of its values.
	About string            `json:"about"`
	Names map[string]string `json:"names"`
	// Table is "constants" or "design", or empty if the file gives no value.
	Table  string   `json:"table"`
	Values []string `json:"values"`
	// Range holds from, to and steps where the values are given so.
	Range map[string]string `json:"range,omitempty"`
	// RangeValues are those that the range stands for.
	RangeValues []string `json:"range_values"`
	// Choices names all options of a risk model's decision point, in the order of
	// their numbers. Values holds numbers even where the file gives such names.
	Choices []string `json:"choices"`
	// Options are the values that a risk model offers, with their names.
	Options *project.Parameter `json:"options,omitempty"`
}

// FormConstraint is one [[constraint]].
type FormConstraint struct {
	ID       string `json:"id"`
	Text     string `json:"text"`
	Property string `json:"property"`
	// Generated says that it comes from a risk model, not from the project file.
	Generated bool `json:"generated"`
}

// FormObjective is one [[objective]].
type FormObjective struct {
	Name string `json:"name"`
	// Key is the one that holds the property: maximise or minimise, in either spelling.
	Key       string `json:"key"`
	Property  string `json:"property"`
	Generated bool   `json:"generated"`
}

// Form reads the project file for the forms.
func (s *Service) Form(_ context.Context, request ProjectRequest) (Form, error) {
	stored, files, err := s.head(request.Project)
	if err != nil {
		return Form{}, err
	}
	form := Form{Revision: stored.Head, HasDefaults: riskSources(files).Risk != ""}
	settings := map[string]any{}
	if form.Readable = toml.Unmarshal([]byte(files[project.FileName]), &settings) == nil; !form.Readable {
		return form, nil
	}
	p := withWorld(files, settings)
	form.readInterface(tableOf(settings["interface"]), p.Interface)
	form.readRequirements(settings, p)
	form.readSupervisor(settings)
	// What can be read of a model with errors is still worth offering.
	model, _ := prism.ParseModel(p.World, p.Files[p.World])
	properties, _ := prism.ParseProperties(p.Properties, p.Files[p.Properties])
	document := editor.OpenModel(editor.Source{File: p.World, Text: p.Files[p.World]})
	about := func(declaration prism.Decl) string {
		if hover := document.Hover(declaration.NameSpan.Start); hover != nil {
			return hover.Text
		}
		return ""
	}
	form.readModel(model, about, meaningsOf(files, model, p.Files[p.World]))
	form.readConstants(settings, slices.Concat(model.Constants, properties.Constants), p.Design)
	form.readChoices(files)
	form.explainConstants(model, about)
	form.readValueNames(model, p)
	return form, nil
}

// withWorld gives a project's model texts and, for a risk model, what it adds.
func withWorld(files project.Files, settings map[string]any) *project.Project {
	if settings["risk"] == nil {
		return &project.Project{Files: files, World: namedFile(settings, "world"), Properties: namedFile(settings, "properties")}
	}
	if p := expanded(files); p != nil {
		return p
	}
	// The forms must outlive a mistake made in them.
	if p := withDefaults(files); p != nil {
		return p
	}
	return &project.Project{}
}

func tableOf(value any) map[string]any {
	table, _ := value.(map[string]any)
	return table
}

// listOf takes a single value for a list of one.
func listOf(value any) []any {
	if list, isList := value.([]any); isList || value == nil {
		return list
	}
	return []any{value}
}

func textOf(value any) string {
	if value == nil {
		return ""
	}
	return fmt.Sprint(value)
}

func textsOf(value any) []string {
	var texts []string
	for _, item := range listOf(value) {
		texts = append(texts, textOf(item))
	}
	return texts
}

func (f *Form) readInterface(table map[string]any, given project.Interface) {
	f.Interface = map[string][]string{
		"monitored": given.Monitored, "controlled": given.Controlled, "factors": given.Factors, "memory": given.Memory,
		"controller_actions": given.ControllerActions, "controller_modules": given.ControllerModules,
	}
	for key := range f.Interface {
		if table[key] != nil {
			f.Interface[key] = textsOf(table[key])
		}
	}
}

func (f *Form) readRequirements(settings map[string]any, p *project.Project) {
	for _, item := range listOf(settings["constraint"]) {
		table := tableOf(item)
		f.Constraints = append(f.Constraints, FormConstraint{ID: textOf(table["id"]), Text: textOf(table["text"]), Property: textOf(table["property"])})
		f.ConstraintFactors = append(f.ConstraintFactors, textsOf(table["factors"]))
	}
	for _, item := range listOf(settings["objective"]) {
		table, key := tableOf(item), "minimise"
		for _, spelling := range []string{"minimize", "maximise", "maximize"} {
			if table[spelling] != nil {
				key = spelling
			}
		}
		f.Objectives = append(f.Objectives, FormObjective{Name: textOf(table["name"]), Key: key, Property: textOf(table[key])})
	}
	for _, item := range listOf(settings["implementation"]) {
		table := tableOf(item)
		f.Implementations = append(f.Implementations, project.Implementation{Name: textOf(table["name"]), Command: textOf(table["command"])})
	}
	if f.Constraints == nil && settings["default_constraints"] != false {
		for _, c := range p.Constraints {
			f.Constraints = append(f.Constraints, FormConstraint{c.ID, c.Text, c.Property, true})
			f.ConstraintFactors = append(f.ConstraintFactors, c.Factors)
		}
	}
	if f.Objectives == nil && settings["default_objectives"] != false {
		for _, o := range p.Objectives {
			f.Objectives = append(f.Objectives, FormObjective{o.Name, map[bool]string{false: "minimise", true: "maximise"}[o.Maximise], o.Property, true})
		}
	}
}

func (f *Form) readModel(model *prism.ModelFile, about func(prism.Decl) string, meanings map[string]string) {
	declared := map[string]bool{}
	addVariable := func(name, module string, v *prism.VarDecl) {
		shown := v.Type.String()
		if v.Min != nil && v.Max != nil {
			shown = prism.Format(v.Min) + ".." + prism.Format(v.Max)
		}
		f.Variables, declared[name] = append(f.Variables, ModelVariable{name, module, shown, about(v.Decl), meanings[name]}), true
	}
	for _, v := range model.Globals {
		addVariable(v.Name, "", v)
	}
	modules, actions := map[string]*prism.ModuleDecl{}, map[string]bool{}
	for _, module := range model.Modules {
		modules[module.Name] = module
	}
	for _, module := range model.Modules {
		f.Modules = append(f.Modules, module.Name)
		body, rename := module, renaming(module)
		if module.Base != nil && modules[module.Base.Name] != nil {
			body = modules[module.Base.Name]
		}
		for _, v := range body.Variables {
			addVariable(rename(v.Name), module.Name, v)
		}
		for _, command := range body.Commands {
			if command.Action != nil {
				actions[rename(command.Action.Name)] = true
			}
		}
	}
	f.Actions = slices.Sorted(maps.Keys(actions))
	for _, name := range slices.Concat(f.Interface["monitored"], f.Interface["controlled"], f.Interface["factors"], f.Interface["memory"]) {
		if !declared[name] {
			f.Variables, declared[name] = append(f.Variables, ModelVariable{Name: name}), true
		}
	}
}

func renaming(module *prism.ModuleDecl) func(string) string {
	names := map[string]string{}
	for _, r := range module.Renamings {
		names[r.From.Name] = r.To.Name
	}
	return func(name string) string {
		if renamed, ok := names[name]; ok {
			return renamed
		}
		return name
	}
}

func (f *Form) readConstants(settings map[string]any, declared []*prism.ConstDecl, offered []project.Parameter) {
	at := map[string]int{}
	entry := func(name string) *OpenConstant {
		if _, listed := at[name]; !listed {
			at[name], f.Constants = len(f.Constants), append(f.Constants, OpenConstant{Name: name})
		}
		return &f.Constants[at[name]]
	}
	for _, constant := range declared {
		if constant.Value == nil {
			entry(constant.Name).Type = constant.Type.String()
		}
	}
	for _, parameter := range offered {
		entry(parameter.Name).Options = &parameter
	}
	for _, table := range []string{"constants", "design"} {
		values := tableOf(settings[table])
		for _, name := range slices.Sorted(maps.Keys(values)) {
			constant := entry(name)
			constant.Table = table
			if ends := tableOf(values[name]); ends != nil {
				constant.Range = map[string]string{"from": textOf(ends["from"]), "to": textOf(ends["to"]), "steps": textOf(ends["steps"])}
				constant.RangeValues = project.ValuesOf(ends)
			} else {
				constant.Values = textsOf(values[name])
			}
		}
	}
}

func (f *Form) readChoices(files project.Files) {
	options := riskSources(files).Options()
	for i := range f.Constants {
		constant := &f.Constants[i]
		if len(options[constant.Name]) > 1 {
			constant.Choices = options[constant.Name]
		}
		for j, value := range constant.Values {
			if number := slices.Index(constant.Choices, value); number >= 0 {
				constant.Values[j] = strconv.Itoa(number)
			}
		}
	}
}

func (f *Form) explainConstants(model *prism.ModelFile, about func(prism.Decl) string) {
	for i := range f.Constants {
		constant := &f.Constants[i]
		if at := slices.IndexFunc(model.Constants, func(c *prism.ConstDecl) bool { return c.Name == constant.Name }); at >= 0 {
			// The first line says only that it has no value.
			_, constant.About, _ = strings.Cut(about(model.Constants[at].Decl), "\n")
		}
		constant.Names = map[string]string{}
		for value, name := range policy.OptionNames(model, constant.Name) {
			constant.Names[textOf(value)] = name
		}
		if options := constant.Options; options != nil {
			for at, label := range options.Labels[:min(len(options.Labels), len(options.Values))] {
				constant.Names[options.Values[at]] = label
			}
		}
	}
}

// FormChange gives one key of the project file a value; null removes it.
type FormChange struct {
	Path  []string `json:"path"`
	Value any      `json:"value"`
}

// FormRequest edits the project file of the revision Base.
type FormRequest struct {
	Project int64        `json:"project"`
	Base    int64        `json:"base"`
	Changes []FormChange `json:"changes"`
	Note    string       `json:"note"`
}

// EditForm changes values of the project file, and keeps its comments.
func (s *Service) EditForm(_ context.Context, request FormRequest) (None, error) {
	files, err := s.store.Files(request.Base)
	if err != nil {
		return None{}, err
	}
	text, err := applyChanges(files[project.FileName], request.Changes)
	if err != nil {
		return None{}, err
	}
	saved, err := s.save(request.Project, store.Edit{Base: request.Base, Write: map[string]string{project.FileName: text}, Note: request.Note})
	if len(saved.Conflicts) > 0 {
		err = errors.New("the project file was changed elsewhere just now; look at it and try again")
	}
	return None{}, err
}
