package replay

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/testkit/tables"
	"surety/backend/trace"
)

func replayed(ctx context.Context, t *testing.T, name string, c *artefact.Controller, files map[string]string, text io.Reader, out io.Writer) (Summary, error) {
	t.Helper()
	built, fresh, err := Build(ctx, name, c, files)
	if err != nil || fresh != (files == nil) {
		t.Fatal(fresh, err)
	}
	rows, err := trace.NewReader(text, "t.csv", c.Inputs, trace.OutputsOf(c.Outputs))
	if err != nil {
		t.Fatal(err)
	}
	return Run(ctx, built, c, rows, out)
}

const doorTrace = "open,button,dist,drive\n0,1,4000,full\n1,0,1999,slow\n1,0,0,slow\n1,0,0,slow\n0,0,4001,off\n"

func TestEveryTargetReplaysScans(t *testing.T) {
	for _, name := range []string{"cpp", "csharp", "verilator", "icarus", "ghdl", "netlist"} {
		var out strings.Builder
		summary, err := replayed(t.Context(), t, name, tables.Door(2), nil, strings.NewReader(doorTrace), &out)
		if err != nil || out.String() != "drive,fault\n2,0\n1,0\n1,0\n0,0\n0,1\n" || summary.Rows != 5 || summary.Differing != 1 || summary.Differences[0].Row != 5 {
			t.Errorf("%s: %q, %+v, %v", name, out.String(), summary, err)
		}
	}
}

func TestStepsAreReplayedUpToAValueThatTheTypeCannotHold(t *testing.T) {
	const steps = "zone,barrier,mode,speed\nnear,0,0,0\nnear,0,0,-21\nclose,0,0,25\nfar,0,0,128\n"
	for c, want := range map[*artefact.Controller]string{
		tables.Cell(): ",1,0\n,,0\n2,,0\n", tables.TotalCell(false): ",1,0\n,1,0\n2,,0\n", tables.TotalCell(true): ",1,0\n2,,1\n2,,1\n",
	} {
		for _, name := range []string{"cpp", "icarus", "ghdl"} {
			var out strings.Builder
			_, err := replayed(t.Context(), t, name, c, nil, strings.NewReader(steps), &out)
			if out.String() != "mode,horn,fault\n"+want || err == nil || !strings.Contains(err.Error(), "row 5, column 4 (speed): 128 does not fit") {
				t.Errorf("%s: %q, %v", name, out.String(), err)
			}
		}
	}
}

func TestTheRunsOwnCodeIsWhatRuns(t *testing.T) {
	c := tables.Door(2)
	code, err := codegen.Generate(codegen.Verilog, c, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	code.Files[codegen.VerilogSource] = strings.Replace(code.Files[codegen.VerilogSource], "done <= 1'b1", "done <= read_open == 0", 1)
	summary, err := replayed(t.Context(), t, "icarus", c, code.Files, strings.NewReader(doorTrace), io.Discard)
	if silent, is := errors.AsType[*CodeError](err); !is || silent.Row != 3 || summary.Rows != 1 || !strings.Contains(err.Error(), "done is low") {
		t.Errorf("%+v, %v", summary, err)
	}
}

// cancelling cancels once it has taken many writes.
type cancelling struct {
	writes int
	cancel func()
}

func (c *cancelling) Write(data []byte) (int, error) {
	if c.writes++; c.writes == 20 {
		c.cancel()
	}
	return len(data), nil
}

func TestOutputsStreamUntilTheReplayIsCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	source, logger := io.Pipe()
	defer source.Close()
	go func() {
		for _, err := io.WriteString(logger, "open,button,dist\n"); err == nil; {
			_, err = io.WriteString(logger, strings.Repeat("0,1,7\n", 100))
		}
	}()
	summary, err := replayed(ctx, t, "cpp", tables.Door(2), nil, source, &cancelling{cancel: cancel})
	if !errors.Is(err, context.Canceled) || summary.Rows <= rowsAhead {
		t.Errorf("%d rows, %v", summary.Rows, err)
	}
}
