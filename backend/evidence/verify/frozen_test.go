package verify

import (
	"bytes"
	"crypto/ed25519"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"testing"

	"golang.org/x/crypto/ssh"

	"surety/backend/artefact"
	"surety/backend/evidence"
	"surety/backend/evidence/bag"
	"surety/backend/evidence/contents"
	"surety/backend/evidence/sshsig"
	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/review"
)

var freeze = flag.Bool("freeze", false, "write the frozen pack of the current edition")

func frozenFiles(edition int) (pack, signers string) {
	return fmt.Sprintf("testdata/edition-%d.zip", edition), fmt.Sprintf("testdata/edition-%d.signers", edition)
}

// writeFrozenPack signs with a key that is thrown away, and names no host.
func writeFrozenPack(t *testing.T) {
	dir := t.TempDir()
	must(pipeline.Run(t.Context(), pipeline.Job{Project: must(project.Load("../selftest")), Dir: dir}))
	edge := must(review.Take(t.Context(), os.DirFS(dir))).Edges[0]
	mark := review.Event{Number: 1, Type: review.Mark, Author: "test", Item: edge}
	var exported, frozen bytes.Buffer
	must(0, evidence.Write(t.Context(), &exported, evidence.Input{Run: os.DirFS(dir), Reviews: []review.Event{mark}}, nil))
	payload, w := payloadOf(exported.Bytes()), bag.NewWriter(&frozen)
	payload[contents.Environment] = must(json.Marshal(contents.Machine{}))
	for _, name := range slices.Sorted(maps.Keys(payload)) {
		must(0, w.Add(name, bytes.NewReader(payload[name])))
	}
	_, key, err := ed25519.GenerateKey(nil)
	signer := must(ssh.NewSignerFromKey(must(key, err)))
	must(0, w.Close("Surety", func(tags []byte) ([]byte, error) { return sshsig.Sign(signer, contents.SignatureNamespace, tags) }))
	pack, signers := frozenFiles(pipeline.ThisSurety().Edition)
	must(0, os.WriteFile(pack, frozen.Bytes(), 0o644))
	must(0, os.WriteFile(signers, append([]byte("test "), ssh.MarshalAuthorizedKey(signer.PublicKey())...), 0o644))
}

func TestTheFrozenPackOfEveryEditionOpensWholeAndVerifies(t *testing.T) {
	if *freeze {
		writeFrozenPack(t)
	}
	const advice = "If Surety now makes something differently on purpose, raise the edition unless this one is unreleased, and run this test with -freeze."
	for edition := 1; edition <= pipeline.ThisSurety().Edition; edition++ {
		name, signers := frozenFiles(edition)
		archive, err := os.ReadFile(name)
		if os.IsNotExist(err) && edition == pipeline.ThisSurety().Edition {
			t.Logf("Edition %d has no frozen pack until it is released.", edition)
			continue
		} else if err != nil {
			t.Fatalf("%v\n%s", err, advice)
		}
		pack := open(archive)
		c := must(contents.Read(t.Context(), pack.Run, pack.Reviews, pack.Outdated))
		if pack.Damage != nil || c.Result.Surety.Edition != edition || len(c.Review.Edges) != 2 || !c.Review.Edges[0].Reviewed || c.Result.Mutation["cpp"].Killed == 0 {
			t.Errorf("%s does not open whole: %v, %+v", name, pack.Damage, c.Review)
		}
		r := must(Pack(t.Context(), pack, Options{Signers: string(must(os.ReadFile(signers)))}))
		if r.Verdict != artefact.Pass {
			t.Errorf("%s: %s\n%s%s%s", name, r.Summary, findings(r, Failed), findings(r, Inconclusive), advice)
		}
		for _, id := range []string{"files", "signature", "policy", "reference", "suite", "derivation", "logs", "verdict", "report"} {
			if !slices.ContainsFunc(r.Checks, func(c Check) bool { return c.ID == id }) {
				t.Errorf("%s: the check %s was left out", name, id)
			}
		}
	}
}
