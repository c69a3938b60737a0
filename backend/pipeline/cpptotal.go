package pipeline

import (
	"context"
	"errors"
	"maps"
	"strings"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/cppsource"
	"surety/backend/internal/cpp"
	"surety/backend/mutation"
	"surety/backend/process"
	"surety/backend/sfsm"
)

// readTotalCPP has clang confirm that the text is C++, as our own reader takes that for granted.
func readTotalCPP(ctx context.Context, clang []string, controller *artefact.Controller, code map[string]string, reference *sfsm.Machine) (*cpp.Supervisor, []cppsource.Problem, error) {
	names, err := codegen.NamesIn(codegen.CPP, controller)
	if err != nil {
		return nil, nil, err
	}
	source := cpp.Source{
		Header: code[codegen.CPPHeader], Body: code[codegen.CPPSource], Namespace: names.Unit,
		Inputs: names.Inputs, Outputs: names.Outputs, Flags: names.Flags, Memory: names.Memory,
	}
	if err := cppsource.CheckSyntax(ctx, clang, cppsource.Source{Header: source.Header, Body: source.Body}); err != nil {
		return nil, nil, err
	}
	return cpp.Read(ctx, source, reference)
}

// buildTotalMutants makes the harness switch mutants before each reset. It also
// silences the harness's own checks after a step, so that only the suite kills a mutant there.
func (r *run) buildTotalMutants(ctx context.Context, source string) (process.Command, error) {
	const reset, complaint = "  device.reset();", "if (breach != nullptr) {"
	harness := r.code[codegen.CPPHarness]
	if strings.Count(harness, reset) != 1 || strings.Count(harness, complaint) != 1 {
		return process.Command{}, errors.New("the harness has no place to switch mutants")
	}
	code := maps.Clone(r.code)
	code[codegen.CPPHarness] = mutation.NextMutant + "\n" +
		strings.NewReplacer(reset, "  surety_next_mutant();\n"+reset, complaint, "if (breach != nullptr && resets) {").Replace(harness)
	return r.buildWith(ctx, code, source)
}
