package markov

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// The methods of this file write PRISM's explicit formats, so that another
// tool can check the same model. A bufio.Writer keeps its first error for Flush.

// WriteStates writes the values of all states as a .sta file.
func (m *Model) WriteStates(w io.Writer) error {
	out := bufio.NewWriter(w)
	parts := make([]string, len(m.Source.Variables))
	for i, v := range m.Source.Variables {
		parts[i] = v.Name
	}
	fmt.Fprintf(out, "(%s)\n", strings.Join(parts, ","))
	for s := range m.NumStates() {
		for i, v := range m.Source.Variables {
			if value := m.Value(s, i); v.Bool {
				parts[i] = strconv.FormatBool(value != 0)
			} else {
				parts[i] = strconv.Itoa(int(value))
			}
		}
		fmt.Fprintf(out, "%d:(%s)\n", s, strings.Join(parts, ","))
	}
	return out.Flush()
}

// WriteTransitions writes a .tra file: that of a dtmc if m.Chain, else that of an mdp.
func (m *Model) WriteTransitions(w io.Writer) error {
	return m.writeEntries(w, func(int) bool { return true }, func(choice, entry int) string {
		text := formatNumber(m.Prob[entry])
		if action := m.Action(choice); action != "" && !m.Chain {
			text += " " + action
		}
		return text
	})
}

// WriteTransitionRewards writes the rewards of the choices in one structure as a .trew file.
func (m *Model) WriteTransitionRewards(w io.Writer, index int) error {
	r, err := m.Rewards(index)
	if err != nil {
		return err
	}
	return m.writeEntries(w, func(choice int) bool { return r.Choice != nil && r.Choice[choice] != 0 },
		func(choice, _ int) string { return formatNumber(r.Choice[choice]) })
}

// writeEntries writes the counts, and a line for each entry of the included choices.
func (m *Model) writeEntries(w io.Writer, include func(choice int) bool, value func(choice, entry int) string) error {
	out, count := bufio.NewWriter(w), 0
	for c := range m.NumChoices() {
		if include(c) {
			count += int(m.EntryStart[c+1] - m.EntryStart[c])
		}
	}
	line := func(state, choice, target int, rest string) {
		if m.Chain {
			fmt.Fprintf(out, "%d %d%s\n", state, target, rest)
		} else {
			fmt.Fprintf(out, "%d %d %d%s\n", state, choice, target, rest)
		}
	}
	line(m.NumStates(), m.NumChoices(), count, "")
	var entries []int
	for s := range m.NumStates() {
		first := int(m.ChoiceStart[s])
		for c := first; c < int(m.ChoiceStart[s+1]); c++ {
			entries = entries[:0]
			for e := m.EntryStart[c]; e < m.EntryStart[c+1] && include(c); e++ {
				entries = append(entries, int(e))
			}
			slices.SortFunc(entries, func(a, b int) int { return cmp.Compare(m.Target[a], m.Target[b]) })
			for _, e := range entries {
				line(s, c-first, int(m.Target[e]), " "+value(c, e))
			}
		}
	}
	return out.Flush()
}

// WriteStateRewards writes the rewards of the states in one structure as a .srew file.
func (m *Model) WriteStateRewards(w io.Writer, index int) error {
	r, err := m.Rewards(index)
	if err != nil {
		return err
	}
	out, count := bufio.NewWriter(w), 0
	for _, reward := range r.State {
		if reward != 0 {
			count++
		}
	}
	fmt.Fprintf(out, "%d %d\n", m.NumStates(), count)
	for s, reward := range r.State {
		if reward != 0 {
			fmt.Fprintf(out, "%d %s\n", s, formatNumber(reward))
		}
	}
	return out.Flush()
}

// WriteLabels writes "init", "deadlock" and the labels of the model as a .lab file.
func (m *Model) WriteLabels(w io.Writer) error { return m.WriteLabelsForImport(w, "") }

// WriteLabelsForImport also lists the deadlocks under a further label, unless
// that is "". PRISM skips "deadlock" when it imports a model.
func (m *Model) WriteLabelsForImport(w io.Writer, deadlockLabel string) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, `0="init" 1="deadlock"`)
	sets := [][]bool{m.stateSet(m.Initial), m.stateSet(m.Deadlocks)}
	for _, label := range m.Source.Labels {
		holds, err := m.Satisfying(label.Term)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, ` %d="%s"`, len(sets), label.Name)
		sets = append(sets, holds)
	}
	if deadlockLabel != "" {
		fmt.Fprintf(out, ` %d="%s"`, len(sets), deadlockLabel)
		sets = append(sets, sets[1])
	}
	fmt.Fprintln(out)
	for s := range m.NumStates() {
		line := ""
		for i, holds := range sets {
			if holds[s] {
				line += " " + strconv.Itoa(i)
			}
		}
		if line != "" {
			fmt.Fprintf(out, "%d:%s\n", s, line)
		}
	}
	return out.Flush()
}

func (m *Model) stateSet(states []uint32) []bool {
	set := make([]bool, m.NumStates())
	for _, s := range states {
		set[s] = true
	}
	return set
}

func formatNumber(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
