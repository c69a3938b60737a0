package artefact

// The names that the line protocol and the reference add to the model's.
const (
	// FaultOutputName is the output that is 1 while the supervisor is in its fault state.
	FaultOutputName = "fault"
	// FaultStateID is the id of that state.
	FaultStateID = "fault"
	// ProbeName marks a request that sets the variables of a cyclic supervisor and makes one step.
	ProbeName = "single_step"
	// EndsScanName is the output of such a step that says whether a scan would end with it.
	EndsScanName = "ends_scan"
)

// Fault describes the fault state. An input or a variable outside its range and
// an illegal state code lead there from every state, without an edge.
type Fault struct {
	State string `json:"state"`
	// Command is sent on entering the state, and for as long as the fault lasts.
	Command Valuation `json:"command"`
	// Recover is the condition that ends the fault, for people. Empty means that only a reset does.
	Recover string `json:"recover,omitempty"`
}

// Cycle makes a supervisor cyclic: its outputs are held, and a scan makes steps
// until one ends it.
type Cycle struct {
	Milliseconds float64 `json:"ms"`
	// MaxSteps is the most steps that a scan takes after any sequence of inputs.
	MaxSteps int `json:"max_steps"`
}

// EdgeKind tells the edges that the fault state brings from the model's own,
// whose kind is empty.
type EdgeKind string

// The kinds.
const (
	// UncoveredEdge leads to the fault state on inputs that the model has no answer to.
	UncoveredEdge EdgeKind = "uncovered"
	// LatchEdge stays in the fault state.
	LatchEdge EdgeKind = "latch"
	// RecoverEdge leaves the fault state.
	RecoverEdge EdgeKind = "recover"
)

// Uncovered is a set of inputs to which the model gives a state no answer.
type Uncovered struct {
	State string `json:"state"`
	// Guard is the set in numbers, as a Transition's guard is; Text is the same for people.
	Guard string `json:"guard"`
	Text  string `json:"text"`
	// Why is a sentence that names the commands and variables below.
	Why string `json:"why"`
	// Origins are the commands to blame. There are none if no command is enabled.
	Origins []Origin `json:"origins,omitempty"`
	// Unmonitored lists what those commands read and the supervisor cannot see.
	Unmonitored []string `json:"unmonitored,omitempty"`
}
