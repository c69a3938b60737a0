package target

import (
	"context"
	"fmt"
	"path/filepath"
	"runtime"
	"strings"

	"surety/backend/codegen"
)

func executable(name string) string {
	if runtime.GOOS == "windows" {
		return name + ".exe"
	}
	return name
}

func runsHarness(dir string) []string { return []string{filepath.Join(dir, executable("harness"))} }

func planCPP(_ context.Context, o order) (plan, error) {
	compile := run(o.tools[0], "-std=c++17", "-O0", "-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-fno-exceptions", "-fno-rtti",
		"-o", executable("harness"), codegen.CPPSource, codegen.CPPHarness)
	return plan{steps: []step{compile}, command: runsHarness}, nil
}

func planCSharp(_ context.Context, o order) (plan, error) {
	compiler, machine := o.tools[0], o.tools[1]
	for _, tool := range o.tools {
		if strings.HasPrefix(tool.Name, "dotnet") {
			return planDotnet(tool), nil
		}
	}
	return plan{
		steps:   []step{run(compiler, "-warn:4", "-optimize+", "-out:harness.exe", codegen.CSharpSource, codegen.CSharpHarness)},
		command: func(dir string) []string { return machine.with(filepath.Join(dir, "harness.exe")) },
	}, nil
}

const dotnetProject = `<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net%s.0</TargetFramework>
    <UseAppHost>false</UseAppHost>
    <UseSharedCompilation>false</UseSharedCompilation>
    <InvariantGlobalization>true</InvariantGlobalization>
  </PropertyGroup>
</Project>
`

// noPackageSources keeps the build off the network.
const noPackageSources = "<configuration><packageSources><clear /></packageSources></configuration>\n"

func planDotnet(dotnet Found) plan {
	major, _, _ := strings.Cut(dotnet.Version, ".")
	// Unlike "dotnet build", msbuild keeps the elapsed time out of the log.
	build := run(dotnet, "msbuild", "harness.csproj", "-restore", "-p:Configuration=Release", "-p:OutDir=out/", "-verbosity:quiet", "-nologo", "-nodeReuse:false")
	return plan{
		files:   map[string]string{"harness.csproj": fmt.Sprintf(dotnetProject, major), "nuget.config": noPackageSources},
		steps:   []step{build},
		scratch: []string{"obj"},
		command: func(dir string) []string { return dotnet.with(filepath.Join(dir, "out", "harness.dll")) },
	}
}
