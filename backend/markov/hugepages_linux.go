package markov

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// hugePage is the size of a large page on common processors.
const hugePage = 2 << 20

// allocate makes a slice that is about to be filled. A large one asks for large
// pages, which spare most page faults and most misses of the address cache.
func allocate[T any](length int) []T {
	items := make([]T, length)
	if size := uintptr(length) * unsafe.Sizeof(*new(T)); size >= hugePage {
		memory := unsafe.Slice((*byte)(unsafe.Pointer(&items[0])), size)
		_ = unix.Madvise(memory, unix.MADV_HUGEPAGE) // only a hint
	}
	return items
}
