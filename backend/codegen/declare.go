package codegen

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/gosimple/unidecode"

	"surety/backend/artefact"
)

// cyclicNames are declared by the C++ and C# of a cyclic supervisor.
var cyclicNames = wordSet(`Outputs Variables Bench Scan CycleMs MaxSteps`)

// declare gives every variable, type, constant and state its identifier.
func (d *design) declare() {
	if d.language.isHardware() {
		dialects[d.language].declare(d.view)
		// All constants share one scope here.
		taken := func(id string) bool {
			return slices.ContainsFunc(d.Domains, func(other *domain) bool { return other.has(id) })
		}
		for _, domain := range d.Domains {
			domain.transliterate(func(latin string) string { return strings.ToUpper("C_" + identifier(domain.Name) + "_" + latin) }, taken)
		}
		return
	}
	s := cpp
	if d.language == CSharp {
		s = csharp
	}
	reserved := s.reserved
	s.reserved = func(name string) bool {
		member := name == "PolicyDigest" || name == "Fault" && d.ShowsFault()
		return reserved(name) || d.Cycle != nil && cyclicNames[name] || d.language == CSharp && member
	}
	s.declare(d.view)
	for _, domain := range d.Domains {
		domain.transliterate(func(latin string) string { return latin }, func(id string) bool { return s.reserved(id) || id == domain.Type })
		if d.language == CPP {
			domain.addMacroAliases()
		}
	}
	if !d.ShowsFault() {
		return
	}
	// The model has no output of this name, but "_fault" becomes it.
	for _, output := range d.Outputs {
		if output.ID == artefact.FaultOutputName {
			output.ID += "_"
		}
	}
}

// transliterate renames the values whose names lose letters in ASCII, such as "стоп"
// to stop. The spelling of edition 1 stays as an alias.
func (d *domain) transliterate(spell func(latin string) string, taken func(string) bool) {
	for _, c := range d.Constants {
		name := d.Names[c.value]
		latin := identifier(unidecode.Unidecode(name))
		if isASCII(name) || latin == identifier(name) {
			continue
		}
		id := spell(latin)
		for n := 2; taken(id) || d.has(id); n++ {
			id = spell(latin + "_" + strconv.Itoa(n))
		}
		d.Aliases, c.ID = append(d.Aliases, &constant{ID: c.ID, Number: c.Number, value: c.value}), id
	}
}

func (d *domain) has(id string) bool {
	return slices.ContainsFunc(slices.Concat(d.Constants, d.Aliases), func(c *constant) bool { return strings.EqualFold(c.ID, id) })
}

// addMacroAliases gives a C++ value that starts with a capital a second name, for
// programs in which a macro hides the first.
func (d *domain) addMacroAliases() {
	for _, c := range d.Constants {
		if macroLike(c.ID) && !d.has(c.ID+"_") {
			d.Aliases = append(d.Aliases, &constant{ID: c.ID + "_", Number: c.Number, value: c.value})
		}
	}
}

// macroLike says whether some header might define the name as a macro.
func macroLike(name string) bool {
	return unicode.IsUpper(rune(name[0])) && !strings.HasSuffix(name, "_")
}

// Macros lists the model's names in C++ that a macro might hide.
func (d *design) Macros() []string {
	names := map[string]bool{}
	for _, v := range slices.Concat(d.Inputs, d.Outputs, d.Memory, d.Factors) {
		names[v.ID] = true
		for _, c := range slices.Concat(v.Constants, v.Aliases) {
			names[c.ID] = true
		}
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(names)), func(name string) bool { return !macroLike(name) })
}

// Stem is a hardware port's name without its direction.
func (v *variable) Stem() string {
	_, stem, _ := strings.Cut(v.ID, "_")
	return stem
}

// Caption is the model's name for a value, where the identifier does not show it.
func (d *domain) Caption(c *constant) string {
	if name := d.Names[c.value]; !isASCII(name) {
		return readable(`"` + name + `"`)
	}
	return ""
}

// Meaning is Legend with the letters of every script.
func (d *domain) Meaning() string {
	parts := []string{fmt.Sprintf("%d..%d", d.Min, d.Max)}
	for _, value := range d.namedValues() {
		parts = append(parts, fmt.Sprintf("%d=%s", value, d.Names[value]))
	}
	return readable(strings.Join(parts, ", "))
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}

// readable is like comment, but keeps the letters of every script. It does not
// end in one, which a compiler that guesses another encoding might join to the line break.
func readable(text string) string {
	safe := codePoint.ReplaceAllStringFunc(comment(text), func(escaped string) string {
		var r rune
		if _, err := fmt.Sscanf(escaped, "<U+%X>", &r); err != nil || r <= unicode.MaxASCII || !unicode.In(r, unicode.L, unicode.M, unicode.N) {
			return escaped
		}
		return string(r)
	})
	if safe != "" && safe[len(safe)-1] > unicode.MaxASCII {
		safe += " ."
	}
	return safe
}

// remark makes text fit for a comment. VHDL-93 allows no UTF-8 there.
func (l Language) remark(text string) string {
	if l == VHDL {
		return comment(text)
	}
	return readable(text)
}
