package fsm

import (
	"bufio"
	"fmt"
	"html"
	"io"
	"strings"

	"surety/backend/artefact"
	"surety/backend/words"
)

var (
	dotQuoter    = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)
	inputEscaper = strings.NewReplacer("|", "&#124;", "/", "&#47;")
)

// WriteDOT writes the machine in LearnLib's dialect, which Read reads back.
func WriteDOT(w io.Writer, m *artefact.Mealy) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "digraph g {\n\t%s0 [label=\"\" shape=\"none\"];\n", startNode)
	for state, name := range m.States {
		fmt.Fprintf(out, "\ts%d [shape=\"circle\" label=\"%s\"];\n", state, plainLabel(name))
	}
	for state, row := range m.Next {
		for input, next := range row {
			fmt.Fprintf(out, "\ts%d -> s%d [label=%s];\n", state, next, edgeLabel(m.Inputs[input], m.Outputs[m.Output[state][input]]))
		}
	}
	fmt.Fprintf(out, "\t%s0 -> s%d;\n}\n", startNode, m.Initial)
	return out.Flush()
}

// edgeLabel is an HTML label where a plain one could be read in another way.
func edgeLabel(input, output string) string {
	hasList := func(text string) bool { return len(splitOutsideBrackets(text, listSeparators)) > 1 }
	if strings.Contains(input, "/") || hasList(input) || strings.Contains(output, "/") {
		return "<" + inputEscaper.Replace(html.EscapeString(input)) + "<br />" + html.EscapeString(output) + ">"
	}
	return `"` + plainLabel(input+" / "+output) + `"`
}

// plainLabel keeps a name such as a&lt;b from being read as an entity.
func plainLabel(text string) string {
	return dotQuoter.Replace(entity.ReplaceAllStringFunc(text, func(found string) string { return "&amp;" + found[1:] }))
}

// WriteSuite writes a suite as fsmlib-cpp does, a test a line: (e1/a1).(e2/a3).
func WriteSuite(w io.Writer, tests artefact.Tests) error {
	out := bufio.NewWriter(w)
	var steps []string
	for test, err := range tests {
		if err != nil {
			return err
		}
		if len(test.Inputs) != len(test.Outputs) {
			return fmt.Errorf("test %s has %s but %s", test.ID, words.Count(len(test.Inputs), "input"), words.Count(len(test.Outputs), "output"))
		}
		steps = steps[:0]
		for i, input := range test.Inputs {
			steps = append(steps, "("+input.String()+"/"+test.Outputs[i].String()+")")
		}
		if _, err := fmt.Fprintln(out, strings.Join(steps, ".")); err != nil {
			return err
		}
	}
	return out.Flush()
}
