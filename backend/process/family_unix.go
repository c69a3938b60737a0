//go:build unix

package process

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// family lists a process and, where the system tells them, its descendants.
func family(root int) []int {
	members := []int{root}
	for i := 0; i < len(members); i++ {
		lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", members[i]))
		for _, list := range lists {
			text, _ := os.ReadFile(list) // a thread that has ended has no children
			for field := range strings.FieldsSeq(string(text)) {
				if child, err := strconv.Atoi(field); err == nil && child > 1 && !slices.Contains(members, child) {
					members = append(members, child)
				}
			}
		}
	}
	return members
}
