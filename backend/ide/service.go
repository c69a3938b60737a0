// Package ide is what the front end calls, in the window and in the browser.
// Every method of Service of the form
//
//	func(context.Context, Request) (Response, error)
//
// is a call; package rpc carries it and derives its TypeScript types. Each file
// holds the calls of one concern.
package ide

import (
	"context"
	"reflect"
	"slices"
	"sync"

	"surety/backend/store"
)

// Service is the IDE's back end on one workspace. It is safe for concurrent use.
type Service struct {
	store *store.Store
	// firstProject is the project to start on, or 0.
	firstProject int64
	changes      changes

	// lifetime ends with Close, which waits for the workers.
	lifetime context.Context
	end      context.CancelFunc
	workers  sync.WaitGroup

	mutex  sync.Mutex
	states map[reflect.Type]any
	memos  []*memoised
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
	s := &Service{store: workspace, states: map[reflect.Type]any{}}
	if open != "" {
		opened, err := s.OpenProject(context.Background(), OpenRequest{Source: open})
		if err != nil {
			return nil, err
		}
		s.firstProject = opened.ID
	}
	s.lifetime, s.end = context.WithCancel(context.Background())
	s.workers.Go(s.watchOtherProcesses)
	return s, nil
}

// Close cancels the runs under way and waits until they are recorded.
func (s *Service) Close() {
	s.end()
	s.workers.Wait()
}

// stateOf gives the service's one value of type T, zero at first, for a concern
// that keeps something between calls. T does its own locking.
func stateOf[T any](s *Service) *T {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	key := reflect.TypeFor[T]()
	if s.states[key] == nil {
		s.states[key] = new(T)
	}
	return s.states[key].(*T)
}

// maxMemos bounds the costly values kept, such as state spaces: enough for
// every page of one project.
const maxMemos = 16

type memoised struct {
	key   [2]any
	mutex sync.Mutex
	value any
}

// memo keeps the value of type T that compute gives for a comparable key, until
// newer ones push it out. Errors are not kept. The value is shared between calls.
func memo[T any](s *Service, key any, compute func() (T, error)) (T, error) {
	entry := s.memoFor([2]any{reflect.TypeFor[T](), key})
	entry.mutex.Lock()
	defer entry.mutex.Unlock()
	if value, known := entry.value.(T); known {
		return value, nil
	}
	value, err := compute()
	if err == nil {
		entry.value = value
	}
	return value, err
}

func (s *Service) memoFor(key [2]any) *memoised {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	entry := &memoised{key: key}
	if at := slices.IndexFunc(s.memos, func(m *memoised) bool { return m.key == key }); at >= 0 {
		entry = s.memos[at]
		s.memos = slices.Delete(s.memos, at, at+1)
	} else if len(s.memos) == maxMemos {
		s.memos = slices.Delete(s.memos, 0, 1)
	}
	s.memos = append(s.memos, entry)
	return entry
}
