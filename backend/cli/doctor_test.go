package cli

import (
	"encoding/json"
	"strings"
	"testing"

	"surety/backend/target"
)

func TestDoctorFindsEveryTool(t *testing.T) {
	status, stdout, _ := surety(t, "doctor", "--json")
	var report target.Report
	if err := json.Unmarshal([]byte(stdout), &report); err != nil || status != ExitPass {
		t.Fatalf("status %d, %v", status, err)
	}
	if !report.Ready || report.Install != "" || len(report.Targets) != len(target.Names)+1 {
		t.Errorf("got %s", stdout)
	}
	for _, readiness := range report.Targets {
		if tool := readiness.Tools[0]; !strings.Contains(tool.Version, ".") || tool.Path == "" {
			t.Errorf("%s: %+v", readiness.Name, tool)
		}
	}
}

func TestDoctorSaysHowToInstallWhatIsMissing(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	t.Setenv("CXX", "")
	_, stdout, _ := surety(t, "doctor")
	if !strings.Contains(stdout, "sudo apt-get install clang g++ ghdl iverilog mono-mcs mono-runtime verilator yosys\n") {
		t.Errorf("got %s", stdout)
	}
}
