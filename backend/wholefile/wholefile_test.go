package wholefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestAFileIsReplacedWholeOrNotAtAll(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new folder", "pack.zip")
	if err := errors.Join(WriteBytes(path, []byte("first")), os.Chmod(path, 0o600), WriteBytes(path, []byte("second"))); err != nil {
		t.Fatal(err)
	}
	err := Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, "half")
		return errors.Join(err, io.ErrUnexpectedEOF)
	})
	text, _ := os.ReadFile(path)
	files, _ := os.ReadDir(filepath.Dir(path))
	if !errors.Is(err, io.ErrUnexpectedEOF) || string(text) != "second" || len(files) != 1 {
		t.Errorf("a write that broke off gives %v and leaves %q among %v", err, text, files)
	}
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the file is now %v, %v", info, err)
	}
}

func TestTheFileBehindALinkIsReplacedWholeToo(t *testing.T) {
	path, link := filepath.Join(t.TempDir(), "pack.zip"), filepath.Join(t.TempDir(), "latest.zip")
	if err := errors.Join(WriteBytes(path, []byte("first")), os.Symlink(path, link), WriteBytes(link, []byte("second"))); err != nil {
		t.Fatal(err)
	}
	err := Write(link, func(io.Writer) error { return io.ErrUnexpectedEOF })
	text, _ := os.ReadFile(path)
	if target, _ := os.Readlink(link); err == nil || string(text) != "second" || target != path {
		t.Errorf("a write that broke off gives %v, and leaves %q and a link to %q", err, text, target)
	}
}
