package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"surety/backend/store"
)

// RunRecorded is Run, with the result and every file kept in the workspace. It
// finishes the recorder whatever happens.
func RunRecorded(ctx context.Context, job Job, recorder *store.Recorder) (*Result, error) {
	result, err := Run(ctx, job)
	if err != nil {
		return nil, errors.Join(err, recorder.Finish(store.Cancelled, nil))
	}
	files := os.DirFS(job.Dir)
	for _, name := range append([]string{ResultFile}, result.Files...) {
		if err := recorder.Put(name, func(w io.Writer) error { return CopyFile(w, files, name) }); err != nil {
			return result, errors.Join(fmt.Errorf("cannot store the run in the workspace: %w", err), recorder.Finish(store.Cancelled, nil))
		}
	}
	status := store.Finished
	if ctx.Err() != nil {
		status = store.Cancelled
	}
	return result, recorder.Finish(status, result)
}
