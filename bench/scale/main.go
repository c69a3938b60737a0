//go:build unix

// Scale measures how the CPU time and memory of the pipeline and of the IDE's
// calls grow with the job. It generates a project of the size of a real work
// cell and larger ones, runs each in a process of its own with empty caches,
// and prints a Markdown table with the ratios to the first.
//
//	go run ./bench/scale [PLACES,PHASES,READINGS ...]
//	go run ./bench/scale -write FOLDER PLACES,PHASES,READINGS
package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// usualSizes are a work cell; ten times its world; and ten times its world,
// risk states and tests.
var usualSizes = []string{"5,11,11", "50,11,11", "5,110,11"}

// row is one figure of one size.
type row struct {
	Name  string
	Value float64
}

func main() {
	log.SetFlags(0)
	folder := flag.String("write", "", "only write the project of one size to this folder")
	scratch := flag.String("measure", "", "measure one size in this process, with this folder for its files")
	flag.Parse()
	var err error
	switch {
	case *folder != "":
		err = write(*folder, flag.Arg(0))
	case *scratch != "":
		err = measure(*scratch, flag.Arg(0))
	case flag.NArg() > 0:
		err = compare(flag.Args())
	default:
		err = compare(usualSizes)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func write(folder, dimensions string) error {
	var s size
	if _, err := fmt.Sscanf(dimensions, "%d,%d,%d", &s.places, &s.phases, &s.readings); err != nil || min(s.places, s.phases, s.readings) < 3 {
		return fmt.Errorf("%q is no size; give PLACES,PHASES,READINGS, each at least 3", dimensions)
	}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	for name, text := range s.files() {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o644); err != nil {
			return err
		}
	}
	return nil
}

func compare(sizes []string) error {
	var columns [][]row
	for _, dimensions := range sizes {
		rows, err := measureApart(dimensions)
		if err != nil {
			return fmt.Errorf("size %s: %w", dimensions, err)
		}
		columns = append(columns, rows)
	}
	fmt.Printf("| | %s |\n|%s\n", strings.Join(sizes, " | "), strings.Repeat(" --- |", len(sizes)+1))
	for i, first := range columns[0] {
		fmt.Printf("| %s | %.0f |", first.Name, first.Value)
		for _, column := range columns[1:] {
			fmt.Printf(" %.0f (%.1fx) |", column[i].Value, column[i].Value/first.Value)
		}
		fmt.Println()
	}
	return nil
}

func measureApart(dimensions string) (rows []row, err error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	scratch, err := os.MkdirTemp("", "surety-scale-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	command := exec.Command(self, "-measure", scratch, dimensions)
	command.Env = append(os.Environ(), "SURETY_CACHE="+filepath.Join(scratch, "cache"))
	command.Stderr = os.Stderr
	output, err := command.Output()
	if err != nil {
		return nil, err
	}
	return rows, json.Unmarshal(output, &rows)
}
