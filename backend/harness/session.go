package harness

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"surety/backend/process"
)

const (
	bufferSize = 64 << 10
	// maxAnswer is far above a command with a thousand variables.
	maxAnswer = 1 << 20
	// floodLines more lines than requests are a flood, not a stray message.
	floodLines = 10_000
	// Standard error is flooded beyond floodBytes plus chatterBytes a request,
	// which leaves room for a verbose trace.
	floodBytes   = 64 << 20
	chatterBytes = 4 << 10
	// stderrTail holds a stack trace.
	stderrTail = 4 << 10
	// drainTime is how long a program that has already failed is listened to.
	drainTime = 2 * time.Second
	// watchInterval is the precision of the time limits.
	watchInterval = 20 * time.Millisecond
)

// ending is why a conversation ended. Agreed means that it ran its course.
type ending struct {
	outcome Outcome
	message string
}

// session is one run of the program, under watch.
type session struct {
	program *process.Process
	sender  *sender
	stdout  *bufio.Reader
	stderr  *process.Capture
	lines   atomic.Int64
	// listening is set while we wait for the program.
	listening atomic.Bool
	// caughtUp is set while every request so far has its answer.
	caughtUp atomic.Bool
	// stopped holds the first reason for which we killed the program.
	stopped atomic.Pointer[ending]
	closed  chan struct{}
}

func startSession(ctx context.Context, config Config, first script, next func() (script, bool)) (*session, error) {
	s := &session{stderr: &process.Capture{Tail: stderrTail}, closed: make(chan struct{})}
	var err error
	if s.program, err = process.Start(config.Command, s.stderr); err != nil {
		return nil, err
	}
	s.stdout = bufio.NewReaderSize(s, maxAnswer)
	s.sender = startSender(cmp.Or(config.Reset, resetRequest), first, next, s.program.Stdin)
	go s.watch(ctx, cmp.Or(config.Silence, DefaultSilence), config.Time)
	return s, nil
}

func (s *session) Read(buffer []byte) (int, error) {
	s.listening.Store(true)
	defer s.listening.Store(false)
	return s.program.Stdout.Read(buffer)
}

func (s *session) nextTest() (script, bool) {
	s.caughtUp.Store(true)
	defer s.caughtUp.Store(false)
	return s.sender.take()
}

func (s *session) stop(outcome Outcome, format string, args ...any) {
	s.stopped.CompareAndSwap(nil, &ending{outcome, fmt.Sprintf(format, args...)})
	s.program.Kill()
}

// watch enforces the limits. Time that we spend ourselves is not silence.
func (s *session) watch(ctx context.Context, silence, total time.Duration) {
	ticker := time.NewTicker(watchInterval)
	defer ticker.Stop()
	started, heard, events := time.Now(), time.Now(), int64(0)
	for s.stopped.Load() == nil {
		select {
		case <-s.closed:
			return
		case <-ctx.Done():
			s.stop(Cancelled, cancelledMessage)
			return
		case <-ticker.C:
		}
		answersUnread := s.caughtUp.Load() && s.sender.writing.Load()
		keptWaiting := answersUnread || s.listening.Load() && !s.sender.waiting.Load()
		if now := s.lines.Load() + s.sender.writes.Load(); now != events || !keptWaiting {
			heard, events = time.Now(), now
		}
		switch {
		case s.stderr.Size() > floodBytes+chatterBytes*s.sender.requests.Load():
			s.stop(Flood, "the program flooded its standard error and was stopped")
		case answersUnread && time.Since(heard) > drainTime:
			s.stop(Flood, "the program flooded its output without reading the requests and was stopped")
		case time.Since(heard) > silence:
			s.stop(Hang, "the program hung: it was stopped after %v of silence", silence)
		case total > 0 && time.Since(started) > total:
			s.stop(Hang, "the program was stopped at the time limit of %v", total)
		}
	}
}

// readLine gives the next line without its LF; it is valid until the next call.
func (s *session) readLine() (line []byte, ok bool) {
	line, err := s.stdout.ReadSlice('\n')
	switch {
	case err == nil:
		line = line[:len(line)-1]
	case errors.Is(err, bufio.ErrBufferFull):
		s.stop(Flood, "the program flooded its output with a line of more than %d MiB and was stopped", maxAnswer>>20)
		return nil, false
	// A last line without an end counts only if the program meant to stop there.
	case len(line) == 0 || !s.wait().OK() || s.stopped.Load() != nil:
		return nil, false
	}
	s.lines.Add(1)
	return line, true
}

func (s *session) wait() process.Exit {
	s.listening.Store(true)
	defer s.listening.Store(false)
	return s.program.Wait()
}

// orFlood listens a little longer to a program that has broken the protocol, to
// tell a stray line from a flood.
func (s *session) orFlood(end ending) ending {
	s.sender.stopped.Store(true)
	defer time.AfterFunc(drainTime, s.program.Kill).Stop()
	for size := 0; ; {
		line, ok := s.readLine()
		if !ok {
			break
		}
		size += len(line)
		if s.lines.Load() > s.sender.requests.Load()+floodLines || size > floodBytes {
			s.stop(Flood, "the program flooded its output with far more than it was asked for and was stopped")
			break
		}
	}
	if stopped := s.stopped.Load(); stopped != nil && stopped.outcome == Flood {
		return *stopped
	}
	return end
}

func (s *session) close() {
	s.sender.stopped.Store(true)
	s.program.Close()
	close(s.closed)
	<-s.sender.done
}
