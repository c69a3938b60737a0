package cppsource

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"surety/backend/process"
)

const (
	// A line of conditions takes about 30 KB of clang's JSON.
	maxTreeBytes   = 2 << 30
	clangTimeLimit = 10 * time.Minute
)

// node is what we use of a node of clang's JSON.
type node struct {
	ID, Kind, Name, Opcode, CastKind, StorageClass string
	Value                                          json.RawMessage
	Type, FixedUnderlyingType                      struct{ QualType, DesugaredQualType string }
	Loc                                            location
	Range                                          struct{ Begin, End location }
	ReferencedDecl                                 struct{ ID, Name string }
	ReferencedMemberDecl                           string
	IsImplicit, IsBitfield, HasInit, HasVar        bool
	Constexpr, Virtual                             bool
	Bases                                          []json.RawMessage
	Inner                                          []*node
}

type location struct {
	Offset, TokLen            int
	File                      string
	SpellingLoc, ExpansionLoc *location
}

// fillFiles names the file in every location: clang names it only where it changes.
func (n *node) fillFiles(last *string) {
	for _, at := range []*location{&n.Loc, &n.Range.Begin, &n.Range.End} {
		for _, part := range []*location{at.SpellingLoc, at.ExpansionLoc, at} {
			if part != nil && part.File != "" {
				*last = part.File
			} else if part != nil && part.TokLen > 0 {
				part.File = *last
			}
		}
	}
	for _, inner := range n.Inner {
		inner.fillFiles(last)
	}
}

// dropComments removes documentation comments, which clang lists among a
// declaration's children.
func (n *node) dropComments() {
	n.Inner = slices.DeleteFunc(n.Inner, func(inner *node) bool { return inner.Kind == "FullComment" })
	for _, inner := range n.Inner {
		inner.dropComments()
	}
}

// written is the location in the text, which for a macro is that of its use.
func (l location) written() location {
	if l.ExpansionLoc != nil {
		return *l.ExpansionLoc
	}
	return l
}

// CheckSyntax fails unless the clang that the command starts accepts the two texts.
func CheckSyntax(ctx context.Context, clang []string, source Source) error {
	return runClang(ctx, clang, source, func(io.Reader) error { return nil })
}

func syntaxTree(ctx context.Context, clang []string, source Source) (*node, error) {
	var root node
	err := runClang(ctx, slices.Concat(clang, []string{"-Xclang", "-ast-dump=json"}), source, func(output io.Reader) error {
		return json.NewDecoder(withoutIndentation{bufio.NewReaderSize(io.LimitReader(output, maxTreeBytes), 1<<16)}).Decode(&root)
	})
	if err != nil {
		return nil, err
	}
	root.fillFiles(new(""))
	root.dropComments()
	return &root, nil
}

func runClang(ctx context.Context, clang []string, source Source, read func(output io.Reader) error) error {
	dir, err := os.MkdirTemp("", "surety-clang-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := errors.Join(
		os.WriteFile(filepath.Join(dir, HeaderName), []byte(source.Header), 0o600),
		os.WriteFile(filepath.Join(dir, SourceName), []byte(source.Body), 0o600)); err != nil {
		return err
	}
	complaints := &process.Capture{Head: 2000}
	args := slices.Concat(clang, []string{"-std=c++17", "-w", "-fsyntax-only", SourceName})
	running, err := process.Start(process.Command{Args: args, Dir: dir}, complaints)
	if err != nil {
		return err
	}
	defer running.Close()
	ctx, cancel := context.WithTimeout(ctx, clangTimeLimit)
	defer cancel()
	defer context.AfterFunc(ctx, running.Kill)()

	if err = read(running.Stdout); err != nil {
		running.Kill()
	}
	switch exit := running.Wait(); {
	case ctx.Err() != nil:
		return ctx.Err()
	case exit.Status > 0:
		return fmt.Errorf("clang refuses the source:\n%s", complaints)
	case err != nil || !exit.OK():
		return fmt.Errorf("clang's syntax tree cannot be read (%v): %w", exit, err)
	}
	return nil
}

// withoutIndentation drops the blanks that make up nine tenths of the dump.
type withoutIndentation struct{ lines *bufio.Reader }

func (r withoutIndentation) Read(into []byte) (n int, err error) {
	for n < len(into) && err == nil && (n == 0 || r.lines.Buffered() > 0) {
		var b byte
		if b, err = r.lines.ReadByte(); err != nil {
			break
		}
		into[n], n = b, n+1
		if b == '\n' {
			ahead, _ := r.lines.Peek(r.lines.Buffered())
			blanks := 0
			for blanks < len(ahead) && ahead[blanks] == ' ' {
				blanks++
			}
			_, err = r.lines.Discard(blanks)
		}
	}
	return n, err
}
