package policy

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"surety/backend/artefact"
)

// The worlds below carry each expression both as text and as a Go function, so
// that their commands can be read without any of Surety's code.

type values = artefact.Valuation

type expression struct {
	text string
	eval func(values) int64
}

func bit(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

func condition(text string, holds func(values) bool) expression {
	return expression{text, func(v values) int64 { return bit(holds(v)) }}
}

func literal(n int64) expression {
	return expression{fmt.Sprint(n), func(values) int64 { return n }}
}

// leftAlone is what an assignment gives where it says x'=x.
const leftAlone = -99

type randomCommand struct {
	guard     expression
	assigns   map[string]expression
	handsOver bool
}

type randomRule struct {
	when, then expression
	within     int
}

type randomWorld struct {
	*rand.Rand
	cyclic, scheduled, watchesOutput, faults, failSafe bool
	recover                                            *expression
	commands                                           []randomCommand
	rules                                              []randomRule
}

// w is the wide input, h is hidden, H the factor, o and p the outputs, and M the memory.
var highest = values{"a": 2, "b": 1, "w": 33, "h": 1, "H": 2, "o": 2, "p": 1, "M": 3}

func newRandomWorld(seed uint64, cyclic bool) *randomWorld {
	r := &randomWorld{Rand: rand.New(rand.NewPCG(seed, 11)), cyclic: cyclic}
	r.scheduled, r.watchesOutput, r.faults, r.failSafe = r.IntN(5) > 0, r.IntN(2) == 0, r.IntN(2) == 0, r.IntN(3) == 0
	if r.faults && r.IntN(4) > 0 {
		r.recover = new(r.guard(1, r.inputs()))
	}
	readable := append(r.observed(), "H", "H")
	if r.IntN(3) == 0 {
		readable = append(readable, "h")
	}
	for range 2 + r.IntN(4) {
		c := randomCommand{guard: r.guard(2, readable), assigns: map[string]expression{}, handsOver: r.scheduled && r.IntN(4) > 0}
		for _, name := range append(r.commanded(), "H") {
			if r.IntN(2) == 0 {
				c.assigns[name] = r.value(name, readable)
			}
		}
		r.commands = append(r.commands, c)
	}
	if r.IntN(2) == 0 {
		r.commands = append(r.commands, randomCommand{guard: condition("true", func(values) bool { return true }), handsOver: r.scheduled})
	}
	for i := 0; cyclic && i < 4; i++ {
		signals := append(r.observed(), "H", "was(b)", "was(o)", "was(M)", "was(H)")
		r.rules = append(r.rules, randomRule{r.guard(1, signals), r.guard(1, signals), 1 + r.IntN(3)})
	}
	return r
}

func (r *randomWorld) inputs() []string {
	if r.watchesOutput {
		return []string{"a", "b", "w", "o"}
	}
	return []string{"a", "b", "w"}
}

func (r *randomWorld) commanded() []string {
	if r.cyclic {
		return []string{"o", "p", "M"}
	}
	return []string{"o", "p"}
}

func (r *randomWorld) observed() []string {
	if r.cyclic {
		return []string{"a", "b", "w", "o", "p", "M"}
	}
	return r.inputs()
}

func (r *randomWorld) guard(depth int, names []string) expression {
	if depth > 0 && r.IntN(4) > 0 {
		x, y := r.guard(depth-1, names), r.guard(depth-1, names)
		switch r.IntN(5) {
		case 0:
			return condition("!("+x.text+" & "+y.text+")", func(v values) bool { return x.eval(v)*y.eval(v) == 0 })
		case 1, 2:
			return condition("("+x.text+" | "+y.text+")", func(v values) bool { return x.eval(v)+y.eval(v) > 0 })
		}
		return condition("("+x.text+" & "+y.text+")", func(v values) bool { return x.eval(v)*y.eval(v) == 1 })
	}
	name := names[r.IntN(len(names))]
	plain := strings.TrimSuffix(strings.TrimPrefix(name, "was("), ")")
	n := r.Int64N(highest[plain] + 1)
	switch kind := r.IntN(8); {
	case plain == "b":
		return condition(name, func(v values) bool { return v[name] == 1 })
	case name == "w" && kind == 0:
		return condition(fmt.Sprintf("w/4+a>%d.5", n/4), func(v values) bool { return v["w"]+4*v["a"] > n/4*4+2 })
	case name == "w" && kind == 1:
		return condition(fmt.Sprintf("w/a<%d", n), func(v values) bool { return float64(v["w"])/float64(v["a"]) < float64(n) })
	case name == "w" && kind == 2:
		return condition("log(w+1,3)>2.5", func(v values) bool { return v["w"] >= 15 })
	case kind < 5:
		return condition(fmt.Sprintf("%s<%d", name, n), func(v values) bool { return v[name] < n })
	case kind < 7:
		return condition(fmt.Sprintf("%s>=%d", name, n), func(v values) bool { return v[name] >= n })
	}
	return condition(fmt.Sprintf("(%s=%d)", name, n), func(v values) bool { return v[name] == n })
}

func (r *randomWorld) value(name string, names []string) expression {
	top := highest[name]
	switch r.IntN(7) {
	case 0, 1:
		test, then, otherwise := r.guard(1, names), r.value(name, names), r.value(name, names)
		return expression{"(" + test.text + " ? " + then.text + " : " + otherwise.text + ")", func(v values) int64 {
			if test.eval(v) == 1 {
				return then.eval(v)
			}
			return otherwise.eval(v)
		}}
	case 2:
		return expression{name, func(values) int64 { return leftAlone }}
	case 3:
		if slices.Contains(names, name) {
			return expression{fmt.Sprintf("min(%s+1,%d)", name, top), func(v values) int64 { return min(v[name]+1, top) }}
		}
	case 4:
		// The world never shows w above 30, where this leaves the range.
		return expression{fmt.Sprintf("floor(w*%d/31)", top+1), func(v values) int64 { return v["w"] * (top + 1) / 31 }}
	}
	return literal(r.Int64N(top + 1))
}

func (r *randomWorld) texts() (toml, world string) {
	var b strings.Builder
	mine, theirs, back := "true", "true", ""
	if r.scheduled {
		mine, theirs, back = "turn=0", "turn=1", "&(turn'=0)"
	}
	b.WriteString("mdp\nmodule m\na:[0..2]; b:bool; w:[0..33]; h:[0..1]; H:[0..2]; o:[0..2] init 1; p:[0..1]; M:[0..3]; turn:[0..1];\n")
	fmt.Fprintf(&b, "[env] %s -> 0.5:(w'=mod(w+10,40))&(h'=w=10?1:0)%s + 0.5:(a'=mod(a+1,2))&(b'=a=0&w>0)%[2]s;\n", theirs, back)
	for i, c := range r.commands {
		updates := []string{"(h'=h)"}
		for _, name := range slices.Sorted(maps.Keys(c.assigns)) {
			updates = append(updates, fmt.Sprintf("(%s'=%s)", name, c.assigns[name].text))
		}
		if c.handsOver {
			updates = append(updates, "(turn'=1)")
		}
		fmt.Fprintf(&b, "[do%d] %s & %s -> %s;\n", i, mine, c.guard.text, strings.Join(updates, "&"))
	}
	toml = fmt.Sprintf("world = 'w.prism'\n[interface]\nmonitored = ['%s']\ncontrolled = ['o', 'p']\nfactors = ['H']\ncontroller_actions = ['do*']\n", strings.Join(r.inputs(), "', '"))
	if r.failSafe {
		toml += "otherwise = { p = 1 }\n"
	}
	if r.cyclic {
		toml += "memory = ['M']\n[supervisor]\ncycle_ms = 10\n"
	}
	// A seeded policy, not the first, lets preferences differ from the order of the file.
	toml += "[search]\nbudget = 12\n[[objective]]\nname = 'x'\nmaximise = 'P=? [ F<=9 o=2 | p=1&H=1 ]'\n"
	if r.faults {
		toml += "[fault]\ncommand = { o = 0 }\n"
	}
	if r.recover != nil {
		toml += fmt.Sprintf("recover = %q\n", r.recover.text)
	}
	for i, rule := range r.rules {
		toml += fmt.Sprintf("[[rule]]\nid = 'R%d'\nwhen = %q\nthen = %q\nwithin = %d\n", i, rule.when.text, rule.then.text, rule.within)
	}
	return toml, b.String() + "endmodule\n"
}

// everyValuation lists all values of the variables.
func everyValuation(names []string) []values {
	all := []values{{}}
	for _, name := range names {
		var longer []values
		for _, v := range all {
			for value := range highest[name] + 1 {
				longer = append(longer, with(v, values{name: value}))
			}
		}
		all = longer
	}
	return all
}

func with(v values, more ...values) values {
	joined := maps.Clone(v)
	for _, m := range more {
		maps.Copy(joined, m)
	}
	return joined
}

func part(v values, names ...string) values {
	picked := values{}
	for _, name := range names {
		picked[name] = v[name]
	}
	return picked
}
