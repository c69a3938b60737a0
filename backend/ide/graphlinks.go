package ide

import (
	"context"
	"fmt"
	"strings"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/mutation"
	"surety/backend/runfiles"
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
	// Requirements are the ids of the constraints and rules that it serves.
	Requirements []string          `json:"requirements"`
	Commands     []EdgeLinkCommand `json:"commands"`
	Code         []codegen.Span    `json:"code"`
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
		return linksOf(ctx, s.filesOf(run))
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

// filesOf reads a run that has ended.
func (s *Service) filesOf(run Run) *runfiles.Run {
	return runfiles.New(s.store.RunFiles(run.ID), run.Result)
}

func linksOf(ctx context.Context, files *runfiles.Run) (edgeLinkIndex, error) {
	linked, err := files.Index(ctx)
	if err != nil {
		return nil, err
	}
	world, err := files.World()
	if err != nil {
		return nil, err
	}
	index, lines := edgeLinkIndex{}, strings.Split(world.Project.Files[world.Project.World], "\n")
	for _, edge := range linked.Edges {
		links := &EdgeLinks{Requirements: edge.Requirements, Code: edge.Code}
		for _, origin := range edge.Origins {
			links.Commands = append(links.Commands, EdgeLinkCommand{Origin: world.Source(origin), Text: commandAt(lines, origin.Line)})
		}
		index[edge.ID] = links
	}
	return index, index.addMutants(files)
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

func (index edgeLinkIndex) addMutants(files *runfiles.Run) error {
	for _, name := range files.Mutated() {
		report, err := files.Mutants(name)
		if err != nil {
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
