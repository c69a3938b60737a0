package multi

import (
	"context"
	"errors"
	"math"
	"math/big"

	"surety/backend/pctl/solve"
)

const (
	// accuracy is the relative distance between the bounds of a value that is good
	// enough, and aimedAccuracy is where the search stops by itself.
	accuracy      = 5e-7
	aimedAccuracy = 2e-8
)

// tolerances are those of the stages in machine numbers. The exact stage follows them.
var tolerances = [...]float64{1e-9, 1e-12}

// answer computes ever more precisely until the question is decided.
func (p *process) answer(ctx context.Context) (Answer, error) {
	if len(p.objectives) == 0 {
		return Answer{Achievable: true}, nil
	}
	var machine *approximate
	best, doubt := Answer{}, solve.ErrGaveUp
	for stage := range len(tolerances) + 1 {
		var m *mixer
		var err error
		if stage < len(tolerances) {
			if machine, err = newApproximate(ctx, p, tolerances[stage]); err == nil {
				m = newMixer(p.objectives, machine, tolerances[stage])
			}
		} else if x, failure := newExact(machine); failure != nil {
			break
		} else {
			m = newMixer(p.objectives, x, 0)
		}
		var answer Answer
		if err == nil {
			answer, err = m.answer(ctx)
		}
		switch v := answer.Value; {
		case errors.Is(err, solve.ErrGaveUp):
			return best, doubt
		case errors.Is(err, ErrTooClose) || errors.Is(err, ErrInaccurate):
			if !best.Achievable {
				doubt = err
			}
		case err != nil || v.High-v.Low <= accuracy*v.Low:
			return answer, err
		default:
			best, doubt = answer, nil
		}
	}
	return best, doubt
}

func (m *mixer) answer(ctx context.Context) (answer Answer, err error) {
	if answer.Achievable, err = m.meetBounds(ctx); !answer.Achievable {
		return answer, err
	}
	var asked []int
	for i, o := range m.objectives {
		if o.Bound == nil {
			asked = append(asked, i)
		}
	}
	switch len(asked) {
	case 1:
		answer.Value, err = m.best(ctx, asked[0])
	case 2:
		answer.Front, err = m.front(ctx, [2]int(asked))
	}
	return answer, err
}

// best is the optimal value of one objective.
func (m *mixer) best(ctx context.Context, objective int) (Estimate, error) {
	o := m.objectives[objective]
	limit := math.Inf(1)
	if !o.Maximise {
		limit = 0
	} else if o.Formula != nil {
		limit = 1
	}
	value, ceiling, err := m.maximise(ctx, map[int]float64{objective: 1}, func(value, ceiling float64) bool {
		return min(ceiling, limit)-value <= min(aimedAccuracy, 20*m.noise)*math.Abs(value)
	})
	if err != nil {
		return Estimate{}, err
	}
	low, high := rounded(value, math.Inf(-1)), min(rounded(ceiling, math.Inf(1)), limit)
	likely, _ := m.mixed(objective)
	if likely = min(max(likely, low), high); o.Maximise {
		return Estimate{likely, low, high}, nil
	}
	return Estimate{0 - likely, 0 - high, 0 - low}, nil
}

// rounded is the next machine number in that direction, unless the fraction is one.
func rounded(x *big.Rat, towards float64) float64 {
	f, isExact := x.Float64()
	if isExact {
		return f
	}
	return math.Nextafter(f, towards)
}
