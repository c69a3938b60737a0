// Licences gathers the licences of all that is built into Surety: the Go modules
// of its Linux and Windows builds, and the npm packages of the front end.
// Run it from the repository's root, through "make licences".
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// marks tell a licence by words that only it has. The first match counts.
var marks = []struct{ name, words string }{
	{"FTL (chosen from FTL or GPL-2.0)", "FreeType License"},
	{"Apache-2.0", "Apache License"},
	{"MPL-2.0", "Mozilla Public License"},
	{"OFL-1.1", "SIL OPEN FONT LICENSE"},
	{"ISC", "Permission to use, copy, modify, and"},
	{"MIT", "Permission is hereby granted, free of charge"},
	{"BSD-3-Clause", "endorse or promote"},
	{"BSD-2-Clause", "Redistribution and use in source and binary forms"},
}

const tableStart = "\n## Libraries\n"

var licenceFile = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice)`)

func main() {
	table := flag.String("table", "", "the Markdown page whose table of libraries is renewed")
	texts := flag.String("texts", "", "the file that takes every licence in full")
	flag.Parse()
	if err := gather(*table, *texts); err != nil {
		log.Fatal(err)
	}
}

func gather(tableFile, textsFile string) error {
	folders := map[string]string{}
	if err := errors.Join(addGoModules(folders, "linux"), addGoModules(folders, "windows"), addNodePackages(folders)); err != nil {
		return err
	}
	page, err := os.ReadFile(tableFile)
	if err != nil {
		return err
	}
	introduction, _, _ := strings.Cut(string(page), tableStart)
	byLicence := map[string][]string{}
	all := []string{introduction}
	for _, name := range slices.Sorted(maps.Keys(folders)) {
		text, licence, err := readLicence(folders[name])
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		byLicence[licence] = append(byLicence[licence], "`"+name+"`")
		all = append(all, fmt.Sprintf("==== %s ====\n\n%s", name, text))
	}
	rows := []string{introduction + tableStart, "| Licence | Go modules and npm packages |", "| --- | --- |"}
	for _, licence := range slices.Sorted(maps.Keys(byLicence)) {
		rows = append(rows, fmt.Sprintf("| %s | %s |", licence, strings.Join(byLicence[licence], ", ")))
	}
	return errors.Join(
		os.WriteFile(tableFile, []byte(strings.Join(rows, "\n")+"\n"), 0o644),
		os.MkdirAll(filepath.Dir(textsFile), 0o755),
		os.WriteFile(textsFile, []byte(strings.Join(all, "\n")), 0o644))
}

func addGoModules(folders map[string]string, system string) error {
	list := exec.Command("go", "list", "-deps", "-tags", "desktop,production,webkit2_41",
		"-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", ".")
	list.Env, list.Stderr = append(os.Environ(), "GOOS="+system, "CGO_ENABLED=1"), os.Stderr
	out, err := list.Output()
	for line := range strings.Lines(string(out)) {
		if name, folder, ok := strings.Cut(strings.TrimSpace(line), " "); ok {
			folders[name] = folder
		}
	}
	return err
}

func addNodePackages(folders map[string]string) error {
	text, err := os.ReadFile("frontend/package-lock.json")
	if err != nil {
		return err
	}
	var lock struct {
		Packages map[string]struct{ Dev, DevOptional bool }
	}
	err = json.Unmarshal(text, &lock)
	for folder, use := range lock.Packages {
		if at := strings.LastIndex(folder, "node_modules/"); at >= 0 && !use.Dev && !use.DevOptional {
			folders[strings.TrimPrefix(folder[at:], "node_modules/")] = filepath.Join("frontend", folder)
		}
	}
	return err
}

func readLicence(folder string) (text, name string, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return "", "", err
	}
	for _, entry := range entries {
		if entry.IsDir() || !licenceFile.MatchString(entry.Name()) {
			continue
		}
		data, err := os.ReadFile(filepath.Join(folder, entry.Name()))
		if err != nil {
			return "", "", err
		}
		if text += string(data) + "\n"; name == "" {
			name = recognise(string(data))
		}
	}
	if name == "" {
		return "", "", errors.New("no licence that is known to be permissive; read it, then add it to marks")
	}
	return text, name, nil
}

func recognise(text string) string {
	text = strings.Join(strings.Fields(text), " ")
	for _, mark := range marks {
		if strings.Contains(text, mark.words) {
			return mark.name
		}
	}
	return ""
}
