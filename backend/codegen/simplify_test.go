package codegen

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/testkit/tables"
)

func (c condition) holds(row []int64) bool {
	if c.relation == "" {
		return slices.ContainsFunc(c.terms, func(term condition) bool { return term.holds(row) == c.disjunction }) == c.disjunction
	}
	switch value := row[c.input]; {
	case value < c.value:
		return c.relation[0] == '<' || c.relation == "!="
	case value > c.value:
		return c.relation[0] == '>' || c.relation == "!="
	}
	return c.relation == "==" || c.relation == "<=" || c.relation == ">="
}

func rowsWhere(inputs []artefact.Variable, holds func([]int64) bool) [][]int64 {
	return slices.DeleteFunc(tables.AllRows(inputs), func(row []int64) bool { return !holds(row) })
}

func randomCondition(random *rand.Rand, inputs []artefact.Variable, depth int) condition {
	if depth == 0 {
		i := random.IntN(len(inputs))
		return compare(i, []string{"==", "!=", "<", ">"}[random.IntN(4)], inputs[i].Min+random.Int64N(inputs[i].Max-inputs[i].Min+1))
	}
	return combine(random.IntN(2) == 0, []condition{randomCondition(random, inputs, depth-1), randomCondition(random, inputs, depth-1)})
}

func TestConditionsHoldOnExactlyTheirRows(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 1500 {
		inputs := make([]artefact.Variable, random.IntN(5))
		for i := range inputs {
			low := random.Int64N(7) - 4
			inputs[i] = artefact.Variable{Min: low, Max: low + random.Int64N(int64(24/len(inputs)))}
			if random.IntN(2) == 0 {
				inputs[i].Names = map[int64]string{low: "lowest"}
			}
		}
		density := random.Float64()
		holds := func([]int64) bool { return random.Float64() < density }
		if round%2 == 0 && len(inputs) > 0 {
			holds = randomCondition(random, inputs, random.IntN(4)).holds
		}
		rows := rowsWhere(inputs, holds)
		if got := rowsWhere(inputs, simplify(inputs, rows).holds); !slices.EqualFunc(got, rows, slices.Equal) {
			t.Fatalf("over %v, the rows %v became %v", inputs, rows, got)
		}
	}
}

var plainSyntax = syntax{and: "&", or: "|", yes: "true", no: "false", comparison: func(c condition) string {
	return fmt.Sprintf("%c%s%d", 'a'+c.input, c.relation, c.value)
}}

func TestConditionsAreShort(t *testing.T) {
	inputs := []artefact.Variable{{Max: 1}, {Min: -3, Max: 3}, {Max: 999}, {Min: 7, Max: 7}}
	for want, holds := range map[string]func(r []int64) bool{
		"true":                           func([]int64) bool { return true },
		"false":                          func([]int64) bool { return false },
		"b!=0":                           func(r []int64) bool { return r[1] != 0 },
		"a==1 & c>=100 & c<=700":         func(r []int64) bool { return r[0] == 1 && r[2] >= 100 && r[2] <= 700 },
		"b<=-1 | a==1":                   func(r []int64) bool { return r[0] == 1 || r[1] < 0 },
		"b==2 & (c>=500 | a==1)":         func(r []int64) bool { return r[1] == 2 && (r[0] == 1 || r[2] >= 500) },
		"(a==0 & c<=9) | (a==1 & b==-3)": func(r []int64) bool { return r[0] == 0 && r[2] < 10 || r[0] == 1 && r[1] == -3 },
	} {
		if got := plainSyntax.spell(simplify(inputs, rowsWhere(inputs, holds))); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestLongConditionsKeepEveryTermOnShortLines(t *testing.T) {
	inputs := []artefact.Variable{{Max: 65535}}
	rows := rowsWhere(inputs, func(r []int64) bool { return r[0]%3 == 1 })
	guard := simplify(inputs, rows)
	text := plainSyntax.spell(guard)
	if got := strings.Count(text, "=="); got != len(rows) {
		t.Errorf("%d terms for %d rows", got, len(rows))
	}
	for line := range strings.Lines(text) {
		if len(line) > 100 {
			t.Fatalf("long line: %s", line)
		}
	}
}

func BenchmarkSimplify(b *testing.B) {
	for _, high := range []int64{4095, 65535} {
		inputs := []artefact.Variable{{Max: high}, {Max: 2}, {Max: 1}}
		rows := rowsWhere(inputs, func(r []int64) bool { return r[0] > 1000*r[1] || r[2] == 1 })
		b.Run(fmt.Sprint(len(rows), " rows"), func(b *testing.B) {
			for b.Loop() {
				simplify(inputs, rows)
			}
		})
	}
}
