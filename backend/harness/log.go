package harness

import (
	"bufio"
	"io"
	"strconv"
)

// LogFormat is the first line of a raw log.
const LogFormat = "surety-log/1"

// rawLog records a conversation and none of the harness's comparisons. Without
// a writer it does nothing.
type rawLog struct{ out *bufio.Writer }

func newLog(w io.Writer) rawLog {
	if w == nil {
		return rawLog{}
	}
	log := rawLog{out: bufio.NewWriterSize(w, bufferSize)}
	_, _ = log.out.WriteString(LogFormat + "\n")
	return log
}

// record writes "MARK text" or, for what is not plain text, `MARK! "quoted"`.
// The writer keeps its first error for close.
func (l rawLog) record(mark, prefix, text string) {
	if l.out == nil {
		return
	}
	_, _ = l.out.WriteString(mark)
	if isText(text) {
		_ = l.out.WriteByte(' ')
		_, _ = l.out.WriteString(prefix)
		_, _ = l.out.WriteString(text)
	} else {
		_, _ = l.out.WriteString("! " + strconv.Quote(prefix+text))
	}
	_ = l.out.WriteByte('\n')
}

func (l rawLog) request(test script, step int) {
	if step == 0 {
		l.record("test", "", test.ID)
		l.record(">", "", resetRequest)
		return
	}
	l.record(">", stepRequest, test.requests[step-1])
}

func (l rawLog) answer(line []byte) {
	if l.out != nil {
		l.record("<", "", string(line))
	}
}

// close records how the conversation ended.
func (l rawLog) close(outcome Outcome) error {
	if l.out == nil {
		return nil
	}
	if outcome == Agreed {
		outcome = "finished"
	}
	l.record("end", "", string(outcome))
	return l.out.Flush()
}
