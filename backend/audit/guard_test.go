package audit

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"surety/backend/artefact"
)

var (
	smallInputs = []artefact.Variable{{Name: "x", Min: -3, Max: 5}, {Name: "y", Min: 2, Max: 6}, {Name: "b", Max: 1}}
	smallIndex  = map[string]int{"x": 0, "y": 1, "b": 2}
)

func TestGuardsMeanWhatPrismSays(t *testing.T) {
	for _, text := range []string{
		"x=-2 & y=3 & b", "b=true", "!x=1", "!b | b", "1+2*3=7", "7-2-1=4", "8/2/2=2", "y/2=1.5", "-x*y=6", "2*y^2=18",
		"true | false & false", "false => false => false", "!(true | true <=> false)", "false <=> true => true", "x<y = b",
		"(b ? y : x)=3", "false ? false : true ? true : false", "min(y,x,0)=-2", "max(x,y)=3", "func(max,x,y)=3", "mod(x,y)=1",
		"floor(x/y)=-1", "ceil(x/y)=0", "round(-2.5)=-2", "pow(y,2)=9", "0.1*y=0.3", "010=10", "y<1e1 // comment", "!b & 1/0>0 | b",
	} {
		guard, err := newVocabulary(smallIndex).parse(text)
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if holds, err := guard.holds([]int64{-2, 3, 1}); !holds || err != nil {
			t.Errorf("%s is %v, %v", text, holds, err)
		}
	}
	for _, text := range []string{"", "x=", "(x=1", "x=1)", "z=1", "x 1", "inf>0", "mod(x)=1", "sin(x)>0", "b?x", "x==1", strings.Repeat("(", maxNesting+1), strings.Repeat("x+", maxNesting+1) + "1>0"} {
		if _, err := newVocabulary(smallIndex).parse(text); err == nil {
			t.Errorf("%.20q was accepted", text)
		}
	}
}

func randomExpression(random *rand.Rand, kind string, depth int) string {
	forms := map[string][]string{
		"B": {"b", "(N<N)", "(N<=N)", "(N>N)", "(N>=N)", "(N=N)", "(N!=N)", "(N/2<N)", "(!B)", "(B&B)", "(B|B)", "(B=>B)", "(B<=>B)", "(B=B)", "(B?B:B)"},
		"N": {"x", "y", fmt.Sprint(random.IntN(19) - 9), "(N+N)", "(N-N)", "(N*N)", "(-N)", "min(N,N)", "max(N,N,N)", "mod(N,3)", "floor(N/3)", "ceil(N*0.3)", "round(N/-4)", "(x^2)", "(B?N:N)"},
	}[kind]
	if depth <= 0 {
		forms = forms[:3]
	}
	var text strings.Builder
	for _, r := range forms[random.IntN(len(forms))] {
		if r == 'B' || r == 'N' {
			text.WriteString(randomExpression(random, string(r), depth-1))
		} else {
			text.WriteRune(r)
		}
	}
	return text.String()
}

func checkDiagram(t *testing.T, text string, guard *expr) (defined bool) {
	s := newSpace(t.Context(), smallInputs, []*expr{guard}).translator(nil)
	admitted := s.admitted(guard)
	var rows [][]int64
	for n := range int64(9 * 5 * 2) {
		row := []int64{n%9 - 3, n/9%5 + 2, n / 45}
		holds, err := guard.holds(row)
		if err != nil || s.Err() != nil {
			return false
		}
		if holds {
			rows = append(rows, row)
		}
	}
	if s.setOf(rows, 0) != admitted || admitted != none && !s.contains(admitted, s.sample(admitted)) {
		t.Fatalf("the diagram of %s is not its %d inputs", text, len(rows))
	}
	return true
}

func TestDiagramsAgreeWithTheEvaluator(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	varyingDivisors := strings.NewReplacer("/3)", "/y)", ",3)", ",y)", "(x^2)", "(2^y)")
	for i := range 1500 {
		text := randomExpression(random, "B", 3)
		if i%4 == 0 {
			text = varyingDivisors.Replace(text)
		}
		guard, err := newVocabulary(smallIndex).parse(text)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		if !checkDiagram(t, text, guard) {
			t.Fatalf("%s has no value", text)
		}
	}
}

func FuzzGuard(f *testing.F) {
	f.Add("x<y & !b | mod(x*y,3)=1 ? min(x,2)>0 : floor(x/2)=1")
	f.Fuzz(func(t *testing.T, text string) {
		if guard, err := newVocabulary(smallIndex).parse(text); err == nil {
			checkDiagram(t, text, guard)
		}
	})
}
