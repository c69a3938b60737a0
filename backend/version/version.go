// Package version says which Surety this is.
package version

import (
	"runtime/debug"
	"strings"
)

// Release is the version of the product.
const Release = "0.1.0"

// commit is set by the Makefile, as not every build records it.
var commit string

// Commit names the commit that was built, with "-modified" if the tree had
// changes, or "unknown".
func Commit() string {
	if commit != "" {
		return commit
	}
	settings := map[string]string{}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			settings[setting.Key] = setting.Value
		}
	}
	revision := strings.TrimSpace(settings["vcs.revision"])
	switch {
	case revision == "":
		return "unknown"
	case settings["vcs.modified"] == "true":
		return revision + "-modified"
	}
	return revision
}

// String is the release with its commit.
func String() string { return Release + " (commit " + Commit() + ")" }
