package project

import (
	"math"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// Provenance says where a constraint or a rule comes from, and what it is for.
type Provenance struct {
	// Source names a document, or the ids of imported requirements.
	Source string `json:"source,omitempty"`
	Hazard string `json:"hazard,omitempty"`
	// Function is the id of a safety function.
	Function string `json:"function,omitempty"`
}

// Function is a safety function. Surety records PL and SIL, and computes neither.
type Function struct {
	ID        string `json:"id"`
	Text      string `json:"text,omitempty"`
	PL        string `json:"pl,omitempty"`
	SIL       int    `json:"sil,omitempty"`
	SafeState string `json:"safe_state,omitempty"`
	// ResponseMS is the longest response that its rules may have, or 0.
	ResponseMS int `json:"response_ms,omitempty"`
}

// Document identifies the report in the user's own document control.
type Document struct {
	Number   string `json:"number,omitempty"`
	Revision string `json:"revision,omitempty"`
	Author   string `json:"author,omitempty"`
	Date     string `json:"date,omitempty"`
}

var provenanceKeys = []string{"source", "hazard", "function"}

func (p *Project) readProvenance(table value) Provenance {
	function := table.get("function")
	var ids []string
	for _, f := range p.Functions {
		ids = append(ids, f.ID)
	}
	if id, isText := function.data.(string); isText && id != "" && !slices.Contains(ids, id) {
		function.problems.Add(function.errorf("there is no safety function %q", id).WithHint("add a [[function]] with that id").Suggesting(id, ids))
	}
	return Provenance{Source: table.get("source").text(), Hazard: table.get("hazard").text(), Function: function.text()}
}

func (p *Project) readFunctions(list value) {
	lines := map[string]int{}
	for _, table := range list.tables() {
		table.allow("id", "text", "pl", "sil", "safe_state", "response_ms")
		level := table.get("pl")
		f := Function{
			ID: unique(table.get("id"), `"SF-1"`, lines), Text: table.get("text").text(), PL: strings.ToLower(level.text()), SIL: int(table.get("sil").integer(1, 4)),
			SafeState: table.get("safe_state").text(), ResponseMS: int(table.get("response_ms").integer(1, math.MaxInt32)),
		}
		if level.data = f.PL; f.PL != "" {
			level.oneOf("performance level", []string{"a", "b", "c", "d", "e"})
		}
		p.Functions = append(p.Functions, f)
	}
}

func (p *Project) readDocument(table value) {
	table.allow("number", "revision", "author", "date")
	// A revision may be a bare number, and a date a bare date.
	word := func(key string) string {
		switch v := table.get(key); data := v.data.(type) {
		case toml.LocalDate:
			return data.String()
		case int64:
			return v.literal()
		default:
			return v.text()
		}
	}
	p.Document = Document{Number: word("number"), Revision: word("revision"), Author: word("author"), Date: word("date")}
}
