package ide

import (
	"slices"
	"sync"
)

// cacheSize bounds the values of one cache, which may be whole state spaces.
// It is enough to go back and forth between a few runs or policies.
const cacheSize = 4

// runID is the key of what is derived from a run's files, which never change.
type runID = int64

// cache keeps the costly values that were used last. The zero cache is empty.
type cache[K comparable, V any] struct {
	mutex sync.Mutex
	// entries holds the one used longest ago first.
	entries []*cacheEntry[K, V]
}

type cacheEntry[K comparable, V any] struct {
	key K
	// mutex makes a second caller wait for the first one's value.
	mutex sync.Mutex
	known bool
	value V
}

// get returns the value for key, and computes it if it is not kept. Errors are
// not kept. The value is shared between calls, so it must not be changed.
func (c *cache[K, V]) get(key K, compute func() (V, error)) (V, error) {
	entry := c.entry(key)
	entry.mutex.Lock()
	defer entry.mutex.Unlock()
	if entry.known {
		return entry.value, nil
	}
	value, err := compute()
	if err == nil {
		entry.value, entry.known = value, true
	}
	return value, err
}

func (c *cache[K, V]) entry(key K) *cacheEntry[K, V] {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	entry := &cacheEntry[K, V]{key: key}
	if at := slices.IndexFunc(c.entries, func(e *cacheEntry[K, V]) bool { return e.key == key }); at >= 0 {
		entry = c.entries[at]
		c.entries = slices.Delete(c.entries, at, at+1)
	} else if len(c.entries) == cacheSize {
		c.entries = slices.Delete(c.entries, 0, 1)
	}
	c.entries = append(c.entries, entry)
	return entry
}
