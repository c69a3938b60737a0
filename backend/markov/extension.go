package markov

import (
	"context"

	"surety/backend/prism"
)

// Extension adds to a model what its commands do not say.
type Extension struct {
	// Initial replaces the model's initial states.
	Initial [][]int32
	// NewChooser is called once for each goroutine of the build.
	NewChooser func() Chooser
}

// Chooser returns more choices of the state with these values. Neither side keeps the other's slices.
type Chooser func(values []int32) ([]Choice, error)

// Choice is a distribution over states, with the action of one of the model's Moves.
type Choice struct {
	Move     int
	Outcomes []Outcome
}

// Outcome is a successor whose values are within their ranges.
type Outcome struct {
	Probability float64
	Values      []int32
}

// BuildExtended builds a model, as an MDP, with the states and choices of an extension.
func BuildExtended(ctx context.Context, source *prism.Model, maxStates int, extension Extension) (*Model, error) {
	return buildExtended(ctx, source, Options{MaxStates: maxStates, KeepChoices: true}, &extension)
}

func (b *builder) addExtendedInitial() {
	key := make([]uint64, b.words)
	for _, values := range b.extension.Initial {
		b.pack(values, key)
		b.states.add(key, hashKey(key))
	}
	b.initial = b.states.count
}

func (x *expander) addExtendedChoices(key []uint64) error {
	for i, f := range x.fields {
		x.values[i] = f.value(key)
	}
	choices, err := x.chooser(x.values)
	for _, choice := range choices {
		for _, outcome := range choice.Outcomes {
			x.keys, x.prob = append(x.keys, key...), append(x.prob, outcome.Probability)
			x.pack(outcome.Values, x.keys[len(x.keys)-x.words:])
		}
		x.entryEnd, x.move = append(x.entryEnd, uint32(len(x.prob))), append(x.move, uint32(choice.Move)+1)
	}
	return err
}
