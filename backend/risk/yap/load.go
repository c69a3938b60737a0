package yap

import (
	"errors"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"surety/backend/diag"
)

const (
	// MaxFiles bounds the files of one model. Yap's largest example has 25.
	MaxFiles = 1000
	// MaxIncludeDepth bounds a chain of includes. Real ones are about five long.
	MaxIncludeDepth = 100
)

// Source gives the files of a model by slash-separated name.
type Source interface {
	// Read returns fs.ErrNotExist, perhaps wrapped, if there is no such file.
	Read(name string) (string, error)
	// Beside lists the files in the folder of name, for suggestions.
	Beside(name string) []string
}

// Texts is a Source in memory.
type Texts map[string]string

// Read returns the text of the name.
func (t Texts) Read(name string) (string, error) {
	text, found := t[name]
	if !found {
		return "", fs.ErrNotExist
	}
	return text, nil
}

// Beside lists the names in the folder of name.
func (t Texts) Beside(name string) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(t)), func(other string) bool { return path.Dir(other) != path.Dir(name) })
}

// Load reads the model that starts at the file root. It returns all that it
// could read beside the problems.
func Load(root string, source Source) (*Model, diag.List) {
	return (&loader{source: source}).load(root)
}

// LoadDraft is Load for a model that is only analysed. As in Yap, a dependency
// may name a factor that no block declares, which draws a warning.
func LoadDraft(root string, source Source) (*Model, diag.List) {
	return (&loader{source: source, undeclared: map[string]bool{}}).load(root)
}

func (l *loader) load(root string) (*Model, diag.List) {
	l.model, l.units = &Model{}, map[string]*unit{}
	if first := l.open(root, diag.At(root, 0)); first != nil {
		l.follow(first)
		l.checkSettings()
		// Names in a part that could not be read would all be reported as unknown.
		if !l.problems.HasErrors() {
			l.checkElements()
		}
	}
	return l.model, l.problems.Sorted()
}

// Resolve returns the name of the file that an include or successor in a file means.
func Resolve(file, reference string) string {
	return path.Join(path.Dir(file), strings.TrimSuffix(strings.ReplaceAll(reference, `\`, "/"), Extension)+Extension)
}

// unit is a file and its links to others.
type unit struct {
	file        *File
	name        string
	description string
	includes    []*unit
	successors  []Word
	factors     []string
	activity    *Activity
}

type loader struct {
	source Source
	model  *Model
	// units holds nil for a file that cannot be read.
	units    map[string]*unit
	chain    []string
	problems diag.List
	// undeclared holds the factors that were warned of. It is nil if they are errors.
	undeclared map[string]bool
}

// open reads a file and its includes, and merges each into the model once.
func (l *loader) open(name string, from diag.Span) *unit {
	if at := slices.Index(l.chain, name); at >= 0 {
		l.problems.Add(diag.Errorf(from, "the includes form a cycle: %s includes %s", strings.Join(l.chain[at:], " includes "), name).
			WithHint("move what the files share into a third that both include"))
		return nil
	}
	if known, seen := l.units[name]; seen {
		return known
	}
	if len(l.chain) >= MaxIncludeDepth || len(l.units) >= MaxFiles {
		l.problems.Add(diag.Errorf(from, "the model is past the limit of %d files or %d nested includes", MaxFiles, MaxIncludeDepth).
			WithHint("join some of the files"))
		return nil
	}
	l.units[name] = nil
	text, err := l.source.Read(name)
	if err != nil {
		l.unreadable(name, from, err)
		return nil
	}
	file, problems := Parse(name, text)
	l.problems = append(l.problems, problems...)
	u := &unit{file: file, name: stem(name)}
	l.units[name] = u
	l.chain = append(l.chain, name)
	for _, block := range file.Blocks {
		if block.Kind == ActivityBlock {
			l.link(u, block)
		}
	}
	l.chain = l.chain[:len(l.chain)-1]
	l.merge(u)
	return u
}

func stem(name string) string { return strings.TrimSuffix(path.Base(name), path.Ext(name)) }

func (l *loader) unreadable(name string, from diag.Span, err error) {
	if !errors.Is(err, fs.ErrNotExist) {
		if problems := diag.From(err); problems != nil {
			l.problems = append(l.problems, problems...)
			return
		}
		l.problems.Add(diag.Errorf(from, "%s cannot be read: %v", name, err).WithHint("name a file that you may read"))
		return
	}
	var stems []string
	for _, other := range l.source.Beside(name) {
		if path.Ext(other) == Extension {
			stems = append(stems, stem(other))
		}
	}
	l.problems.Add(diag.Errorf(from, "there is no file %s", name).
		WithHint("each activity has a file of its own name; create it or correct the name").Suggesting(stem(name), stems))
}

func (l *loader) link(u *unit, block *Block) {
	if block.Name.Text != "" {
		u.name = block.Name.Text
	}
	for _, entry := range block.Entries {
		switch attribute := entry.Attributes[0]; attribute.Key {
		case "desc":
			u.description = attribute.Value.Text
		case "successor":
			u.successors = append(u.successors, attribute.Value)
		case "include":
			if included := l.open(Resolve(u.file.Name, attribute.Value.Text), attribute.Value.Span); included != nil {
				u.includes = append(u.includes, included)
			}
		}
	}
}

// follow makes an activity of the root and of each file that can succeed it.
func (l *loader) follow(root *unit) {
	var queue []*unit
	activityOf := func(u *unit) *Activity {
		if u.activity == nil {
			u.activity = &Activity{Name: u.name, File: u.file, Description: u.description, Factors: map[string]bool{}}
			l.model.Activities = append(l.model.Activities, u.activity)
			queue = append(queue, u)
		}
		return u.activity
	}
	for activityOf(root); len(queue) > 0; queue = queue[1:] {
		activity := queue[0].activity
		for i, part := range queue[0].withIncludes() {
			if i > 0 {
				activity.Includes = append(activity.Includes, part.file)
			}
			for _, factor := range part.factors {
				activity.Factors[factor] = true
			}
			for _, successor := range part.successors {
				next := l.open(Resolve(part.file.Name, successor.Text), successor.Span)
				if next != nil && !slices.Contains(activity.Successors, activityOf(next)) {
					activity.Successors = append(activity.Successors, next.activity)
				}
			}
		}
	}
}

func (u *unit) withIncludes() []*unit {
	all, seen := []*unit{u}, map[*unit]bool{u: true}
	for i := 0; i < len(all); i++ {
		for _, included := range all[i].includes {
			if !seen[included] {
				seen[included] = true
				all = append(all, included)
			}
		}
	}
	return all
}
