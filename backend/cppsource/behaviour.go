package cppsource

import (
	"errors"
	"maps"
	"slices"

	"surety/backend/prism"
	"surety/backend/sfsm"
)

// maxPaths bounds the ways through one step. Generated code has one a rule.
const maxPaths = 100_000

// Change alters a program in one place: it deletes Stmt, or within it reads
// Replacement in place of Expr. The zero Change alters nothing.
type Change struct {
	Stmt              *Stmt
	Expr, Replacement *Expr
}

// Path is one way through a function.
type Path struct {
	Inputs sfsm.Set
	Next   int64
	// values and flags are the fields of the command, by output.
	values map[int]int64
	flags  map[int]bool
}

// Branch is an if statement that was reached, and the inputs that satisfy it.
type Branch struct {
	Stmt   *Stmt
	Inputs sfsm.Set
	// State is the risk state at that point.
	State int64
}

// Behaviour is all that a function can do from one risk state. The inputs of
// its paths partition all inputs.
type Behaviour struct {
	Paths    []Path
	Branches []Branch
	reached  map[*Stmt]bool
}

// Reaches reports whether any input leads to the statement.
func (b *Behaviour) Reaches(s *Stmt) bool { return b.reached[s] }

// Semantics works out the behaviour of a program, or of a changed one.
type Semantics struct {
	Program *Program
	Sets    *sfsm.Sets

	change   Change
	original *Semantics
	known    map[call]*Behaviour
	// Err is set once a step has too many paths; the behaviours are then cut short.
	Err error
}

type call struct {
	function *Stmt
	state    int64
}

// NewSemantics gives the program's meaning over the sets of its reference.
func NewSemantics(program *Program, sets *sfsm.Sets) *Semantics {
	return &Semantics{Program: program, Sets: sets, known: map[call]*Behaviour{}}
}

// With returns the meaning of the changed program. Behaviours that the change
// cannot touch are the very same values as the original's.
func (s *Semantics) With(change Change) *Semantics {
	changed := NewSemantics(s.Program, s.Sets)
	changed.change, changed.original = change, s
	return changed
}

// Step returns what step does in the risk state.
func (s *Semantics) Step(state int64) *Behaviour { return s.behaviour(call{s.Program.Step, state}) }

// Reset returns the risk state after a reset in the given one.
func (s *Semantics) Reset(state int64) int64 {
	return s.behaviour(call{s.Program.Reset, state}).Paths[0].Next
}

// SameCommand reports whether the harness sees the same command on both paths.
func SameCommand(a, b Path) bool {
	for _, flags := range []map[int]bool{a.flags, b.flags} {
		for output := range flags {
			if a.flags[output] != b.flags[output] || a.flags[output] && a.values[output] != b.values[output] {
				return false
			}
		}
	}
	return true
}

func (s *Semantics) behaviour(c call) *Behaviour {
	if s.original != nil {
		if unchanged := s.original.behaviour(c); !unchanged.Reaches(s.change.Stmt) {
			return unchanged
		}
	}
	if s.known[c] == nil {
		run := execution{Semantics: s, Behaviour: &Behaviour{reached: map[*Stmt]bool{}}}
		through, _ := run.list(c.function.Body, []Path{{Inputs: s.Sets.All(), Next: c.state}})
		run.Paths = append(run.Paths, through...)
		s.known[c] = run.Behaviour
	}
	return s.known[c]
}

// execution follows all paths at once. Those that return are added to Paths.
type execution struct {
	*Semantics
	*Behaviour
}

// list returns the paths that come out at the end, and those that leave by break.
func (e execution) list(statements []*Stmt, paths []Path) (through, broken []Path) {
	for _, statement := range statements {
		if len(paths) == 0 {
			break
		}
		if len(paths)+len(e.Paths) > maxPaths {
			e.Err = errors.New("step has too many paths to be analysed")
			break
		}
		e.reached[statement] = true
		if statement != e.change.Stmt || e.change.Expr != nil {
			var left []Path
			paths, left = e.statement(statement, paths)
			broken = append(broken, left...)
		}
	}
	return paths, broken
}

func (e execution) statement(s *Stmt, paths []Path) (through, broken []Path) {
	switch s.Kind {
	case Block:
		return e.list(s.Body, paths)
	case If:
		return e.branch(s, paths)
	case Switch:
		for _, path := range paths {
			out, left := e.list(s.Body[entry(s, path.Next):], []Path{path})
			through = slices.Concat(through, out, left)
		}
		return through, nil
	case Break:
		return nil, paths
	case Return:
		e.Paths = append(e.Paths, paths...)
		return nil, nil
	case Case, Default:
		return paths, nil
	}
	value := e.changed(s.Expr).Value
	for _, path := range paths {
		switch s.Kind {
		case SetState:
			path.Next = value
		case SetCommand:
			path.values = with(path.values, s.Output, value)
		case SetFlag:
			path.flags = with(path.flags, s.Output, value != 0)
		}
		through = append(through, path)
	}
	return through, nil
}

// with copies, as the paths that part at an if share their maps.
func with[V any](m map[int]V, key int, value V) map[int]V {
	copied := map[int]V{}
	maps.Copy(copied, m)
	copied[key] = value
	return copied
}

// entry returns where in its body a switch starts for the risk state.
func entry(s *Stmt, state int64) int {
	start := len(s.Body)
	for i, label := range s.Body {
		if label.Kind == Case && label.Expr.Value == state {
			return i
		} else if label.Kind == Default {
			start = i
		}
	}
	return start
}

func (e execution) branch(s *Stmt, paths []Path) (through, broken []Path) {
	var yes, no []Path
	for _, path := range paths {
		holds := e.Satisfying(s.Expr, path.Next)
		e.Branches = append(e.Branches, Branch{s, holds, path.Next})
		inputs := path.Inputs
		if path.Inputs = e.Sets.And(inputs, holds); path.Inputs != sfsm.Empty {
			yes = append(yes, path)
		}
		if path.Inputs = e.Sets.Without(inputs, holds); path.Inputs != sfsm.Empty {
			no = append(no, path)
		}
	}
	yes, yesBroken := e.list(s.Body, yes)
	no, noBroken := e.list(s.Else, no)
	return append(yes, no...), append(yesBroken, noBroken...)
}

func (s *Semantics) changed(e *Expr) *Expr {
	if e == s.change.Expr {
		return s.change.Replacement
	}
	return e
}

// Satisfying returns the inputs on which a condition holds in the risk state.
func (s *Semantics) Satisfying(e *Expr, state int64) sfsm.Set {
	switch e = s.changed(e); e.Kind {
	case And:
		return s.Sets.And(s.Satisfying(e.Args[0], state), s.Satisfying(e.Args[1], state))
	case Or:
		return s.Sets.Or(s.Satisfying(e.Args[0], state), s.Satisfying(e.Args[1], state))
	case Not:
		return s.Sets.Without(s.Sets.All(), s.Satisfying(e.Args[0], state))
	case Comparison:
		return s.Sets.Where(operand(s.changed(e.Args[0]), state), e.Op, operand(s.changed(e.Args[1]), state))
	}
	return s.Sets.Where(operand(e, state), prism.OpNotEq, sfsm.Operand{})
}

func operand(e *Expr, state int64) sfsm.Operand {
	if e.Kind == RiskState {
		return sfsm.Operand{Value: state}
	}
	return sfsm.Operand{IsInput: e.Kind == Input, Value: e.Value}
}
