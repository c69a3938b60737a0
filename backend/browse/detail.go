package browse

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/pipeline"
)

// maxShownAnswer cuts an answer, which may be a flood.
const maxShownAnswer = 2000

// Choice names a test of the suite, or with an empty Test the target's shortest
// failing sequence.
type Choice struct {
	Test   string `json:"test"`
	Target string `json:"target"`
}

// Detail is a test with what one target answered.
type Detail struct {
	Test     string    `json:"test"`
	Kinds    []Kind    `json:"kinds"`
	Verdicts []Verdict `json:"verdicts"`
	// Target gave the answers. Unless one was chosen, it is the first on which the test failed.
	Target string `json:"target"`
	Steps  []Step `json:"steps"`
}

// Verdict is how a test stands on one target.
type Verdict struct {
	Target   string   `json:"target"`
	Standing Standing `json:"standing"`
	// Step is where it failed, from 1; 0 is the reset before it.
	Step int `json:"step"`
}

// Step is an input with the expected and the observed answer.
type Step struct {
	From string `json:"from"`
	To   string `json:"to"`
	// Edge is empty where no guard admits the input.
	Edge     string    `json:"edge"`
	Action   string    `json:"action"`
	Input    []Setting `json:"input"`
	Expected []Setting `json:"expected"`
	// Answered says that an answer is recorded; Observed is that answer.
	Answered bool      `json:"answered"`
	Observed []Setting `json:"observed"`
	Wrong    bool      `json:"wrong"`
}

// Test returns the inputs and the expected outputs of a choice.
func (s *Suite) Test(choice Choice) (artefact.Test, error) {
	if choice.Test == "" {
		ran := s.result.Targets[choice.Target]
		if ran == nil || ran.Counterexample == nil || len(ran.Counterexample.Inputs) != len(ran.Counterexample.Expected) {
			return artefact.Test{}, fmt.Errorf("this run has no failing sequence for %q", choice.Target)
		}
		return artefact.Test{ID: "shortest", Inputs: ran.Counterexample.Inputs, Outputs: ran.Counterexample.Expected}, nil
	}
	index, err := s.find(choice.Test)
	if err != nil {
		return artefact.Test{}, err
	}
	tests, err := s.read(index)
	return tests[0], err
}

// Detail words a test. Its observed answers are those of the target's raw log.
func (s *Suite) Detail(ctx context.Context, choice Choice) (Detail, error) {
	test, err := s.Test(choice)
	if err := errors.Join(err, s.checkTarget(choice.Target)); err != nil {
		return Detail{}, err
	}
	detail := Detail{Test: choice.Test, Target: choice.Target}
	var answers []string
	if choice.Test == "" {
		detail.Verdicts = []Verdict{{choice.Target, Failed, len(test.Inputs)}}
		answers = answersBefore(test, s.result.Targets[choice.Target].Counterexample.Observed)
	} else {
		index, _ := s.find(choice.Test)
		s.judge(&detail, index)
		if answers, err = s.logged(ctx, detail.Target, index); err != nil {
			return Detail{}, err
		}
	}
	for i, taken := range s.machine.walk(test.Inputs) {
		step := Step{
			From: taken.from, To: taken.to, Edge: taken.edge, Action: taken.action,
			Input: s.machine.input(test.Inputs[i]), Expected: s.machine.output(test.Outputs[i].String()),
			Wrong: slices.Contains(detail.Verdicts, Verdict{detail.Target, Failed, i + 1}),
		}
		if step.Answered = i < len(answers); step.Answered {
			step.Observed = s.machine.output(answers[i])
			step.Wrong = step.Wrong || !slices.Equal(step.Observed, step.Expected)
		}
		detail.Steps = append(detail.Steps, step)
	}
	return detail, nil
}

func (s *Suite) judge(detail *Detail, index int) {
	detail.Kinds = s.kinds(index)
	for _, name := range s.targets {
		verdict := Verdict{name, s.verdicts[name].of(index), s.verdicts[name].failedAt[index]}
		detail.Verdicts = append(detail.Verdicts, verdict)
	}
	for _, wanted := range []Standing{Failed, Passed, NotRun} {
		at := slices.IndexFunc(detail.Verdicts, func(v Verdict) bool { return v.Standing == wanted })
		if detail.Target == "" && at >= 0 {
			detail.Target = detail.Verdicts[at].Target
		}
	}
}

// answersBefore gives the answers to a failing sequence, all right but the last.
func answersBefore(test artefact.Test, last string) []string {
	var answers []string
	for _, output := range test.Outputs[:max(0, len(test.Outputs)-1)] {
		answers = append(answers, output.String())
	}
	if last != "" {
		answers = append(answers, last)
	}
	return answers
}

// logged returns the answers to a test's steps, as far as the log has them.
func (s *Suite) logged(ctx context.Context, target string, index int) ([]string, error) {
	starts, err := s.testsInLog(ctx, target)
	if err != nil || index >= len(starts) {
		return nil, err
	}
	var answers []string
	err = readAt(s.files, pipeline.LogFile(target), func(log io.ReaderAt) error {
		lines := bufio.NewScanner(io.NewSectionReader(log, starts[index], math.MaxInt64-starts[index]))
		lines.Buffer(nil, maxLine)
		if id := s.entries[index].id; !lines.Scan() || lines.Text() != "test "+id {
			return fmt.Errorf("%s does not follow the suite at test %s", pipeline.LogFile(target), id)
		}
		for lines.Scan() && bytes.IndexAny(lines.Bytes(), "<>") == 0 {
			if mark, text, _ := strings.Cut(lines.Text(), " "); mark[0] == '<' {
				answers = append(answers, text[:min(len(text), maxShownAnswer)])
			}
		}
		return lines.Err()
	})
	const reset = 1
	return answers[min(reset, len(answers)):], err
}

// testsInLog gives the offset of each test in a target's log; without a log there are none.
func (s *Suite) testsInLog(ctx context.Context, target string) ([]int64, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	starts, known := s.logStarts[target]
	if known {
		return starts, nil
	}
	err := eachLine(ctx, s.files, pipeline.LogFile(target), func(offset int64, line []byte) error {
		if bytes.HasPrefix(line, []byte("test ")) {
			starts = append(starts, offset)
		}
		return nil
	})
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	s.logStarts[target] = starts
	return starts, nil
}
