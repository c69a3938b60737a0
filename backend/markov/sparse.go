package markov

// Sparse is the transition structure of an MDP in compressed rows. A Markov
// chain has exactly one choice a state. Every state has at least one choice,
// every stored probability is positive, and a choice names a target once.
type Sparse struct {
	// The choices of state s are ChoiceStart[s] up to ChoiceStart[s+1].
	ChoiceStart []uint32
	// The entries of choice c are EntryStart[c] up to EntryStart[c+1].
	EntryStart []uint32
	Target     []uint32
	Prob       []float64
}

// NumStates counts the states.
func (s *Sparse) NumStates() int { return len(s.ChoiceStart) - 1 }

// NumChoices counts the choices of all states.
func (s *Sparse) NumChoices() int { return len(s.EntryStart) - 1 }

// NumTransitions counts the entries of all choices.
func (s *Sparse) NumTransitions() int { return len(s.Target) }
