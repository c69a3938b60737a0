package editor

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"surety/backend/diag"
)

const model = `mdp
const int off = 0; const int slow = 1; const int fast = 2;
const int N;
// Twice the size, für alle.
const int twice = 2*3;
formula moving = speed!=off;
module arm
  speed : [off..fast] init off; // how the arm moves
  [go] !moving -> (speed'=slow);
  [speed] moving & N>0 -> (speed'=fast);
endmodule
module twin = arm[speed=pace, go=start] endmodule
rewards "moving" moving : 1; endrewards
label "moving" = moving;
`

// place returns the position of the ^ in a piece of the text.
func place(t *testing.T, text, marked string) diag.Pos {
	t.Helper()
	at := strings.Index(text, strings.Replace(marked, "^", "", 1))
	if at < 0 {
		t.Fatalf("no %q in the text", marked)
	}
	before := text[:at+strings.Index(marked, "^")]
	return diag.Pos{Line: strings.Count(before, "\n") + 1, Column: utf8.RuneCountInString(before[strings.LastIndex(before, "\n")+1:]) + 1}
}

func TestDiagnosticsNeedNoValues(t *testing.T) {
	if problems := OpenModel(Source{"m", model}).Diagnostics(); len(problems) != 0 {
		t.Errorf("problems in a good model: %v", problems)
	}
	broken := strings.Replace(model, "N>0", "sped>N", 1)
	if got := OpenModel(Source{"m", broken}).Diagnostics().Error(); !strings.HasPrefix(got, "m:10:20: unknown name 'sped'") || !strings.Contains(got, "speed") {
		t.Errorf("got %s", got)
	}
	problems := OpenProperties(Source{"p", "P=? [ F \"movin\" ]\nR{\"time\"}=? [ C<=N ]\nP=? [ F"}, Source{"m", broken}).Diagnostics()
	if len(problems) != 3 || problems[2].Span.String() != "p:3:7" {
		t.Errorf("want the three problems of the properties alone, got %v", problems)
	}
}

func TestOutline(t *testing.T) {
	var got []string
	for _, s := range OpenModel(Source{"m", model}).Outline() {
		got = append(got, fmt.Sprint(s.Kind, " ", s.Name, " ", len(s.Children)))
	}
	want := "constant off 0,constant slow 0,constant fast 0,constant N 0,constant twice 0,formula moving 0,module arm 3,module twin 0,rewards moving 0,label moving 0"
	if strings.Join(got, ",") != want {
		t.Errorf("got %v", got)
	}
}

func TestHoverAndDefinition(t *testing.T) {
	const props = `R{"moving"}=? [ F "moving" & pace=twice ] + P=? [ F moving ] // moving`
	documents := map[string]*Document{model: OpenModel(Source{"m", model}), props: OpenProperties(Source{"p", props}, Source{"m", model})}
	for _, c := range []struct{ text, at, hover, definition string }{
		{model, "(spe^ed'=slow", "speed : [off..fast] init off|A variable of the module arm.\nhow the arm moves\nValues: 0 off, 1 slow, 2 fast.", "m:8:3"},
		{model, "[sp^eed]", "[speed]|An action of arm.", "m:10:4"},
		{model, "= ^arm[", "module arm|1 variable, 2 commands.", "m:7:8"},
		{model, "go=sta^rt", "[start]|An action of twin.", "m:12:34"},
		{model, "& N^>0", "const int N|Undefined: the project or the command line gives its value.", "m:3:11"},
		{props, `R{"mo^ving`, `rewards "moving"|`, "m:13:9"},
		{props, `F "mo^ving`, `label "moving" = moving|`, "m:14:7"},
		{props, `F mo^ving`, "formula moving = speed!=off|", "m:6:9"},
		{props, "tw^ice", "const int twice = 2*3|Its value is 6.\nTwice the size, für alle.", "m:5:11"},
		{props, "pa^ce", "pace : [off..fast] init off|A variable of the module twin, copied from speed.\nValues: 0 off, 1 slow, 2 fast.", "m:12:25"},
		{props, "[ ^F", "F a|a holds at some time; with F<=k, within k steps.", ""},
		{props, "// mo^ving", "", ""},
	} {
		d, at := documents[c.text], place(t, c.text, c.at)
		hover, definition := "", ""
		if h := d.Hover(at); h != nil {
			hover = h.Title + "|" + h.Text
		}
		if span := d.Definition(at); span != nil {
			definition = span.String()
		}
		if hover != c.hover || definition != c.definition {
			t.Errorf("%s: hover %q, definition %q", c.at, hover, definition)
		}
	}
}

func TestCompletionWhileTyping(t *testing.T) {
	labels := func(d *Document, at diag.Pos) (all string) {
		for _, c := range d.Complete(at) {
			all += c.Label + " "
		}
		return all
	}
	for typed, want := range map[string]string{"[": "go pace speed start ", "[] mode = ": "shut open off slow fast N "} {
		text := model + "const shut = 0; const open = 1;\nmodule door mode : [shut..open];\n" + typed
		if got := labels(OpenModel(Source{"m", text}), diag.Pos{Line: 17, Column: len(typed) + 1}); !strings.HasPrefix(got, want) {
			t.Errorf("after %q: %s", typed, got)
		}
	}
	for typed, want := range map[string]string{`P=? [ F "`: "moving init deadlock ", `R{"`: "moving "} {
		if got := labels(OpenProperties(Source{"p", typed}, Source{"m", model}), diag.Pos{Line: 1, Column: len(typed) + 1}); got != want {
			t.Errorf("after %q: %s", typed, got)
		}
	}
}

func FuzzDocument(f *testing.F) {
	for end := 0; end < len(model); end += 3 {
		f.Add(model[:end], `"a": P=? [ F "moving" ]`, strings.Count(model[:end], "\n"), end%40)
	}
	f.Fuzz(func(t *testing.T, model, props string, line, column int) {
		at := diag.Pos{Line: line, Column: column}
		for _, d := range []*Document{OpenModel(Source{"m", model}), OpenProperties(Source{"p", props}, Source{"m", model})} {
			if d.Definition(at) != nil && d.Hover(at) == nil {
				t.Error("a name has a definition but no explanation")
			}
			if d.Complete(at) == nil || d.Outline() == nil || d.Diagnostics() == nil {
				t.Error("a list would be null in JSON")
			}
		}
	})
}
