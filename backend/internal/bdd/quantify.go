package bdd

// Levels marks some of the levels.
type Levels []bool

// Exists forgets the bits at the levels: the result holds every pattern that
// agrees with some member of s on all other bits.
func (d *Diagrams) Exists(s Set, levels Levels) Set { return d.AndExists(s, All, levels) }

// AndExists is Exists of the intersection, without building the intersection first.
func (d *Diagrams) AndExists(a, b Set, levels Levels) Set {
	known := map[[2]Set]Set{}
	var join func(a, b Set) Set
	join = func(a, b Set) Set {
		if a > b {
			a, b = b, a
		}
		if a == None || b == All {
			return a
		}
		result, found := known[[2]Set{a, b}]
		if found {
			return result
		}
		level := min(d.nodes[a].level, d.nodes[b].level)
		a0, a1 := d.Branches(a, level)
		b0, b1 := d.Branches(b, level)
		if result = join(a0, b0); !levels[level] {
			result = d.Make(level, result, join(a1, b1))
		} else if result != All {
			result = d.Or(result, join(a1, b1))
		}
		known[[2]Set{a, b}] = result
		return result
	}
	return join(a, b)
}

// Rename moves each level to the one that the map gives it, if any. The levels
// that s depends on must keep their order.
func (d *Diagrams) Rename(s Set, to map[int32]int32) Set {
	known := map[Set]Set{None: None, All: All}
	var move func(Set) Set
	move = func(s Set) Set {
		result, found := known[s]
		if !found {
			n := d.nodes[s]
			if level, moved := to[n.level]; moved {
				n.level = level
			}
			result = d.Make(n.level, move(n.low), move(n.high))
			known[s] = result
		}
		return result
	}
	return move(s)
}
