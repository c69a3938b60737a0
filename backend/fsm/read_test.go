package fsm

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/testkit"
)

// dump shows a machine on one line, from its initial state on.
func dump(m *artefact.Mealy) string {
	var edges []string
	for _, state := range reachable(m) {
		for input, next := range m.Next[state] {
			edges = append(edges, fmt.Sprintf("%s -%s:%s> %s", m.States[state], m.Inputs[input], m.Outputs[m.Output[state][input]], m.States[next]))
		}
	}
	return strings.Join(edges, "; ")
}

const lamp = "off -press:light> on; off -wait:_nop> off; on -press:dark> off; on -wait:_nop> on"

const lampJSON = `{"inputs": ["press", "wait"], "outputs": ["light", "dark"],
"states": [{"name": "on"}, {"name": "off", "initial": true, "view": {"x": 1}}],
"transitions": [{"source": "off", "target": "on", "input": ["press"], "output": "light"},
{"source": "on", "target": "off", "input": ["press"], "output": "dark"}]}`

var accepted = []struct{ name, text, want, warning string }{
	{"learnlib.dot", `digraph g { __start0 [label="" shape="none"]; off -> on [label="press / light"]; off -> off[label="wait / _nop"];
		on -> off [label="press / dark"] on -> on [label="wait / _nop"] __start0 -> off; }`, lamp, ""},
	{"numbers.dot", "digraph {\n0 [label=on]\n7 [label=\"off\"]\n7 -> 0 [label=\"press/light\"]\n0->7 [label=\"press/dark\"]\n7 -> 7 [label=\"wait/\"]\n__start0 -> 7 [label=\"\"]\n}",
		lamp, "filled 1 missing transition with self-loops that output _nop: on on wait"},
	{"sniffed.txt", "// a lamp\n/* x */ strict DiGraph \"a/b\" { label=\"\"; node [shape=point] i; node [shape=circle]\n# line\n" +
		`subgraph c { edge [label="press/light"] "off":n -> "o" + "n" } i -> off; on -> off [color=blue][label=press/dark]; on -> on [label="wait/_nop"] }`, lamp, "filled 1"},
	{"html.dot", `digraph { __start0 -> a [label=<x<br />y>]; a -> a [label=<p | q&amp;r<BR/>one / <b>two</b>>] }`, "a -p:one / two> a; a -q&r:one / two> a", ""},
	{"slashes.dot", `digraph { __start0 -> a; a -> a [label="x/y/z"] }`, "a -x:y/z> a", ""},
	{"spaced.dot", `digraph { __start0 -> a; a -> a [label="I/O / y/z"] }`, "a -I/O:y/z> a", ""},
	{"lines.dot", `digraph { __start0 -> a; a -> a [label="x/\"1\"\ny/2"] a -> a [label="y/2"] }`, `a -x:"1"> a; a -y:2> a`, ""},
	{"chain.dot", `digraph { __start0 -> a; a -> b -> a [label="x/1"] }`, "a -x:1> b; b -x:1> a", ""},
	{"same-labels.dot", `digraph { __start0 -> a; node [label=s] b c; {a b} -> c [label="x/1"] c -> b [label="x/2"] }`, "a -x:1> c; c -x:2> b; b -x:1> c", ""},
	{"first.dot", `digraph { b; a -> b [label="x/1"] b -> a [label="x/2"] }`, "b -x:2> a; a -x:1> b", `no start marker: "b"`},
	{"red.dot", `digraph { b; a [color="red"]; a -> b [label="x/1"] b -> a [label="x/2"] }`, "a -x:1> b; b -x:2> a", "the only red state"},
	{"island.dot", `digraph { __start0 -> a; a -> a [label="x/1"] b -> a [label="x/1"] }`, "a -x:1> a", `1 state cannot be reached from the initial state "a": b`},
	{"semicolons.csv", ";press;wait\noff;on/light;\non;off/dark", lamp, "filled 2 missing transitions"},
	{"commas.csv", "\"\",\"press\", \"wait\",,\n\n,,,\noff, \"on / light\",off\non,off/dark,on/\n", lamp, ""},
	{"tabs.txt", "The lamp\t\t\n\n\tpress\twait\noff\ton/light\t\non\toff/dark\ton\n", lamp, "filled 1"},
	{"title.csv", "sep=,\nLamp, second draft\nstate,press,wait\noff,on/light,off\non,off/dark,on", lamp, ""},
	{"margin.csv", ";;press;wait\n;off;on/light;off\n;on;off/dark;on\n\n;Checked in May", lamp, `from line 5 on ("Checked in May")`},
	{"no-date.csv", ";x\n1;1 / 1/20", "1 -x:1/20> 1", ""},
	{"sink.csv", ";x\na;b/1\nb", "a -x:1> b; b -x:_nop> b", "filled 1"},
	{"names.csv", ";ACK(V,V,0)\na;a/RST(V,V,0)", "a -ACK(V,V,0):RST(V,V,0)> a", ""},
	{"numbered.csv", "state,0,1\n0,1,0\n1,0/x,1", "0 -0:_nop> 1; 0 -1:_nop> 0; 1 -0:x> 0; 1 -1:_nop> 1", ""},
	{"lamp.fsm", "\n" + lampJSON, lamp, "filled 2"},
	{"padded.csv", " ; press ; wait\n\"off\" ; \"on / light\" ; \n\"on\" ; \"off / dark\" ; \"on / _nop\" \n", lamp, "filled 1"},
	{"padded.tsv", "\tpress\twait\n \"off\" \t \"on/light\" \toff\n\"on\"\t\"off/dark\" \ton", lamp, ""},
	{"quoted.csv", ";x\n\"a ; \"\"b\"\" ;c\" ; \"a ; \"\"b\"\" ;c/1\"", `a ; "b" ;c -x:1> a ; "b" ;c`, ""},
	{"double.dot", `digraph { node [shape=circle] b; node [shape=doublecircle] a; node [shape=ellipse] a -> b [label="x/1"] b -> a [label="x/2"] }`, "a -x:1> b; b -x:2> a", "double outline"},
	{"white.dot", `digraph { b; p [color=white]; p -> a; a -> b [label="x/1"] b -> a [label="x/2"] }`, "a -x:1> b; b -x:2> a", ""},
	{"blank.dot", `digraph { b; p [label=""]; p -> a [label=start]; a -> b [xlabel="x/1"] b -> a [label="x/2"] b -> a [style=invis] }`, "a -x:1> b; b -x:2> a", ""},
	{"named.dot", `digraph { b; init -> a; a -> b [label="x/1"] b -> a [label="x/2"] }`, "a -x:1> b; b -x:2> a", ""},
	{"list.dot", `digraph { __start0 -> a; a -> a [label="x/1, y/2;z/f(3,4) | w/"] }`, "a -x:1> a; a -y:2> a; a -z:f(3,4)> a; a -w:_nop> a", ""},
	{"list-lines.dot", `digraph { __start0 -> a; a -> a [label="x / 1,\ny / 2, z / 3;"] }`, "a -x:1> a; a -y:2> a; a -z:3> a", ""},
	{"html-lines.dot", `digraph { __start0 -> a; a -> a [label=<x/1<br/>y/<b>2</b>&amp;3>] }`, "a -x:1> a; a -y:2&3> a", ""},
	{"html-slashes.dot", `digraph { __start0 -> a; a -> a [label=<I/O<br />x/y>] }`, "a -I/O:x/y> a", "read as one input and its output"},
	{"inputs.dot", `digraph { __start0 -> a; a -> b [label="x, y/1"] b -> a [label="x/2"] b -> b [label="y/3,4"] }`, "a -x:1> b; a -y:1> b; b -x:2> a; b -y:3,4> b", ""},
	{"vectors.dot", `digraph { __start0 -> a; a -> a [label="0,1/1"] a -> a [label="1,0/0"] }`, "a -0,1:1> a; a -1,0:0> a", ""},
	{"sequence.dot", `digraph { __start0 -> a; a -> a [label="x / Alert Fatal (bad, very) / Closed"] }`, "a -x:Alert Fatal (bad, very) / Closed> a", ""},
	{"entities.dot", `digraph { __start0 -> a; a [label="p&lt;q"] a -> a [label="x&amp;y&#44;z/R&D &notch;"] }`, "p<q -x&y,z:R&D &notch;> p<q", ""},
	{"strict.dot", `strict digraph { __start0 -> a; a -> a [label="x/1"] a -> a [label="y/2"] a -> a [color=red] }`, "a -y:2> a", `no transitions: "x/1" on line 1`},
	{"keys.dot", `digraph { __start0 -> a; a -> a [key=k label="x/1"] a -> a [key=l label="z/3"] a -> a [key=k label="y/2"] }`, "a -y:2> a; a -z:3> a", `"x/1"`},
	{"mealy.fsm", "2 1\n2 2 2\n3\n2\t-1\t1\n0\t0\t1\n2\t0\t-1\n0\t2\t0\n", "0 -0:0> 2; 0 -1:1> 0; 2 -0:_nop> 0; 2 -1:_nop> 2", "filled 1"},
	{"moore.fsm", "3 1\n2 1 2\n2\n0 0\n1 1\n0\t1\n1\t0\n", "0 -0:1> 1; 1 -0:0> 0", "Moore machine"},
	{"dfsm.txt", "1 0\n1 1 3\n1\n0 2\n0\t1\n0\t0\n\nPDS: NO", "0 -0:1,2> 0", "after line 6 is not read"},
	{"two.kiss2", "# made by hand\n.i 2\n.o 1\n.p 4\n.s 2\n.r -1\n-- 1- -1 1\n0- -1 -1 0\n10 -1 1- 0 # go\n-1 -1 -1 -\n.e\n",
		"-1 -00:0> -1; -1 -01:0> -1; -1 -10:0> 1-; -1 -11:0> -1; 1- -00:1> -1; 1- -01:1> -1; 1- -10:1> -1; 1- -11:1> -1", "left open in 1 transition, and is read as 0 and as staying: -1 on 11"},
	{"any.txt", ".i 1\n.o 0\n0 a b\n0 b b\n1 * a", "a -0:_nop> b; a -1:_nop> a; b -0:_nop> b; b -1:_nop> a", "there is no .r"},
	{"numeric.fsm", "# toggles\n3 0 1 1\n\n1\t0\t0\t3 \n", "3 -0:1> 1; 1 -0:0> 3", ""},
}

func TestFormats(t *testing.T) {
	for _, c := range accepted {
		m, warnings, err := Parse(c.name, c.text)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if got := dump(m); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
		if got := warnings.Error(); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("%s: warnings %q, want %q", c.name, got, c.warning)
		}
	}
}

var refused = []struct{ name, text, want string }{
	{"a.dot", " \n", "a.dot: the file is empty"},
	{"a.txt", "hello", "a.txt:1: this is not a Mealy machine"},
	{"a.dot", "digraph {}", "no transitions"},
	{"a.dot", "graph { a -- b }", `expected digraph, found "graph"`},
	{"a.dot", "digraph {\na -> b [label=\"x/1\"]\na -> c [label=\"x/1\"] }",
		"a.dot:3: the machine is nondeterministic: state \"a\" has two transitions on input \"x\"\n    line 2: a -> b on x / 1\n    line 3: a -> c on x / 1"},
	{"a.dot", `digraph { a -> a [label="x/1"] a -> a [label="x/2"] }`, "nondeterministic"},
	{"a.dot", "digraph {\na -> b [label=x] }", `a.dot:2: the label "x"`},
	{"a.dot", `digraph { a -> b }`, "is not an input and an output"},
	{"a.dot", `digraph { a -> b [label="/1"] }`, "an input has no name"},
	{"a.dot", "digraph {\n\na -> b [label=\"x/1] }", "a.dot:3: this quote is never closed"},
	{"a.dot", "digraph { /* a", "this comment is never closed"},
	{"a.dot", `digraph { a -> b [label="x/1"]`, "but the file ends"},
	{"a.dot", `digraph { a -> a [label="x/1"] } digraph {}`, "expected the end of the file"},
	{"a.dot", `digraph { __start0 -> a; __start1 -> b }`, "two initial states"},
	{"a.dot", `digraph { a -> __start0 [label="x/1"] }`, "not a state"},
	{"a.dot", "digraph " + strings.Repeat("{", 1000), "nested deeper"},
	{"a.csv", "just words", "no header row"},
	{"a.csv", ";x\nopen;opne/1", "a.csv:2: the target \"opne\" in the column of \"x\" has no row\n  hint: did you mean \"open\"?"},
	{"a.csv", ";x\na;a/1;a/2", `a.csv:2: the cell "a/2" in column 3 has no input`},
	{"a.csv", ";x;Remarks\na;a/1;checked\nb;a/2;", `a.csv:2: no cell in the column of "Remarks" leads to a state`},
	{"a.csv", "x,y,state\na/1,b/2,a\na/1,a/2,b", "a.csv:1: the states seem to be in column 3"},
	{"a.csv", ";x\narr\u00eat;arre\u0302t/1", `spelt "arre\u0302t" here and "arr\u00eat" there`},
	{"a.dot", "digraph {\narr\u00eat -> b [label=\"x/1\"]\nb -> arre\u0302t [label=\"x/1\"] }", `a.dot:3: two states look alike but are spelt "arr\u00eat" and "arre\u0302t"`},
	{"a.dot", "digraph {\na -> a [label=\"go on/1\"]\na -> a [label=\"go\u00a0on/2\"] }", "a.dot:3: two inputs look alike"},
	{"a.csv", ";x;y\na;a/\u00e9;a/e\u0301", "a.csv:2: two outputs look alike"},
	{"a.csv", ";x\n1;2/1/2026\n2;1/1/2026", `a.csv:2: the cell "2/1/2026" looks like a date`},
	{"a.csv", ";x\n1;1/1\n2;02-Jan", `a.csv:3: the cell "02-Jan" looks like a date`},
	{"a.dot", "digraph {\na -> a [label=“x/1”] }", "a.dot:2: a curly quote"},
	{"a.csv", ";x;x\na;a/1", "heads two columns"},
	{"a.csv", ";x\na;a/1\na;a/2", "a.csv:3: the state \"a\" already has a row, on line 2"},
	{"a.csv", ";x\na;a/1\n;a/2", "a.csv:3: this row names no state"},
	{"a.csv", ";x\na;\"a/1\nb;a/2", "line break"},
	{"a.csv", "a;b/1;a/2\nb;a/1;b/2", "a.csv:1: this row holds transitions"},
	{"a.fsm", strings.Replace(lampJSON, `"output": "dark"`, `"output": "drak"`, 1), `a.fsm:4: transition 2 names the unknown output "drak"`},
	{"a.fsm", strings.Replace(lampJSON, `["press"]`, `"press"`, 1), `a.fsm:3: "transitions.input" cannot be a JSON string`},
	{"a.fsm", "{\n\"inputs\": [,", "a.fsm:2: this is not JSON"},
	{"a.fsm", "{}", "is missing"},
	{"a.json", `{"format": "surety-reference/1", "inputs": [{}]}`, "not a plain Mealy machine"},
	{"a.fsm", "0 0 0 0\n0 1 0", "a.fsm:2: this line has 3 fields"},
	{"a.dot", `digraph { a -> a [label="x,y/1"] }`, `"x,y" on the edge from "a" to "a" may be one input or several`},
	{"a.dot", `digraph { a -> a [label="x/1 y/2"] }`, "may hold one transition or several"},
	{"a.dot", `digraph { a -> a [label="x/1, y, z/2"] }`, "may hold one transition or several"},
	{"a.dot", `digraph { a -> b; b -> b [label="x/1"] }`, `rename "a" to __start0`},
	{"a.csv", ";x\na;a/1, b/2\nb;a/1", "two transitions"},
	{"a.fsm", "8 0\n1 1 1\n1\n", "type 8"},
	{"a.fsm", "2 0\n2 1 1\n2\n0 0\n1 0\n0 1\n", "the file ends before a row of targets"},
	{"a.fsm", "2 0\n1 1 1\n2\n0 0\n0 1\n", "a.fsm:5: the target 1 has no row"},
	{"a.fsm", "2 0\n1 1 1\n1\n0 5\n0 0\n", "a.fsm:4: 5 is too large"},
	{"a.kiss2", ".i 1\n.o 1\n.p 2\n0 a a 1\n", "but .p says 2"},
	{"a.kiss2", ".i 2\n.o 1\n0- a a 1\n-0 a b 1\n", `a.kiss2:4: the machine is nondeterministic: state "a" has two transitions on input "00", here and on line 3`},
	{"a.kiss2", ".i 2\n.o 1\n0 a a 1\n", "a.kiss2:3: this line is not 2 input bits"},
	{"a.kiss2", ".i 1\n.o 1\n.r b\n0 a a 1\n", "a.kiss2:3: the reset state"},
	{"a.kiss2", ".i 40\n.o 1\n0 a a 1\n", "40 input bits"},
	{"a.fsm", "0 0 0 -1", "not a number from 0"},
	{"a.fsm", "0 999999 0 1\n2 0 0 3\n4 0 0 5\n6 0 0 7\n8 0 0 9\n10 0 0 11", "too large"},
}

func TestBadFilesAreRefusedWithTheirPlace(t *testing.T) {
	for _, c := range refused {
		_, _, err := Parse(c.name, c.text)
		if found := diag.From(err); len(found) != 1 || found[0].Hint == "" || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %q with a hint", c.text, err, c.want)
		}
	}
}

func TestEdition1KeepsItsMisreadings(t *testing.T) {
	for text, want := range map[string]string{
		`digraph { a -> a [label="x/1, y/2"] }`:                                            "a -x:1, y/2> a",
		`digraph { a -> a [label="x,y/&amp;"] }`:                                           "a -x,y:&amp;> a",
		`strict digraph { a -> a [label="x/1"] a -> a [label="y/2"] }`:                     "a -x:1> a; a -y:2> a",
		`digraph { b; a [shape=doublecircle]; a -> b [label="x/1"] b -> b [label="x/2"] }`: "b -x:2> b",
	} {
		if m, _, err := ParseInEdition1("m.dot", text); err != nil || dump(m) != want {
			t.Errorf("%s: got %v, %v", text, m, err)
		}
	}
}

func TestNameFiles(t *testing.T) {
	path := testkit.WriteFile(t, "lämp one.fsm", "\ufeff0 0 0 1\r\n1 0 1 0")
	names := NameFiles{
		Inputs:  testkit.WriteFile(t, "in.txt", "press\r\nwait\r\n\r\n"),
		Outputs: testkit.WriteFile(t, "out.txt", "light\ndark"),
		States:  testkit.WriteFile(t, "states.txt", "off\non\n"),
	}
	if m, _, err := ReadNamed(path, names); err != nil || dump(m) != lamp {
		t.Errorf("got %v, %v", m, err)
	}
	for text, want := range map[string]string{"off": "has 1 name, but the machine uses state number 1", "off\noff": ":2: the name"} {
		names.States = testkit.WriteFile(t, "states.txt", text)
		if _, _, err := ReadNamed(path, names); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, _, err := ReadNamed(testkit.WriteFile(t, "lamp.fsm", lampJSON), names); err == nil {
		t.Error("name files were accepted for a machine with names")
	}
}

func TestOtherPeoplesFiles(t *testing.T) {
	for _, c := range []struct {
		pattern                       string
		states, inputs, minimal, gaps int
	}{
		{"CYW*", 16, 7, 16, 0}, {"JSSE*", 9, 8, 9, 0}, {"NSS*", 8, 8, 8, 0}, {"OpenSSL*", 7, 7, 7, 0}, {"RSA*", 9, 8, 9, 0},
		{"TCP_L*", 15, 10, 15, 0}, {"hbmqtt*", 17, 9, 17, 0}, {"mosquitto*", 18, 9, 18, 0}, {"nRF*", 5, 9, 5, 0},
		{"*bsd*", 55, 13, 55, 0}, {"*ubuntu*", 57, 12, 57, 0}, {"*windows*", 38, 13, 38, 0},
		{"brake.fsm", 3, 4, 3, 2}, {"*faulty.csv", 7, 4, 5, 18}, {"*controller.csv", 6, 4, 4, 15}, {"garage.fsm", 6, 4, 4, 0},
	} {
		paths, err := filepath.Glob(filepath.Join(testkit.SharedCase(t, "mealy"), c.pattern))
		if err != nil || len(paths) != 1 {
			t.Fatalf("%s matches %v: %v", c.pattern, paths, err)
		}
		m, warnings, err := Read(paths[0])
		if err != nil {
			t.Fatal(err)
		}
		if minimal := len(Minimise(m).States); len(m.States) != c.states || len(m.Inputs) != c.inputs || minimal != c.minimal {
			t.Errorf("%s: %d states, %d inputs, %d minimal", c.pattern, len(m.States), len(m.Inputs), minimal)
		}
		if len(warnings) != min(c.gaps, 1) || c.gaps > 0 && !strings.Contains(warnings.Error(), fmt.Sprintf("filled %d ", c.gaps)) {
			t.Errorf("%s: warnings %v, want %d gaps", c.pattern, warnings, c.gaps)
		}
	}
}

// FuzzParse wants a diagnostic or a machine that survives being written as DOT.
func FuzzParse(f *testing.F) {
	for _, c := range accepted {
		f.Add(c.name, c.text)
	}
	for _, c := range refused[:len(refused)-1] {
		f.Add(c.name, c.text)
	}
	f.Fuzz(func(t *testing.T, name, text string) {
		m, _, err := Parse(name, text)
		if err != nil {
			if diag.From(err) == nil {
				t.Fatalf("not a diagnostic: %v", err)
			}
			return
		}
		if len(m.States)*len(m.Inputs) < 1000 {
			checkRoundTrip(t, m)
		}
	})
}
