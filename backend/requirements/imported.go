// Package requirements exchanges requirements with other tools: it imports their
// texts from ReqIF, CSV and xlsx, and exports them with their verdicts.
package requirements

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"surety/backend/diag"
)

// FileName is where a project keeps its imported requirements, unless it names another file.
const FileName = "requirements.toml"

// maxImported is beyond any one machine's requirements, and keeps their file quick to read.
const maxImported = 5000

// Imported is a requirement in words, which constraints and rules cover by its id.
type Imported struct {
	ID string `json:"id" toml:"id"`
	// Text is empty for one that the last import no longer had.
	Text string `json:"text" toml:"text"`
	// Was is the text from before an import changed it, until the user accepts the change.
	Was string `json:"was,omitempty" toml:"was,omitempty"`
}

type stored struct {
	Requirements []Imported `toml:"requirement"`
}

// Decode reads a project's file of imported requirements.
func Decode(name, text string) ([]Imported, error) {
	var file stored
	err := toml.NewDecoder(strings.NewReader(text)).DisallowUnknownFields().Decode(&file)
	if err == nil {
		return file.Requirements, checkIDs(name, file.Requirements)
	}
	line := 0
	if unknown := (*toml.StrictMissingError)(nil); errors.As(err, &unknown) {
		err = &unknown.Errors[0]
	}
	if decoding := (*toml.DecodeError)(nil); errors.As(err, &decoding) {
		line, _ = decoding.Position()
	}
	return nil, diag.Errorf(diag.At(name, line), "%s", strings.TrimPrefix(err.Error(), "toml: ")).WithHint("write a [[requirement]] with id and text for each, or import them again")
}

// Encode writes what Decode reads.
func Encode(list []Imported) string {
	text, _ := toml.Marshal(stored{list}) // Plain strings always encode.
	return "# Imported requirements. A constraint or a rule covers one by having its id, or by naming it as its source.\n\n" + string(text)
}

func checkIDs(name string, list []Imported) error {
	if len(list) > maxImported {
		return diag.Errorf(diag.At(name, 0), "there are more than %d requirements", maxImported).WithHint("export only those of this machine")
	}
	seen := map[string]bool{}
	for _, r := range list {
		if r.ID == "" || seen[r.ID] {
			return diag.Errorf(diag.At(name, 0), "the id %q is empty or given twice", r.ID).WithHint("give each requirement an id of its own")
		}
		seen[r.ID] = true
	}
	return nil
}

// Changes lists the ids that an import touched.
type Changes struct {
	Added     []string `json:"added"`
	Changed   []string `json:"changed"`
	Withdrawn []string `json:"withdrawn"`
}

// Merge takes the order and the texts of an import, and notes how they differ from the last accepted ones.
func Merge(before, imported []Imported) (merged []Imported, changes Changes) {
	changes = Changes{[]string{}, []string{}, []string{}}
	earlier := map[string]Imported{}
	for _, r := range before {
		earlier[r.ID] = r
	}
	for _, r := range imported {
		if old, known := earlier[r.ID]; !known {
			changes.Added = append(changes.Added, r.ID)
		} else if r = old.reworded(r.Text); !sameWords(old.Text, r.Text) {
			changes.Changed = append(changes.Changed, r.ID)
		}
		merged = append(merged, r)
		delete(earlier, r.ID)
	}
	for _, r := range before {
		if _, gone := earlier[r.ID]; gone {
			if merged = append(merged, r.reworded("")); r.Text != "" {
				changes.Withdrawn = append(changes.Withdrawn, r.ID)
			}
		}
	}
	return merged, changes
}

func (r Imported) reworded(text string) Imported {
	if r.Was == "" {
		r.Was = r.Text
	}
	if r.Text = text; sameWords(r.Was, text) {
		r.Was = ""
	}
	return r
}

// sameWords ignores line breaks and spacing, which each tool writes its own way.
func sameWords(a, b string) bool { return slices.Equal(strings.Fields(a), strings.Fields(b)) }

// Accept forgets the earlier text of a requirement, and the requirement itself if it was withdrawn.
func Accept(list []Imported, id string) ([]Imported, error) {
	at := slices.IndexFunc(list, func(r Imported) bool { return r.ID == id && r.Was != "" })
	if at < 0 {
		return nil, diag.Errorf(diag.Span{}, "no imported requirement %q has changed", id).WithHint("name one whose text an import changed")
	}
	list = slices.Clone(list)
	if list[at].Was = ""; list[at].Text == "" {
		list = slices.Delete(list, at, at+1)
	}
	return list, nil
}

// Names reports whether a text holds an id as a word of its own: REQ-1 is not in REQ-12 or REQ-1.2.
func Names(text, id string) bool {
	return strings.Contains(text, id) && regexp.MustCompile(`(^|[^\pL\pN_.-])`+regexp.QuoteMeta(id)+`($|[^\pL\pN_.-]|\.$|\.\s)`).MatchString(text)
}

// IsCoveredBy reports whether a constraint or a rule with that id and source is meant to cover the requirement.
func (r Imported) IsCoveredBy(id, source string) bool { return id == r.ID || Names(source, r.ID) }
