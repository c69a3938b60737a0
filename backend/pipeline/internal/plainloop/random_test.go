package plainloop

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"surety/backend/project"
)

// generator writes small projects whose worlds show few of the inputs.
type generator struct {
	*rand.Rand
	cyclic, scheduled, seesOutput bool
}

func (g generator) oneOf(options ...string) string { return options[g.IntN(len(options))] }

func (g generator) atom() string {
	limit := g.IntN(8) - 2
	atoms := []string{
		fmt.Sprintf("a<%d", limit), fmt.Sprintf("a>=%d", limit), fmt.Sprintf("a!=%d", limit), fmt.Sprintf("0.5*a>%d/3", limit), "mod(a,3)=1",
		"6/a<2", "-3>=(a-1)/(a+H1)", "pow(a+2,0.5)>=2", "floor(log(a+3,2))=2", "1+a/(a-1)>2", "a*0.31830988618379>1", "pow(2.0,a)<1",
		"b", "!b",
		"H1=0", "H1!=1", "H2", "!H2", "a>H1", "(a=1 & h=1)", "(a!=2 | h=0)", "(a=0 => h=1)",
	}
	if g.cyclic || g.seesOutput {
		atoms = append(atoms, "o=0", "o!=2")
	}
	if g.cyclic {
		atoms = append(atoms, "m<3", "m>a")
	}
	return g.oneOf(atoms...)
}

func (g generator) update() string {
	parts := []string{
		g.oneOf("", "(H1'=1)", "(H1'=0)", "(H1'=b ? 2 : H1)", "(H1'=min(H1+1,2))", "(H1'=a=4 ? 3 : 0)"),
		g.oneOf("", "", "(H2'=!H2)", "(H2'=a>1)"),
		g.oneOf("", "(o'=0)", "(o'=1)", "(o'=2)", "(o'=b ? o : 1)", "(o'=a=5 ? h : 2)", "(o'=floor((a+2)/3))"),
	}
	if g.cyclic {
		parts = append(parts, g.oneOf("", "(m'=b ? min(m+1,3) : 0)", "(m'=max(0,min(a,3)))"))
	}
	if g.scheduled {
		parts = append(parts, g.oneOf("(turn'=1)", "(turn'=1)", "(turn'=1)", "(turn'=H2 ? 1 : 0)"))
	}
	if joined := strings.Join(strings.FieldsFunc(strings.Join(parts, "&"), func(r rune) bool { return r == '&' }), " & "); joined != "" {
		return joined
	}
	return "true"
}

func randomProject(random *rand.Rand) project.Files {
	g := generator{random, random.IntN(3) == 0, random.IntN(4) > 0, random.IntN(3) > 0}
	mine, theirs, back := "true", "true", ""
	if g.scheduled {
		mine, theirs, back = "turn=0", "turn=1", " & (turn'=0)"
	}
	var commands strings.Builder
	for i := range 2 + g.IntN(5) {
		update := g.update()
		if g.IntN(8) == 0 {
			update = fmt.Sprintf("(a=2 ? 0.5 : 1) : %s + (a=2 ? 0.5 : 0) : %s", update, g.update())
		}
		fmt.Fprintf(&commands, "  [%s] %s & (%s %s %s) -> %s;\n", g.oneOf(fmt.Sprint("c", i), fmt.Sprint("c", i), "both"), mine, g.atom(), g.oneOf("&", "|"), g.atom(), update)
	}
	world := fmt.Sprintf(`mdp
global turn : [0..1] init 0;
module plant
  a : [-2..5] init 3;  b : bool;  h : [0..1];
  [move] %[1]s -> 0.5 : (a'=a=3 ? -2 : 3)%[2]s + 0.25 : (b'=!b)%[2]s + 0.25 : (h'=1-h)%[2]s;
endmodule
module supervisor
  H1 : [0..2];  H2 : bool;  o : [0..2] init 1;  m : [0..3];
%[3]s  [both] false -> true;
endmodule
module lamp
  lit : [0..63];
  [both] %[4]s -> %[5]s;
  [both] %[6]s -> true;
endmodule
`, theirs, back, commands.String(), g.atom(), g.oneOf("(lit'=1)", "(lit'=a>3 ? lit+a : a+2)"), g.atom())

	monitored, rest := `"a", "b", "lit"`, ""
	if g.seesOutput {
		monitored += `, "o"`
	}
	if g.cyclic {
		rest = "memory = [\"m\"]\n[supervisor]\ncycle_ms = 10\n"
	} else if g.IntN(8) == 0 {
		rest = "[supervisor]\nguards = \"seen\"\n"
	}
	rest += g.oneOf("", "[interface.otherwise]\no = 2\n", "[fault]\ncommand = { o = 0 }\n", "[names.a]\n4 = \"far\"\n[fault]\ncommand = { o = 2 }\nrecover = \"b & a<far\"\n")
	return project.Files{"world.prism": world, project.FileName: fmt.Sprintf(`world = "world.prism"
[interface]
monitored = [%s]
controlled = ["o", "lit"]
factors = ["H1", "H2"]
controller_modules = ["supervisor"]
%s[search]
budget = 20
`, monitored, rest)}
}
