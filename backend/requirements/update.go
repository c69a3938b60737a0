package requirements

import (
	"cmp"

	"surety/backend/diag"
	"surety/backend/ide/tomledit"
	"surety/backend/project"
)

// Update changes a project's imported requirements, and returns the files to write by their names.
func Update(p *project.Project, change func([]Imported) ([]Imported, error)) (map[string]string, error) {
	name, written := cmp.Or(p.Requirements, FileName), map[string]string{}
	if p.Machine != "" {
		return nil, diag.Errorf(p.Span("machine"), "a project that starts from a machine has no constraint or rule that could cover a requirement").
			WithHint("import them into a project with a world model")
	}
	list, err := Decode(name, p.Files[p.Requirements])
	if err == nil {
		list, err = change(list)
	}
	if err == nil && p.Requirements == "" {
		written[project.FileName], err = tomledit.Set(p.Files[project.FileName], []string{"requirements"}, name)
	}
	written[name] = Encode(list)
	return written, err
}
