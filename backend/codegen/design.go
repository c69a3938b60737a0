package codegen

import (
	"cmp"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strconv"

	"surety/backend/artefact"
)

// design is a total table spelt for one language: what the templates of
// templates/total read. Types, fields and ports are named as in edition 1.
type design struct {
	*view
	language Language
	// Unit is the namespace, module or entity.
	Unit string
	// Fingerprinted puts the C++ types into an inline namespace. A supervisor without a name or a
	// cycle has none, as programs written against the first release may declare its types ahead.
	Fingerprinted bool
	Digest        string
	Cycle         *artefact.Cycle
	Memory        []*variable
	// Loads are the outputs that a scan reads from their inputs.
	Loads []load
	// Start holds the initial values of Variables.
	Start []assignment

	Risks []*riskState
	// Fault is nil without a fault state. Fallback is where an illegal state code leads.
	Fault, Fallback *riskState
	// FailSafe answers an illegal state code and a value outside its range.
	FailSafe []assignment
	// InputsInRange and VariablesInRange are empty where the types allow no other value.
	InputsInRange, VariablesInRange string

	arithmetic
	// ReadsInputs and ReadsVariables say what the branches read.
	ReadsInputs, ReadsVariables bool
	// Shared is set for a large table in software.
	Shared *shared

	startValues, failSafeValues artefact.Valuation
}

// arithmetic is what the expressions need to have declared.
type arithmetic struct {
	// Width is that of the signed type of all arithmetic. It is 0 if there is none.
	Width   int
	Helpers map[string]bool
	// Widened and Cuts are the conversions to and from that type.
	Widened []*operand
	Cuts    map[int]bool
}

type load struct{ From, To *variable }

type riskState struct {
	*state
	Number int
	// Stored is the code in the state's register; see storedCode.
	Stored   string
	Branches []*branch

	phaseValues artefact.Valuation
}

type branch struct {
	Edge, Action, Condition string
	Sets                    []assignment
	To                      *riskState
	EndsScan, Faults        bool
	// When and Send number the branch's guard and command in Shared.
	When, Send int

	guardReads, commandReads bool
}

// stored lists the variables of a cyclic supervisor: its outputs and its memory.
func stored(c *artefact.Controller) []artefact.Variable {
	if c.Cycle == nil {
		return nil
	}
	return slices.Concat(c.Outputs, c.Memory)
}

// Variables are the outputs and the memory of a cyclic supervisor.
func (d *design) Variables() []*variable {
	if d.Cycle == nil {
		return nil
	}
	return slices.Concat(d.Outputs, d.Memory)
}

// ShowsFault says whether the supervisor has the output fault.
func (d *design) ShowsFault() bool { return d.Fault != nil || d.Cycle != nil }

// First and Last are the states with the least and the greatest number.
func (d *design) First() *riskState { return d.Risks[0] }
func (d *design) Last() *riskState  { return d.Risks[len(d.Risks)-1] }

// newDesign names everything, but spells no expression yet.
func newDesign(language Language, c *artefact.Controller, options Options) (*design, error) {
	if dialects[language] == nil {
		return nil, unknownLanguage(language)
	}
	if err := checkTotal(c, options); err != nil {
		return nil, fmt.Errorf("cannot generate code: %w", err)
	}
	unit, err := unitName(language, c.Identifier)
	if err != nil {
		return nil, err
	}
	v := &view{Name: c.Name, StateOutput: options.StateOutput}
	d := &design{view: v, language: language, Unit: unit, Digest: cmp.Or(c.Policy, "unknown"), Cycle: c.Cycle}
	d.Fingerprinted = c.Identifier != "" || c.Cycle != nil
	v.Inputs = v.addVariables(c.Inputs, false)
	// The memory is named together with the outputs, as one structure holds both.
	v.Outputs = v.addVariables(slices.Concat(c.Outputs, countersAsNumbers(c.Memory)), false)
	v.Factors = v.addVariables(c.Factors, true)
	v.StateDomain = &domain{Variable: artefact.Variable{Max: int64(len(c.States) - 1)}}
	for i, s := range c.States {
		risk := &riskState{state: &state{ID: s.ID, Description: describeState(c, s, language)}, Number: i, phaseValues: s.Phases}
		risk.Stored = d.storedCode(i)
		v.States, d.Risks = append(v.States, risk.state), append(d.Risks, risk)
		if c.Fault != nil && c.Fault.State == s.ID {
			d.Fault = risk
		}
	}
	d.Fallback = cmp.Or(d.Fault, d.First())
	d.startValues, d.failSafeValues = startOf(c), c.Otherwise
	if c.Fault != nil {
		d.failSafeValues = c.Fault.Command
	}
	d.declare()
	v.Outputs, d.Memory = v.Outputs[:len(c.Outputs):len(c.Outputs)], v.Outputs[len(c.Outputs):]
	for _, output := range d.Outputs {
		if i := slices.IndexFunc(d.Inputs, func(input *variable) bool { return input.Name == output.Name }); i >= 0 && c.Cycle != nil {
			d.Loads = append(d.Loads, load{From: d.Inputs[i], To: output})
		}
	}
	return d, nil
}

// countersAsNumbers keeps a short timer, whose limit has a name, from becoming an enumeration.
func countersAsNumbers(memory []artefact.Variable) []artefact.Variable {
	memory = slices.Clone(memory)
	for i, v := range memory {
		if int64(len(v.Names)) <= v.Max-v.Min {
			memory[i].Names = nil
		}
	}
	return memory
}

func describeState(c *artefact.Controller, s artefact.RiskState, language Language) string {
	switch {
	case c.Fault != nil && c.Fault.State == s.ID:
		return "The fault state"
	case len(s.Phases) == 0:
		return ""
	}
	text := "State " + s.ID + ": " + s.Phases.Show(c.Factors)
	if s.Beyond {
		text += " (beyond the model)"
	}
	return language.remark(text)
}

// stateCodeFactor is odd, so that no power of two is the distance between two codes.
const stateCodeFactor = 3

// HardwareCode is what the state's register holds: the state's number under a bit
// of odd parity, which also makes a register of zeros illegal.
func HardwareCode(number, states int) int64 {
	width := max(1, bits.Len(uint(states-1)))
	return int64(number) | int64(1-bits.OnesCount(uint(number))%2)<<width
}

// storedCode gives codes of which no two differ in only one bit, except in C#.
func (d *design) storedCode(number int) string {
	width, code := d.StateDomain.Bits(), HardwareCode(number, int(d.StateDomain.Max)+1)
	switch d.language {
	case CPP:
		return strconv.Itoa(stateCodeFactor * number)
	case Verilog:
		return fmt.Sprintf("{1'b%d, %d'd%d}", code>>width, width, number)
	case VHDL:
		return fmt.Sprintf(`"%0*b"`, width+1, code)
	}
	return strconv.Itoa(number)
}

// StoredType is the C++ integer that holds the stored codes.
func (d *design) StoredType() string {
	return cpp.integer(false, bits.Len(uint(stateCodeFactor*d.Last().Number)))
}

// NumberType is the type of arithmetic in C++ and C#.
func (d *design) NumberType() string {
	switch wide := d.Width > 32; {
	case d.language == CSharp && wide:
		return "long"
	case d.language == CSharp:
		return "int"
	case wide:
		return "std::int64_t"
	}
	return "std::int32_t"
}

// spell writes all values and expressions. Literals depend on the width of
// arithmetic, so it goes over them again once that is known.
func (d *design) spell(c *artefact.Controller) {
	d.spellOnce(c)
	if d.Width > 0 && d.language != CPP {
		d.spellOnce(c)
	}
	if len(c.Rules) > maxUnsharedRules && c.Cycle == nil && !d.language.isHardware() {
		d.Shared = share(d.Risks)
	}
}

func (d *design) spellOnce(c *artefact.Controller) {
	d.Cuts = map[int]bool{}
	s := d.newSpeller(c)
	risks := map[string]*riskState{}
	for i, state := range c.States {
		risks[state.ID] = d.Risks[i]
		d.Risks[i].Phases, d.Risks[i].Branches = s.assign(d.Factors, state.Phases, nil), nil
	}
	d.Otherwise = s.assign(d.Outputs, c.Otherwise, nil)
	d.FailSafe, d.Start = s.assign(d.Outputs, d.failSafeValues, nil), s.assign(d.Variables(), d.startValues, nil)

	d.addOperands(s, d.Inputs, false)
	d.InputsInRange = d.inRange(s, d.Inputs)
	d.addOperands(s, d.Variables(), true)
	d.VariablesInRange = d.inRange(s, d.Variables())

	settable := slices.Concat(d.Outputs, d.Memory)
	s.readsStored = false
	for _, rule := range c.Rules {
		b := &branch{Edge: rule.ID, Action: rule.Action, To: risks[rule.To], EndsScan: rule.EndsScan, Faults: risks[rule.To] == d.Fault}
		s.readsInputs = false
		b.Condition = s.guard(rule.Guard)
		b.guardReads, s.readsInputs = s.readsInputs, false
		b.Sets = s.assign(settable, rule.Output, rule.Updates)
		b.commandReads = s.readsInputs
		d.ReadsInputs = d.ReadsInputs || b.guardReads || b.commandReads
		risks[rule.From].Branches = append(risks[rule.From].Branches, b)
	}
	d.ReadsVariables, d.Width, d.Helpers = s.readsStored, s.width, s.helpers
	if d.Width > 0 && d.language.isHardware() {
		// The helpers subtract one number from another.
		d.Width++
	}
	d.Widened = slices.SortedFunc(maps.Keys(s.widened), func(a, b *operand) int { return cmp.Compare(a.Text, b.Text) })
}

// startOf gives a variable without an initial value its least one.
func startOf(c *artefact.Controller) artefact.Valuation {
	start := artefact.Valuation{}
	for _, v := range slices.Concat(c.Inputs, stored(c)) {
		start[v.Name] = v.Min
		if value, given := c.Start[v.Name]; given {
			start[v.Name] = value
		}
	}
	return start
}

func (d *design) newSpeller(c *artefact.Controller) *speller {
	s := &speller{
		ranges: rangesOf(c), narrowNegatives: d.language == Verilog,
		operands: map[string]*operand{}, helpers: map[string]bool{}, widened: map[*operand]bool{},
	}
	switch d.language {
	case CPP:
		s.notation = cppNotation{}
	case CSharp:
		s.notation = csharpNotation{numberType: d.NumberType()}
	case Verilog:
		s.notation = verilogNotation{width: d.Width, cuts: d.Cuts}
	case VHDL:
		s.notation = vhdlNotation{width: d.Width}
	}
	return s
}

// addOperands lets expressions read the variables. A stored one hides the input of its name.
func (d *design) addOperands(s *speller, variables []*variable, stored bool) {
	for _, v := range variables {
		o := &operand{domain: v.domain, Text: v.ID, stored: stored}
		switch {
		case stored && d.language.isHardware():
			o.Text = "now_" + v.Stem()
		case stored:
			o.Text = "now." + v.ID
		case d.language == CPP:
			o.Text = cpp.parameter + "." + v.ID
		case d.language == CSharp:
			o.Text = csharp.parameter + "." + v.ID
		}
		s.operands[v.Name] = o
	}
}

// inRange tests the bounds that the variables' types can pass.
func (d *design) inRange(s *speller, variables []*variable) string {
	all := artefact.Apply(artefact.OpAnd)
	for _, v := range variables {
		test := func(op artefact.Op, value int64) {
			all.Args = append(all.Args, artefact.Apply(op, artefact.Read(v.Name), artefact.Number(value)))
		}
		low, high := Holds(d.language, v.Variable)
		if s.narrowNegatives && v.Signed() && v.Bits() <= lutInputs {
			for value := low; value <= high; value++ {
				if value < v.Min || value > v.Max {
					test(artefact.OpNotEq, value)
				}
			}
			continue
		}
		if low < v.Min {
			test(artefact.OpGreaterEq, v.Min)
		}
		if high > v.Max {
			test(artefact.OpLessEq, v.Max)
		}
	}
	if len(all.Args) == 0 {
		return ""
	}
	return s.condition(all).text
}

// assign lists the variables that get a constant or a computed value, in their order.
func (s *speller) assign(variables []*variable, constants artefact.Valuation, updates map[string]*artefact.Expr) []assignment {
	var list []assignment
	for _, v := range variables {
		if update := updates[v.Name]; update != nil {
			list = append(list, assignment{v, s.update(update, v.domain)})
		} else if value, given := constants[v.Name]; given {
			list = append(list, assignment{v, s.literal(v.domain, value, "")})
		}
	}
	return list
}

// HasSpareNumbers says whether the bits of a state's number can hold one that no state has.
func (d *design) HasSpareNumbers() bool { return len(d.Risks) < 1<<d.StateDomain.Bits() }
