package ide

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/pelletier/go-toml/v2"

	"surety/backend/ide/tomledit"
	"surety/backend/project"
	"surety/backend/store"
)

// hasWritableSelection is false while the selection names a policy only by its id.
func (c choices) hasWritableSelection() bool {
	return c.selection == (project.Selection{}) || project.IsDigest(c.selection.Digest)
}

func (c choices) describeChange(written choices) string {
	switch {
	case !c.hasWritableSelection():
	case c.selection.Digest == "" && written.selection.Digest != "":
		return "Left the choice of policy to Surety"
	case c.selection.Digest != written.selection.Digest:
		return "Selected the policy " + cmp.Or(c.selection.Design, c.selection.Digest)
	case c.selection.Reason != written.selection.Reason:
		return "Changed the reason for the policy"
	}
	return "Changed how to test"
}

// writtenInto returns the project file with these choices, apart from pinned
// constants. It refuses choices that would break a sound file.
func (c choices) writtenInto(files project.Files) (string, error) {
	written := writtenChoices(files)
	text, err := applyChanges(files[project.FileName], slices.Concat(c.policyChanges(written), c.testChanges(written)))
	if err != nil {
		return "", err
	}
	changed := maps.Clone(files)
	changed[project.FileName] = text
	if _, err := project.FromFiles(changed); err != nil {
		if _, before := project.FromFiles(files); before == nil {
			return "", err
		}
	}
	return text, nil
}

func (c choices) policyChanges(written choices) []FormChange {
	selection := c.selection
	switch {
	case !c.hasWritableSelection():
		return nil
	case selection.Digest == "":
		return []FormChange{{[]string{"policy"}, nil}}
	case selection.Digest == written.selection.Digest:
		selection.Design, selection.Reason = cmp.Or(written.selection.Design, selection.Design), cmp.Or(selection.Reason, written.selection.Reason)
	}
	change := func(key, text string) FormChange {
		if text == "" {
			return FormChange{[]string{"policy", key}, nil}
		}
		return FormChange{[]string{"policy", key}, text}
	}
	return []FormChange{change("digest", selection.Digest), change("design", selection.Design), change("reason", selection.Reason)}
}

func (c choices) testChanges(written choices) (changes []FormChange) {
	set := func(key string, value any) { changes = append(changes, FormChange{[]string{"test", key}, value}) }
	if c.options.Method != "" && c.options.Method != written.options.Method {
		set("method", c.options.Method)
	}
	if c.options.Extra != nil {
		set("extra", float64(*c.options.Extra))
	}
	if len(c.options.Targets) > 0 {
		set("targets", anyList(c.options.Targets))
	}
	if c.options.NoMutation != written.options.NoMutation {
		set("mutation", !c.options.NoMutation)
	}
	if c.options.NoHypothesis != written.options.NoHypothesis {
		set("hypothesis", !c.options.NoHypothesis)
	}
	if c.options.NoWhatIf != written.options.NoWhatIf {
		changes = append(changes, FormChange{[]string{"what_if", "enabled"}, !c.options.NoWhatIf})
	}
	return changes
}

func anyList(texts []string) []any {
	list := make([]any, len(texts))
	for i, text := range texts {
		list[i] = text
	}
	return list
}

func applyChanges(text string, changes []FormChange) (_ string, err error) {
	for _, change := range changes {
		if text, err = tomledit.Set(text, change.Path, change.Value); err != nil {
			return "", fmt.Errorf("%s: %w", project.FileName, err)
		}
	}
	return text, nil
}

// whole returns a project's files with its overrides and pinned constants
// written into the project file, so that a copy runs as the project does.
func (s *Service) whole(id int64) (store.Project, project.Files, error) {
	stored, files, headError := s.head(id)
	recent, err := s.runs(id, recentRuns)
	if err := errors.Join(headError, err); err != nil {
		return stored, nil, err
	}
	chosen, err := s.choices(id, files, recent)
	// A project file with a syntax error is copied as it is.
	if err != nil || len(settingsOf(files)) == 0 {
		return stored, files, err
	}
	if len(chosen.overrides) > 0 {
		if files[project.FileName], err = chosen.writtenInto(files); err != nil {
			return stored, nil, err
		}
	}
	files[project.FileName], err = applyChanges(files[project.FileName], pinChanges(files, chosen.options.Constants))
	return stored, files, err
}

// pinChanges writes pinned values as the only ones of their constants and design parameters.
func pinChanges(files project.Files, pinned map[string]string) (changes []FormChange) {
	if len(pinned) == 0 {
		return nil
	}
	var design []project.Parameter
	if p := expanded(files); p != nil {
		design = p.Design
	}
	for _, name := range slices.Sorted(maps.Keys(pinned)) {
		value := literalValue(pinned[name])
		if slices.ContainsFunc(design, func(parameter project.Parameter) bool { return parameter.Name == name }) {
			changes = append(changes, FormChange{[]string{"design", name}, []any{value}})
		} else {
			changes = append(changes, FormChange{[]string{"constants", name}, value})
		}
	}
	return changes
}

// literalValue gives a number or a Boolean as such, and an expression as text.
func literalValue(text string) any {
	var parsed map[string]any
	if toml.Unmarshal([]byte("value = "+text), &parsed) == nil {
		switch value := parsed["value"].(type) {
		case int64, float64, bool:
			return value
		}
	}
	return text
}
