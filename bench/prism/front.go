package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// frontShare is the target for the whole search, against PRISM's time for the objectives alone.
const frontShare = 1.0 / 3

// projectFile is the part of surety.toml that PRISM needs.
type projectFile struct {
	World     string
	Constants map[string]any
	Design    map[string][]int
	Objective []struct{ Maximise, Minimise string }
}

// experiment is PRISM's -const argument that runs through all designs.
func (p projectFile) experiment() (constants string, designs int, err error) {
	var settings []string
	for _, name := range slices.Sorted(maps.Keys(p.Constants)) {
		settings = append(settings, fmt.Sprintf("%s=%v", name, p.Constants[name]))
	}
	designs = 1
	for _, name := range slices.Sorted(maps.Keys(p.Design)) {
		values := slices.Compact(slices.Sorted(slices.Values(p.Design[name])))
		if len(values) == 0 || values[len(values)-1]-values[0] != len(values)-1 {
			return "", 0, fmt.Errorf("the values of %s must be consecutive integers", name)
		}
		settings = append(settings, fmt.Sprintf("%s=%d:%d", name, values[0], values[len(values)-1]))
		designs *= len(values)
	}
	return strings.Join(settings, ","), designs, nil
}

// compareFront times the search for the front against one PRISM process that
// evaluates the objectives on every design, read as a Markov chain.
func (b *bench) compareFront(folder string) error {
	text, err := os.ReadFile(filepath.Join(folder, "surety.toml"))
	if err != nil {
		return err
	}
	var project projectFile
	if err := toml.Unmarshal(text, &project); err != nil {
		return err
	}
	constants, designs, err := project.experiment()
	if err != nil {
		return err
	}
	var objectives []byte
	for _, objective := range project.Objective {
		objectives = fmt.Appendf(objectives, "%s%s;\n", objective.Maximise, objective.Minimise)
	}
	properties := filepath.Join(b.scratch, "objectives.props")
	if err := os.WriteFile(properties, objectives, 0o600); err != nil {
		return err
	}
	theirs, faster, err := b.measurePrism(designs*len(project.Objective), filepath.Join(folder, project.World), properties, "-dtmc", "-const", constants)
	if err != nil {
		return err
	}
	ours, err := b.measure(b.surety, "policies", folder, "--json")
	if err != nil {
		return err
	}
	var front struct{ Policies []json.RawMessage }
	if err := json.Unmarshal(ours.output, &front); err != nil || len(front.Policies) == 0 {
		return fmt.Errorf("expected a front, got:\n%s", ours.output)
	}
	fmt.Println("\n| Project | Designs | Policies on the front | Surety, whole search | PRISM explicit, objectives only | PRISM sparse, objectives only |")
	fmt.Println("| --- | --- | --- | --- | --- | --- |")
	fmt.Printf("| %s | %d | %d | %s | %s | %s |\n\n", filepath.Base(folder), designs, len(front.Policies), ours, theirs[0], theirs[1])
	share := ours.wall.Seconds() / faster.wall.Seconds()
	b.target(share < frontShare, "Share of the faster engine's time: %.2f; target under %.2f", share, frontShare)
	return nil
}
