package ide

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"surety/backend/ide/tomledit"
	"surety/backend/project"
	"surety/backend/textfile"
	"surety/backend/wholefile"
)

// Download is a file for the user to save.
type Download struct {
	Name string `json:"name"`
	Data []byte `json:"data"`
}

// ZipProject packs a project's files as they are now.
func (s *Service) ZipProject(_ context.Context, request ProjectRequest) (Download, error) {
	stored, files, err := s.head(request.Project)
	if err != nil {
		return Download{}, err
	}
	if files, err = selfContained(files); err != nil {
		return Download{}, err
	}
	return zipTexts(stored.Name+".zip", files)
}

func zipTexts(archiveName string, files map[string]string) (Download, error) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Now()})
		if err == nil {
			_, err = io.WriteString(entry, files[name])
		}
		if err != nil {
			return Download{}, err
		}
	}
	err := archive.Close()
	return Download{Name: archiveName, Data: packed.Bytes()}, err
}

// WriteRequest writes a project's files to a folder.
type WriteRequest struct {
	Project int64  `json:"project"`
	Folder  string `json:"folder"`
	// Replace names the files that the user has agreed to overwrite.
	Replace []string `json:"replace"`
}

// WriteProject writes a project's files to a folder. If that would overwrite
// other files than agreed, it writes nothing and returns all their names.
func (s *Service) WriteProject(_ context.Context, request WriteRequest) (inTheWay []string, err error) {
	folder := expandHome(request.Folder)
	if !filepath.IsAbs(folder) {
		return nil, errors.New("give the folder's whole path")
	}
	_, files, err := s.head(request.Project)
	if err != nil {
		return nil, err
	}
	if files, err = selfContained(files); err != nil {
		return nil, err
	}
	var differing []string
	for _, name := range slices.Sorted(maps.Keys(files)) {
		target := filepath.Join(folder, name)
		if _, err := os.Lstat(target); errors.Is(err, fs.ErrNotExist) {
			differing = append(differing, name)
		} else if text, err := textfile.Read(target); err != nil || text != files[name] {
			differing, inTheWay = append(differing, name), append(inTheWay, name)
		}
	}
	if slices.ContainsFunc(inTheWay, func(name string) bool { return !slices.Contains(request.Replace, name) }) {
		return inTheWay, nil
	}
	for _, name := range differing {
		if err := wholefile.WriteBytes(filepath.Join(folder, name), []byte(files[name])); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

// selfContained moves files that the project file names outside its folder,
// such as ../model.prism, into a folder "outside".
func selfContained(files project.Files) (project.Files, error) {
	inside := func(name string) string {
		if name = path.Clean(strings.ReplaceAll(name, `\`, "/")); checkFileName(name) == nil {
			return name
		}
		return path.Join("outside", path.Base(name))
	}
	moved := project.Files{}
	for name, text := range files {
		if _, taken := moved[inside(name)]; taken || checkFileName(inside(name)) != nil {
			return nil, fmt.Errorf("%s cannot be exported under its name; rename it", path.Base(name))
		}
		moved[inside(name)] = text
	}
	settings := settingsOf(files)
	for _, key := range sourceKeys {
		if name, _ := settings[key].(string); name != "" && inside(name) != path.Clean(name) {
			text, err := tomledit.Set(moved[project.FileName], []string{key}, inside(name))
			if err != nil {
				return nil, err
			}
			moved[project.FileName] = text
		}
	}
	return moved, nil
}
