package ide

import (
	"context"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"surety/backend/ide/internal/folder"
	"surety/backend/project"
	"surety/backend/store"
)

// mergedSetting holds the last revision from disk that was merged into the head.
const mergedSetting = "merged revision"

// folderPart lets one call at a time compare a project with its folder.
type folderPart struct{ comparing sync.Mutex }

// folderOf is empty for a project that did not come from a folder.
func folderOf(stored store.Project) folder.Folder {
	if !filepath.IsAbs(stored.Origin) {
		return ""
	}
	return folder.Folder(stored.Origin)
}

// Folder is how a project stands against the folder that it was opened from.
type Folder struct {
	// File is the path of the project file, or empty if the project has no folder.
	File string `json:"file"`
	// Head is the project's revision, and OnDisk the one that holds the folder's files.
	Head   int64 `json:"head"`
	OnDisk int64 `json:"on_disk"`
	// Unsaved lists the files that saving to the folder would write or remove.
	Unsaved []string `json:"unsaved"`
	// Conflicts lists the files in which both sides changed the same lines.
	// While there are any, neither side takes anything from the other.
	Conflicts []string `json:"conflicts"`
	// Problem says why the folder cannot be read.
	Problem string `json:"problem"`
}

// Folder brings in what has changed on disk, and tells what is left to do.
func (s *Service) Folder(_ context.Context, request ProjectRequest) (Folder, error) {
	s.folders.comparing.Lock()
	defer s.folders.comparing.Unlock()
	return s.readFolder(request.Project, nil)
}

// ResolveRequest settles the conflicts that a Folder with these revisions showed.
type ResolveRequest struct {
	Project int64 `json:"project"`
	Head    int64 `json:"head"`
	OnDisk  int64 `json:"on_disk"`
	// TakeDisk names the files to take from the folder. The others stay as in the workspace.
	TakeDisk []string `json:"take_disk"`
}

// ResolveFolder merges the folder's changes. Both sides stay in the history.
func (s *Service) ResolveFolder(_ context.Context, request ResolveRequest) (Folder, error) {
	s.folders.comparing.Lock()
	defer s.folders.comparing.Unlock()
	state, err := s.readFolder(request.Project, &request)
	if err == nil && len(state.Conflicts) > 0 {
		err = errors.New("one side has changed again; compare the versions once more")
	}
	return state, err
}

// SaveToFolder writes the project back to its folder, unless there are conflicts.
func (s *Service) SaveToFolder(_ context.Context, request ProjectRequest) (Folder, error) {
	s.folders.comparing.Lock()
	defer s.folders.comparing.Unlock()
	state, err := s.readFolder(request.Project, nil)
	switch {
	case err != nil || len(state.Conflicts) > 0:
		return state, err
	case state.File == "":
		return state, errors.New("this project was not opened from a folder; export it to plain files instead")
	case state.Problem != "":
		return state, errors.New(state.Problem)
	}
	onDisk, diskError := s.store.Files(state.OnDisk)
	head, headError := s.store.Files(state.Head)
	if err := errors.Join(diskError, headError); err != nil {
		return state, err
	}
	if err := folder.Folder(state.File).Update(onDisk, head); err != nil {
		return state, err
	}
	return s.readFolder(request.Project, nil)
}

// readFolder records the folder's files as a revision, and merges it into the
// head if that gives no conflict or resolution settles them.
func (s *Service) readFolder(id int64, resolution *ResolveRequest) (Folder, error) {
	before, err := s.store.Project(id)
	if err != nil || folderOf(before) == "" {
		return Folder{}, err
	}
	used, err := project.ReadFiles(before.Origin)
	if err != nil {
		return Folder{File: before.Origin, Head: before.Head, OnDisk: before.Imported, Problem: err.Error()}, nil
	}
	onDisk, held, err := withFilesBeside(s.store, before, used)
	if err == nil && !maps.Equal(onDisk, held) {
		_, err = s.store.Import(before.Origin, before.Name, onDisk)
	}
	if err != nil {
		return Folder{}, err
	}
	conflicts, err := s.mergeFolder(id, resolution)
	if err != nil {
		return Folder{}, err
	}
	stored, head, err := s.head(id)
	if err != nil {
		return Folder{}, err
	}
	if stored.Head != before.Head || stored.Imported != before.Imported {
		defer s.changed()
	}
	state := Folder{File: stored.Origin, Head: stored.Head, OnDisk: stored.Imported, Conflicts: conflicts}
	if len(conflicts) == 0 {
		state.Unsaved = folder.Differing(onDisk, head)
	}
	return state, s.followName(id)
}

// withFilesBeside adds the folder's notes, and its other files that the project
// knows, to those that a run uses. Held are the files that it had when last read.
func withFilesBeside(workspace *store.Store, stored store.Project, used project.Files) (onDisk, held project.Files, err error) {
	var head project.Files
	if stored.ID != 0 {
		var heldError error
		held, heldError = workspace.Files(stored.Imported)
		if head, err = workspace.Files(stored.Head); err != nil || heldError != nil {
			return nil, nil, errors.Join(err, heldError)
		}
	}
	onDisk = folderOf(stored).Beside(used, folder.Names(held, head))
	maps.Copy(onDisk, used)
	return onDisk, held, nil
}

func (s *Service) mergeFolder(id int64, resolution *ResolveRequest) (conflicts []string, err error) {
	stored, mine, err := s.head(id)
	if err != nil {
		return nil, err
	}
	common, err := s.lastInCommon(stored)
	if err != nil || common == stored.Imported {
		return nil, err
	}
	base, baseError := s.store.Files(common)
	theirs, theirError := s.store.Files(stored.Imported)
	if err := errors.Join(baseError, theirError); err != nil {
		return nil, err
	}
	resolved := resolution != nil && resolution.Head == stored.Head && resolution.OnDisk == stored.Imported
	var takeDisk []string
	if resolved {
		takeDisk = resolution.TakeDisk
	}
	merged, conflicts := folder.Merge(base, mine, theirs, takeDisk)
	if len(conflicts) > 0 && !resolved {
		return conflicts, nil
	}
	saved, err := s.save(id, editTo(stored.Head, mine, merged, "Merged the changes in "+filepath.Dir(stored.Origin)))
	if err != nil || len(saved.Conflicts) > 0 {
		return saved.Conflicts, err
	}
	defer s.changed()
	return nil, s.store.SetSetting(id, mergedSetting, stored.Imported)
}

// lastInCommon finds the newest state of the folder that the head builds on.
func (s *Service) lastInCommon(stored store.Project) (int64, error) {
	if stored.Head == stored.Imported {
		return stored.Head, nil
	}
	var merged int64
	revisions, err := s.store.Revisions(stored.ID)
	if err := errors.Join(err, s.store.Setting(stored.ID, mergedSetting, &merged)); err != nil {
		return 0, err
	}
	parents, inHead := map[int64]int64{}, map[int64]bool{merged: true}
	for _, revision := range revisions {
		parents[revision.ID] = revision.Parent
	}
	for id := stored.Head; id != 0; id = parents[id] {
		inHead[id] = true
	}
	common := stored.Imported
	for !inHead[common] && parents[common] != 0 {
		common = parents[common]
	}
	return common, nil
}

// folderWatch is what the watcher knows of one project's folder.
type folderWatch struct {
	imported int64
	names    []string
	// seen is the stamp at the last look, and read the one at the last reading.
	seen, read string
	problem    string
}

// watchFolders reads a folder once it has changed and then stayed the same for
// one interval, so that a checkout under way is not taken half.
func (s *Service) watchFolders() {
	watches := map[int64]folderWatch{}
	for {
		select {
		case <-s.lifetime.Done():
			return
		case <-time.After(pollInterval / 2):
		}
		// What fails here is tried again, and is reported by the call Folder.
		projects, _ := s.store.Projects()
		for _, stored := range slices.DeleteFunc(projects, func(p store.Project) bool { return folderOf(p) == "" }) {
			watches[stored.ID] = s.lookAt(stored, watches[stored.ID])
		}
	}
}

func (s *Service) lookAt(stored store.Project, watch folderWatch) folderWatch {
	if watch.imported != stored.Imported {
		files, err := s.store.Files(stored.Imported)
		if err != nil {
			return watch
		}
		watch.imported, watch.names = stored.Imported, folder.Names(files)
	}
	stamp := folderOf(stored).Stamp(watch.names)
	if stamp == watch.seen && stamp != watch.read {
		if state, err := s.Folder(s.lifetime, ProjectRequest{stored.ID}); err == nil {
			watch.read = stamp
			if state.Problem != watch.problem {
				watch.problem = state.Problem
				s.changed()
			}
		}
	}
	watch.seen = stamp
	return watch
}
