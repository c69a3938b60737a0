package policy

import (
	"fmt"
	"slices"
	"strings"
)

// maxExplained is how many rejected designs Explain lists.
const maxExplained = 40

// Explain says, for a terminal, why the front is empty: a line for each design,
// and the details of the first of each kind.
func (f *Front) Explain() string {
	if len(f.Policies) > 0 {
		return ""
	}
	var b strings.Builder
	if f.Proved {
		b.WriteString("No policy exists.\n")
	} else {
		fmt.Fprintf(&b, "No policy was found in %d evaluations of %d of %s designs, but there may be one.\n", f.Evaluations, f.Searched, f.Designs)
		b.WriteString("Raise budget under [search] in the project file, or pin design parameters with --const.\n")
	}
	for i, r := range f.Rejected {
		if i == maxExplained {
			fmt.Fprintf(&b, "  and %d more designs\n", len(f.Rejected)-i)
			break
		}
		fmt.Fprintf(&b, "  %s: %s\n", r.title(), r.Summary)
	}
	detailed := map[Reason]bool{}
	for _, r := range f.Rejected {
		if details := r.details(); details != "" && !detailed[r.Reason] {
			detailed[r.Reason] = true
			fmt.Fprintf(&b, "\nIn %s:\n%s", r.title(), details)
		}
	}
	return b.String()
}

func (r Rejection) title() string {
	if len(r.Parameters) == 0 {
		return "the only design"
	}
	return "design " + r.Constants()
}

func (r Rejection) details() string {
	var b strings.Builder
	if r.Conflict != nil {
		r.Conflict.write(&b)
	}
	for _, v := range r.Violations {
		if v.Path == nil {
			continue
		}
		fmt.Fprintf(&b, "  The most probable path that breaks %s (probability %s):\n", v.ID, Number(v.Path.Probability))
		for i, step := range v.Path.Steps {
			if i == 0 {
				fmt.Fprintf(&b, "    %s\n", step.Valuation)
				continue
			}
			before := v.Path.Steps[i-1]
			fmt.Fprintf(&b, "    [%s] %s\n", before.Action, changes(before.Valuation, step.Valuation))
		}
		if v.Path.Note != "" {
			fmt.Fprintf(&b, "  %s\n", v.Path.Note)
		}
	}
	return b.String()
}

// changes keeps the parts of "a=1, b=2" that differ from the valuation before.
func changes(before, after string) string {
	old, changed := strings.Split(before, ", "), []string{}
	for i, part := range strings.Split(after, ", ") {
		if i >= len(old) || old[i] != part {
			changed = append(changed, part)
		}
	}
	return strings.Join(changed, ", ")
}

func (c *Conflict) write(b *strings.Builder) {
	fmt.Fprintf(b, "  Observability conflict. The observation is:\n    %s\n", joinReadings(c.Observation, nil))
	for i, state := range c.States {
		fmt.Fprintf(b, "  World state %d", i+1)
		if differing := joinReadings(state.Values, c.Differing); len(c.Differing) > 0 {
			fmt.Fprintf(b, ", with %s", differing)
		}
		b.WriteString("\n")
		for _, answer := range state.Answers {
			fmt.Fprintf(b, "    allows %s\n", answer)
		}
		fmt.Fprintf(b, "    is reached by:\n      %s\n", strings.Join(state.Path, "\n      "))
	}
	for _, origin := range c.Origins {
		fmt.Fprintf(b, "  See [%s] at %s:%d\n", origin.Action, origin.File, origin.Line)
	}
	if c.Kind == FactorConflict {
		b.WriteString("  Remedy: let the environment set a monitored variable, and a controller step the factor; or give the controller no step after the change.\n")
		return
	}
	if c.Observations > 1 {
		fmt.Fprintf(b, "  The world model has %d observations that no one answer fits.\n", c.Observations)
	}
	fmt.Fprintf(b, "  Unmonitored variables that tell the states apart: %s\n", listed(c.Differing))
	var sufficient []string
	for _, remedy := range c.Remedies {
		if remedy.Sufficient {
			sufficient = append(sufficient, strings.Join(remedy.Monitor, " and "))
		}
	}
	if sufficient == nil {
		b.WriteString("  No further monitored variables were found to suffice: the design has another conflict behind this one.\n")
		return
	}
	fmt.Fprintf(b, "  Remedy: add %s to interface.monitored.\n", sufficient[0])
	if len(sufficient) > 1 {
		fmt.Fprintf(b, "  Each of these would do as well: %s\n", listed(sufficient[1:]))
	}
}

// joinReadings shows the readings of the named variables, or all for nil.
func joinReadings(readings []Reading, only []string) string {
	var parts []string
	for _, reading := range readings {
		if only == nil || slices.Contains(only, reading.Name) {
			parts = append(parts, reading.String())
		}
	}
	return strings.Join(parts, ", ")
}

func (r Reading) String() string { return r.Name + "=" + r.Value }

// String says by how much the constraint is broken.
func (v Violation) String() string {
	if v.Value == nil {
		return v.ID
	}
	return fmt.Sprintf("%s by %s (%s, must be %s%s)", v.ID, 0-v.Margin, *v.Value, v.Relation, v.Threshold)
}
