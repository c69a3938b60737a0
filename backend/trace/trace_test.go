package trace

import (
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"surety/backend/artefact"
)

var (
	mode   = artefact.Variable{Name: "mode", Max: 2, Names: map[int64]string{0: "off", 1: "mäßig", 2: "full"}}
	inputs = []artefact.Variable{{Name: "dist", Min: -10, Max: 4000}, {Name: "scanOk", Max: 1, Names: map[int64]string{0: "false", 1: "true"}}, mode}
	drive  = artefact.Variable{Name: "drive", Max: 1, Names: map[int64]string{0: "halted", 1: "running"}}
)

// readAll spells each row as its inputs and what it recorded.
func readAll(text string) (string, error) {
	reader, err := NewReader(strings.NewReader(text), "t.csv", inputs, OutputsOf([]artefact.Variable{drive, mode}))
	var rows []string
	for err == nil {
		var row Row
		if row, err = reader.Read(); err == nil {
			rows = append(rows, row.Inputs.String()+" / "+row.Recorded.String())
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return strings.Join(rows, "; "), err
}

func TestWhatLoggersAndSpreadsheetsWriteIsRead(t *testing.T) {
	const plain = "dist,scanOk,mode,drive\n1500,true,mäßig,1\n-3,0,2,\n"
	encoded := func(e encoding.Encoding) string {
		text, _ := e.NewEncoder().String(plain)
		return text
	}
	for what, text := range map[string]string{
		"plain":                 plain,
		"CRLF and a mark":       "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"),
		"CR":                    strings.ReplaceAll(plain, "\n", "\r"),
		"UTF-16":                encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16 without a mark": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"Windows-1252":          encoded(charmap.Windows1252),
		"tabs":                  strings.ReplaceAll(plain, ",", "\t"),
		"blanks":                "dist  scanOk mode drive\n 1500   1    1     1\n   -3   0    2     -",
		"a table":               "| dist | scanOk | mode | drive |\n|---|---|---|---|\n| 1500 | 1 | 1 | 1 |\n| -3 | 0 | 2 | |\n",
		"a spreadsheet":         "sep=;\nShift 3, dist and mode;;\n\nTime;Drive;Mode;Scan OK;Dist [mm];\ns;;;-;mm\n0,1;RUNNING;Mäßig;TRUE;1 500;\n;;;;\n0,2;;full;FALSE;−3,0\n",
		"ports":                 "in_dist,in_scanOk,in_mode,out_drive\n1.5e3,yes,1,1\n# paused, then resumed\nin_dist,in_scanOk,in_mode,out_drive\n-3.00,no,2",
		"quotes":                "\"note\", \"dist\", \"scanOk\", \"mode\", \"drive\"\n\"a,\n\"\"b\"\"\", \"1500\", \"1\", \"1\", \"1\"\n#2,-3,0,2,\n",
	} {
		if got, err := readAll(text); err != nil || got != "dist=1500 mode=1 scanOk=1 / drive=1; dist=-3 mode=2 scanOk=0 / -" {
			t.Errorf("%s: %s, %v", what, got, err)
		}
	}
}

func TestAVariableThatIsInputAndOutputHasTwoColumns(t *testing.T) {
	for _, text := range []string{"mode,dist,scanOk,mode,fault\n1,9999,1,2,1", "out_mode,dist,scanOk,mode,fault\n2,9999,1,1,true"} {
		if got, err := readAll(text); err != nil || got != "dist=9999 mode=1 scanOk=1 / fault=1 mode=2" {
			t.Errorf("%q: %s, %v", text, got, err)
		}
	}
}

func TestABadTraceIsExplained(t *testing.T) {
	const header = "title\ndist,scanOk,mode,drive\n1,1,1,1\n"
	for text, want := range map[string]string{
		"":                             "the trace is empty",
		"1,2,3\n":                      "no header",
		"PK\x03\x04":                   "save the sheet as CSV",
		"dist,scanOk,mode\n":           "no row after its header",
		"dst,scanOk,mode\n1,1,1":       `t.csv:1: the header has no column for dist` + "\n" + `  hint: should "dst" be dist?`,
		"dist,dist,scanOk,mode\n":      "more than one column is headed dist",
		"dist,scanOk,mode\nfar,ok,x\n": "row 2, column 1",
		header + "1,1,ful,1":           `t.csv:4:3: row 4, column 3 (mode): "ful" is neither a number nor the name of a value` + "\n  hint: did you mean full?",
		header + "1,1,1,on":            "row 4, column 4 (drive)",
		header + "\n1,,1,1":            "row 5, column 2 (scanOk): the cell is empty",
		header + "1,1":                 "row 4, column 3 (mode): the cell is empty",
		header + "#N/A,1,1,1":          "row 4, column 1",
		header + "mm,-,-,-":            "row 4, column 1",
		header + "1.500,1,1,1":         "a decimal mark or a separator of thousands",
		header + "1.5,1,1,1":           "not a whole number",
		header + "1e99,1,1,1":          "too large",
		header + "NaN,1,1,1":           "neither a number",
		header + "1,500,1,1,1":         "row 4 has 5 cells, but the header has 4",
		header + "1,1,\"1,1\n1,1,1,1":  "row 4 has a quotation mark",
		header + "\"" + strings.Repeat("1,1,1,1\n", 1<<20): "longer than 4 MiB",
	} {
		if _, err := readAll(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: want %q, got %v", text, want, err)
		}
	}
}

func TestWrittenRowsAreReadBackAndCompared(t *testing.T) {
	var text strings.Builder
	writer := NewWriter(&text, append(inputs[:2:2], drive))
	err := errors.Join(writer.Write(artefact.Valuation{"dist": -3, "scanOk": 1, "drive": 0}), writer.Write(artefact.Valuation{"dist": 7, "scanOk": 0}), writer.Flush())
	if err != nil || text.String() != "dist,scanOk,drive\n-3,1,0\n7,0,\n" {
		t.Fatalf("%q, %v", text.String(), err)
	}
	reader, err := NewReader(strings.NewReader(text.String()), "t.csv", inputs[:2], OutputsOf([]artefact.Variable{drive}))
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"[]", "[row 3: drive was recorded as no command, but the supervisor gives 0 (halted)]"} {
		if row, _ := reader.Read(); fmt.Sprint(reader.Compare(row, artefact.Valuation{"drive": 0, "fault": 1})) != want {
			t.Errorf("row %d: want %s", row.Number, want)
		}
	}
}

// endless repeats a row.
type endless string

func (e endless) Read(buffer []byte) (int, error) {
	return copy(buffer, strings.Repeat(string(e), len(buffer)/len(e))), nil
}

func TestALongTraceIsReadInConstantMemory(t *testing.T) {
	reader, err := NewReader(io.MultiReader(strings.NewReader("dist,scanOk,mode\n"), endless("1500,true,full\n")), "t.csv", inputs, nil)
	var row Row
	for i := 0; i < 1_000_000 && err == nil; i++ {
		row, err = reader.Read()
	}
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	if runtime.KeepAlive(reader); err != nil || row.Number != 1_000_001 || memory.HeapAlloc > 4<<20 {
		t.Errorf("row %d, %d bytes in use, %v", row.Number, memory.HeapAlloc, err)
	}
}

func FuzzReader(f *testing.F) {
	f.Add("title\nTime;dist;scanOk;mode;drive\ns;mm;;;\n0,1;1 500;TRUE;full;\n")
	f.Add("\xff\xfed\x00")
	f.Add("dist scanOk mode\n\"\n\"\n 1 1 1 ")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := readAll(text); err != nil && !strings.HasPrefix(err.Error(), "t.csv") {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
