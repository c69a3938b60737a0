package textfile

import (
	"os"
	"path/filepath"

	"golang.org/x/text/unicode/norm"
)

// OnDisk returns the path as the disk spells it. An accent may be part of its
// letter or follow it; macOS takes both for one name, and so files that come
// from there may be named one way and referred to in the other.
func OnDisk(path string) string {
	if _, err := os.Lstat(path); !os.IsNotExist(err) || norm.NFC.String(path) == norm.NFD.String(path) || filepath.Dir(path) == path {
		return path
	}
	folder, name := OnDisk(filepath.Dir(path)), filepath.Base(path)
	for _, spelling := range []string{name, norm.NFC.String(name), norm.NFD.String(name)} {
		if _, err := os.Lstat(filepath.Join(folder, spelling)); err == nil {
			return filepath.Join(folder, spelling)
		}
	}
	return path
}
