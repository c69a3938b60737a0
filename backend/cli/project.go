package cli

import "surety/backend/project"

// loadProject reads the project that a command's argument names.
func loadProject(arg string) (*project.Project, error) { return project.Load(arg) }
