package verify

import (
	"context"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"surety/backend/pipeline"
	"surety/backend/words"
)

// informing holds the files and folders that no verdict rests on and that a
// later model checker or layout may make differently. The policy's values in them
// are checked on their own.
var informing = []string{pipeline.PoliciesFile, pipeline.PolicyFile, pipeline.ClosedLoopFolder, pipeline.DOTFile, pipeline.SVGFile}

// computed holds those whose numbers a processor may round differently.
var computed = []string{pipeline.PoliciesFile, pipeline.PolicyFile, pipeline.ClosedLoopFolder}

func (v *verifier) replayDir() string { return filepath.Join(v.scratch, "replay") }

// checkDerivation runs the derived stages on the pack's sources, and
// compares all that they make with the pack's.
func (v *verifier) checkDerivation(ctx context.Context, c *check) (err error) {
	r := v.result
	options, undecided := r.Options, false
	options.Until, options.RunCommands = "", false
	cutShort := slices.ContainsFunc(r.Stages, func(stage pipeline.StageResult) bool { return stage.Cancelled() && v.table.Stage(stage.ID).Derived() })
	for i, stage := range r.Stages {
		if !v.table.Stages[i].Derived() {
			continue
		}
		if stage.Cancelled() || stage.State == pipeline.NotRun {
			break
		}
		options.Until, undecided = stage.ID, stage.State == pipeline.Inconclusive
	}
	defer func() {
		if cutShort {
			v.notRedone("The stage at which the run was cut short, and the files of the stages before it.")
		}
	}()
	if options.Until == "" {
		return nil
	}
	if options.Code, err = v.editedCode(c); err != nil {
		return err
	}
	if v.replay, err = v.table.Derive(ctx, pipeline.Job{Project: v.project, Options: options, Dir: v.replayDir()}); err != nil {
		c.note(Inconclusive, "This machine cannot redo the work: %v.", err)
		return nil
	}
	// A stage may have met a limit on the maker's machine that it does not meet here.
	if undecided && v.replay.Stage(options.Until).Summary != r.Stage(options.Until).Summary {
		cutShort = true
	}
	if redone := v.compareStages(c, options.Until, cutShort); redone != nil {
		c.Summary = "Redone from the sources, with the same results: " + words.List(redone) + "."
	}
	if !cutShort {
		v.compareFiles(c)
		v.compareSummaries(c)
	}
	return nil
}

func (v *verifier) editedCode(c *check) (code map[string]string, err error) {
	for _, name := range v.result.EditedCode {
		text, err := fs.ReadFile(v.run, path.Join(pipeline.CodeFolder, name))
		if err != nil {
			return nil, err
		}
		if code == nil {
			code = map[string]string{}
		}
		code[name] = string(text)
		c.note(Unchecked, "code/%s was edited by hand, as the pack says, so it is not the generated code.", name)
		v.notRedone("That code/%s gave the logs: it was edited, and Surety runs no code from a pack.", name)
	}
	return code, nil
}

func (v *verifier) compareStages(c *check, until pipeline.StageID, cutShort bool) (redone []string) {
	for i, stated := range v.result.Stages {
		if !v.table.Stages[i].Derived() {
			continue
		}
		if cutShort && stated.State == pipeline.Inconclusive {
			break
		}
		found := v.replay.Stages[i]
		if stated.State != found.State {
			c.wrong("The stage %s is stated as %s, but redone it is %s. %s", stated.ID, stated.State, found.State, found.Summary)
		} else {
			c.compare(v.runDiffers(), "The summary of the stage "+string(stated.ID), []string{stated.Title, stated.Summary}, []string{found.Title, found.Summary})
		}
		if found.State != pipeline.Skipped {
			redone = append(redone, string(stated.ID))
		}
		if stated.ID == until {
			break
		}
	}
	return redone
}

func (v *verifier) compareFiles(c *check) {
	anew, later := os.DirFS(v.replayDir()), v.laterFiles()
	v.codeIsOurs = len(v.result.EditedCode) == 0 && v.has(pipeline.CodeTraceFile)
	for _, name := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(v.result.Files, v.replay.Files)))) {
		made := slices.Contains(v.replay.Files, name)
		top, _, _ := strings.Cut(name, "/")
		if slices.Contains(later, name) || v.sameFile(name, anew) || slices.Contains(computed, top) && v.alikeFile(name, anew) {
			continue
		}
		// A picture is left out if it takes too long.
		if name == pipeline.SVGFile && made != v.has(name) {
			v.notRedone("The comparison of %s, which was not drawn both times.", name)
			continue
		}
		state := v.runDiffers()
		if top == pipeline.SourcesFolder || name == pipeline.SourceIndexFile {
			state = Failed
		} else if slices.Contains(informing, top) && made && v.has(name) {
			state = v.wordingDiffers()
		}
		v.codeIsOurs = v.codeIsOurs && top != pipeline.CodeFolder
		switch {
		case !made:
			c.note(state, "%s is added: the pack's sources do not give it.", name)
		case !v.has(name):
			c.note(state, "%s is missing.", name)
		case state == Failed:
			c.wrong("%s is altered: it differs from the one made anew from the pack's sources.", name)
		default:
			c.note(state, "%s differs from the one that this Surety makes from the pack's sources.", name)
		}
	}
}

// laterFiles names what the observing stages may write.
func (v *verifier) laterFiles() []string {
	var names []string
	if v.result.Suite != nil && v.result.Suite.PossibleInWorld != nil {
		names = append(names, pipeline.MarksFile)
	}
	for _, name := range v.subjects() {
		names = append(names, pipeline.LogFile(name), pipeline.BuildLogFile(name), pipeline.VerdictsFile(name), pipeline.JUnitFile(name))
		if v.result.Mutation[name] != nil || v.state(pipeline.StageMutation) == pipeline.Inconclusive {
			names = append(names, pipeline.MutationFile(name), pipeline.MutationSchemaFile)
		}
	}
	return names
}
