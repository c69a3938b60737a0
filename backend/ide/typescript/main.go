// Typescript writes the front end's declarations of the IDE's calls. Each
// front-end script runs it first, so they are never out of date.
//
// Usage: typescript REPOSITORY
package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"log"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"

	"surety/backend/artefact"
	"surety/backend/ide"
	"surety/backend/ide/rpc"
	"surety/backend/policy"
	"surety/backend/target"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: typescript REPOSITORY")
	}
	root := os.Args[1]
	text := rpc.TypeScript(reflect.TypeFor[*ide.Service](), rpc.Description{
		Spelt: map[reflect.Type]string{
			reflect.TypeFor[artefact.Symbol](): "string | { [key: string]: number }",
			reflect.TypeFor[policy.Number]():   `number | "Infinity" | "-Infinity"`,
		},
		Values: func(t reflect.Type) []string { return constantsOf(root, t) },
	}) + targetList()
	if err := os.WriteFile(filepath.Join(root, "frontend", "src", "api", "generated.ts"), []byte(text), 0o644); err != nil {
		log.Fatal(err)
	}
}

// targetList declares the targets, each with the folder of its code.
func targetList() string {
	text := "\nexport const targets: { name: string; language: string; about: string }[] = [\n"
	for _, name := range target.Names {
		language, _ := target.Language(name) // Every listed target has one.
		text += fmt.Sprintf("  { name: %q, language: %q, about: %q },\n", name, language, target.About(name))
	}
	return text + "]\n"
}

// constantsOf reads the source of t's package for string constants of type t.
func constantsOf(root string, t reflect.Type) []string {
	folder, ours := strings.CutPrefix(t.PkgPath(), "surety/")
	if !ours {
		return nil
	}
	entries, err := os.ReadDir(filepath.Join(root, folder))
	if err != nil {
		log.Fatal(err)
	}
	var values []string
	for _, entry := range entries {
		if name := entry.Name(); strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") {
			file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(root, folder, name), nil, parser.SkipObjectResolution)
			if err != nil {
				log.Fatal(err)
			}
			values = append(values, constantsIn(file, t.Name())...)
		}
	}
	return values
}

func constantsIn(file *ast.File, typeName string) []string {
	var values []string
	for node := range ast.Preorder(file) {
		spec, _ := node.(*ast.ValueSpec)
		if spec == nil {
			continue
		}
		if declared, _ := spec.Type.(*ast.Ident); declared == nil || declared.Name != typeName {
			continue
		}
		for _, value := range spec.Values {
			if literal, _ := value.(*ast.BasicLit); literal != nil {
				text, _ := strconv.Unquote(literal.Value)
				values = append(values, text)
			}
		}
	}
	return values
}
