package folder

import (
	"slices"

	"github.com/aymanbagabas/go-udiff"

	"surety/backend/project"
)

// version is a file on one side of a merge.
type version struct {
	text   string
	exists bool
}

func versionIn(files project.Files, name string) version {
	text, exists := files[name]
	return version{text, exists}
}

// Merge joins what two sides have changed since base. Where both changed the
// same or neighbouring lines of a file, that is a conflict, and the merged file
// is mine, or theirs if takeTheirs names it.
func Merge(base, mine, theirs project.Files, takeTheirs []string) (merged project.Files, conflicts []string) {
	merged = project.Files{}
	for _, name := range Names(mine, theirs) {
		file, ok := mergeFile(versionIn(base, name), versionIn(mine, name), versionIn(theirs, name))
		if !ok {
			conflicts, file = append(conflicts, name), versionIn(mine, name)
			if slices.Contains(takeTheirs, name) {
				file = versionIn(theirs, name)
			}
		}
		if file.exists {
			merged[name] = file.text
		}
	}
	return merged, conflicts
}

func mergeFile(base, mine, theirs version) (merged version, ok bool) {
	switch {
	case theirs == base || theirs == mine:
		return mine, true
	case mine == base:
		return theirs, true
	case !base.exists || !mine.exists || !theirs.exists:
		return version{}, false
	}
	myEdits := udiff.Lines(base.text, mine.text)
	edits := slices.Clone(myEdits)
	for _, edit := range udiff.Lines(base.text, theirs.text) {
		if slices.Contains(myEdits, edit) {
			continue
		}
		if slices.ContainsFunc(myEdits, func(other udiff.Edit) bool { return edit.Start <= other.End && other.Start <= edit.End }) {
			return version{}, false
		}
		edits = append(edits, edit)
	}
	text, err := udiff.Apply(base.text, edits)
	return version{text, true}, err == nil
}
