package editor

import (
	"cmp"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"surety/backend/risk/yap"
)

// Roots lists the files at which the risk model could start, the likeliest
// first. Where activities follow each other in a circle, that is only a guess.
func (s Sources) Roots() []string {
	// A rank is compared from its first figure on; the greater comes first.
	ranks := map[string][]int{}
	for name, text := range s.Files {
		if !strings.EqualFold(path.Ext(name), yap.Extension) {
			continue
		}
		model, _ := yap.Load(name, yap.Texts(s.Files))
		isPerformed := 0
		if len(model.Activities) > 0 && model.Distances.Get(yap.ActivityScale).Has(model.Activities[0].Name) {
			isPerformed = 1
		}
		ranks[name] = []int{len(model.Factors.Names()), isPerformed, len(model.Files), len(model.Activities), rootFactors(model), len(text)}
	}
	return slices.SortedFunc(maps.Keys(ranks), func(a, b string) int { return cmp.Or(slices.Compare(ranks[b], ranks[a]), cmp.Compare(a, b)) })
}

// rootFactors is 1 if any factor can occur in the first activity.
func rootFactors(model *yap.Model) int {
	if len(model.Activities) == 0 {
		return 0
	}
	return min(1, len(model.Activities[0].Factors))
}

// Rename returns all files after one of the risk model has been given another
// name. Includes and successors follow it, and its activity keeps its name.
func (s Sources) Rename(old, renamed string) (map[string]string, error) {
	model, _ := s.load()
	files := maps.Clone(s.Files)
	for name, text := range s.Files {
		if name != s.Risk && !strings.EqualFold(path.Ext(name), yap.Extension) {
			continue
		}
		var err error
		if files[name], err = followRename(name, text, old, renamed); err != nil {
			return nil, err
		}
	}
	at := slices.IndexFunc(model.Activities, func(activity *yap.Activity) bool { return activity.File.Name == old })
	if at >= 0 && model.Activities[at].Name != strings.TrimSuffix(path.Base(renamed), path.Ext(renamed)) {
		files[old] = withActivityName(old, files[old], model.Activities[at].Name)
	}
	files[renamed] = files[old]
	delete(files, old)
	return files, nil
}

// followRename makes the includes and successors in a file mean the same after the renaming.
func followRename(name, text, old, renamed string) (string, error) {
	after := func(file string) string {
		if file == old {
			return renamed
		}
		return file
	}
	file, _ := yap.Parse(name, text) // What can be read of it is followed.
	for _, block := range slices.Backward(file.Blocks) {
		for _, entry := range slices.Backward(block.Entries) {
			if block.Kind != yap.ActivityBlock || !slices.Contains([]string{"include", "successor"}, entry.Attributes[0].Key) {
				continue
			}
			reference := entry.Attributes[0].Value
			meant := after(yap.Resolve(name, reference.Text))
			if yap.Resolve(after(name), reference.Text) == meant {
				continue
			}
			relative, err := filepath.Rel(path.Dir(after(name)), meant)
			if err != nil || path.Ext(meant) != yap.Extension || strings.Contains(relative, `"`) {
				return "", refuse("choose a name that ends in "+yap.Extension+", without quotes", "%s could no longer refer to %s", after(name), meant)
			}
			written := strings.TrimSuffix(filepath.ToSlash(relative), yap.Extension)
			if !namePattern.MatchString(written) {
				written = `"` + written + `"`
			}
			text = text[:reference.Start] + written + text[reference.End:]
		}
	}
	return text, nil
}

// withActivityName spells out the name that an activity took from its file.
func withActivityName(name, text, activity string) string {
	file, _ := yap.Parse(name, text) // What can be read of it is followed.
	isActivity := func(block *yap.Block) bool { return block.Kind == yap.ActivityBlock }
	at := slices.IndexFunc(file.Blocks, isActivity)
	switch {
	case !namePattern.MatchString(activity), slices.ContainsFunc(file.Blocks, func(b *yap.Block) bool { return isActivity(b) && b.Name.Text != "" }):
		return text
	case at < 0:
		return string(yap.ActivityBlock) + " " + activity + " {}\n\n" + text
	}
	start := file.Blocks[at].Start
	keywordEnd := start + strings.IndexAny(text[start:], " \t\n{/#")
	return text[:keywordEnd] + " " + activity + text[keywordEnd:]
}

// Options lists, by the name of each decision point, the names of its options in
// the order of their numbers. A factor with one option has no such constant in
// the model, but is listed. It is nil if the risk model has errors.
func (s Sources) Options() map[string][]string {
	model, problems := s.load()
	if problems.HasErrors() {
		return nil
	}
	options := map[string][]string{}
	for _, factor := range model.Factors.All() {
		for key, suffix := range map[string]string{"mitigatedBy": "mit", "resumedBy": "res"} {
			for _, mode := range model.Options(factor, key) {
				point := "dp" + factor.Name.Text + suffix
				options[point] = append(options[point], mode.Name.Text)
			}
		}
	}
	return options
}

// Factors lists the names of the factors, as far as the risk model can be read.
func (s Sources) Factors() []string {
	model, _ := s.load()
	return model.Factors.Names()
}
