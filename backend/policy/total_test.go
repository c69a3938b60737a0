package policy

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"surety/backend/artefact"
	"surety/backend/sfsm"
)

// reply is an answer as the design words it. Set holds the factor and what is
// commanded; for a cyclic supervisor, every variable after the step.
type reply struct {
	set       values
	handsOver bool
}

func (r reply) is(other reply) bool {
	return r.handsOver == other.handsOver && maps.Equal(r.set, other.set)
}

// design reads "every input has an answer" point by point.
type design struct {
	*randomWorld
	met       map[int64]reply
	contexts  []values
	preferred map[[2]int]bool
	// hasTurns says that some controller step of the closed loop hands over.
	hasTurns bool
}

func readDesign(r *randomWorld, loop *Loop) *design {
	d := &design{randomWorld: r, met: map[int64]reply{}, preferred: map[[2]int]bool{}}
	valuesOf := func(state int) values {
		v := values{}
		for i, variable := range loop.Closed.Source.Variables {
			v[variable.Name] = int64(loop.Closed.Value(state, i))
		}
		return v
	}
	for state := range loop.Closed.NumStates() {
		for choice := loop.Closed.ChoiceStart[state]; choice < loop.Closed.ChoiceStart[state+1]; choice++ {
			if !loop.IsControllerStep(int(choice)) {
				continue
			}
			before, after := valuesOf(state), valuesOf(int(loop.Closed.Target[loop.Closed.EntryStart[choice]]))
			given := d.changes(before, reply{part(after, append(r.commanded(), "H")...), r.cyclic && before["turn"] != after["turn"]})
			d.met[d.keyOf(before)], d.hasTurns = given, d.hasTurns || before["turn"] != after["turn"]
			if context := part(before, d.unobserved()...); !slices.ContainsFunc(d.contexts, func(c values) bool { return maps.Equal(c, context) }) {
				d.contexts = append(d.contexts, context)
			}
			offers, _ := d.offers(before)
			for taken, x := range offers {
				for other, y := range offers {
					if d.changes(before, x).is(given) && !d.changes(before, y).is(given) {
						d.preferred[[2]int{taken, other}] = true
					}
				}
			}
		}
	}
	return d
}

func (d *design) keyOf(v values) int64 { return number(v, append(d.observed(), "H")) }

func number(v values, names []string) (n int64) {
	for _, name := range names {
		n = 64*n + v[name]
	}
	return n
}

func (d *design) unobserved() []string {
	return slices.DeleteFunc([]string{"h", "o", "p"}, func(name string) bool { return slices.Contains(d.observed(), name) })
}

func (d *design) changes(before values, r reply) reply {
	r.set = maps.Clone(r.set)
	maps.DeleteFunc(r.set, func(name string, value int64) bool { return !d.cyclic && name != "H" && before[name] == value })
	return r
}

// offers gives the answer of each enabled command that has one.
func (d *design) offers(v values) (offers map[int]reply, enabled bool) {
	offers = map[int]reply{}
	for i, c := range d.commands {
		if c.guard.eval(v) == 0 {
			continue
		}
		enabled, offers[i] = true, d.idle(v)
		for name, e := range c.assigns {
			if value := e.eval(v); value != leftAlone {
				offers[i].set[name] = value
			}
		}
		offers[i] = reply{offers[i].set, d.cyclic && c.handsOver}
		if slices.ContainsFunc(slices.Collect(maps.Keys(offers[i].set)), func(name string) bool { return offers[i].set[name] > highest[name] }) {
			delete(offers, i)
		}
	}
	return offers, enabled
}

func (d *design) idle(v values) reply {
	if d.cyclic {
		return reply{set: part(v, "H", "o", "p", "M")}
	}
	return reply{set: part(v, "H")}
}

// answer returns false for an uncovered observation.
func (d *design) answer(observation values) (reply, bool) {
	if given, isMet := d.met[d.keyOf(observation)]; isMet {
		return given, true
	}
	return d.written(observation)
}

func (d *design) written(observation values) (reply, bool) {
	var behind []map[int]reply
	for _, context := range d.contexts {
		if offers, enabled := d.offers(with(context, observation)); enabled {
			behind = append(behind, offers)
		}
	}
	if behind == nil {
		return d.idle(observation), !d.hasTurns
	}
	common := map[int]reply{}
	for _, offers := range behind {
		for command, r := range offers {
			if !slices.ContainsFunc(behind, func(other map[int]reply) bool {
				return !slices.ContainsFunc(slices.Collect(maps.Values(other)), r.is)
			}) {
				common[command] = r
			}
		}
	}
	all := slices.Sorted(maps.Keys(common))
	left := slices.DeleteFunc(slices.Clone(all), func(c int) bool {
		return slices.ContainsFunc(all, func(other int) bool { return d.preferred[[2]int{other, c}] && !d.preferred[[2]int{c, other}] })
	})
	if len(left) == 0 {
		left = all
	}
	if len(left) == 0 {
		return reply{}, false
	}
	acting := slices.IndexFunc(left, func(c int) bool { return !maps.Equal(common[c].set, d.idle(observation).set) })
	return common[left[max(acting, 0)]], true
}

var initialValues = values{"H": 0, "o": 1, "p": 0, "M": 0}

// step adds the fault state: v holds "fault" too. It returns the same as answer
// with "fault", and whether a scan ends.
func (d *design) step(v values) (set values, ends bool) {
	observation := part(v, append(d.observed(), "H")...)
	latched := with(d.idle(v).set, values{"H": 0, "o": 0, "fault": 1})
	switch {
	case v["fault"] == 1 && (d.recover == nil || d.recover.eval(v) == 0):
		return latched, true
	case v["fault"] == 1 && d.cyclic:
		return with(initialValues, values{"fault": 0}), false
	case v["fault"] == 1:
		if r, covered := d.answer(part(with(observation, initialValues), append(d.observed(), "H")...)); covered {
			return with(part(initialValues, "o", "p"), r.set, values{"fault": 0}), true
		}
		return latched, true
	}
	r, covered := d.answer(observation)
	switch {
	case covered:
		return with(r.set, values{"fault": 0}), r.handsOver || maps.Equal(r.set, d.idle(v).set)
	case d.faults:
		return latched, true
	case d.failSafe:
		return with(d.idle(v).set, values{"p": 1, "fault": 0}), true
	}
	return with(d.idle(v).set, values{"fault": 0}), true
}

// forRandomSupervisors calls check for each seeded world that has a policy.
func forRandomSupervisors(t *testing.T, cyclic bool, seeds uint64, check func(t *testing.T, d *design, loop *Loop, s *Supervisor)) {
	t.Helper()
	checked := uint64(0)
	for seed := range seeds {
		r := newRandomWorld(seed, cyclic)
		toml, world := r.texts()
		problem := prepare(t, toml, world)
		front := searched(t, problem)
		if len(front.Policies) == 0 {
			continue
		}
		checked++
		passed := t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			loop := evaluated(t, problem, front.Policies[0])
			s, err := loop.Supervisor(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			check(t, readDesign(r, loop), loop, s)
		})
		if !passed {
			t.Fatalf("in this project:\n%s\n%s", toml, world)
		}
	}
	if checked < seeds/2 {
		t.Errorf("only %d of %d worlds have a policy", checked, seeds)
	}
}

func stateValues(state artefact.RiskState) values {
	return with(state.Phases, values{"fault": bit(state.ID == artefact.FaultStateID)})
}

func checkEveryStateAndInput(t *testing.T, d *design, loop *Loop, s *Supervisor) {
	reference := sfsm.FromController(s.Table)
	machine, err := sfsm.Compile(t.Context(), reference)
	if err != nil || len(machine.Warnings) > 0 {
		t.Fatal(err, machine)
	}
	entered, observations := map[int]bool{0: true}, everyValuation(d.observed())
	for from, state := range reference.States {
		for _, observation := range observations {
			v := with(observation, stateValues(state))
			want, ends := d.step(v)
			_, to, output := machine.Step(from, observation)
			got := with(output, stateValues(reference.States[to]))
			if entered[to] = entered[to] || to != from; d.cyclic {
				want[artefact.EndsScanName] = bit(ends)
			}
			if !maps.Equal(got, want) && !d.mayRepeat(v, got, want) {
				t.Fatalf("in %s on %s the reference gives %s, but the design %s", state.ID, observation, got, want)
			}
			if _, isMet := d.met[d.keyOf(v)]; v["fault"] == 0 && loop.Meets(state.Phases, observation) != isMet {
				t.Fatalf("in %s, %s is met: %v", state.ID, observation, isMet)
			}
		}
	}
	for i, state := range reference.States {
		if !entered[i] && state.ID != artefact.FaultStateID {
			t.Errorf("no input leads to %s", state.ID)
		}
	}
}

// mayRepeat allows a met observation to send all that its command assigns.
func (d *design) mayRepeat(v, got, want values) bool {
	observation := part(v, append(d.observed(), "H")...)
	written, covered := d.written(observation)
	_, isMet := d.met[d.keyOf(v)]
	return !d.cyclic && isMet && covered && maps.Equal(got, with(written.set, values{"fault": 0})) && maps.Equal(with(got, want), got)
}

func TestTheReferenceEqualsABruteForceReadingOfTheDesign(t *testing.T) {
	forRandomSupervisors(t, false, 80, checkEveryStateAndInput)
}

func TestACyclicReferenceEqualsABruteForceReadingOfTheDesign(t *testing.T) {
	forRandomSupervisors(t, true, 12, checkEveryStateAndInput)
}

func TestMetEdgesKeepTheirIdsAndAnswers(t *testing.T) {
	forRandomSupervisors(t, false, 60, func(t *testing.T, _ *design, loop *Loop, s *Supervisor) {
		for i, state := range loop.Controller.States {
			if now := s.Table.States[i]; now.ID != state.ID || now.Beyond || !maps.Equal(now.Phases, state.Phases) {
				t.Errorf("state %v became %v", state, now)
			}
		}
		for _, seen := range loop.Controller.Rules {
			at := slices.IndexFunc(s.Table.Rules, func(rule artefact.Rule) bool { return rule.ID == seen.ID })
			if at < 0 {
				continue // It was merged with an edge that repeats a command, to spare a list of w's values.
			}
			if now := s.Table.Rules[at]; now.From != seen.From || now.To != seen.To || now.Beyond || !maps.Equal(with(now.Output, seen.Output), now.Output) {
				t.Errorf("edge %+v became %+v", seen, now)
			}
		}
	})
}

// The variants build the closed loop from the table, and the search from the policy.
func TestTheTableClosesTheSameLoopAsItsPolicy(t *testing.T) {
	for _, cyclic := range []bool{false, true} {
		forRandomSupervisors(t, cyclic, 40, func(t *testing.T, _ *design, loop *Loop, s *Supervisor) {
			variant, err := loop.Variants(s.Table).close(t.Context(), loop.instance.program, stuck{variable: none}, 0)
			if err != nil {
				t.Fatal(err)
			}
			if got := sizeOf(variant.closed); got != loop.Size || variant.Notices {
				t.Errorf("the loop has %+v, not %+v", got, loop.Size)
			}
		})
	}
}
