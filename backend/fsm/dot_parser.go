package fsm

import (
	"fmt"

	"surety/backend/diag"
)

// maxNesting bounds subgraphs within subgraphs, and so the parser's stack.
const maxNesting = 100

// attributes are those of a node or an edge that bear on the machine.
type attributes struct {
	label, xlabel token
	// key gives parallel edges an identity.
	key                                        string
	shape, style, color, peripheries, penWidth string
}

func (a *attributes) set(name string, value token) {
	switch name {
	case "label":
		a.label = value
	case "xlabel":
		a.xlabel = value
	case "key":
		a.key = value.text
	case "peripheries":
		a.peripheries = value.text
	case "penwidth":
		a.penWidth = value.text
	case "shape":
		a.shape = value.text
	case "style":
		a.style = value.text
	case "color":
		a.color = value.text
	}
}

type dotEdge struct {
	from, to, line int
	attributes
	// isRelabelled says that the statement itself gave the label, and no default.
	isRelabelled bool
}

// dotGraph is a DOT file as nodes and edges, not yet as a machine.
type dotGraph struct {
	ids   alphabet
	nodes []attributes
	edges []dotEdge
	// isStrict says that the graph has at most one edge from a node to another.
	isStrict bool
}

// defaults are what `node [...]` and `edge [...]` have set in a scope.
type defaults struct {
	node, edge attributes
	nesting    int
}

type dotParser struct {
	file  string
	lexer lexer
	token token
	graph dotGraph
}

func parseDOT(file, text string) (*dotGraph, error) {
	p := &dotParser{file: file, lexer: lexer{rest: text, line: 1}}
	p.advance()
	if p.graph.isStrict = p.token.isKeyword("strict"); p.graph.isStrict {
		p.advance()
	}
	if !p.token.isKeyword("digraph") {
		return nil, p.unexpected("digraph")
	}
	p.advance()
	if p.token.isID() {
		p.advance()
	}
	if _, err := p.block(defaults{}); err != nil {
		return nil, err
	}
	p.accept(";")
	if p.token.kind != endToken {
		return nil, p.unexpected("the end of the file")
	}
	return &p.graph, nil
}

func (p *dotParser) advance() token {
	passed := p.token
	p.token = p.lexer.next()
	return passed
}

func (p *dotParser) accept(punctuation string) bool {
	found := p.token.is(punctuation)
	if found {
		p.advance()
	}
	return found
}

func (p *dotParser) errorf(format string, args ...any) diag.Diagnostic {
	return diag.Errorf(diag.At(p.file, p.token.line), format, args...)
}

func (p *dotParser) unexpected(wanted string) error {
	message := fmt.Sprintf("expected %s, found %.40q", wanted, p.token.text)
	switch p.token.kind {
	case brokenToken:
		message = p.token.text
	case endToken:
		message = fmt.Sprintf("expected %s, but the file ends", wanted)
	}
	return p.errorf("%s", message).WithHint(`write one machine a file, as digraph { s0 -> s1 [label="input / output"] }`)
}

func (p *dotParser) id(what string) (token, error) {
	if !p.token.isID() {
		return token{}, p.unexpected(what)
	}
	return p.advance(), nil
}

// block reads { statements } and returns the nodes that they name.
func (p *dotParser) block(scope defaults) ([]int, error) {
	if scope.nesting++; scope.nesting > maxNesting {
		return nil, p.errorf("subgraphs are nested deeper than the limit of %d", maxNesting).WithHint("flatten them")
	}
	if !p.accept("{") {
		return nil, p.unexpected("{")
	}
	var members []int
	seen := map[int]bool{}
	for !p.accept("}") {
		if p.accept(";") || p.accept(",") {
			continue
		}
		named, err := p.statement(&scope)
		if err != nil {
			return nil, err
		}
		for _, node := range named {
			if !seen[node] {
				seen[node] = true
				members = append(members, node)
			}
		}
	}
	return members, nil
}

func (p *dotParser) statement(scope *defaults) ([]int, error) {
	var target *attributes
	switch {
	case p.token.isKeyword("node"):
		target = &scope.node
	case p.token.isKeyword("edge"):
		target = &scope.edge
	case p.token.isKeyword("graph"):
		target = &attributes{}
	}
	if target != nil {
		p.advance()
		return nil, p.attributeLists(target.set)
	}
	if ahead := p.lexer; p.token.isID() && ahead.next().is("=") {
		p.advance()
		p.advance()
		_, err := p.id("a value")
		return nil, err
	}
	line := p.token.line
	named, err := p.endpoint(*scope)
	if err != nil {
		return nil, err
	}
	if p.token.is("--") {
		return nil, p.unexpected("->")
	}
	if p.token.is("->") {
		return p.edges(*scope, named, line)
	}
	return named, p.attributeLists(func(name string, value token) {
		for _, node := range named {
			p.graph.nodes[node].set(name, value)
		}
	})
}

// edges reads the rest of a chain such as a -> b -> {c d} [label=...].
func (p *dotParser) edges(scope defaults, sources []int, line int) ([]int, error) {
	named := sources
	var own []int
	for p.accept("->") {
		targets, err := p.endpoint(scope)
		if err != nil {
			return nil, err
		}
		if len(targets) > 0 && len(sources) > (maxTransitions-len(p.graph.edges))/len(targets) {
			return nil, p.errorf("the graph has more edges than the limit of %d", maxTransitions).WithHint("split the machine")
		}
		for _, from := range sources {
			for _, to := range targets {
				own = append(own, len(p.graph.edges))
				p.graph.edges = append(p.graph.edges, dotEdge{from: from, to: to, line: line})
			}
		}
		named, sources = append(named, targets...), targets
	}
	isRelabelled := false
	scope.edge.key = "" // Graphviz takes a key from the statement alone
	err := p.attributeLists(func(name string, value token) {
		isRelabelled = isRelabelled || name == "label"
		scope.edge.set(name, value)
	})
	for _, i := range own {
		p.graph.edges[i].attributes, p.graph.edges[i].isRelabelled = scope.edge, isRelabelled
	}
	return named, err
}

// endpoint reads a node with its ports, or a subgraph.
func (p *dotParser) endpoint(scope defaults) ([]int, error) {
	if p.token.isKeyword("subgraph") {
		p.advance()
		if p.token.isID() {
			p.advance()
		}
		return p.block(scope)
	}
	if p.token.is("{") {
		return p.block(scope)
	}
	id, err := p.id("a state or }")
	for err == nil && p.accept(":") {
		_, err = p.id("a port")
	}
	if err != nil {
		return nil, err
	}
	node := p.graph.ids.add(id.text)
	if node == len(p.graph.nodes) {
		p.graph.nodes = append(p.graph.nodes, scope.node)
	}
	return []int{node}, nil
}

func (p *dotParser) attributeLists(set func(name string, value token)) error {
	for p.accept("[") {
		for !p.accept("]") {
			if p.accept(",") || p.accept(";") {
				continue
			}
			name, err := p.id("an attribute or ]")
			if err != nil {
				return err
			}
			if !p.accept("=") {
				return p.unexpected(fmt.Sprintf("= after %.40q", name.text))
			}
			value, err := p.id("a value")
			if err != nil {
				return err
			}
			set(name.text, value)
		}
	}
	return nil
}
