package sfsm

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/prism"
)

// oneGuardEach makes a reference in which each guard has a state of its own.
func oneGuardEach(inputs []artefact.Variable, guards ...string) *artefact.Reference {
	r := &artefact.Reference{Format: artefact.ReferenceFormat, Inputs: inputs, Outputs: []artefact.Variable{{Name: "o", Max: 1}}, Initial: "s0"}
	for i, guard := range guards {
		id := fmt.Sprint("s", i)
		r.States = append(r.States, artefact.RiskState{ID: id})
		r.Transitions = append(r.Transitions, artefact.Transition{From: id, To: "s0", Guard: guard, Output: artefact.Valuation{"o": 1}})
	}
	return r
}

func mustCompile(t *testing.T, r *artefact.Reference) *Machine {
	t.Helper()
	m, err := Compile(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

var xyz = []artefact.Variable{{Name: "x", Min: -3, Max: 6}, {Name: "y", Min: 0, Max: 4}, {Name: "z", Min: 2, Max: 2}}

func eachXYZ(visit func(artefact.Valuation)) {
	for x := int64(-3); x <= 6; x++ {
		for y := range int64(5) {
			visit(artefact.Valuation{"x": x, "y": y, "z": 2})
		}
	}
}

// engineMeaning evaluates a guard with the model checker's evaluator.
func engineMeaning(t *testing.T, guard string) func(artefact.Valuation) bool {
	t.Helper()
	file, err := prism.ParseModel("m", "mdp module m x:[-3..6]; y:[0..4]; z:[2..2]; [] true -> true; endmodule label \"g\" = "+guard+";")
	if err != nil {
		t.Fatal(err)
	}
	model, err := prism.Resolve(file, nil)
	if err != nil {
		t.Fatal(err)
	}
	return func(v artefact.Valuation) bool {
		value, err := model.Labels[0].Term.Eval([]int32{int32(v["x"]), int32(v["y"]), int32(v["z"])}, 0)
		if err != nil {
			t.Fatal(err)
		}
		return value != 0
	}
}

func randomNumber(r *rand.Rand, depth int) string {
	if depth == 0 {
		return []string{"x", "y", "z", fmt.Sprintf("(%d)", r.IntN(12)-4)}[r.IntN(4)]
	}
	forms := []string{"(%s+%s)", "(%s-%s)", "(%s*%s)", "min(%s,%s)", "max(%s,-%s)", "(mod(%s,3)+%s)", "(floor(%s/4)-ceil(%s/(-2)))", "(x<y ? %s : %s)"}
	return fmt.Sprintf(forms[r.IntN(len(forms))], randomNumber(r, r.IntN(depth)), randomNumber(r, r.IntN(depth)))
}

func randomGuard(r *rand.Rand, depth int) string {
	if depth == 0 {
		return randomNumber(r, r.IntN(3)) + []string{"", "/2"}[r.IntN(2)] + []string{"=", "!=", "<", "<=", ">", ">="}[r.IntN(6)] + randomNumber(r, r.IntN(2))
	}
	forms := []string{"(%s) & (%s)", "(%s) | !(%s)", "(%s) => (%s)", "(%s) <=> (%s)", "(%s) != (%s)"}
	return fmt.Sprintf(forms[r.IntN(len(forms))], randomGuard(r, r.IntN(depth)), randomGuard(r, r.IntN(depth)))
}

func TestGuardsAndClassesAgreeWithBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 150 {
		guards := []string{randomGuard(r, 2), randomGuard(r, 1), randomGuard(r, 0)}
		m := mustCompile(t, oneGuardEach(xyz, guards...))
		var meanings, classes []func(artefact.Valuation) bool
		for _, guard := range guards {
			meanings = append(meanings, engineMeaning(t, guard))
		}
		for _, class := range m.Classes() {
			classes = append(classes, engineMeaning(t, class.Guard))
		}
		signature := func(v artefact.Valuation) string { return fmt.Sprint(meanings[0](v), meanings[1](v), meanings[2](v)) }
		sizes := map[string]int{}
		eachXYZ(func(v artefact.Valuation) {
			sizes[signature(v)]++
			for state, meaning := range meanings {
				if edge, _, _ := m.Step(state, v); (edge != NoEdge) != meaning(v) {
					t.Fatalf("%s at %s", guards[state], v)
				}
			}
			for i, class := range m.Classes() {
				if classes[i](v) != (signature(v) == signature(class.Representative)) {
					t.Fatalf("class %s of %q at %s", class.Guard, guards, v)
				}
			}
		})
		for _, class := range m.Classes() {
			if class.Size != fmt.Sprint(sizes[signature(class.Representative)]) || len(sizes) != len(classes) {
				t.Fatalf("%q: %d classes, %s of size %s; want %v", guards, len(classes), class.Guard, class.Size, sizes)
			}
		}
	}
}

func TestSimplifyingKeepsEachRuleExact(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for range 200 {
		rule := artefact.Rule{From: "s0", To: "s0"}
		density := r.Float64()
		eachXYZ(func(v artefact.Valuation) {
			if r.Float64() < density {
				rule.Inputs = append(rule.Inputs, []int64{v["x"], v["y"], v["z"]})
			}
		})
		guard := FromController(&artefact.Controller{Inputs: xyz, States: []artefact.RiskState{{ID: "s0"}}, Rules: []artefact.Rule{rule}}).Transitions[0].Guard
		meaning := engineMeaning(t, guard)
		eachXYZ(func(v artefact.Valuation) {
			listed := slices.ContainsFunc(rule.Inputs, func(row []int64) bool { return row[0] == v["x"] && row[1] == v["y"] })
			if meaning(v) != listed {
				t.Fatalf("%s at %s", guard, v)
			}
		})
	}
}

func TestADozenWideInputs(t *testing.T) {
	var inputs []artefact.Variable
	var inRange []string
	for i := range 12 {
		inputs = append(inputs, artefact.Variable{Name: fmt.Sprint("v", i), Max: 65535})
		inRange = append(inRange, fmt.Sprintf("v%d>=1000 & v%[1]d<=1999", i))
	}
	m := mustCompile(t, oneGuardEach(inputs, strings.Join(inRange, " & "), "v0>40000"))
	sizes := new(big.Int)
	for _, class := range m.Classes() {
		size, _ := new(big.Int).SetString(class.Size, 10)
		sizes.Add(sizes, size)
	}
	if len(m.Classes()) != 3 || sizes.Cmp(new(big.Int).Lsh(big.NewInt(1), 192)) != 0 {
		t.Errorf("%d classes of %s inputs", len(m.Classes()), sizes)
	}
	if got := m.Describe(0); !strings.HasPrefix(got, "v0 in 1000..1999 & v1 in 1000..1999") {
		t.Errorf("described as %s", got)
	}
	for _, want := range []int64{999, 1999, 2000} {
		if !slices.ContainsFunc(m.BoundaryInputs(0), func(v artefact.Valuation) bool { return v["v7"] == want && v["v0"] >= 1000 && v["v0"] <= 1999 }) {
			t.Errorf("no boundary input has v7=%d", want)
		}
	}
}

func TestBoundaryInputsExposeWrongGuards(t *testing.T) {
	wide := []artefact.Variable{{Name: "speed", Max: 65535}, {Name: "gap", Max: 65535}, {Name: "mode", Max: 3}}
	for guard, wrongOnes := range map[string][]string{
		"speed>300 & mode=2":           {"speed>=300 & mode=2", "speed>301 & mode=2", "speed>300 & mode>=2", "speed>300 | mode=2", "speed=301 & mode=2"},
		"10*speed>gap+5 | mode=3":      {"10*speed>=gap+5 | mode=3", "10*speed>gap+6 | mode=3", "10*speed>gap+5 | mode>=2"},
		"speed+gap=70000 & gap<=60000": {"speed+gap>=70000 & gap<=60000", "speed+gap=70000 & gap<60000"},
	} {
		m := mustCompile(t, oneGuardEach(wide, guard))
		inputs := m.BoundaryInputs(0)
		for _, class := range m.Classes() {
			inputs = append(inputs, class.Representative)
		}
		for _, wrong := range wrongOnes {
			faulty := mustCompile(t, oneGuardEach(wide, wrong))
			if !slices.ContainsFunc(inputs, func(v artefact.Valuation) bool {
				want, _, _ := m.Step(0, v)
				got, _, _ := faulty.Step(0, v)
				return got != want
			}) {
				t.Errorf("nothing tells %q from %q", wrong, guard)
			}
		}
	}
}

func TestObservingTheStateKeepsClassesAndCommands(t *testing.T) {
	plain := mustCompile(t, oneGuardEach(xyz, "x>2", "x>2", "true"))
	observed := mustCompile(t, plain.ObservingState())
	if len(observed.Classes()) != len(plain.Classes()) {
		t.Errorf("%d classes, before %d", len(observed.Classes()), len(plain.Classes()))
	}
	for state := range 3 {
		eachXYZ(func(v artefact.Valuation) {
			_, next, command := plain.Step(state, v)
			want := copyOf(command)
			want[artefact.StateOutputName] = int64(next)
			if _, target, got := observed.Step(state, v); target != next || got.String() != want.String() {
				t.Fatalf("state %d at %s: %s, want %s", state, v, got, want)
			}
		})
	}
}

const brake = `{"format": "surety-reference/1",
 "inputs": [{"name": "speed", "min": 0, "max": 200}, {"name": "door", "min": 0, "max": 1, "names": {"1": "open"}}],
 "outputs": [{"name": "brake", "min": 0, "max": 1}],
 "states": [{"id": "free"}, {"id": "held"}],
 "initial": "free", "otherwise": {},
 "transitions": [
  {"from": "free", "to": "held", "action": "hold", "guard": "speed>120", "output": {"brake": 1}},
  {"from": "free", "to": "held", "action": "door", "guard": "door=1 & speed<=120", "output": {"brake": 1}},
  {"from": "held", "to": "free", "action": "release", "guard": "speed=0", "output": {"brake": 0}}]}`

func TestMistakesInAReferenceAreLocated(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"door=1 & speed<=120", "door=1 & speed<=121", "r.json:8: in state free the guards of transition 1 (hold) and transition 2 (door) overlap"},
		{"door=1 & speed<=120", "door=1 & speed<=121", "both hold for door=1 speed=121"},
		{"speed=0", "sped=0", `r.json:9: in the guard of transition 3 (release): sped is not an input` + "\n" + `  hint: did you mean "speed"?`},
		{"door=1", "door=open", "write 1"},
		{"speed=0", "door", "as in door=1"},
		{"speed=0", "speed=", "r.json:9: in the guard"},
		{"speed=0", "door/speed=1", "divide only by a constant"},
		{`"to": "free"`, `"to": "fre"`, `r.json:9: "to" names the state "fre"`},
		{`{"brake": 0}`, `{"brake": 2}`, "r.json:9: brake=2 is outside its range"},
		{`"otherwise"`, `"otherwize"`, `r.json:5: unknown key "otherwize"`},
		{`"action": "hold"`, `"guard": "true"`, `r.json:7: the key "guard" stands twice`},
		{`{"brake": 0}`, `{"brake": 1, "brake": 0}`, `r.json:9: the key "brake" stands twice`},
		{`"otherwise": {}`, `"otherwise": {"brake": 1, "brake": 0}`, `r.json:5: the key "brake" stands twice`},
		{`"max": 200`, `"max": "200"`, "r.json:2:"},
		{`"held"}]`, `"held"},]`, "r.json:4: this is not JSON"},
		{"reference/1", "reference/3", "r.json:1: the format is"},
	} {
		_, err := Parse(t.Context(), "r.json", strings.Replace(brake, c.old, c.new, 1))
		if diag.From(err) == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: %v\nwant %s", c.new, err, c.want)
		}
	}
}

func TestOnlyKeysTellAReferenceFromAMealyMachine(t *testing.T) {
	const mealy = `{"inputs": ["guard"], "outputs": ["surety-reference"], "states": [{"name": "a"}],
		"transitions": [{"source": "a", "input": ["guard"], "output": "surety-reference", "target": "a"}]}`
	for text, want := range map[string]bool{
		brake: true, mealy: false,
		`{"format": "surety-reference/1"}`:                     true,
		`{"transitions": [{"source": "a", "guard" : "true"}]}`: true,
		`{"inputs": [{"name": "source"}]}`:                     true,
	} {
		if got := IsReference("m.json", text); got != want {
			t.Errorf("%t for %s", got, text)
		}
	}
}

func TestTooManyClassesAreRefused(t *testing.T) {
	var inputs []artefact.Variable
	var guards []string
	for i := range 20 {
		inputs, guards = append(inputs, artefact.Variable{Name: fmt.Sprint("b", i), Max: 1}), append(guards, fmt.Sprintf("b%d=1", i))
	}
	if _, err := Compile(t.Context(), oneGuardEach(inputs, guards...)); err == nil || !strings.Contains(err.Error(), "more than 50000 classes") {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(brake)
	f.Add(pump)
	f.Add(strings.Replace(brake, "speed=0", "mod(speed*door,7)<floor(speed/2.5) ? true : door!=0", 1))
	f.Fuzz(func(t *testing.T, text string) {
		m, err := Parse(context.Background(), "r.json", text)
		if err != nil {
			if diag.From(err) == nil {
				t.Errorf("the error is no diagnostic: %v", err)
			}
			return
		}
		if mealy, _ := m.Abstraction(); len(m.Classes()) == 0 || (mealy == nil) != m.ByState() {
			t.Error("there is no input class, or no table of them")
		}
		m.NewRunner().Answer(m.Classes()[0].Representative)
		if _, err := m.Boundaries(t.Context()); err != nil && diag.From(err) == nil {
			t.Errorf("the error is no diagnostic: %v", err)
		}
		m.BoundaryInputs(m.Initial())
	})
}
