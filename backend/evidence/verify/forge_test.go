package verify

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"surety/backend/evidence"
	"surety/backend/evidence/bag"
	"surety/backend/evidence/contents"
	"surety/backend/evidence/report"
	"surety/backend/evidence/selftest"
	"surety/backend/pipeline"
	"surety/backend/project"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func export(ctx context.Context, p *project.Project, options pipeline.Options) []byte {
	dir := must(os.MkdirTemp("", "surety-test-"))
	defer os.RemoveAll(dir)
	must(pipeline.Run(ctx, pipeline.Job{Project: p, Options: options, Dir: dir}))
	var archive bytes.Buffer
	return must(&archive, evidence.Write(ctx, &archive, evidence.Input{Run: os.DirFS(dir)}, nil)).Bytes()
}

// workcell is the true pack that most tests start from.
var workcell = sync.OnceValue(func() []byte {
	return export(context.Background(), must(project.Load("example:workcell")), pipeline.Options{NoWhatIf: true})
})

func open(archive []byte) *evidence.Pack {
	return must(evidence.Open(bytes.NewReader(archive), int64(len(archive))))
}

func verified(t *testing.T, archive []byte, options Options) *Report {
	return must(Pack(t.Context(), open(archive), options))
}

// findings is the text of all checks in that state.
func findings(r *Report, state State) (text string) {
	for _, c := range r.Checks {
		if c.State == state {
			text += c.Title + ": " + c.Summary + "\n" + strings.Join(c.Findings, "\n") + "\n"
		}
	}
	return text
}

// files holds an archive's files by name, to be doctored.
type files map[string][]byte

func unzip(archive []byte) files {
	all := files{}
	for _, file := range must(zip.NewReader(bytes.NewReader(archive), int64(len(archive)))).File {
		all[file.Name] = must(io.ReadAll(must(file.Open())))
	}
	return all
}

func payloadOf(archive []byte) files {
	payload := files{}
	for name, data := range unzip(archive) {
		if name, inside := strings.CutPrefix(name, bag.Payload+"/"); inside {
			payload[name] = data
		}
	}
	return payload
}

func (f files) zip() []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, data := range f {
		must(must(archive.CreateHeader(&zip.FileHeader{Name: name})).Write(data))
	}
	return must(&out, archive.Close()).Bytes()
}

// bag packs a payload, with all checksums computed anew.
func (f files) bag() []byte {
	var out bytes.Buffer
	w := bag.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		must(0, w.Add(name, bytes.NewReader(f[name])))
	}
	return must(&out, w.Close("a forger", nil)).Bytes()
}

func (f files) replace(name, old, new string) {
	if !bytes.Contains(f[name], []byte(old)) {
		panic(name + " lacks " + old)
	}
	f[name] = bytes.Replace(f[name], []byte(old), []byte(new), 1)
}

func decode[T any](f files, name string) *T {
	value := new(T)
	return must(value, json.Unmarshal(f[name], value))
}

func edit[T any](f files, name string, change func(*T)) {
	value := decode[T](f, name)
	change(value)
	f[name] = must(json.MarshalIndent(value, "", " "))
}

// editResult also words the verdict and the claims to suit.
func (f files) editResult(change func(*pipeline.Result)) {
	edit(f, pipeline.ResultFile, func(r *pipeline.Result) {
		change(r)
		r.Conclude()
	})
}

// remove takes files out of the run, and out of its list.
func (f files) remove(prefix string) {
	maps.DeleteFunc(f, func(name string, _ []byte) bool { return strings.HasPrefix(name, prefix) })
	edit(f, pipeline.ResultFile, func(r *pipeline.Result) {
		r.Files = slices.DeleteFunc(r.Files, func(name string) bool { return strings.HasPrefix(name, prefix) })
	})
}

// withNewReports makes the index and the reports agree with the doctored run, as
// a forger who has Surety's sources would.
func (f files) withNewReports(ctx context.Context) files {
	run := fstest.MapFS{}
	for name, data := range f {
		run[name] = &fstest.MapFile{Data: data}
	}
	c := must(contents.Read(ctx, run, nil, nil))
	c.SelfTest, c.Configuration.PackedBy = decode[selftest.Result](f, contents.SelfTest), c.Result.Surety
	maps.Copy(f, must(report.Files(ctx, c)))
	f[contents.ConfigurationFile] = must(json.Marshal(c.Configuration))
	return f
}
