package requirements

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"surety/backend/diag"
)

type reqIFValue struct {
	Plain      string `xml:"THE-VALUE,attr"`
	Definition struct {
		Reference string `xml:",any"`
	} `xml:"DEFINITION"`
	Rich struct {
		Markup string `xml:",innerxml"`
	} `xml:"THE-VALUE"`
}

type reqIFNamed struct {
	Identifier string `xml:"IDENTIFIER,attr"`
	Name       string `xml:"LONG-NAME,attr"`
}

type reqIFFile struct {
	XMLName xml.Name `xml:"REQ-IF"`
	Types   []struct {
		Attributes struct {
			Definitions []reqIFNamed `xml:",any"`
		} `xml:"SPEC-ATTRIBUTES"`
	} `xml:"CORE-CONTENT>REQ-IF-CONTENT>SPEC-TYPES>SPEC-OBJECT-TYPE"`
	Objects []struct {
		reqIFNamed
		Values struct {
			List []reqIFValue `xml:",any"`
		} `xml:"VALUES"`
	} `xml:"CORE-CONTENT>REQ-IF-CONTENT>SPEC-OBJECTS>SPEC-OBJECT"`
}

func newXMLDecoder(text string) *xml.Decoder {
	decoder := xml.NewDecoder(strings.NewReader(text))
	// The text has been decoded already, whatever its declaration says.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	decoder.Entity = xml.HTMLEntity
	return decoder
}

// readReqIF leaves out objects without a text, such as headings.
func readReqIF(name, text string, columns Columns) (list []Imported, err error) {
	var file reqIFFile
	if err := newXMLDecoder(text).Decode(&file); err != nil {
		line := 0
		if syntax := (*xml.SyntaxError)(nil); errors.As(err, &syntax) {
			line = syntax.Line
		}
		return nil, diag.Errorf(diag.At(name, line), "this is not ReqIF: %v", err).WithHint("export it again as ReqIF")
	}
	attributes := map[string]string{}
	for _, kind := range file.Types {
		for _, definition := range kind.Attributes.Definitions {
			attributes[definition.Identifier] = definition.Name
		}
	}
	for _, object := range file.Objects {
		var names, values []string
		for _, value := range object.Values.List {
			names = append(names, attributes[strings.TrimSpace(value.Definition.Reference)])
			values = append(values, strings.TrimSpace(cmp.Or(value.Plain, textOf(value.Rich.Markup))))
		}
		// With an empty value first, an attribute that is not found reads as empty.
		values = slices.Insert(values, 0, "")
		r := Imported{ID: cmp.Or(values[find(names, columns.ID, idHeadings)+1], object.Name, object.Identifier), Text: values[find(names, columns.Text, textHeadings)+1]}
		if r.Text != "" {
			list = append(list, r)
		}
	}
	return list, nil
}

// textOf drops the markup of XHTML, and keeps its blocks apart. Struck-out words are marked, as they are no part of the text.
func textOf(markup string) string {
	var text strings.Builder
	for decoder := newXMLDecoder(markup); ; {
		token, err := decoder.RawToken()
		switch token := token.(type) {
		case xml.CharData:
			text.Write(token)
		case xml.StartElement:
			text.WriteString(marks[token.Name.Local][0])
		case xml.EndElement:
			text.WriteString(marks[token.Name.Local][1])
		}
		if err != nil {
			return strings.Join(strings.Fields(text.String()), " ")
		}
	}
}

var marks = map[string][2]string{
	"p": {" ", " "}, "div": {" ", " "}, "br": {" ", ""}, "li": {" ", " "}, "td": {" ", " "}, "th": {" ", " "},
	"sup": {"^", ""}, "sub": {"_", ""}, "del": {"[struck out: ", "]"}, "object": {" [embedded object] ", " "},
}
