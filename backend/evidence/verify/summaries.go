package verify

import (
	"encoding/json"
	"maps"
	"slices"

	"surety/backend/pipeline"
	"surety/backend/policy"
)

// comparedApart are the keys of result.json that have a check of their own.
var comparedApart = []string{
	"format", "verdict", "summary", "reasons", "surety", "project", "options", "stages", "shown", "not_shown", "files",
	"constraints", "objectives", "edited_code", "suite", "assumptions", "concerns", "policy", "analyses", "diagnostics",
}

// compareSummaries compares result.json with the replay's. A key that a new
// stage adds is compared unless an observing stage declares it.
func (v *verifier) compareSummaries(c *check) {
	stated, found := v.result, v.replay
	c.same("The constraints", stated.Constraints, found.Constraints)
	c.same("The objectives", stated.Objectives, found.Objectives)
	c.same("The edited code", stated.EditedCode, found.EditedCode)
	c.same("Whether there are a policy, a reference and a suite",
		[]bool{stated.Policy != nil, stated.Reference != nil, stated.Suite != nil}, []bool{found.Policy != nil, found.Reference != nil, found.Suite != nil})
	a, b := v.otherKeys(stated), v.otherKeys(found)
	for _, key := range slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))))) {
		c.compare(v.runDiffers(), "The key "+key+" of "+pipeline.ResultFile, a[key], b[key])
	}
	if stated.Suite != nil && found.Suite != nil {
		c.compare(v.runDiffers(), "The suite", stated.Suite.Summary, found.Suite.Summary)
	}
	c.compare(v.runDiffers(), "The assumptions that are made", assumptionIDs(stated), assumptionIDs(found))
	c.compare(v.runDiffers(), "The concerns", v.derivedConcerns(stated), v.derivedConcerns(found))
	c.compare(v.wordingDiffers(), "The policy's values and error bounds", stated.Policy, found.Policy)
	c.compare(v.wordingDiffers(), "The analyses", stated.Analyses, v.asFarAsComputed(found.Analyses))
	if !stated.Diagnostics.HasErrors() || found.Diagnostics.HasErrors() {
		c.compare(v.wordingDiffers(), "The warnings", stated.Diagnostics, found.Diagnostics)
	}
}

func (v *verifier) otherKeys(result *pipeline.Result) (keys map[string]json.RawMessage) {
	_ = json.Unmarshal([]byte(spell(result)), &keys) // A result encodes as an object.
	maps.DeleteFunc(keys, func(key string, _ json.RawMessage) bool {
		return slices.Contains(comparedApart, key) || slices.ContainsFunc(v.table.Stages, func(s pipeline.Stage) bool { return slices.Contains(s.Observed, key) })
	})
	return keys
}

func (v *verifier) derivedConcerns(result *pipeline.Result) []pipeline.Concern {
	return slices.DeleteFunc(slices.Clone(result.Concerns), func(concern pipeline.Concern) bool {
		stage := v.table.Stage(concern.Stage)
		return stage != nil && !stage.Derived()
	})
}

// asFarAsComputed leaves without a value the properties that an earlier release
// could not compute. The pack claims nothing about these.
func (v *verifier) asFarAsComputed(found []policy.Analysis) []policy.Analysis {
	found = slices.Clone(found)
	for i, stated := range v.result.Analyses {
		if v.isEarlier(v.result.Surety) && i < len(found) && stated.Value == nil && stated.Property == found[i].Property {
			found[i] = stated
		}
	}
	return found
}

func assumptionIDs(result *pipeline.Result) (ids []string) {
	for _, assumption := range result.Assumptions {
		ids = append(ids, assumption.ID)
	}
	return ids
}
