package evidence_test

import (
	"encoding/xml"
	"html"
	"io"
	"io/fs"
	"net/url"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/evidence"
	"surety/backend/evidence/contents"
	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/review"
	"surety/backend/testkit"
)

// pdfText reads the report as Poppler does, with its white space made single.
func pdfText(t *testing.T, p *evidence.Pack, flags ...string) string {
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("skipped: pdftotext is not installed")
	}
	file := testkit.WriteFile(t, "report.pdf", read(p, contents.ReportPDF))
	text := string(must(exec.Command("pdftotext", append(flags, "-raw", file, "-")...).CombinedOutput()))
	if strings.Contains(text, "Syntax ") {
		t.Errorf("the PDF is malformed: %.500s", text)
	}
	return strings.Join(strings.Fields(text), " ")
}

const hostile = `=1+1 <script>x("&")</script>"];a->b[x=" ') Tj \ ]]> Ωж 見る`

var (
	tag      = regexp.MustCompile(`<[a-zA-Z][^>]*>`)
	linkedTo = regexp.MustCompile(`href="\./([^"]*)"`)
)

// xmlText also fails on a file that is not well formed or has a script.
func xmlText(t *testing.T, name, text string) (all string) {
	decoder := xml.NewDecoder(strings.NewReader(text))
	for {
		token, err := decoder.Token()
		if element, starts := token.(xml.StartElement); err != nil && err != io.EOF || starts && element.Name.Local == "script" {
			t.Errorf("%s: %v, %v", name, token, err)
		}
		if data, isText := token.(xml.CharData); isText {
			all += string(data)
		}
		if err != nil {
			return all
		}
	}
}

func expectOnlyText(t *testing.T, p *evidence.Pack) {
	page := read(p, contents.ReportHTML)
	for _, markup := range tag.FindAllString(page, -1) {
		if strings.Contains(markup, "<script") || strings.Contains(markup, "a->b") {
			t.Errorf("the page has the markup %s", markup)
		}
	}
	expectAll(t, "the page", html.UnescapeString(page), hostile)
	for _, link := range linkedTo.FindAllStringSubmatch(page+read(p, contents.Argument), -1) {
		if _, err := fs.Stat(p.Run, must(url.PathUnescape(html.UnescapeString(link[1])))); err != nil {
			t.Errorf("a link leads nowhere: %v", err)
		}
	}
	for _, name := range p.Bag.PayloadNames() {
		if slices.Contains([]string{".svg", ".xml"}, path.Ext(name)) {
			xmlText(t, name, read(p, name))
		}
	}
	expectAll(t, "the picture", xmlText(t, pipeline.SVGFile, read(p, pipeline.SVGFile)), hostile)
	for _, row := range matrixOf(p) {
		for _, cell := range row {
			if strings.IndexAny(cell, "=+-@") == 0 {
				t.Errorf("a spreadsheet would run %q", cell)
			}
		}
	}
	expectAll(t, "the PDF", pdfText(t, p), strings.Replace(hostile, "見る", "‹U+898B›‹U+308B›", 1), "appear as code points")
}

func TestAUsersWordsStayText(t *testing.T) {
	quoted := strconv.Quote(hostile)
	files := run(t, press(`"Self-test"`, quoted, `"blind"`, quoted, `"At most one stroke in five meets a hand."`, quoted,
		"# The guard", "[names.hand]\n1 = "+quoted+"\n\n# The guard"), pipeline.Options{Reason: hostile})
	snapshot := must(review.Take(t.Context(), files))
	var events []review.Event
	for i, kind := range slices.Repeat([]review.Type{review.Comment, review.Raise, review.Mark}, 9) {
		text := strings.Repeat(hostile+"\x1b[2J\u202e\n", i+1)
		events = append(events, review.Event{Number: i + 1, Type: kind, Author: hostile, Role: hostile, Text: text, Item: snapshot.Edges[0]})
	}
	p := pack(t, evidence.Input{Run: files, Reviews: events})
	r := expectIntact(t, p, artefact.Pass)
	expectAll(t, "the check", r.Project+r.Summary, hostile, "9 open findings")
	expectAll(t, "the matrix", read(p, contents.TraceMatrix), "'=1+1")
	if strings.ContainsAny(read(p, contents.ReportHTML), "\x1b\u202e") {
		t.Error("the page holds characters that hide or reorder text")
	}
	expectOnlyText(t, p)
	expectAll(t, "the second page", pdfText(t, p, "-f", "2", "-l", "2"), "Contents")
}

func TestAMachinesNamesStayText(t *testing.T) {
	name := strconv.Quote(hostile)
	reference := `{"format": "surety-reference/1", "inputs": [{"name": "a", "min": 0, "max": 1}], "outputs": [{"name": "b", "min": 0, "max": 1}],
		"states": [{"id": ` + name + `}], "initial": ` + name + `,
		"transitions": [{"id": ` + name + `, "from": ` + name + `, "to": ` + name + `, "action": ` + name + `, "guard": "a=1", "output": {"b": 1}}]}`
	settings := "name = " + name + "\nmachine = '=見 <b>.json'\n[[implementation]]\nname = " + name + "\ncommand = 'echo \"<script>\"'"
	p := pack(t, evidence.Input{Run: run(t, must(project.FromFiles(project.Files{project.FileName: settings, "=見 <b>.json": reference})), pipeline.Options{RunCommands: true})})
	expectIntact(t, p, artefact.Fail)
	expectOnlyText(t, p)
}
