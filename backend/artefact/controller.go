package artefact

// Controller is a policy as a table. The reference and the code both derive from
// it. A Total one answers every input, by guards. Any other lists only the
// observations that the closed loop shows, as edition 1 of the pack did.
type Controller struct {
	Name    string     `json:"name"`
	Inputs  []Variable `json:"inputs"`
	Outputs []Variable `json:"outputs"`
	Factors []Variable `json:"factors"`
	// States are s0, s1 and so on; the first is the initial one.
	States []RiskState `json:"states"`
	// Otherwise answers every input that no rule of the state lists.
	Otherwise Valuation `json:"otherwise"`
	// Rules of one state list no input twice. Rules that stay and send
	// Otherwise are left out.
	Rules []Rule `json:"rules"`
	// Foreseen counts the (risk state, input) pairs that the closed loop shows.
	Foreseen int `json:"foreseen"`

	// Total says that the rules have guards. The fields below need it.
	Total bool `json:"total,omitempty"`
	// Identifier is the namespace, module or prefix of the code; empty means "supervisor".
	Identifier string `json:"identifier,omitempty"`
	// Policy is the digest of the policy.
	Policy string `json:"policy,omitempty"`
	// Memory holds the variables that a cyclic supervisor keeps beside its outputs.
	Memory []Variable `json:"memory,omitempty"`
	// Start gives the inputs, the outputs and the memory their initial values.
	Start     Valuation   `json:"start,omitempty"`
	Fault     *Fault      `json:"fault,omitempty"`
	Cycle     *Cycle      `json:"cycle,omitempty"`
	Uncovered []Uncovered `json:"uncovered,omitempty"`
}

// Rule gathers the inputs on which one state sends one command and moves to
// one state. It becomes the reference's edge of the same id.
type Rule struct {
	// ID is e1, e2 and so on, in the order of Rules.
	ID     string    `json:"id"`
	From   string    `json:"from"`
	To     string    `json:"to"`
	Action string    `json:"action"`
	Output Valuation `json:"output"`
	// Inputs are sorted rows of values, in the order of Controller.Inputs. A
	// total table has Guard instead.
	Inputs  [][]int64 `json:"inputs"`
	Origins []Origin  `json:"origins,omitempty"`

	Guard *Expr `json:"guard,omitempty"`
	// Updates holds what the step computes: the memory, and outputs that are not
	// in Output. All read the values from before the step.
	Updates map[string]*Expr `json:"updates,omitempty"`
	// EndsScan says that the scan of a cyclic supervisor ends with this step.
	EndsScan bool `json:"ends_scan,omitempty"`
	// Beyond says that the closed loop never takes the rule.
	Beyond bool     `json:"beyond,omitempty"`
	Kind   EdgeKind `json:"kind,omitempty"`
}
