// Package contents says what an evidence pack holds beside the files of its
// run, and reads from a run what the reports are made of.
package contents

import (
	"context"
	"io/fs"
	"maps"
	"slices"

	"surety/backend/evidence/bag"
	"surety/backend/evidence/selftest"
	"surety/backend/pipeline"
	"surety/backend/plan"
	"surety/backend/review"
	"surety/backend/runfiles"
)

// Format names the current layout of a pack.
const Format = "surety-pack/1"

// The files that a pack adds to those of its run.
const (
	ReportHTML        = "report.html"
	ReportPDF         = "report.pdf"
	TraceMatrix       = "trace-matrix.csv"
	Argument          = "argument.svg"
	ConfigurationFile = "configuration.json"
	Reviews           = "reviews.json"
	SelfTest          = "self-test.json"
	// Environment is the only file that differs between packs of the same inputs.
	Environment = "environment.json"
)

// Added lists those files.
var Added = []string{ReportHTML, ReportPDF, TraceMatrix, Argument, ConfigurationFile, Reviews, SelfTest, Environment}

// SignatureNamespace keeps a pack's signature from being valid for anything else.
const SignatureNamespace = "surety-pack"

// Configuration is the configuration index.
type Configuration struct {
	Format string `json:"format"`
	// RunBy made the run's files, and PackedBy the others.
	RunBy    pipeline.Maker   `json:"run_by"`
	PackedBy pipeline.Maker   `json:"packed_by"`
	Options  pipeline.Options `json:"options"`
	// Outdated names the stages whose inputs had changed when the pack was made.
	Outdated []pipeline.StageID `json:"outdated,omitempty"`
	Tools    []Tool             `json:"tools"`
	// Digests holds the SHA-256 digest of each of the run's files.
	Digests map[string]string `json:"digests"`
}

// Tool is a compiler, simulator or analyser that the run used.
type Tool struct {
	Name    string `json:"name"`
	Version string `json:"version"`
	UsedFor string `json:"used_for"`
}

// ReviewLog is the file Reviews.
type ReviewLog struct {
	Events []review.Event `json:"events"`
}

// Machine is the file Environment.
type Machine struct {
	Exported   string `json:"exported"`
	Host       string `json:"host"`
	System     string `json:"system"`
	Processors int    `json:"processors"`
}

// Contents is a run, read for its reports.
type Contents struct {
	Run    fs.FS
	Result *pipeline.Result
	// Machine is nil if the run has no reference.
	Machine       *plan.Machine
	Review        *review.Status
	Configuration Configuration
	// SelfTest is nil in a preview.
	SelfTest *selftest.Result

	files    *runfiles.Run
	snapshot *review.Snapshot
	events   []review.Event
}

// ReadResult reads result.json, and refuses one that others could trip over.
func ReadResult(run fs.FS) (*pipeline.Result, error) {
	files, err := runfiles.Open(run)
	if err != nil {
		return nil, err
	}
	return files.Result, nil
}

// Read reads a run, and its reviews against it.
func Read(ctx context.Context, run fs.FS, reviews []review.Event, outdated []pipeline.StageID) (*Contents, error) {
	files, err := runfiles.Open(run)
	if err != nil {
		return nil, err
	}
	result := files.Result
	c := &Contents{Run: run, Result: result, files: files, events: reviews}
	if c.Machine, err = files.Machine(ctx); err != nil {
		return nil, err
	}
	if c.snapshot, err = review.Of(ctx, files); err != nil {
		return nil, err
	}
	if c.Review, err = review.Fold(reviews, c.snapshot, outdated); err != nil {
		return nil, err
	}
	c.Configuration = Configuration{
		Format: Format, RunBy: result.Surety, PackedBy: pipeline.ThisSurety(), Options: result.Options,
		Outdated: outdated, Tools: toolsOf(result), Digests: map[string]string{},
	}
	for _, name := range c.RunFiles() {
		if c.Configuration.Digests[name], err = bag.SumFile(run, name); err != nil {
			return nil, err
		}
	}
	return c, ctx.Err()
}

// Files returns the reader of the run's files.
func (c *Contents) Files() *runfiles.Run {
	if c.files == nil {
		c.files = runfiles.New(c.Run, c.Result)
	}
	return c.files
}

// AsPackedBy makes the contents those that another build of Surety reported.
func (c *Contents) AsPackedBy(maker pipeline.Maker) (err error) {
	if c.Configuration.PackedBy = maker; c.FirstWording() {
		c.Review, err = review.FoldAsFirstReleased(c.events, c.snapshot, c.Configuration.Outdated)
	}
	return err
}

// FirstWording says that the reports are worded as release 0.1.0 worded them,
// which a pack of that release needs to be verified.
func (c *Contents) FirstWording() bool {
	maker := c.Configuration.PackedBy
	return maker.Edition > 0 && maker.Wording == 0
}

// RunFiles names all files of the run.
func (c *Contents) RunFiles() []string {
	return append([]string{pipeline.ResultFile}, c.Result.Files...)
}

// Has reports whether the run has the file.
func (c *Contents) Has(name string) bool { return c.Configuration.Digests[name] != "" }

// Targets names the targets and implementations that have a result.
func (c *Contents) Targets() []string { return slices.Sorted(maps.Keys(c.Result.Targets)) }

func toolsOf(result *pipeline.Result) []Tool {
	tools := []Tool{}
	for _, name := range slices.Sorted(maps.Keys(result.Targets)) {
		for _, tool := range result.Targets[name].Tools {
			tools = append(tools, Tool{tool.Name, tool.Version, "target " + name})
		}
	}
	if analyser := result.Analyser; analyser != nil {
		tools = append(tools, Tool{analyser.Name, analyser.Version, "reading the C++ source"})
	}
	return tools
}
