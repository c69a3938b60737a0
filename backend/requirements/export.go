package requirements

import (
	"bytes"
	_ "embed"
	"encoding/xml"
	"errors"
	"fmt"
	"strings"
	"text/template"
	"time"

	"github.com/xuri/excelize/v2"

	"surety/backend/artefact"
	"surety/backend/diag"
)

// Kind says what sort of requirement an entry is.
type Kind string

// The kinds.
const (
	Constraint Kind = "constraint"
	Rule       Kind = "rule"
	InWords    Kind = "imported"
)

// Traced is a requirement with its verdict, and its links to edges, code and tests.
type Traced struct {
	Imported
	Kind Kind `json:"kind"`
	// Formal is the property, or the rule's conditions.
	Formal   string `json:"formal,omitempty"`
	Source   string `json:"source,omitempty"`
	Hazard   string `json:"hazard,omitempty"`
	Function string `json:"function,omitempty"`
	// Verdict passes only if the requirement holds and the whole run passes.
	Verdict artefact.Verdict `json:"verdict"`
	// CoveredBy names the constraints and rules that cover an imported requirement.
	CoveredBy []string `json:"covered_by,omitempty"`
	Scenarios []string `json:"scenarios,omitempty"`
	Edges     []Link   `json:"edges,omitempty"`
	// Gaps are sentences on what is missing or doubtful.
	Gaps []string `json:"gaps,omitempty"`
}

// Link is an edge that a requirement depends on.
type Link struct {
	Edge   string `json:"edge"`
	Action string `json:"action"`
	Beyond bool   `json:"beyond,omitempty"`
	// Code holds places such as "cpp/supervisor.cpp:20-26".
	Code    []string         `json:"code,omitempty"`
	Tests   int              `json:"tests"`
	Verdict artefact.Verdict `json:"verdict,omitempty"`
}

var attributeNames = []string{"ReqIF.ForeignID", "ReqIF.Text", "Verdict", "Kind", "Formal statement", "Source", "Hazard", "Safety function", "Covered by", "Scenarios", "Gaps"}

func (t Traced) attributes() []string {
	return []string{
		t.ID, t.Text, string(t.Verdict), string(t.Kind), t.Formal, t.Source, t.Hazard, t.Function,
		strings.Join(t.CoveredBy, ", "), strings.Join(t.Scenarios, ", "), strings.Join(t.Gaps, " "),
	}
}

//go:embed reqif.tmpl
var reqIFTemplate string

// Export writes the requirements with their verdicts, in the format of a file's ending.
func Export(ending, title string, list []Traced, now time.Time) ([]byte, error) {
	switch strings.ToLower(ending) {
	case ".reqif":
		return writeReqIF(title, list, now)
	case ".xlsx":
		return writeWorkbook(list)
	}
	return nil, diag.Errorf(diag.Span{}, "requirements cannot be written as %q", ending).WithHint("end the file's name in .reqif or .xlsx")
}

// writeReqIF lists them in one specification. An object's identifier follows
// from its kind and id, so that a tool which imports it again updates it.
func writeReqIF(title string, list []Traced, now time.Time) ([]byte, error) {
	functions := template.FuncMap{
		"xml": func(text string) string {
			var escaped strings.Builder
			_ = xml.EscapeText(&escaped, []byte(text)) // A builder takes every write.
			return escaped.String()
		},
		"identifier": func(t Traced) string { return fmt.Sprintf("surety-%s-%x", t.Kind, t.ID) },
		"attributes": Traced.attributes,
	}
	var text bytes.Buffer
	err := template.Must(template.New("").Funcs(functions).Parse(reqIFTemplate)).Execute(&text, map[string]any{
		"Title": title, "Time": now.UTC().Format(time.RFC3339), "Names": attributeNames, "List": list,
	})
	return text.Bytes(), err
}

// writeWorkbook writes a sheet of the requirements, and the matrix with a row for each requirement and edge. Every cell is text or a number, never a formula.
func writeWorkbook(list []Traced) ([]byte, error) {
	overview := [][]any{cells(append([]string{"ID", "Text"}, attributeNames[2:]...))}
	matrix := [][]any{cells([]string{"Requirement", "Edge", "Action", "Beyond the model", "Code", "Tests", "Verdict of the tests"})}
	for _, t := range list {
		overview = append(overview, cells(t.attributes()))
		for _, link := range t.Edges {
			matrix = append(matrix, []any{t.ID, link.Edge, link.Action, map[bool]string{true: "yes"}[link.Beyond], strings.Join(link.Code, ", "), link.Tests, string(link.Verdict)})
		}
	}
	book := excelize.NewFile()
	defer book.Close()
	_, err := book.NewSheet("Matrix")
	err = errors.Join(err, book.SetSheetName(book.GetSheetName(0), "Requirements"), writeSheet(book, "Requirements", overview), writeSheet(book, "Matrix", matrix))
	if err != nil {
		return nil, err
	}
	written, err := book.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	return written.Bytes(), nil
}

func cells(texts []string) []any {
	row := make([]any, len(texts))
	for i, text := range texts {
		row[i] = text
	}
	return row
}

func writeSheet(book *excelize.File, sheet string, rows [][]any) error {
	const usualWidth = 24
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	for i := 0; i < len(rows) && err == nil; i++ {
		err = book.SetSheetRow(sheet, fmt.Sprintf("A%d", i+1), &rows[i])
	}
	return errors.Join(err, book.SetRowStyle(sheet, 1, 1, bold), book.SetColWidth(sheet, "A", "K", usualWidth),
		book.SetPanes(sheet, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
}
