package ide

import (
	"os"
	"testing"
)

func TestACacheKeepsValuesButNoErrors(t *testing.T) {
	var numbers cache[int, int]
	computed := 0
	count := func() (int, error) { computed++; return computed, nil }
	if _, err := numbers.get(-1, func() (int, error) { return 0, os.ErrClosed }); err == nil {
		t.Error("the error was lost")
	}
	if first, again := must(numbers.get(-1, count)), must(numbers.get(-1, count)); first != 1 || again != 1 {
		t.Error("the value was not kept")
	}
	for key := range cacheSize {
		must(numbers.get(key, count))
	}
	if must(numbers.get(-1, count)) == 1 {
		t.Error("the oldest value was never dropped")
	}
}
