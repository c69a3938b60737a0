package pipeline

import (
	"runtime"

	"surety/backend/version"
)

// Edition numbers the form of all that Surety derives from a project: the files
// of a run, their wording, and the reports of a pack. Raise it when a change
// makes any of these differ from a release's, so that the check of an older pack
// does not take the difference for tampering. The test of the frozen packs in
// evidence/verify notices such a change.
const Edition = 1

// Maker is a build of Surety. Equal makers make equal bytes.
type Maker struct {
	Version string `json:"version"`
	// Toolchain may change the last digit of a number, and how a PDF is compressed.
	Toolchain string `json:"toolchain"`
	Edition   int    `json:"edition"`
}

// ThisSurety returns the build that is running.
func ThisSurety() Maker {
	return Maker{version.String(), runtime.Version() + " " + runtime.GOOS + "/" + runtime.GOARCH, Edition}
}
