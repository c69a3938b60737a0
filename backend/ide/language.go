package ide

import (
	"context"
	"maps"
	"path"
	"slices"
	"strings"

	"surety/backend/codegen"
	"surety/backend/diag"
	"surety/backend/pipeline"
	"surety/backend/plan"
	"surety/backend/policy"
	"surety/backend/prism/editor"
	"surety/backend/project"
)

// document is what the editor can ask about one file.
type document interface {
	Diagnostics() diag.List
	Outline() []editor.Symbol
	Complete(diag.Pos) []editor.Completion
	Hover(diag.Pos) *editor.Hover
	Definition(diag.Pos) *diag.Span
}

// namedFile is the file that a key of the project file names, or "".
func namedFile(settings map[string]any, key string) string {
	if name, _ := settings[key].(string); name != "" {
		return path.Clean(strings.ReplaceAll(name, `\`, "/"))
	}
	return ""
}

// openDocument is nil for a file whose language Surety does not analyse.
func openDocument(files project.Files, file string) document {
	settings := settingsOf(files)
	if namedFile(settings, "risk") != "" {
		return openRiskDocument(files, file)
	}
	source := editor.Source{File: file, Text: files[file]}
	switch file {
	case namedFile(settings, "world"):
		return editor.OpenModel(source)
	case namedFile(settings, "properties"):
		if world := namedFile(settings, "world"); world != "" {
			return editor.OpenProperties(source, editor.Source{File: world, Text: files[world]})
		}
	}
	return nil
}

// expanded is the project with its world model, or nil if it has errors.
func expanded(files project.Files) *project.Project {
	world, err := worldOf(files)
	if err != nil {
		return nil
	}
	return world.Project
}

// Analysis is what is known about a revision without running it.
type Analysis struct {
	Sources
	Problems diag.List                  `json:"problems"`
	Outlines map[string][]editor.Symbol `json:"outlines"`
	// ProblemsByKey holds those of the project file by dotted path, such as "rule.0.when".
	ProblemsByKey map[string]diag.List `json:"problems_by_key"`
	// Generated holds the texts made from a risk model.
	Generated map[string]string `json:"generated"`
}

// Analyse finds the problems and the outlines of a project's files as they are now.
func (s *Service) Analyse(ctx context.Context, request ProjectRequest) (Analysis, error) {
	status, err := s.Status(ctx, StatusRequest{Project: request.Project})
	if err != nil {
		return Analysis{}, err
	}
	files, err := s.store.Files(status.Project.Head)
	if err != nil {
		return Analysis{}, err
	}
	analysis := Analysis{Sources: Sources{status.Project.Head, files}, Outlines: map[string][]editor.Symbol{}}
	for name := range files {
		if d := openDocument(files, name); d != nil {
			analysis.Problems, analysis.Outlines[name] = append(analysis.Problems, d.Diagnostics()...), d.Outline()
		}
	}
	if status.Kind == FromRisk {
		analysis.addGenerated(expanded(files))
	}
	analysis.Problems = slices.Concat(analysis.Problems, problemsOf(ctx, files, status.Options.Constants)).Sorted()
	analysis.ProblemsByKey = project.ProblemsByKey(files[project.FileName], analysis.Problems)
	return analysis, ctx.Err()
}

func (a *Analysis) addGenerated(p *project.Project) {
	if p == nil {
		return
	}
	a.Generated = maps.Clone(p.Files)
	maps.DeleteFunc(a.Generated, func(name, _ string) bool {
		_, written := a.Files[name]
		return written
	})
	a.Outlines[p.World] = editor.OpenModel(editor.Source{File: p.World, Text: p.Files[p.World]}).Outline()
}

// problemsOf gives what the pipeline's first stage would report.
func problemsOf(ctx context.Context, files project.Files, pinned map[string]string) diag.List {
	p, err := project.FromFiles(files)
	if err != nil {
		return diag.From(err)
	}
	if p.Machine != "" {
		machine, err := plan.Parse(ctx, p.Machine, files[p.Machine])
		if err != nil {
			return diag.From(err)
		}
		return machine.Warnings
	}
	world, err := pipeline.Expand(p)
	if err != nil {
		return diag.From(err)
	}
	_, err = policy.Prepare(world.Project, pinned)
	return slices.Concat(world.Warnings, diag.From(world.Explain(err)), nameProblems(p))
}

func nameProblems(p *project.Project) diag.List {
	if err := codegen.CheckName(p.Supervisor.Name); err != nil && p.Supervisor.Name != "" {
		problem := diag.Errorf(p.Span("supervisor.name"), "%v", err)
		if known := diag.From(err); known != nil {
			problem.Message, problem.Hint = known[0].Message, known[0].Hint
		}
		return diag.List{problem}
	}
	return nil
}

// PlaceRequest names a place in a text that may not be saved yet.
type PlaceRequest struct {
	Project int64    `json:"project"`
	File    string   `json:"file"`
	Text    string   `json:"text"`
	At      diag.Pos `json:"at"`
}

// ask puts a question about a place to its file's document, if it has one.
func ask[T any](s *Service, request PlaceRequest, question func(document, diag.Pos) T) (answer T, err error) {
	_, files, err := s.head(request.Project)
	if err != nil {
		return answer, err
	}
	files[request.File] = request.Text
	if d := openDocument(files, request.File); d != nil {
		answer = question(d, request.At)
	}
	return answer, nil
}

// Complete lists the names that fit a place.
func (s *Service) Complete(_ context.Context, request PlaceRequest) ([]editor.Completion, error) {
	return ask(s, request, document.Complete)
}

// Hover explains the name at a place.
func (s *Service) Hover(_ context.Context, request PlaceRequest) (*editor.Hover, error) {
	return ask(s, request, document.Hover)
}

// Definition finds where the name at a place is declared.
func (s *Service) Definition(_ context.Context, request PlaceRequest) (*diag.Span, error) {
	return ask(s, request, document.Definition)
}
