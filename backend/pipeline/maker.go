package pipeline

import (
	"runtime"

	"surety/backend/version"
)

// Edition is the first edition. ThisSurety tells the current one.
const Edition = firstEdition

const (
	firstEdition = 1
	// currentEdition is raised when a run's reference, code, suite or claims
	// come to differ from a release's. The earlier table stays, for its packs.
	currentEdition = 2
	// currentWording is raised when the reports or a run's messages are worded
	// differently from a release's.
	currentWording = 2
)

// Maker is a build of Surety. Equal makers make equal bytes.
type Maker struct {
	Version string `json:"version"`
	// Toolchain may change the last digit of a number, and how a PDF is compressed.
	Toolchain string `json:"toolchain"`
	// Edition numbers how a run is derived from a project; see Table.
	Edition int `json:"edition"`
	// Wording numbers how the reports and messages are worded. It is absent for the first.
	Wording int `json:"wording,omitempty"`
}

// ThisSurety returns the build that is running.
func ThisSurety() Maker {
	return Maker{version.String(), runtime.Version() + " " + runtime.GOOS + "/" + runtime.GOARCH, currentEdition, currentWording}
}
