package verify

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"

	"surety/backend/evidence/contents"
	"surety/backend/evidence/doc"
	"surety/backend/evidence/doc/html"
	"surety/backend/evidence/doc/pdf"
	"surety/backend/evidence/report"
	"surety/backend/evidence/selftest"
	"surety/backend/graph"
	"surety/backend/pipeline"
	"surety/backend/words"
)

// checkReports reads the figures back from both reports. It also makes the
// reports again, and compares every word and line.
func (v *verifier) checkReports(ctx context.Context, c *check) error {
	found, err := contents.Read(ctx, v.run, v.pack.Reviews, v.pack.Outdated)
	if err != nil {
		return err
	}
	selfTest, err := pipeline.ReadJSON[selftest.Result](v.run, contents.SelfTest)
	if err != nil {
		return err
	}
	c.same("The verdict in "+contents.SelfTest, selfTest.Verdict, selfTest.Conclusion())
	found.SelfTest, v.contents = &selfTest, found
	stated := v.pack.Configuration
	if err := found.AsPackedBy(stated.PackedBy); err != nil {
		return err
	}
	if stated.PackedBy.Wording < v.table.FirstWording {
		c.note(v.meaningOfDifference(stated.PackedBy), "The reports have a wording that is older than the run, and would not show all its results.")
	}
	for _, name := range found.RunFiles() {
		if stated.Digests[name] != found.Configuration.Digests[name] {
			c.wrong("%s is changed: its digest is not the one in %s.", name, contents.ConfigurationFile)
		}
	}
	if c.State != Failed {
		c.same("The index in "+contents.ConfigurationFile, stated, found.Configuration)
	}
	figures := report.Figures(found)
	page, err := fs.ReadFile(v.run, contents.ReportHTML)
	typeset, failure := fs.ReadFile(v.run, contents.ReportPDF)
	if err := errors.Join(err, failure); err != nil {
		return err
	}
	compareFigures(c, contents.ReportHTML, html.Figures(page), figures)
	compareFigures(c, contents.ReportPDF, pdf.Figures(typeset), figures)
	if c.State == Failed {
		return nil
	}
	c.Summary = fmt.Sprintf("The %d figures in each report are these results, and the reports equal those made anew.", len(figures))
	differing, err := v.differingReports(ctx, found)
	switch state := v.meaningOfDifference(stated.PackedBy); {
	case errors.Is(err, graph.ErrTooSlow):
		c.note(Inconclusive, "The reports could not be made anew: %v.", err)
	case err != nil:
		return err
	case state != Failed && differing != nil:
		c.note(state, "The %d figures in each report are these results, but this Surety makes %s differently.", len(figures), words.List(differing))
	default:
		for _, name := range differing {
			c.wrong("%s is altered: it differs from the one made anew from the pack's results.", name)
		}
	}
	return nil
}

func compareFigures(c *check, file string, shown []doc.Figure, figures map[string]string) {
	unseen, wrong := maps.Clone(figures), map[doc.Figure]bool{}
	for _, figure := range shown {
		if result := figures[figure.Name]; result != figure.Text && !wrong[figure] {
			wrong[figure] = true
			c.wrong("%s shows %q for %s, but the result is %q.", file, figure.Text, figure.Name, result)
		}
		delete(unseen, figure.Name)
	}
	if len(unseen) > 0 {
		c.wrong("%s does not show %d of the results, such as %s.", file, len(unseen), slices.Max(slices.Collect(maps.Keys(unseen))))
	}
}

func (v *verifier) differingReports(ctx context.Context, found *contents.Contents) (names []string, err error) {
	files, err := report.Files(ctx, found)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if stated, _ := fs.ReadFile(v.run, name); !bytes.Equal(stated, files[name]) && (name != contents.ReportPDF || !pdf.Same(stated, files[name])) {
			names = append(names, name)
		}
	}
	return names, err
}
