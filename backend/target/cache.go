package target

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

const (
	// maxCacheBytes holds several hundred builds.
	maxCacheBytes = 512 << 20
	// inUse is how long after its last use a build may still be running. Such
	// a build is kept even if the cache is full.
	inUse = time.Hour
	// abandoned is the age at which an unfinished build has surely been killed.
	abandoned = 24 * time.Hour

	keyBytes     = 16
	manifestFile = "manifest.json"
	lockInterval = 50 * time.Millisecond
)

// cacheName matches all that the cache makes: it removes nothing else.
var cacheName = regexp.MustCompile(`^[0-9a-f]{32}(\.lock|\.new\d+)?$`)

// cache is a folder with one folder for each finished build. A build appears
// there by a rename, whole or not at all, and never changes.
type cache struct {
	dir      string
	maxBytes int64
}

type entry struct {
	Log string `json:"log"`
	// Files holds each file's SHA-256, so that a damaged build is never run.
	Files map[string]string `json:"files"`
	Bytes int64             `json:"bytes"`

	dir    string
	cached bool
}

// fallbackCache serves an account without a home folder, for one process.
var fallbackCache = sync.OnceValues(func() (string, error) { return os.MkdirTemp("", "surety-builds-") })

func openCache() (*cache, error) {
	dir, err := cacheFolder()
	if err == nil {
		dir, err = filepath.Abs(dir)
	}
	if err != nil {
		return nil, cacheError(err)
	}
	return &cache{dir: dir, maxBytes: maxCacheBytes}, nil
}

func cacheFolder() (string, error) {
	if chosen := os.Getenv("SURETY_CACHE"); chosen != "" {
		dir := filepath.Join(chosen, "builds")
		return dir, os.MkdirAll(dir, 0o700)
	}
	if base, err := os.UserCacheDir(); err == nil {
		if dir := filepath.Join(base, "surety", "builds"); os.MkdirAll(dir, 0o700) == nil {
			return dir, nil
		}
	}
	return fallbackCache()
}

func cacheError(err error) error {
	return fmt.Errorf("cannot use the build cache: %w; set SURETY_CACHE to a folder that you can write to", err)
}

// obtain returns the build of the key, having fill make it if need be.
func (c *cache) obtain(ctx context.Context, key string, fill func(dir string) (log string, err error)) (*entry, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	dir := filepath.Join(c.dir, key)
	if found := reuse(dir); found != nil {
		return found, nil
	}
	lock := flock.New(dir + ".lock")
	defer lock.Close()
	// On a file system without locks, two runs merely do the same work.
	_, _ = lock.TryLockContext(ctx, lockInterval)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if found := reuse(dir); found != nil {
		return found, nil
	}
	work, err := os.MkdirTemp(c.dir, key+".new")
	if err != nil {
		return nil, cacheError(err)
	}
	defer os.RemoveAll(work)
	made := &entry{dir: dir}
	if made.Log, err = fill(work); err != nil {
		return nil, err
	}
	if err := made.publish(work); err != nil {
		return nil, cacheError(err)
	}
	c.trim(time.Now())
	return made, nil
}

func (e *entry) publish(work string) (err error) {
	if e.Files, e.Bytes, err = digest(work); err != nil {
		return err
	}
	manifest, err := json.Marshal(e)
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(work, manifestFile), manifest, 0o644); err != nil {
		return err
	}
	if reuse(e.dir) != nil {
		return nil
	}
	if err := os.RemoveAll(e.dir); err != nil {
		return err
	}
	return os.Rename(work, e.dir)
}

func readManifest(dir string) *entry {
	found := &entry{dir: dir, cached: true}
	text, err := os.ReadFile(filepath.Join(dir, manifestFile))
	if err != nil || json.Unmarshal(text, found) != nil || len(found.Files) == 0 {
		return nil
	}
	return found
}

// reuse returns the build in dir and marks it as used, or nil unless it is intact.
func reuse(dir string) *entry {
	found := readManifest(dir)
	if found == nil {
		return nil
	}
	now := time.Now()
	_ = os.Chtimes(dir, now, now) // A read-only cache still serves.
	if files, _, err := digest(dir); err != nil || !maps.Equal(files, found.Files) {
		return nil
	}
	return found
}

func digest(dir string) (files map[string]string, bytes int64, err error) {
	files = map[string]string{}
	folder := os.DirFS(dir)
	err = fs.WalkDir(folder, ".", func(name string, file fs.DirEntry, err error) error {
		if err != nil || file.IsDir() || name == manifestFile {
			return err
		}
		content, err := fs.ReadFile(folder, name)
		files[name] = fmt.Sprintf("%x", sha256.Sum256(content))
		bytes += int64(len(content))
		return err
	})
	return files, bytes, err
}

// trim removes the builds longest unused until the rest fit, and what killed
// runs left behind. What cannot be removed is tried again after the next build.
func (c *cache) trim(now time.Time) {
	listing, _ := os.ReadDir(c.dir)
	var items []fs.FileInfo
	for _, item := range listing {
		if info, err := item.Info(); err == nil && cacheName.MatchString(item.Name()) {
			items = append(items, info)
		}
	}
	slices.SortFunc(items, func(a, b fs.FileInfo) int {
		return cmp.Or(b.ModTime().Compare(a.ModTime()), cmp.Compare(a.Name(), b.Name()))
	})
	var total int64
	for _, item := range items {
		path, age := filepath.Join(c.dir, item.Name()), now.Sub(item.ModTime())
		remove := age > abandoned
		if found := readManifest(path); found != nil {
			total += found.Bytes
			remove = total > c.maxBytes && age > inUse
		}
		if remove {
			_ = os.RemoveAll(path)
		}
	}
}
