package codegen

import (
	"fmt"
	"strings"
)

// maxUnsharedRules is the size of table up to which each branch is written out.
// Beyond it, compilers need small functions, and no longer read each guard and
// command once for every state that has it.
const maxUnsharedRules = 1000

// shared holds one branch for each distinct guard, and one for each distinct command.
type shared struct{ Guards, Commands []*branch }

// GuardReads and CommandReads say whether that part of the branch reads an input.
func (b *branch) GuardReads() bool   { return b.guardReads }
func (b *branch) CommandReads() bool { return b.commandReads }

func share(states []*riskState) *shared {
	s := &shared{}
	guards, commands := map[string]int{}, map[string]int{}
	number := func(numbers map[string]int, list *[]*branch, key string, b *branch) int {
		if numbers[key] == 0 {
			*list = append(*list, b)
			numbers[key] = len(*list)
		}
		return numbers[key]
	}
	for _, state := range states {
		for _, b := range state.Branches {
			var command strings.Builder
			fmt.Fprint(&command, b.Faults)
			for _, set := range b.Sets {
				command.WriteString(";" + set.ID + "=" + set.Value)
			}
			b.When, b.Send = number(guards, &s.Guards, b.Condition, b), number(commands, &s.Commands, command.String(), b)
		}
	}
	return s
}
