//go:build window && linux

// These tests drive the window as a user would:
//
//	go test -tags window .
package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"surety/backend/artefact"
	"surety/backend/ide"
)

func TestTheWindow(t *testing.T) {
	s := start(t, "^Overview .* Spot-welding", "--open", "example:workcell")
	s.runAll()
	s.photograph("overview")

	s.focus("^Model ", s.palette("Go to Model")...)
	s.until("typed text is saved", func() bool { return s.isSaved("workcell.prism", "xyz") }, append(s.click(1200, 132), "key", "x", "y", "z")...)
	s.photograph("model")

	s.focus("^Open a folder", slices.Concat(s.click(20, 12), []string{"sleep", "1"}, s.click(40, 88))...)
	dialog := []string{"search", "--onlyvisible", "--name", "^Open a folder"}
	s.until("the dialog closes", func() bool { return s.do(dialog...) == "" }, append(dialog, "windowfocus", "--sync", "key", "--window", "0", "Escape")...)

	if err := errors.Join(s.process.Process.Signal(os.Interrupt), s.process.Wait()); err != nil {
		t.Errorf("it did not end in order: %v", err)
	}
}

// pressFolder holds a small project that runs quickly.
func pressFolder(t *testing.T) string {
	folder := filepath.Join(t.TempDir(), "press")
	if err := os.CopyFS(folder, os.DirFS("backend/ide/testdata/press")); err != nil {
		t.Fatal(err)
	}
	return folder
}

func TestTheWindowsDialogs(t *testing.T) {
	folder, out := pressFolder(t), t.TempDir()
	s := start(t, "Surety$")
	s.choose("^Open a folder", folder, s.palette("Open a folder")...)
	s.focus("^Overview .* Guarded press")
	s.runAll()

	s.focus("^Graph ", s.palette("Go to Graph")...)
	picture, err := png.Decode(bytes.NewReader(s.save(filepath.Join(out, "graph.png"), s.palette("Export the graph as PNG")...)))
	if err != nil || picture.Bounds().Dx() < 100 {
		t.Errorf("the picture is no PNG of a graph: %v", err)
	}

	s.focus("^Evidence ", s.palette("Go to Evidence")...)
	s.followLinkInReport()
	packFile := filepath.Join(out, "pack.zip")
	// The keys must leave the report's frame.
	pack := s.save(packFile, slices.Concat(s.click(60, 700), s.palette("Export the evidence pack"), []string{"sleep", "2", "key", "Return"})...)
	if _, err := zip.NewReader(bytes.NewReader(pack), int64(len(pack))); err != nil {
		t.Fatalf("the pack is no zip file: %v", err)
	}

	// The dialog starts on its Close button, and Choose comes next.
	s.choose("^Select File", packFile, append(s.palette("Open a pack"), "sleep", "2", "key", "Tab", "Return")...)
	s.focus("^Pack ", s.click(863, 580)...)
	s.photograph("pack")
	var opened ide.Pack
	if err := s.workspace.Setting(2, "pack", &opened); err != nil || opened.Report.Integrity != artefact.Pass {
		t.Errorf("the pack did not verify: %v %s", err, opened.Report.Summary)
	}
}

func TestClosingTheWindowSavesAnOpenField(t *testing.T) {
	s := start(t, "^Overview ", "--open", pressFolder(t))
	s.focus("^Model ", s.palette("Go to Model")...)
	s.still(pageArea)
	s.do(s.palette("Show Requirements")...)
	s.still(pageArea)
	s.do(append(s.click(1100, 250), "key", "End", "x", "y", "z")...)
	s.still(pageArea)
	s.photograph("unsaved")
	if s.isSaved("surety.toml", "xyz") {
		t.Fatal("the field was saved before the window closed, so this test shows nothing")
	}
	if output, err := s.command("python3", "-c", closeRequest, s.window).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	if err := s.process.Wait(); err != nil || !s.isSaved("surety.toml", "xyz") {
		t.Errorf("the edit is lost, or it did not end in order: %v", err)
	}
}

// save answers the dialog that an action brings up, and gives what was saved.
func (s session) save(path string, action ...string) (content []byte) {
	s.Helper()
	s.choose("^Save ", path, action...)
	s.until(path+" is written", func() bool {
		content, _ = os.ReadFile(path)
		return content != nil
	})
	return content
}

// followLinkInReport follows the first link by the keyboard. Only pixels show what is in the frame.
func (s session) followLinkInReport() {
	const top = "700x200+560+160"
	hasText := func(pixels []byte) bool { return slices.Min(pixels) < 100 }
	var firstPage []byte
	s.until("the report shows", func() bool {
		firstPage = s.still(top)
		return hasText(firstPage)
	})
	s.until("the link leads to another part of the report", func() bool {
		now := s.still(top)
		return hasText(now) && !bytes.Equal(now, firstPage)
	}, append(s.click(1200, 160), "key", "Tab", "Return")...)
	s.photograph("report")
	s.until("Home shows the first page again", func() bool { return bytes.Equal(s.still(top), firstPage) }, "key", "Home")
}
