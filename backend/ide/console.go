package ide

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/experiment"
	"surety/backend/markov"
	"surety/backend/pctl"
	"surety/backend/pipeline"
	"surety/backend/policy"
	"surety/backend/prism"
	"surety/backend/project"
	"surety/backend/runfiles"
)

// consolePart keeps the state spaces on which properties are evaluated.
type consolePart struct {
	loops  cache[runID, *policy.Loop]
	worlds cache[worldKey, *builtWorld]
}

type worldKey struct {
	revision  int64
	constants string
}

// closedLoop builds the closed loop of a run's policy again. It is shared
// between calls, so it must not be changed.
func (s *Service) closedLoop(ctx context.Context, run int64) (*policy.Loop, error) {
	return s.console.loops.get(run, func() (*policy.Loop, error) {
		files := s.store.RunFiles(run)
		chosen, err := pipeline.ReadJSON[policy.Policy](files, pipeline.PolicyFile)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, errors.New("this run has no policy, so there is no closed loop")
		} else if err != nil {
			return nil, err
		}
		return evaluateIn(ctx, files, chosen)
	})
}

// evaluateIn closes the loop for a policy on the world model of a run.
func evaluateIn(ctx context.Context, run fs.FS, chosen policy.Policy) (*policy.Loop, error) {
	files, err := runfiles.Open(run)
	if err != nil {
		return nil, err
	}
	world, err := files.World()
	if err != nil {
		return nil, err
	}
	problem, err := files.Result.Table().Prepare(world, files.Result.Options.Constants)
	if err != nil {
		return nil, world.Explain(err)
	}
	return problem.Evaluate(ctx, chosen)
}

func worldOf(files project.Files) (*pipeline.World, error) {
	p, err := project.FromFiles(files)
	if err != nil {
		return nil, err
	}
	return pipeline.Expand(p)
}

// EvaluateRequest asks for a property's value on the closed loop of Run, or, if
// that is 0, on the project's world model as it is now.
type EvaluateRequest struct {
	Project  int64  `json:"project"`
	Run      int64  `json:"run,omitempty"`
	Property string `json:"property"`
	// Constants, as "a=1, b=2", pick the world model's design; by default it
	// takes each parameter's first value. A range, as in "a=1:5", makes an experiment.
	Constants string `json:"constants,omitempty"`
}

// Evaluation is a property's value, and what it was measured on.
type Evaluation struct {
	Value pctl.Value `json:"value"`
	On    string     `json:"on"`
	// Path shows why a property is false, if one path can.
	Path *pctl.Path `json:"path,omitempty"`
	// Experiment stands in for Value if a constant was given a range.
	Experiment *Experiment `json:"experiment,omitempty"`
}

func (r EvaluateRequest) parsed() (*prism.Property, error) {
	return prism.ParseProperty(r.Property, diag.Span{File: "property", Start: diag.Pos{Line: 1, Column: 1}})
}

// Evaluate checks any property, with the meaning that it has in a project.
func (s *Service) Evaluate(ctx context.Context, request EvaluateRequest) (Evaluation, error) {
	property, err := request.parsed()
	if err != nil {
		return Evaluation{}, err
	}
	if request.Run == 0 {
		return s.evaluateOnWorld(ctx, request, property)
	}
	loop, err := s.closedLoop(ctx, request.Run)
	if err != nil {
		return Evaluation{}, err
	}
	closed := builtWorld{loop.Closed, loop.Scope(), fmt.Sprintf("closed loop of policy %s, run %d", loop.Policy.ID, request.Run)}
	return closed.evaluate(ctx, property)
}

func (s *Service) evaluateOnWorld(ctx context.Context, request EvaluateRequest, property *prism.Property) (Evaluation, error) {
	stored, files, err := s.head(request.Project)
	if err != nil {
		return Evaluation{}, err
	}
	if given, err := prism.ParseConstants(request.Constants); err == nil && experiment.IsSweep(given) {
		source, err := readWorld(files, request.Constants)
		if err != nil {
			return Evaluation{}, err
		}
		return source.sweep(ctx, property)
	}
	world, err := s.console.worlds.get(worldKey{stored.Head, request.Constants}, func() (*builtWorld, error) { return buildWorld(ctx, files, request.Constants) })
	if err != nil {
		return Evaluation{}, err
	}
	return world.evaluate(ctx, property)
}

type builtWorld struct {
	model *markov.Model
	scope *prism.Scope
	about string
}

func (w *builtWorld) evaluate(ctx context.Context, property *prism.Property) (Evaluation, error) {
	compiled, err := pctl.Compile(w.scope, property.Expr)
	if err != nil {
		return Evaluation{}, err
	}
	checker, result := pctl.New(w.model, pctl.Options{Nominal: true}), Evaluation{On: w.about}
	if result.Value, err = checker.Check(ctx, compiled); err == nil && result.Value.Kind == pctl.KindBool && !result.Value.Bool {
		result.Path, err = checker.Counterexample(ctx, compiled)
	}
	return result, err
}

// worldSource is a project's world model with a value or a range for each constant.
type worldSource struct {
	model      *prism.ModelFile
	properties *prism.PropertyFile
	constants  map[string]string
}

// readWorld needs no interface, so that a model can be explored before it has one.
func readWorld(files project.Files, given string) (*worldSource, error) {
	settings := settingsOf(files)
	p := withWorld(files, settings)
	if p.World == "" {
		if _, err := worldOf(files); err != nil {
			return nil, err
		}
		return nil, errors.New("the project has no world model")
	}
	file, err := prism.ParseModel(p.World, p.Files[p.World])
	if err != nil {
		return nil, err
	}
	// A broken property in the file does not matter to another one.
	properties, _ := prism.ParseProperties(p.Properties, p.Files[p.Properties])
	chosen, err := prism.ParseConstants(given)
	if err == nil {
		err = prism.CheckConstants(chosen, file, properties)
	}
	if err != nil {
		return nil, err
	}
	constants := firstDesign(settings, p)
	maps.Copy(constants, chosen)
	return &worldSource{file, properties, constants}, nil
}

func buildWorld(ctx context.Context, files project.Files, given string) (*builtWorld, error) {
	source, err := readWorld(files, given)
	if err != nil {
		return nil, err
	}
	resolved, err := prism.Resolve(source.model, source.constants)
	if err != nil {
		return nil, err
	}
	world := &builtWorld{about: describeWorld(source.constants)}
	if world.scope, err = resolved.Scope(source.properties, source.constants); err != nil {
		return nil, err
	}
	world.model, err = markov.Build(ctx, resolved, markov.Options{})
	return world, err
}

// firstDesign gives each constant and design parameter its first value.
func firstDesign(settings map[string]any, p *project.Project) map[string]string {
	var form Form
	form.readConstants(settings, nil, p.Design)
	form.readChoices(p.Files)
	constants := map[string]string{}
	for _, constant := range form.Constants {
		switch {
		case constant.Range != nil:
			constants[constant.Name] = constant.Range["from"]
		case len(constant.Values) > 0:
			constants[constant.Name] = constant.Values[0]
		case constant.Options != nil && len(constant.Options.Values) > 0:
			constants[constant.Name] = constant.Options.Values[0]
		}
	}
	return constants
}

func describeWorld(constants map[string]string) string {
	parts := []string{"world model"}
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		parts = append(parts, name+"="+constants[name])
	}
	return strings.Join(parts, ", ")
}

// Conflicts are the designs for which no supervisor can be built.
type Conflicts struct {
	// Designs counts them; the list holds one for each different observation.
	Designs  int                `json:"designs"`
	Rejected []policy.Rejection `json:"rejected"`
}

// maxConflicts keeps the list to what somebody would look through.
const maxConflicts = 20

// Conflicts returns the observability conflicts that a run's search met.
func (s *Service) Conflicts(_ context.Context, request RunRequest) (conflicts Conflicts, err error) {
	front, err := pipeline.ReadJSON[policy.Front](s.store.RunFiles(request.Run), pipeline.PoliciesFile)
	if errors.Is(err, fs.ErrNotExist) {
		return conflicts, nil
	}
	seen := map[string]bool{}
	for _, rejection := range front.Rejected {
		if rejection.Conflict == nil {
			continue
		}
		conflicts.Designs++
		if key := fmt.Sprint(rejection.Conflict.Observation, rejection.Conflict.Remedies); !seen[key] && len(seen) < maxConflicts {
			seen[key], conflicts.Rejected = true, append(conflicts.Rejected, rejection)
		}
	}
	return conflicts, err
}
