package project

import (
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"surety/backend/diag"
	"surety/backend/risk/yap"
	"surety/backend/textfile"
	"surety/examples"
)

// ExamplePrefix starts the name of an example that is built into Surety.
const ExamplePrefix = "example:"

// fileKeys are the keys of the project file that name other files.
var fileKeys = []string{"world", "risk", "template", "machine", "properties", "requirements"}

// Load reads and checks the project that arg names: a folder, a .toml file or
// example:NAME. Its errors name files by their paths on disk.
func Load(arg string) (*Project, error) {
	src, err := open(arg)
	if err != nil {
		return nil, err
	}
	files, unread, err := src.gather()
	if err != nil {
		return nil, err
	}
	p, problems := parse(files, unread)
	p.Path = src.path
	if err := problems.Err(); err != nil {
		return nil, p.Locate(err)
	}
	return p, nil
}

// ReadFiles reads the project file that arg names, and as many of the files
// that it names as can be read, however wrong the project is.
func ReadFiles(arg string) (Files, error) {
	src, err := open(arg)
	if err != nil {
		return nil, err
	}
	files, _, err := src.gather()
	return files, err
}

// Paths lists the files on disk that ReadFiles reads. An example has none.
func Paths(arg string) ([]string, error) {
	src, err := open(arg)
	if err != nil || src.path == "" {
		return nil, err
	}
	files, _, err := src.gather()
	var paths []string
	for _, name := range slices.Sorted(maps.Keys(files)) {
		paths = append(paths, OnDisk(src.path, name))
	}
	return paths, err
}

// FromFiles checks a project whose texts are already in memory. Its errors
// name files by their keys.
func FromFiles(files Files) (*Project, error) {
	if _, ok := files[FileName]; !ok {
		return nil, diag.Errorf(diag.At(FileName, 0), "the project has no project file").WithHint("add a %s", FileName)
	}
	p, problems := parse(files, nil)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	return p, nil
}

// source is a folder on disk, among the examples or in memory.
type source struct {
	path string
	read func(name string) (string, error)
	// list gives the names of the files in a folder.
	list func(folder string) []string
}

func open(arg string) (source, error) {
	if name, isExample := strings.CutPrefix(arg, ExamplePrefix); isExample {
		return openExample(name)
	}
	info, err := os.Stat(arg)
	if err != nil {
		problem := textfile.Unreadable(arg, err)
		if _, known := examples.Open(arg); known {
			return source{}, problem.WithHint("did you mean %s%s?", ExamplePrefix, arg)
		}
		return source{}, problem.WithHint("name a folder with a %s, a .toml file or %sNAME", FileName, ExamplePrefix)
	}
	file := arg
	if info.IsDir() {
		file = FileIn(arg)
		if _, err := os.Stat(file); os.IsNotExist(err) {
			return source{}, diag.Errorf(diag.At(arg, 0), "the folder has no %s", FileName).
				WithHint("name the folder that holds the project file, or the .toml file itself")
		}
	} else if !strings.EqualFold(filepath.Ext(arg), ".toml") {
		return source{}, diag.Errorf(diag.At(arg, 0), "this is not a project").
			WithHint("name a folder with a %s, a .toml file or %sNAME", FileName, ExamplePrefix)
	}
	return source{
		path: file,
		read: func(name string) (string, error) { return readPlainFile(OnDisk(file, name)) },
		list: func(folder string) []string { return fileNames(os.ReadDir(OnDisk(file, folder))) },
	}, nil
}

// FileIn returns the path of a folder's project file. That is its surety.toml,
// or, if it has none, its only .toml file that names a model.
func FileIn(folder string) string {
	usual := filepath.Join(folder, FileName)
	if _, err := os.Stat(usual); !os.IsNotExist(err) {
		return usual
	}
	entries, _ := os.ReadDir(folder) // The caller reports that the usual file is missing.
	var found []string
	for _, entry := range entries {
		if file := filepath.Join(folder, entry.Name()); strings.EqualFold(filepath.Ext(file), ".toml") {
			if text, err := readPlainFile(file); err == nil && len(namedFiles(text)) > 0 {
				found = append(found, file)
			}
		}
	}
	if len(found) != 1 {
		return usual
	}
	return found[0]
}

// readPlainFile refuses a pipe or a device, on which opening a project could wait for ever.
func readPlainFile(path string) (string, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return "", diag.Errorf(diag.At(path, 0), "this is not a plain file").WithHint("a project cannot read from a pipe or a device")
	}
	return textfile.Read(path)
}

func openExample(name string) (source, error) {
	folder, known := examples.Open(name)
	if !known {
		var names []string
		for _, example := range examples.List() {
			names = append(names, example.Name)
		}
		return source{}, diag.Errorf(diag.At(ExamplePrefix+name, 0), "there is no such example").
			WithHint("the examples are: %s", strings.Join(names, ", ")).Suggesting(name, names)
	}
	return source{
		read: func(name string) (string, error) {
			data, err := fs.ReadFile(folder, name)
			if err != nil {
				return "", textfile.Unreadable(name, err)
			}
			return textfile.Decode(name, data)
		},
		list: func(name string) []string { return fileNames(fs.ReadDir(folder, name)) },
	}, nil
}

// fileNames drops the error: a file that cannot be listed is reported where it is included.
func fileNames(entries []fs.DirEntry, _ error) (names []string) {
	for _, entry := range entries {
		if !entry.IsDir() {
			names = append(names, entry.Name())
		}
	}
	return names
}

// Used returns the files that Load would read from a folder that held these:
// the project file, those that it names, and the parts of its risk model.
func (f Files) Used() Files {
	inMemory := source{
		read: yap.Texts(f).Read,
		list: func(folder string) (names []string) {
			for name := range f {
				if path.Dir(name) == folder {
					names = append(names, path.Base(name))
				}
			}
			return names
		},
	}
	used, _, _ := inMemory.gather() // Without a project file none is used.
	return used
}

// OnDisk finds the file of a key of Files, given the project file's path.
func OnDisk(projectFile, name string) string {
	if name == FileName {
		return projectFile
	}
	if name = filepath.FromSlash(name); !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(projectFile), name)
	}
	return textfile.OnDisk(name)
}

// gather also says why each named file that is missing could not be read.
func (s source) gather() (Files, map[string]error, error) {
	text, err := s.read(FileName)
	if err != nil {
		return nil, nil, err
	}
	files, unread := Files{FileName: text}, map[string]error{}
	add := func(name string) {
		if text, err := s.read(name); err != nil {
			unread[name] = err
		} else {
			files[name] = text
		}
	}
	for key, name := range namedFiles(text) {
		add(name)
		if key != "risk" {
			continue
		}
		// A risk model includes its neighbours by name.
		for _, neighbour := range s.list(path.Dir(name)) {
			if strings.EqualFold(path.Ext(neighbour), ".yap") {
				add(path.Join(path.Dir(name), neighbour))
			}
		}
		// It may also reach into other folders. Its problems are reported when it is expanded.
		model, _ := yap.Load(name, riskSource{s})
		for _, file := range model.Files {
			files[file.Name] = file.Text
		}
	}
	return files, unread, nil
}

// riskSource lets the reader of risk models follow their includes.
type riskSource struct{ source }

func (r riskSource) Read(name string) (string, error) { return r.read(name) }

func (riskSource) Beside(string) []string { return nil }

// namedFiles finds file names by key. Where the text has a syntax error, it
// takes them from the lines that make sense alone.
func namedFiles(text string) map[string]string {
	names := map[string]string{}
	take := func(text string) bool {
		var values map[string]any
		if toml.Unmarshal([]byte(text), &values) != nil {
			return false
		}
		for _, key := range fileKeys {
			if name, ok := values[key].(string); ok && name != "" {
				names[key] = fileKey(name)
			}
		}
		return true
	}
	if len(text) <= maxProjectFile && !take(text) {
		for line := range strings.Lines(text) {
			take(line)
		}
	}
	return names
}

// fileKey gives a file one name, on whichever system the project was written.
func fileKey(name string) string { return path.Clean(strings.ReplaceAll(name, `\`, "/")) }
