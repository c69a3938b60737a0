package codegen

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"surety/backend/artefact"
)

// cyclicNames are declared by the C++ and C# of a cyclic supervisor.
var cyclicNames = wordSet(`Outputs Variables Bench Scan CycleMs MaxSteps`)

// declare gives every variable, type, constant and state its identifier.
func (d *design) declare() {
	if d.language.isHardware() {
		dialects[d.language].declare(d.view)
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
		d.addAliases(domain, s.reserved)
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

// addAliases gives a C++ value that starts with a capital a second name, for
// programs in which a macro hides the first. A name outside ASCII gets one in its own script.
func (d *design) addAliases(domain *domain, reserved func(string) bool) {
	taken := map[string]bool{domain.Type: true}
	for _, c := range domain.Constants {
		taken[c.ID] = true
	}
	for _, c := range domain.Constants {
		alias := ""
		switch name := domain.Names[c.value]; {
		case d.language == CPP && macroLike(c.ID):
			alias = c.ID + "_"
		case d.language == CSharp && !isASCII(name):
			alias = inOwnScript(name)
		}
		if alias != "" && !taken[alias] && !reserved(alias) {
			taken[alias] = true
			domain.Aliases = append(domain.Aliases, &constant{ID: alias, Number: c.Number, value: c.value})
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
		for _, c := range v.Constants {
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
		return `"` + readable(name) + `"`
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

// inOwnScript keeps the letters and digits that C# allows in an identifier.
func inOwnScript(name string) string {
	words := strings.FieldsFunc(name, func(r rune) bool { return r > 0xFFFF || !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if name = strings.Join(words, "_"); name == "" || !unicode.IsLetter([]rune(name)[0]) {
		return ""
	}
	return name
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
