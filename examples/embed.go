// Package examples holds the example projects that are built into Surety.
package examples

import (
	"embed"
	"io/fs"
	"path"

	"github.com/pelletier/go-toml/v2"
)

const projectFile = "surety.toml"

//go:embed */*
var folders embed.FS

// Example describes the project that example:Name opens.
type Example struct {
	Name        string `json:"name"`
	Title       string `json:"title"`
	Description string `json:"description"`
}

// List gives the examples in order of name: each folder with a project file.
func List() []Example {
	var list []Example
	// The folders are compiled in, and a test loads each of them.
	entries, _ := folders.ReadDir(".")
	for _, entry := range entries {
		var about struct{ Name, Description string }
		data, err := folders.ReadFile(path.Join(entry.Name(), projectFile))
		if err == nil && toml.Unmarshal(data, &about) == nil {
			list = append(list, Example{Name: entry.Name(), Title: about.Name, Description: about.Description})
		}
	}
	return list
}

// Open returns the folder of the named example.
func Open(name string) (folder fs.FS, known bool) {
	if _, err := fs.Stat(folders, name+"/"+projectFile); err != nil {
		return nil, false
	}
	folder, err := fs.Sub(folders, name)
	return folder, err == nil
}
