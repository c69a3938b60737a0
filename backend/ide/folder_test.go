package ide

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/store"
)

// onDisk is the press in a folder, as a Windows editor would have saved it.
type onDisk struct {
	*testing.T
	s      *Service
	id     int64
	folder string
}

func openOnDisk(t *testing.T) onDisk {
	files := map[string]string{"NOTES.md": "Mind the gap.\r\n", "photo.jpg": "\x00"}
	for name, text := range pressFiles() {
		files[strings.Replace(name, "surety", "variant", 1)] = "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n")
	}
	d := onDisk{T: t, s: newService(t), folder: writeFiles(t, files)}
	d.id = must(d.s.OpenProject(t.Context(), OpenRequest{d.folder})).ID
	return d
}

func (d onDisk) read(name string) string {
	return string(must(os.ReadFile(filepath.Join(d.folder, name))))
}

func (d onDisk) write(name, text string) {
	if err := os.WriteFile(filepath.Join(d.folder, name), []byte(text), 0o644); err != nil {
		d.Fatal(err)
	}
}

func (d onDisk) replace(name, old, replacement string) {
	d.write(name, strings.Replace(d.read(name), old, replacement, 1))
}

func (d onDisk) state() Folder { return must(d.s.Folder(d.Context(), ProjectRequest{d.id})) }
func (d onDisk) save() Folder  { return must(d.s.SaveToFolder(d.Context(), ProjectRequest{d.id})) }

func (d onDisk) head(name string) string {
	return must(d.s.Sources(d.Context(), ProjectRequest{d.id})).Files[name]
}

func TestAChangeOnDiskIsNoticedUnasked(t *testing.T) {
	d := openOnDisk(t)
	d.replace("variant.toml", "Guarded press", "Pulled press")
	for deadline := time.Now().Add(time.Minute); statusOf(t, d.s, d.id).Project.Name != "Pulled press"; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the change went unnoticed")
		}
	}
}

func TestSavingBackChangesOnlyWhatWasEdited(t *testing.T) {
	d := openOnDisk(t)
	before := d.read("variant.toml")
	replaceIn(t, d.s, d.id, project.FileName, "P<0.1", "P<0.2")
	must(d.s.Save(t.Context(), SaveRequest{d.id, store.Edit{Base: d.state().Head, Write: map[string]string{"draft.props": "a\n"}, Remove: []string{"NOTES.md"}}}))
	if unsaved := d.state().Unsaved; !slices.Equal(unsaved, []string{"NOTES.md", "draft.props", project.FileName}) || d.read("variant.toml") != before {
		t.Fatalf("unsaved are %v", unsaved)
	}
	if state := d.save(); len(state.Unsaved) > 0 || state.Head != state.OnDisk {
		t.Errorf("after saving: %+v", state)
	}
	var names []string
	for _, entry := range must(os.ReadDir(d.folder)) {
		names = append(names, entry.Name())
	}
	if d.read("variant.toml") != strings.Replace(before, "P<0.1", "P<0.2", 1) || d.read("draft.props") != "a\r\n" ||
		!slices.Equal(names, []string{"draft.props", "photo.jpg", "variant.toml", "world.prism"}) {
		t.Errorf("the folder holds %v, with %q", names, d.read("variant.toml"))
	}
	head := d.state().Head
	if runFromShell(t, d.s, d.folder, pipeline.Options{}); d.state().Head != head {
		t.Error("a run from the shell dropped the file that the project does not use")
	}
}

func TestNotesLineEndsAndTheFileNameSurviveAnExport(t *testing.T) {
	d := openOnDisk(t)
	exported := onDisk{T: t, folder: t.TempDir()}
	must(d.s.WriteProject(t.Context(), WriteRequest{Project: d.id, Folder: exported.folder}))
	for _, name := range []string{"NOTES.md", "variant.toml", "world.prism"} {
		if exported.read(name) != d.read(name) {
			t.Errorf("%s became %q", name, exported.read(name))
		}
	}
	runUntil(t, d.s, d.id, pipeline.StageModel)
	if replaceIn(t, d.s, d.id, "NOTES.md", "gap", "step"); statusOf(t, d.s, d.id).State == StateOutdated {
		t.Error("a note outdated the run")
	}
}

func TestChangesOnBothSidesAreMerged(t *testing.T) {
	d := openOnDisk(t)
	for _, round := range [][4]string{{"P<0.1", "P<0.2", `"output"`, `"parts"`}, {"P<0.2", "P<0.3", `name = "parts"`, `name = "yield"`}} {
		replaceIn(t, d.s, d.id, project.FileName, round[0], round[1])
		d.replace("variant.toml", round[2], round[3])
		if state, text := d.state(), d.head(project.FileName); state.Conflicts != nil || !strings.Contains(text, round[1]) || !strings.Contains(text, round[3]) {
			t.Fatalf("%+v:\n%s", state, text)
		}
	}
	if d.save(); !strings.Contains(d.read("variant.toml"), "P<0.3") || !strings.Contains(d.read("variant.toml"), "yield") {
		t.Error(d.read("variant.toml"))
	}
}

func TestAConflictLosesNeitherSide(t *testing.T) {
	for want, takeDisk := range map[string][]string{"0.006": nil, "0.007": {"world.prism"}} {
		d := openOnDisk(t)
		replaceIn(t, d.s, d.id, "world.prism", "0.005", "0.006")
		d.replace("world.prism", "0.005", "0.007")
		seen := d.save()
		if !slices.Equal(seen.Conflicts, []string{"world.prism"}) || !strings.Contains(d.read("world.prism"), "0.007") || !strings.Contains(d.head("world.prism"), "0.006") {
			t.Fatalf("a side was overwritten: %+v", seen)
		}
		d.replace("NOTES.md", "gap", "step")
		if _, err := d.s.ResolveFolder(t.Context(), ResolveRequest{d.id, seen.Head, seen.OnDisk, takeDisk}); err == nil {
			t.Error("a choice made on older versions was applied")
		}
		seen = d.state()
		must(d.s.ResolveFolder(t.Context(), ResolveRequest{d.id, seen.Head, seen.OnDisk, takeDisk}))
		if d.save(); !strings.Contains(d.read("world.prism"), want) || !strings.Contains(d.head("NOTES.md"), "step") {
			t.Errorf("want %s and the new note in %q and %q", want, d.read("world.prism"), d.head("NOTES.md"))
		}
		if !strings.Contains(must(d.s.store.Files(seen.Head))["world.prism"], "0.006") || !strings.Contains(must(d.s.store.Files(seen.OnDisk))["world.prism"], "0.007") {
			t.Error("the history lacks a side")
		}
		replaceIn(t, d.s, d.id, "world.prism", want, "0.008")
		if d.replace("NOTES.md", "step", "stair"); d.state().Conflicts != nil {
			t.Error("a settled conflict came back")
		}
	}
}

func TestAFolderThatCannotBeReadChangesNothing(t *testing.T) {
	d := openOnDisk(t)
	must(d.s.AddFiles(t.Context(), AddRequest{d.id, []Upload{{"photo.jpg", []byte("text")}}}))
	if _, err := d.s.SaveToFolder(t.Context(), ProjectRequest{d.id}); err == nil || d.read("photo.jpg") != "\x00" {
		t.Errorf("a file that was never read was overwritten: %v", err)
	}
	head := d.state().Head
	if err := os.RemoveAll(d.folder); err != nil {
		t.Fatal(err)
	}
	if state := d.state(); state.Problem == "" || state.Head != head {
		t.Errorf("got %+v", state)
	}
}
