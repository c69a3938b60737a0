package graph

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"surety/backend/artefact"
)

func textsOf(t *testing.T, svg []byte) []string {
	t.Helper()
	var texts []string
	decoder := xml.NewDecoder(strings.NewReader(string(svg)))
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			return texts
		}
		if err != nil {
			t.Fatalf("the SVG is not XML: %v", err)
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "text" {
			var text string
			if err := decoder.DecodeElement(&text, &start); err != nil {
				t.Fatal(err)
			}
			texts = append(texts, strings.TrimSpace(text))
		}
	}
}

func TestReferenceShowsPhasesAndKeepsNamesAsText(t *testing.T) {
	hostile := `a"];x[label="<b>&amp;\N\`
	reference := &artefact.Reference{
		Factors: []artefact.Variable{{Name: "HS", Max: 1, Names: map[int64]string{0: "inactive", 1: "active"}}},
		States:  []artefact.RiskState{{ID: "s0", Phases: artefact.Valuation{"HS": 0}}, {ID: hostile, Phases: artefact.Valuation{"HS": 1}}},
		Initial: "s0",
		Transitions: []artefact.Transition{
			{From: "s0", To: hostile, Action: "обнаружить"},
			{From: "s0", To: hostile, Action: "обнаружить"},
			{From: "s0", To: "s0", Action: "otherwise", Otherwise: true},
		},
	}
	svg, err := SVG(t.Context(), ReferenceDOT(reference))
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"s0", "HS: inactive", hostile, "HS: active", "обнаружить"}
	if got := textsOf(t, svg); !slices.Equal(got, want) {
		t.Errorf("texts %q, want %q", got, want)
	}
}

func TestBadDOTIsAnError(t *testing.T) {
	for _, dot := range []string{"", "digraph { a -> }"} {
		if _, err := SVG(t.Context(), dot); err == nil {
			t.Errorf("%q was drawn", dot)
		}
	}
}

func TestEndlessLayoutIsKilled(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var dot strings.Builder
	for range 5000 {
		fmt.Fprintf(&dot, "n%d -> n%d [label=x];", random.IntN(500), random.IntN(500))
	}
	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	if _, err := SVG(ctx, "digraph {"+dot.String()+"}"); !errors.Is(err, ErrTooSlow) {
		t.Errorf("got %v", err)
	}
}

func TestDamagedCacheIsReplaced(t *testing.T) {
	cache := t.TempDir()
	t.Setenv("SURETY_GRAPHVIZ_CACHE", cache)
	if _, err := SVG(t.Context(), "digraph { a -> b }"); err != nil {
		t.Fatal(err)
	}
	damaged := 0
	err := filepath.WalkDir(cache, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(path, ".size") {
			return err
		}
		damaged++
		return os.Truncate(path, 1000)
	})
	if err != nil || damaged == 0 {
		t.Fatalf("the library did not use our cache folder, so it was initialised before wasmcache (%v)", err)
	}
	if _, err := SVG(t.Context(), "digraph { a -> b }"); err != nil {
		t.Errorf("with a truncated cache: %v", err)
	}
}

func TestOtherFilesInTheCacheFolderAreLeftAlone(t *testing.T) {
	cache := t.TempDir()
	t.Setenv("SURETY_GRAPHVIZ_CACHE", cache)
	notes := filepath.Join(cache, "notes.txt")
	if err := os.WriteFile(notes, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := SVG(t.Context(), "digraph { a -> b }"); err != nil {
		t.Fatal(err)
	}
	if left, _ := filepath.Glob(notes + "*"); !slices.Equal(left, []string{notes}) {
		t.Errorf("of %s there is now %v", notes, left)
	}
}
