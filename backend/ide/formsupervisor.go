package ide

import (
	"maps"
	"slices"

	"surety/backend/prism"
	"surety/backend/project"
)

// FormSupervisor is [supervisor] as it is written. An absent key is empty.
type FormSupervisor struct {
	Name    string `json:"name"`
	CycleMS string `json:"cycle_ms"`
	Guards  string `json:"guards"`
}

// FormFault is [fault] as it is written.
type FormFault struct {
	Command map[string]string `json:"command"`
	Recover string            `json:"recover"`
}

// FormRule is one [[rule]] as it is written.
type FormRule struct {
	ID     string `json:"id"`
	Text   string `json:"text"`
	When   string `json:"when"`
	Then   string `json:"then"`
	Within string `json:"within"`
}

// NamedValue is a value of a variable, and the name under which the project file can give it.
type NamedValue struct {
	Value int64  `json:"value"`
	Name  string `json:"name"`
}

func commandOf(table any) map[string]string {
	command := map[string]string{}
	for name, value := range tableOf(table) {
		command[name] = textOf(value)
	}
	return command
}

func (f *Form) readSupervisor(settings map[string]any) {
	supervisor := tableOf(settings["supervisor"])
	f.Supervisor = FormSupervisor{textOf(supervisor["name"]), textOf(supervisor["cycle_ms"]), textOf(supervisor["guards"])}
	if fault := tableOf(settings["fault"]); fault != nil {
		f.Fault = &FormFault{commandOf(fault["command"]), textOf(fault["recover"])}
	}
	f.Otherwise = commandOf(settings["otherwise"])
	maps.Copy(f.Otherwise, commandOf(tableOf(settings["interface"])["otherwise"]))
	for _, item := range listOf(settings["rule"]) {
		rule := tableOf(item)
		f.Rules = append(f.Rules, FormRule{textOf(rule["id"]), textOf(rule["text"]), textOf(rule["when"]), textOf(rule["then"]), textOf(rule["within"])})
	}
}

// readValueNames offers the values of the controlled variables, for the fault state's command.
func (f *Form) readValueNames(model *prism.ModelFile, p *project.Project) {
	f.ValueNames = map[string][]NamedValue{}
	draft := prism.NewDraft(model)
	for _, variable := range f.Interface["controlled"] {
		names := map[int64]string{}
		for value, name := range draft.ValueNames(variable) {
			names[int64(value)] = name
		}
		maps.Copy(names, p.Names[variable])
		for _, value := range slices.Sorted(maps.Keys(names)) {
			f.ValueNames[variable] = append(f.ValueNames[variable], NamedValue{value, names[value]})
		}
	}
}
