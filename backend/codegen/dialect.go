package codegen

// dialect is what a language adds to its template: names, types and literals.
type dialect struct {
	// source is the file that holds the rules.
	source string
	others []string
	syntax syntax
	// declare gives every variable, type, constant and state its identifier.
	declare    func(*view)
	literal    func(d *domain, value int64) string
	comparison func(input *variable, relation string, value int64) string
}

var dialects = map[Language]*dialect{
	CPP:     cpp.dialect(CPPSource, CPPHeader, CPPHarness),
	CSharp:  csharp.dialect(CSharpSource, CSharpHarness),
	Verilog: verilog,
	VHDL:    vhdl,
}
