package ide

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"surety/backend/pipeline"
	"surety/backend/policy"
	"surety/backend/project"
)

// heldSetting holds a project's heldOptions.
const heldSetting = "options"

// heldOptions are what the user chose and the project file could not take:
// pinned constants, and a policy's id while no front says which policy that is.
// In a project of version 1 they are all options, until it is migrated.
type heldOptions struct {
	pipeline.Options
	// AfterRun is the latest run when they were chosen. A later run takes their place.
	AfterRun *int64 `json:"after_run"`
}

// choices are the options of a project's next run.
type choices struct {
	options   pipeline.Options
	selection project.Selection
	// overrides spell as flags where the options depart from the project file.
	overrides []string
}

// choices takes the options from the project file. The flags of the latest run
// override them, so that a run of the command line shows as up to date.
func (s *Service) choices(id int64, files project.Files, recent []Run) (choices, error) {
	written := writtenChoices(files)
	var held *heldOptions
	if err := s.store.Setting(id, heldSetting, &held); err != nil {
		return written, err
	}
	at := slices.IndexFunc(recent, func(run Run) bool { return run.Result != nil })
	var flags pipeline.Options
	switch {
	case held != nil && (held.AfterRun == nil || at < 0 || recent[at].ID <= *held.AfterRun):
		flags = held.Options
	case at >= 0:
		then, err := s.store.Files(recent[at].Revision)
		if err != nil {
			return written, err
		}
		flags = flagsOf(recent[at].Result, writtenChoices(then).options, written.options)
	}
	chosen := written.overriddenBy(flags)
	if chosen.selection != written.selection {
		chosen.selection = s.selectionFor(chosen.options, recent)
		chosen.options.Policy = chosen.selection.Digest
	}
	return chosen, nil
}

// writtenChoices reads the options of a project file, however wrong the rest of it is.
func writtenChoices(files project.Files) choices {
	settings := settingsOf(files)
	selected, test := tableOf(settings["policy"]), tableOf(settings["test"])
	c := choices{selection: project.Selection{Digest: textOf(selected["digest"]), Design: textOf(selected["design"]), Reason: textOf(selected["reason"])}}
	c.options = pipeline.Options{
		Policy: c.selection.Digest, Reason: c.selection.Reason, Method: strings.ToLower(textOf(test["method"])), Targets: textsOf(test["targets"]),
		NoMutation: test["mutation"] == false, NoHypothesis: test["hypothesis"] == false, NoWhatIf: tableOf(settings["what_if"])["enabled"] == false,
	}
	if extra, given := test["extra"].(int64); given {
		c.options.Extra = new(int(extra))
	}
	return c
}

// flagsOf finds the options that a run did not take from its project file, which
// gave then. It leaves out those that the file has since changed, as it gives now.
func flagsOf(result *pipeline.Result, then, now pipeline.Options) pipeline.Options {
	then, now = then.Settled(&project.Project{}), now.Settled(&project.Project{})
	ran, flags := result.Options, pipeline.Options{Constants: result.Options.Constants}
	if (ran.Policy != then.Policy || ran.Reason != then.Reason) && now.Policy == then.Policy && now.Reason == then.Reason {
		flags.Policy, flags.Reason = selectionOf(result).Digest, ran.Reason
	}
	if ran.Method != then.Method && now.Method == then.Method {
		flags.Method = ran.Method
	}
	if ran.Extra != nil && *ran.Extra != *then.Extra && *now.Extra == *then.Extra {
		flags.Extra = ran.Extra
	}
	if !slices.Equal(ran.Targets, then.Targets) && slices.Equal(now.Targets, then.Targets) {
		flags.Targets = ran.Targets
	}
	flags.NoMutation, flags.NoHypothesis = ran.NoMutation && !then.NoMutation, ran.NoHypothesis && !then.NoHypothesis
	flags.NoWhatIf = ran.NoWhatIf && !then.NoWhatIf
	return flags
}

func (c choices) overriddenBy(flags pipeline.Options) choices {
	note := func(format string, args ...any) { c.overrides = append(c.overrides, fmt.Sprintf(format, args...)) }
	c.options.Constants = flags.Constants
	if flags.Policy != "" || flags.Reason != "" {
		c.options.Policy, c.options.Reason = flags.Policy, flags.Reason
		c.selection = project.Selection{Digest: flags.Policy, Reason: flags.Reason}
		note("--policy %s", cmp.Or(flags.Policy, "p1"))
	}
	if flags.Method != "" {
		c.options.Method = flags.Method
		note("--method %s", flags.Method)
	}
	if flags.Extra != nil {
		c.options.Extra = flags.Extra
		note("--extra %d", *flags.Extra)
	}
	if len(flags.Targets) > 0 {
		c.options.Targets = flags.Targets
		note("--target %s", strings.Join(flags.Targets, ","))
	}
	switchOff := func(off *bool, given bool, flag string) {
		if given && !*off {
			*off = true
			note("%s", flag)
		}
	}
	switchOff(&c.options.NoMutation, flags.NoMutation, "--no-mutation")
	switchOff(&c.options.NoHypothesis, flags.NoHypothesis, "--no-hypothesis")
	switchOff(&c.options.NoWhatIf, flags.NoWhatIf, "--no-what-if")
	return c
}

// selectionOf tells which policy a run was told to take. A reason alone selects
// the policy that it was given for.
func selectionOf(result *pipeline.Result) project.Selection {
	selection := project.Selection{Digest: result.Options.Policy, Reason: result.Options.Reason}
	if selection != (project.Selection{}) && result.Policy != nil {
		selection.Digest, selection.Design = result.Policy.Digest, designInWords(result.Policy.Design)
	}
	return selection
}

// selectionFor finds the policy that the options name on the newest front, or,
// for a digest, on any recent one. One that is not found keeps its name.
func (s *Service) selectionFor(options pipeline.Options, recent []Run) project.Selection {
	selection := project.Selection{Digest: options.Policy, Reason: options.Reason}
	if selection == (project.Selection{}) {
		return selection
	}
	for _, run := range recent {
		if run.Result == nil || run.Result.Search == nil {
			continue
		}
		found, err := s.policyIn(run, options.Policy)
		if err == nil {
			selection.Digest, selection.Design = found.Digest, designInWords(found.Design)
		}
		if err == nil || !project.IsDigest(options.Policy) {
			break
		}
	}
	return selection
}

func (s *Service) policyIn(run Run, name string) (policy.Policy, error) {
	if took := run.Result.Policy; took != nil && took.Digest == name {
		return *took, nil
	}
	front, err := s.frontOf(run.ID)
	if err != nil {
		return policy.Policy{}, err
	}
	return front.Find(name)
}

func designInWords(design policy.Design) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(design.Parameters)) {
		part := fmt.Sprintf("%s = %v", name, design.Parameters[name])
		if label := design.Labels[name]; label != "" {
			part += " (" + label + ")"
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

// OptionsRequest replaces a project's options.
type OptionsRequest struct {
	Project int64            `json:"project"`
	Options pipeline.Options `json:"options"`
}

// SetOptions writes the selected policy with its reason, and how to test, into
// the project file. An empty method, extra or list of targets leaves the file's.
func (s *Service) SetOptions(_ context.Context, request OptionsRequest) (None, error) {
	return None{}, s.setOptions(request.Project, request.Options, "")
}

// DropOverrides puts the project file back in charge of all options.
func (s *Service) DropOverrides(ctx context.Context, request ProjectRequest) (None, error) {
	status, err := s.Status(ctx, StatusRequest{Project: request.Project})
	if err != nil {
		return None{}, err
	}
	return None{}, s.hold(request.Project, pipeline.Options{Constants: status.Options.Constants})
}

// setOptions describes the revision by what has changed, unless note is given.
func (s *Service) setOptions(id int64, options pipeline.Options, note string) error {
	if err := s.writable(id); err != nil {
		return err
	}
	_, files, headError := s.head(id)
	recent, err := s.runs(id, recentRuns)
	if err := errors.Join(headError, err); err != nil {
		return err
	}
	wanted, held := choices{options: options, selection: s.selectionFor(options, recent)}, pipeline.Options{Constants: options.Constants}
	if !wanted.hasWritableSelection() {
		held.Policy, held.Reason = options.Policy, options.Reason
	}
	if err := s.editProjectFile(id, cmp.Or(note, wanted.describeChange(writtenChoices(files))), wanted.writtenInto); err != nil {
		return err
	}
	return s.hold(id, held)
}

func (s *Service) hold(id int64, options pipeline.Options) error {
	latest, err := s.latestRun(id)
	if err != nil {
		return err
	}
	defer s.changed()
	return s.store.SetSetting(id, heldSetting, heldOptions{options, &latest})
}

// latestRun is 0 for a project that has never run.
func (s *Service) latestRun(id int64) (int64, error) {
	runs, err := s.store.Runs(id, 1)
	if len(runs) == 0 {
		return 0, err
	}
	return runs[0].ID, err
}
