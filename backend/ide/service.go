// Package ide is what the front end calls, in the window and in the browser.
// Every method of Service of the form
//
//	func(context.Context, Request) (Response, error)
//
// is a call; package rpc carries it and derives its TypeScript types. Each file
// holds the calls of one concern. What a concern keeps between calls is its part
// of Service, which is declared beside those calls and does its own locking.
package ide

import (
	"context"
	"sync"

	"surety/backend/store"
)

// Service is the IDE's back end on one workspace. It is safe for concurrent use.
type Service struct {
	store *store.Store
	// firstProject is the project to start on, or 0.
	firstProject int64

	changes     changes
	jobs        jobs
	folders     folderPart
	hazards     hazardPart
	console     consolePart
	suggestions suggestionPart
	policies    policyPart
	graphs      graphPart
	tests       testPart
	reviews     reviewPart
	packs       packPart

	// lifetime ends with Close, which waits for the workers.
	lifetime context.Context
	end      context.CancelFunc
	workers  sync.WaitGroup
}

// None is the request or the response of a call that needs none.
type None struct{}

// ProjectRequest names a project.
type ProjectRequest struct {
	Project int64 `json:"project"`
}

// RunRequest names a run.
type RunRequest struct {
	Run int64 `json:"run"`
}

// New starts the service. If open names a project, the IDE starts on it.
func New(workspace *store.Store, open string) (*Service, error) {
	s := &Service{store: workspace}
	if err := s.migrateProjects(); err != nil {
		return nil, err
	}
	if open != "" {
		opened, err := s.OpenProject(context.Background(), OpenRequest{Source: open})
		if err != nil {
			return nil, err
		}
		s.firstProject = opened.ID
	}
	s.lifetime, s.end = context.WithCancel(context.Background())
	s.workers.Go(s.watchOtherProcesses)
	s.workers.Go(s.watchFolders)
	return s, nil
}

// Close cancels the runs under way and waits until they are recorded.
func (s *Service) Close() {
	s.end()
	s.workers.Wait()
}
