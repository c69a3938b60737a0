package prism

import (
	"cmp"
	"maps"
)

// ValueNames returns the names of a variable's values, or nil if it has none.
// They are the constants that the model declares, compares and updates the
// variable with, unless it also computes with them, as it does with a size.
func (m *Model) ValueNames(variable string) map[int]string {
	index, ok := m.VariableIndex(variable)
	if !ok {
		return nil
	}
	return maps.Clone(m.valueNames()[index])
}

// enumerator is an integer constant whose value is a literal.
type enumerator struct {
	name  string
	value int
	// run is the list of neighbouring declarations that count up by one.
	run *[]*enumerator
	// quantity marks a constant that the model computes with.
	quantity bool
}

type namer struct {
	model       *Model
	enumerators map[string]*enumerator
	// uses counts, for each variable, how often it meets each constant.
	uses []map[*enumerator]int
	// limits holds, for each variable, the constants that bound its range.
	limits [][2]*enumerator

	renaming map[string]string
	visited  map[*symbol]bool
}

func (m *Model) inferValueNames() []map[int]string {
	n := &namer{model: m, enumerators: m.enumerators(), visited: map[*symbol]bool{},
		uses: make([]map[*enumerator]int, len(m.Variables)), limits: make([][2]*enumerator, len(m.Variables))}
	f := m.File
	n.declarations(f.Globals)
	n.scan(f.Init)
	for _, c := range f.Constants {
		n.scan(c.Value)
	}
	for _, l := range f.Labels {
		n.scan(l.Value)
	}
	for _, formula := range f.Formulas {
		n.scan(&Ident{Name: formula.Name})
	}
	for _, r := range f.Rewards {
		for _, item := range r.Items {
			n.scan(item.Guard)
		}
	}
	for _, in := range m.instances {
		n.module(in)
	}
	all := make([]map[int]string, len(m.Variables))
	for i := range all {
		all[i] = n.names(i)
	}
	return all
}

func (m *Model) enumerators() map[string]*enumerator {
	all := map[string]*enumerator{}
	var last *enumerator
	for i, c := range m.File.Constants {
		value := c.Value
		if negated, ok := value.(*UnaryExpr); ok {
			value = negated.X
		}
		if _, literal := value.(*Literal); !literal || c.Type != Int {
			last = nil
			continue
		}
		e := &enumerator{name: c.Name, value: int(m.Constants[i].Value.Num), run: new([]*enumerator)}
		if last != nil && e.value == last.value+1 && c.Span.Start.Line <= m.Constants[i-1].Span.End.Line+1 {
			e.run = last.run
		}
		*e.run = append(*e.run, e)
		all[c.Name], last = e, e
	}
	return all
}

func (n *namer) module(in instance) {
	n.renaming, n.visited = in.renaming, map[*symbol]bool{}
	n.declarations(in.body.Variables)
	for _, c := range in.body.Commands {
		n.scan(c.Guard)
		for _, u := range c.Updates {
			n.scan(u.Prob)
			for _, a := range u.Assignments {
				n.meet(a.Variable, a.Value)
				n.scan(a.Value)
			}
		}
	}
}

func (n *namer) declarations(variables []*VarDecl) {
	for _, v := range variables {
		id := &Ident{Name: v.Name}
		if index, ok := n.model.VariableIndex(n.nameOf(id)); ok {
			n.limits[index] = [2]*enumerator{n.enumerators[n.nameOf(v.Min)], n.enumerators[n.nameOf(v.Max)]}
		}
		n.meet(id, v.Init)
		n.scan(v.Min)
		n.scan(v.Max)
	}
}

// nameOf returns the name that e is, after renaming, or "".
func (n *namer) nameOf(e Expr) string {
	id, ok := e.(*Ident)
	if !ok {
		return ""
	}
	if to, ok := n.renaming[id.Name]; ok {
		return to
	}
	return id.Name
}

// meet notes that a variable is compared with, or set to, a value.
func (n *namer) meet(variable, value Expr) {
	if cond, ok := value.(*CondExpr); ok {
		n.meet(variable, cond.Then)
		n.meet(variable, cond.Else)
	}
	index, isVariable := n.model.VariableIndex(n.nameOf(variable))
	if e := n.enumerators[n.nameOf(value)]; e != nil && isVariable {
		if n.uses[index] == nil {
			n.uses[index] = map[*enumerator]int{}
		}
		n.uses[index][e]++
	}
}

// scan looks through an expression and the formulas that it uses. They wait
// in a list, since a draft may chain more of them than the stack holds.
func (n *namer) scan(e Expr) {
	for waiting := []Expr{e}; len(waiting) > 0; {
		waiting = append(waiting[1:], n.scanOne(waiting[0])...)
	}
}

func (n *namer) scanOne(e Expr) (formulas []Expr) {
	Walk(e, func(e Expr) bool {
		switch e := e.(type) {
		case *Ident:
			if s := n.model.names.plain[e.Name]; s != nil && s.body != nil && !n.visited[s] {
				n.visited[s] = true
				formulas = append(formulas, s.body)
			}
		case *CallExpr:
			n.computesWith(e.Args...)
		case *BinaryExpr:
			if levels[e.Op] >= levelSum {
				n.computesWith(e.X, e.Y)
			} else if levels[e.Op] >= levelEquality {
				n.compare(e, e.X, e.Y)
				n.compare(e, e.Y, e.X)
			}
		}
		return true
	})
	return formulas
}

// compare counts an order, such as x<LIMIT, only for a member of an enumeration.
func (n *namer) compare(e *BinaryExpr, variable, value Expr) {
	if c := n.enumerators[n.nameOf(value)]; levels[e.Op] == levelEquality || c != nil && len(*c.run) > 1 {
		n.meet(variable, value)
	}
}

func (n *namer) computesWith(operands ...Expr) {
	for _, operand := range operands {
		if e := n.enumerators[n.nameOf(operand)]; e != nil && len(*e.run) == 1 {
			e.quantity = true
		}
	}
}

func (n *namer) names(index int) map[int]string {
	v, low, high := n.model.Variables[index], n.limits[index][0], n.limits[index][1]
	uses := map[*enumerator]int{}
	if low != nil && high != nil && low.run == high.run {
		for _, e := range *low.run {
			uses[e] = 1
		}
	}
	for e, count := range n.uses[index] {
		uses[e] += count
	}
	maps.DeleteFunc(uses, func(e *enumerator, _ int) bool { return e.quantity || e.value < int(v.Min) || e.value > int(v.Max) })
	if len(uses) == 0 || len(uses) == 1 && uses[high] > 0 && len(*high.run) == 1 {
		return nil // a lone upper bound is a size
	}
	members := map[*[]*enumerator]int{}
	for e := range uses {
		members[e.run]++
	}
	// Of two names for a value, prefer the one from the variable's main enumeration.
	best := map[int]*enumerator{}
	for e := range uses {
		other := best[e.value]
		if other == nil || cmp.Or(members[e.run]-members[other.run], uses[e]-uses[other], cmp.Compare(other.name, e.name)) > 0 {
			best[e.value] = e
		}
	}
	for run := range members {
		if len(members) == 1 && (*run)[0].value == int(v.Min) && (*run)[len(*run)-1].value == int(v.Max) {
			for _, e := range *run {
				best[e.value] = e
			}
		}
	}
	names := map[int]string{}
	for value, e := range best {
		names[value] = e.name
	}
	return names
}
