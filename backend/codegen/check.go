package codegen

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"

	"surety/backend/artefact"
)

// Values have 32 bits, as in the PRISM language and in VHDL's integers.
const (
	minValue = math.MinInt32
	maxValue = math.MaxInt32
)

// protocolName is what a variable may be called in a model, and so on the line protocol.
var protocolName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)

// checkController refuses a table that code could not follow to the letter.
func checkController(c *artefact.Controller, options Options) error {
	if len(c.States) == 0 {
		return errors.New("the controller has no state")
	}
	outputs := c.Outputs
	if options.StateOutput != "" {
		outputs = append(slices.Clone(outputs), artefact.Variable{Name: options.StateOutput})
	}
	if err := errors.Join(checkVariables(c.Inputs), checkVariables(outputs), checkVariables(c.Factors)); err != nil {
		return err
	}
	if err := checkValuation(c.Otherwise, c.Outputs); err != nil {
		return fmt.Errorf("otherwise: %w", err)
	}
	answered := map[string]map[string]string{}
	for _, state := range c.States {
		if answered[state.ID] != nil {
			return fmt.Errorf("two states are called %s", state.ID)
		}
		answered[state.ID] = map[string]string{}
		if err := checkValuation(state.Phases, c.Factors); err != nil {
			return fmt.Errorf("state %s: %w", state.ID, err)
		}
		if len(state.Phases) != len(c.Factors) {
			return fmt.Errorf("state %s does not give every factor a phase", state.ID)
		}
	}
	ids := map[string]bool{}
	for _, rule := range c.Rules {
		if ids[rule.ID] {
			return fmt.Errorf("two rules are called %s", rule.ID)
		}
		ids[rule.ID] = true
		if answered[rule.From] == nil || answered[rule.To] == nil {
			return fmt.Errorf("rule %s leads from %s to %s, which are not both states", rule.ID, rule.From, rule.To)
		}
		if err := checkRule(c, rule, answered[rule.From]); err != nil {
			return fmt.Errorf("rule %s: %w", rule.ID, err)
		}
	}
	return nil
}

// digestText is what may stand in a string literal of every language.
var digestText = regexp.MustCompile(`^[\w:.-]{0,200}$`)

// checkTotal is checkController for a total table.
func checkTotal(c *artefact.Controller, options Options) error {
	if err := checkController(c, options); err != nil {
		return err
	}
	switch {
	case !digestText.MatchString(c.Policy):
		return fmt.Errorf("%q is no digest of a policy", c.Policy)
	case c.Cycle != nil && c.Cycle.MaxSteps < 1:
		return errors.New("a scan must be allowed at least one step")
	case c.Cycle == nil && len(c.Memory) > 0:
		return errors.New("only a cyclic supervisor has memory")
	}
	answers := slices.Concat(c.Outputs, c.Memory)
	if c.Fault != nil || c.Cycle != nil {
		answers = append(answers, artefact.Variable{Name: artefact.FaultOutputName})
	}
	if err := checkVariables(answers); err != nil {
		return err
	}
	if err := checkValuation(startOf(c), slices.Collect(maps.Values(readableBy(c)))); err != nil {
		return fmt.Errorf("the initial values: %w", err)
	}
	if c.Fault != nil {
		if !slices.ContainsFunc(c.States, func(s artefact.RiskState) bool { return s.ID == c.Fault.State }) {
			return fmt.Errorf("the fault state %s is not among the states", c.Fault.State)
		}
		if err := checkValuation(c.Fault.Command, c.Outputs); err != nil {
			return fmt.Errorf("the fault command: %w", err)
		}
	}
	readable, settable := readableBy(c), slices.Concat(c.Outputs, c.Memory)
	for _, rule := range c.Rules {
		if err := checkExpressions(rule, readable, settable); err != nil {
			return fmt.Errorf("rule %s: %w", rule.ID, err)
		}
	}
	return nil
}

func readableBy(c *artefact.Controller) map[string]artefact.Variable {
	readable := map[string]artefact.Variable{}
	for _, v := range slices.Concat(c.Inputs, stored(c)) {
		readable[v.Name] = v
	}
	return readable
}

func checkExpressions(rule artefact.Rule, readable map[string]artefact.Variable, settable []artefact.Variable) (err error) {
	if rule.Guard == nil || !rule.Guard.Op.IsCondition() {
		return errors.New("it has no guard")
	}
	reads := func(e *artefact.Expr) {
		if _, known := readable[e.Name]; e.Op == artefact.OpVariable && !known {
			err = fmt.Errorf("it reads %s, which the supervisor cannot see", e.Name)
		}
	}
	rule.Guard.Walk(reads)
	for _, name := range slices.Sorted(maps.Keys(rule.Updates)) {
		update := rule.Updates[name]
		if update == nil || update.Op.IsCondition() || !slices.ContainsFunc(settable, func(v artefact.Variable) bool { return v.Name == name }) {
			return fmt.Errorf("its update of %s is no number for an output or for memory", name)
		}
		update.Walk(reads)
	}
	return err
}

func checkVariables(variables []artefact.Variable) error {
	seen := map[string]bool{}
	for _, v := range variables {
		switch {
		case !protocolName.MatchString(v.Name):
			return fmt.Errorf("%q cannot name a variable; use letters, digits and underscores", v.Name)
		case seen[v.Name]:
			return fmt.Errorf("two variables are called %s; rename one", v.Name)
		case v.Min > v.Max:
			return fmt.Errorf("the range %d..%d of %s is empty", v.Min, v.Max, v.Name)
		case v.Min < minValue || v.Max > maxValue:
			return fmt.Errorf("the range %d..%d of %s needs more than 32 bits; keep it within %d..%d", v.Min, v.Max, v.Name, minValue, maxValue)
		}
		seen[v.Name] = true
	}
	return nil
}

func checkValuation(values artefact.Valuation, variables []artefact.Variable) error {
	fitting := 0
	for _, v := range variables {
		if value, given := values[v.Name]; given && v.Min <= value && value <= v.Max {
			fitting++
		}
	}
	if fitting != len(values) {
		return fmt.Errorf("%v names an unknown variable or a value out of range", values)
	}
	return nil
}

// checkRule adds the rule's inputs to those that its state answers already.
func checkRule(c *artefact.Controller, rule artefact.Rule, answered map[string]string) error {
	columns := allColumns(len(c.Inputs))
	for _, row := range rule.Inputs {
		if len(row) != len(c.Inputs) {
			return fmt.Errorf("the input %v should have %d values", row, len(c.Inputs))
		}
		for i, v := range c.Inputs {
			if row[i] < v.Min || row[i] > v.Max {
				return fmt.Errorf("%s=%d is out of range", v.Name, row[i])
			}
		}
		key := rowKey(row, columns)
		if other, taken := answered[key]; taken {
			return fmt.Errorf("rule %s already answers the input %v in state %s", other, row, rule.From)
		}
		answered[key] = rule.ID
	}
	return checkValuation(rule.Output, slices.Concat(c.Outputs, c.Memory))
}
