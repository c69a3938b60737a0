package verify

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"io/fs"

	"surety/backend/evidence/contents"
	"surety/backend/evidence/selftest"
	"surety/backend/harness"
	"surety/backend/mutation"
	"surety/backend/pipeline"
	"surety/backend/target"
)

// checkForm makes sure that a person or a script reads in the records what was
// checked here. Go's decoder lets a later key override an earlier one, even in
// another case, and passes over keys that it does not know.
func (v *verifier) checkForm(_ context.Context, c *check) error {
	compare := func(state State, records map[string]any) {
		for _, name := range v.pack.Bag.PayloadNames() {
			if record := records[name]; record != nil && !holdsJust(v.run, name, record) {
				c.note(state, "%s is not as Surety writes it: a key is unknown, missing, moved or given twice.", name)
			}
		}
	}
	ofRun := map[string]any{pipeline.ResultFile: new(pipeline.Result)}
	for _, name := range v.subjects() {
		ofRun[pipeline.VerdictsFile(name)], ofRun[pipeline.MutationFile(name)] = new(harness.Result), new(target.FaultReport)
	}
	ofRun[pipeline.MutationFile(cppTarget)] = new(mutation.Report)
	compare(v.runDiffers(), ofRun)
	compare(v.meaningOfDifference(v.pack.Configuration.PackedBy), map[string]any{
		contents.ConfigurationFile: new(contents.Configuration), contents.Reviews: new(contents.ReviewLog),
		contents.SelfTest: new(selftest.Result), contents.Environment: new(contents.Machine),
	})
	return nil
}

// holdsJust reports whether a file, read into the record, is written the same again.
func holdsJust(run fs.FS, name string, record any) bool {
	text, err := fs.ReadFile(run, name)
	if err != nil || json.Unmarshal(text, record) != nil {
		return false
	}
	again, _ := json.Marshal(record) // What was decoded encodes.
	stated, found := json.NewDecoder(bytes.NewReader(text)), json.NewDecoder(bytes.NewReader(again))
	for {
		a, err := stated.Token()
		b, failure := found.Token()
		if a != b || err != nil || failure != nil {
			return err == io.EOF && failure == io.EOF
		}
	}
}
