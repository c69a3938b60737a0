package markov

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"surety/backend/prism"
)

// randomModel has three modules. Their wide variables take few values, so that
// states span two words and some guards fit no table.
func randomModel(r *rand.Rand) string {
	pick := func(options ...string) string { return options[r.IntN(len(options))] }
	variable := func() string { return pick("x", "w") + pick("0", "1", "2") }
	var condition func(depth int) string
	condition = func(depth int) string {
		if depth == 0 {
			return variable() + pick("=", "!=", "<", ">=", "<=", ">") + pick("0", "1", variable(), "1-"+variable())
		}
		return pick("", "!") + "(" + condition(r.IntN(depth)) + pick("&", "|", "=>", "<=>") + condition(depth-1) + ")"
	}
	text := ""
	for m := range 3 {
		update := func() string {
			return fmt.Sprintf("(x%d'=mod(%s+%s,3)-1)", m, variable(), pick("1", variable())) + pick("", fmt.Sprintf("&(w%d'=mod(%s,2))", m, variable()))
		}
		text += fmt.Sprintf("module m%d x%[1]d:[-1..1]; w%[1]d:[0..1000000000];\n", m)
		for range 1 + r.IntN(7) {
			p := pick("0.25", "("+condition(0)+"?0.5:0)")
			text += fmt.Sprintf("[%s] %s -> %s;\n", pick("", "a", "b"), condition(r.IntN(3)), pick(update(), p+":"+update()+" + 1-"+p+":"+update()))
		}
		text += "endmodule\n"
	}
	return text + fmt.Sprintf("init w0<2 & w1<2 & w2<2 & (x0=0 & x1=0 | %s) endinit label \"l\" = %s;", condition(2), condition(2))
}

type outcome struct {
	prob   float64
	values []int32
}

func holds(t *prism.Term, values []int32) float64 {
	x, err := t.Eval(values, 0)
	if err != nil {
		panic(err)
	}
	return x
}

// after applies a command, evaluated in state, to each outcome so far.
func after(outcomes []outcome, c prism.Command, state []int32) (next []outcome) {
	for _, o := range outcomes {
		for _, u := range c.Updates {
			values := slices.Clone(o.values)
			for _, a := range u.Assignments {
				values[a.Variable] = int32(holds(a.Value, state))
			}
			if p := holds(u.Prob, state); p > 0 {
				next = append(next, outcome{o.prob * p, values})
			}
		}
	}
	return next
}

// byDefinition finds the choices of a state from the commands alone, as describe writes them.
func byDefinition(m *prism.Model, state []int32) (all []string) {
	for _, action := range m.Actions {
		groups := map[string][]prism.Command{}
		for _, c := range m.Commands {
			if c.Action == action && action == "" {
				groups[""] = append(groups[""], c)
			} else if c.Action == action {
				groups[c.Module] = append(groups[c.Module], c)
			}
		}
		choices := [][]outcome{{{1, state}}}
		for _, commands := range groups {
			var next [][]outcome
			for _, c := range commands {
				for i := 0; i < len(choices) && holds(c.Guard, state) != 0; i++ {
					next = append(next, after(choices[i], c, state))
				}
			}
			choices = next
		}
		for i := 0; i < len(choices) && len(groups) > 0; i++ {
			all = append(all, action+": "+distribution(choices[i]))
		}
	}
	if all == nil {
		return []string{": " + distribution([]outcome{{1, state}})}
	}
	slices.Sort(all)
	return all
}

func distribution(outcomes []outcome) string {
	sums := map[string]float64{}
	for _, o := range outcomes {
		sums[fmt.Sprint(o.values)] += o.prob
	}
	var entries []string
	for values, p := range sums {
		entries = append(entries, fmt.Sprintf("%.9g %s", p, values))
	}
	slices.Sort(entries)
	return strings.Join(entries, " + ")
}

func countInitial(m *prism.Model) (count int) {
	for i := range int32(216) {
		count += int(holds(m.Init, []int32{i%3 - 1, i / 27 % 2, i/3%3 - 1, i / 54 % 2, i/9%3 - 1, i / 108}))
	}
	return count
}

func TestRandomModelsAgainstTheDefinition(t *testing.T) {
	for seed := range uint64(100) {
		text := randomModel(rand.New(rand.NewPCG(seed, 0)))
		m := build(t, text, "", Options{RecordCommands: seed%2 == 0})
		label := m.Source.Labels[0].Term
		labelled, err := m.Satisfying(label)
		if err != nil || len(m.Initial) != countInitial(m.Source) {
			t.Fatalf("%s\nhas %d initial states, %v", text, len(m.Initial), err)
		}
		seen := map[string]bool{}
		for s := range m.NumStates() {
			state := m.Values(s, nil)
			if got, want := describe(m, s), byDefinition(m.Source, state); !slices.Equal(got, want) {
				t.Fatalf("%s\nin %v has %q, want %q", text, state, got, want)
			}
			if labelled[s] != (holds(label, state) == 1) || seen[fmt.Sprint(state)] {
				t.Fatalf("%s\nrepeats or mislabels %v", text, state)
			}
			seen[fmt.Sprint(state)] = true
		}
	}
}
