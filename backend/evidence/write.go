// Package evidence writes and opens evidence packs: a run's files with their
// reports, reviews and self-test, as a BagIt zip that may be signed.
// Package verify checks one again.
package evidence

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"runtime"
	"slices"
	"time"

	"golang.org/x/crypto/ssh"

	"surety/backend/evidence/bag"
	"surety/backend/evidence/contents"
	"surety/backend/evidence/report"
	"surety/backend/evidence/selftest"
	"surety/backend/evidence/sshsig"
	"surety/backend/pipeline"
	"surety/backend/progress"
	"surety/backend/review"
	"surety/backend/runfiles"
	"surety/backend/version"
)

// The reports among a pack's files.
const (
	ReportHTML = contents.ReportHTML
	ReportPDF  = contents.ReportPDF
)

// Input is a run of any verdict, with what is known about it.
type Input struct {
	Run     fs.FS
	Reviews []review.Event
	// Outdated names the stages whose inputs have changed since the run.
	Outdated []pipeline.StageID
	// Unverified says that the run is that of a pack which did not verify. ReviewHTML then shows no approval as valid.
	Unverified bool
}

func thisMachine() contents.Machine {
	host, _ := os.Hostname() // A machine may have no name.
	return contents.Machine{Exported: time.Now().UTC().Format(time.RFC3339), Host: host, System: runtime.GOOS + "/" + runtime.GOARCH, Processors: runtime.NumCPU()}
}

// Write runs the self-test and writes the pack. A nil signer leaves it unsigned.
func Write(ctx context.Context, w io.Writer, in Input, signer ssh.Signer) error {
	c, err := contents.Read(ctx, in.Run, in.Reviews, in.Outdated)
	if err != nil {
		return err
	}
	progress.Report(ctx, "Running the self-test", 0, 0)
	if c.SelfTest, err = selftest.Run(progress.With(ctx, func(progress.Update) {})); err != nil {
		return fmt.Errorf("the self-test cannot run: %w", err)
	}
	progress.Report(ctx, "Typesetting the report", 0, 0)
	added, err := report.Files(ctx, c)
	if err != nil {
		return err
	}
	for name, value := range map[string]any{
		contents.ConfigurationFile: c.Configuration, contents.SelfTest: c.SelfTest,
		contents.Reviews: contents.ReviewLog{Events: append([]review.Event{}, in.Reviews...)}, contents.Environment: thisMachine(),
	} {
		text, err := json.MarshalIndent(value, "", " ")
		if err != nil {
			return err
		}
		added[name] = append(text, '\n')
	}
	return writeBag(ctx, bag.NewWriter(w), c, added, signer)
}

func writeBag(ctx context.Context, w *bag.Writer, c *contents.Contents, added map[string][]byte, signer ssh.Signer) error {
	for _, name := range slices.Sorted(maps.Keys(added)) {
		if err := w.Add(name, bytes.NewReader(added[name])); err != nil {
			return err
		}
	}
	names := c.RunFiles()
	for i, name := range names {
		progress.Report(ctx, "Packing the files", int64(i), int64(len(names)))
		file, err := c.Run.Open(name)
		if err != nil {
			return err
		}
		if err := errors.Join(w.Add(name, file), file.Close(), ctx.Err()); err != nil {
			return err
		}
	}
	var sign func([]byte) ([]byte, error)
	if signer != nil {
		sign = func(tagManifest []byte) ([]byte, error) {
			return sshsig.Sign(signer, contents.SignatureNamespace, tagManifest)
		}
	}
	return w.Close("Surety "+version.Release, sign)
}

// Preview returns the HTML report that a pack would hold, but for the self-test.
func Preview(ctx context.Context, in Input) ([]byte, error) {
	c, err := contents.Read(ctx, in.Run, in.Reviews, in.Outdated)
	if err != nil {
		return nil, err
	}
	return report.HTML(ctx, c)
}

// ReviewHTML returns the review of a pack as a page of its own, under names and
// values that identify the pack. The pack may be damaged.
func ReviewHTML(ctx context.Context, in Input, about [][2]string) ([]byte, error) {
	title := "A damaged pack"
	var snapshot *review.Snapshot
	if files, err := runfiles.Open(in.Run); err == nil {
		title = files.Result.Project
		snapshot, _ = review.Of(ctx, files) // Without a reference, the stages are still there.
	}
	status, err := review.Fold(in.Reviews, snapshot, in.Outdated)
	if err != nil {
		// Against a run that cannot be read, no entry is current.
		if status, err = review.Fold(in.Reviews, nil, nil); err != nil {
			return nil, err
		}
	}
	if in.Unverified {
		status.VoidApprovals()
	}
	return report.ReviewHTML(title, about, status), ctx.Err()
}
