package ide

import (
	"context"
	"fmt"

	"surety/backend/project"
)

// RenameFileRequest gives a file of the revision Base another name.
type RenameFileRequest struct {
	Project int64  `json:"project"`
	Base    int64  `json:"base"`
	Old     string `json:"old"`
	New     string `json:"new"`
}

// RenameFile renames a file, and makes the project file and a risk model's includes follow.
func (s *Service) RenameFile(_ context.Context, request RenameFileRequest) (Saved, error) {
	files, err := s.store.Files(request.Base)
	if err != nil {
		return Saved{}, err
	}
	renamed, err := withFileRenamed(files, request.Old, request.New)
	if err != nil {
		return Saved{}, err
	}
	return s.saveFromForm(request.Project, editTo(request.Base, files, renamed, "Renamed "+request.Old+" to "+request.New))
}

func withFileRenamed(files project.Files, old, name string) (project.Files, error) {
	if _, exists := files[old]; !exists || old == project.FileName {
		return nil, fmt.Errorf("the project has no file %s that can be renamed", old)
	}
	if _, taken := files[name]; taken {
		return nil, fmt.Errorf("the project already has a %s", name)
	}
	if err := checkFileName(name); err != nil {
		return nil, err
	}
	settings := settingsOf(files)
	if len(settings) == 0 {
		return nil, fmt.Errorf("mend %s first, so that it can follow the new name", project.FileName)
	}
	renamed, err := riskSources(files).Rename(old, name)
	if err != nil {
		return nil, err
	}
	var changes []FormChange
	for _, key := range sourceKeys {
		if namedFile(settings, key) == old {
			changes = append(changes, FormChange{[]string{key}, name})
		}
	}
	renamed[project.FileName], err = applyChanges(files[project.FileName], changes)
	return renamed, err
}
