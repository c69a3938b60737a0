package pctl

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var prismAnswer = regexp.MustCompile(`(?m)^(?:Result|Error): (\S+)`)

// askPrism gives the first word of each result or error.
func askPrism(t *testing.T, model string, properties []string, flags ...string) (answers []string) {
	program := os.Getenv("PRISM")
	if program == "" {
		t.Skip("PRISM is not set to the path of PRISM's launcher")
	}
	files := []string{filepath.Join(t.TempDir(), "m.prism"), filepath.Join(t.TempDir(), "m.props")}
	for i, text := range []string{model, strings.Join(properties, ";\n")} {
		if err := os.WriteFile(files[i], []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	output, err := exec.CommandContext(t.Context(), program, append(files, flags...)...).CombinedOutput()
	for _, match := range prismAnswer.FindAllSubmatch(output, -1) {
		answers = append(answers, string(match[1]))
	}
	if len(answers) != len(properties) {
		t.Fatalf("%v:\n%s", err, output[max(len(output)-2000, 0):])
	}
	return answers
}

func compareWithPrism(t *testing.T, model string, properties []string, flags ...string) (compared int) {
	f := load(t, model, "")
	for i, answer := range askPrism(t, model, properties, flags...) {
		want, err := strconv.ParseFloat(answer, 64)
		if err != nil && answer != "true" && answer != "false" {
			continue // PRISM refuses it
		}
		got, err := f.check(Options{}, properties[i])
		x, isNumber := got.Float()
		if compared++; err != nil || !(got.String() == answer || math.IsNaN(want) && got.Kind == KindInfeasible || isNumber && math.Abs(x-want) <= 1e-5*max(want, 1)) {
			t.Errorf("%s is %v, %v; PRISM says %s for\n%s", properties[i], got, err, answer, model)
		}
	}
	return compared
}

func TestRandomFormulasOnProcessesAgreeWithPrism(t *testing.T) {
	compared := 0
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 8))
		var properties []string
		for i := range 200 {
			operator := []string{"Pmax=?", "Pmin=?", "Pmax=?", "Pmin=?", "A", "E", `R{"c"}min=?`, `R{"c"}max=?`}[i%8]
			formula := randomTree(random, 3, 6, false)
			if _, err := load(t, errand, "").tryCompile(fmt.Sprintf("Rmin=? [ %v ]", formula)); err == nil || operator[0] != 'R' {
				properties = append(properties, fmt.Sprintf("%s [ %v ]", operator, formula))
			}
		}
		compared += compareWithPrism(t, sparseProcess(random, 6, 3), properties, "-explicit", "-epsilon", "1e-10")
	}
	if t.Logf("%d compared", compared); compared < 500 {
		t.Error("PRISM answered too few")
	}
}

func TestRandomMultiQueriesAgreeWithPrism(t *testing.T) {
	compared := 0
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 9))
		var properties []string
		for i := range 60 {
			properties = append(properties, fmt.Sprintf("multi(%s [ %v ], P>=%.3f [ %v ])",
				[]string{"Pmax=?", "Pmin=?"}[i%2], randomTree(random, 2, 6, false), random.Float64(), randomTree(random, 2, 6, false)))
		}
		compared += compareWithPrism(t, sparseProcess(random, 6, 3), properties, "-lp")
	}
	if t.Logf("%d compared", compared); compared < 150 {
		t.Error("PRISM answered too few")
	}
}
