package codegen

import (
	"fmt"
	"regexp"
	"strings"

	"surety/backend/diag"
)

func defaultUnit(language Language) string {
	if language == CSharp {
		return "Supervision"
	}
	return "supervisor"
}

// unitName returns the namespace, module or entity for `[supervisor] name`.
func unitName(language Language, name string) (string, error) {
	if name == "" || name == "supervisor" {
		return defaultUnit(language), nil
	}
	refuse := func(why string) (string, error) {
		return "", diag.Errorf(diag.Span{}, "the supervisor cannot be called %q: %s", name, why).
			WithHint("change name under [supervisor] in the project file, for example to %q", identifier(name)+"_guard")
	}
	title, taken := "C++", reservedInCPP(name) || cGlobals[name]
	switch language {
	case CSharp:
		title, taken = "C#", reservedInCSharp(name)
	case Verilog:
		title, taken = "Verilog", verilogWords[name] || strings.HasPrefix(name, "SB_")
	case VHDL:
		title, taken = "VHDL", vhdlWords[strings.ToLower(name)]
	}
	switch {
	case identifier(name) != name:
		return refuse(fmt.Sprintf("a name starts with a letter, has underscores only singly and inside, and has at most %d characters", maxIdentifier))
	case strings.EqualFold(name, "harness"):
		return refuse("that is the name of its test harness")
	case taken:
		return refuse("that word is taken in " + title)
	}
	return name, nil
}

// CheckName says whether every language can give a supervisor this name.
func CheckName(name string) error {
	for _, language := range Languages {
		if _, err := unitName(language, name); err != nil {
			return err
		}
	}
	return nil
}

// cGlobals are everyday words that the C library declares, and that no namespace may have beside it.
var cGlobals = wordSet(`main abort abs access acct alarm brk clock close crypt daemon div dup exit exp fabs floor fork free
gamma getc index kill labs link lockf log malloc nice open pause pipe poll pow printf profil puts raise rand random read
remove rename revoke rewind round select signal sin cos tan sleep stat swab sync syscall system time truncate uint ulong unlink
ushort wait write FILE posix`)

// verilogWords are the keywords of Verilog and of SystemVerilog, as which some tools read it.
var verilogWords = wordSet(`accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before
begin bind bins binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config const
constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist do edge else end
endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule endpackage endprimitive
endprogram endproperty endsequence endspecify endtable endtask enum event eventually expect export extends extern final
first_match for force foreach forever fork forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins
illegal_bins implements implies import incdir include initial inout input inside instance int integer interconnect interface
intersect join join_any join_none large let liblist library local localparam logic longint macromodule mailbox matches medium
modport module nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed
parameter pmos posedge primitive priority process program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect
pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on release repeat restrict return
rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared semaphore sequence shortint
shortreal showcancelled signed small soft solve specify specparam static std string strong strong0 strong1 struct super supply0
supply1 sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri
tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored
virtual void wait wait_order wand weak weak0 weak1 while wildcard wire with within wor xnor xor bool wone wreal
clk rst step scan done fault risk_state`)

// vhdlWords are VHDL-2008's reserved words, and the names from libraries that the code needs.
var vhdlWords = wordSet(`abs access after alias all and architecture array assert assume assume_guarantee attribute begin block
body buffer bus case component configuration constant context cover default disconnect downto else elsif end entity exit
fairness file for force function generate generic group guarded if impure in inertial inherit inout is label library linkage
literal loop map mod nand new next nor not null of on open or others out package parameter port postponed procedure process
property protected pure range record register reject release rem report restrict restrict_guarantee return rol ror select
sequence severity shared signal sla sll sra srl strong subtype then to transport type unaffected units until use variable
vmode vprop vunit wait when while with xnor xor
std ieee work boolean true false integer natural positive string std_logic std_logic_vector signed unsigned resize to_signed
to_unsigned rising_edge state_code is_legal level choose number num low least greatest floor_mod floor_div`)

var (
	instantiated = regexp.MustCompile(`(?m)^  (\w+) device \(`)
	verilated    = regexp.MustCompile(`(?m)^#include "(V\w+)\.h"  // The module (\w+)$`)
)

// TopModule reads from the text of VerilogHarness which module it tests, and
// whether it also needs that module's parts, which synthesis must then keep.
func TopModule(harness string) (name string, parts bool) {
	found := instantiated.FindStringSubmatch(harness)
	if found == nil {
		return defaultUnit(Verilog), false
	}
	return found[1], strings.Contains(harness, "  "+found[1]+"_identity ")
}

// VerilatedModule is a module that Verilator must turn into the class of this name.
type VerilatedModule struct{ Class, Module string }

// VerilatedModules reads from the text of VerilatorHarness which modules it needs.
func VerilatedModules(harness string) []VerilatedModule {
	var modules []VerilatedModule
	for _, found := range verilated.FindAllStringSubmatch(harness, -1) {
		modules = append(modules, VerilatedModule{found[1], found[2]})
	}
	if modules == nil {
		return []VerilatedModule{{"Vsupervisor", defaultUnit(Verilog)}}
	}
	return modules
}
