package ide

import (
	"context"
	"sync"
	"time"
)

const (
	// longestWait ends a quiet AwaitChange before a proxy or a browser would.
	longestWait = 25 * time.Second
	// pollInterval is how soon the work of another process shows.
	pollInterval = time.Second
)

// Clock counts changes. The front end asks again for whatever has moved, so an
// event can be late but never lost.
type Clock struct {
	// Workspace moves when anything stored has changed.
	Workspace int64 `json:"workspace"`
	// Progress moves while runs go on.
	Progress int64 `json:"progress"`
}

type changes struct {
	mutex sync.Mutex
	clock Clock
	// moved is closed at the next change.
	moved chan struct{}
}

func (c *changes) move(hand func(*Clock)) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	hand(&c.clock)
	if c.moved != nil {
		close(c.moved)
		c.moved = nil
	}
}

func (c *changes) read() (Clock, <-chan struct{}) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.moved == nil {
		c.moved = make(chan struct{})
	}
	return c.clock, c.moved
}

// changed tells every open page that the workspace has changed. Call it after
// each write.
func (s *Service) changed() { s.changes.move(func(c *Clock) { c.Workspace++ }) }

func (s *Service) progressed() { s.changes.move(func(c *Clock) { c.Progress++ }) }

// AwaitChange returns the clock once it differs from the one seen, or after a while.
func (s *Service) AwaitChange(ctx context.Context, seen Clock) (Clock, error) {
	clock, moved := s.changes.read()
	if clock != seen {
		return clock, nil
	}
	select {
	case <-moved:
	case <-time.After(longestWait):
	case <-ctx.Done():
	}
	clock, _ = s.changes.read()
	return clock, nil
}

func (s *Service) watchOtherProcesses() {
	seen, _ := s.store.Activity()
	for {
		select {
		case <-s.lifetime.Done():
			return
		case <-time.After(pollInterval):
		}
		if activity, err := s.store.Activity(); err == nil && activity != seen {
			seen = activity
			s.changed()
		}
	}
}
