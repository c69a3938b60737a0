package pipeline

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// ErrFolderInUse says that another run is writing to the output folder.
var ErrFolderInUse = errors.New("another run is writing to this folder; wait for it, or name another")

// lockFile exists only while a run holds the folder, or after one was killed.
const lockFile = ".surety.lock"

// lockFolder keeps other runs out of a folder until release is called. The system
// releases the lock of a process that dies.
func lockFolder(dir string) (release func(), err error) {
	place := filepath.Join(dir, lockFile)
	for {
		lock := flock.New(place)
		if locked, err := lock.TryLock(); err != nil {
			return nil, err
		} else if !locked {
			return nil, fmt.Errorf("%s: %w", dir, ErrFolderInUse)
		}
		// The last holder may have removed the file between its opening and its locking here.
		held, err := lock.Stat()
		if present, failure := os.Stat(place); err == nil && failure == nil && os.SameFile(held, present) {
			return func() { unlock(lock) }, nil
		}
		if err := errors.Join(err, lock.Unlock()); err != nil {
			return nil, err
		}
	}
}

// unlock removes the file while it is still locked where the system allows that.
// A file that stays does no harm.
func unlock(lock *flock.Flock) {
	removed := os.Remove(lock.Path()) == nil
	if lock.Unlock() == nil && !removed {
		_ = os.Remove(lock.Path())
	}
}
