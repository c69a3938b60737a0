package ide

import (
	"context"
	"slices"

	"surety/backend/pipeline"
	"surety/backend/project"
)

// The keys of a project's settings in the workspace.
const (
	optionsSetting = "options"
	agreedSetting  = "agreed commands"
)

// options are those that the user chose in the IDE. Until there are any, they
// follow the latest run of the command line, so that it shows as up to date.
func (s *Service) options(id int64, recent []Run) (pipeline.Options, error) {
	var chosen *pipeline.Options
	if err := s.store.Setting(id, optionsSetting, &chosen); err != nil {
		return pipeline.Options{}, err
	}
	if chosen != nil {
		return *chosen, nil
	}
	for _, run := range recent {
		if run.Result != nil {
			return s.optionsBeyondDefaults(run)
		}
	}
	return pipeline.Options{}, nil
}

// optionsBeyondDefaults leaves out what a run took from its project file, which
// must stay in charge of it.
func (s *Service) optionsBeyondDefaults(run Run) (pipeline.Options, error) {
	files, err := s.store.Files(run.Revision)
	if err != nil {
		return pipeline.Options{}, err
	}
	p, err := project.FromFiles(files)
	if err != nil {
		return pipeline.Options{}, nil
	}
	options, defaults := lasting(run.Result.Options), pipeline.Options{}.Settled(p)
	if options.Method == defaults.Method {
		options.Method = ""
	}
	if options.Extra != nil && *options.Extra == *defaults.Extra {
		options.Extra = nil
	}
	if slices.Equal(options.Targets, defaults.Targets) {
		options.Targets = nil
	}
	return options, nil
}

// lasting drops what holds for one run only.
func lasting(options pipeline.Options) pipeline.Options {
	options.Until, options.RunCommands = "", false
	return options
}

// OptionsRequest replaces a project's options.
type OptionsRequest struct {
	Project int64            `json:"project"`
	Options pipeline.Options `json:"options"`
}

// SetOptions keeps the options for the project's next runs: the selected policy
// with its reason, and how to test.
func (s *Service) SetOptions(_ context.Context, request OptionsRequest) (None, error) {
	if err := s.writable(request.Project); err != nil {
		return None{}, err
	}
	defer s.changed()
	return None{}, s.store.SetSetting(request.Project, optionsSetting, lasting(request.Options))
}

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
