package process

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
)

// defaultOutput holds thousands of compiler messages.
const defaultOutput = 1 << 20

// Limits bound a program that runs without input.
type Limits struct {
	// Time is unlimited if it is 0.
	Time time.Duration
	// Output is the number of bytes to keep, 1 MiB if it is 0.
	Output int
}

// Outcome is what a program left.
type Outcome struct {
	Exit Exit `json:"exit"`
	// Output is the standard output and error together; a long one loses its middle.
	Output   string `json:"output"`
	TimedOut bool   `json:"timed_out"`
}

// OK reports whether the program succeeded in time.
func (o Outcome) OK() bool { return o.Exit.OK() && !o.TimedOut }

// Run runs a program without input to its end. The error is a *StartError or
// that of the context.
func Run(ctx context.Context, command Command, limits Limits) (Outcome, error) {
	unfinished := Outcome{Exit: Exit{Status: -1}}
	if err := ctx.Err(); err != nil {
		return unfinished, err
	}
	p, err := Start(command, nil)
	if err != nil {
		return unfinished, err
	}
	defer p.Close()
	p.Stdin.Close()
	limited := ctx
	if limits.Time > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, limits.Time)
		defer cancel()
	}
	spare := context.AfterFunc(limited, p.Kill)
	size := cmp.Or(limits.Output, defaultOutput)
	output := &Capture{Head: size / 2, Tail: size - size/2}
	_, _ = io.Copy(output, p.Stdout) // fails only when Kill closes the pipe
	exit := p.Wait()
	killed := !spare()
	if err := ctx.Err(); err != nil {
		return unfinished, err
	}
	return Outcome{Exit: exit, Output: output.String(), TimedOut: killed}, nil
}

// Capture is a writer that keeps the first Head and the last Tail bytes. It is
// safe for concurrent use.
type Capture struct {
	Head, Tail int

	mutex      sync.Mutex
	head, tail []byte
	size       int64
}

func (c *Capture) Write(data []byte) (int, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.size += int64(len(data))
	room := min(len(data), c.Head-len(c.head))
	c.head = append(c.head, data[:room]...)
	c.tail = append(c.tail, data[room:]...)
	c.tail = c.tail[max(0, len(c.tail)-c.Tail):]
	return len(data), nil
}

// Size counts all bytes written, kept or not.
func (c *Capture) Size() int64 {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.size
}

// String gives what was kept, as valid UTF-8, and marks what was not.
func (c *Capture) String() string {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	gap := ""
	if lost := c.size - int64(len(c.head)+len(c.tail)); lost > 0 {
		gap = fmt.Sprintf("[%d bytes left out]\n", lost)
		if len(c.head) > 0 {
			gap = "\n" + gap
		}
	}
	return strings.ToValidUTF8(string(c.head)+gap+string(c.tail), "\ufffd")
}
