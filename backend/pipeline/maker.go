package pipeline

import (
	"runtime"

	"surety/backend/version"
)

// Edition numbers the form of what a run derives from a project: the generated
// world model, the controller, the reference, the code and the suite. Raise it
// when a change makes any of these differ, so that the check of an older
// evidence pack does not take that difference for tampering.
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
