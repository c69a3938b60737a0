package policy

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/words"
)

// maxExplained is how many reasons Explain lists.
const maxExplained = 40

// Explain says, for a terminal, why the front is empty: a line for each reason,
// and the details of the first of each kind.
func (f *Front) Explain() string {
	if len(f.Policies) > 0 {
		return ""
	}
	var b strings.Builder
	if f.Proved {
		b.WriteString("No policy exists.\n")
	} else {
		fmt.Fprintf(&b, "No policy was found, but there may be one (designs: %d of %s; evaluations: %d).\n", f.Searched, f.Designs, f.Evaluations)
		if slices.ContainsFunc(f.Rejected, func(r Rejection) bool { return r.Reason != Undecided }) {
			b.WriteString("Raise budget under [search] in the project file, or pin design parameters with --const.\n")
		}
	}
	var distinct []Rejection
	alike := map[string]int{}
	for _, r := range f.Rejected {
		if alike[r.Summary]++; alike[r.Summary] == 1 {
			distinct = append(distinct, r)
		}
	}
	for i, r := range distinct {
		if i == maxExplained {
			fmt.Fprintf(&b, "  and %s\n", words.Count(len(distinct)-i, "other reason"))
			break
		}
		title := r.title()
		if others := alike[r.Summary] - 1; others > 0 {
			title += " and " + words.Count(others, "other")
		}
		fmt.Fprintf(&b, "  %s: %s\n", title, r.Summary)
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
	if r.Stall != nil {
		b.WriteString(r.Stall.String())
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

// extent says, after the lead, by how much the constraint is broken, if that is known.
func (v Violation) extent(lead string) string {
	if v.Value == nil {
		return ""
	}
	by := "by " + (-v.Margin).String()
	if len(v.Bounds) == 2 && v.Bounds[0] <= v.Threshold && v.Threshold <= v.Bounds[1] {
		by = "at its threshold"
	}
	return fmt.Sprintf("%s %s (%s, must be %s%s)", lead, by, *v.Value, v.Relation, v.Threshold)
}
