package policy

import (
	"maps"
	"slices"
	"testing"
)

// scanned is one scan, read directly from the commands. Its values hold the
// inputs, the variables at its end, and was(x).
type scanned struct {
	values
	steps int
	to    int
}

// endless stands for the steps of a scan that comes to the same values twice.
const endless = 1000

var kept = []string{"H", "o", "p", "M", "fault", "b"}

func (d *design) scan(state, inputs values) scanned {
	switch refused := inputs["a"] > highest["a"]; {
	case refused && d.faults:
		return scanned{values: with(state, values{"H": 0, "o": 0, "fault": 1})}
	case refused && d.failSafe:
		return scanned{values: with(state, values{"p": 1})}
	case refused:
		return scanned{values: state}
	}
	s := scanned{values: with(state, inputs)}
	var visited []int64
	for ends := false; !ends; s.steps++ {
		if visited = append(visited, number(s.values, kept)); slices.Contains(visited[:s.steps], visited[s.steps]) {
			return scanned{values: s.values, steps: endless}
		}
		var set values
		set, ends = d.step(s.values)
		maps.Copy(s.values, set)
	}
	for _, name := range kept {
		s.values["was("+name+")"] = state[name]
	}
	return s
}

// unfold lists the reachable states, breadth first, with every scan from each.
func (d *design) unfold(more ...values) (scans [][]scanned) {
	states, inputs := []values{with(initialValues, values{"fault": 0, "b": 0})}, append(everyValuation(d.inputs()), more...)
	numbers := map[int64]int{number(states[0], kept): 0}
	for i := 0; i < len(states); i++ {
		scans = append(scans, nil)
		for _, input := range inputs {
			s := d.scan(states[i], input)
			next, known := part(s.values, kept...), false
			if s.to, known = numbers[number(next, kept)]; !known && s.steps < endless {
				s.to, numbers[number(next, kept)], states = len(states), len(states), append(states, next)
			}
			scans[i] = append(scans[i], s)
		}
	}
	return scans
}

// shortestBreak returns the length of a shortest sequence that breaks a rule, or 0.
func shortestBreak(scans [][]scanned, rule randomRule, within int) int {
	type node struct{ state, inARow int }
	depth, queue := map[node]int{{}: 0}, []node{{}}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, s := range scans[queue[0].state] {
			next := node{s.to, min(queue[0].inARow+1, within) * int(rule.when.eval(s.values))}
			if next.inARow == within && rule.then.eval(s.values) == 0 {
				return depth[queue[0]] + 1
			}
			if _, known := depth[next]; !known {
				depth[next], queue = depth[queue[0]]+1, append(queue, next)
			}
		}
	}
	return 0
}

func (d *design) play(sequence []values) (scans []scanned) {
	state := with(initialValues, values{"fault": 0, "b": 0})
	for _, inputs := range sequence {
		scans = append(scans, d.scan(state, inputs))
		state = part(scans[len(scans)-1].values, kept...)
	}
	return scans
}

func TestRulesAndScansAreJudgedAsByBruteForce(t *testing.T) {
	seen := map[string]int{}
	forRandomSupervisors(t, true, 24, func(t *testing.T, d *design, _ *Loop, s *Supervisor) {
		longest := slices.MaxFunc(slices.Concat(d.unfold(values{"a": highest["a"] + 1})...), func(x, y scanned) int { return x.steps - y.steps }).steps
		if s.Proof.Endless != nil || longest == endless {
			played := d.play(s.Proof.Endless)
			if seen["endless"]++; len(played) == 0 || played[len(played)-1].steps != endless || s.Proof.Holds() {
				t.Fatalf("a scan takes %d steps, and the proof shows %v", longest, s.Proof.Endless)
			}
			return
		}
		if s.Table.Cycle.MaxSteps != longest {
			t.Errorf("a scan takes up to %d steps, not %d", longest, s.Table.Cycle.MaxSteps)
		}
		scans := d.unfold()
		for i, rule := range d.rules {
			got, want := s.Proof.Outcomes[i], shortestBreak(scans, rule, rule.within)
			if got.Holds != (want == 0) || len(got.Sequence) != want {
				t.Fatalf("%+v, but the shortest break has %d scans", got, want)
			}
			played := d.play(got.Sequence)
			if want > 0 && (rule.then.eval(played[want-1].values) == 1 || slices.ContainsFunc(played[want-rule.within:], func(s scanned) bool { return rule.when.eval(s.values) == 0 })) {
				t.Errorf("the sequence of %+v breaks nothing", got)
			}
			response := got.ResponseScans
			if response == 0 && shortestBreak(scans, rule, 12) == 0 || response > 0 && shortestBreak(scans, rule, response) > 0 || response > 1 && shortestBreak(scans, rule, response-1) == 0 {
				t.Errorf("%+v has another response", got)
			}
			if never := shortestBreak(scans, randomRule{when: rule.when, then: literal(0)}, rule.within) == 0; got.Vacuous != never {
				t.Errorf("%+v is vacuous: %v", got, never)
			}
			seen["holds"], seen["broken"], seen["slow"] = seen["holds"]+int(bit(got.Holds && !got.Vacuous)), seen["broken"]+int(bit(!got.Holds)), seen["slow"]+int(bit(response > 1))
		}
	})
	for _, kind := range []string{"endless", "holds", "broken", "slow"} {
		if seen[kind] == 0 {
			t.Errorf("no world was of the kind %s: %v", kind, seen)
		}
	}
}
