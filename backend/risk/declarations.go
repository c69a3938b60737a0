package risk

import (
	"slices"
	"strconv"
	"strings"

	"surety/backend/diag"
	"surety/backend/project"
	"surety/backend/risk/yap"
)

// weights are the names that Yap's models use in weight tables and for time.
var weights = [][2]string{{"none", "0"}, {"vl", "1"}, {"l", "3"}, {"m", "5"}, {"h", "7"}, {"vh", "10"}, {"micro", "1"}, {"macro", "5"}}

func (g *generator) types() []line {
	var lines []line
	taken := map[string]diag.Span{}
	constant := func(word yap.Word, value int64) {
		if earlier, clashes := taken[word.Text]; clashes {
			where := "by the controller"
			if earlier.File != "" {
				where = "at " + earlier.String()
			}
			g.fail(word.Span, "activities, safety modes, domains and values all need names of their own", "the name %s is already used %s", word.Text, where)
		}
		taken[word.Text] = word.Span
		lines = append(lines, linef(word.Span, "const int %s = %d;", g.name(word), value))
	}
	rows := func(title string, scale *yap.Distances) {
		if scale != nil {
			lines = append(lines, heading("%s", title)...)
			for _, row := range scale.Rows.All() {
				constant(row.Name, int64(row.Index))
			}
		}
	}
	lines = append(lines, heading("Phases of a factor")...)
	for value, phase := range Phases {
		constant(yap.Word{Text: phase}, int64(value))
	}
	if !g.concurrent {
		lines = append(lines, heading("Turns: the controller (sc) moves before each of the ag domains")...)
		constant(yap.Word{Text: "ag"}, int64(len(g.domains)))
		constant(yap.Word{Text: "sc"}, 0)
		for i, domain := range g.domains {
			constant(domain, int64(i+1))
		}
	}
	rows("Activities", g.activities)
	rows("Safety modes", g.mode.scale)
	for _, enum := range g.model.Enums.All() {
		members := slices.DeleteFunc(slices.Clone(enum.Members), func(m yap.Member) bool { return g.template.declared[m.Name.Text] })
		if len(members) > 0 {
			lines = append(lines, heading("Values of %s", enum.Name.Text)...)
		}
		for _, member := range members {
			constant(member.Name, member.Value)
		}
	}
	isFree := func(name string) bool {
		_, used := taken[name]
		return !used && !g.template.declared[name] && !g.model.Formulas.Has(name)
	}
	lines = append(lines, heading("Actors, and weights for the reward tables")...)
	byName := func(a, b *dial) int { return strings.Compare(a.owner.Text, b.owner.Text) }
	for i, actor := range slices.SortedFunc(slices.Values(g.actors), byName) {
		// In the concurrent design an actor's name is its module's.
		if isFree(actor.owner.Text) && !g.concurrent {
			constant(actor.owner, int64(i+1))
		}
	}
	for _, weight := range weights {
		if isFree(weight[0]) {
			lines = append(lines, line{text: "const double " + weight[0] + " = " + weight[1] + ";"})
		}
	}
	return lines
}

func (g *generator) decisions() []line {
	lines := append(heading("The controller is switched on"), line{text: "const int dpSC = 1;"})
	for _, f := range g.factors {
		for i, d := range f.decisions() {
			if len(d.options) == 0 {
				continue
			}
			lines = append(lines, heading("How %s is %s", f.name, []string{"mitigated", "resumed", "alleviated"}[i])...)
			if len(d.options) == 1 {
				lines = append(lines, linef(f.Name.Span, "const int %s = 0;", d.constant))
			} else {
				lines = append(lines, linef(f.Name.Span, "const int %s;", d.constant))
			}
			for value, o := range d.options {
				lines = append(lines, linef(o.Name.Span, "const int %s = %d;", o.constant, value))
			}
		}
	}
	return lines
}

func (g *generator) design() []project.Parameter {
	design := slices.Clone(g.template.evolved)
	for _, f := range g.factors {
		for _, d := range f.decisions() {
			if len(d.options) < 2 || g.concurrent {
				continue
			}
			parameter := project.Parameter{Name: d.constant}
			for value, o := range d.options {
				parameter.Values = append(parameter.Values, strconv.Itoa(value))
				parameter.Labels = append(parameter.Labels, o.name)
			}
			design = append(design, parameter)
		}
	}
	return design
}

func (g *generator) variables() []line {
	lines := append(heading("Whose turn it is, and which domain is next"),
		line{text: "turn: [0..ag] init sc;"}, line{text: "token: [0.." + strconv.Itoa(max(1, len(g.domains)-1)) + "] init 0;"})
	lines = append(lines, heading("Activities and safety mode")...)
	for _, d := range append(slices.Clone(g.actors), &g.mode) {
		lines = append(lines, d.declaration())
	}
	return append(lines, g.phaseVariables()...)
}

func (d *dial) declaration() line {
	values := d.scale.Names()
	return linef(d.owner.Span, "%s: [%s..%s] init %s;", d.variable, values[0], values[len(values)-1], d.initial)
}

func (g *generator) phaseVariables() []line {
	lines := heading("The risk state")
	for _, f := range g.factors {
		lines = append(lines, linef(f.Name.Span, "%s: [inact..mis] init %s;", f.phase, f.initial))
	}
	return lines
}

// initialState continues a guard of the template.
func (g *generator) initialState() []line {
	var conditions []string
	for _, actor := range g.actors {
		conditions = append(conditions, actor.variable+"="+actor.initial)
	}
	return []line{{text: "  & " + and(conditions...)}}
}
