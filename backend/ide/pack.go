package ide

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"surety/backend/evidence"
	"surety/backend/evidence/verify"
	"surety/backend/pipeline"
	"surety/backend/store"
	"surety/backend/textfile"
)

const (
	packSetting = "pack"
	// signersSetting keeps the allowed signers that were last named for a pack.
	signersSetting = "pack signers"
	// archiveFile is the pack itself among its run's files, kept to be verified again.
	archiveFile = "pack.zip"
)

// Pack is an opened evidence pack, with its latest verification.
type Pack struct {
	File string `json:"file"`
	// ArchiveDigest is the SHA-256 of that file.
	ArchiveDigest string `json:"archive_digest"`
	// Signers names the allowed-signers file, if one was given.
	Signers  string        `json:"signers"`
	Verified string        `json:"verified"`
	Report   verify.Report `json:"report"`
}

// PackRequest hands over a pack to open.
type PackRequest struct {
	Pack    Upload  `json:"pack"`
	Signers *Upload `json:"signers,omitempty"`
}

// packPart lets one pack at a time into the workspace.
type packPart struct{ importing sync.Mutex }

// OpenPack verifies a pack and keeps it as a read-only project, whatever the
// outcome. Opened again, it is the same project, with its review.
func (s *Service) OpenPack(ctx context.Context, request PackRequest) (store.Project, error) {
	archive := request.Pack.Data
	contents, err := evidence.Open(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return store.Project{}, fmt.Errorf("%s: %w", request.Pack.Name, err)
	}
	sum := sha256.Sum256(archive)
	pack := Pack{File: request.Pack.Name, ArchiveDigest: hex.EncodeToString(sum[:])}
	signers := request.Signers
	if known, err := s.packOpenedBefore(pack.ArchiveDigest); err != nil {
		return store.Project{}, err
	} else if known != 0 {
		if signers, err = s.signersFor(known, signers); errors.Is(err, errSignersUnknown) {
			return s.store.Project(known)
		} else if err != nil {
			return store.Project{}, err
		}
	}
	if err := pack.verify(ctx, contents, signers); err != nil {
		return store.Project{}, err
	}
	defer s.changed()
	project, err := s.importPack(ctx, pack, contents, archive)
	if err != nil {
		return store.Project{}, err
	}
	if err := s.store.SetSetting(project, signersSetting, signers); err != nil {
		return store.Project{}, err
	}
	return s.store.Project(project)
}

// packOpenedBefore returns the pack's project, or 0.
func (s *Service) packOpenedBefore(digest string) (int64, error) {
	projects, err := s.store.Projects()
	for _, stored := range projects {
		if stored.Origin == packOrigin+digest {
			return stored.ID, nil
		}
	}
	return 0, err
}

var errSignersUnknown = errors.New("this pack was verified against allowed signers that the workspace did not keep; name them again")

// signersFor falls back on the signers that were named before. Without them, a
// pack that failed its signature would come out as verified.
func (s *Service) signersFor(project int64, named *Upload) (signers *Upload, err error) {
	if named != nil {
		return named, nil
	}
	var earlier Pack
	if err := errors.Join(s.store.Setting(project, signersSetting, &signers), s.store.Setting(project, packSetting, &earlier)); err != nil {
		return nil, err
	}
	if signers == nil && earlier.Signers != "" {
		return nil, errSignersUnknown
	}
	return signers, nil
}

func (p *Pack) verify(ctx context.Context, contents *evidence.Pack, signers *Upload) (err error) {
	var options verify.Options
	p.Signers = ""
	if signers != nil {
		if options.Signers, err = textfile.Decode(signers.Name, signers.Data); err != nil {
			return err
		}
		// The name makes even an empty file count as a list of signers.
		p.Signers = cmp.Or(signers.Name, "allowed signers")
		options.SignersFile = p.Signers
	}
	report, err := verify.Pack(ctx, contents, options)
	if err != nil {
		return err
	}
	p.Report, p.Verified = *report, time.Now().UTC().Format(time.RFC3339)
	return nil
}

func (s *Service) importPack(ctx context.Context, pack Pack, contents *evidence.Pack, archive []byte) (project int64, err error) {
	s.packs.importing.Lock()
	defer s.packs.importing.Unlock()
	// What cannot be read is named by the verification, and the rest still opens.
	sources, _ := pipeline.ReadSources(contents.Run)
	result, _ := pipeline.ReadJSON[pipeline.Result](contents.Run, pipeline.ResultFile)
	name, err := checkName(result.Project)
	if err != nil {
		name = strings.TrimSuffix(pack.File, path.Ext(pack.File))
	}
	revision, err := s.store.Import(packOrigin+pack.ArchiveDigest, name+" (pack)", sources)
	if err != nil {
		return 0, err
	}
	if err := s.store.SetSetting(revision.Project, packSetting, pack); err != nil {
		return 0, err
	}
	runs, err := s.runs(revision.Project, recentRuns)
	if err != nil || currentRun(runs) != nil {
		return revision.Project, err
	}
	return revision.Project, s.recordPack(ctx, revision, result, contents.Run, archive)
}

func (s *Service) recordPack(ctx context.Context, revision store.Revision, result pipeline.Result, files fs.FS, archive []byte) error {
	recorder, err := s.store.StartRun(revision, fromPack, result.Options)
	if err != nil {
		return err
	}
	// Only the first Finish counts: this one is for an import that breaks off.
	defer func() { _ = recorder.Finish(store.Cancelled, nil) }()
	names := slices.Concat(result.Files, []string{pipeline.ResultFile, evidence.ReportHTML, evidence.ReportPDF})
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		var unreadable error
		err := recorder.Put(name, func(w io.Writer) error {
			unreadable = pipeline.CopyFile(w, files, name)
			return unreadable
		})
		if unreadable == nil && err != nil || ctx.Err() != nil {
			return errors.Join(err, ctx.Err())
		}
	}
	if err := recorder.Put(archiveFile, func(w io.Writer) error { _, err := w.Write(archive); return err }); err != nil {
		return err
	}
	return recorder.Finish(store.Finished, result)
}

// Pack returns the latest verification of an opened pack.
func (s *Service) Pack(_ context.Context, request ProjectRequest) (Pack, error) {
	var pack Pack
	err := s.store.Setting(request.Project, packSetting, &pack)
	if err == nil && pack.ArchiveDigest == "" {
		err = errors.New("this project is no evidence pack")
	}
	return pack, err
}

// reopenPack reads the workspace's copy of an opened pack.
func (s *Service) reopenPack(ctx context.Context, project int64) (Pack, *evidence.Pack, error) {
	pack, err := s.Pack(ctx, ProjectRequest{project})
	if err != nil {
		return pack, nil, err
	}
	runs, err := s.runs(project, recentRuns)
	if err != nil {
		return pack, nil, err
	}
	run := currentRun(runs)
	if run == nil {
		return pack, nil, errors.New("the pack was not read to its end; open its file again")
	}
	archive, err := fs.ReadFile(s.store.RunFiles(run.ID), archiveFile)
	if err != nil {
		return pack, nil, err
	}
	contents, err := evidence.Open(bytes.NewReader(archive), int64(len(archive)))
	return pack, contents, err
}

// VerifyRequest verifies an opened pack again.
type VerifyRequest struct {
	Project int64   `json:"project"`
	Signers *Upload `json:"signers,omitempty"`
}

// VerifyPack replaces a pack's verification. Unless it names other signers, the earlier ones hold.
func (s *Service) VerifyPack(ctx context.Context, request VerifyRequest) (Pack, error) {
	pack, contents, err := s.reopenPack(ctx, request.Project)
	if err != nil {
		return Pack{}, err
	}
	signers, err := s.signersFor(request.Project, request.Signers)
	if err != nil {
		return Pack{}, err
	}
	if err := pack.verify(ctx, contents, signers); err != nil {
		return Pack{}, err
	}
	defer s.changed()
	return pack, errors.Join(s.store.SetSetting(request.Project, signersSetting, signers), s.store.SetSetting(request.Project, packSetting, pack))
}
