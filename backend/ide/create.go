package ide

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"surety/backend/ide/tomledit"
	"surety/backend/project"
	"surety/backend/risk/editor"
	"surety/backend/store"
	"surety/backend/textfile"
)

//go:embed starter
var starter embed.FS

// Upload is a file that the user has chosen, as it is on disk.
type Upload struct {
	Name string `json:"name"`
	Data []byte `json:"data"`
}

// CreateRequest makes a project. Without files, it starts from the template.
type CreateRequest struct {
	// Name may be empty if the files hold a project file that gives one.
	Name  string   `json:"name"`
	Files []Upload `json:"files"`
}

// CreateProject makes a project from the template, or from a model, a risk
// model, a machine or a whole project's files.
func (s *Service) CreateProject(_ context.Context, request CreateRequest) (store.Project, error) {
	note := "Imported"
	if len(request.Files) == 0 {
		note = "Created from the template"
		for name, text := range Starter() {
			request.Files = append(request.Files, Upload{name, []byte(text)})
		}
	}
	files, err := decodeUploads(request.Files)
	if err != nil {
		return store.Project{}, err
	}
	fileName := project.FileName
	if at := slices.IndexFunc(request.Files, func(upload Upload) bool { return isProjectFile(upload.Name) }); at >= 0 {
		fileName = path.Base(request.Files[at].Name)
	} else if files[project.FileName], err = projectFileFor(files); err != nil {
		return store.Project{}, err
	}
	name, err := checkName(cmp.Or(strings.TrimSpace(request.Name), nameIn(files), modelName(files), fileName))
	if err != nil {
		return store.Project{}, err
	}
	return s.create(name, fileName, files, note)
}

// modelName is the name of the file that a project starts from, without its ending.
func modelName(files project.Files) string {
	settings := settingsOf(files)
	file := cmp.Or(namedFile(settings, "world"), namedFile(settings, "risk"), namedFile(settings, "machine"))
	return strings.TrimSuffix(file[strings.LastIndexByte(file, '/')+1:], path.Ext(file))
}

// create keeps a new project, whose project file is exported as fileName.
func (s *Service) create(name, fileName string, files project.Files, note string) (store.Project, error) {
	// A project file with a syntax error is taken as it is, to be mended in the editor.
	if named, err := withName(files, name); err == nil {
		files[project.FileName] = named
	}
	defer s.changed()
	created, err := s.store.CreateProject(name, files, note)
	if err == nil && fileName != project.FileName {
		err = s.store.SetSetting(created.ID, fileNameSetting, fileName)
	}
	return created, err
}

func isProjectFile(name string) bool { return strings.EqualFold(path.Ext(name), ".toml") }

// Starter returns the files of the project that a new one starts as.
func Starter() project.Files {
	// The folder is compiled in, and a test runs it.
	entries, _ := fs.ReadDir(starter, "starter")
	files := project.Files{}
	for _, entry := range entries {
		data, _ := fs.ReadFile(starter, "starter/"+entry.Name())
		files[entry.Name()] = string(data)
	}
	return files
}

func decodeUploads(uploads []Upload) (project.Files, error) {
	files := project.Files{}
	for _, upload := range uploads {
		if err := checkFileName(upload.Name); err != nil {
			return nil, err
		}
		text, err := textfile.Decode(upload.Name, upload.Data)
		if err != nil {
			return nil, err
		}
		name := upload.Name
		if isProjectFile(name) {
			name = project.FileName
		}
		if _, taken := files[name]; taken {
			return nil, fmt.Errorf("two of the files would both be %s; choose one", name)
		}
		files[name] = text
	}
	return files, nil
}

// sourceKeys are the keys of the project file that name other files.
var sourceKeys = []string{"world", "risk", "template", "machine", "properties"}

// roleOf tells by its ending which key of the project file names a file.
func roleOf(name string) string {
	switch strings.ToLower(path.Ext(name)) {
	case ".props", ".prop", ".pctl", ".csl":
		return "properties"
	case ".yap":
		return "risk"
	case ".json", ".dot", ".gv", ".csv", ".tsv", ".fsm":
		return "machine"
	}
	return "world"
}

const emptyInterface = `
# What the supervisor sees, commands and remembers, and which steps are its own.
[interface]
monitored = []
controlled = []
factors = []
`

func projectFileFor(files project.Files) (string, error) {
	named := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		role := roleOf(name)
		switch earlier, taken := named[role]; {
		case !taken && role == "risk":
			named[role] = editor.Sources{Files: files}.Roots()[0]
		case !taken:
			named[role] = name
		case role != "risk":
			return "", fmt.Errorf("%s and %s are of the same kind; choose one of them, or add a %s that says which is which", earlier, name, project.FileName)
		}
	}
	text := "name = \"\"\n"
	switch {
	case named["machine"] != "" && len(named) > 1:
		return "", errors.New("a machine is a project by itself; choose it alone")
	case named["risk"] != "":
		named["template"], named["world"] = named["world"], ""
	case named["world"] != "":
		text += emptyInterface
	case named["machine"] == "":
		return "", errors.New("choose the model too, not only its properties")
	}
	for _, key := range sourceKeys {
		if named[key] != "" {
			var err error
			if text, err = tomledit.Set(text, []string{key}, named[key]); err != nil {
				return "", err
			}
		}
	}
	return text, nil
}

// AddRequest brings files into a project.
type AddRequest struct {
	Project int64    `json:"project"`
	Files   []Upload `json:"files"`
}

// AddFiles adds files to a project, in place of those with the same names.
func (s *Service) AddFiles(ctx context.Context, request AddRequest) (Saved, error) {
	files, err := decodeUploads(request.Files)
	if err != nil {
		return Saved{}, err
	}
	stored, err := s.store.Project(request.Project)
	if err != nil {
		return Saved{}, err
	}
	note := "Imported " + strings.Join(slices.Sorted(maps.Keys(files)), ", ")
	return s.Save(ctx, SaveRequest{stored.ID, store.Edit{Base: stored.Head, Write: files, Note: note}})
}
