package pipeline

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"

	"surety/backend/project"
)

// Keys returns for each stage of a new run a digest of all that its result
// depends on. A stage is out of date exactly if the key in its result differs.
func Keys(p *project.Project, o Options) map[StageID]string { return current.keys(p, o) }

// KeysNow is Keys by this run's own edition, so that a newer Surety does not by
// itself put a stored run out of date.
func (r *Result) KeysNow(p *project.Project, o Options) map[StageID]string {
	keys := r.Table().keys(p, o)
	if r.Surety.Edition == firstEdition {
		for _, id := range r.changedBesideKeys(p, o.Settled(p)) {
			keys[id] = digest(keys[id], "changed")
		}
	}
	return keys
}

func (t *Table) keys(p *project.Project, o Options) map[StageID]string {
	o = o.Settled(p)
	// inherited leaves out what a stage only prints.
	keys, inherited := map[StageID]string{}, map[StageID]string{}
	for _, stage := range t.Stages {
		var parts []any
		for _, earlier := range stage.After {
			parts = append(parts, inherited[earlier])
		}
		if stage.reads != nil {
			parts = append(parts, stage.reads(p, o)...)
		}
		inherited[stage.ID] = digest(parts...)
		if stage.prints != nil {
			parts = append(parts, stage.prints(p, o)...)
		}
		keys[stage.ID] = digest(parts...)
	}
	return keys
}

func digest(parts ...any) string {
	hash := sha256.New()
	for _, part := range parts {
		text, _ := json.Marshal(part) // Plain data always encodes.
		if s := string(text); s != "null" && s != "{}" && s != "[]" {
			hash.Write(text)
		}
		hash.Write([]byte{0})
	}
	return hex.EncodeToString(hash.Sum(nil)[:16])
}
