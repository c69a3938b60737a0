//go:build !linux

package markov

// allocate makes a slice that is about to be filled.
func allocate[T any](length int) []T { return make([]T, length) }
