package ide

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"surety/backend/ide/tomledit"
	"surety/backend/project"
	"surety/backend/store"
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
	stored, files, err := s.plainFiles(request.Project)
	if err != nil {
		return Download{}, err
	}
	return zipTexts(stored.Name+".zip", files)
}

// fileNameSetting holds the name of an uploaded project file, if that was not the usual one.
const fileNameSetting = "project file name"

func (s *Service) projectFileName(stored store.Project) (string, error) {
	name := project.FileName
	if folderOf(stored) != "" {
		name = filepath.Base(stored.Origin)
	}
	err := s.store.Setting(stored.ID, fileNameSetting, &name)
	return name, err
}

// plainFiles gives the bytes of a folder that holds the whole project. The
// files keep the names, encodings and line ends that they have in its own folder.
func (s *Service) plainFiles(id int64) (store.Project, map[string]string, error) {
	stored, files, err := s.whole(id)
	if err != nil {
		return stored, nil, err
	}
	projectFile, err := s.projectFileName(stored)
	if err != nil {
		return stored, nil, err
	}
	if files[project.FileName], err = namingInside(files); err != nil {
		return stored, nil, err
	}
	plain := map[string]string{}
	for name, text := range files {
		exported := inside(name)
		if name == project.FileName {
			exported = projectFile
		}
		if _, taken := plain[exported]; taken || checkFileName(exported) != nil {
			return stored, nil, fmt.Errorf("%s cannot be exported under its name; rename it", path.Base(exported))
		}
		plain[exported] = string(folderOf(stored).Encode(name, text))
	}
	return stored, plain, nil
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
	_, files, err := s.plainFiles(request.Project)
	if err != nil {
		return nil, err
	}
	var differing []string
	for _, name := range slices.Sorted(maps.Keys(files)) {
		target := filepath.Join(folder, name)
		if _, err := os.Lstat(target); err != nil {
			// If it is not just absent, writing it will say why.
			differing = append(differing, name)
		} else if !holdsText(target, files[name]) {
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

// holdsText says whether a file has the text of content, in whichever encoding.
func holdsText(path, content string) bool {
	held, readError := textfile.Read(path)
	wanted, decodeError := textfile.Decode(path, []byte(content))
	return readError == nil && decodeError == nil && held == wanted
}

// inside moves a file that lies outside the project's folder, such as
// ../model.prism, into a folder "outside".
func inside(name string) string {
	if name = path.Clean(strings.ReplaceAll(name, `\`, "/")); checkFileName(name) == nil {
		return name
	}
	return path.Join("outside", path.Base(name))
}

// namingInside returns the project file with the names that inside gives.
func namingInside(files project.Files) (text string, err error) {
	text, settings := files[project.FileName], settingsOf(files)
	for _, key := range sourceKeys {
		if name, _ := settings[key].(string); name != "" && inside(name) != path.Clean(name) {
			if text, err = tomledit.Set(text, []string{key}, inside(name)); err != nil {
				return "", err
			}
		}
	}
	return text, nil
}
