package policy

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// The toy worlds below are measured by code that shares nothing with the
// search, the builder or the model checker.

const (
	toyHorizon = 10
	toyDesigns = 2
	// A toy state is the bits hidden, input, risk, output and the world's turn.
	toyStates                                                    = 32
	hiddenBit, inputBit, riskBit, outputBit, turnBit, observable = 1, 2, 4, 8, 16, 2 | 4 | 8
)

type toyChoice struct {
	// answer is the new risk and output bits, or -1 for the environment.
	answer  int
	targets []int
}

type toy struct {
	choices   [toyDesigns][toyStates][]toyChoice
	gain      [toyStates]float64
	cost      [toyStates]float64
	bad       int
	threshold float64
}

func newToy(seed uint64) *toy {
	random := rand.New(rand.NewPCG(seed, 7))
	m := &toy{bad: turnBit | 1 + random.IntN(15), threshold: random.Float64()}
	for state := range toyStates {
		m.gain[state], m.cost[state] = float64(random.IntN(4)), float64(random.IntN(4))
	}
	for design := range toyDesigns {
		for state := range toyStates {
			m.choices[design][state] = randomChoices(random, state, rand.New(rand.NewPCG(seed, uint64(design*toyStates+state&observable))))
		}
	}
	return m
}

// randomChoices draws a controller's answers from what its observation offers,
// now and then leaving one out, so that some policies run into conflicts.
func randomChoices(random *rand.Rand, state int, offers *rand.Rand) (choices []toyChoice) {
	kept := state & (riskBit | outputBit)
	if state&turnBit != 0 || random.IntN(8) == 0 {
		for range 1 + random.IntN(2) {
			choices = append(choices, toyChoice{-1, []int{kept | random.IntN(4), kept | random.IntN(4)}})
		}
	}
	if state&turnBit != 0 {
		return choices
	}
	for _, answer := range offers.Perm(4)[:1+offers.IntN(3)] {
		if random.IntN(5) > 0 {
			choices = append(choices, toyChoice{answer * riskBit, []int{turnBit | answer*riskBit | state&(hiddenBit|inputBit)}})
		}
	}
	return choices
}

func toyState(state int, mark string) string {
	var parts []string
	for i, name := range []string{"hid", "in", "risk", "out", "turn"} {
		parts = append(parts, fmt.Sprintf("(%s%s=%d)", name, mark, state>>i&1))
	}
	return strings.Join(parts, "&")
}

func (m *toy) texts() (toml, world string) {
	var b strings.Builder
	b.WriteString("mdp\nconst int d;\nmodule m\nhid:[0..1]; in:[0..1]; risk:[0..1]; out:[0..1]; turn:[0..1];\n")
	for design := range toyDesigns {
		for state, choices := range m.choices[design] {
			for _, choice := range choices {
				var updates []string
				for _, target := range choice.targets {
					updates = append(updates, fmt.Sprintf("1/%d:%s", len(choice.targets), toyState(target, "'")))
				}
				fmt.Fprintf(&b, "[%s] d=%d & %s -> %s;\n", map[bool]string{true: "env", false: "act"}[choice.answer < 0], design, toyState(state, ""), strings.Join(updates, "+"))
			}
		}
	}
	b.WriteString("endmodule\n")
	for i, rewards := range [][toyStates]float64{m.gain, m.cost} {
		fmt.Fprintf(&b, "rewards \"r%d\"\n", i)
		for state, reward := range rewards {
			fmt.Fprintf(&b, "%s : %v;\n", toyState(state, ""), reward)
		}
		b.WriteString("endrewards\n")
	}
	return fmt.Sprintf(`world = "w.prism"
interface = { monitored = ["in", "out"], controlled = ["out"], factors = ["risk"], controller_actions = ["act"] }
design = { d = [0, 1] }
constraint = [{ id = "C", property = 'P<=%[2]v [ F<=%[1]d %[3]s ]' }]
objective = [{ name = "gain", maximise = 'R{"r0"}=? [ C<=%[1]d ]' }, { name = "cost", minimise = 'R{"r1"}=? [ C<=%[1]d ]' }]
`, toyHorizon, m.threshold, toyState(m.bad, "")), b.String()
}

// closed returns each reached state's choices under a policy, or nil if the
// policy's answer is impossible in one of them.
func (m *toy) closed(design int, answers *[toyStates]int) [][][]int {
	kept, queue := make([][][]int, toyStates), []int{0}
	for len(queue) > 0 {
		state := queue[0]
		if queue = queue[1:]; kept[state] != nil {
			continue
		}
		asked, answered := false, false
		for _, choice := range m.choices[design][state] {
			agrees := choice.answer == answers[state&observable]
			asked, answered = asked || choice.answer >= 0, answered || agrees
			if choice.answer < 0 || agrees {
				kept[state], queue = append(kept[state], choice.targets), append(queue, choice.targets...)
			}
		}
		if asked && !answered {
			return nil
		}
		if kept[state] == nil {
			kept[state] = [][]int{{state}}
		}
	}
	return kept
}

func (m *toy) measure(closed [][][]int) (worst, gain, cost float64) {
	var now [toyStates][3]float64
	now[m.bad][0] = 1
	for range toyHorizon {
		var next [toyStates][3]float64
		for state, choices := range closed {
			next[state] = [3]float64{0, m.gain[state], m.cost[state]}
			for _, targets := range choices {
				reach, share := 0.0, 1/float64(len(targets))
				for _, target := range targets {
					reach += share * now[target][0]
					next[state][1] += share * now[target][1] / float64(len(choices))
					next[state][2] += share * now[target][2] / float64(len(choices))
				}
				next[state][0] = max(next[state][0], reach)
			}
		}
		next[m.bad][0] = 1
		now = next
	}
	return now[0][0], now[0][1], now[0][2]
}

// bruteForce tries every table of answers, and says which designs have a policy at all.
func (m *toy) bruteForce() (front [][2]float64, hasPolicy [toyDesigns]bool) {
	const tolerance = 1e-8
	covers := func(a, b [2]float64) bool { return a[0] >= b[0]-tolerance && a[1] <= b[1]+tolerance }
	var answers [toyStates]int
	var fill func(design, observation int)
	fill = func(design, observation int) {
		if observation <= observable {
			offered := []int{}
			for _, choice := range slices.Concat(m.choices[design][observation], m.choices[design][observation|hiddenBit]) {
				if choice.answer >= 0 && !slices.Contains(offered, choice.answer) {
					offered = append(offered, choice.answer)
				}
			}
			for _, answers[observation] = range append(offered, 0)[:max(len(offered), 1)] {
				fill(design, observation+inputBit)
			}
			return
		}
		closed := m.closed(design, &answers)
		if closed == nil {
			return
		}
		hasPolicy[design] = true
		worst, gain, cost := m.measure(closed)
		if p := [2]float64{gain, cost}; worst <= m.threshold && !slices.ContainsFunc(front, func(q [2]float64) bool { return covers(q, p) }) {
			front = append(slices.DeleteFunc(front, func(q [2]float64) bool { return covers(p, q) }), p)
		}
	}
	for design := range toyDesigns {
		fill(design, 0)
	}
	slices.SortFunc(front, func(a, b [2]float64) int { return int(math.Copysign(1, b[0]-a[0])) })
	return front, hasPolicy
}

func TestFrontEqualsBruteForce(t *testing.T) {
	outcomes := map[string]int{}
	for seed := range uint64(120) {
		m := newToy(seed)
		want, hasPolicy := m.bruteForce()
		toml, world := m.texts()
		problem := prepare(t, toml, world)
		bounding := newSearch(problem)
		bounded, err := bounding.run(t.Context(), bounding.surveyDesigns, bounding.foreseeConstraints, bounding.deepen)
		if err != nil {
			t.Fatal(err)
		}
		for _, front := range []*Front{searched(t, problem), bounded} {
			var got [][2]float64
			for _, policy := range front.Policies {
				got = append(got, [2]float64{float64(policy.Objectives["gain"]), float64(policy.Objectives["cost"])})
			}
			if !front.Proved || !slices.EqualFunc(got, want, func(a, b [2]float64) bool { return near(a[0], b[0]) && near(a[1], b[1]) }) {
				t.Fatalf("seed %d, %s search, proved %v:\n got %v\nwant %v", seed, front.Method, front.Proved, got, want)
			}
			outcomes[front.Method]++
			for _, rejection := range front.Rejected {
				outcomes[string(rejection.Reason)]++
				if (rejection.Reason == HasConflict) == hasPolicy[int(rejection.Parameters["d"].(float64))] {
					t.Fatalf("seed %d: %s", seed, rejection.Summary)
				}
			}
		}
		for _, policy := range bounded.Policies {
			if again := evaluated(t, problem, policy).Policy; !near(float64(again.Objectives["gain"]), float64(policy.Objectives["gain"])) {
				t.Fatalf("seed %d: %v became %v", seed, policy, again)
			}
		}
	}
	for _, outcome := range []string{Exhaustive, BranchAndBound, string(HasConflict), string(BreaksConstraint), string(Dominated)} {
		if outcomes[outcome] == 0 {
			t.Errorf("no random model led to %q: %v", outcome, outcomes)
		}
	}
}

func TestBoundsLoseNoPolicyWhateverTheProperties(t *testing.T) {
	constraints := []string{
		`P<=0 [ F "deadlock" ]`, `P<0.77 [ hid=0 U risk=1 & out=1 ]`, `P>=0.31 [ F risk=1 & in=1 ]`, `P>=1 [ F out=1 ]`,
		`P>0.11 [ G<=6 risk=0 | hid=0 ]`, `R{"r1"}<=9.1 [ F out=1 & turn=0 ]`, `!(P>=0.41 [ X P>0.3 [ F<=3 risk=1 ] ])`, `E [ F out=1 & hid=1 ]`,
		`P>=0.4 [ G (risk=1 => F<=3 out=1) ]`, `A [ G (hid=1 & out=1 => F risk=1) ]`, `P<0.6 [ (G F out=1) & (F G risk=0) ]`, `Pmax>=0.7 [ (F out=1) & (X X hid=0) ]`,
		`multi(P>=0.3 [ G F out=1 ], P<=0.8 [ F<=5 risk=1 ])`,
	}
	objectives := []string{
		`S=? [ out=1 ]`, `Pmax=? [ F<=7 risk=1 & hid=1 ]`, `Pmin=? [ in=0 U out=1 ]`, `R{"r0"}=? [ F risk=1 ]`, `R{"r0"}max=? [ I=5 ]`,
		`R{"r0"}=? [ C<=9 ] / (1 + R{"r1"}=? [ C<=9 ])`, `filter(max, P=? [ X in=1 ]) - P=? [ F<=4 out=1 ]`,
		`P=? [ (out=0 U risk=1) | (X X X hid=1) ]`, `Pmin=? [ F (risk=1 & X G<=2 out=0) ]`, `R{"r0"}=? [ F (in=1 & X X risk=1) ]`, `Pmax=? [ G (in=1 => out=0 U hid=1) ]`,
	}
	for seed := range 286 {
		toml, world := newToy(uint64(seed)).texts()
		toml, _, _ = strings.Cut(toml, "constraint =")
		toml += fmt.Sprintf("constraint = [{ id = 'C', property = '%s' }]\nobjective = [{ name = 'a', maximise = '%s' }, { name = 'b', minimise = '%s' }]",
			constraints[seed%len(constraints)], objectives[seed%len(objectives)], objectives[seed/2%len(objectives)])
		listing, bounding := newSearch(prepare(t, toml, world)), newSearch(prepare(t, toml, world))
		want, err := listing.run(t.Context(), listing.surveyDesigns, listing.listSmallDesigns, listing.deepen)
		if err != nil || want.Method != Exhaustive {
			t.Fatalf("seed %d: %+v, %v", seed, want, err)
		}
		got, err := bounding.run(t.Context(), bounding.surveyDesigns, bounding.foreseeConstraints, bounding.deepen)
		if err != nil || !slices.EqualFunc(got.Policies, want.Policies, func(p, q Policy) bool {
			return len(p.Equivalent) == len(q.Equivalent) && maps.EqualFunc(p.Objectives, q.Objectives, func(a, b Number) bool { return a == b || near(float64(a), float64(b)) })
		}) {
			t.Fatalf("seed %d: %v\n%s\n got %+v\nwant %+v", seed, err, toml, got, want)
		}
	}
}
