// Package wasmcache keeps go-graphviz from ending the program before main.
//
// That library compiles its WebAssembly while it is initialised, caches the
// machine code in the shared temporary folder, and panics if the cache is
// damaged or cannot be written. This package is initialised just before it and
// points it to a private, checked folder. It may import only what the library
// imports too, or it would be initialised too late; a test watches the order.
package wasmcache

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
)

const (
	// libraryFolder is what the library makes within the folder that it is given.
	libraryFolder = "go-graphviz"
	// sizeSuffix names the note of a cache file's size when it last worked.
	sizeSuffix = ".size"
	// roomNeeded is twice the size of the compiled module.
	roomNeeded = 12 << 20
)

var (
	folder          string
	tempVariable    = "TMPDIR"
	usersTemp       string
	usersTempWasSet bool
	wasCold         bool
)

func init() {
	if runtime.GOOS == "windows" {
		tempVariable = "TMP"
	}
	usersTemp, usersTempWasSet = os.LookupEnv(tempVariable)
	folder = usableFolder()
	_ = os.Setenv(tempVariable, folder) // Cannot fail: the name is valid.
}

// usableFolder returns a path that is no folder where nothing can be cached,
// which makes the library do without.
func usableFolder() string {
	base := os.Getenv("SURETY_GRAPHVIZ_CACHE")
	if base == "" {
		cache, err := os.UserCacheDir()
		if err != nil {
			return os.DevNull
		}
		base = filepath.Join(cache, "surety-graphviz")
	}
	if os.MkdirAll(base, 0o700) != nil {
		return os.DevNull
	}
	wasCold = true
	usable := true
	eachCacheFile(base, func(path, size string) {
		if noted, _ := os.ReadFile(path + sizeSuffix); string(noted) == size {
			wasCold = false
		} else if err := os.Remove(path); err != nil && !os.IsNotExist(err) {
			usable = false
		}
	})
	if !usable || wasCold && !hasRoom(base) {
		return os.DevNull
	}
	return base
}

func hasRoom(dir string) bool {
	probe, err := os.CreateTemp(dir, "*.tmp")
	if err != nil {
		return false
	}
	defer os.Remove(probe.Name())
	_, err = probe.Write(make([]byte, roomNeeded))
	return probe.Close() == nil && err == nil
}

// eachCacheFile visits only the library's files: dir may hold the user's too.
func eachCacheFile(dir string, visit func(path, size string)) {
	_ = filepath.WalkDir(filepath.Join(dir, libraryFolder), func(path string, entry fs.DirEntry, err error) error {
		// Another process may be writing the .tmp files.
		if err != nil || entry.IsDir() || strings.HasSuffix(path, sizeSuffix) || strings.HasSuffix(path, ".tmp") {
			return nil
		}
		if info, err := entry.Info(); err == nil {
			visit(path, strconv.FormatInt(info.Size(), 10))
		}
		return nil
	})
}

// Done gives the temporary folder back to the user's setting and notes the
// cache as good. Call it once the library is initialised.
func Done() {
	if usersTempWasSet {
		_ = os.Setenv(tempVariable, usersTemp)
	} else {
		_ = os.Unsetenv(tempVariable)
	}
	if folder == os.DevNull {
		return
	}
	eachCacheFile(folder, func(path, size string) {
		if _, err := os.Stat(path + sizeSuffix); wasCold || err != nil {
			// Without the note the next start only compiles again.
			_ = os.WriteFile(path+sizeSuffix, []byte(size), 0o600)
		}
	})
}
