package ide

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"reflect"
	"slices"
	"sync"

	"surety/backend/ide/rpc"
	"surety/backend/pipeline"
	"surety/backend/progress"
	"surety/backend/project"
	"surety/backend/store"
)

// Progress is how far this process's run of a project has come.
type Progress struct {
	Running bool    `json:"running"`
	Stages  []Stage `json:"stages"`
	// Activity is what the running stage last reported.
	Activity *progress.Update `json:"activity"`
	// Tests counts each target's verdicts so far.
	Tests []pipeline.TestEvent `json:"tests"`
	// Error says why the last run left no result.
	Error string `json:"error"`
}

// jobs holds the latest job of each project.
type jobs struct {
	mutex     sync.Mutex
	byProject map[int64]*job
}

type job struct {
	// Asking again for the same revision with the same options gives this run.
	run, revision int64
	options       pipeline.Options

	cancel context.CancelFunc
	done   chan struct{}

	mutex    sync.Mutex
	progress Progress
}

func (j *job) snapshot() Progress {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	p := j.progress
	p.Stages, p.Tests = slices.Clone(p.Stages), slices.Clone(p.Tests)
	return p
}

func (j *job) hear(event pipeline.Event) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	p := &j.progress
	stage := &p.Stages[slices.IndexFunc(p.Stages, func(stage Stage) bool { return stage.ID == event.Stage })]
	stage.State = State(event.State)
	switch {
	case event.Log != "":
		stage.Log = append(stage.Log, event.Log)
	case event.Progress != nil:
		p.Activity = event.Progress
	case event.Test != nil:
		if at := slices.IndexFunc(p.Tests, func(test pipeline.TestEvent) bool { return test.Target == event.Test.Target }); at >= 0 {
			p.Tests[at] = *event.Test
		} else {
			p.Tests = append(p.Tests, *event.Test)
		}
	default:
		stage.Summary, p.Activity = event.Summary, nil
	}
}

func (j *job) end(err error) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.progress.Running = false
	if errors.Is(err, context.Canceled) {
		j.progress.Error = "it was cancelled"
	} else if err != nil {
		j.progress.Error = err.Error()
	}
	j.cancel()
	close(j.done)
}

// of returns the project's latest job, or nil.
func (all *jobs) of(project int64) *job {
	all.mutex.Lock()
	defer all.mutex.Unlock()
	return all.byProject[project]
}

// StartRequest starts a run.
type StartRequest struct {
	Project int64 `json:"project"`
	// Until stops the run after that stage.
	Until pipeline.StageID `json:"until,omitempty"`
	// Agree lists commands of the project file that the user has just agreed to.
	Agree []string `json:"agree,omitempty"`
	// WithoutCommands runs none of them, which leaves the verdict inconclusive.
	WithoutCommands bool `json:"without_commands,omitempty"`
}

// Started is the answer to a StartRequest.
type Started struct {
	// Run is 0 if nothing was started because commands need agreement.
	Run      int64                    `json:"run"`
	Unagreed []project.Implementation `json:"unagreed"`
}

// StartRun starts the pipeline on the project as it is now, and returns at once.
func (s *Service) StartRun(ctx context.Context, request StartRequest) (Started, error) {
	// The watcher may not have seen the latest change on disk yet.
	if _, err := s.Folder(ctx, ProjectRequest{request.Project}); err != nil {
		return Started{}, err
	}
	stored, files, err := s.head(request.Project)
	if err != nil {
		return Started{}, err
	}
	if isPack(stored) {
		return Started{}, errReadOnly
	}
	work := pipeline.Job{}
	if work.Project, err = checked(stored, files); err != nil {
		return Started{}, err
	}
	recent, err := s.runs(stored.ID, recentRuns)
	if err != nil {
		return Started{}, err
	}
	chosen, err := s.choices(stored.ID, files, recent)
	if err != nil {
		return Started{}, err
	}
	work.Options, work.Project.Policy = chosen.options, chosen.selection
	work.Options.Until = request.Until
	work.Previous = s.runWithFront(work, recent)
	if !request.WithoutCommands && reachesTests(request.Until) {
		unagreed, err := s.unagreed(stored.ID, work.Project, request.Agree)
		if err != nil || len(unagreed) > 0 {
			return Started{Unagreed: unagreed}, err
		}
		work.Options.RunCommands = len(work.Project.Implementations) > 0
	}
	return s.start(stored, work)
}

func reachesTests(until pipeline.StageID) bool {
	index := func(id pipeline.StageID) int {
		return slices.IndexFunc(pipeline.Stages, func(stage pipeline.StageInfo) bool { return stage.ID == id })
	}
	return until == "" || index(until) >= index(pipeline.StageTests)
}

// runWithFront finds a run whose search need not be done again.
func (s *Service) runWithFront(work pipeline.Job, recent []Run) fs.FS {
	key := pipeline.Keys(work.Project, work.Options)[pipeline.StagePolicies]
	for _, run := range recent {
		if run.Result != nil && run.Result.HasFrontFor(key) {
			return s.store.RunFiles(run.ID)
		}
	}
	return nil
}

func (s *Service) start(stored store.Project, work pipeline.Job) (Started, error) {
	all := &s.jobs
	all.mutex.Lock()
	defer all.mutex.Unlock()
	if earlier := all.byProject[stored.ID]; earlier != nil && earlier.snapshot().Running {
		if earlier.revision == stored.Head && reflect.DeepEqual(earlier.options, work.Options) {
			return Started{Run: earlier.run}, nil
		}
		return Started{}, errors.New("this project is already running; wait for it, or cancel it")
	}
	recorder, err := s.store.StartRun(store.Revision{ID: stored.Head, Project: stored.ID}, store.IDE, work.Options)
	if err != nil {
		return Started{}, err
	}
	ctx, cancel := context.WithCancel(s.lifetime)
	j := &job{run: recorder.ID, revision: stored.Head, options: work.Options, cancel: cancel, done: make(chan struct{}), progress: Progress{Running: true, Stages: stagesNotRun()}}
	if all.byProject == nil {
		all.byProject = map[int64]*job{}
	}
	all.byProject[stored.ID] = j
	work.Watch = func(event pipeline.Event) {
		j.hear(event)
		s.progressed()
	}
	s.workers.Go(func() {
		j.end(runAndKeep(ctx, work, recorder))
		s.changed()
	})
	s.changed()
	return Started{Run: recorder.ID}, nil
}

func runAndKeep(ctx context.Context, work pipeline.Job, recorder *store.Recorder) (err error) {
	// Only the first Finish counts: this one is for a run that breaks down.
	defer func() { _ = recorder.Finish(store.Cancelled, nil) }()
	defer rpc.Recover("the run", &err)
	if work.Dir, err = os.MkdirTemp("", "surety-run-"); err != nil {
		return fmt.Errorf("there is no room for its files in %s: %w", os.TempDir(), errors.Unwrap(err))
	}
	defer os.RemoveAll(work.Dir)
	_, err = pipeline.RunRecorded(ctx, work, recorder)
	return err
}

// CancelRun stops the project's run, if there is one, and waits until it is recorded.
func (s *Service) CancelRun(ctx context.Context, request ProjectRequest) (None, error) {
	j := s.jobs.of(request.Project)
	if j == nil {
		return None{}, nil
	}
	j.cancel()
	select {
	case <-j.done:
		return None{}, nil
	case <-ctx.Done():
		return None{}, ctx.Err()
	}
}

// Progress tells how far the project's run has come.
func (s *Service) Progress(_ context.Context, request ProjectRequest) (Progress, error) {
	if j := s.jobs.of(request.Project); j != nil {
		return j.snapshot(), nil
	}
	return Progress{}, nil
}
