package artefact

// Compile returns a function that is Eval for values in a slice, for callers that
// evaluate an expression millions of times. Index gives each variable's place.
func (e *Expr) Compile(index func(name string) int) func(values []int32) int64 {
	args := make([]func([]int32) int64, len(e.Args))
	for i, arg := range e.Args {
		args[i] = arg.Compile(index)
	}
	switch e.Op {
	case OpNumber:
		return func([]int32) int64 { return e.Value }
	case OpVariable:
		at := index(e.Name)
		return func(values []int32) int64 { return int64(values[at]) }
	case OpAnd, OpOr:
		decisive := truth(e.Op == OpOr)
		return func(values []int32) int64 {
			for _, arg := range args {
				if arg(values) == decisive {
					return decisive
				}
			}
			return 1 - decisive
		}
	case OpNot:
		return func(values []int32) int64 { return 1 - args[0](values) }
	case OpIf:
		return func(values []int32) int64 { return args[2-args[0](values)](values) }
	}
	if e.Op.IsComparison() {
		less, equal, greater := e.Op.compute(0, 1), e.Op.compute(0, 0), e.Op.compute(1, 0)
		return func(values []int32) int64 {
			switch x, y := args[0](values), args[1](values); {
			case x < y:
				return less
			case x > y:
				return greater
			}
			return equal
		}
	}
	return func(values []int32) int64 { return e.Op.compute(args[0](values), args[1](values)) }
}
