package artefact

// Controller is a policy as a table: the answer to each observation that the
// closed loop shows. The reference and the code both derive from it.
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
	// Inputs are sorted rows of values, in the order of Controller.Inputs.
	Inputs  [][]int64 `json:"inputs"`
	Origins []Origin  `json:"origins,omitempty"`
}
