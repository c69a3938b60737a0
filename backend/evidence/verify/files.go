package verify

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"time"

	"golang.org/x/crypto/ssh"

	"surety/backend/evidence/bag"
	"surety/backend/evidence/contents"
	"surety/backend/evidence/sshsig"
	"surety/backend/pipeline"
	"surety/backend/project"
)

func (v *verifier) checkBag(ctx context.Context, c *check) error {
	problems, err := v.pack.Bag.Check(ctx)
	for _, problem := range problems {
		c.wrong("%s", problem)
	}
	c.Summary = fmt.Sprintf("All %d files match the manifests, and none is missing or added.", len(v.pack.Bag.PayloadNames()))
	return err
}

func (v *verifier) checkSignature(_ context.Context, c *check) error {
	signature, err := v.pack.Bag.ReadFile(bag.Signature)
	switch {
	case errors.Is(err, fs.ErrNotExist) && v.signers != nil:
		return errors.New("the pack is not signed, but you named signers")
	case errors.Is(err, fs.ErrNotExist):
		c.note(Unchecked, "The pack is not signed, so nothing shows who made it.")
		return nil
	}
	signed, failure := v.pack.Bag.ReadFile(bag.TagManifest)
	if err := errors.Join(err, failure); err != nil {
		return err
	}
	key, err := sshsig.Verify(signature, contents.SignatureNamespace, signed)
	if err != nil {
		return fmt.Errorf("the signature is not valid: %w", err)
	}
	fingerprint := ssh.FingerprintSHA256(key)
	signer, allowed := v.signers.Find(key, contents.SignatureNamespace, time.Now())
	switch {
	case v.signers == nil:
		c.note(Unchecked, "It is signed with the key %s, but you named no signers, so that could be anybody's.", fingerprint)
	case !allowed:
		c.wrong("It is signed with the key %s, which none of your signers may use for a pack now.", fingerprint)
	}
	c.Summary = fmt.Sprintf("It is signed by %s, with the key %s.", signer.Name, fingerprint)
	return nil
}

// readContents reads what most checks need.
func (v *verifier) readContents(ctx context.Context, c *check) (err error) {
	if v.result, err = contents.ReadResult(v.run); err != nil {
		return err
	}
	v.report.Project = printable(v.result.Project)
	v.checkInventory(c)
	if v.table = v.result.Table(); !v.hasEveryStage() && v.result.Surety.Edition > v.self.Edition {
		c.note(Inconclusive, "The pack names edition %d, whose stages this Surety does not know.", v.result.Surety.Edition)
		return nil
	} else if !v.hasEveryStage() {
		c.wrong("%s does not list the stages of a run, each once and in order.", pipeline.ResultFile)
	}
	if c.State == Failed {
		return nil
	}
	sources, err := pipeline.ReadSources(v.run)
	if err := errors.Join(err, v.pack.Damage); err != nil {
		return err
	}
	if v.project, err = project.FromFiles(sources); err != nil {
		return fmt.Errorf("the pack's sources are no project: %w", err)
	}
	if v.machine, err = pipeline.ReadMachine(ctx, v.run, v.result); err != nil {
		return err
	}
	c.same("The project's name", v.result.Project, v.project.Name)
	c.same("The options", v.result.Options, v.result.Options.Settled(v.project))
	c.Summary = "The pack holds the files of its run, its sources and its reports, and no others."
	return nil
}

// checkInventory compares the payload with what the run says that it wrote.
// That the run should have written these is checked with their derivation.
func (v *verifier) checkInventory(c *check) {
	present := v.pack.Bag.PayloadNames()
	expected := slices.Sorted(slices.Values(slices.Concat(contents.Added, v.result.Files, []string{pipeline.ResultFile})))
	for _, name := range present {
		if _, found := slices.BinarySearch(expected, name); !found {
			c.wrong("%s is added: it is no file of the run and no report.", name)
		}
	}
	for _, name := range expected {
		if _, found := slices.BinarySearch(present, name); !found {
			c.wrong("%s is missing.", name)
		}
	}
}

func (v *verifier) has(name string) bool { return slices.Contains(v.result.Files, name) }

// sameFile compares the pack's file with one made anew.
func (v *verifier) sameFile(name string, anew fs.FS) bool {
	stated, err := bag.SumFile(v.run, name)
	found, failure := bag.SumFile(anew, name)
	return err == nil && failure == nil && stated == found
}

func (v *verifier) alikeFile(name string, anew fs.FS) bool {
	stated, err := fs.ReadFile(v.run, name)
	found, failure := fs.ReadFile(anew, name)
	return err == nil && failure == nil && alike(stated, found)
}
