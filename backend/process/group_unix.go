//go:build unix

package process

import (
	"os"
	"os/exec"
	"syscall"
)

// keeperScript kills its own process group when its input ends, which the
// kernel sees to however we die.
const keeperScript = `trap '' HUP INT TERM; read -r line; kill -s KILL 0`

// group is a process group led by a keeper. Until the keeper is reaped, the
// group's number cannot pass to a stranger.
type group struct {
	keeper   *exec.Cmd
	lifeline *os.File
	program  *os.Process
}

func shellCommand(line string) *exec.Cmd { return exec.Command("/bin/sh", "-c", line) }

func startGroup(cmd *exec.Cmd) (*group, error) {
	watched, lifeline, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer watched.Close()
	g := &group{keeper: shellCommand(keeperScript), lifeline: lifeline}
	g.keeper.Stdin = watched
	g.keeper.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := g.keeper.Start(); err != nil {
		lifeline.Close()
		return nil, err
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: g.keeper.Process.Pid}
	if err := cmd.Start(); err != nil {
		g.release()
		return nil, err
	}
	g.program = cmd.Process
	return g, nil
}

// kill also reaches those that moved to a group of their own, as timeout(1)
// does, as long as they can be traced to the program.
func (g *group) kill() {
	if g.program.Signal(syscall.SIGSTOP) == nil {
		for _, pid := range family(g.program.Pid) {
			// A group of this number can only be one that this process founded.
			_ = syscall.Kill(-pid, syscall.SIGKILL)
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
	}
	_ = syscall.Kill(-g.keeper.Process.Pid, syscall.SIGKILL)
}

func (g *group) release() {
	_ = syscall.Kill(-g.keeper.Process.Pid, syscall.SIGKILL)
	g.lifeline.Close()
	_ = g.keeper.Wait()
}

func exitOf(state *os.ProcessState) Exit {
	if state == nil {
		return Exit{Status: -1}
	}
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return Exit{Status: -1, Signal: status.Signal().String()}
	}
	return Exit{Status: state.ExitCode()}
}
