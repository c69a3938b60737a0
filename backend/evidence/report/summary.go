package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/evidence/bag"
	"surety/backend/evidence/contents"
	"surety/backend/evidence/doc"
	"surety/backend/pipeline"
	"surety/backend/review"
	"surety/backend/words"
)

// These keep the first page one page. Later sections have the texts in full.
const (
	maxFirstPageFindings = 4
	maxFirstPageFinding  = 170
	maxFirstPageText     = 330
)

func (b *builder) firstPage() {
	r := b.Result
	b.document.Subtitle = "Safety supervisor · Surety " + shorten(r.Surety.Version, 70)
	if line := b.documentLine(); line != "" {
		b.document.Subtitle = line + " · Surety " + shorten(r.Surety.Version, 70)
	}
	b.add(b.banner())
	b.add(doc.Heading{Level: 2, Text: "Claim"})
	standing := strong("The evidence supports this claim.")
	if r.Verdict != artefact.Pass {
		standing = toned(toneOf(string(r.Verdict)), "The evidence does not establish this claim.")
	} else if len(b.Configuration.Outdated) > 0 {
		standing = toned(doc.Unsure, "The evidence supports this claim only for the earlier sources in this pack.")
	}
	b.say(b.claim(), " ", standing, " Timing, integration and the validity of the model are ", sectionLink("not claimed", "scope"), ".")
	b.concernsInBrief()
	b.openFindings()
	b.add(doc.Heading{Level: 2, Text: "Assumptions"})
	if len(r.Assumptions) == 0 {
		b.note("The run ended before it came to any claim, so it states ", b.figure("assumptions"), " assumptions.")
		return
	}
	b.note("The claim rests on the following, ", b.figure("assumptions"), " in all. Those not marked as checked are for the assessor to judge.")
	list := doc.List{Small: true}
	for i, assumption := range r.Assumptions {
		item := join(shorten(assumption.Text, b.roomForAssumption()))
		if assumption.CheckedBy != "" {
			item = join(item, " ", toned(doc.Good, "Checked."))
		}
		list.Items, list.Labels = append(list.Items, item), append(list.Labels, fmt.Sprintf("A%d", i+1))
	}
	b.add(list)
}

func (b *builder) banner() doc.Banner {
	r := b.Result
	tone := toneOf(string(r.Verdict))
	banner := doc.Banner{Tone: tone, Title: join(toned(tone, "Verdict: "), b.verdict(verdictFigure)), Body: []doc.Text{join(shorten(r.Summary, maxFirstPageText))}}
	remark := func(parts ...any) { banner.Body = append(banner.Body, join(parts...)) }
	if outdated := b.Configuration.Outdated; len(outdated) > 0 {
		var names []string
		for _, id := range outdated {
			names = append(names, string(id))
		}
		earlier := b.figure(verdictFigure)
		banner.Tone, banner.Title, banner.Body = doc.Unsure, join(toned(doc.Unsure, "OUT OF DATE")), nil
		remark("The project changed after this run, which outdates ", b.figure("outdated_stages"), " of its stages: ", words.List(names), ". Nothing is shown about the project as it is now.")
		remark("For the earlier sources in this pack the verdict was ", earlier, ". ", shorten(r.Summary, maxFirstPageText))
	}
	if n := len(r.Concerns); n > 0 {
		remark(toned(doc.Unsure, "It comes with "+words.Count(n, "concern")+": read "+map[bool]string{true: "it", false: "them"}[n == 1]+" below."))
	}
	if limitation := r.Limitation(); limitation != "" && !b.FirstWording() {
		remark(toned(doc.Unsure, limitation))
	}
	if len(r.EditedCode) > 0 {
		remark(strong("The tested code was edited by hand"), " in ", b.figure("edited_files"), " of its files: ", words.List(r.EditedCode), ".")
	}
	if r.Options.NoMutation && b.synthesised() {
		remark("Mutation testing was left out.")
	}
	if r.Options.NoHypothesis && b.synthesised() {
		remark("The audit of the C++ source was left out.")
	}
	if b.SelfTest != nil && b.SelfTest.Verdict == artefact.Fail {
		remark(toned(doc.Bad, "Surety's self-test failed on the machine that made this pack."))
	}
	return banner
}

func (b *builder) claim() string {
	r := b.Result
	targets := b.Targets()
	if len(targets) == 0 {
		targets = r.Options.Targets
	}
	tested := shorten(words.List(targets), 100)
	if !b.synthesised() {
		return fmt.Sprintf("Under the assumptions below, each tested implementation (%s) behaves exactly like the given machine.", tested)
	}
	name, meets := "a policy", b.worded("is stated without any constraint", "is not required to meet anything")
	if r.Policy != nil {
		name = "policy " + r.Policy.ID
	}
	var ids []string
	for _, constraint := range r.Constraints {
		ids = append(ids, constraint.ID)
	}
	if list := words.List(ids); len(list) > 80 {
		meets = "meets all " + words.Count(len(ids), "constraint") + " in the world model"
	} else if ids != nil {
		meets = "meets " + list + " in the world model"
	}
	if len(r.Rules) > 0 {
		keeps := "keeps " + words.List(slices.Sorted(maps.Keys(r.Rules)))
		if len(keeps) > 80 {
			keeps = "keeps all " + words.Count(len(r.Rules), "rule")
		}
		if keeps += " for every sequence of inputs"; ids == nil {
			meets = keeps
		} else {
			meets += ", and " + keeps
		}
	}
	return fmt.Sprintf("Under the assumptions below, the supervisor's code on %s behaves exactly like %s that %s.", tested, strings.Replace(name, "policy p", "the policy p", 1), meets)
}

func (b *builder) openFindings() {
	b.add(doc.Heading{Level: 2, Text: "Open findings"})
	list := doc.List{Small: true}
	for _, reason := range b.Result.Reasons {
		first, _, _ := strings.Cut(reason, "\n")
		list.Items, list.Labels = append(list.Items, join(shorten(first, maxFirstPageFinding))), append(list.Labels, "Run")
	}
	for _, finding := range b.Review.Findings {
		if finding.Open {
			text := join(strong(shorten(subjectOf(finding.Entry), 40)+": "), shorten(finding.Text, maxFirstPageFinding), muted(" ("+shorten(finding.Author, 30)+")"))
			list.Items, list.Labels = append(list.Items, text), append(list.Labels, fmt.Sprintf("F%d", finding.Number))
		}
	}
	ofRun := join(b.worded("Problems found by the run: ", "Reasons against a pass: "), len(b.Result.Reasons), ". ")
	if len(b.Result.Reasons) == 0 && !b.FirstWording() {
		ofRun = nil
	}
	b.note("Open findings of reviewers: ", b.figure("open_findings"), ". ", ofRun, b.reviewInBrief())
	if more := len(list.Items) - maxFirstPageFindings; more > 0 {
		rest := join(more, " more are under ", sectionLink("Scope of the evidence", "scope"), " and ", sectionLink("Reviews", "reviews"), ".")
		list.Items, list.Labels = append(list.Items[:maxFirstPageFindings], rest), append(list.Labels[:maxFirstPageFindings], "…")
	}
	if list.Items != nil {
		b.add(list)
	}
}

func (b *builder) reviewInBrief() doc.Text {
	status := b.Review
	if len(status.History) == 0 {
		return join("Nobody has reviewed this run yet.")
	}
	var approved, rejected, stale int
	for _, signOff := range status.SignOffs {
		switch {
		case signOff.Standing != review.Current:
			stale++
		case signOff.Decision == review.Rejected:
			rejected++
		default:
			approved++
		}
	}
	text := join(fmt.Sprintf("Edges reviewed: %d of %d. Sign-offs: %d approving", len(status.Edges)-status.EdgesLeft, len(status.Edges), approved))
	if rejected > 0 {
		text = join(text, ", ", toned(doc.Bad, fmt.Sprintf("%d rejecting", rejected)))
	}
	if stale > 0 {
		text = join(text, ", ", toned(doc.Unsure, fmt.Sprintf("%d out of date", stale)))
	}
	return join(text, ".")
}

func (b *builder) howToCheck() {
	b.add(doc.Heading{Level: 2, Text: "How to check this pack"})
	b.note("Names in blue are files beside this report, in the pack's data folder. The first command redoes the work from those files; it needs no compiler and executes nothing from the pack. ",
		"The others need no Surety: in the unpacked folder, they check the files and, if the pack is signed, the signature.")
	b.add(doc.Verbatim{Text: fmt.Sprintf("surety verify PACK.zip --signers ALLOWED_SIGNERS\nsha256sum -c %s %s\nssh-keygen -Y verify -f ALLOWED_SIGNERS -I SIGNER -n %s \\\n    -s %s < %s",
		bag.Manifest, bag.TagManifest, contents.SignatureNamespace, bag.Signature, bag.TagManifest)})
}

func (b *builder) scope() {
	r := b.Result
	b.heading("scope", "Scope of the evidence")
	b.concerns()
	b.subheading("What is not claimed")
	b.bullets(append(slices.Clone(r.NotShown), "Structural coverage of the source or the object code, which was not measured."))
	b.subheading("What is shown")
	if len(r.Shown) == 0 {
		b.say("Nothing: the run established none of its claims.")
	} else {
		b.bullets(r.Shown)
	}
	b.subheading("Stages of the run")
	var rows [][]doc.Text
	for _, stage := range r.Stages {
		state := b.verdict("stage", string(stage.ID))
		if slices.Contains(b.Configuration.Outdated, stage.ID) {
			state[0].Tone, state[0].Face = doc.Muted, doc.Regular
			state = join(state, ", ", toned(doc.Unsure, "out of date"))
		}
		rows = append(rows, row(stage.Title, state, stage.Summary))
	}
	b.table(rows, "Stage", "State", "Result")
	if len(r.Reasons)+len(r.Diagnostics) == 0 {
		return
	}
	b.subheading("Problems and warnings")
	for _, reason := range r.Reasons {
		b.add(doc.Verbatim{Text: reason})
	}
	if len(r.Diagnostics) > 0 {
		b.add(doc.Verbatim{Text: r.Diagnostics.Error()})
	}
	b.note("The run's whole record is ", b.file(pipeline.ResultFile), ".")
}
