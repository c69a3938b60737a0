// Package graph draws pictures with Graphviz.
//
// A layout cannot be interrupted and is not safe beside another, so each one
// runs in a child process: this very program, started with workerVariable set.
package graph

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/goccy/go-graphviz"

	"surety/backend/graph/wasmcache"
)

const workerVariable = "SURETY_GRAPH_WORKER"

// TimeLimit ends a layout that the context has not ended earlier.
const TimeLimit = 60 * time.Second

// ErrTooSlow says that a layout was given up.
var ErrTooSlow = errors.New("the graph is too large to lay out in time")

// Format is an output format of Graphviz.
type Format string

// The formats. Graphviz's own PNG output lacks lines in this build.
const (
	FormatSVG  Format = "svg"
	FormatJSON Format = "json"
)

func init() {
	wasmcache.Done()
	if format := os.Getenv(workerVariable); format != "" {
		if err := work(Format(format), os.Stdin, os.Stdout); err != nil {
			fmt.Fprint(os.Stderr, err)
			os.Exit(1)
		}
		os.Exit(0)
	}
}

// SVG lays out a DOT text.
func SVG(ctx context.Context, dot string) ([]byte, error) { return Layout(ctx, dot, FormatSVG) }

// Layout lays out a DOT text in a child process, which ends with the context.
func Layout(ctx context.Context, dot string, format Format) ([]byte, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, fmt.Errorf("laying out the graph: %w", err)
	}
	ctx, cancel := context.WithTimeout(ctx, TimeLimit)
	defer cancel()
	var picture, complaint bytes.Buffer
	worker := exec.CommandContext(ctx, self)
	worker.Env = append(os.Environ(), workerVariable+"="+string(format))
	worker.Stdin, worker.Stdout, worker.Stderr = strings.NewReader(dot), &picture, &complaint
	err = worker.Run()
	switch {
	case err == nil:
		return picture.Bytes(), nil
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return nil, ErrTooSlow
	case ctx.Err() != nil:
		return nil, ctx.Err()
	}
	return nil, fmt.Errorf("laying out the graph: %w: %.300s", err, strings.TrimSpace(complaint.String()))
}

func work(format Format, in io.Reader, out io.Writer) error {
	dot, err := io.ReadAll(in)
	if err != nil {
		return err
	}
	ctx := context.Background()
	engine, err := graphviz.New(ctx)
	if err != nil {
		return err
	}
	parsed, err := graphviz.ParseBytes(dot)
	if err != nil {
		return err
	}
	if parsed == nil {
		return errors.New("the text holds no graph")
	}
	if layout := parsed.GetStr("layout"); layout != "" {
		engine.SetLayout(graphviz.Layout(layout))
	}
	return engine.Render(ctx, parsed, graphviz.Format(format), out)
}

var quoteEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`)

// Quote makes a DOT string that Graphviz shows as text, letter for letter.
func Quote(text string) string { return `"` + quoteEscapes.Replace(printable(text)) + `"` }

// printable replaces what XML, and so SVG, cannot hold.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' && r != '\n' || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, strings.ToValidUTF8(text, "\ufffd"))
}
