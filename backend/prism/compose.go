package prism

import (
	"maps"
	"slices"

	"surety/backend/diag"
)

// maxMoves bounds the ways in which a system block combines modules. They
// multiply where interleaved groups synchronise with each other.
const maxMoves = 100_000

// process maps each action in the alphabet of a group of modules to the ways
// of taking it, each a list of parts. An action with no way still blocks.
type process map[int][][][]int

type composer struct {
	*modelResolver
	// unused holds the modules that the system block has yet to name.
	unused  map[string]process
	systems map[string]*SystemDecl
	entered map[*SystemDecl]bool
}

// compose works out the moves of the model.
func (r *modelResolver) compose(f *ModelFile) {
	c := composer{r, r.processes(), map[string]*SystemDecl{}, map[*SystemDecl]bool{}}
	whole := process{}
	if len(f.Systems) == 0 {
		for _, in := range r.model.instances {
			whole = c.parallel(whole, c.unused[in.decl.Name], nil, in.decl.NameSpan)
		}
	} else {
		whole = c.system(f.Systems)
	}
	for _, action := range slices.Sorted(maps.Keys(whole)) {
		for _, parts := range whole[action] {
			r.checkWriters(parts)
			r.model.Moves = append(r.model.Moves, Move{action, parts})
		}
	}
}

func (r *modelResolver) processes() map[string]process {
	all := map[string]process{}
	for _, name := range r.model.Modules {
		all[name] = process{}
	}
	for i, c := range r.model.Commands {
		p, action := all[c.Module], r.actions[c.Action]
		switch ways := p[action]; {
		case c.Dead:
			p[action] = ways
		case ways == nil:
			p[action] = [][][]int{{{i}}}
		default:
			ways[0][0] = append(ways[0][0], i)
		}
	}
	return all
}

// system composes the first system block, which may refer to the others.
func (c *composer) system(systems []*SystemDecl) process {
	for _, s := range systems {
		if first := c.systems[s.Name]; first != nil {
			c.twice("the system", &s.Decl, &first.Decl)
		}
		c.systems[s.Name] = s
	}
	c.entered[systems[0]] = true
	whole := c.process(systems[0].Body)
	for _, name := range slices.Sorted(maps.Keys(c.unused)) {
		c.fail(diag.Errorf(systems[0].NameSpan, "the system block leaves out the module '%s'", name).WithHint("name each module once"))
	}
	return whole
}

func (c *composer) process(e *Composition) process {
	switch e.Kind {
	case ComposeModule:
		p, ok := c.unused[e.Name]
		if !ok {
			suggest(c.resolver, diag.Errorf(e.Span, "'%s' is no module, or is named twice", e.Name).WithHint("name each module once"), e.Name, c.unused)
			return process{}
		}
		delete(c.unused, e.Name)
		return p
	case ComposeReference:
		s := c.systems[e.Name]
		if s == nil || c.entered[s] {
			suggest(c.resolver, diag.Errorf(e.Span, "\"%s\" is no system, or is used twice", e.Name).WithHint("name each module once"), e.Name, c.systems)
			return process{}
		}
		c.entered[s] = true
		return c.process(s.Body)
	case ComposeHide, ComposeRename:
		return c.relabel(c.process(e.Operands[0]), e)
	}
	left, right := c.process(e.Operands[0]), c.process(e.Operands[1])
	if e.Kind == ComposeFull {
		return c.parallel(left, right, nil, e.Span)
	}
	shared := map[int]bool{}
	for _, id := range e.Actions {
		shared[c.knownAction(id)] = true
	}
	return c.parallel(left, right, shared, e.Span)
}

// parallel merges right into left. They synchronise on the shared actions or,
// if that is nil, on those that both have.
func (c *composer) parallel(left, right process, shared map[int]bool, span diag.Span) process {
	for action := range shared {
		if _, has := right[action]; !has {
			right[action] = nil
		}
	}
	for action, ways := range right {
		_, both := left[action]
		if together := shared[action] || shared == nil && both && action != 0; !together {
			left[action] = append(left[action], ways...)
			continue
		}
		if len(left[action])*len(ways) > maxMoves {
			c.fail(diag.Errorf(span, "the modules synchronise in more than %d ways", maxMoves).WithHint("simplify the system block"))
			ways = nil
		}
		var product [][][]int
		for _, l := range left[action] {
			for _, r := range ways {
				product = append(product, slices.Concat(l, r))
			}
		}
		left[action] = product
	}
	return left
}

func (c *composer) relabel(p process, e *Composition) process {
	target := map[int]int{}
	for _, id := range e.Actions {
		target[c.knownAction(id)] = 0
	}
	for _, pair := range e.Renamings {
		from := c.knownAction(pair.From)
		target[from] = c.action(pair.To.Name)
	}
	result := process{}
	for _, action := range slices.Sorted(maps.Keys(p)) {
		to, changed := target[action]
		if !changed {
			to = action
		}
		result[to] = append(result[to], p[action]...)
	}
	return result
}

// checkWriters refuses a move in which two modules may set one global variable.
func (r *modelResolver) checkWriters(parts [][]int) {
	m := r.model
	if len(parts) < 2 || len(m.File.Globals) == 0 {
		return
	}
	writers := map[int]string{}
	for _, i := range slices.Concat(parts...) {
		c := m.Commands[i]
		for _, u := range c.Updates {
			for _, a := range u.Assignments {
				if other, ok := writers[a.Variable]; ok && other != c.Module {
					r.fail(diag.Errorf(a.Span, "the modules '%s' and '%s' both update '%s' in the action '%s'", other, c.Module, m.Variables[a.Variable].Name, c.Action).
						WithHint("let only one of the modules that synchronise update a global variable"))
				}
				writers[a.Variable] = c.Module
			}
		}
	}
}
