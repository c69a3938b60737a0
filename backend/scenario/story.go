package scenario

import (
	"maps"
	"slices"
	"strings"

	"surety/backend/artefact"
)

// Line is a part of a story: what the world does, and what the supervisor must answer.
type Line struct {
	// First and Last are the calls of the supervisor that it spans, counted from 1.
	First int `json:"first"`
	Last  int `json:"last"`
	// World holds the actions since the line before, and what they have changed.
	World string `json:"world"`
	// Sees holds the inputs that differ from the call before; in the first line, all.
	Sees string `json:"sees"`
	// Commands holds the outputs that are sent or, if they are held, that change. Phases holds the factors that change.
	Commands string   `json:"commands"`
	Phases   string   `json:"phases"`
	Edges    []string `json:"edges,omitempty"`
}

// Answer words what the supervisor must do.
func (l Line) Answer() string {
	switch {
	case l.Commands != "" && l.Phases != "":
		return l.Commands + ", and goes to " + l.Phases
	case l.Phases != "":
		return "no command, and goes to " + l.Phases
	case l.Commands != "":
		return l.Commands
	}
	return "no change"
}

// turn is the world's moves, and then the supervisor's.
type turn struct{ world, supervisor path }

func turnsOf(p path) (turns []turn) {
	for i, m := range p {
		if i == 0 || !m.byController && p[i-1].byController {
			turns = append(turns, turn{})
		}
		if last := &turns[len(turns)-1]; m.byController {
			last.supervisor = append(last.supervisor, m)
		} else {
			last.world = append(last.world, m)
		}
	}
	return turns
}

// tell gives a line to each turn in which the supervisor sees or does something new.
func (w *world) tell(p path) (story []Line) {
	seen, calls, since := artefact.Valuation{}, 0, path{}
	for _, t := range turnsOf(p) {
		if len(t.supervisor) == 0 {
			break
		}
		first, last := t.supervisor[0].from, w.end(t.supervisor)
		inputs := w.read(first, w.table.Inputs)
		line := Line{
			First: calls + 1, Last: calls + len(t.supervisor), Sees: show(changed(seen, inputs), w.table.Inputs), Commands: w.commandsOf(t.supervisor),
			Phases: show(changed(w.read(first, w.table.Factors), w.read(last, w.table.Factors)), w.table.Factors),
		}
		seen, calls, since = w.read(last, w.table.Inputs), line.Last, append(since, t.world...)
		if len(story) > 0 && line.Sees+line.Commands+line.Phases == "" && story[len(story)-1].Commands+story[len(story)-1].Phases == "" {
			story[len(story)-1].Last = line.Last
			continue
		}
		for _, m := range t.supervisor {
			for _, rule := range m.rules {
				if id := w.table.Rules[rule].ID; !slices.Contains(line.Edges, id) {
					line.Edges = append(line.Edges, id)
				}
			}
		}
		line.World, since = w.describe(since), nil
		story = append(story, line)
	}
	return story
}

func changed(before, after artefact.Valuation) artefact.Valuation {
	after = maps.Clone(after)
	maps.DeleteFunc(after, func(name string, value int64) bool {
		earlier, known := before[name]
		return known && earlier == value
	})
	return after
}

func show(values artefact.Valuation, variables []artefact.Variable) string {
	if len(values) == 0 {
		return ""
	}
	return strings.ReplaceAll(values.Show(variables), " ", ", ")
}

func (w *world) commandsOf(calls path) string {
	before, after := w.read(calls[0].from, w.table.Outputs), w.read(w.end(calls), w.table.Outputs)
	sent := changed(before, after)
	for _, m := range calls {
		for _, rule := range m.rules {
			for name := range w.table.Rules[rule].Output {
				if w.table.Cycle == nil {
					sent[name] = after[name]
				}
			}
		}
	}
	return show(sent, w.table.Outputs)
}

// describe names the actions that change more than whose turn it is, and their net effect.
func (w *world) describe(moves path) string {
	var actions, effects []string
	before, after := map[int]int32{}, map[int]int32{}
	for _, m := range moves {
		for variable, declared := range w.Source.Variables {
			from, to := w.Value(m.from, variable), w.Value(m.to, variable)
			if from == to || slices.Contains(w.loop.Scheduling, declared.Name) {
				continue
			}
			if _, known := before[variable]; !known {
				before[variable] = from
			}
			if after[variable] = to; w.Action(m.choice) != "" && !slices.Contains(actions, w.Action(m.choice)) {
				actions = append(actions, w.Action(m.choice))
			}
		}
	}
	for _, variable := range slices.Sorted(maps.Keys(after)) {
		if before[variable] != after[variable] {
			effects = append(effects, w.Source.Variables[variable].Name+"="+w.Source.FormatValue(variable, after[variable]))
		}
	}
	if actions == nil || effects == nil {
		return strings.Join(effects, ", ")
	}
	return "[" + strings.Join(actions, ", ") + "] " + strings.Join(effects, ", ")
}
