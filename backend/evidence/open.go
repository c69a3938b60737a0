package evidence

import (
	"errors"
	"io"
	"io/fs"
	"strings"

	"surety/backend/diag"
	"surety/backend/evidence/bag"
	"surety/backend/evidence/contents"
	"surety/backend/pipeline"
	"surety/backend/review"
)

// Pack is an opened pack. Nothing in it has been checked.
type Pack struct {
	Bag *bag.Bag
	// Run holds the payload: the run's files, and the reports beside them.
	Run fs.FS
	// Digest is the SHA-256 digest of the payload's manifest.
	Digest        string
	Reviews       []review.Event
	Outdated      []pipeline.StageID
	Configuration contents.Configuration
	// Damage says why the configuration or the reviews could not be read.
	Damage error
}

// Open reads a pack in place. It refuses an archive that is unsafe, no bag, or
// of a later format, but opens a damaged pack so that the damage can be named.
func Open(r io.ReaderAt, size int64) (*Pack, error) {
	opened, err := bag.Open(r, size)
	if err != nil {
		return nil, diag.Errorf(diag.Span{}, "refused as an evidence pack: %v", err).WithHint("ask for the zip as surety export wrote it")
	}
	p := &Pack{Bag: opened}
	if p.Run, err = fs.Sub(opened, bag.Payload); err != nil {
		return nil, err
	}
	p.Digest, _ = bag.SumFile(opened, bag.Manifest) // The bag's check names a missing manifest.
	var configurationError error
	p.Configuration, configurationError = pipeline.ReadJSON[contents.Configuration](p.Run, contents.ConfigurationFile)
	if format := p.Configuration.Format; format != contents.Format && strings.HasPrefix(format, "surety-pack/") {
		return nil, diag.Errorf(diag.Span{}, "the pack has the format %q, and this Surety reads %q", format, contents.Format).WithHint("open it with a newer Surety")
	}
	log, reviewsError := pipeline.ReadJSON[contents.ReviewLog](p.Run, contents.Reviews)
	p.Reviews, p.Outdated, p.Damage = log.Events, p.Configuration.Outdated, errors.Join(configurationError, reviewsError)
	return p, nil
}
