package folder

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"surety/backend/project"
)

// Each side replaces, removes or adds to one line of a file whose lines all differ.
func TestAMergeHoldsBothEditsOrIsAConflict(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var lines []string
	for i := range 9 {
		lines = append(lines, fmt.Sprintln("line", i))
	}
	with := func(edits map[int]string) project.Files {
		edited := slices.Clone(lines)
		for at, text := range edits {
			edited[at] = text
		}
		return project.Files{"f": strings.Join(edited, "")}
	}
	for range 500 {
		i, j := random.IntN(len(lines)), random.IntN(len(lines))
		mine := []string{"", "mine\n", lines[i] + "mine\n"}[random.IntN(3)]
		theirs := []string{"theirs\n", lines[j] + "theirs\n"}[random.IntN(2)]
		merged, conflicts := Merge(with(nil), with(map[int]string{i: mine}), with(map[int]string{j: theirs}), nil)
		want := with(map[int]string{i: mine, j: theirs})
		if conflicts != nil {
			want = with(map[int]string{i: mine})
		}
		if distance := max(i-j, j-i); merged["f"] != want["f"] || distance == 0 && conflicts == nil || distance > 1 && conflicts != nil {
			t.Fatalf("%q at %d and %q at %d gave %q with the conflicts %v", mine, i, theirs, j, merged["f"], conflicts)
		}
	}
}

func TestAFileRemovedOnOneSideAndEditedOnTheOtherIsAConflict(t *testing.T) {
	base, edited := project.Files{"a": "1", "b": "1"}, project.Files{"a": "2", "b": "1"}
	merged, conflicts := Merge(base, project.Files{}, edited, []string{"a"})
	if !slices.Equal(conflicts, []string{"a"}) || len(merged) != 1 || merged["a"] != "2" {
		t.Errorf("got %v with the conflicts %v", merged, conflicts)
	}
}
