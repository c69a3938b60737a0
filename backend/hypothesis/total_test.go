package hypothesis_test

import (
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/hypothesis"
	"surety/backend/internal/cpp"
	"surety/backend/sfsm"
	"surety/backend/testkit/tables"
)

// checked judges the generated code after replacing the first occurrence of each old text by the new one that follows it.
func checked(t testing.TB, c *artefact.Controller, edits ...string) artefact.Audit {
	t.Helper()
	source, reference := generated(t, c)
	for i := 0; i < len(edits); i += 2 {
		switch old := edits[i]; {
		case strings.Contains(source.Body, old):
			source.Body = strings.Replace(source.Body, old, edits[i+1], 1)
		case strings.Contains(source.Header, old):
			source.Header = strings.Replace(source.Header, old, edits[i+1], 1)
		default:
			t.Fatalf("%q is not in\n%s", old, source.Body)
		}
	}
	code, problems, err := cpp.Read(t.Context(), source, reference)
	if err != nil {
		t.Fatal(err)
	}
	return hypothesis.CheckTotal(t.Context(), code, problems)
}

func generated(t testing.TB, c *artefact.Controller) (cpp.Source, *sfsm.Machine) {
	t.Helper()
	reference, err := sfsm.Compile(t.Context(), sfsm.FromController(c))
	if err != nil {
		t.Fatal(err)
	}
	code, err := codegen.Generate(codegen.CPP, c, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	names, _ := codegen.NamesIn(codegen.CPP, c)
	return cpp.Source{
		Header: code.Files[codegen.CPPHeader], Body: code.Files[codegen.CPPSource], Namespace: names.Unit,
		Inputs: names.Inputs, Outputs: names.Outputs, Flags: names.Flags, Memory: names.Memory,
	}, reference
}

type edit struct {
	old, new string
	verdict  artefact.Verdict
	finding  string
}

func expectAll(t *testing.T, c *artefact.Controller, edits map[string]edit) {
	for name, e := range edits {
		t.Run(name, func(t *testing.T) {
			audit := checked(t, c, e.old, e.new)
			if audit.Verdict != e.verdict || !strings.Contains(strings.Join(audit.Findings, "\n"), e.finding) {
				t.Errorf("%+v\nwant %s with %q", audit, e.verdict, e.finding)
			}
		})
	}
}

const theSwitch = "  switch (state_) {"

func TestFaultsInACyclicSupervisorAreFound(t *testing.T) {
	expectAll(t, tables.Door(300), map[string]edit{
		"rewritten alike":      {"number(now.T) + 1", "(2 * number(now.T) + 3) / 2", artefact.Pass, ""},
		"a step of two":        {"number(now.T) + 1", "number(now.T) + 2", artefact.Fail, "T becomes 2 and should be 1"},
		"wrong at one value":   {"number(now.T) + 1", "number(now.T) + (now.T == 137 && in.dist == 2500 ? 0 : 1)", artefact.Fail, "T=137"},
		"not cleared":          {") : 0)", ") : now.T)", artefact.Fail, "variables_.T = static_cast"},
		"a narrow cast":        {"static_cast<std::uint16_t>(in.open", "static_cast<std::uint8_t>(in.open", artefact.Fail, "T becomes 0 and should be 256"},
		"a shifted threshold":  {"in.dist < 2000", "in.dist <= 2000", artefact.Fail, "in.dist <= 2000 makes its condition cut an input class"},
		"a short loop":         {"steps < max_steps", "steps < 1", artefact.Fail, "in a scan from state s0"},
		"a step too many":      {"  for (std::int32_t steps", "  if (in.dist == 77) step(in);\n  for (std::int32_t steps", artefact.Fail, "dist=77"},
		"a loose range":        {"in.dist <= 4000", "in.dist <= 4000 || in.dist == 60000", artefact.Fail, "on an input outside its range"},
		"unchecked memory":     {"now.T <= 300", "now.T <= 301", artefact.Fail, "a stored variable outside its range"},
		"a forgetful reset":    {"  variables_.T = 0;\n}", "}", artefact.Fail, "on a reset"},
		"a wrong start":        {"{Drive::off, 0}", "{Drive::off, 1}", artefact.Fail, "a new supervisor"},
		"a further variable":   {"struct Variables {", "struct Variables {\n  std::uint32_t calls;", artefact.Fail, "the field calls is state"},
		"a further input":      {"struct Inputs {", "struct Inputs {\n  bool override_all;", artefact.Inconclusive, "no input for the field override_all"},
		"a setter":             {" private:", "  void poke() noexcept { variables_.T = 5; }\n private:", artefact.Inconclusive, "poke can change the supervisor"},
		"an overflow":          {"number(now.T) + 1", "number(now.T) * 2000000000 / 2000000000 + 1", artefact.Inconclusive, "can overflow"},
		"a step in an operand": {"if (step(in))", "if (step(in) == in.open)", artefact.Inconclusive, "within an operand"},
	})
}

func TestHiddenStateFailsAndUnknownCodeIsInconclusive(t *testing.T) {
	const opening = "namespace supervisor {"
	expectAll(t, tables.TotalCell(true), map[string]edit{
		"a static counter":      {theSwitch, "  static int calls = 0;\n  if (++calls == 1000000) return command;\n" + theSwitch, artefact.Fail, "the static variable calls"},
		"one for each thread":   {theSwitch, "  thread_local long calls{};\n" + theSwitch, artefact.Fail, "the static variable calls"},
		"a global":              {opening, "int calls;\n" + opening, artefact.Fail, "the variable calls"},
		"one in the namespace":  {"using number", "volatile unsigned calls = 0;\nusing number", artefact.Fail, "the variable calls"},
		"a member":              {" private:", " private:\n  mutable int calls_ = 0;", artefact.Fail, "the member calls_"},
		"a static in a helper":  {"  switch (state) {", "  static const State first = state;\n  switch (first) {", artefact.Fail, "the static variable first"},
		"a special input":       {theSwitch, "  if (in.speed == 77) return command;\n" + theSwitch, artefact.Fail, "speed=77"},
		"an undeclared code":    {"state_ = stored::s1;", "state_ = static_cast<stored>(4);", artefact.Fail, "the state becomes 4"},
		"an unchecked code":     {"!is_legal(state_) || ", "", artefact.Fail, "an illegal state code"},
		"the preprocessor":      {theSwitch, "/**/ #ifndef __clang__\n  return command;\n#endif\n" + theSwitch, artefact.Inconclusive, "this use of the preprocessor"},
		"a macro":               {opening, "#define noexcept\n" + opening, artefact.Inconclusive, "this use of the preprocessor"},
		"a digraph":             {opening, "%:define noexcept\n" + opening, artefact.Inconclusive, "this use of the preprocessor"},
		"a spliced comment":     {theSwitch, "  // Off: \\\n  return command;\n" + theSwitch, artefact.Inconclusive, "joined to the next"},
		"code after a bare CR":  {theSwitch, "  // Note\r  if (in.speed == 77) return command;\n" + theSwitch, artefact.Fail, "speed=77"},
		"a predefined name":     {"in.speed < 60", "in.speed < __GNUC__", artefact.Inconclusive, "a macro or an unknown name"},
		"an octal number":       {"in.speed < 60", "in.speed < 060", artefact.Inconclusive, "this number"},
		"an unsigned threshold": {"in.speed < 60", "in.speed < 60u", artefact.Fail, "speed=-2"},
		"a loop":                {theSwitch, "  while (in.speed == 7) {}\n" + theSwitch, artefact.Inconclusive, "this statement"},
		"an overload":           {" private:", "  Command step(Inputs& in) noexcept { return Command{}; }\n private:", artefact.Inconclusive, "a second function of this name"},
		"an operator":           {"using number", "bool operator==(Zone, Zone) { return true; }\nusing number", artefact.Inconclusive, "outside the C++ that can be analysed"},
		"a constructor":         {" private:", "  Supervisor() {}\n private:", artefact.Inconclusive, "outside the C++ that can be analysed"},
		"no initial value":      {"Command command{};", "Command command;", artefact.Inconclusive, "without an initial value"},
		"a constant object":     {opening, "struct Hook { Hook(); };\nconst Hook hook;\n" + opening, artefact.Inconclusive, "this declaration"},
	})
}

// FuzzCheckTotal feeds the reader and the analysis texts that need not even compile.
func FuzzCheckTotal(f *testing.F) {
	source, reference := generated(f, tables.Door(3))
	f.Add(source.Header, source.Body)
	f.Add(source.Header, source.Body[:len(source.Body)/2])
	f.Add(source.Header[:len(source.Header)/2], "}")
	f.Fuzz(func(t *testing.T, header, body string) {
		edited := source
		edited.Header, edited.Body = header, body
		code, problems, err := cpp.Read(t.Context(), edited, reference)
		if err != nil || (code == nil) == (len(problems) == 0) {
			t.Fatalf("%v, %v", problems, err)
		}
		hypothesis.CheckTotal(t.Context(), code, problems)
	})
}
