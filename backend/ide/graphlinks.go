package ide

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/mutation"
	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/risk"
	"surety/backend/target"
)

// maxCommandLines bounds the quotation of a command.
const maxCommandLines = 12

// EdgeLinksRequest names an edge of a run's graph.
type EdgeLinksRequest struct {
	Run  int64  `json:"run"`
	Edge string `json:"edge"`
}

// EdgeLinks say where an edge comes from and what became of it.
type EdgeLinks struct {
	Commands []EdgeLinkCommand `json:"commands"`
	Code     []codegen.Span    `json:"code"`
	// Mutants are those of the C++ source; Faults were seeded in other targets.
	Mutants []mutation.Mutant `json:"mutants"`
	Faults  []EdgeLinkFault   `json:"faults"`
}

// EdgeLinkCommand is a command of the world model. If that was generated, File
// and Line lead to the risk model. File is empty if the project lacks the file.
type EdgeLinkCommand struct {
	artefact.Origin
	Text string `json:"text"`
}

// EdgeLinkFault is a fault seeded in one target's code.
type EdgeLinkFault struct {
	target.SeededFault
	Target string `json:"target"`
}

// linksKey tells a pack's run before and after it failed to verify apart.
type linksKey struct {
	run      runID
	withheld bool
}

// EdgeLinks traces an edge back to the model and on to the code and its mutants.
func (s *Service) EdgeLinks(ctx context.Context, request EdgeLinksRequest) (EdgeLinks, error) {
	run, err := s.endedRun(request.Run)
	if err != nil {
		return EdgeLinks{}, err
	}
	all, err := s.graphs.links.get(linksKey{run.ID, run.Withheld}, func() (edgeLinkIndex, error) {
		drawn, err := s.drawnMachine(ctx, request.Run)
		if err != nil {
			return nil, err
		}
		index, files := edgeLinkIndex{}, s.store.RunFiles(request.Run)
		for _, edge := range drawn.graph.Edges {
			index[edge.ID] = &EdgeLinks{}
		}
		return index, errors.Join(index.addCommands(files, drawn.graph.Edges), index.addCode(files), index.addMutants(files, run.Result))
	})
	if err != nil {
		return EdgeLinks{}, err
	}
	if links := all[request.Edge]; links != nil {
		return *links, nil
	}
	return EdgeLinks{}, fmt.Errorf("there is no edge %s in this run", request.Edge)
}

type edgeLinkIndex map[string]*EdgeLinks

func (index edgeLinkIndex) addCommands(files fs.FS, edges []GraphEdge) error {
	sources, err := pipeline.ReadSources(files)
	if err != nil {
		return err
	}
	p, err := project.FromFiles(sources)
	if err != nil {
		return err
	}
	var expansion *risk.Expansion
	if p.Risk != "" {
		if expansion, err = risk.Expand(p); err != nil {
			return err
		}
		p = expansion.Project
	}
	world := strings.Split(p.Files[p.World], "\n")
	for _, edge := range edges {
		for _, origin := range edge.Origins {
			command := EdgeLinkCommand{Origin: origin, Text: commandAt(world, origin.Line)}
			if expansion != nil {
				link, _ := expansion.At(origin.Line)
				command.File, command.Line = link.Span.File, link.Span.Start.Line
			}
			if _, exists := sources[command.File]; !exists {
				command.File = ""
			}
			index[edge.ID].Commands = append(index[edge.ID].Commands, command)
		}
	}
	return nil
}

// commandAt quotes from a line, counted from 1, up to the command's semicolon.
func commandAt(lines []string, first int) string {
	var parts []string
	for at := first - 1; at >= 0 && at < len(lines); at++ {
		if len(parts) == maxCommandLines {
			return strings.Join(parts, " ") + " …"
		}
		code, _, _ := strings.Cut(lines[at], "//")
		if parts = append(parts, strings.Join(strings.Fields(code), " ")); strings.Contains(code, ";") {
			break
		}
	}
	return strings.TrimSpace(strings.Join(parts, " "))
}

func (index edgeLinkIndex) addCode(files fs.FS) error {
	trace, err := pipeline.ReadJSON[pipeline.CodeTrace](files, pipeline.CodeTraceFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, language := range slices.Sorted(maps.Keys(trace)) {
		for edge, span := range trace[language] {
			if links := index[edge]; links != nil {
				links.Code = append(links.Code, span)
			}
		}
	}
	return err
}

func (index edgeLinkIndex) addMutants(files fs.FS, result *pipeline.Result) error {
	for _, name := range slices.Sorted(maps.Keys(result.Mutation)) {
		// A report holds one list or the other.
		report, err := pipeline.ReadJSON[struct {
			Mutants []mutation.Mutant
			Faults  []target.SeededFault
		}](files, pipeline.MutationFile(name))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		for _, mutant := range report.Mutants {
			if links := index[mutant.Edge]; links != nil {
				links.Mutants = append(links.Mutants, mutant)
			}
		}
		for _, fault := range report.Faults {
			if links := index[fault.Edge]; links != nil {
				links.Faults = append(links.Faults, EdgeLinkFault{fault, name})
			}
		}
	}
	return nil
}
