package pipeline

import (
	"context"
	"maps"
	"path"
	"slices"
	"strings"

	"surety/backend/codegen"
	"surety/backend/diag"
	"surety/backend/target"
	"surety/backend/words"
)

// CodeTrace is code/trace.json: by language and edge id, the lines that implement the edge.
type CodeTrace map[codegen.Language]map[string]codegen.Span

var languageNames = map[codegen.Language]string{codegen.CPP: "C++", codegen.CSharp: "C#", codegen.Verilog: "Verilog", codegen.VHDL: "VHDL"}

// Languages returns those that the targets are written in, each once.
func Languages(targets []string) []codegen.Language {
	return slices.DeleteFunc(slices.Clone(codegen.Languages), func(language codegen.Language) bool {
		return !slices.ContainsFunc(targets, func(name string) bool {
			needed, err := target.Language(name)
			return err == nil && needed == language
		})
	})
}

func (r *run) generateCode(context.Context) (outcome, error) {
	if r.loop == nil {
		return skipped(startsFromMachine), nil
	}
	if err := r.writeCode(); err != nil {
		return outcome{}, err
	}
	var names []string
	for _, language := range Languages(r.Options.Targets) {
		names = append(names, languageNames[language])
	}
	if edited := r.result.EditedCode; len(edited) > 0 {
		return passed("Generated %s, but your %s will be tested.", words.List(names), words.List(edited)), nil
	}
	return passed("Generated %s.", words.List(names)), nil
}

func (r *run) writeCode() error {
	r.code, r.result.EditedCode = map[string]string{}, nil
	r.trace = CodeTrace{}
	for _, language := range Languages(r.Options.Targets) {
		code, err := codegen.Generate(language, r.controller, r.codeOptions)
		if err != nil {
			return err
		}
		maps.Copy(r.code, code.Files)
		r.trace[language] = code.Rules
	}
	replaced := false
	for _, name := range slices.Sorted(maps.Keys(r.code)) {
		// Harnesses are always ours: they are what observes the code.
		if edited, given := r.Options.Code[name]; given && !codegen.IsHarness(name) {
			if replaced = true; edited != r.code[name] {
				r.code[name], r.result.EditedCode = edited, append(r.result.EditedCode, name)
			}
		}
		if err := r.out.writeText(path.Join(CodeFolder, name), r.code[name]); err != nil {
			return err
		}
	}
	if err := r.refuseUnreadEdits(); err != nil {
		return err
	}
	if r.Options.Code != nil && !replaced {
		return diag.Errorf(diag.Span{}, "the code to test holds no supervisor for these targets").
			WithHint("name a folder laid out like the code folder of a run, with %s for example", codegen.CPPSource)
	}
	return r.out.writeJSON(CodeTraceFile, r.trace)
}

// refuseUnreadEdits keeps a pass from being taken for that of an edit which no
// target of the run builds.
func (r *run) refuseUnreadEdits() error {
	for _, name := range slices.Sorted(maps.Keys(r.Options.Code)) {
		language := codegen.Language(path.Dir(name))
		readers := slices.DeleteFunc(slices.Clone(target.Names), func(name string) bool { return Languages([]string{name})[0] != language })
		if _, chosen := r.trace[language]; chosen || len(readers) == 0 || codegen.IsHarness(name) {
			continue
		}
		code, err := codegen.Generate(language, r.controller, r.codeOptions)
		if err != nil {
			return err
		}
		if generated, known := code.Files[name]; known && generated != r.Options.Code[name] {
			return diag.Errorf(diag.Span{}, "%s differs from the generated code, but no target of this run reads it", name).
				WithHint("add %s to the targets, or take the file out of the folder", strings.Join(readers, " or "))
		}
	}
	return nil
}
