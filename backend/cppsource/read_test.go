package cppsource

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/target"
	"surety/backend/testkit/tables"
)

const lampHeader = `#pragma once
#include <cstdint>
namespace supervisor {
enum class State : std::int8_t {
  off,
  dim = -2,
  on = 5,
};
struct Inputs {
  std::uint8_t level;
};
struct Command {};
class Supervisor {
 public:
  void reset() noexcept { state_ = State::off; }
  Command step(const Inputs& in) noexcept;
  State state() const noexcept { return state_; }
 private:
  State state_ = State::off;
};
}
`

const lampBody = `#include "supervisor.hpp"
namespace supervisor {
Command Supervisor::step(const Inputs& in) noexcept {
  Command command{};
  if (in.level > 3) state_ = State::on;
  return command;
}
}
`

func read(t *testing.T, source Source) (*Program, []Problem) {
	t.Helper()
	clang, err := target.FindTool(t.Context(), "clang++")
	if err != nil {
		t.Fatal(err)
	}
	program, problems, err := Read(t.Context(), clang.Command, source)
	if err != nil {
		t.Fatal(err)
	}
	return program, problems
}

// readLamp reads the lamp with edits to its header, as pairs of old and new text.
func readLamp(t *testing.T, edits ...string) (*Program, []Problem) {
	t.Helper()
	return read(t, Source{
		Header: strings.NewReplacer(edits...).Replace(lampHeader), Body: lampBody,
		Inputs: []Field{{Variable: artefact.Variable{Name: "level", Max: 9}, Field: "level"}},
	})
}

func TestGeneratedCodeWithAwkwardNamesAndRangesIsRead(t *testing.T) {
	for seed := range uint64(8) {
		c := tables.Random(rand.New(rand.NewPCG(seed, 1)), 4, 4, 3)
		c.Outputs = append(c.Outputs,
			artefact.Variable{Name: "lowest", Min: math.MinInt32, Max: math.MinInt32 + 1, Names: map[int64]string{math.MinInt32: "bottom"}},
			artefact.Variable{Name: "highest", Min: math.MaxInt32 - 1, Max: math.MaxInt32, Names: map[int64]string{math.MaxInt32: "top"}})
		code, err := codegen.Generate(codegen.CPP, c, codegen.Options{})
		if err != nil {
			t.Fatal(err)
		}
		inputs, outputs, flags, err := codegen.Ports(codegen.CPP, c)
		if err != nil {
			t.Fatal(err)
		}
		source := Source{Header: code.Files[codegen.CPPHeader], Body: code.Files[codegen.CPPSource]}
		for i, input := range c.Inputs {
			source.Inputs = append(source.Inputs, Field{Variable: input, Field: inputs[i]})
		}
		for i, output := range c.Outputs {
			source.Outputs = append(source.Outputs, Field{output, outputs[i], flags[i]})
		}
		if program, problems := read(t, source); program == nil {
			t.Errorf("seed %d: %v", seed, problems)
		}
	}
}

func TestDocumentationCommentsChangeNothing(t *testing.T) {
	for _, line := range []string{"enum class State", "  off,", "  on = 5,", "  std::uint8_t level;", "class Supervisor", "  State state_ ="} {
		program, problems := readLamp(t, line, "/// Documented.\n"+line)
		if program == nil {
			t.Errorf("above %q: %v", line, problems)
		} else if got := program.StateType.Enumerators; !slices.Equal(got, []Enumerator{{"off", 0}, {"dim", -2}, {"on", 5}}) {
			t.Errorf("above %q: the states are %v", line, got)
		}
	}
}

func TestCodeThatTheAnalysisWouldMissIsRefused(t *testing.T) {
	// The harness passes inputs that are not const, so it would call this overload.
	const overload = `  Command step(Inputs& in) noexcept try { if (in.level == 7) reset(); return Command{}; } catch (...) { return Command{}; }`
	for name, c := range map[string]struct{ old, new, want string }{
		"an overload":       {" private:", overload + "\n private:", "supervisor.hpp:18: a second function of this name"},
		"a macro as value":  {"on = 5", "on = __GNUC__", "supervisor.hpp:7: a macro"},
		"a computed value":  {"on = 5", "on = sizeof(long)", "supervisor.hpp:7: this expression"},
		"an attribute":      {"class State", "class [[nodiscard]] State", "supervisor.hpp:4: this declaration"},
		"a spliced digraph": {" private:", "%\\\n:ifndef __clang__\n  int calls;\n%\\\n:endif\n private:", "supervisor.hpp:18: this use of the preprocessor"},
	} {
		if program, problems := readLamp(t, c.old, c.new); program != nil || !strings.Contains(fmt.Sprint(problems), c.want) {
			t.Errorf("%s: %v, want %q", name, problems, c.want)
		}
	}
}
