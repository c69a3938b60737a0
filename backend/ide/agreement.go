package ide

import (
	"slices"

	"surety/backend/project"
)

// agreedSetting lists the commands that the user has agreed to. It stays in the
// workspace, as a project file from somebody else must not bring its own agreement.
const agreedSetting = "agreed commands"

// unagreed adds the commands that the user has just agreed to, and returns the
// implementations whose commands, letter for letter, still lack agreement.
func (s *Service) unagreed(id int64, p *project.Project, agreeing []string) ([]project.Implementation, error) {
	var agreed []string
	if err := s.store.Setting(id, agreedSetting, &agreed); err != nil {
		return nil, err
	}
	if len(agreeing) > 0 {
		agreed = append(agreed, agreeing...)
		if err := s.store.SetSetting(id, agreedSetting, agreed); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(slices.Clone(p.Implementations), func(i project.Implementation) bool {
		return slices.Contains(agreed, i.Command)
	}), nil
}
