package cli

import (
	"surety/backend/pipeline"
	"surety/backend/project"
)

// loadWorld reads the project that a command's argument names, with the world
// model of its risk model if it has one.
func loadWorld(arg string) (*pipeline.World, error) {
	p, err := project.Load(arg)
	if err != nil {
		return nil, err
	}
	world, err := pipeline.Expand(p)
	return world, p.Locate(err)
}
