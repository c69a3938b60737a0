// Package verify checks an evidence pack again from its own contents, trusting
// nothing in it. It needs no workspace, network or compiler, and executes
// nothing from the pack.
//
// It follows the table of the edition that the pack names. The stages that derive
// from the sources alone are run again and compared. The records of the others
// are audited, and every verdict is derived here from those records.
package verify

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"surety/backend/artefact"
	"surety/backend/crosscheck"
	"surety/backend/evidence"
	"surety/backend/evidence/contents"
	"surety/backend/evidence/sshsig"
	"surety/backend/pipeline"
	"surety/backend/plan"
	"surety/backend/policy"
	"surety/backend/progress"
	"surety/backend/project"
	"surety/backend/words"
)

// Options say what to check beyond the pack's own contents.
type Options struct {
	// Signers is the text of an allowed-signers file, and SignersFile its name
	// for errors. With either, the pack must be signed by one of them.
	Signers, SignersFile string
	// Rerun builds and tests code that was generated anew.
	Rerun bool
	// PRISM names that model checker's program, to have it repeat the policy's values.
	PRISM string
}

// Report is the outcome. Integrity and RunVerdict are separate questions: a
// pack may be a true record of a failure.
type Report struct {
	// Verdict is a pass only for a true pack of a passed, current run.
	Verdict   artefact.Verdict `json:"verdict"`
	Integrity artefact.Verdict `json:"integrity"`
	// RunVerdict is absent unless the pack is true.
	RunVerdict artefact.Verdict   `json:"run_verdict,omitempty"`
	Summary    string             `json:"summary"`
	Project    string             `json:"project"`
	Digest     string             `json:"digest"`
	Outdated   []pipeline.StageID `json:"outdated,omitempty"`
	// Concerns are the run's. Like RunVerdict, they are absent unless the pack is true.
	Concerns  []pipeline.Concern `json:"concerns,omitempty"`
	Checks    []Check            `json:"checks"`
	NotRedone []string           `json:"not_redone"`
}

// verifier holds what the checks so far have read and made.
type verifier struct {
	// self is the Surety that checks.
	self    pipeline.Maker
	pack    *evidence.Pack
	run     fs.FS
	options Options
	signers sshsig.Signers
	report  *Report

	result  *pipeline.Result
	table   *pipeline.Table
	project *project.Project
	machine *plan.Machine
	world   *pipeline.World
	loop    *policy.Loop
	// scratch takes the runs that are made anew; replay is the one of the derived stages.
	scratch string
	replay  *pipeline.Result
	// codeIsOurs says that all the pack's code equals code generated anew.
	codeIsOurs bool
	contents   *contents.Contents
	// audited holds the ids of the audits that have been redone.
	audited map[string]bool
	// excused says that a difference was put down to an earlier release.
	excused bool
	// misread is a sentence, if the release that made the pack misread its sources.
	misread string
}

type step struct {
	id, title string
	work      func(context.Context, *check) error
}

// Pack checks a pack. The error is for bad options, a cancelled check or a
// machine that cannot do it; what is wrong with the pack is in the report.
func Pack(ctx context.Context, pack *evidence.Pack, options Options) (_ *Report, err error) {
	v := &verifier{self: pipeline.ThisSurety(), pack: pack, run: pack.Run, options: options, audited: map[string]bool{}, report: &Report{Digest: pack.Digest, Outdated: pack.Outdated, NotRedone: []string{}}}
	if options.Signers != "" || options.SignersFile != "" {
		if v.signers, err = sshsig.ParseSigners(options.SignersFile, options.Signers); err != nil {
			return nil, err
		}
	}
	if options.PRISM != "" {
		if v.options.PRISM, err = crosscheck.Find(options.PRISM); err != nil {
			return nil, err
		}
	}
	if v.scratch, err = os.MkdirTemp("", "surety-verify-"); err != nil {
		return nil, err
	}
	defer os.RemoveAll(v.scratch)
	// Each group needs the one before it to hold.
	for _, group := range [][]step{
		{{"files", "Files", v.checkBag}, {"signature", "Signature", v.checkSignature}},
		{{"contents", "Contents", v.readContents}},
		{
			{"policy", "Policy", v.checkPolicy}, {"reference", "Reference", v.checkReference}, {"suite", "Suite", v.checkSuite},
			{"derivation", "Derivation", v.checkDerivation}, {"logs", "Logs", v.checkLogs}, {"audits", "Audits", v.checkOtherAudits},
			{"mutation", "Mutation", v.checkMutation}, {"verdict", "Claims", v.checkVerdict},
		},
		{{"report", "Reports", v.checkReports}, {"form", "Form", v.checkForm}},
		{{"reading", "Reading", v.checkReading}, {"prism", "PRISM", v.askPRISM}, {"rerun", "Rerun", v.rerun}},
	} {
		if v.integrity() == artefact.Fail {
			v.notRedone("The remaining checks, as the pack has already failed.")
			break
		}
		if v.result != nil && v.project == nil {
			v.notRedone("The remaining checks, as a later edition made the pack.")
			break
		}
		for _, s := range group {
			if v.take(ctx, s); ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
	}
	v.conclude()
	return v.report, nil
}

func (v *verifier) take(ctx context.Context, s step) {
	progress.Report(ctx, "Checking: "+strings.ToLower(s.title), 0, 0)
	c := &check{Check: Check{ID: s.id, Title: s.title, State: Passed}}
	defer func() {
		// A forged pack may hold data that no run would give the back end.
		if cause := recover(); cause != nil {
			c.wrong("The pack holds data that cannot be worked on: %v.", cause)
		}
		v.excused = v.excused || c.excused
		if c.finish(); c.Summary != "" {
			v.report.Checks = append(v.report.Checks, c.Check)
		}
	}()
	if err := s.work(ctx, c); err != nil {
		c.wrong("%s", words.Sentence(err.Error()))
	}
}

func (v *verifier) evidence() *pipeline.Evidence {
	return &pipeline.Evidence{Files: v.run, Result: v.result, Project: v.project, Machine: v.machine, World: v.world, Loop: v.loop}
}

func (v *verifier) notRedone(format string, args ...any) {
	v.report.NotRedone = append(v.report.NotRedone, printable(fmt.Sprintf(format, args...)))
}

func (v *verifier) titles(state State) (titles []string) {
	for _, c := range v.report.Checks {
		if c.State == state {
			titles = append(titles, c.Title)
		}
	}
	return titles
}

func (v *verifier) integrity() artefact.Verdict {
	switch {
	case v.titles(Failed) != nil:
		return artefact.Fail
	case v.titles(Inconclusive) != nil:
		return artefact.Inconclusive
	}
	return artefact.Pass
}
