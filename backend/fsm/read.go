// Package fsm reads, minimises and writes plain Mealy machines: Graphviz DOT,
// KISS2, FSMlib's format, and the table, JSON and numeric forms of fsmlib-cpp.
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
	return (&builder{file: path}).parse(text, names)
}

// Parse reads a machine from decoded text. The name is for messages, and its
// extension helps to tell the format. The list holds warnings.
func Parse(name, text string) (*artefact.Mealy, diag.List, error) {
	return (&builder{file: name}).parse(text, NameFiles{})
}

// ParseInEdition1 is Parse with the misreadings of the first release. It serves
// to verify that release's evidence packs.
func ParseInEdition1(name, text string) (*artefact.Mealy, diag.List, error) {
	return (&builder{file: name, edition1: true}).parse(text, NameFiles{})
}

func (b *builder) parse(text string, names NameFiles) (*artefact.Mealy, diag.List, error) {
	kind := formatOf(b.file, text)
	if kind != numericFormat && kind != fsmlibFormat && names != (NameFiles{}) {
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
	case fsmlibFormat:
		err = readFSMlib(b, text, names)
	case kissFormat:
		err = readKISS(b, text)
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
	fsmlibFormat
	kissFormat
)

const formatsHint = "give a DOT digraph, a CSV table, a KISS2 file, or a .fsm file of fsmlib-cpp or FSMlib"

const leadingComments = `\A(?:\s|(?:#|//).*\n|/\*(?s:.*?)\*/)*`

var (
	dotStart     = regexp.MustCompile(leadingComments + `(?i:strict\s+)?(?i:(?:di)?graph)\b[^;,{]*\{`)
	numericStart = regexp.MustCompile(leadingComments + `\d+[ \t]+\d+[ \t]+\d`)
	fsmlibStart  = regexp.MustCompile(`\A\d+[ \t]+[01][ \t]*\n\s*\d+[ \t]+\d+[ \t]+\d+[ \t]*\n\s*\d+[ \t]*(\n|\z)`)
	kissStart    = regexp.MustCompile(leadingComments + `\.(i|o|p|s|r|model|start_kiss)\s`)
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
	case extension == ".kiss", extension == ".kiss2", kissStart.MatchString(text):
		return kissFormat
	case fsmlibStart.MatchString(text):
		return fsmlibFormat
	case extension == ".fsm", numericStart.MatchString(text):
		return numericFormat
	case strings.ContainsAny(text, separators):
		return tableFormat
	}
	return unknownFormat
}
