package cpp

import (
	"maps"
	"slices"

	"surety/backend/cppsource"
	"surety/backend/internal/bdd"
)

const (
	// maxStatements ends a request that may never end. A scan of the most steps takes far fewer.
	maxStatements = 20_000_000
	maxCallDepth  = 64
	// The diagram of a product doubles with about every bit of its factors.
	maxProductBits = 18
)

// UndefinedError says that the code does something that C++ gives no meaning, or that we cannot follow.
type UndefinedError struct{ cppsource.Problem }

func (e *UndefinedError) Error() string { return e.String() }

// machine runs the code on a set of inputs. Where they go different ways it follows
// one and narrows the set, so that its caller can run the rest anew.
type machine struct {
	// Diagrams is nil if all values are fixed.
	*bdd.Diagrams
	results map[operation]computed
	orders  map[operation][2]bdd.Set

	// wide says that the unknowns range over their whole types.
	wide   bool
	change Change
	// The observers may be nil.
	onStatement  func(*Stmt)
	onComparison func(*Expr, bdd.Set)

	inputs bdd.Set
	// provided lists the conditions under which the present operand is evaluated at all.
	provided []bdd.Set
	// memory holds the object, and then the frames.
	memory []Value
	frame  frame
	// frozen is the address below which nothing may be written, as the order or the fact of that write would be open.
	frozen, depth, statements int
}

type frame struct {
	base, result int
	function     *Function
}

// flow says how a statement ended.
type flow uint8

const (
	onward flow = iota
	broken
	returned
)

func newMachine(diagrams *bdd.Diagrams) *machine {
	return &machine{Diagrams: diagrams, results: map[operation]computed{}, orders: map[operation][2]bdd.Set{}}
}

// attempt starts a run on the inputs.
func (m *machine) attempt(inputs bdd.Set, run func(*machine)) (err error) {
	defer bdd.Catch(&err)
	m.inputs, m.provided, m.memory = inputs, m.provided[:0], m.memory[:0]
	m.frozen, m.depth, m.statements = 0, 0, 0
	run(m)
	return nil
}

func undefined(at Range, why string) {
	if at.File != nil {
		why += ": " + at.Short()
	} else {
		at.File = cppsource.NewFile(cppsource.SourceName, "")
	}
	bdd.Stop(&UndefinedError{cppsource.Problem{At: at, Message: why}})
}

// decide follows the inputs on which a condition holds, if there are any.
func (m *machine) decide(condition bdd.Set) bool {
	holding := m.And(condition, m.inputs)
	if holding != bdd.None {
		m.inputs = holding
	}
	return holding != bdd.None
}

func (m *machine) allocate(cells int) (address int) {
	address = len(m.memory)
	m.memory = slices.Grow(m.memory, cells)[:address+cells]
	clear(m.memory[address:])
	return address
}

func (m *machine) address(place *Expr) int {
	switch place.storage {
	case inObject:
		return place.offset
	case behindReference:
		return int(m.memory[m.frame.base+place.slot].Fixed) + place.offset
	}
	return m.frame.base + place.offset
}

// freeze forbids writes to all that exists, until the limit that it returns is restored.
func (m *machine) freeze() (before int) {
	before, m.frozen = m.frozen, len(m.memory)
	return before
}

// provide starts an operand that is evaluated only where a condition holds.
func (m *machine) provide(condition bdd.Set) (frozen int) {
	m.provided = append(m.provided, condition)
	if condition == bdd.All {
		return m.frozen
	}
	return m.freeze()
}

func (m *machine) withdraw(frozen int) { m.provided, m.frozen = m.provided[:len(m.provided)-1], frozen }

func (m *machine) condition(e *Expr) bdd.Set {
	if e == m.change.Expr {
		e = m.change.Replacement
	}
	switch e.Kind {
	case Not:
		return m.Not(m.condition(e.Args[0]))
	case And, Or:
		first := m.condition(e.Args[0])
		open := first
		if e.Kind == Or {
			open = m.Not(first)
		}
		if open == bdd.None {
			return first
		}
		frozen := m.provide(open)
		second := m.condition(e.Args[1])
		m.withdraw(frozen)
		return m.Choose(open, second, first)
	case Comparison:
		x, y := m.operands(e, commonType(e.Args[0].Type, e.Args[1].Type))
		holds := m.compare(e.Op, x, y)
		if m.onComparison != nil {
			m.onComparison(e, holds)
		}
		return holds
	}
	return m.compare("!=", m.number(e), fixed(0))
}

func (m *machine) operands(e *Expr, as *Type) (x, y Value) {
	frozen := m.freeze()
	x, y = m.convert(m.number(e.Args[0]), as), m.convert(m.number(e.Args[1]), as)
	m.frozen = frozen
	return x, y
}

func (m *machine) number(e *Expr) Value {
	if e == m.change.Expr {
		e = m.change.Replacement
	}
	switch e.Kind {
	case Constant:
		return fixed(e.Value)
	case Place:
		return m.memory[m.address(e)]
	case Cast:
		return m.convert(m.number(e.Args[0]), e.Type)
	case Call:
		result := m.allocate(1)
		m.call(e, result)
		value := m.memory[result]
		m.memory = m.memory[:result]
		return value
	case Arithmetic:
		x, y := m.operands(e, e.Type)
		if m.wide && e.Op != "+" && e.Op != "-" {
			if x, y = m.narrowed(x), m.narrowed(y); x.varying != nil && y.varying != nil && len(*x.varying)+len(*y.varying) > maxProductBits {
				undefined(e.At, "this product of values outside their ranges is too intricate")
			}
		}
		result := m.arithmetic(e.Op, x, y, e.Type)
		if result.overflows != bdd.None && m.possible(result.overflows) {
			undefined(e.At, "this arithmetic can overflow, or divides by something else than a positive constant")
		}
		return result.Value
	case Choice:
		holds := m.condition(e.Args[0])
		return m.pick(holds, m.providedNumber(holds, e.Args[1], e.Type), m.providedNumber(m.Not(holds), e.Args[2], e.Type))
	}
	return m.pick(m.condition(e), fixed(1), fixed(0))
}

func (m *machine) providedNumber(condition bdd.Set, e *Expr, as *Type) (value Value) {
	if condition != bdd.None {
		frozen := m.provide(condition)
		value = m.convert(m.number(e), as)
		m.withdraw(frozen)
	}
	return value
}

func (m *machine) possible(members bdd.Set) bool {
	for _, condition := range m.provided {
		members = m.And(members, condition)
	}
	return m.And(members, m.inputs) != bdd.None
}

// store evaluates an expression into fresh memory of the type.
func (m *machine) store(e *Expr, as *Type, address int) {
	switch {
	case as.isScalar():
		value := m.convert(m.number(e), as)
		m.memory[address] = value
	case e.Kind == Call:
		m.call(e, address)
	case e.Kind == Place:
		copy(m.memory[address:address+as.cells()], m.memory[m.address(e):])
	default:
		for i, arg := range e.Args {
			m.store(arg, as.fields[i].Type, address+i)
		}
	}
}

func (m *machine) call(e *Expr, result int) {
	f, frozen := e.Function, m.freeze()
	base := m.allocate(f.frame)
	slot := base
	for i, p := range f.parameters {
		if p.reference {
			m.memory[slot] = fixed(int64(m.address(e.Args[i])))
		} else {
			m.store(e.Args[i], p.Type, slot)
		}
		slot += p.slots()
	}
	m.frozen = frozen
	m.enter(f, base, result)
}

// enter runs a function whose frame holds its arguments.
func (m *machine) enter(f *Function, base, result int) {
	if m.depth++; m.depth > maxCallDepth {
		undefined(f.Body.At, "this function calls itself")
	}
	caller := m.frame
	m.frame = frame{base, result, f}
	if m.execute(f.Body) != returned && f.result != voidType {
		undefined(f.Body.At, "this function can end without a value")
	}
	m.frame, m.memory = caller, m.memory[:base]
	m.depth--
}

func (m *machine) execute(s *Stmt) flow {
	if m.onStatement != nil {
		m.onStatement(s)
	}
	if s == m.change.Stmt && m.change.Expr == nil {
		return onward
	}
	if m.statements++; m.statements > maxStatements {
		undefined(s.At, "this may never end")
	}
	switch s.Kind {
	case Block:
		return m.executeAll(s.Body)
	case If:
		if m.decide(m.condition(s.Expr)) {
			return m.execute(s.Body[0])
		}
		return m.executeAll(s.Body[1:])
	case Switch:
		return leaving(m.executeAll(s.Body[m.caseOf(s):]))
	case For:
		return m.loop(s)
	case Break:
		return broken
	case Return:
		if s.Expr != nil {
			m.store(s.Expr, m.frame.function.result, m.frame.result)
		}
		return returned
	}
	m.assign(s)
	return onward
}

func (m *machine) executeAll(list []*Stmt) flow {
	for _, s := range list {
		if ended := m.execute(s); ended != onward {
			return ended
		}
	}
	return onward
}

// leaving is the flow after a switch or a loop, which a break only leaves.
func leaving(ended flow) flow {
	if ended == broken {
		return onward
	}
	return ended
}

func (m *machine) loop(s *Stmt) flow {
	for m.execute(s.Body[0]); m.decide(m.condition(s.Expr)); m.execute(s.Body[1]) {
		if ended := m.execute(s.Body[2]); ended != onward {
			return leaving(ended)
		}
	}
	return onward
}

func (m *machine) caseOf(s *Stmt) int {
	value := m.number(s.Expr)
	if value.varying != nil {
		for _, label := range slices.Sorted(maps.Keys(s.cases)) {
			if m.decide(m.compare("==", value, fixed(label))) {
				return s.cases[label]
			}
		}
	} else if index, listed := s.cases[value.Fixed]; listed {
		return index
	}
	return s.fallback
}

// assign evaluates first and writes afterwards, as the value may read its target.
func (m *machine) assign(s *Stmt) {
	of := s.Expr.Type
	if s.Target != nil {
		of = s.Target.Type
	}
	value := m.allocate(of.cells())
	if m.store(s.Expr, of, value); s.Target != nil {
		if m.address(s.Target) < m.frozen {
			undefined(s.At, "this assignment happens within an operand of another expression")
		}
		copy(m.memory[m.address(s.Target):], m.memory[value:])
	}
	m.memory = m.memory[:value]
}
