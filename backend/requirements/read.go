package requirements

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"io"
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"

	"surety/backend/diag"
	"surety/backend/textfile"
)

const (
	// maxUnpacked bounds what an archive may hold.
	maxUnpacked = 256 << 20
	// maxTitleRows is how far down the headings may be.
	maxTitleRows = 20
)

// The headings that mean the id and the text, best first, in lower case and without punctuation.
var (
	idHeadings   = []string{"reqifforeignid", "id", "requirementid", "reqid", "identifier", "uid", "key", "number", "no", "nr"}
	textHeadings = []string{"reqiftext", "text", "requirementtext", "objecttext", "requirement", "statement", "description", "reqifdescription"}
)

// Columns names the columns, or ReqIF attributes, that hold the id and the text. What is empty is found by its usual names.
type Columns struct {
	ID   string `json:"id"`
	Text string `json:"text"`
}

func plain(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}

// find returns -1 if no heading fits.
func find(headings []string, given string, usual []string) int {
	if given != "" {
		usual = []string{plain(given)}
	}
	for _, wanted := range usual {
		if at := slices.IndexFunc(headings, func(heading string) bool { return plain(heading) == wanted }); at >= 0 {
			return at
		}
	}
	return -1
}

// Read takes a ReqIF file, a ReqIF archive, a workbook or CSV, told apart by their contents.
func Read(name string, data []byte, columns Columns) (list []Imported, err error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		list, err = readArchive(name, data, columns)
	} else {
		list, err = readText(name, data, columns)
	}
	if err == nil && len(list) == 0 {
		err = diag.Errorf(diag.At(name, 0), "the file holds no requirement with a text").WithHint("name the column or attribute that holds the text")
	}
	if err != nil {
		return nil, err
	}
	return list, checkIDs(name, list)
}

func readText(name string, data []byte, columns Columns) ([]Imported, error) {
	text, err := textfile.Decode(name, data)
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(strings.TrimSpace(text), "<") {
		return readReqIF(name, text, columns)
	}
	var sheets [][][]string
	for _, separator := range ",;\t|" {
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = separator, -1, true
		rows, _ := reader.ReadAll() // With lazy quotes, any text is CSV.
		sheets = append(sheets, rows)
	}
	return readSheets(name, sheets, columns, true)
}

func readArchive(name string, data []byte, columns Columns) (list []Imported, err error) {
	damaged := func(err error) error {
		return diag.Errorf(diag.At(name, 0), "cannot read this as a workbook or a ReqIF archive: %v", err).WithHint("save it again as .xlsx, .reqif or .csv")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	for _, file := range archive.File {
		if !strings.EqualFold(path.Ext(file.Name), ".reqif") {
			continue
		}
		inner, err := unpack(file)
		if err != nil {
			return nil, damaged(err)
		}
		more, err := readText(name+"/"+file.Name, inner, columns)
		if list = append(list, more...); err != nil {
			return nil, err
		}
	}
	if list != nil {
		return list, nil
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
	if err != nil {
		return nil, damaged(err)
	}
	defer book.Close()
	var sheets [][][]string
	for _, sheet := range book.GetSheetList() {
		rows, err := book.GetRows(sheet)
		if sheets = append(sheets, rows); err != nil {
			return nil, damaged(err)
		}
	}
	return readSheets(name, sheets, columns, false)
}

func unpack(file *zip.File) ([]byte, error) {
	opened, err := file.Open()
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	return io.ReadAll(io.LimitReader(opened, maxUnpacked))
}

// readSheets reads every sheet that has both headings, or only the first if they are readings of one text.
func readSheets(name string, sheets [][][]string, columns Columns, alternatives bool) (list []Imported, err error) {
	headed := false
	for _, rows := range sheets {
		top := slices.IndexFunc(rows[:min(len(rows), maxTitleRows)], func(row []string) bool {
			return find(row, columns.ID, idHeadings) >= 0 && find(row, columns.Text, textHeadings) >= 0
		})
		if top < 0 || headed && alternatives {
			continue
		}
		headed = true
		idAt, textAt := find(rows[top], columns.ID, idHeadings), find(rows[top], columns.Text, textHeadings)
		for i, row := range rows[top+1:] {
			if alternatives && len(row) > len(rows[top]) && strings.TrimSpace(strings.Join(row[len(rows[top]):], "")) != "" {
				return nil, diag.Errorf(diag.At(name, top+i+2), "this row has more cells than there are headings").WithHint("put a text that holds the separator in quotation marks")
			}
			row = append(row, make([]string, len(rows[top]))...)
			switch r := (Imported{ID: strings.TrimSpace(row[idAt]), Text: strings.TrimSpace(row[textAt])}); {
			case r.Text != "" && r.ID == "":
				return nil, diag.Errorf(diag.At(name, top+i+2), "the requirement %.40q has no id", r.Text).WithHint("give it one, or remove the row")
			case r.Text != "":
				list = append(list, r)
			}
		}
	}
	if !headed {
		return nil, diag.Errorf(diag.At(name, 1), "no row names both the column of the ids and that of the texts").WithHint("head them ID and Text, or say what they are called")
	}
	return list, nil
}
