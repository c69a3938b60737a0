package pipeline

import (
	"fmt"
	"strings"

	"surety/backend/artefact"
	"surety/backend/harness"
	"surety/backend/plan"
	"surety/backend/words"
)

// DescribeCounterexample words a failing input sequence step by step, with the
// expected and the observed outputs. It gives "" for nil.
func DescribeCounterexample(m *plan.Machine, failing *harness.Counterexample) string {
	if failing == nil {
		return ""
	}
	var text strings.Builder
	title := "The shortest failing input sequence found"
	if failing.ProvedShortest {
		title = "The shortest failing input sequence"
	}
	fmt.Fprintf(&text, "%s has %s after a reset:\n", title, words.Count(len(failing.Inputs), "step"))
	for i := 0; i < len(failing.Inputs); i++ {
		input, expected := failing.Inputs[i], m.ShowOutput(failing.Expected[i])
		observed := "the same"
		if i == len(failing.Inputs)-1 {
			observed = showAnswer(m, failing.Observed)
		}
		fmt.Fprintf(&text, "%3d. input     %s\n     expected  %s\n     observed  %s\n", i+1, m.ShowInput(input), expected, observed)
		if repeats := repeatsAfter(failing, i); repeats >= minFoldedRepeats {
			fmt.Fprintf(&text, "     Steps %d to %d repeat this.\n", i+2, i+1+repeats)
			i += repeats
		}
	}
	if failing.Note != "" {
		text.WriteString(failing.Note + "\n")
	}
	return text.String()
}

// minFoldedRepeats keeps a timer's run from filling the terminal.
const minFoldedRepeats = 4

// repeatsAfter counts the steps that follow one and equal it, short of the last.
func repeatsAfter(failing *harness.Counterexample, step int) (repeats int) {
	for next := step + 1; next < len(failing.Inputs)-1; next++ {
		if failing.Inputs[next].String() != failing.Inputs[step].String() || failing.Expected[next].String() != failing.Expected[step].String() {
			break
		}
		repeats++
	}
	return repeats
}

// showAnswer adds value names to an answer of the line protocol, if it is one.
func showAnswer(m *plan.Machine, answer string) string {
	if answer == "" {
		return "no answer"
	}
	values := artefact.Valuation{}
	for pair := range strings.FieldsSeq(answer) {
		name, number, _ := strings.Cut(pair, "=")
		var value int64
		if _, err := fmt.Sscan(number, &value); err != nil || fmt.Sprint(value) != number || m.Reference == nil {
			return answer
		}
		if _, twice := values[name]; twice {
			return answer
		}
		values[name] = value
	}
	return m.ShowOutput(artefact.Valued(values))
}
