package ide

import (
	"cmp"
	"errors"
	"path/filepath"

	"surety/backend/project"
	"surety/backend/store"
)

// migrationSetting holds the migration of a project of version 1.
const migrationSetting = "migration"

// migration is what it takes to see that a project's earlier runs are still current.
type migration struct {
	// LastRun is the latest run before the migration.
	LastRun int64 `json:"last_run"`
	// The migration changed the name in the project file from FormerName to Name.
	FormerName string `json:"former_name"`
	Name       string `json:"name"`
}

// migrateProjects moves the names and options that version 1 kept in the
// workspace into the project files. A project whose file cannot take them, as it
// has a syntax error, keeps them in the workspace until a later start.
func (s *Service) migrateProjects() error {
	projects, err := s.store.Projects()
	for _, stored := range projects {
		var pending bool
		if err := s.store.Setting(stored.ID, store.FromVersion1, &pending); err != nil {
			return err
		}
		if pending && !isPack(stored) && s.migrate(stored) == nil {
			err = errors.Join(err, s.store.SetSetting(stored.ID, store.FromVersion1, false), s.followName(stored.ID))
		}
	}
	return err
}

// migrate can be repeated if it is interrupted.
func (s *Service) migrate(stored store.Project) error {
	record, err := s.migrationOf(stored)
	if err != nil {
		return err
	}
	var held *heldOptions
	if err := errors.Join(s.store.SetSetting(stored.ID, migrationSetting, record), s.store.Setting(stored.ID, heldSetting, &held)); err != nil {
		return err
	}
	if held != nil && held.AfterRun == nil {
		if err := s.setOptions(stored.ID, held.Options, "Moved the selected policy and the test options into "+project.FileName); err != nil {
			return err
		}
	}
	if record.Name == "" {
		return nil
	}
	return s.editProjectFile(stored.ID, "Moved the project's name into "+project.FileName,
		func(files project.Files) (string, error) { return withName(files, stored.Name) })
}

func (s *Service) migrationOf(stored store.Project) (migration, error) {
	var earlier *migration
	if err := s.store.Setting(stored.ID, migrationSetting, &earlier); err != nil {
		return migration{}, err
	} else if earlier != nil {
		return *earlier, nil
	}
	latest, runError := s.latestRun(stored.ID)
	files, filesError := s.store.Files(stored.Head)
	renamed, err := s.wasRenamed(stored)
	record := migration{LastRun: latest}
	if renamed {
		record.FormerName, record.Name = cmp.Or(textOf(settingsOf(files)["name"]), project.DefaultName), stored.Name
	}
	return record, errors.Join(runError, filesError, err)
}

// wasRenamed says whether the user chose the name under which version 1 listed
// the project. Otherwise that name came from its files, which may have a newer one.
func (s *Service) wasRenamed(stored store.Project) (bool, error) {
	revisions, err := s.store.Revisions(stored.ID)
	if err != nil || len(revisions) == 0 {
		return false, err
	}
	first, err := s.store.Files(revisions[len(revisions)-1].ID)
	if given := textOf(settingsOf(first)["name"]); given != "" {
		return stored.Name != given, err
	}
	return stored.Name != project.DefaultName && stored.Name != filepath.Base(filepath.Dir(stored.Origin)), err
}

// asBeforeMigration makes p what version 1 would have compared a run of its own
// with, so that the upgrade alone outdates no run and no review.
func (s *Service) asBeforeMigration(run *Run, p *project.Project, files project.Files) error {
	var record migration
	if err := s.store.Setting(run.Project, migrationSetting, &record); err != nil || run.ID > record.LastRun {
		return err
	}
	if p.Name == record.Name {
		p.Name = record.FormerName
	}
	if run.Source != store.IDE {
		return nil
	}
	// Its IDE also counted the files that the project does not use.
	counted, err := s.store.Files(run.Revision)
	for name := range counted {
		if text, kept := files[name]; kept {
			p.Files[name] = text
		}
	}
	return err
}
