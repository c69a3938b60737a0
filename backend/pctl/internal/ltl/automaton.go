package ltl

import (
	"encoding/binary"
	"errors"
	"slices"
)

// ErrTooLarge says that the automaton of a formula is beyond the limits.
var ErrTooLarge = errors.New("the automaton of the path formula is too large; lower its step bounds, or split it into several properties")

// maxStates bounds an automaton. A state takes some hundred bytes.
const maxStates = 1 << 20

// Start is the state of an automaton before the first letter.
const Start = 0

// Automaton follows several formulas along a run, and counts its first steps.
// It serves one goroutine at a time.
type Automaton struct {
	progression
	monitored []*term
	horizon   int

	watches     []*watch
	watchNumber map[string]int
	states      []*state
	stateNumber map[string]uint32
}

// watch is the state of one monitor. Its formula is in Σ2, so it holds on a run
// exactly if the safe part of its residual does at some step. The monitor tries
// that part, and is marked and tries again whenever it fails.
type watch struct {
	rest, attempt residual
	next          map[int]int // by letter
}

// unwatched stands for a monitor whose verdict is known or no longer matters.
const unwatched = -1

type state struct {
	watches []int        // by monitor
	open    []*Condition // by formula: what is still to be decided
	limit   []*Condition // the same, for a run that keeps coming back to this state
	letters int          // how many were read, up to one more than the horizon
	next    []uint32     // by letter; Start where it is not known yet
}

// NewAutomaton prepares the automaton of the formulas. A letter gives the truth
// of each atom. The automaton counts steps up to the horizon.
func NewAutomaton(formulas []*Formula, letters [][]bool, horizon int) (*Automaton, error) {
	n := newNormaliser()
	start := &state{}
	for _, f := range formulas {
		start.open = append(start.open, n.condition(n.of(f)))
	}
	a := &Automaton{
		progression: progression{letters: letters, known: map[termAfter]residual{}, tooLarge: n.tooLarge},
		monitored:   n.monitored, horizon: horizon, watchNumber: map[string]int{}, stateNumber: map[string]uint32{},
	}
	for _, t := range a.monitored {
		start.watches = append(start.watches, a.watch(a.termAfter(t, noLetter), nil))
	}
	a.add(start)
	return a, a.Err()
}

// Err is ErrTooLarge once a limit has been passed. The states are then meaningless.
func (a *Automaton) Err() error {
	if a.tooLarge {
		return ErrTooLarge
	}
	return nil
}

func (a *Automaton) watch(rest, attempt residual) int {
	key := string(attempt.appendKey(rest.appendKey(nil)))
	number, known := a.watchNumber[key]
	if !known {
		number = len(a.watches)
		a.watchNumber[key], a.watches = number, append(a.watches, &watch{rest, attempt, map[int]int{}})
	}
	return number
}

func (a *Automaton) watchAfter(w *watch, letter int) int {
	next, known := w.next[letter]
	if known {
		return next
	}
	rest := a.after(w.rest, letter)
	if w.attempt.isFalse() {
		next = a.watch(rest, rest.safePart())
	} else {
		next = a.watch(rest, a.after(w.attempt, letter))
	}
	w.next[letter] = next
	return next
}

// Next is the state after a letter.
func (a *Automaton) Next(from, letter uint32) uint32 {
	if s := a.states[from]; s.next != nil && s.next[letter] != Start {
		return s.next[letter]
	}
	return a.explore(a.states[from], int(letter))
}

func (a *Automaton) explore(from *state, letter int) uint32 {
	s := &state{watches: slices.Clone(from.watches), open: slices.Clone(from.open), letters: min(from.letters, a.horizon) + 1}
	for i, w := range s.watches {
		if w != unwatched {
			s.watches[i] = a.watchAfter(a.watches[w], letter)
		}
	}
	matters := make([]bool, len(s.watches))
	for i, c := range s.open {
		s.open[i] = c.Given(func(d Demand) (met, known bool) {
			rest := a.watches[s.watches[d.Monitor]].rest
			return rest.isTrue() == d.Accepts, rest.isTrue() || rest.isFalse()
		})
		for _, d := range s.open[i].Demands() {
			matters[d.Monitor] = true
		}
	}
	for i := range s.watches {
		if !matters[i] {
			s.watches[i] = unwatched
		}
	}
	if from.next == nil {
		from.next = make([]uint32, len(a.letters))
		a.work += 4 * len(a.letters)
	}
	from.next[letter] = a.add(s)
	return from.next[letter]
}

func (a *Automaton) add(s *state) uint32 {
	key := binary.AppendUvarint(nil, uint64(s.letters))
	for _, w := range s.watches {
		key = binary.AppendVarint(key, int64(w))
	}
	for _, c := range s.open {
		key = binary.AppendUvarint(key, uint64(c.id))
	}
	if number, known := a.stateNumber[string(key)]; known {
		return number
	}
	for _, c := range s.open {
		// A co-safe formula that stays open for ever is false.
		s.limit = append(s.limit, c.Given(func(d Demand) (met, known bool) { return !d.Accepts, a.monitored[d.Monitor].sigma <= 1 }))
	}
	a.work += 16 * len(key)
	a.tooLarge = a.tooLarge || len(a.states) >= maxStates || a.work > maxWork
	a.stateNumber[string(key)], a.states = uint32(len(a.states)), append(a.states, s)
	return uint32(len(a.states) - 1)
}

// Satisfied reports whether the letters so far satisfy a formula, whatever follows.
func (a *Automaton) Satisfied(state uint32, formula int) bool {
	return a.states[state].open[formula].Is(true)
}

// Finished reports whether all formulas are decided and the horizon is reached.
func (a *Automaton) Finished(state uint32) bool {
	s := a.states[state]
	return s.letters > a.horizon && !slices.ContainsFunc(s.open, func(c *Condition) bool { return c.kind != constant })
}

// Steps is how many steps lie between the first letter and the last, up to the horizon.
func (a *Automaton) Steps(state uint32) int { return a.states[state].letters - 1 }

// Acceptance says whether a run that is in the state infinitely often satisfies a formula.
func (a *Automaton) Acceptance(state uint32, formula int) *Condition {
	return a.states[state].limit[formula]
}

// Monitors counts the monitors.
func (a *Automaton) Monitors() int { return len(a.monitored) }

// Marked reports whether a monitor is marked in the state.
func (a *Automaton) Marked(state uint32, monitor int) bool {
	w := a.states[state].watches[monitor]
	return w != unwatched && a.watches[w].attempt.isFalse()
}
