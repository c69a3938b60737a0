package ide

import (
	"context"
	"errors"
	"io/fs"
	"slices"

	"surety/backend/artefact"
	"surety/backend/pipeline"
	"surety/backend/plan"
	"surety/backend/project"
	"surety/backend/sfsm"
	"surety/backend/suite"
	"surety/backend/target"
)

// TestSetup is how the next run would test, with the defaults filled in.
type TestSetup struct {
	Method          string              `json:"method"`
	Extra           int                 `json:"extra"`
	Targets         []string            `json:"targets"`
	Implementations []OwnImplementation `json:"implementations"`
}

// OwnImplementation is a program that the project file names.
type OwnImplementation struct {
	project.Implementation
	// Agreed says that the user has agreed to its command.
	Agreed bool `json:"agreed"`
}

// TestSetup settles the options of the tests with the project file.
func (s *Service) TestSetup(_ context.Context, request ProjectRequest) (TestSetup, error) {
	stored, files, err := s.head(request.Project)
	if err != nil {
		return TestSetup{}, err
	}
	p, err := checked(stored, files)
	if err != nil {
		return TestSetup{}, err
	}
	recent, err := s.runs(stored.ID, recentRuns)
	if err != nil {
		return TestSetup{}, err
	}
	chosen, optionsError := s.choices(stored.ID, files, recent)
	unagreed, err := s.unagreed(stored.ID, p, nil)
	options := chosen.options.Settled(p)
	setup := TestSetup{Method: options.Method, Extra: *options.Extra, Targets: options.Targets}
	for _, own := range p.Implementations {
		setup.Implementations = append(setup.Implementations, OwnImplementation{own, !slices.Contains(unagreed, own)})
	}
	return setup, errors.Join(optionsError, err)
}

// WithdrawAgreement makes the next run ask again before it runs any command of the project.
func (s *Service) WithdrawAgreement(_ context.Context, request ProjectRequest) (None, error) {
	defer s.changed()
	return None{}, s.store.SetSetting(request.Project, agreedSetting, []string{})
}

// Tools tells which targets this machine can run.
func (s *Service) Tools(ctx context.Context, _ None) (target.Report, error) {
	return target.Doctor(ctx), nil
}

// EstimateRequest asks how large a suite for the reference of Run would be.
type EstimateRequest struct {
	Run    int64  `json:"run"`
	Method string `json:"method"`
	Extra  int    `json:"extra"`
	// Implementations says that the project has some of its own.
	Implementations bool `json:"implementations"`
}

// Estimate bounds the method's suite, without the boundary tests.
type Estimate struct {
	suite.Size
	MaxStates     int  `json:"max_states"`
	StateObserved bool `json:"state_observed"`
	// Limit is the number of input symbols beyond which a run refuses.
	Limit float64 `json:"limit"`
}

// EstimateSuite makes the choice that a run would make, and generates nothing.
func (s *Service) EstimateSuite(ctx context.Context, request EstimateRequest) (Estimate, error) {
	start, err := s.startOfSuite(ctx, request.Run)
	if err != nil {
		return Estimate{}, err
	}
	options := plan.Options{Method: request.Method, Extra: request.Extra}
	choice, err := pipeline.ChooseSuite(ctx, start.machine, options, start.generated, request.Implementations)
	return Estimate{choice.Size, start.machine.States() + request.Extra, choice.StateObserved, suite.DefaultMaxSymbols}, err
}

// suiteStart is the machine before any choice to observe its state, which
// reference.json may already reflect.
type suiteStart struct {
	machine   *plan.Machine
	generated bool
}

func (s *Service) startOfSuite(ctx context.Context, run int64) (suiteStart, error) {
	return s.tests.starts.get(run, func() (suiteStart, error) {
		controller, err := pipeline.ReadJSON[*artefact.Controller](s.store.RunFiles(run), pipeline.ControllerFile)
		if errors.Is(err, fs.ErrNotExist) {
			machine, err := s.machineOf(ctx, run)
			return suiteStart{machine: machine}, err
		} else if err != nil {
			return suiteStart{}, err
		}
		machine, err := plan.FromReference(ctx, sfsm.FromController(controller))
		return suiteStart{machine, true}, err
	})
}
