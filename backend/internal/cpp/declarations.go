package cpp

import (
	"slices"
	"strings"

	"surety/backend/cppsource"
)

const className = "Supervisor"

// The members of the class.
const (
	stateMember     = "state_"
	variablesMember = "variables_"
)

type scope uint8

const (
	outsideNamespace scope = iota
	inNamespace
	inPublicPart
	inPrivatePart
)

// declarations reads up to a closing brace. It goes on after a declaration that it
// refuses, so that hidden state is named wherever it stands.
func (p *parser) declarations(within scope) {
	for p.peek() != "}" && p.peek() != "" && p.ctx.Err() == nil {
		switch first := p.next; {
		case p.accept(";"):
		case within >= inPublicPart && p.accept("public", ":"):
			within = inPublicPart
		case within >= inPublicPart && p.accept("private", ":"):
			within = inPrivatePart
		case p.isHiddenVariable(within):
			p.hidden(first, map[bool]string{true: "member", false: "variable"}[within >= inPublicPart])
			p.skipDeclaration()
		case !p.attempt(func() { p.declaration(within) }):
			p.next = first
			p.skipDeclaration()
		}
	}
}

func (p *parser) skipDeclaration() {
	for first := p.next; p.peek() != "" && (p.peek() != "}" || p.next == first) && !p.accept(";"); p.next++ {
		if p.peek() == "{" {
			p.findStatics()
			p.next = p.closing()
			return
		}
	}
}

// isHiddenVariable looks ahead for a declaration of data that can change, other than the class's own.
func (p *parser) isHiddenVariable(within scope) bool {
	var head []string
	for ; !slices.Contains([]string{"=", ";", "{", "}", ""}, p.ahead(len(head)).text); head = append(head, p.ahead(len(head)).text) {
		if p.ahead(len(head)).text == "(" {
			return false
		}
	}
	for _, word := range []string{"using", "typedef", "struct", "class", "enum", "union", "namespace", "template", "friend", "constexpr", "operator"} {
		if slices.Contains(head, word) {
			return false
		}
	}
	switch {
	case len(head) < 2:
		return false
	case within >= inPublicPart:
		return head[len(head)-1] != stateMember && head[len(head)-1] != variablesMember
	}
	return !slices.Contains(head, "const")
}

func (p *parser) declaration(within scope) {
	switch {
	case within == outsideNamespace && p.accept("namespace", p.namespace, "{"), within == inNamespace && p.accept("namespace", "{"):
		p.namespaceBody()
	case within == outsideNamespace:
		p.refuse("this declaration")
	case within >= inPublicPart:
		p.memberDeclaration(within == inPublicPart)
	case p.accept("inline", "namespace"):
		p.word()
		p.expect("{")
		p.namespaceBody()
	case p.accept("enum", "class"):
		p.enumeration()
	case p.accept("struct", "Bench", ";"):
	case p.accept("struct"):
		p.record()
	case p.accept("class", className, "{"):
		p.declare(className)
		p.types[className] = nil
		p.declarations(inPrivatePart)
		p.expect("}")
		p.expect(";")
	case p.accept("using"):
		name := p.declare(p.word())
		p.expect("=")
		p.types[name] = p.scalarType()
		p.expect(";")
	case p.accept("const", "char", "*", className, "::"):
		p.digest()
	case p.accept("extern", "const", "char"), p.accept("const", "char"), p.accept("constexpr", "double"):
		p.opaqueConstant()
	case (p.peek() == "constexpr" || p.peek() == "const") && !p.isFunction():
		p.next++
		p.constant()
	default:
		p.functionDeclaration(false, false)
	}
}

func (p *parser) isFunction() bool {
	for by := 0; !slices.Contains([]string{"=", ";", "{", ""}, p.ahead(by).text); by++ {
		if p.ahead(by).text == "(" {
			return true
		}
	}
	return false
}

func (p *parser) namespaceBody() {
	defer p.nest()()
	p.declarations(inNamespace)
	p.expect("}")
}

// declare refuses a name that is taken, as we would have to know which of the two a use means.
func (p *parser) declare(name string) string {
	_, isType := p.types[name]
	_, isConstant := p.constants[name]
	if isType || isConstant || p.functions[name] != nil || isReserved(name) {
		p.refuseAt(p.since(p.next-1), "a second or reserved use of this name")
	}
	return name
}

// isReserved knows the names that the compiler or <cstdint> may define as macros with parameters, and the library's namespace.
func isReserved(name string) bool {
	return name == "std" || strings.HasPrefix(name, "_") || strings.HasSuffix(name, "_C") && strings.Contains(name, "INT")
}

func (p *parser) enumeration() {
	name := p.declare(p.word())
	p.expect(":")
	underlying := p.scalarType()
	declared := &Type{Name: name, Bits: underlying.Bits, Signed: underlying.Signed, IsEnum: true, values: map[string]int64{}, positions: map[int64]int{}}
	p.expect("{")
	for value := int64(0); !p.accept("}"); value++ {
		enumerator := p.word()
		if p.accept("=") {
			value = p.constantValue(p.expression())
		}
		declared.values[enumerator] = value
		if _, isAlias := declared.positions[value]; !isAlias {
			declared.positions[value] = len(declared.Enumerators)
			declared.Enumerators = append(declared.Enumerators, cppsource.Enumerator{Name: enumerator, Value: value})
		}
		if p.peek() != "}" {
			p.expect(",")
		}
	}
	p.expect(";")
	p.types[name] = declared
}

func (p *parser) record() {
	declared := &Type{Name: p.declare(p.word())}
	p.expect("{")
	for !p.accept("}") {
		first := p.next
		if p.peek() == "static" {
			p.hidden(first, "static variable")
		}
		of := p.scalarType()
		declared.fields = append(declared.fields, field{p.word(), p.since(first), of})
		p.expect(";")
	}
	p.expect(";")
	p.types[declared.Name] = declared
}

func (p *parser) constant() {
	of := p.scalarType()
	name := p.declare(p.word())
	p.expect("=")
	p.constants[name] = &Expr{Kind: Constant, Type: of, Value: wrap(p.constantValue(p.expression()), of)}
	p.expect(";")
}

// opaqueConstant passes over a number that no function may read.
func (p *parser) opaqueConstant() {
	name := p.word()
	if known, declared := p.constants[name]; !declared || known != nil {
		p.constants[p.declare(name)] = nil
	}
	if p.accept("=") {
		for text := p.peek(); text != "" && (isDigit(text[0]) || text == "+" || text == "-"); text = p.peek() {
			p.next++
		}
	}
	p.expect(";")
}

// digest passes over the one function that returns a string.
func (p *parser) digest() {
	if !p.accept("policy_digest", "(", ")", "noexcept") {
		p.refuse("this declaration")
	}
	if !p.accept(";") && (len(p.ahead(2).text) < 2 || p.ahead(2).text[0] != '"' || !p.accept("{", "return", p.ahead(2).text, ";", "}")) {
		p.refuse("this function")
	}
}

func (p *parser) memberDeclaration(public bool) {
	first := p.next
	switch {
	case p.accept("friend", "Bench", ";"):
	case p.accept("static", "const", "char", "*"):
		p.digest()
	case p.isFunction():
		p.functionDeclaration(true, public)
	default:
		declared := member{field: field{Type: p.typeName()}}
		declared.name, declared.at = p.word(), p.since(first)
		p.expect("=")
		declared.initial = p.initialiser(declared.Type)
		p.expect(";")
		for _, earlier := range p.members {
			declared.offset += earlier.cells()
		}
		p.members = append(p.members, declared)
	}
}

func (p *parser) functionDeclaration(inClass, public bool) {
	first := p.next
	if !inClass {
		_ = p.accept("inline") || p.accept("static") || p.accept("constexpr")
	}
	f := &Function{result: p.typeName(), public: public}
	f.Member = inClass || p.accept(className, "::")
	f.Name = p.word()
	p.expect("(")
	for !p.accept(")") {
		if len(f.parameters) > 0 {
			p.expect(",")
		}
		p.accept("const")
		declared := parameter{Type: p.typeName(), reference: p.accept("&")}
		if p.ahead(0).isWord() {
			declared.name = p.word()
		}
		f.parameters = append(f.parameters, declared)
	}
	f.Const = f.Member && p.accept("const")
	p.accept("noexcept")
	f = p.register(f, inClass, p.since(first))
	if inClass && p.accept(";") {
		return
	}
	if p.peek() != "{" || f.file != nil {
		p.refuseAt(p.since(first), "this declaration")
	}
	f.file, f.tokens = p.file, p.next
	p.next, p.defined = p.closing(), append(p.defined, f)
}

// register allows overloads only where one struct parameter tells them apart.
func (p *parser) register(f *Function, inClass bool, at Range) *Function {
	switch known := p.methods[f.Name]; {
	case inClass && known == nil && !isReserved(f.Name):
		p.methods[f.Name] = f
		return f
	case f.Member && !inClass && known != nil:
		known.parameters = f.parameters
		return known
	case f.Member:
		p.refuseAt(at, "a second function of this name")
	}
	takesStruct := func(f *Function) bool { return len(f.parameters) == 1 && !f.parameters[0].isScalar() }
	for _, other := range p.functions[f.Name] {
		if !takesStruct(f) || !takesStruct(other) || f.parameters[0].Type == other.parameters[0].Type {
			p.refuseAt(at, "a second function of this name")
		}
	}
	if p.functions[f.Name] == nil {
		p.declare(f.Name)
	}
	p.functions[f.Name] = append(p.functions[f.Name], f)
	return f
}

// typeAhead returns the type that the next tokens name, and how many they are.
func (p *parser) typeAhead() (of *Type, tokens int) {
	switch name := p.peek(); {
	case name == "std" && p.ahead(1).text == "::":
		return standardTypes[p.ahead(2).text], 3
	case name == "bool":
		return boolType, 1
	case name == "void":
		return voidType, 1
	case name == "int":
		return intType, 1
	case p.function != nil && p.variable(name) != nil:
		return nil, 0
	}
	return p.types[p.peek()], 1
}

func (p *parser) typeName() *Type {
	of, tokens := p.typeAhead()
	if of == nil {
		p.refuse("this type or declaration")
	}
	p.next += tokens
	return of
}

func (p *parser) scalarType() *Type {
	if of, _ := p.typeAhead(); of != nil && !of.isScalar() {
		p.refuse("a struct in this place")
	}
	return p.typeName()
}
