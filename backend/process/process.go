// Package process runs other programs so that they can always be stopped: each
// gets a group of its own, and nothing in that group outlives it or us.
package process

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"
)

// lingerTime is how long standard error is still copied after the group has
// ended. Only a process that left the group can hold it open.
const lingerTime = 2 * time.Second

// Command names a program: either by Args, or as a line for the system's shell.
type Command struct {
	Args  []string `json:"args,omitempty"`
	Shell string   `json:"shell,omitempty"`
	Dir   string   `json:"dir,omitempty"`
	// Env holds NAME=VALUE entries that are added to our own environment.
	Env []string `json:"env,omitempty"`
}

func (c Command) String() string {
	if len(c.Args) == 0 {
		return c.Shell
	}
	return strings.Join(c.Args, " ")
}

// Exit is how a program ended. Status is -1 if a signal ended it.
type Exit struct {
	Status int    `json:"status"`
	Signal string `json:"signal,omitempty"`
}

// OK reports whether the program ended by itself with status 0.
func (e Exit) OK() bool { return e == Exit{} }

func (e Exit) String() string {
	if e.Signal != "" {
		return "signal: " + e.Signal
	}
	return fmt.Sprintf("exit status %d", e.Status)
}

// StartError says that a program never ran.
type StartError struct {
	Command Command
	Cause   error
}

func (e *StartError) Error() string {
	return fmt.Sprintf("cannot start %q: %v", e.Command.String(), e.Cause)
}

func (e *StartError) Unwrap() error { return e.Cause }

// Process is a running program. Its owner must call Close.
type Process struct {
	Stdin  io.WriteCloser
	Stdout io.ReadCloser

	mutex sync.Mutex
	group *group // nil once the program has ended
	exit  Exit
	done  chan struct{}
}

// Start starts the command. What it writes to its standard error goes to stderr
// or, if that is nil, joins its standard output.
func Start(command Command, stderr io.Writer) (*Process, error) {
	p, err := start(command, stderr)
	if err != nil {
		return nil, &StartError{Command: command, Cause: err}
	}
	return p, nil
}

func start(command Command, stderr io.Writer) (*Process, error) {
	var cmd *exec.Cmd
	switch {
	case len(command.Args) > 0:
		cmd = exec.Command(command.Args[0], command.Args[1:]...)
	case strings.TrimSpace(command.Shell) != "":
		cmd = shellCommand(command.Shell)
	default:
		return nil, errors.New("the command is empty")
	}
	cmd.Dir = command.Dir
	cmd.Env = append(cmd.Environ(), command.Env...)

	// The pipes are our own because exec.Cmd would wait for the program's
	// children to close its pipes before it tells that the program has ended.
	inRead, inWrite, inError := os.Pipe()
	outRead, outWrite, outError := os.Pipe()
	errRead, errWrite, errError := os.Pipe()
	defer closeAll(inRead, outWrite, errWrite)
	if err := errors.Join(inError, outError, errError); err != nil {
		closeAll(inWrite, outRead, errRead)
		return nil, err
	}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = inRead, outWrite, errWrite
	if stderr == nil {
		cmd.Stderr, stderr = outWrite, io.Discard
	}
	started, err := startGroup(cmd)
	if err != nil {
		closeAll(inWrite, outRead, errRead)
		return nil, err
	}
	p := &Process{Stdin: inWrite, Stdout: outRead, group: started, done: make(chan struct{})}
	go p.await(cmd, errRead, stderr)
	return p, nil
}

func closeAll(files ...*os.File) {
	for _, file := range files {
		file.Close()
	}
}

// await ends the group as soon as the program itself has ended.
func (p *Process) await(cmd *exec.Cmd, errRead *os.File, stderr io.Writer) {
	defer close(p.done)
	copied := make(chan struct{})
	go func() {
		defer close(copied)
		_, _ = io.Copy(stderr, errRead)
	}()
	_ = cmd.Wait() // its state says all that the error does
	p.exit = exitOf(cmd.ProcessState)

	p.mutex.Lock()
	p.group.release()
	p.group = nil
	p.mutex.Unlock()

	select {
	case <-copied:
	case <-time.After(lingerTime):
	}
	errRead.Close()
	<-copied
}

// Kill ends the program and its children, and wakes whoever reads from it or
// writes to it. It may be called at any time and from any goroutine.
func (p *Process) Kill() {
	p.mutex.Lock()
	if p.group != nil {
		p.group.kill()
	}
	p.mutex.Unlock()
	p.Stdin.Close()
	p.Stdout.Close()
}

// Wait returns once the program has ended and its standard error is copied.
func (p *Process) Wait() Exit {
	<-p.done
	return p.exit
}

// Close kills what still runs and waits for it.
func (p *Process) Close() {
	p.Kill()
	p.Wait()
}
