// Package replay feeds a trace to the compiled code of a supervisor, and
// compares the outputs with those that the trace recorded.
package replay

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/harness"
	"surety/backend/process"
	"surety/backend/progress"
	"surety/backend/target"
	"surety/backend/trace"
)

const (
	// MaxDifferences is how many differences a Summary lists.
	MaxDifferences = 10
	// rowsAhead is how far the requests may be ahead of the answers.
	rowsAhead     = 4096
	rowsPerReport = 1024
	stderrTail    = 4 << 10
)

// Build compiles a run's code for a target. Where the run has none in that
// language, it generates the code from the table, and says that it is fresh.
func Build(ctx context.Context, name string, controller *artefact.Controller, files map[string]string) (built *target.Built, fresh bool, err error) {
	language, err := target.Language(name)
	if err != nil {
		return nil, false, err
	}
	// The harness is always made anew, as that of edition 1 refuses values outside their ranges.
	code, err := codegen.Generate(language, controller, codegen.Options{AnyValue: true})
	if err != nil {
		return nil, false, err
	}
	fresh = true
	for _, file := range slices.Sorted(maps.Keys(files)) {
		if strings.HasPrefix(file, string(language)+"/") && !codegen.IsHarness(file) {
			code.Files[file], fresh = files[file], false
		}
	}
	built, err = target.Build(ctx, name, code.Files, target.Options{})
	return built, fresh, err
}

// Summary is what a replay found.
type Summary struct {
	// Rows counts the rows that were answered, and Differing those with a difference.
	Rows, Differing int
	// Differences holds the first MaxDifferences.
	Differences []trace.Difference
}

// CodeError says that the compiled code did not answer a row.
type CodeError struct {
	Row    int
	Reason string
}

func (e *CodeError) Error() string {
	return fmt.Sprintf("the code gives no answer to row %d: %s", e.Row, e.Reason)
}

// Run makes a step or scan for each row, and writes the outputs. It stops at a
// bad cell, with the rows before it written.
func Run(ctx context.Context, built *target.Built, controller *artefact.Controller, rows *trace.Reader, out io.Writer) (Summary, error) {
	language, err := target.Language(built.Target)
	if err != nil {
		return Summary{}, err
	}
	stderr := &process.Capture{Tail: stderrTail}
	program, err := process.Start(process.Command{Args: built.Command, Dir: built.Dir}, stderr)
	if err != nil {
		return Summary{}, err
	}
	defer program.Close()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	context.AfterFunc(ctx, program.Kill)

	s := &sender{rows: rows, language: language, inputs: slices.Clone(controller.Inputs), sent: make(chan trace.Row, rowsAhead)}
	slices.SortFunc(s.inputs, func(a, b artefact.Variable) int { return cmp.Compare(a.Name, b.Name) })
	go s.send(ctx, program.Stdin)

	writer := trace.NewWriter(out, trace.OutputsOf(controller.Outputs))
	summary, err := receive(ctx, s, bufio.NewReader(program.Stdout), writer, !slices.ContainsFunc(controller.Outputs, isFault))
	if silent, is := errors.AsType[*CodeError](err); is && silent.Reason == "" {
		silent.Reason = strings.TrimSpace(fmt.Sprintf("it ended with %v\n%s", program.Wait(), stderr))
	}
	return summary, cmp.Or(ctx.Err(), errors.Join(err, writer.Flush()))
}

func isFault(v artefact.Variable) bool { return v.Name == artefact.FaultOutputName }

// receive reads the answer to each row that was sent. Code without a fault state
// never shows fault, which is then 0 unless it is a variable of the model.
func receive(ctx context.Context, s *sender, answers *bufio.Reader, writer *trace.Writer, addsFault bool) (summary Summary, err error) {
	for {
		var row trace.Row
		var more bool
		select {
		case row, more = <-s.sent:
		case <-ctx.Done():
			return summary, ctx.Err()
		}
		if !more {
			return summary, s.err
		}
		line, err := answers.ReadString('\n')
		if err != nil {
			return summary, &CodeError{Row: row.Number}
		}
		outputs, understood := harness.ParseCommand(line)
		if !understood {
			return summary, &CodeError{Row: row.Number, Reason: fmt.Sprintf("its harness says %.300q", strings.TrimSpace(line))}
		}
		if _, shown := outputs[artefact.FaultOutputName]; addsFault && !shown {
			outputs[artefact.FaultOutputName] = 0
		}
		if err := writer.Write(outputs); err != nil {
			return summary, err
		}
		summary.add(s.rows.Compare(row, outputs))
		if summary.Rows%rowsPerReport == 0 {
			progress.Report(ctx, "replaying rows", int64(summary.Rows), 0)
		}
	}
}

func (s *Summary) add(differences []trace.Difference) {
	s.Rows++
	if len(differences) > 0 {
		s.Differing++
		s.Differences = append(s.Differences, differences[:min(len(differences), MaxDifferences-len(s.Differences))]...)
	}
}

// sender turns rows into requests, ahead of the answers.
type sender struct {
	rows     *trace.Reader
	language codegen.Language
	// inputs are sorted by name.
	inputs []artefact.Variable
	sent   chan trace.Row
	// err is why the trace ended early. It may be read once sent is closed.
	err error
}

func (s *sender) send(ctx context.Context, pipe io.WriteCloser) {
	defer close(s.sent)
	defer pipe.Close()
	// A program that stops reading shows it by the answers that it owes.
	out := bufio.NewWriter(pipe)
	defer out.Flush()
	for ctx.Err() == nil {
		row, request, err := s.next(out.AvailableBuffer())
		if err != nil {
			if !errors.Is(err, io.EOF) {
				s.err = err
			}
			return
		}
		if len(s.sent) == cap(s.sent) {
			_ = out.Flush()
		}
		select {
		case s.sent <- row:
			_, _ = out.Write(request)
		case <-ctx.Done():
		}
	}
}

func (s *sender) next(request []byte) (trace.Row, []byte, error) {
	row, err := s.rows.Read()
	if err != nil {
		return row, nil, err
	}
	request = append(request, "step"...)
	for _, v := range s.inputs {
		value := row.Inputs[v.Name]
		if low, high := codegen.Holds(s.language, v); value < low || value > high {
			return row, nil, s.rows.BadInput(row, v.Name, fmt.Sprintf("%d does not fit this target's type for it, which holds %d to %d", value, low, high)).
				WithHint("correct the value; the range of %s is %d to %d", v.Name, v.Min, v.Max)
		}
		request = strconv.AppendInt(append(append(append(request, ' '), v.Name...), '='), value, 10)
	}
	return row, append(request, '\n'), nil
}
