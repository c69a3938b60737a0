// Package audit checks the tool chain's results again, by other means: that a
// suite is complete, that the reference is the verified controller, and that a
// log is true. It shares only plain data with what it checks, and so has its own
// parser, evaluator, minimisation and log reader, and decision diagrams of another
// kind than the generators'. docs/audits.md says what is still shared.
//
// An error is bad input or the end of the context. All else is in the Audit.
package audit

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"surety/backend/artefact"
	"surety/backend/audit/internal/diagram"
	"surety/backend/diag"
)

const (
	// maxFindings is as many as anybody reads; one fault can cause millions.
	maxFindings = 20
	// maxShownInputs keeps a finding readable.
	maxShownInputs = 40
	// batch is the number of small steps between two looks at the context.
	batch = 1 << 10
)

// findings gathers what is wrong, and counts what it does not keep.
type findings struct {
	list  []string
	count int
}

func (f *findings) add(format string, args ...any) {
	if f.count++; f.count <= maxFindings {
		f.list = append(f.list, fmt.Sprintf(format, args...))
	}
}

// lists reports whether another finding would be kept, and counts it if not. It
// spares the wording of the millions that are not.
func (f *findings) lists() bool {
	if f.count >= maxFindings {
		f.count++
		return false
	}
	return true
}

// report is an audit under way.
type report struct {
	id, title string
	findings
}

func (r *report) conclude(verdict artefact.Verdict, format string, args ...any) artefact.Audit {
	list := r.list
	if r.count > len(list) {
		list = append(list, fmt.Sprintf("... and %d more.", r.count-len(list)))
	}
	return artefact.Audit{ID: r.id, Title: r.title, Verdict: verdict, Summary: fmt.Sprintf(format, args...), Findings: list}
}

// interrupted concludes an audit that ended early. Running into one of our own
// limits is no error: it leaves the question open.
func (r *report) interrupted(err error) (artefact.Audit, error) {
	limit, isLimit := errors.AsType[limitError](err)
	if errors.Is(err, diagram.ErrSize) || errors.Is(err, diagram.ErrOverflow) {
		limit, isLimit = limitError(err.Error()), true
	}
	switch {
	case !isLimit:
		return r.conclude(artefact.Inconclusive, "Not checked: %v", err), err
	case r.count > 0:
		return r.conclude(artefact.Fail, "Faults were found before the audit had to stop: %s.", limit), nil
	}
	return r.conclude(artefact.Inconclusive, "Not proved: %s.", limit), nil
}

// limitError says which of the audit's limits the job exceeds.
type limitError string

func (e limitError) Error() string { return string(e) }

func badInput(format string, args ...any) diag.Diagnostic {
	return diag.Errorf(diag.Span{}, format, args...)
}

// poll looks at the context once in a batch of steps.
func poll(ctx context.Context, step int) error {
	if step%batch != 0 {
		return nil
	}
	return ctx.Err()
}

// showList writes "[a, b]", without the middle if it is long.
func showList(items []string) string {
	if len(items) > maxShownInputs {
		const half = maxShownInputs / 2
		return fmt.Sprintf("[%s, ... %d more ..., %s]", strings.Join(items[:half], ", "), len(items)-2*half, strings.Join(items[len(items)-half:], ", "))
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
