package project

import (
	"path"
	"slices"
)

// Controls reports whether a command of that module and action is the controller's.
func (i Interface) Controls(module, action string) bool {
	return slices.Contains(i.ControllerModules, module) || action != "" && slices.ContainsFunc(i.ControllerActions, func(pattern string) bool {
		matches, _ := path.Match(pattern, action) // A malformed pattern matches nothing.
		return matches
	})
}
