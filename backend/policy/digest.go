package policy

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
)

// digestBytes makes a clash of two digests unlikely in any workspace.
const digestBytes = 8

func (d Decision) question() string { return d.Phases.String() + " / " + d.Inputs.String() }

func (d Decision) reply() string {
	reply := d.Output.String() + " / " + d.Next.String()
	if d.HandsOver {
		reply += " / hands over"
	}
	return reply
}

// speller gives the question and the reply of a decision without making one, as a
// timer brings observations by the hundred thousand.
type speller struct {
	*arena
	// sortedFactors and sortedMonitored are in the order of their names.
	sortedFactors, sortedMonitored []int
	replies                        []string
	buffer                         []byte
}

func newSpeller(a *arena) *speller {
	byName := func(variables []int) []int {
		return slices.Compact(slices.SortedFunc(slices.Values(variables), func(x, y int) int {
			return cmp.Compare(a.world.Source.Variables[x].Name, a.world.Source.Variables[y].Name)
		}))
	}
	return &speller{arena: a, sortedFactors: byName(a.factors), sortedMonitored: byName(a.monitored), replies: make([]string, len(a.answers))}
}

func (s *speller) question(observation int32) string {
	state := int(s.example[observation])
	s.buffer = s.appendValuation(append(s.appendValuation(s.buffer[:0], state, s.sortedFactors), " / "...), state, s.sortedMonitored)
	return string(s.buffer)
}

func (s *speller) appendValuation(text []byte, state int, variables []int) []byte {
	if len(variables) == 0 {
		return append(text, '-')
	}
	for _, variable := range variables {
		text = append(append(text, s.world.Source.Variables[variable].Name...), '=')
		text = append(strconv.AppendInt(text, int64(s.world.Value(state, variable)), 10), ' ')
	}
	return text[:len(text)-1]
}

func (s *speller) reply(observation, answer int32) string {
	if s.replies[answer] == "" {
		s.replies[answer] = s.decision(observation, answer).reply()
	}
	return s.replies[answer]
}

// describe returns the answers that some reached state leaves open, and the
// digest of all answers.
func (in *instance) describe(w *walker) (open []Decision, digest string) {
	open = []Decision{}
	rows, spell := make([]string, len(w.met)), newSpeller(in.arena)
	for i, observation := range w.met {
		rows[i] = spell.question(observation) + " -> " + spell.reply(observation, w.answerTo[observation])
		if slices.ContainsFunc(w.sightings[observation], func(seen sighting) bool { return len(in.options[seen.state]) > 1 }) {
			open = append(open, in.decision(observation, w.answerTo[observation]))
		}
	}
	slices.Sort(rows)
	// Stored projects name policies by this digest, so its text must never change.
	hash, text := sha256.New(), fmt.Appendf(nil, "%q [", in.design.Constants())
	for i, row := range rows {
		if i > 0 {
			text = append(text, ' ')
		}
		text = append(append(append(text, '"'), row...), '"')
		hash.Write(text)
		text = text[:0]
	}
	hash.Write(append(text, ']'))
	return open, fmt.Sprintf("%x", hash.Sum(nil)[:digestBytes])
}
