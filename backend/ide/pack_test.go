package ide

import (
	"archive/zip"
	"bytes"
	"crypto/ed25519"
	"encoding/json"
	"encoding/pem"
	"errors"
	"io"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"

	"surety/backend/artefact"
	"surety/backend/pipeline"
	"surety/backend/review"
	"surety/backend/store"
)

func exportedPack(t *testing.T, s *Service, project int64) Upload {
	return Upload(*must(s.ExportPack(t.Context(), ExportRequest{StatusRequest: StatusRequest{Project: project}})).Pack)
}

// altered copies a pack with the files of that ending changed; nil leaves them out.
func altered(pack Upload, ending string, change func([]byte) []byte) Upload {
	var copied bytes.Buffer
	archive := zip.NewWriter(&copied)
	for _, file := range must(zip.NewReader(bytes.NewReader(pack.Data), int64(len(pack.Data)))).File {
		data := must(io.ReadAll(must(file.Open())))
		if strings.HasSuffix(file.Name, ending) {
			if data = change(data); data == nil {
				continue
			}
		}
		must(must(archive.Create(file.Name)).Write(data))
	}
	archive.Close()
	return Upload{Name: "altered.zip", Data: copied.Bytes()}
}

func TestAPackOpensReadOnlyWithAReviewOfItsOwn(t *testing.T) {
	s, ctx := newService(t), t.Context()
	file := exportedPack(t, s, reviewedTemplate(t, s))
	opened := must(s.OpenPack(ctx, PackRequest{Pack: file}))
	if status := statusOf(t, s, opened.ID); !status.ReadOnly || status.Run.Withheld || status.Stages[0].State != StatePassed || status.State != StateInconclusive {
		t.Fatalf("a true pack of an unfinished run shows as %+v", status)
	}

	_, running := s.StartRun(ctx, StartRequest{Project: opened.ID})
	_, saving := s.Save(ctx, SaveRequest{opened.ID, store.Edit{Base: opened.Head, Write: map[string]string{"world.prism": ""}}})
	_, choosing := s.SetOptions(ctx, OptionsRequest{Project: opened.ID})
	_, copying := s.DuplicateProject(ctx, NameRequest{opened.ID, "Copy"})
	for i, err := range []error{running, saving, choosing, copying} {
		if !errors.Is(err, errReadOnly) {
			t.Errorf("change %d gives %v", i, err)
		}
	}

	if theirs, ours := must(s.PackReview(ctx, ProjectRequest{opened.ID})), reviewOf(t, s, opened.ID); theirs.EdgesLeft != 0 || ours.EdgesLeft != len(theirs.Edges) {
		t.Errorf("edges left: %d for the sender, %d for the receiver", theirs.EdgesLeft, ours.EdgesLeft)
	}
	finding := entryOn(opened.ID, review.Raise, review.KindConstraint, "SR-1")
	finding.Text = `<script>alert("見")</script>`
	must(s.AddToReview(ctx, finding))
	if again := must(s.OpenPack(ctx, PackRequest{Pack: file})); again.ID != opened.ID || len(must(s.Runs(ctx, ProjectRequest{opened.ID}))) != 1 {
		t.Error("opening the pack again made a copy")
	}
	pack := must(s.Pack(ctx, ProjectRequest{opened.ID}))
	var exported exportedReview
	if err := json.Unmarshal(must(s.ExportReview(ctx, ExportReviewRequest{opened.ID, ReviewAsJSON})).Data, &exported); err != nil {
		t.Fatal(err)
	}
	if exported.Pack.Report.Digest != pack.Report.Digest || len(exported.Events) != 1 || exported.Events[0].Text != finding.Text {
		t.Errorf("the exported review is %+v", exported)
	}
	page := string(must(s.ExportReview(ctx, ExportReviewRequest{opened.ID, ReviewAsHTML})).Data)
	if !strings.Contains(page, pack.ArchiveDigest) || !strings.Contains(page, "&lt;script&gt;") || strings.Contains(page, "<script") {
		t.Error("the readable review lacks the digest, or does not keep the finding as text")
	}
}

func TestNothingInAnAlteredPackShowsAsAPass(t *testing.T) {
	s, ctx := newService(t), t.Context()
	file := exportedPack(t, s, reviewedTemplate(t, s))
	changes := map[string]func([]byte) []byte{
		"claiming": func(data []byte) []byte { return bytes.ReplaceAll(data, []byte(`"inconclusive"`), []byte(`"pass"`)) },
		"garbled":  func(data []byte) []byte { return data[:len(data)/2] },
		"missing":  func([]byte) []byte { return nil },
	}
	for _, c := range [][2]string{
		{pipeline.ResultFile, "claiming"}, {pipeline.ResultFile, "garbled"}, {pipeline.ResultFile, "missing"},
		{pipeline.ReferenceFile, "garbled"}, {pipeline.ControllerFile, "missing"}, {pipeline.SourceIndexFile, "missing"}, {"world.prism", "garbled"},
	} {
		opened, err := s.OpenPack(ctx, PackRequest{Pack: altered(file, "/"+c[0], changes[c[1]])})
		if err != nil {
			t.Errorf("%v: %v", c, err)
			continue
		}
		status := statusOf(t, s, opened.ID)
		shown := string(must(json.Marshal([]any{status, must(s.Runs(ctx, ProjectRequest{opened.ID}))})))
		if status.State != StateFailed || !status.Run.Withheld || strings.Contains(shown, `"pass`) {
			t.Errorf("%v: %s", c, shown)
		}
		reviewOf(t, s, opened.ID)
		if _, err := s.AddToReview(ctx, entryOn(opened.ID, review.SignOff, review.KindStage, "model")); err == nil {
			t.Errorf("%v: it was approved", c)
		}
		rejection := entryOn(opened.ID, review.SignOff, review.KindStage, "reference")
		rejection.Decision = review.Rejected
		if _, err := s.AddToReview(ctx, rejection); err != nil {
			t.Errorf("%v: it cannot be rejected: %v", c, err)
		}
		if page := must(s.ExportReview(ctx, ExportReviewRequest{opened.ID, ReviewAsHTML})).Data; !bytes.Contains(page, []byte("did not verify")) {
			t.Errorf("%v: its review does not say that it failed", c)
		}
	}
	if _, err := s.OpenPack(ctx, PackRequest{Pack: Upload{"notes.zip", []byte("no archive")}}); err == nil {
		t.Error("a text opened as a pack")
	}
}

func TestNoPageGetsResultsFromAPackThatNoLongerVerifies(t *testing.T) {
	s, ctx := newService(t), t.Context()
	project := fromTemplate(t, s)
	runUntil(t, s, project, "")
	opened := must(s.OpenPack(ctx, PackRequest{Pack: exportedPack(t, s, project)})).ID
	run := statusOf(t, s, opened).Run.ID
	answering := func() (calls []string) {
		tests, _ := s.ListTests(ctx, TestListRequest{Run: run})
		front, _ := s.Front(ctx, RunRequest{run})
		trace, _ := s.Trace(ctx, TraceRequest{Run: run, Test: "t1"})
		for call, count := range map[string]int{
			"ListTests": tests.Count, "Front": len(front.Policies), "Trace": len(trace.Steps),
			"GraphCoverage": must(s.GraphCoverage(ctx, RunRequest{run})).Tests,
			"EdgeLinks":     len(must(s.EdgeLinks(ctx, EdgeLinksRequest{run, "e1"})).Mutants),
		} {
			if count > 0 {
				calls = append(calls, call)
			}
		}
		return calls
	}
	if calls := answering(); len(calls) != 5 {
		t.Fatalf("of a true pack, only %v give results", calls)
	}
	signer := must(ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))))
	must(s.VerifyPack(ctx, VerifyRequest{opened, &Upload{"signers", ssh.MarshalAuthorizedKey(signer.PublicKey())}}))
	if calls := answering(); calls != nil {
		t.Errorf("%v still give results", calls)
	}
}

func TestAPackThatWasOutOfDateOpensSo(t *testing.T) {
	s := newService(t)
	project := reviewedTemplate(t, s)
	replaceIn(t, s, project, "surety.toml", "P<0.1", "P<0.2")
	status := statusOf(t, s, must(s.OpenPack(t.Context(), PackRequest{Pack: exportedPack(t, s, project)})).ID)
	if status.State != StateOutdated || status.Stages[0].State != StatePassed || status.Stages[1].State != StateOutdated {
		t.Errorf("it shows as %+v", status.Stages)
	}
}

func TestASignedPackIsCheckedAgainstTheSignersNamed(t *testing.T) {
	s, ctx := newService(t), t.Context()
	keyOf := func(seed byte) ed25519.PrivateKey {
		return ed25519.NewKeyFromSeed(bytes.Repeat([]byte{seed}, ed25519.SeedSize))
	}
	allowing := func(seed byte) *Upload {
		return &Upload{"allowed_signers", append([]byte("maker "), ssh.MarshalAuthorizedKey(must(ssh.NewPublicKey(keyOf(seed).Public())))...)}
	}
	request := ExportRequest{
		StatusRequest: StatusRequest{Project: reviewedTemplate(t, s)},
		Key:           &Upload{"key", pem.EncodeToMemory(must(ssh.MarshalPrivateKeyWithPassphrase(keyOf(1), "", []byte("secret"))))},
	}
	if must(s.ExportPack(ctx, request)).Pack != nil {
		t.Fatal("a pack was made without the passphrase")
	}
	request.Passphrase = "secret"
	file := Upload(*must(s.ExportPack(ctx, request)).Pack)
	opened := must(s.OpenPack(ctx, PackRequest{Pack: file}))
	must(s.AddToReview(ctx, entryOn(opened.ID, review.SignOff, review.KindStage, "model")))
	must(s.OpenPack(ctx, PackRequest{file, allowing(2)}))
	// Neither of these names any signers, and neither may forget them.
	must(s.VerifyPack(ctx, VerifyRequest{Project: opened.ID}))
	must(s.OpenPack(ctx, PackRequest{Pack: file}))
	page := must(s.ExportReview(ctx, ExportReviewRequest{opened.ID, ReviewAsHTML})).Data
	if reviewOf(t, s, opened.ID).SignOffs[0].Standing == review.Current || !bytes.Contains(page, []byte("not valid")) {
		t.Error("an approval still holds for a pack that has since failed")
	}
	if !statusOf(t, s, opened.ID).Run.Withheld {
		t.Error("a stranger's pack was believed")
	}
	if pack, err := s.VerifyPack(ctx, VerifyRequest{opened.ID, &Upload{"empty", nil}}); err == nil && pack.Report.Integrity == artefact.Pass {
		t.Error("an empty list of signers was taken for none")
	}
	if pack := must(s.VerifyPack(ctx, VerifyRequest{opened.ID, allowing(1)})); pack.Report.Integrity != artefact.Pass || statusOf(t, s, opened.ID).Run.Withheld {
		t.Errorf("with its signer named: %+v", pack.Report)
	}
}
