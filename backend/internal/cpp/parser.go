package cpp

import (
	"context"
	"fmt"
	"slices"

	"surety/backend/cppsource"
)

// maxNesting keeps a hostile text from exhausting the stack.
const maxNesting = 20_000

// source is a file with its tokens.
type source struct {
	*cppsource.File
	tokens []token
}

// program is what the two files declare. They share one scope.
type program struct {
	types     map[string]*Type
	constants map[string]*Expr
	// functions holds overloads; methods and members are those of the class.
	functions map[string][]*Function
	methods   map[string]*Function
	members   []member
	// defined lists the functions in the order of their bodies.
	defined []*Function
}

type member struct {
	field
	offset  int
	initial *Expr
}

type parser struct {
	*program
	ctx       context.Context
	namespace string
	problems  []cppsource.Problem

	file    *source
	next    int
	nesting int
	// function is the one whose body is being read, with its nested scopes.
	function *Function
	scopes   []map[string]*Expr
}

// refusal unwinds to the declaration that is being read.
type refusal struct{ cppsource.Problem }

func parse(ctx context.Context, namespace, header, body string) (*program, []cppsource.Problem) {
	p := &parser{ctx: ctx, namespace: namespace, program: &program{
		types: map[string]*Type{}, constants: map[string]*Expr{}, functions: map[string][]*Function{}, methods: map[string]*Function{},
	}}
	for _, file := range []*cppsource.File{cppsource.NewFile(cppsource.HeaderName, header), cppsource.NewFile(cppsource.SourceName, body)} {
		p.file, p.next = &source{file, p.tokenise(file)}, 0
		p.declarations(outsideNamespace)
		if p.peek() != "" {
			p.attempt(func() { p.refuse("this brace") })
		}
	}
	for _, function := range p.defined {
		if ctx.Err() != nil {
			break
		}
		p.file, p.next = function.file, function.tokens
		if !p.findStatics() {
			p.attempt(func() { p.body(function) })
		}
	}
	return p.program, p.problems
}

// attempt notes a refusal as a problem, and reports whether there was none.
func (p *parser) attempt(read func()) (ok bool) {
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case refusal:
			p.problems, p.nesting = append(p.problems, caught.Problem), 0
		default:
			panic(caught)
		}
	}()
	read()
	return true
}

func (p *parser) peek() string { return p.ahead(0).text }

func (p *parser) ahead(by int) token { return p.file.tokens[min(p.next+by, len(p.file.tokens)-1)] }

// accept takes the tokens if they all come next.
func (p *parser) accept(texts ...string) bool {
	for i, text := range texts {
		if p.ahead(i).text != text {
			return false
		}
	}
	p.next += len(texts)
	return true
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.refuse("this text")
	}
}

func (p *parser) word() string {
	if !p.ahead(0).isWord() {
		p.refuse("this text")
	}
	p.next++
	return p.ahead(-1).text
}

// since is the text from the token with that index to the last one taken.
func (p *parser) since(first int) Range {
	last := p.file.tokens[max(first, min(p.next, len(p.file.tokens))-1)]
	return Range{File: p.file.File, Begin: p.file.tokens[first].begin, End: last.begin + len(last.text)}
}

// refuse gives up at the next token, and quotes the rest of its line.
func (p *parser) refuse(what string) {
	at := Range{File: p.file.File, Begin: p.ahead(0).begin, End: p.ahead(0).begin}
	for at.End < len(p.file.Text) && p.file.Text[at.End] != '\n' {
		at.End++
	}
	p.refuseAt(at, what)
}

func (p *parser) refuseAt(at Range, what string) {
	panic(refusal{cppsource.Problem{At: at, Message: fmt.Sprintf("%s is outside the C++ that can be analysed: %s", what, at.Short())}})
}

func (p *parser) nest() (unnest func()) {
	if p.nesting++; p.nesting > maxNesting {
		p.refuse("such deep nesting")
	}
	return func() { p.nesting-- }
}

// closing returns the index of the token after the brace that closes the next one.
func (p *parser) closing() int {
	depth := 0
	for at := p.next; at < len(p.file.tokens)-1; at++ {
		switch p.file.tokens[at].text {
		case "{":
			depth++
		case "}":
			if depth--; depth == 0 {
				return at + 1
			}
		}
	}
	return len(p.file.tokens) - 1
}

// findStatics reports every variable of the next body that outlives a call.
func (p *parser) findStatics() (found bool) {
	for at, end := p.next, p.closing(); at < end; at++ {
		if text := p.file.tokens[at].text; (text == "static" || text == "thread_local" || text == "extern") && p.file.tokens[at+1].text != "constexpr" {
			at, found = p.hidden(at, "static variable"), true
		}
	}
	return found
}

// hidden reports the variable whose declaration starts at a token, and returns the index of its name.
func (p *parser) hidden(first int, what string) int {
	name := first
	for name+1 < len(p.file.tokens) && !slices.Contains([]string{"=", ";", "{", "(", "[", ",", ":", ""}, p.file.tokens[name+1].text) {
		name++
	}
	last := p.file.tokens[name]
	at := Range{File: p.file.File, Begin: p.file.tokens[first].begin, End: last.begin + len(last.text)}
	p.problems = append(p.problems, hiddenState(at, what, last.text))
	return name
}

func hiddenState(at Range, what, name string) cppsource.Problem {
	return cppsource.Problem{At: at, Message: fmt.Sprintf("the %s %s is state beside the risk state", what, name), HiddenState: true}
}
