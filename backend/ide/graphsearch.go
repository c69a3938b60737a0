package ide

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// GraphSearchRequest looks for states and edges of a run's graph.
type GraphSearchRequest struct {
	Run int64 `json:"run"`
	// Query holds words and conditions, all of which must fit.
	Query string `json:"query"`
}

// GraphMatches is what a query finds.
type GraphMatches struct {
	States []string `json:"states"`
	Edges  []string `json:"edges"`
	// Condition is the part of the query that was read as a condition, in the model's names.
	Condition string `json:"condition"`
	// Problem says why a part that looks like a condition was searched for as text.
	Problem string `json:"problem"`
}

// SearchGraph finds the edges that can fire under the query's conditions, however
// their guards are spelt. Its other words are looked for in names and descriptions.
func (s *Service) SearchGraph(ctx context.Context, request GraphSearchRequest) (GraphMatches, error) {
	drawn, err := s.drawnMachine(ctx, request.Run)
	if err != nil {
		return GraphMatches{}, err
	}
	meanings, err := s.Meanings(ctx, RunRequest{request.Run})
	if err != nil {
		return GraphMatches{}, err
	}
	return drawn.search(ctx, request.Query, meanings)
}

var (
	// looseOperator joins the two sides of an operator, so that a condition is one term.
	looseOperator = regexp.MustCompile(`\s*(!=|[=<>&|+*,])\s*`)
	identifier    = regexp.MustCompile(`[A-Za-z_]\w*`)
)

func (d *drawnMachine) search(ctx context.Context, query string, meanings map[string]string) (found GraphMatches, err error) {
	terms := strings.Fields(looseOperator.ReplaceAllString(query, "$1"))
	if d.graph.Plain {
		terms = strings.Fields(query)
	}
	var words []string
	wanted := condition{machine: d}
	for _, term := range terms {
		if problem := wanted.add(ctx, term); problem != nil {
			words = append(words, strings.ToLower(term))
			if !d.graph.Plain && strings.ContainsAny(term, "=<>!") {
				found.Problem = problem.Error()
			}
		}
	}
	found.Condition = strings.Join(wanted.texts, " & ")
	for _, state := range d.graph.States {
		holds, err := wanted.holdsIn(ctx, state)
		if err != nil {
			return GraphMatches{}, err
		}
		if namedBy(state.ID, terms) || holds && mentions(state.ID, d.stateText(state, meanings), words) {
			found.States = append(found.States, state.ID)
		}
	}
	for transition, at := range d.edgeAt {
		if at < 0 {
			continue
		}
		edge := &d.graph.Edges[at]
		fires, err := wanted.admits(ctx, transition, edge)
		if err != nil {
			return GraphMatches{}, err
		}
		if namedBy(edge.Action, terms) || fires && (words == nil || mentions(edge.Action, d.edgeText(edge, meanings), words)) {
			found.Edges = append(found.Edges, edge.ID)
		}
	}
	return found, nil
}

func namedBy(name string, terms []string) bool {
	return !slices.ContainsFunc(terms, func(term string) bool { return !strings.Contains(strings.ToLower(name), strings.ToLower(term)) })
}

// mentions reports whether each word is part of the name, or begins a word of the text.
func mentions(name, text string, words []string) bool {
	name, text = strings.ToLower(name), strings.ToLower(text)
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(name, word) && !beginsWord(text, word) })
}

func beginsWord(text, word string) bool {
	inWord := false
	for at, character := range text {
		if !inWord && strings.HasPrefix(text[at:], word) {
			return true
		}
		inWord = unicode.IsLetter(character) || unicode.IsDigit(character)
	}
	return false
}

func (d *drawnMachine) stateText(state GraphState, meanings map[string]string) string {
	var parts []string
	for _, factor := range d.presentHazards(state.ID) {
		parts = append(parts, factor, meanings[factor])
	}
	for _, phase := range state.Phases {
		parts = append(parts, phase.Name)
	}
	if state.Beyond {
		parts = append(parts, "beyond")
	}
	return strings.Join(parts, " ")
}

func (d *drawnMachine) edgeText(edge *GraphEdge, meanings map[string]string) string {
	written := edge.Guard + " " + showReadings(slices.Concat(edge.Command, edge.Updates)) + " " + strings.Join(edge.Factors, " ")
	parts := []string{edge.ID, string(edge.Kind), written}
	for _, name := range identifier.FindAllString(written, -1) {
		parts = append(parts, meanings[name])
	}
	for _, origin := range edge.Origins {
		parts = append(parts, origin.Mode)
	}
	if edge.Beyond {
		parts = append(parts, "beyond")
	}
	return strings.Join(parts, " ")
}
