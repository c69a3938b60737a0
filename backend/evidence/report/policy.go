package report

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"surety/backend/evidence/doc"
	"surety/backend/pctl"
	"surety/backend/pipeline"
	"surety/backend/policy"
	"surety/backend/words"
)

// maxObjectiveColumns is as many as a table has room for.
const maxObjectiveColumns = 6

func (b *builder) policy() {
	b.heading("policy", "The policy")
	front, err := b.Files().Front()
	b.err = errors.Join(b.err, err)
	if b.Result.Policy == nil {
		b.say("No policy was chosen, so there is no supervisor.")
	} else {
		b.chosenPolicy(front)
	}
	if len(front.Policies) > 0 {
		b.front(front)
	}
	var rows [][]doc.Text
	for _, rejected := range front.Rejected {
		rows = append(rows, row(designOf(rejected.Design, ", "), words.Sentence(rejected.Summary)))
	}
	if rows != nil {
		b.subheading("Rejected designs")
		b.longTable(pipeline.PoliciesFile, rows, "Design", "Why it is not on the front")
	}
}

func designOf(design policy.Design, separator string) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(design.Parameters)) {
		value := design.Labels[name]
		if value == "" {
			value = fmt.Sprint(design.Parameters[name])
		}
		parts = append(parts, name+"="+value)
	}
	return strings.Join(parts, separator)
}

func (b *builder) chosenPolicy(front policy.Front) {
	r := b.Result
	b.subheading("The choice and its reason")
	how := "The user chose it from the front."
	if len(front.Policies) == 1 && front.Policies[0].ID == r.Policy.ID {
		how = "It is the only policy on the front."
	} else if r.Options.Policy == "" && len(front.Policies) > 0 && front.Policies[0].ID != r.Policy.ID {
		how = "By default: it is the best of the front that keeps the rules. Those before it break one."
	} else if r.Options.Policy == "" && len(r.Objectives) > 0 {
		how = fmt.Sprintf("By default: of the %s on the front, it is the best on the first objective, %s.", words.Count(len(front.Policies), "policy"), r.Objectives[0].Name)
	} else if r.Options.Policy == "" {
		how = "By default: the project has no objective, and this is the first policy that meets its constraints."
	}
	reason := join(r.Options.Reason)
	if r.Options.Reason == "" {
		reason = join(muted("None was recorded."))
	}
	facts := []fact{
		{"Policy", join(strong(r.Policy.ID), ", with the digest ", b.figure("policy"), "; see ", b.file(pipeline.PolicyFile))},
		{"Design", designOf(r.Policy.Design, ", ")}, {"How it was chosen", how}, {"The user's reason", reason},
	}
	if r.World != nil && r.ClosedLoop != nil {
		facts = append(facts, fact{"Closed loop", fmt.Sprintf("%d of the world's %s, with %s",
			r.ClosedLoop.States, words.Count(r.World.States, "state"), words.Count(r.ClosedLoop.Transitions, "transition"))})
	}
	b.facts(facts...)
	var rows [][]doc.Text
	for _, objective := range r.Objectives {
		rows = append(rows, row(objective.Name, map[bool]string{true: "maximise", false: "minimise"}[objective.Maximise], code(objective.Property), b.figure("objective", objective.Name)))
	}
	b.table(rows, "Objective", "Aim", "Property", "#Value")
}

func (b *builder) front(front policy.Front) {
	b.subheading("The Pareto front")
	proof := "The front is proved: no other policy meets the constraints and beats one of these."
	if !front.Proved {
		proof = "The front is not proved: these are the best policies found within the budget, and better ones may exist."
	}
	b.say(fmt.Sprintf("The search (%s) looked at %s out of %s and evaluated %s. %s", front.Method, words.Count(front.Searched, "design"), front.Designs, words.Count(front.Evaluations, "policy"), proof))
	chosen := ""
	if b.Result.Policy != nil {
		chosen, _, _ = strings.Cut(b.Result.Policy.ID, ".")
	}
	if len(front.Objectives) > 1 && len(front.Policies) > 1 {
		b.add(drawFront(front, chosen))
	}
	objectives := front.Objectives[:min(len(front.Objectives), maxObjectiveColumns)]
	titles := []string{"Policy", "Design"}
	for _, objective := range objectives {
		titles = append(titles, "#"+objective.Name)
	}
	var rows [][]doc.Text
	designs := map[string]bool{}
	for _, p := range front.Policies {
		designs[designOf(p.Design, ", ")] = true
		cells := []any{p.ID, designOf(p.Design, ", ")}
		for _, objective := range objectives {
			cells = append(cells, p.Objectives[objective.Name])
		}
		texts := row(cells...)
		for _, text := range texts {
			if p.ID == chosen {
				text[0].Face = doc.Bold
			}
		}
		rows = append(rows, texts)
	}
	b.longTable(pipeline.PoliciesFile, rows, titles...)
	if len(designs) < len(front.Policies) {
		b.note("Policies of the same design differ in the answers that the world model leaves open; see ", b.file(pipeline.PoliciesFile), ".")
	}
}

func (b *builder) constraints() {
	r := b.Result
	b.heading("constraints", "Constraints")
	switch {
	case len(r.Constraints) == 0:
		b.say("The run has no constraint, so nothing is shown about the safety of any policy", b.worded(".", " in the world model."))
	case r.Policy == nil:
		b.say("Without a policy, none of these has been shown to hold.")
	default:
		b.say("Each value is the worst case over all that the environment may do, computed anew on the closed loop", b.worded("", ", unless a concern says otherwise"), ". The true value lies within the error bound of it.")
	}
	var rows [][]doc.Text
	for _, constraint := range r.Constraints {
		cells := []any{strong(constraint.ID), join(constraint.Text, below(code(constraint.Property))), none, none, none, toned(doc.Unsure, "not shown")}
		if constraint.Text == "" {
			cells[1] = code(constraint.Property)
		}
		if r.Policy != nil {
			check := r.Policy.Constraints[constraint.ID]
			if cells[5] = b.verdict("constraint", constraint.ID, "status"); check.Value != nil {
				cells[2], cells[4] = b.figure("constraint", constraint.ID, "value"), relations.Replace(check.Relation)+"\u00a0"+check.Threshold.String()
			}
			if check.Value != nil && len(check.Bounds) == 2 {
				cells[3] = errorBound(float64(*check.Value), float64(check.Bounds[0]), float64(check.Bounds[1]))
			}
		}
		rows = append(rows, row(cells...))
	}
	b.table(rows, "Id", "Requirement", "#Value", "#Error bound", "#Limit", "Result")
	b.analyses()
}

var relations = strings.NewReplacer("<=", "≤", ">=", "≥")

// errorBound covers the model checker's error and the rounding to the digits
// shown, and is itself rounded up.
func errorBound(value, low, high float64) string {
	shown := value
	_, _ = fmt.Sscan(policy.Number(value).String(), &shown) // An infinity stays as it is.
	bound := max(high-shown, shown-low)
	switch {
	case low == high && (shown == low || math.IsInf(value, 0)):
		return "exact"
	case !(bound > 0 && bound < 1e300):
		return "unknown"
	}
	unit := math.Pow(10, math.Floor(math.Log10(bound)))
	return fmt.Sprintf("±%.1g", math.Ceil(bound/unit)*unit)
}

func (b *builder) analyses() {
	var rows [][]doc.Text
	for _, analysis := range b.Result.Analyses {
		what := join(code(analysis.Property), below(muted(analysis.Comment)))
		switch value := analysis.Value; {
		case value == nil:
			// The hint is for the model's author.
			problem, _, _ := strings.Cut(analysis.Error, "\n")
			rows = append(rows, row(join(what, below(doc.Span{Text: problem, Tone: doc.Unsure})), toned(doc.Unsure, "no value"), none))
		case value.Kind == pctl.KindNumber:
			rows = append(rows, row(what, policy.Number(value.Number), errorBound(value.Number, value.Low, value.High)))
		case value.Reason != "":
			rows = append(rows, row(join(what, below(doc.Span{Text: value.Reason, Tone: doc.Unsure})), toned(doc.Unsure, "undecided"), none))
		default:
			rows = append(rows, row(what, value, none))
		}
	}
	if rows != nil {
		b.subheading("Further analyses")
		b.say("These properties were computed for the chosen policy. They inform; the verdict does not rest on them.")
		b.longTable(pipeline.ResultFile, rows, "Property", "#Value", "#Error bound")
	}
}
