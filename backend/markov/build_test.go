package markov

import (
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"surety/backend/diag"
)

// describe lists the choices of a state as "action: probability state + ...".
func describe(m *Model, state int) (choices []string) {
	for c := m.ChoiceStart[state]; c < m.ChoiceStart[state+1]; c++ {
		var entries []string
		for e := m.EntryStart[c]; e < m.EntryStart[c+1]; e++ {
			entries = append(entries, fmt.Sprintf("%.9g %v", m.Prob[e], m.Values(int(m.Target[e]), nil)))
		}
		slices.Sort(entries)
		choices = append(choices, m.Action(int(c))+": "+strings.Join(entries, " + "))
	}
	slices.Sort(choices)
	return choices
}

func TestChoicesOfTheFirstState(t *testing.T) {
	const ab = `module a x:[0..2]; [s] x=0 -> 0.5:(x'=1) + 0.5:(x'=2); [t] x=0 -> (x'=1); endmodule
		module b y:[0..1]; [s] y=0 -> (y'=1); endmodule `
	repeated := "formula f0 = x<2;"
	for i := range 9 {
		repeated += fmt.Sprintf("formula f%d = f%d & f%[2]d;", i+1, i)
	}
	for text, want := range map[string]string{
		ab:                                "s: 0.5 [1 1] + 0.5 [2 1]; t: 1 [1 0]",
		"dtmc " + ab:                      "s|t: 0.25 [1 1] + 0.25 [2 1] + 0.5 [1 0]",
		ab + "system a||b endsystem":      "s: 0.5 [1 1] + 0.5 [2 1]; t: 1 [1 0]",
		ab + "system a|||b endsystem":     "s: 0.5 [1 0] + 0.5 [2 0]; s: 1 [0 1]; t: 1 [1 0]",
		ab + "system a|[s,t]|b endsystem": "s: 0.5 [1 1] + 0.5 [2 1]",
		ab + "system a/{s}||b endsystem":  ": 0.5 [1 0] + 0.5 [2 0]; s: 1 [0 1]; t: 1 [1 0]",
		ab + `system "all" "swapped"||b endsystem system "swapped" a{s<-t,t<-s} endsystem`:                      "s: 1 [1 1]; t: 0.5 [1 0] + 0.5 [2 0]",
		ab + "module c [s] false -> true; endmodule":                                                            "t: 1 [1 0]",
		"module a x:[0..1]; [s] true -> (x'=7); endmodule module b y:bool; [s] x=1|y -> true; endmodule":        ": 1 [0 0]",
		"module m x:[-3..3] init -3; ma:int init -9; [] !!(x<0) -> (x'=-x)&(ma'=ma*x*1000); endmodule":          ": 1 [3 27000]",
		"module m x:[0..1]; [] x=0 -> 0:(x'=5) + 0.5:(x'=1) + 0.5:(x'=1); [] x>1 -> 2:true; endmodule":          ": 1 [1]",
		"module m x:[0..2]; [] x=0 -> 0.333333:true + 0.333333:(x'=1) + 0.333333:(x'=2); endmodule":             ": 0.333333333 [0] + 0.333333333 [1] + 0.333333333 [2]",
		"module m x:[0..1]; [] x=0 | mod(1,x)=0 -> true; [] x>0 & mod(1,x)=0 -> true; endmodule":                ": 1 [0]",
		"global g:[0..1]; module a [s] g=0 -> (g'=1); endmodule module b [s] true -> true; endmodule":           "s: 1 [1]",
		repeated + "module m x:[0..2]; [a] f9 & x=1 -> true; [b] f9 & !f9 -> true; [c] f9 -> (x'=2); endmodule": "c: 1 [2]",
		"module m endmodule": ": 1 []",
	} {
		if got := strings.Join(describe(build(t, text, "", Options{}), 0), "; "); got != want {
			t.Errorf("%s\ngives %s\nwant  %s", text, got, want)
		}
	}
}

func buildError(ctx context.Context, t *testing.T, text string, options Options) error {
	t.Helper()
	source, err := resolve(text, "")
	if err != nil {
		t.Fatal(err)
	}
	m, err := Build(ctx, source, options)
	for i := 0; err == nil && i < len(source.Rewards); i++ {
		_, err = m.Rewards(i)
	}
	return err
}

func TestErrorsNameTheCommandAndAPath(t *testing.T) {
	err := buildError(t.Context(), t, "module m s:[1..4];\n[hop] s<3 -> (s'=s+1);\n[leap] s=3 -> (s'=5); endmodule", Options{})
	want := `m.prism:3:15: the update sets 's' to 5, outside its range 1..4
    in the command [leap] of the module 'm' at m.prism:3:1
    in the state s=3
    which is reached by this path:
      s=1
      [hop] s=2
      [hop] s=3
  hint: `
	if !strings.HasPrefix(fmt.Sprint(err), want) {
		t.Errorf("got %v", err)
	}
	coins := "module c0 x0:bool; [s] true -> 0.5:(x0'=true) + 0.5:true; endmodule"
	for i := 1; i < 600; i++ {
		coins += fmt.Sprintf(" module c%d = c0[x0=x%[1]d] endmodule", i)
	}
	for text, want := range map[string]string{
		"module m [] true -> 0.5:true + 0.4:true; endmodule":                            "sum to 0.9,",
		"module m [] true -> 1.5:true + -0.5:true; endmodule":                           "a probability is -0.5",
		"module m x:[0..1]; [] true -> x/x:true; endmodule":                             "a probability is NaN",
		"module m x:[0..1]; [] mod(1,x)=0 -> true; endmodule":                           "divides by 0",
		"module m x:int init 1; [] true -> (x'=2*x); endmodule":                         "integer overflow",
		"module m x:[0..99]; [] true -> (x'=x+1); endmodule":                            "60 more steps",
		"module m x:[0..1]; endmodule init x=2 endinit":                                 "no state satisfies",
		"module m x:[0..1]; endmodule rewards true:1; x=0:-2; endrewards":               "a reward is -1",
		"module m x:[0..1]; [] true -> true; endmodule rewards [] true:1/x; endrewards": "a reward is Infinity",
		"module m x:[0..1]; endmodule rewards true:x/x; endrewards":                     "a reward is NaN",
		coins: "successors",
		// This one fails while other batches are under way.
		"module m x:[0..4000]; y:[0..9]; [] true -> (y'=y+(x=3000?2:1)); endmodule init y=0 endinit": "in the state x=3000, y=8",
	} {
		if err := buildError(t.Context(), t, text, Options{}); diag.From(err) == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.200s\ngives %.500v, want %s", text, err, want)
		}
	}
}

func TestLimitAndCancellation(t *testing.T) {
	const endless = "module m x:int; [] true -> (x'=x+1); endmodule "
	for _, text := range []string{endless, endless + "init true endinit"} {
		err := buildError(t.Context(), t, text, Options{MaxStates: 1000})
		if limit, ok := errors.AsType[*LimitError](err); !ok || limit.MaxStates != 1000 || diag.From(err) == nil {
			t.Errorf("got %v", err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if err := buildError(ctx, t, text, Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
	build(t, "module m x:[1..1000]; [] x<1000 -> (x'=x+1); endmodule", "", Options{MaxStates: 1000})
}

func TestInitBlockOverHugeRanges(t *testing.T) {
	m := build(t, "module m x:int; y:[0..1000000000]; b:bool; endmodule init x>=-1 & x+y=1 & (b <=> mod(y,2)=0) & y<5 endinit", "", Options{})
	var got []string
	for _, s := range m.Initial {
		got = append(got, m.FormatState(int(s)))
	}
	if want := "x=-1, y=2, b=true; x=0, y=1, b=false; x=1, y=0, b=true"; strings.Join(got, "; ") != want {
		t.Errorf("got %q", got)
	}
}

func TestNumberingDoesNotDependOnScheduling(t *testing.T) {
	const cube = "module a x:[0..40]; [] x<40 -> 0.5:(x'=x+1) + 0.5:true; endmodule module b=a[x=y] endmodule module c=a[x=z] endmodule"
	first := build(t, cube, "", Options{})
	// Restrict numbers by a plain breadth-first search.
	if first.NumStates() != 41*41*41 || !reflect.DeepEqual(first.Sparse, first.Restrict(func(int) bool { return true }).Sparse) {
		t.Error("the states are not numbered breadth first")
	}
}

const errand = `module m x:[0..3];
	[walk] x=0 -> 0.5:(x'=1) + 0.5:(x'=2);
	[ride] x=0 -> (x'=2);
	[rest] x=1 -> (x'=3);
	[] x=2 -> (x'=3);
endmodule
label "there" = x=3;
rewards x=2 : 7; [walk] true : 1; [ride] true : 2; [ride] x=0 : 3; [] true : 9; endrewards
rewards x=1 : -1; [ride] true : 4; endrewards`

func rewardsOf(m *Model, index int) string {
	r, err := m.Rewards(index)
	if err != nil {
		return "error"
	}
	return fmt.Sprint(*r)
}

func TestRestrictAndUniform(t *testing.T) {
	m := build(t, errand, "", Options{RecordCommands: true})
	riding := m.Restrict(func(c int) bool { return m.Action(c) != "walk" })
	stuck := riding.Restrict(func(c int) bool { return riding.Action(c) == "ride" })
	chain := build(t, "dtmc "+errand, "", Options{})
	for _, c := range [][2]string{
		{rewardsOf(m, 0), "{[0 0 7 0] [1 5 0 9 0]}"},
		{rewardsOf(m.Uniform(), 0), "{[0 0 7 0] [3 0 9 0]}"},
		{rewardsOf(chain, 0), "{[0 0 7 0] [3 0 9 0]}"},
		{rewardsOf(stuck, 0), "{[0 7] [5 0]}"},
		{rewardsOf(m, 1) + rewardsOf(chain, 1), "errorerror"},
		{rewardsOf(stuck.Uniform(), 1), "{[0 0] [4 0]}"},
		{fmt.Sprint(riding.ParentState, riding.ParentChoice, riding.Deadlocks), "[0 2 3] [1 3 4] [2]"},
		{fmt.Sprint(describe(stuck, 1), stuck.Deadlocks, stuck.Commands(0), stuck.Commands(1), stuck.ParentChoice[1] == NoChoice), "[: 1 [2]] [1] [1] [] true"},
		{fmt.Sprint(describe(m.Uniform(), 0), m.Uniform().Commands(0)), "[walk|ride: 0.25 [1] + 0.75 [2]] [0 1]"},
		{fmt.Sprint(chain.FormatPath(chain.PathTo(3)), riding.FormatPath(riding.PathTo(2))), "[x=0 [walk] x=1 [rest] x=3] [x=0 [ride] x=2 [] x=3]"},
		{sizes(build(t, "dtmc "+errand, "", Options{KeepChoices: true})), "4 5 6"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

func TestExport(t *testing.T) {
	m := build(t, errand, "", Options{})
	for want, write := range map[string]func(io.Writer) error{
		"(x)\n0:(0)\n1:(1)\n2:(2)\n3:(3)\n":                                                     m.WriteStates,
		"4 5 6\n0 0 1 0.5 walk\n0 0 2 0.5 walk\n0 1 2 1 ride\n1 0 3 1 rest\n2 0 3 1\n3 0 3 1\n": m.WriteTransitions,
		"4 5\n0 1 0.25\n0 2 0.75\n1 3 1\n2 3 1\n3 3 1\n":                                        m.Uniform().WriteTransitions,
		"0=\"init\" 1=\"deadlock\" 2=\"there\"\n0: 0\n3: 1 2\n":                                 m.WriteLabels,
		"4 1\n2 7\n": func(w io.Writer) error { return m.WriteStateRewards(w, 0) },
		"4 5 4\n0 0 1 1\n0 0 2 1\n0 1 2 5\n2 0 3 9\n": func(w io.Writer) error { return m.WriteTransitionRewards(w, 0) },
	} {
		var got strings.Builder
		if err := write(&got); err != nil || got.String() != want {
			t.Errorf("got %q, %v; want %q", got.String(), err, want)
		}
	}
}

// BenchmarkOneCommandAState shows that the time for a state does not grow with the number of commands.
func BenchmarkOneCommandAState(b *testing.B) {
	for _, n := range []int{1000, 10_000, 100_000} {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, "[] s=%d -> 0.5:(s'=%d) + 0.5:(s'=0);\n", i, i+1)
		}
		model := fmt.Sprintf("module m s:[0..%d];\n%sendmodule", n, &text)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				build(b, model, "", Options{})
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/state")
		})
	}
}
