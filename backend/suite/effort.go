package suite

// These bounds keep the time and memory of H and SPYH in step with the size of
// the suite. Past them the suite is larger than it need be, but as complete.
const (
	// maxPairs bounds the steps of looking at pairs of words one by one. Beyond
	// it comes the HSI suite, which meets the H condition by construction.
	maxPairs = 60_000_000
	// maxSearchWork bounds the steps of one narrow search for each state.
	maxSearchWork = 200_000_000
	// searchMargin is how far searches may overrun their forecast, and
	// minSearchLimit what they may take in any case.
	searchMargin   = 4
	minSearchLimit = 5_000_000
)

// pairs is about how many pairs of words the H condition names, counting the
// last words of the traversal that share a state as one.
func (p *product) pairs() float64 {
	states := float64(p.spec.states)
	level := states*float64(p.spec.inputs-1) + 1
	pairs := states * states
	for beyond := range p.extra {
		pairs += level * states
		level *= float64(p.spec.inputs)
		pairs += level * float64(beyond+1)
	}
	return pairs
}

// searchWork forecasts the steps of one narrow search for each state.
func (p *product) searchWork() float64 {
	return float64(p.spec.states) * float64(len(p.spec.table)) * p.separation.meanDistance()
}

// searchLimit is the work after which no more searches begin.
func (p *product) searchLimit() int {
	return minSearchLimit + int(searchMargin*(min(p.searchWork(), maxSearchWork)+p.pairs()))
}

// start gives the words from which H and SPYH set out for a state, or nil if
// they can afford to search. Where states ignore most inputs, an experiment common
// to all peels them off one by one, while each has a short word of its own.
func (p *product) start(state int) []word {
	if p.searchable {
		return nil
	}
	return p.last[state]
}
