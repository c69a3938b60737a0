package ide

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"

	"surety/backend/artefact"
	"surety/backend/trace"
)

// OpenRecording keeps a recorded trace for a while, and returns the name by which Trace follows it.
func (s *Service) OpenRecording(_ context.Context, file Upload) (string, error) {
	digest := sha256.Sum256(file.Data)
	id := hex.EncodeToString(digest[:]) + " " + file.Name
	_, err := s.graphs.recordings.get(id, func() (Upload, error) { return file, nil })
	return id, err
}

func (s *Service) recording(id string) (Upload, error) {
	return s.graphs.recordings.get(id, func() (Upload, error) {
		return Upload{}, errors.New("the trace is no longer open; open its file again")
	})
}

// compare follows every row of a recording, and sets its outputs against the reference's.
func (t *tracer) compare(ctx context.Context, file Upload) error {
	g := &t.drawn.graph
	if g.Plain {
		return errors.New("a recorded trace needs a supervisor with variables, and this is a plain machine")
	}
	rows, err := trace.NewReader(bytes.NewReader(file.Data), file.Name, g.Inputs, trace.OutputsOf(g.Outputs))
	if err != nil {
		return err
	}
	t.trace.Ignored = rows.Ignored
	for _, output := range rows.Recorded {
		t.trace.Compared = append(t.trace.Compared, output.Name)
	}
	for ctx.Err() == nil {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		step := t.answer(artefact.Valued(row.Inputs))
		step.Recorded = row.Recorded
		if _, has := step.Values[artefact.FaultOutputName]; !has {
			// A supervisor without a fault state is never in it.
			step.Values[artefact.FaultOutputName] = 0
		}
		for _, difference := range rows.Compare(row, step.Values) {
			step.Differs = append(step.Differs, difference.Output)
		}
		t.add(step)
	}
	return ctx.Err()
}
