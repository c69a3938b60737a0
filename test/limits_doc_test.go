package test

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	limitRow = regexp.MustCompile("(?m)^\\|[^|]+\\| ([0-9,]+) ?(\\w*) \\|[^|]+\\| `([a-z/]+)\\.(\\w+)`")
	// The units of the page, and the names that limits use in the code.
	inNumbers = strings.NewReplacer(
		"time.Second", "1", "time.Minute", "60", "time.Hour", "3600", "math.MaxInt32", "(1<<31 - 1)")
	units = map[string]int64{"": 1, "KiB": 1 << 10, "MiB": 1 << 20, "GiB": 1 << 30, "s": 1, "min": 60, "h": 3600}
)

func constantIn(t *testing.T, pkg, name string) string {
	definition := regexp.MustCompile(`(?m)^(?:const |\t)` + name + ` += (.+)$`)
	files, _ := filepath.Glob(filepath.Join("..", "backend", pkg, "*.go")) // The pattern is valid.
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		if found := definition.FindSubmatch(text); found != nil {
			return string(found[1])
		}
	}
	return "absent"
}

func TestThePageOnLimitsAgreesWithTheCode(t *testing.T) {
	page, err := os.ReadFile(filepath.Join("..", "docs", "limits.md"))
	if err != nil {
		t.Fatal(err)
	}
	rows := limitRow.FindAllStringSubmatch(string(page), -1)
	if want := strings.Count(string(page), "\n|") - strings.Count(string(page), "\n| **") - 2; len(rows) != want {
		t.Errorf("only %d of the %d rows name a value and a constant", len(rows), want)
	}
	for _, row := range rows {
		number, unit, pkg, name := row[1], row[2], row[3], row[4]
		inCode := constantIn(t, pkg, name)
		claim := fmt.Sprintf("%s * %d == %s", strings.ReplaceAll(number, ",", ""), units[unit], inNumbers.Replace(inCode))
		if result, err := types.Eval(token.NewFileSet(), nil, token.NoPos, claim); err != nil || !constant.BoolVal(result.Value) {
			t.Errorf("the page says %s %s, but %s.%s is %s", number, unit, pkg, name, inCode)
		}
	}
}
