// Package fsm reads, minimises and writes plain Mealy machines: Graphviz DOT,
// and the table, JSON and numeric forms of fsmlib-cpp.
package fsm

import (
	"path/filepath"
	"regexp"
	"strings"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/textfile"
)

// NoOutput is the output of a transition that the file leaves out.
const NoOutput = "_nop"

// NameFiles are the paths of the files that name the numbers of a numeric
// machine, a name a line. Where a path is empty, the numbers are the names.
type NameFiles struct {
	Inputs, Outputs, States string
}

// Read reads the machine at path. The list holds warnings.
func Read(path string) (*artefact.Mealy, diag.List, error) {
	return ReadNamed(path, NameFiles{})
}

// ReadNamed is Read with names for the numbers of a numeric machine.
func ReadNamed(path string, names NameFiles) (*artefact.Mealy, diag.List, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, nil, err
	}
	return parse(path, text, names)
}

// Parse reads a machine from decoded text. The name is for messages, and its
// extension helps to tell the format. The list holds warnings.
func Parse(name, text string) (*artefact.Mealy, diag.List, error) {
	return parse(name, text, NameFiles{})
}

func parse(name, text string, names NameFiles) (*artefact.Mealy, diag.List, error) {
	b := &builder{file: name}
	kind := formatOf(name, text)
	if kind != numericFormat && names != (NameFiles{}) {
		return nil, nil, b.errorf(0, "name files go with a numeric machine, and this one has names of its own").
			WithHint("leave the name files out")
	}
	var err error
	switch kind {
	case dotFormat:
		err = readDOT(b, text)
	case jsonFormat:
		err = readJSON(b, text)
	case numericFormat:
		err = readNumeric(b, text, names)
	case tableFormat:
		err = readTable(b, text)
	case emptyFormat:
		err = b.errorf(0, "the file is empty").WithHint(formatsHint)
	default:
		err = b.errorf(1, "this is not a Mealy machine in a known format").WithHint(formatsHint)
	}
	if err != nil {
		return nil, nil, err
	}
	return b.finish()
}

type format int

const (
	unknownFormat format = iota
	emptyFormat
	dotFormat
	jsonFormat
	numericFormat
	tableFormat
)

const formatsHint = "give a DOT digraph, a CSV table, or a JSON or numeric .fsm file"

const leadingComments = `\A(?:\s|(?:#|//).*\n|/\*(?s:.*?)\*/)*`

var (
	dotStart     = regexp.MustCompile(leadingComments + `(?i:strict\s+)?(?i:(?:di)?graph)\b[^;,{]*\{`)
	numericStart = regexp.MustCompile(leadingComments + `\d+[ \t]+\d+[ \t]+\d`)
)

func formatOf(name, text string) format {
	text = strings.TrimSpace(text)
	extension := strings.ToLower(filepath.Ext(name))
	switch {
	case text == "":
		return emptyFormat
	case extension == ".csv", extension == ".tsv":
		return tableFormat
	case extension == ".dot", extension == ".gv", dotStart.MatchString(text):
		return dotFormat
	case extension == ".json", text[0] == '{', text[0] == '[':
		return jsonFormat
	case extension == ".fsm", numericStart.MatchString(text):
		return numericFormat
	case strings.ContainsAny(text, separators):
		return tableFormat
	}
	return unknownFormat
}
