package ide

import (
	"context"
	"slices"
	"strings"

	"surety/backend/pipeline"
	"surety/backend/prism"
	"surety/backend/project"
	"surety/backend/runfiles"
)

// Meanings says what the variables of a run's model stand for, by name.
func (s *Service) Meanings(_ context.Context, request RunRequest) (map[string]string, error) {
	files, err := pipeline.ReadSources(s.store.RunFiles(request.Run))
	if err != nil {
		return nil, err
	}
	p := withWorld(files, settingsOf(files))
	// What can be read of a model with errors is still worth explaining.
	model, _ := prism.ParseModel(p.World, p.Files[p.World])
	return meaningsOf(files, model, p.Files[p.World]), nil
}

// meaningsOf takes a factor's description from the risk model, and otherwise the
// comment after a declaration. One above it is too often the heading of a group.
func meaningsOf(files project.Files, model *prism.ModelFile, modelText string) map[string]string {
	meanings, lines := map[string]string{}, strings.Split(modelText, "\n")
	variables := slices.Clone(model.Globals)
	for _, module := range model.Modules {
		variables = append(variables, module.Variables...)
	}
	for _, variable := range variables {
		if at := variable.Span.End.Line - 1; at >= 0 && at < len(lines) {
			code, comment, _ := strings.Cut(lines[at], "//")
			if comment = strings.TrimSpace(comment); comment != "" && strings.Count(code, ";") == 1 {
				meanings[variable.Name] = comment
			}
		}
	}
	if sources := riskSources(files); sources.Risk != "" {
		for _, factor := range sources.Overview().Factors {
			if factor.Fields.Description != "" {
				meanings[runfiles.PhaseVariable(factor.Fields.Name)] = factor.Fields.Description
			}
		}
	}
	return meanings
}
