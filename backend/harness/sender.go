package harness

import (
	"bufio"
	"io"
	"sync"
	"sync/atomic"
)

// sender writes requests ahead of the answers, and queues the tests whose
// answers are due. Only the program bounds that queue: it may read all its
// input before it answers.
type sender struct {
	reset string
	next  func() (script, bool)
	pipe  io.WriteCloser
	done  chan struct{}

	requests atomic.Int64
	// writes counts the blocks that the pipe has taken.
	writes atomic.Int64
	// waiting is set while the suite, and not the program, keeps us waiting.
	waiting atomic.Bool
	// writing is set while the pipe is offered a block.
	writing atomic.Bool
	stopped atomic.Bool

	mutex   sync.Mutex
	changed *sync.Cond
	queue   []script
	ended   bool
}

func startSender(reset string, first script, next func() (script, bool), pipe io.WriteCloser) *sender {
	s := &sender{reset: reset, next: next, pipe: pipe, done: make(chan struct{})}
	s.changed = sync.NewCond(&s.mutex)
	go s.send(first)
	return s
}

func (s *sender) send(test script) {
	defer close(s.done)
	defer s.pipe.Close()
	defer s.update(func() { s.ended = true })
	out := bufio.NewWriterSize(s, bufferSize)
	for more := true; more; {
		s.requests.Add(int64(1 + len(test.requests)))
		s.update(func() { s.queue = append(s.queue, test) })
		_, err := out.WriteString(s.reset + "\n")
		for _, request := range test.requests {
			_, _ = out.WriteString(stepRequest)
			_, _ = out.WriteString(request)
			err = out.WriteByte('\n')
		}
		if err != nil || s.stopped.Load() {
			break
		}
		s.waiting.Store(true)
		test, more = s.next()
		s.waiting.Store(false)
	}
	_ = out.Flush() // a program that stops reading shows it by the answers it owes
}

func (s *sender) Write(block []byte) (int, error) {
	s.writing.Store(true)
	defer s.writing.Store(false)
	defer s.writes.Add(1)
	return s.pipe.Write(block)
}

func (s *sender) update(change func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	change()
	s.changed.Signal()
}

// take gives the suite's next test. After the sender has ended it goes on with
// the tests that were never sent.
func (s *sender) take() (script, bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for len(s.queue) == 0 && !s.ended {
		s.changed.Wait()
	}
	if len(s.queue) == 0 {
		return s.next()
	}
	test := s.queue[0]
	s.queue[0] = script{}
	s.queue = s.queue[1:]
	return test, true
}
