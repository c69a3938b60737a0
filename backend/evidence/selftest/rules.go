package selftest

import (
	"context"
	"fmt"

	"surety/backend/artefact"
	"surety/backend/policy"
	"surety/backend/project"
)

// debounce stops a ram in the third scan in a row that finds the gate open.
const debounce = `mdp
global turn : [0..1] init 0;
module operator
  open : bool init false;
  [] turn=0 -> 0.5:(open'=true)&(turn'=1) + 0.5:(open'=false)&(turn'=1);
endmodule
module guard
  ram : [0..1] init 1;
  scans : [0..2] init 0;
  [scan] turn=1 -> (scans'=open ? min(scans+1, 2) : 0)&(ram'=open & scans=2 ? 0 : 1)&(turn'=0);
endmodule
`

const debounceProject = `name = "Self-test"
world = "debounce.prism"
[interface]
monitored = ["open"]
controlled = ["ram"]
factors = []
memory = ["scans"]
controller_modules = ["guard"]
[supervisor]
cycle_ms = 10
[[rule]]
id = "stops"
text = "An open gate stops the ram."
when = "open"
then = "ram=0"
within = %d
`

func ruleTrials() []trial {
	return []trial{
		{RuleProver, "a rule that allows the three scans of a timer", false, proveWithin(3)},
		{RuleProver, "the same rule, allowing two", true, proveWithin(2)},
	}
}

func proveWithin(scans int) check {
	return func(ctx context.Context) (artefact.Verdict, error) {
		p, err := project.FromFiles(project.Files{project.FileName: fmt.Sprintf(debounceProject, scans), "debounce.prism": debounce})
		if err != nil {
			return "", err
		}
		problem, err := policy.Prepare(p, nil)
		if err != nil {
			return "", err
		}
		loop, err := bestLoop(ctx, problem)
		if err != nil {
			return "", err
		}
		supervisor, err := loop.Supervisor(ctx)
		if err != nil {
			return "", err
		}
		return map[bool]artefact.Verdict{true: artefact.Pass, false: artefact.Fail}[supervisor.Proof.Holds()], nil
	}
}
