package verify

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/pipeline"
	"surety/backend/review"
	"surety/backend/words"
)

func (v *verifier) conclude() {
	r := v.report
	r.Integrity = v.integrity()
	r.Verdict = r.Integrity
	if r.Integrity == artefact.Fail {
		r.Summary = "The pack does NOT verify: see " + words.List(v.titles(Failed)) + ". Do not rely on anything in it."
		return
	}
	if v.excused {
		v.notRedone("The messages and pictures that are marked above. Surety %s can compare them.", v.result.Surety.Version)
	}
	v.notRedone("Whether the model is true to the real world, the constraints are the ones you need, and the other assumptions hold.")
	v.notRedone("The self-test, the tools' versions and messages, the reviews, and whether the project has changed since: these are the maker's word.")
	r.Verdict = artefact.Worst(r.Integrity, v.result.Verdict)
	if r.Integrity == artefact.Inconclusive {
		r.Summary = printable(fmt.Sprintf("The pack could not be checked in full: see %s. It claims the verdict %s.%s",
			words.List(v.titles(Inconclusive)), v.result.Verdict, v.adviceOnMaker()))
		return
	}
	r.RunVerdict, r.Concerns = v.result.Verdict, slices.Clone(v.result.Concerns)
	for i := range r.Concerns {
		r.Concerns[i].Text = printable(r.Concerns[i].Text)
	}
	if len(r.Outdated) > 0 || v.misread != "" {
		r.Verdict = artefact.Worst(r.Verdict, artefact.Inconclusive)
	}
	outcome := map[artefact.Verdict]string{
		artefact.Pass:         "The pack is intact, and the run that it records passed.",
		artefact.Fail:         "The pack is intact, but the run that it records FAILED. " + v.result.Summary,
		artefact.Inconclusive: "The pack is intact, but the run that it records is INCONCLUSIVE. " + v.result.Summary,
	}[r.RunVerdict]
	r.Summary = printable(strings.Join(append([]string{outcome}, v.caveats()...), " "))
}

func (v *verifier) adviceOnMaker() string {
	for _, maker := range []pipeline.Maker{v.result.Surety, v.pack.Configuration.PackedBy} {
		if maker != v.self {
			return fmt.Sprintf(" It names another build as its maker, Surety %.80s for %.40s: that one can tell a difference from a forgery.", maker.Version, maker.Toolchain)
		}
	}
	return ""
}

// caveats are what a reader of the last line alone must not miss.
func (v *verifier) caveats() (sentences []string) {
	r, reviews := v.result, v.contents.Review
	say := func(applies bool, sentence string) {
		if applies {
			sentences = append(sentences, sentence)
		}
	}
	generated := v.project.Machine == ""
	rejects := func(signOff review.Entry) bool {
		return signOff.Decision == review.Rejected && signOff.Standing == review.Current
	}
	say(len(v.report.Outdated) > 0, "That run is OUT OF DATE: the project had changed before the pack was made.")
	say(v.misread != "", v.misread)
	say(r.Limitation() != "", r.Limitation())
	say(v.excused, "An earlier release made it, so the messages and pictures that are marked above are NOT CHECKED.")
	say(len(r.Concerns) > 0, fmt.Sprintf("The run has %s.", words.Count(len(r.Concerns), "concern")))
	say(len(r.EditedCode) > 0, "The tested code was edited by hand, so it is NOT CHECKED that this code gave the logs.")
	say(generated && r.Policy != nil && len(r.Constraints)+len(r.Rules) == 0, "The project has no constraint.")
	say(generated && r.Options.NoHypothesis, "The audit of the C++ source was left out.")
	say(generated && r.Options.NoMutation, "Mutation testing was left out.")
	say(v.contents.SelfTest.Verdict == artefact.Fail, "Surety's self-test FAILED on the maker's machine.")
	say(reviews.OpenFindings > 0, fmt.Sprintf("Its reviewers have %s.", words.Count(reviews.OpenFindings, "open finding")))
	say(slices.ContainsFunc(reviews.SignOffs, rejects), "A reviewer has rejected a stage.")
	return sentences
}
