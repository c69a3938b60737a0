package ide

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"golang.org/x/crypto/ssh"

	"surety/backend/evidence"
	"surety/backend/review"
)

// evidenceOf gathers what a pack of the project's latest run, or an earlier one, is made from.
func (s *Service) evidenceOf(ctx context.Context, request StatusRequest) (Status, evidence.Input, error) {
	status, err := s.Status(ctx, request)
	if err != nil {
		return status, evidence.Input{}, err
	}
	if status.ReadOnly {
		return status, evidence.Input{}, errors.New("this is an evidence pack already; only its review can be exported")
	}
	if status.Run == nil {
		return status, evidence.Input{}, errors.New("there is no evidence yet; run the project first")
	}
	events, err := review.Load(s.store, request.Project)
	return status, evidence.Input{Run: s.store.RunFiles(status.Run.ID), Reviews: events, Outdated: status.outdatedStages()}, err
}

// PreviewReport returns, as HTML, the report that an export would hold.
func (s *Service) PreviewReport(ctx context.Context, request StatusRequest) (Text, error) {
	_, input, err := s.evidenceOf(ctx, request)
	if err != nil {
		return Text{}, err
	}
	page, err := evidence.Preview(ctx, input)
	return Text{Text: string(page)}, err
}

// ExportRequest asks for an evidence pack.
type ExportRequest struct {
	StatusRequest
	// Key is a private SSH key to sign with. It is not stored.
	Key        *Upload `json:"key,omitempty"`
	Passphrase string  `json:"passphrase,omitempty"`
}

// Exported is the answer to an ExportRequest.
type Exported struct {
	// Pack is nil if the key needs a passphrase and none was given.
	Pack *Download `json:"pack"`
	// SignedBy is the key's fingerprint.
	SignedBy string `json:"signed_by"`
}

// ExportPack makes the evidence pack of a run, whatever its verdict.
func (s *Service) ExportPack(ctx context.Context, request ExportRequest) (Exported, error) {
	status, input, err := s.evidenceOf(ctx, request.StatusRequest)
	if err != nil {
		return Exported{}, err
	}
	var exported Exported
	var signer ssh.Signer
	if request.Key != nil {
		signer, err = evidence.ParseKey(request.Key.Data, []byte(request.Passphrase))
		if errors.Is(err, evidence.ErrNeedsPassphrase) && request.Passphrase == "" {
			return Exported{}, nil
		}
		if err != nil {
			return Exported{}, fmt.Errorf("%s: %w", request.Key.Name, err)
		}
		exported.SignedBy = ssh.FingerprintSHA256(signer.PublicKey())
	}
	var archive bytes.Buffer
	if err := evidence.Write(ctx, &archive, input, signer); err != nil {
		return Exported{}, err
	}
	if archive.Len() > maxDownload {
		return Exported{}, fmt.Errorf("the pack is larger than the %d MiB that the IDE can save; use surety export", maxDownload>>20)
	}
	exported.Pack = &Download{Name: status.Project.Name + " evidence.zip", Data: archive.Bytes()}
	return exported, nil
}
