// Package codegen writes a policy's table as a supervisor in C++, C#, Verilog
// or VHDL, with a harness that speaks the line protocol. It never sees the
// reference, so that testing the one against the other means something.
package codegen

import (
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
	"text/template"

	"surety/backend/artefact"
)

// Language is a language that code is generated in, and the folder of its files.
type Language string

// The languages.
const (
	CPP     Language = "cpp"
	CSharp  Language = "csharp"
	Verilog Language = "verilog"
	VHDL    Language = "vhdl"
)

// Languages lists every language.
var Languages = []Language{CPP, CSharp, Verilog, VHDL}

// The generated files.
const (
	CPPHeader        = "cpp/supervisor.hpp"
	CPPSource        = "cpp/supervisor.cpp"
	CPPHarness       = "cpp/harness.cpp"
	CSharpSource     = "csharp/Supervisor.cs"
	CSharpHarness    = "csharp/Harness.cs"
	VerilogSource    = "verilog/supervisor.v"
	VerilogHarness   = "verilog/harness.v"
	VerilatorHarness = "verilog/harness.cpp"
	VHDLSource       = "vhdl/supervisor.vhd"
	VHDLHarness      = "vhdl/harness.vhd"
)

// Options shape the harness; the supervisor is the same under all of them.
type Options struct {
	// StateOutput, if set, names one more output in every answer: the index of
	// the state that the step ends in, read from the implementation.
	StateOutput string
	// AnyValue makes the harness of edition 1 pass on every value that an input's
	// type holds, as that of a total table always does.
	AnyValue bool
}

// IsHarness says whether a generated file belongs to the harness, and not to the supervisor.
func IsHarness(file string) bool {
	return slices.Contains([]string{CPPHarness, CSharpHarness, VerilogHarness, VerilatorHarness, VHDLHarness}, file)
}

// Span is a range of lines, counted from 1, with both ends included.
type Span struct {
	File  string `json:"file"`
	First int    `json:"first"`
	Last  int    `json:"last"`
}

// Code is a supervisor and its harness in one language.
type Code struct {
	Language Language `json:"language"`
	// Files holds each file's text by its name, such as "cpp/supervisor.cpp".
	Files map[string]string `json:"files"`
	// Rules says where the branch of each rule is, by the rule's id.
	Rules map[string]Span `json:"rules"`

	lines map[string]int
}

//go:embed templates/*/*.tmpl
var templateFiles embed.FS

// Packs of edition 1 are verified by generating their code again, so its
// templates, and all that they call, must keep giving the same bytes.
var edition1Templates, totalTemplates = templatesIn("edition1"), templatesIn("total")

func templatesIn(folder string) func() *template.Template {
	return sync.OnceValue(func() *template.Template {
		functions := template.FuncMap{
			"comment": comment, "readable": readable, "indent": indent, "mark": mark,
			"minus": func(a, b int) int { return a - b }, "vhdlInteger": vhdlInteger,
		}
		return template.Must(template.New("").Funcs(functions).ParseFS(templateFiles, "templates/"+folder+"/*.tmpl"))
	})
}

func (l Language) isHardware() bool { return l == Verilog || l == VHDL }

func unknownLanguage(language Language) error {
	return fmt.Errorf("no code can be generated in %q; choose among %v", language, Languages)
}

// Generate writes the controller in one language. A table that is not total gets
// the code of edition 1.
func Generate(language Language, controller *artefact.Controller, options Options) (*Code, error) {
	if controller.Total {
		return generateTotal(language, controller, options)
	}
	return generateEdition1(language, controller, options, nil)
}

// fingerprintGap stands for the C++ code's own hash until that is known. No
// comment can hold it, as comments never have a backslash.
const fingerprintGap = `\fingerprint\`

func generateTotal(language Language, controller *artefact.Controller, options Options) (*Code, error) {
	design, err := newDesign(language, controller, options)
	if err != nil {
		return nil, err
	}
	design.spell(controller)
	code, err := render(totalTemplates(), language, design, controller)
	if err == nil && language == CPP {
		hash := sha256.Sum256([]byte(code.Files[CPPHeader] + code.Files[CPPSource]))
		code.Files[CPPHeader] = strings.Replace(code.Files[CPPHeader], fingerprintGap, hex.EncodeToString(hash[:6]), 1)
	}
	return code, err
}

func generateEdition1(language Language, controller *artefact.Controller, options Options, faults []Fault) (*Code, error) {
	view, err := newView(language, controller, options, faults)
	if err != nil {
		return nil, err
	}
	return render(edition1Templates(), language, view, controller)
}

func render(templates *template.Template, language Language, data any, controller *artefact.Controller) (*Code, error) {
	dialect := dialects[language]
	code := &Code{Language: language, Files: map[string]string{}, Rules: map[string]Span{}, lines: map[string]int{}}
	for _, file := range append([]string{dialect.source}, dialect.others...) {
		var text strings.Builder
		if err := templates.ExecuteTemplate(&text, file, data); err != nil {
			return nil, fmt.Errorf("cannot generate %s: %w", path.Base(file), err)
		}
		code.Files[file] = takeMarks(text.String(), code.lines)
	}
	for _, rule := range controller.Rules {
		code.Rules[rule.ID] = Span{
			File:  dialect.source,
			First: code.lines[markKey(rule.ID, "first")],
			Last:  code.lines[markKey(rule.ID, "last")],
		}
	}
	return code, nil
}

// markFence cannot come from users' text, which comment and identifier clean.
const markFence = "\x00"

func markKey(rule string, part ...string) string {
	return strconv.Quote(rule) + strings.Join(part, " ")
}

// mark lets a template name the line that it is writing.
func mark(rule string, part ...string) string {
	return markFence + markKey(rule, part...) + markFence
}

// takeMarks removes the marks from text and notes their lines.
func takeMarks(text string, lines map[string]int) string {
	var plain strings.Builder
	line := 1
	for i, piece := range strings.Split(text, markFence) {
		if i%2 == 1 {
			lines[piece] = line
			continue
		}
		plain.WriteString(piece)
		line += strings.Count(piece, "\n")
	}
	return plain.String()
}

// indent moves every line but the first to the right.
func indent(columns int, text string) string {
	return strings.ReplaceAll(text, "\n", "\n"+strings.Repeat(" ", columns))
}
