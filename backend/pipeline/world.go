package pipeline

import (
	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/project"
	"surety/backend/risk"
)

// World is a project with its world model at hand: its own, or one generated
// from its risk model.
type World struct {
	Project  *project.Project
	Warnings diag.List
	// expansion is nil without a risk model.
	expansion *risk.Expansion
	// written holds the files of the project before its expansion.
	written project.Files
}

// Expand generates the world model of a project that names a risk model. Any
// other project is returned as it is.
func Expand(p *project.Project) (*World, error) { return expandWith(risk.Expand, p) }

func expandWith(generate func(*project.Project) (*risk.Expansion, error), p *project.Project) (*World, error) {
	if p.Risk == "" {
		return &World{Project: p, written: p.Files}, nil
	}
	expansion, err := generate(p)
	if err != nil {
		return nil, err
	}
	return &World{Project: expansion.Project, Warnings: expansion.Warnings, expansion: expansion, written: p.Files}, nil
}

// Explain moves diagnostics from generated texts to the files that the user wrote.
func (w *World) Explain(err error) error {
	if w == nil || w.expansion == nil || err == nil {
		return err
	}
	return w.expansion.Explain(err)
}

// Trace adds to each rule's origins the factor and mode that they come from.
func (w *World) Trace(controller *artefact.Controller) {
	if w.expansion == nil {
		return
	}
	for _, rule := range controller.Rules {
		for i, origin := range rule.Origins {
			if link, known := w.expansion.At(origin.Line); known {
				rule.Origins[i].Factor, rule.Origins[i].Mode = link.Factor, link.Mode
			}
		}
	}
}

// Source moves the origin of a generated command to the risk model. Its file is
// empty if it is none that the user wrote.
func (w *World) Source(origin artefact.Origin) artefact.Origin {
	if w.expansion != nil {
		link, _ := w.expansion.At(origin.Line)
		origin.File, origin.Line = link.Span.File, link.Span.Start.Line
	}
	if _, exists := w.written[origin.File]; !exists {
		origin.File = ""
	}
	return origin
}
