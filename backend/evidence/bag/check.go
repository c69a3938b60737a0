package bag

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"regexp"
	"slices"
	"strings"
)

var manifestLine = regexp.MustCompile(`^([0-9a-fA-F]{64})[ \t]+\*?(.+)$`)

// Check compares every file with the manifests, and names those that are
// changed, missing or added. The error is that of the context.
func (b *Bag) Check(ctx context.Context) (problems []string, err error) {
	listed := map[string]bool{TagManifest: true, Signature: true}
	for _, manifest := range []string{TagManifest, Manifest} {
		text, err := b.ReadFile(manifest)
		if err != nil {
			return append(problems, unreadable(b, manifest, err)), nil
		}
		for i, line := range strings.Split(strings.TrimRight(string(text), "\r\n"), "\n") {
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			fields := manifestLine.FindStringSubmatch(strings.TrimSuffix(line, "\r"))
			if fields == nil || listed[fields[2]] || !belongsIn(manifest, fields[2]) {
				problems = append(problems, fmt.Sprintf("Line %d of %s does not belong there: %.200q.", i+1, manifest, line))
				continue
			}
			name := fields[2]
			listed[name] = true
			if sum, err := SumFile(b, name); err != nil {
				problems = append(problems, unreadable(b, name, err))
			} else if !strings.EqualFold(sum, fields[1]) {
				problems = append(problems, fmt.Sprintf("%s is changed: its checksum is not the one in %s.", name, manifest))
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(b.files)) {
		if !listed[name] {
			problems = append(problems, fmt.Sprintf("%s is added: no manifest lists it.", name))
		}
	}
	if text, _ := b.ReadFile(Declaration); string(text) != declaration && len(problems) == 0 {
		problems = append(problems, Declaration+" is missing or changed.")
	}
	return problems, nil
}

func belongsIn(manifest, name string) bool {
	if manifest == TagManifest {
		return name == Declaration || name == Info || name == Manifest
	}
	return strings.HasPrefix(name, Payload+"/")
}

func unreadable(b *Bag, name string, err error) string {
	if b.files[name] == nil {
		return name + " is missing."
	}
	return fmt.Sprintf("%s is damaged: %v.", name, err)
}

// SumFile returns the SHA-256 digest of a file, in hexadecimal.
func SumFile(files fs.FS, name string) (string, error) {
	file, err := files.Open(name)
	if err != nil {
		return "", err
	}
	defer file.Close()
	return SumOf(func(w io.Writer) error {
		_, err := io.Copy(w, file)
		return err
	})
}

// SumOf is SumFile for content that is written.
func SumOf(content func(io.Writer) error) (string, error) {
	hash := sha256.New()
	err := content(hash)
	return fmt.Sprintf("%x", hash.Sum(nil)), err
}
