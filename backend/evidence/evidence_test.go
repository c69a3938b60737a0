package evidence_test

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/evidence"
	"surety/backend/evidence/contents"
	"surety/backend/evidence/verify"
	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/testkit"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func run(t *testing.T, p *project.Project, options pipeline.Options) fs.FS {
	dir := t.TempDir()
	must(pipeline.Run(t.Context(), pipeline.Job{Project: p, Options: options, Dir: dir}))
	return os.DirFS(dir)
}

func pack(t *testing.T, in evidence.Input) *evidence.Pack {
	var archive bytes.Buffer
	must(0, evidence.Write(t.Context(), &archive, in, nil))
	return must(evidence.Open(bytes.NewReader(archive.Bytes()), int64(archive.Len())))
}

func read(p *evidence.Pack, name string) string { return string(must(fs.ReadFile(p.Run, name))) }

// expectIntact checks that a pack is true, and returns what is said of it.
func expectIntact(t *testing.T, p *evidence.Pack, verdict artefact.Verdict) *verify.Report {
	t.Helper()
	r := must(verify.Pack(t.Context(), p, verify.Options{}))
	if r.Integrity != artefact.Pass || r.Verdict != verdict {
		t.Errorf("want a true pack with the verdict %s, got %+v", verdict, r)
	}
	return r
}

func expectAll(t *testing.T, where, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%s lacks %q:\n%.3000s", where, part, text)
		}
	}
}

// press is the smallest project at hand, with texts replaced in its files.
func press(oldAndNew ...string) *project.Project {
	files := must(project.Load("selftest")).Files
	for name, text := range files {
		files[name] = strings.NewReplacer(oldAndNew...).Replace(text)
	}
	return must(project.FromFiles(files))
}

func TestTheFirstPageSaysWhatKindOfRunItWas(t *testing.T) {
	passed := run(t, press(), pipeline.Options{})
	fromMachine := func(name, text string) fs.FS {
		own := "\n[[implementation]]\nname = 'own'\ncommand = 'own'"
		return run(t, must(project.FromFiles(project.Files{project.FileName: "name = 'Given'\nmachine = '" + name + "'" + own, name: text})), pipeline.Options{})
	}
	for name, c := range map[string]struct {
		in      evidence.Input
		verdict artefact.Verdict
		says    []string
	}{
		"passed":     {evidence.Input{Run: passed}, artefact.Pass, []string{"Verdict: PASS", "supports this claim", "Open findings", "A1"}},
		"outdated":   {evidence.Input{Run: passed, Outdated: []pipeline.StageID{pipeline.StageCode}}, artefact.Inconclusive, []string{"OUT OF DATE", "only for the earlier sources"}},
		"failed":     {evidence.Input{Run: run(t, press("<=0.2", "<=0.1"), pipeline.Options{})}, artefact.Fail, []string{"Verdict: FAIL", "No policy exists", "does not establish"}},
		"bad input":  {evidence.Input{Run: run(t, press("endmodule", "end"), pipeline.Options{})}, artefact.Inconclusive, []string{"Verdict: INCONCLUSIVE", "Model:"}},
		"unfinished": {evidence.Input{Run: run(t, press(), pipeline.Options{Until: pipeline.StageSuite})}, artefact.Inconclusive, []string{"Verdict: INCONCLUSIVE", "does not establish"}},
		"reference":  {evidence.Input{Run: fromMachine("given.json", string(must(fs.ReadFile(passed, pipeline.ReferenceFile))))}, artefact.Inconclusive, []string{"the given machine", "Not run"}},
	} {
		t.Run(name, func(t *testing.T) {
			p := pack(t, c.in)
			expectIntact(t, p, c.verdict)
			first := pdfText(t, p, "-l", "1")
			if expectAll(t, "the first page", first, c.says...); c.verdict != artefact.Pass && strings.Contains(first, "Verdict: PASS") {
				t.Error("the first page shows a pass")
			}
		})
	}
}

func TestThePackOfACancelledRunIsTrueAndNoPass(t *testing.T) {
	for _, stage := range []pipeline.StageID{pipeline.StageModel, pipeline.StageAudits} {
		ctx, cancel := context.WithCancel(t.Context())
		dir := t.TempDir()
		must(pipeline.Run(ctx, pipeline.Job{Project: press(), Dir: dir, Watch: func(event pipeline.Event) {
			if event.Stage == stage {
				cancel()
			}
		}}))
		cancel()
		expectIntact(t, pack(t, evidence.Input{Run: os.DirFS(dir)}), artefact.Inconclusive)
	}
}

func TestEqualInputsGiveEqualPayloadsButForOneFile(t *testing.T) {
	a, b := pack(t, evidence.Input{Run: run(t, press(), pipeline.Options{})}), pack(t, evidence.Input{Run: run(t, press(), pipeline.Options{})})
	if !slices.Equal(a.Bag.PayloadNames(), b.Bag.PayloadNames()) {
		t.Fatalf("%q\n%q", a.Bag.PayloadNames(), b.Bag.PayloadNames())
	}
	for _, name := range a.Bag.PayloadNames() {
		if name != contents.Environment && (read(a, name) != read(b, name) || strings.Contains(read(a, name), os.TempDir())) {
			t.Errorf("%s differs, or names a temporary folder", name)
		}
	}
}

func matrixOf(p *evidence.Pack) (rows []map[string]string) {
	records := must(csv.NewReader(strings.NewReader(strings.TrimPrefix(read(p, contents.TraceMatrix), "\ufeff"))).ReadAll())
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, title := range records[0] {
			row[title] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// linesAt returns the text at a place such as "file:3" or "file:3-7".
func linesAt(p *evidence.Pack, folder, place string) string {
	file, span, _ := strings.Cut(place, ":")
	first, last, _ := strings.Cut(span, "-")
	return strings.Join(strings.Split(read(p, folder+file), "\n")[must(strconv.Atoi(first))-1:must(strconv.Atoi(cmp.Or(last, first)))], "\n")
}

func TestTheMatrixLeadsFromAHazardsModeToItsCodeAndTests(t *testing.T) {
	p := pack(t, evidence.Input{Run: run(t, must(project.Load("example:shuttle")), pipeline.Options{NoMutation: true, NoHypothesis: true})})
	expectAll(t, "the summary", expectIntact(t, p, artefact.Pass).Summary, "Mutation testing was left out")
	rows := matrixOf(p)
	i := slices.IndexFunc(rows, func(row map[string]string) bool { return row["mode"] == "PED.seePerson" && row["factor"] == "PEDp" })
	if i < 0 {
		t.Fatalf("no row has the mode: %.2000v", rows)
	}
	row := rows[i]
	// SR-2 reads the factor only through a label and two formulas.
	expectAll(t, "the requirements", row["requirement"], "SR-2", "SR-3")
	expectAll(t, "the command", linesAt(p, "", row["model command"]), "[si_PEDact]")
	expectAll(t, "the code", linesAt(p, "code/", row["code lines"]), "si_PEDact")
	expectAll(t, "the suite", read(p, pipeline.SuiteFile), `"`+strings.Fields(row["tests"])[0]+`"`)
	expectAll(t, "the report", read(p, contents.ReportHTML), "PED.seePerson")
	if row["verdict"] != "pass" || row["gaps"] != "" {
		t.Errorf("%.300v", row)
	}
}

func TestTheMatrixShowsGapsAndNoPassWithoutTests(t *testing.T) {
	rows := matrixOf(pack(t, evidence.Input{Run: run(t, press(), pipeline.Options{Until: pipeline.StageSuite})}))
	if len(rows) != 3 || rows[0]["verdict"] != "inconclusive" || rows[0]["gaps"] != "no requirement names hand" || !strings.Contains(rows[2]["gaps"], "names no factor") {
		t.Errorf("%v", rows)
	}
}

func TestThePapersWorkCellGivesAPackThatVerifies(t *testing.T) {
	options := pipeline.Options{NoMutation: true, NoHypothesis: true, Constants: map[string]string{"dpHCmit": "0", "dpHCres": "0", "dpHRWmit": "1", "dpHSmit": "0"}}
	p := pack(t, evidence.Input{Run: run(t, must(project.Load(testkit.SharedCase(t, "hrc2"))), options)})
	expectIntact(t, p, artefact.Pass)
	expectAll(t, "the matrix", read(p, contents.TraceMatrix), "no edge handles this factor")
}
