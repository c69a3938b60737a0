package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"

	"surety/backend/store"
)

// RunRecorded is Run, with the result and every file kept in the workspace. It
// finishes the recorder whatever happens.
func RunRecorded(ctx context.Context, job Job, recorder *store.Recorder) (*Result, error) {
	result, err := inFolder(job.Dir, func(out *folder) (*Result, error) {
		result, err := current.run(ctx, job, out, false)
		if err != nil {
			return nil, err
		}
		for _, name := range append([]string{ResultFile}, result.Files...) {
			if err := recorder.Put(name, func(w io.Writer) error { return CopyFile(w, out.fs(), name) }); err != nil {
				return result, fmt.Errorf("cannot store the run in the workspace: %w", err)
			}
		}
		return result, nil
	})
	if err != nil {
		return result, errors.Join(err, recorder.Finish(store.Cancelled, nil))
	}
	status := store.Finished
	if ctx.Err() != nil {
		status = store.Cancelled
	}
	return result, recorder.Finish(status, result)
}
