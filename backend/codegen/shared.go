package codegen

import (
	"fmt"
	"slices"
	"strings"
)

// maxUnsharedRules is the size of table up to which each branch is written out.
// Beyond it, compilers need small functions, and no longer read each guard and
// command once for every state that has it.
const maxUnsharedRules = 1000

// shared holds one branch for each distinct guard, and one for each distinct command.
type shared struct {
	Guards, Commands []*branch
	Groups           []group
}

// statesPerGroup bounds a switch, as the time that GCC takes to look for
// uninitialised values grows with the square of a function's length.
const statesPerGroup = 64

// group is the states, in order, among which one function chooses.
type group []*riskState

func (g group) First() *riskState { return g[0] }
func (g group) Last() *riskState  { return g[len(g)-1] }

// GuardReads and CommandReads say whether that part of the branch reads an input.
func (b *branch) GuardReads() bool   { return b.guardReads }
func (b *branch) CommandReads() bool { return b.commandReads }

func share(states []*riskState) *shared {
	s := &shared{Groups: slices.Collect(slices.Chunk(group(states), statesPerGroup))}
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
