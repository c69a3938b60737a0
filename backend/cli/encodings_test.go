package cli

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"surety/backend/testkit"
)

// savedForm is a way in which an editor, a shell or a spreadsheet saves text.
type savedForm struct {
	encoding       encoding.Encoding
	lineEnd        string
	noFinalNewline bool
}

var savedForms = map[string]savedForm{
	"UTF-8":                 {unicode.UTF8, "\n", false},
	"byte-order mark":       {unicode.UTF8BOM, "\n", false},
	"UTF-16":                {unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "\r\n", false},
	"UTF-16 big-endian":     {unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "\n", false},
	"UTF-16 without a mark": {unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "\n", true},
	"Windows-1252":          {charmap.Windows1252, "\r\n", false},
	"CRLF":                  {unicode.UTF8, "\r\n", false},
	"CR":                    {unicode.UTF8, "\r", false},
	"no final newline":      {unicode.UTF8, "\n", true},
}

func (f savedForm) write(t *testing.T, path, text string) {
	if f.noFinalNewline {
		text = strings.TrimRight(text, "\n")
	}
	text, err := f.encoding.NewEncoder().String(strings.ReplaceAll(text, "\n", f.lineEnd))
	if err == nil {
		err = os.WriteFile(path, []byte(text), 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// sampleFiles has a file for each reader, each with letters beyond ASCII if it can hold any.
func sampleFiles(t *testing.T) map[string]string {
	files := map[string]string{
		"lamp.dot":   "digraph {\n__start0 -> off;\noff -> on [label=\"drücken / éclairé\"];\non -> off [label=\"drücken / dark\"];\n}\n",
		"lamp.csv":   ";drücken\noff;on/éclairé\non;off/dark\n",
		"titled.csv": "Lampe à pied,\n,\nstate,\"drücken\"\n\noff,\"on/éclairé\"\n,\non,off/dark\n",
		"tabs.csv":   "\tdrücken\noff\ton/éclairé\non\toff/dark\n",
		"lamp.fsm":   "0 0 0 1\n1 0 1 0\n", "inputs.txt": "drücken\n", "outputs.txt": "éclairé\ndark\n",
		"lamp.json": `{"inputs": ["drücken"], "outputs": ["éclairé", "dark"],
"states": [{"name": "off", "initial": true}, {"name": "on"}],
"transitions": [{"source": "off", "input": ["drücken"], "output": "éclairé", "target": "on"},
{"source": "on", "input": ["drücken"], "output": "dark", "target": "off"}]}` + "\n",
		"suite.jsonl": `{"id": "t1", "inputs": ["drücken"], "outputs": ["éclairé"]}
{"id": "t2", "inputs": ["drücken", "drücken", "drücken"], "outputs": ["éclairé", "dark", "éclairé"]}` + "\n",
		"reference.json": `{"format": "surety-reference/1", "inputs": [{"name": "d", "min": 0, "max": 1}],
"outputs": [{"name": "s", "min": 0, "max": 5}], "states": [{"id": "arrêt"}], "initial": "arrêt", "otherwise": {},
"transitions": [{"from": "arrêt", "to": "arrêt", "guard": "d=1", "output": {"s": 5}}]}` + "\n",
		"coin.prism": "// Münze\ndtmc\nmodule coin\nx : [0..2];\n[] x=0 -> 0.25 : (x'=1) + 0.75 : (x'=2);\nendmodule\n",
		"coin.props": "// Kopf, größer\nP=? [ F x=1 ]\nP=? [ F x=2 ]\n",
	}
	read := func(folder, name string) string {
		data, err := os.ReadFile(filepath.Join(testkit.Root(t), folder, name))
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	for _, name := range []string{"cruise.yap", "hazards.yap", "hold.yap", "off.yap", "vehicle.yap", "route.prism"} {
		files[name] = "// Navette, été\n" + read("examples/shuttle", name)
	}
	files["presse à froid.prism"] = read("backend/ide/starter", "world.prism")
	files["surety.toml"] = strings.NewReplacer("world.prism", "presse à froid.prism", `"output"`, `"débit"`).Replace(read("backend/ide/starter", "surety.toml"))
	return files
}

func TestEveryReaderTakesFilesAsPeopleSaveThem(t *testing.T) {
	const lampTest = `"inputs":["drücken","drücken","drücken"],"outputs":["éclairé","dark","éclairé"]`
	wanted := map[string]string{
		"suite lamp.dot --out -":                                lampTest,
		"suite lamp.csv --out -":                                lampTest,
		"suite titled.csv --out -":                              lampTest,
		"suite tabs.csv --out -":                                lampTest,
		"suite lamp.json --out -":                               lampTest,
		"suite lamp.fsm --names inputs.txt,outputs.txt --out -": lampTest,
		"suite reference.json --out -":                          `"inputs":[{"d":1}],"outputs":[{"s":5}]`,
		"audit lamp.dot suite.jsonl":                            "pass",
		"check coin.prism coin.props":                           "0.75",
		"policies . --json":                                     `"débit"`,
		"generate cruise.yap --template route.prism --out -":    "// Navette, été\n",
	}
	files, first := sampleFiles(t), map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(savedForms)) {
		t.Run(name, func(t *testing.T) {
			folder := filepath.Join(t.TempDir(), "Études de sûreté")
			if err := os.Mkdir(folder, 0o755); err != nil {
				t.Fatal(err)
			}
			for file, text := range files {
				savedForms[name].write(t, filepath.Join(folder, file), text)
			}
			for command, want := range wanted {
				args := strings.Fields(command)
				for i, arg := range args {
					if strings.Contains(arg, ".") {
						args[i] = filepath.Join(folder, strings.ReplaceAll(arg, ",", ","+folder+"/"))
					}
				}
				status, stdout, stderr := surety(t, args...)
				stdout = strings.TrimSpace(strings.ReplaceAll(stdout, folder, ""))
				if first[command] == "" {
					first[command] = stdout
				}
				if status != ExitPass || !strings.Contains(stdout, want) || stdout != first[command] {
					t.Errorf("%s: status %d, want %s, and the same for every form:\n%.500s\n%s", command, status, want, stdout, stderr)
				}
			}
		})
	}
}

func TestAFileIsFoundHoweverItsAccentsAreSpelt(t *testing.T) {
	files := sampleFiles(t)
	for _, spellings := range [][2]norm.Form{{norm.NFC, norm.NFD}, {norm.NFD, norm.NFC}} {
		onDisk, inText := spellings[0].String, spellings[1].String
		folder := t.TempDir()
		if err := os.Mkdir(filepath.Join(folder, onDisk("modèles")), 0o755); err != nil {
			t.Fatal(err)
		}
		write := func(name, text string) { savedForms["UTF-8"].write(t, filepath.Join(folder, onDisk(name)), text) }
		write("modèles/presse à froid.prism", files["presse à froid.prism"])
		write("surety.toml", inText(strings.Replace(files["surety.toml"], "presse à", "modèles/presse à", 1)))
		if status, _, stderr := surety(t, "policies", folder); status != ExitPass {
			t.Errorf("status %d: %s", status, stderr)
		}
	}
}

func TestAnEmptyFileOfPropertiesIsNoPass(t *testing.T) {
	model, properties := testkit.WriteFile(t, "coin.prism", sampleFiles(t)["coin.prism"]), testkit.WriteFile(t, "coin.props", "\r\n")
	if status, _, stderr := surety(t, "check", model, properties); status != ExitBadInput || !strings.Contains(stderr, "the file is empty") {
		t.Errorf("status %d: %s", status, stderr)
	}
}
